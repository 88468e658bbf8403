// The sweep engine's plan.
#ifndef KILN_SWEEP_PLAN_H
#define KILN_SWEEP_PLAN_H

#include "engines/sweep/sweep.h"
#include "search/engine.h"

typedef struct {
    kiln_plan plan;
    kiln_image *image;
    kiln_sweep_setup setup;
    kiln_sweep_job job; // without its length
    bool light_weight;  // the recipe's; each anneal gives one answer, so there must be many
    bool adaptive;
    kiln_image *coarse;  // if not NULL, a rounded image that suits replicas where `image` does not
    double coarse_scale; // its steps in one of `image`
    bool ranks_answers;  // the image orders answers exactly as their costs do
} kiln_sweep_plan;

// What a sweep takes on a 2 GHz core, by a rough model, so that budgets depend on no clock.
double kiln_sweep_nanoseconds(const kiln_image *image);

// What a run has left of its budget, and is likely to have time for.
double kiln_sweeps_left(const kiln_plan *plan, const kiln_run *run);

// One run of either search.
bool kiln_sweep_restarts(const kiln_sweep_plan *self, kiln_run *run, kiln_error *error);
bool kiln_sweep_adaptive(const kiln_sweep_plan *self, kiln_run *run, kiln_error *error);

#endif
