// Cost conditioning: takes out of a two-way one-hot problem's cost what no permutation changes.
//
// A permutation has one 1 in each line (row or column) of the grid. So whatever is taken off all of
// a variable's couplings to one line can be added to its bias, and whatever is taken off all of a
// line's biases can be added to the constant. docs/automatic.md says what the amounts are for.
#ifndef KILN_CONDITION_H
#define KILN_CONDITION_H

#include "qubo/real_row.h"

enum { KILN_ROWS, KILN_COLUMNS, KILN_AXES };

// A line is coupled to this many others at most in a chain, such as a tour's positions.
enum { KILN_CHAIN_LINKS = 2 };

typedef struct {
    uint32_t count;
    uint32_t line[KILN_CHAIN_LINKS + 1]; // ascending, and with the line itself
} kiln_neighbours;

// What is taken off each variable's couplings to the lines of one axis.
typedef struct {
    bool used;
    uint32_t slots;
    uint16_t *line_of;           // of each variable
    uint16_t *slot;              // [own line x side + other line]
    double *taken;               // [slot x variables + variable]
    kiln_neighbours *neighbours; // of each line; a chain's only
} kiln_axis;

typedef struct {
    const kiln_problem *problem;
    bool chain; // only one axis is used, and the rows stay sparse
    kiln_axis axes[KILN_AXES];
    double *linear;
    double constant;
    double spread; // the size of the differences in cost that a search has to weigh
} kiln_conditioning;

// A smaller grid has nothing to balance.
static inline bool kiln_can_condition(const kiln_problem *problem) {
    return kiln_grid_side(problem) >= 3;
}

// Finds the cost's structure. The rows are of no use until kiln_conditioning_balance().
kiln_conditioning *kiln_conditioning_new(const kiln_problem *problem, kiln_error *error);
void kiln_conditioning_free(kiln_conditioning *conditioning);

// The number of couplings, in both triangles, that the conditioned Q has.
size_t kiln_conditioned_couplings(const kiln_conditioning *conditioning);

// Chooses the amounts. `may_refine` is asked between passes; stopping early costs quality only.
bool kiln_conditioning_balance(kiln_conditioning *conditioning,
                               bool (*may_refine)(const void *context), const void *context,
                               kiln_error *error);

// Takes an amount off the biases of each line: the rows' amounts, then the columns'.
void kiln_conditioning_lower_lines(kiln_conditioning *conditioning, const double *amounts);

void kiln_conditioned_row(const kiln_conditioning *conditioning, uint32_t variable,
                          kiln_real_row *row);

#endif
