// Recovers the distances of a TSP, or the flows and distances of a QAP, from a QUBO over a grid.
#ifndef KILN_PERMUTATION_FORM_H
#define KILN_PERMUTATION_FORM_H

#include "problem/problem.h"

// On every permutation, the grid's cost (negated if it is maximised) is this problem's plus
// `offset`, in the user's units.
typedef struct {
    kiln_problem *problem; // NULL if the cost has no such form
    double offset;
    uint32_t side;
    bool transposed;   // stops are the grid's columns, and not its rows
    uint32_t *line_at; // the grid's line for each stop or facility
} kiln_permutation_form;

// Finding no form is not a failure. The caller frees `form` in any case.
bool kiln_find_permutation_form(const kiln_problem *grid, kiln_permutation_form *form,
                                kiln_error *error);
void kiln_permutation_form_free(kiln_permutation_form *form);

// The grid's bits for a state of the form's problem.
void kiln_permutation_form_bits(const kiln_permutation_form *form, const uint8_t *state,
                                uint8_t *bits);

// The reverse. `state` starts zeroed, and is a permutation if `bits` are one.
void kiln_permutation_form_state(const kiln_permutation_form *form, const uint8_t *bits,
                                 uint8_t *state);

#endif
