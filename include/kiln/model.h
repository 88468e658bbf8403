// Models: a linear or quadratic objective over named binary and integer variables, with linear
// rows. Variables and rows are numbered from 0, in the order in which they are added.
#ifndef KILN_MODEL_H
#define KILN_MODEL_H

#include "kiln/problem.h"

typedef struct kiln_model kiln_model;

typedef enum { KILN_MINIMISE = 0, KILN_MAXIMISE = 1 } kiln_sense;

// value x[variable]. Repeats add.
typedef struct {
    uint32_t variable;
    double value;
} kiln_coefficient;

KILN_API kiln_model *kiln_model_new(kiln_error *error);
KILN_API void kiln_model_free(kiln_model *model);

// A whole-number variable; a binary one has the bounds 0 and 1. An infinite bound is inferred from
// the rows. Names must differ; with NULL they are x1, x2 and so on.
KILN_API bool kiln_model_add_variable(kiln_model *model, const char *name, double lower,
                                      double upper, kiln_error *error);

// The sum of `count` linear terms and of `quadratic`, which holds the constant and may be NULL. A
// term of it on the diagonal is a square. Without this call the objective is 0.
KILN_API bool kiln_model_set_objective(kiln_model *model, kiln_sense sense,
                                       const kiln_coefficient *linear, size_t count,
                                       const kiln_quadratic *quadratic, kiln_error *error);

// lower <= the sum of the terms <= upper, where either bound may be infinite. With NULL the names
// are R1, R2 and so on.
KILN_API bool kiln_model_add_row(kiln_model *model, const char *name, const kiln_coefficient *terms,
                                 size_t count, double lower, double upper, kiln_error *error);

// Fixes what the search charges for each unit by which the row is broken, in the objective's
// units. A row without one has a weight that adapts. Feasible answers meet every row either way.
KILN_API bool kiln_model_set_weight(kiln_model *model, uint32_t row, double weight,
                                    kiln_error *error);

// Takes over the model, also when it fails: do not use or free it afterwards. It fails if a bound
// cannot be inferred, or if there is a row that no state can meet.
KILN_API kiln_problem *kiln_problem_from_model(kiln_model *model, kiln_error *error);

// The names of a problem that was built from a model or read from an LP file; NULL past the last,
// and for any other problem.
KILN_API const char *kiln_problem_variable_name(const kiln_problem *problem, uint32_t variable);
KILN_API const char *kiln_problem_row_name(const kiln_problem *problem, uint32_t row);

// These read the `bits` of kiln_result_bits(), for a variable or a row that has a name.
KILN_API int64_t kiln_problem_value(const kiln_problem *problem, const uint8_t *bits,
                                    uint32_t variable);

// The reverse, for the bits of a start. False if the variable has no such value.
KILN_API bool kiln_problem_set_value(const kiln_problem *problem, uint8_t *bits, uint32_t variable,
                                     int64_t value);

// By how much the row's sum lies above its upper bound or (negative) below its lower bound; 0 if
// the row holds.
KILN_API double kiln_problem_violation(const kiln_problem *problem, const uint8_t *bits,
                                       uint32_t row);

#endif
