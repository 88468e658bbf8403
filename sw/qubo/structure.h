// Sums and maxima of a QAP's or a TSP's couplings, from its matrices alone. Walking the couplings
// would take n^4 or n^3 steps.
#ifndef KILN_STRUCTURE_H
#define KILN_STRUCTURE_H

#include "problem/problem.h"

// It takes a QAP or a TSP with no negative entry, so that no coupling is negative either.
bool kiln_has_structure(const kiln_problem *problem);

typedef struct {
    int64_t diagonal;
    kiln_int128 upper; // its couplings to later variables, summed
    kiln_int128 all;
} kiln_row_sums;

typedef void kiln_row_sums_fn(void *context, uint32_t variable, const kiln_row_sums *sums);

// Calls `visit` for each variable of C.
bool kiln_visit_row_sums(const kiln_problem *problem, kiln_row_sums_fn *visit, void *context,
                         kiln_error *error);

// C's largest coupling of two variables that share a row or a column of the grid, and of two that
// do not. Both are 0 if there is only one variable.
typedef struct {
    int64_t in_line;
    int64_t across;
} kiln_largest_couplings;

bool kiln_find_largest_couplings(const kiln_problem *problem, kiln_largest_couplings *largest,
                                 kiln_error *error);

// No C + alpha G of this problem has fewer couplings, in both triangles. It takes any problem.
size_t kiln_fewest_couplings(const kiln_problem *problem);

#endif
