// A small model's groups and rows, laid out so that a state is checked in a few look-ups a row.
#ifndef KILN_ENUMERATE_ROWS_H
#define KILN_ENUMERATE_ROWS_H

#include "qubo/states.h"

typedef struct kiln_row_checks kiln_row_checks;

// Released with free().
kiln_row_checks *kiln_row_checks_new(const kiln_problem *problem, kiln_error *error);
bool kiln_rows_hold(kiln_row_checks *checks, uint32_t state);

#endif
