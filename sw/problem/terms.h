// A quadratic function as a file lists it, and its conversion to sparse rows of integers.
#ifndef KILN_TERMS_H
#define KILN_TERMS_H

#include "kiln/problem.h"
#include "problem/packed.h"
#include "problem/scale.h"

enum { KILN_MAX_TERMS = 100000000 };

// The side of a full matrix of that many terms.
enum { KILN_MAX_DENSE_VARIABLES = 10000 };

// The row and column of a constant term.
#define KILN_CONSTANT UINT32_MAX

// What a term's value is multiplied by.
typedef enum {
    KILN_BASIS_BINARY, // x[row] x[column]
    KILN_BASIS_SPIN,   // s[row] s[column] with s = 2x - 1; on the diagonal, s[row]
    KILN_BASIS_CUT,    // 1 where x[row] and x[column] differ
} kiln_basis;

// It starts zeroed, which is an empty binary function to minimise.
typedef struct {
    kiln_term *items;
    size_t count;
    size_t capacity;
    kiln_basis basis;
    bool maximise;

    // The reader of a binary, minimised matrix that adds each cell at most once may set its side.
    // Whole couplings then go into the square, at two or four bytes each, and not into the list.
    uint32_t side;
    kiln_packed square;
    int64_t square_largest; // of the magnitudes
    int64_t square_sum;
} kiln_terms;

static inline bool kiln_terms_are_empty(const kiln_terms *terms) {
    return terms->count == 0 && terms->square_sum == 0;
}

bool kiln_terms_add(kiln_terms *terms, uint32_t row, uint32_t column, kiln_number number,
                    kiln_error *error);
void kiln_terms_free(kiln_terms *terms);

// The function's value. `magnitude` receives the sum of the magnitudes of the terms that count.
double kiln_terms_value(const kiln_terms *terms, const uint8_t *bits, double *magnitude);

// For a function whose scale means nothing. Where its values would have to be rounded, or are too
// large, it counts them in their common unit if they have one. `unit` is else 1.
bool kiln_terms_make_whole(kiln_terms *terms, double *unit, kiln_error *error);

// A sparse quadratic function. Each coupling counts once in the function but is listed in both of
// its rows; columns ascend, and no listed value is zero.
typedef struct {
    int64_t constant;
    int64_t *diagonal;
    size_t *row_start; // variables + 1 entries
    uint32_t *column;
    kiln_packed couplings;
} kiln_qubo;

// The coupling at position `at`, which lies between a row's start and the next row's.
static inline int64_t kiln_qubo_coupling(const kiln_qubo *qubo, size_t at) {
    return kiln_packed_at(qubo->couplings, at);
}

// Scales the terms, negates them if they are maximised, and adds up repeats. `what` names the
// coefficients in messages. The caller frees `qubo`, also after a failure. The terms keep their
// value only if the scale is not exact.
bool kiln_qubo_build(kiln_qubo *qubo, uint32_t variables, kiln_terms *terms, const char *what,
                     kiln_scale *scale, kiln_notes *notes, kiln_error *error);
void kiln_qubo_free(kiln_qubo *qubo);
int64_t kiln_qubo_value(const kiln_qubo *qubo, uint32_t variables, const uint8_t *bits);

#endif
