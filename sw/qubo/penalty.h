// The static penalty weights, in exact arithmetic. docs/penalties.md defines each.
#ifndef KILN_PENALTY_H
#define KILN_PENALTY_H

#include "problem/problem.h"

typedef enum {
    KILN_UB,
    KILN_MQC,
    KILN_VLM,
    KILN_MOMC,
    KILN_MOC,
    KILN_VLM_FULL,
    KILN_MOMC_FULL,
    KILN_MOC_FULL,
    KILN_SUM,
    KILN_POSIFORM,
    KILN_METHODS,
} kiln_method;

// In the problem's integer units.
typedef struct {
    kiln_int128 of[KILN_METHODS];
} kiln_weights;

bool kiln_weights_compute(const kiln_problem *problem, kiln_weights *weights, kiln_error *error);

// KILN_METHODS if there is no such method.
kiln_method kiln_method_named(const char *name);
const char *kiln_method_summary(kiln_method method);

// A weight in the file's units.
double kiln_weight_value(const kiln_problem *problem, const kiln_weights *weights,
                         kiln_method method);

// Between a weight in the file's units and the alpha that multiplies the integer G.
double kiln_alpha_from_file_units(const kiln_problem *problem, double weight);
double kiln_alpha_in_file_units(const kiln_problem *problem, double alpha);

#endif
