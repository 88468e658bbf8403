// How the readers make problems. Each function takes over the matrices, terms or model that it is
// given, also when it fails.
#ifndef KILN_BUILD_H
#define KILN_BUILD_H

#include "problem/problem.h"

// Loops that meet a matrix and its transpose together take this many rows at a time, which keeps
// them in the cache.
enum { KILN_MATRIX_BAND = 32 };

// A square matrix that is being read.
typedef struct {
    uint32_t n;
    int64_t *whole;
    double *real; // every entry again, once one has been fractional
} kiln_matrix;

bool kiln_matrix_init(kiln_matrix *matrix, uint32_t n, kiln_error *error);
void kiln_matrix_free(kiln_matrix *matrix);
bool kiln_matrix_set(kiln_matrix *matrix, uint32_t row, uint32_t column, kiln_number number,
                     kiln_error *error);

// An empty problem, which may collect notes until one of the functions below fills it in.
kiln_problem *kiln_problem_new(kiln_error *error);

// Control characters and bytes that are not UTF-8 become '?'.
bool kiln_problem_set_name(kiln_problem *problem, const char *name, size_t length,
                           kiln_error *error);

bool kiln_build_qap(kiln_problem *problem, kiln_matrix *flow, kiln_matrix *distance,
                    kiln_error *error);
bool kiln_build_tsp(kiln_problem *problem, kiln_matrix *distance, kiln_error *error);

// `constraint` may be NULL. Without `has_constant`, a one-hot constraint is given its constant.
bool kiln_build_qubo(kiln_problem *problem, uint32_t variables, kiln_terms *cost,
                     kiln_terms *constraint, bool has_constant, kiln_error *error);

// `source` names the file in messages, and may be NULL.
bool kiln_build_model(kiln_problem *problem, kiln_model *model, const char *source,
                      kiln_error *error);

// Names the bits of a QUBO that has been built, one name each. With `spins` their values are -1
// and 1.
bool kiln_name_bits(kiln_problem *problem, kiln_names *names, bool spins, kiln_error *error);

#endif
