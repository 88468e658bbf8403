// The couplings of a dense matrix, kept in a square of narrow integers and not in a list of terms.
#ifndef KILN_DENSE_H
#define KILN_DENSE_H

#include "problem/terms.h"

// Below this share of the matrix, the list is the smaller and the quicker.
enum { KILN_DENSE_SHARE = 32 };

static inline bool kiln_terms_are_dense(const kiln_terms *terms) {
    return terms->side > 0 && terms->count >= (size_t)terms->side * terms->side / KILN_DENSE_SHARE;
}

// Stores a whole number off the diagonal, of less than 2^30 in magnitude.
bool kiln_dense_set(kiln_terms *terms, uint32_t row, uint32_t column, int32_t value,
                    kiln_error *error);

// Fills in all of `qubo` but the array `diagonal`, which is there, and takes over the square.
// `factor` makes every term whole.
bool kiln_dense_build(kiln_qubo *qubo, kiln_terms *terms, double factor, kiln_error *error);

#endif
