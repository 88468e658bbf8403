// What stands in for an engine whose set-up was stopped, so that there is still an answer.
#include <stdlib.h>

#include "solve/solve.h"

static bool guess(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const kiln_problem *problem = plan->task->problem;
    uint8_t *bits = kiln_allocate(problem->variables, 1, error);
    if (!bits) {
        return false;
    }
    size_t side = kiln_grid_side(problem);
    for (size_t row = 0; row < side; row++) {
        bits[row * side + row] = 1;
    }
    kiln_run_offer(run, bits);
    free(bits);
    return true;
}

static void free_nothing(kiln_plan *plan) {
    (void)plan;
}

void kiln_plan_first_guess(kiln_plan *plan) {
    static const kiln_engine stand_in = {
        .title = "a first guess", .free = free_nothing, .search = guess};
    const kiln_engine *stopped = plan->engine;
    stopped->free(plan);
    *plan =
        (kiln_plan){.engine = &stand_in, .task = plan->task, .settings.search = "none", .runs = 1};
}
