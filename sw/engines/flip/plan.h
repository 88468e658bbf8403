// The single-flip engine's plan.
#ifndef KILN_FLIP_PLAN_H
#define KILN_FLIP_PLAN_H

#include "engines/flip/annealer.h"

typedef struct {
    kiln_plan plan;
    kiln_flip_annealer annealer;
} kiln_flip_plan;

static inline const kiln_flip_annealer *kiln_flip_annealer_of(const kiln_plan *plan) {
    return &((const kiln_flip_plan *)plan)->annealer;
}

// One run: anneals from all zeros, or parallel tempering where the plan has replicas.
bool kiln_flip_search(const kiln_plan *plan, kiln_run *run, kiln_error *error);

#endif
