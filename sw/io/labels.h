// The names that a file gives its variables or cities.
#ifndef KILN_LABELS_H
#define KILN_LABELS_H

#include "io/text.h"
#include "problem/names.h"

// Adds the label in a form that is safe to print. With `from_table`, "" stands for one quote.
bool kiln_add_label(kiln_names *names, kiln_word label, bool from_table, kiln_error *error);

// Fails if the last label is the same as an earlier one.
bool kiln_check_last_label(const kiln_names *names, kiln_error *error);

#endif
