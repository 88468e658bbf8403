// Makes text from a file safe to show on a terminal or in JSON.
#ifndef KILN_PRINTABLE_H
#define KILN_PRINTABLE_H

#include <stdbool.h>
#include <stddef.h>

// Copies `length` bytes and adds a NUL. Control characters and bytes that are not UTF-8 become '?'.
void kiln_copy_printable(char *copy, const char *text, size_t length);

// Whether such a copy would be the same.
bool kiln_is_printable(const char *text, size_t length);

#endif
