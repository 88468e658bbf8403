// Makes text from a file safe to show on a terminal or in JSON.
#ifndef KILN_PRINTABLE_H
#define KILN_PRINTABLE_H

#include <stdbool.h>
#include <stddef.h>

// The length of the UTF-8 character at `text`; 0 if it is malformed, is a control character or
// changes the direction of writing.
size_t kiln_printable_length(const char *text, size_t available);

// Copies `length` bytes and adds a NUL. Each byte of such a character becomes '?'.
void kiln_copy_printable(char *copy, const char *text, size_t length);

// Whether such a copy would be the same.
bool kiln_is_printable(const char *text, size_t length);

#endif
