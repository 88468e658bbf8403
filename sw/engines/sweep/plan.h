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
    bool ranks_answers; // the image orders answers exactly as their costs do
} kiln_sweep_plan;

// One run: anneals of growing length, until the budget is spent.
bool kiln_sweep_search(const kiln_plan *plan, kiln_run *run, kiln_error *error);

#endif
