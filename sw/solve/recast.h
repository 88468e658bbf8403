// Where an engine cannot take a problem as it is stated, it is given an equivalent one, and its
// answers are mapped back.
#ifndef KILN_RECAST_H
#define KILN_RECAST_H

#include "problem/permutation_form.h"
#include "search/engine.h"

// It starts zeroed.
typedef struct {
    kiln_problem *groups; // the user's problem as a model, if its G is one-hot groups
    uint8_t *group_starts;
    const kiln_problem *problem; // that model, or else the user's problem
    kiln_permutation_form form;  // of a grid, for permutation moves
    kiln_problem *encoded;       // a model's rows as G, for an engine that does not take rows
    uint8_t *starts;             // in the bits of either
} kiln_recast;

// Chooses the engine, and leaves in `task` the problem and the target that it is to work on.
const kiln_engine *kiln_recast_task(kiln_recast *recast, kiln_task *task, kiln_error *error);
void kiln_recast_free(kiln_recast *recast);

// Makes a finished run's answer one to the problem that was recast.
bool kiln_recast_answer(const kiln_recast *recast, kiln_run *run, kiln_error *error);

#endif
