#include "qubo/real_row.h"

#include <stdlib.h>

bool kiln_real_row_init(kiln_real_row *row, const kiln_problem *problem, kiln_error *error) {
    *row = (kiln_real_row){0};
    if (!kiln_row_init(&row->source, problem, error)) {
        return false;
    }
    row->column = kiln_allocate(problem->variables, sizeof *row->column, error);
    row->cost = kiln_allocate(problem->variables, sizeof *row->cost, error);
    row->constraint = kiln_allocate(problem->variables, sizeof *row->constraint, error);
    if (!row->column || !row->cost || !row->constraint) {
        kiln_real_row_free(row);
        return false;
    }
    return true;
}

void kiln_real_row_free(kiln_real_row *row) {
    kiln_row_free(&row->source);
    free(row->column);
    free(row->cost);
    free(row->constraint);
    *row = (kiln_real_row){0};
}

void kiln_real_row_fill(kiln_real_row *row, const kiln_problem *problem, uint32_t variable) {
    const kiln_row *source = &row->source;
    kiln_row_fill(&row->source, problem, variable);
    row->cost_diagonal = (double)source->cost_diagonal;
    row->constraint_diagonal = (double)source->constraint_diagonal;
    row->count = source->count;
    for (uint32_t k = 0; k < source->count; k++) {
        row->column[k] = source->column[k];
        row->cost[k] = (double)source->cost[k];
        row->constraint[k] = (double)source->constraint[k];
    }
}
