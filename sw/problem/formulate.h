// The cost matrix C and the constraint matrix G, as the paper builds them. They are produced a row
// at a time and never stored: a QAP's C has n^4 entries.
#ifndef KILN_FORMULATE_H
#define KILN_FORMULATE_H

#include "problem/problem.h"

// One variable's coefficients. A coupling is the folded value C[i][j] + C[j][i] and appears in both
// of its rows; the paper's upper-triangular row is the part with column > variable. Columns ascend,
// and one is listed only where C or G is not zero.
typedef struct {
    uint32_t variable;
    int64_t cost_diagonal;
    int64_t constraint_diagonal;
    uint32_t count;
    uint32_t *column;
    int64_t *cost;
    int64_t *constraint;
    size_t walked; // entries since the monitor was last asked
    bool stopped;
} kiln_row;

// Fails if C has too many entries to walk through.
bool kiln_row_init(kiln_row *row, const kiln_problem *problem, kiln_error *error);
void kiln_row_free(kiln_row *row);
void kiln_row_fill(kiln_row *row, const kiln_problem *problem, uint32_t variable);

// For the condition of a loop over the rows. Once it has failed, `row->stopped` stays set.
bool kiln_row_walk_continues(kiln_row *row, const kiln_problem *problem, kiln_error *error);

int64_t kiln_cost_constant(const kiln_problem *problem);
int64_t kiln_constraint_constant(const kiln_problem *problem);

#endif
