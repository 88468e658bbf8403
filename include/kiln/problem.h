// Problems: read from a file, or built from arrays. A problem never changes once it is made, so
// threads may share it.
#ifndef KILN_PROBLEM_H
#define KILN_PROBLEM_H

#include "kiln/base.h"

typedef struct kiln_problem kiln_problem;

// One coefficient, value x[row] x[column]. Either triangle may be used, and repeats add.
typedef struct {
    uint32_t row;
    uint32_t column;
    double value;
} kiln_term;

// A quadratic function of binary variables.
typedef struct {
    const kiln_term *terms;
    size_t count;
    double constant;
} kiln_quadratic;

// `path` may be "-" for standard input. `format` is a value of --format, or NULL to detect it.
KILN_API kiln_problem *kiln_problem_read(const char *path, const char *format, kiln_error *error);

// Matrices are n x n, row by row, and are copied.
KILN_API kiln_problem *kiln_problem_qap(uint32_t n, const int64_t *flow, const int64_t *distance,
                                        kiln_error *error);
KILN_API kiln_problem *kiln_problem_tsp(uint32_t n, const int64_t *distance, kiln_error *error);

// Minimise `cost` over the states where `constraint` is zero. `constraint` may be NULL.
KILN_API kiln_problem *kiln_problem_qubo(uint32_t variables, const kiln_quadratic *cost,
                                         const kiln_quadratic *constraint, kiln_error *error);

KILN_API void kiln_problem_free(kiln_problem *problem);

// The number of binary variables, m.
KILN_API uint32_t kiln_problem_variables(const kiln_problem *problem);

// The length of an answer's permutation, or 0 if this is no permutation problem.
KILN_API uint32_t kiln_problem_permutation_length(const kiln_problem *problem);

// The label that a table gives to a TSP's city, counted from 1 as in a tour; NULL if it gives none.
KILN_API const char *kiln_problem_city_name(const kiln_problem *problem, uint32_t city);

// What the reader found worth telling the user; NULL past the last note.
KILN_API const char *kiln_problem_note(const kiln_problem *problem, size_t index);

#endif
