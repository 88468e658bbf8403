// Random problems and long jobs on the array, in lockstep, until $KILN_SOAK iterations are made.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "array/array_rig.h"

enum { JOBS_FOR_A_PROBLEM = 8, LONGEST_ANNEAL = 4000 };

static array_result result;

// Most problems take one pass, which makes the most iterations in a given time.
static double load_any(test_rig *rig, uint32_t *side) {
    uint32_t most = rig_below(rig, 8) ? rig->driver->lanes : rig->driver->capacity;
    uint32_t size = most - rig_below(rig, most / 2);
    *side = rig_below(rig, 4) ? 0 : (uint32_t)sqrt(size);
    return *side ? array_load_assignment(rig, *side) : array_load_random(rig, size);
}

RIG_TEST(no_iteration_differs) {
    const char *wanted = getenv("KILN_SOAK");
    uint64_t goal = wanted ? (uint64_t)strtod(wanted, NULL) : 100000;
    uint64_t iterations = 0;
    uint64_t jobs = 0;
    while (iterations < goal) {
        uint32_t side = 0;
        double scale = load_any(rig, &side);
        int64_t last_best = 0;
        for (int k = 0; k < JOBS_FOR_A_PROBLEM && iterations < goal; k++, jobs++) {
            kiln_array_job job = array_random_job(rig, 1 + rig_below(rig, LONGEST_ANNEAL), scale);
            job.anneals = 1 + rig_below(rig, 4);
            job.one_hot_side = side;
            job.has_target = rig_below(rig, 4) == 0;
            job.target = last_best;
            const kiln_array_outcome *outcome = array_run(rig, &job, &result);
            last_best = outcome->best[outcome->winner].energy;
            iterations += KILN_ARRAY_REPLICAS * outcome->iterations;
        }
    }
    print_message("%" PRIu64 " iterations in %" PRIu64 " jobs and %" PRIu64 " cycles\n", iterations,
                  jobs, rig->core.harness.cycle);
}

int main(void) {
    const struct CMUnitTest tests[] = {rig_test(no_iteration_differs)};
    return rig_main(&kiln_array_hooks, "tiny_array", tests, KILN_COUNT(tests));
}
