// The kinds of constraint. A problem holds a list of them, with at most one entry of each kind:
// a grid alone, a quadratic function alone, or one-hot groups and linear rows.
#ifndef KILN_CONSTRAINT_H
#define KILN_CONSTRAINT_H

#include "problem/linear.h"
#include "problem/terms.h"

typedef enum {
    KILN_GRID,        // all bits form a square, row by row, with one set in each row and column
    KILN_QUADRATIC,   // a function G is zero
    KILN_GROUPS,      // disjoint groups of two or more bits, with exactly one set in each
    KILN_LINEAR_ROWS, // linear rows, among them any one-hot rows that overlap a group
    KILN_CONSTRAINT_KINDS
} kiln_constraint_kind;

typedef struct {
    kiln_constraint_kind kind;
    union {
        uint32_t side; // KILN_GRID
        struct {       // KILN_QUADRATIC
            kiln_qubo function;
            kiln_terms original; // the file's own values, only where the integers were rounded
        };
        kiln_linear linear; // KILN_GROUPS and KILN_LINEAR_ROWS
    };
} kiln_constraint;

// A penalty function that is being written: zero where the constraints hold, and else positive.
typedef struct {
    kiln_terms terms;
    uint32_t variables; // grows by each slack bit
    const bool *native; // for each linear row, whether to leave it out; may be NULL
} kiln_penalty_terms;

typedef struct {
    // Whether the bits meet the constraint. If not, `why` is told what they break.
    bool (*holds)(const kiln_constraint *constraint, const kiln_problem *problem,
                  const uint8_t *bits, char *why, size_t size);

    // NULL where kiln_row_fill() already gives G.
    bool (*add_penalty)(const kiln_constraint *constraint, kiln_penalty_terms *penalty,
                        kiln_error *error);

    // A few words, such as "12 one-hot groups".
    void (*describe)(const kiln_constraint *constraint, char *text, size_t size);

    void (*release)(kiln_constraint *constraint); // may be NULL
} kiln_constraint_type;

extern const kiln_constraint_type kiln_grid_type, kiln_quadratic_type, kiln_groups_type,
    kiln_rows_type;

const kiln_constraint_type *kiln_type_of(const kiln_constraint *constraint);

#endif
