// The constrained engine's plan, and the searches that use it.
#ifndef KILN_CONSTRAINED_PLAN_H
#define KILN_CONSTRAINED_PLAN_H

#include "engines/constrained/annealer.h"

typedef struct {
    kiln_plan plan;
    kiln_placement placement;
    kiln_row_annealer annealer;
} kiln_constrained_plan;

// The core cannot tell whether G is zero, so G's weight has to make the lowest state feasible.
// Pilot runs on the model bisect for the least that does. They leave some annealer in the plan.
bool kiln_constrained_seek_alpha(kiln_constrained_plan *self, kiln_row_recipe *recipe,
                                 kiln_error *error);

// One anneal of the planned length or, to fill the time or to reach a target, several.
bool kiln_constrained_search(const kiln_plan *plan, kiln_run *run, kiln_error *error);

#endif
