// The dual simplex method on a dense tableau, for the relaxation of a small core. Every column is
// bounded on both sides, so any basis is a valid start after any change of bounds.
#ifndef KILN_WEIGHTED_SIMPLEX_H
#define KILN_WEIGHTED_SIMPLEX_H

#include "engines/weighted/program.h"

// The unknowns are the program's variables, then a slack for each priced side of a row, and then
// the scaled load of each row and group.
typedef struct {
    uint32_t columns; // variables and slacks
    uint32_t rows;    // rows and groups
    kiln_lines terms; // of each row
    double *row_scale;
    double *row_span; // the sum of the magnitudes that a row's scaled terms can have
    double constant;

    // For each unknown.
    double *cost;
    double *low;
    double *high;
    double *value;
    int32_t *place; // its column in the tableau, or -1 less its row if it is basic

    size_t stride;
    double *tableau; // the basic unknowns in terms of the others; a last row has the reduced costs
    uint32_t *basic;
    uint32_t *nonbasic;
    uint32_t *eligible;
    double *ratio;

    // The tableau drifts with rounding, so these two are derived again from the program's own
    // coefficients: no state within the bounds costs less than `bound`, plus each variable's
    // reduced cost times its distance from the bound that it favours.
    double bound; // infinity if no state is feasible
    double *reduced_cost;

    uint64_t pivots; // since the last solution
    uint64_t work;
} kiln_simplex;

size_t kiln_simplex_cells(const kiln_program *program);

// The program's cost is linear.
kiln_simplex *kiln_simplex_new(const kiln_program *program, kiln_error *error);
void kiln_simplex_free(kiln_simplex *simplex);

void kiln_simplex_set_bounds(kiln_simplex *simplex, uint32_t variable, double low, double high);

// Pivots until the relaxation is solved or its bound passes `cutoff`. Returns false if the work
// reaches `most_work` first; a further call then goes on.
bool kiln_simplex_solve(kiln_simplex *simplex, double cutoff, uint64_t most_work);

#endif
