// A row of C and G in real numbers, for the stages that change or scale the cost.
#ifndef KILN_REAL_ROW_H
#define KILN_REAL_ROW_H

#include "problem/formulate.h"

// Laid out as kiln_row is.
typedef struct {
    double cost_diagonal;
    double constraint_diagonal;
    uint32_t count;
    uint32_t *column;
    double *cost;
    double *constraint;
    kiln_row source;
} kiln_real_row;

bool kiln_real_row_init(kiln_real_row *row, const kiln_problem *problem, kiln_error *error);
void kiln_real_row_free(kiln_real_row *row);
void kiln_real_row_fill(kiln_real_row *row, const kiln_problem *problem, uint32_t variable);

#endif
