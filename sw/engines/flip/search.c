// A run of single flips: anneals from all zeros, or parallel tempering.
#include <math.h>
#include <stdlib.h>

#include "engines/flip/walker.h"

// Where only the time limit ends a run, each anneal is this much longer than the last.
#define GROWTH 2.0

// The rounds of exchanges in a run of parallel tempering, which is at least one anneal's stages.
#define EXCHANGE_ROUNDS 256.0

bool kiln_search_restarts(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const kiln_flip_strategy *strategy = plan->strategy;
    double iterations = (double)strategy->job.schedule.iterations;
    bool succeeded = true;
    do {
        kiln_walker walker;
        succeeded = kiln_walker_init(&walker, plan, error) &&
                    kiln_walker_anneal(&walker, run, (uint64_t)iterations, error);
        kiln_walker_free(&walker);
        iterations = fmin(iterations * GROWTH, 0x1p47);
    } while (succeeded && plan->settings.iterations == 0 && !kiln_run_over(run));
    return succeeded;
}

// Replica 0 is the hottest.
static uint64_t replica_level(const kiln_plan *plan, uint32_t replica) {
    const kiln_schedule *schedule = &((const kiln_flip_strategy *)plan->strategy)->job.schedule;
    uint64_t gap = (schedule->level_start - schedule->level_end) / (plan->settings.replicas - 1);
    return schedule->level_start - gap * replica;
}

// The energy of one walker's state under the biases of another, in that other's temperatures.
static double reduced_energy(const kiln_walker *walkers, uint32_t state, uint32_t place) {
    const kiln_walker *host = &walkers[place];
    int64_t earned = host->fill.bias ? kiln_fill_earned(&host->fill, walkers[state].ones) : 0;
    return ((double)walkers[state].energy - (double)earned) /
           kiln_level_temperature(replica_level(host->plan, place));
}

// The states change places. The adapted biases stay with their temperatures.
static void try_exchange(kiln_walker *walkers, uint32_t hot, kiln_random *random) {
    uint32_t cold = hot + 1;
    double rise = reduced_energy(walkers, hot, cold) + reduced_energy(walkers, cold, hot) -
                  reduced_energy(walkers, hot, hot) - reduced_energy(walkers, cold, cold);
    if (kiln_random_unit(random) < exp(-rise)) {
        kiln_walker was_hot = walkers[hot];
        walkers[hot] = walkers[cold];
        walkers[cold] = was_hot;
        walkers[cold].fill = walkers[hot].fill;
        walkers[hot].fill = was_hot.fill;
    }
}

static bool temper(const kiln_plan *plan, kiln_walker *walkers, kiln_run *run, kiln_error *error) {
    const kiln_flip_strategy *strategy = plan->strategy;
    uint32_t replicas = plan->settings.replicas;
    uint64_t budget = plan->settings.iterations ? plan->settings.iterations : UINT64_MAX;
    // Entering a state takes a pass for each of its 1s, which a stage should outlast.
    double ones =
        kiln_grid_side(plan->problem) ? kiln_grid_side(plan->problem) : plan->image->size / 2.0;
    double share = (double)strategy->job.schedule.iterations / replicas;
    uint64_t stage = (uint64_t)ceil(fmin(fmax(share / EXCHANGE_ROUNDS, 2 * ones), share));
    for (uint32_t round = 0;; round++) {
        for (uint32_t k = 0; k < replicas; k++) {
            kiln_schedule schedule = kiln_walker_steady(&walkers[k], replica_level(plan, k),
                                                        KILN_MIN(stage, budget - run->iterations));
            if (!kiln_walker_stage(&walkers[k], run, schedule, error)) {
                return false;
            }
            if (run->iterations == budget || kiln_run_over(run)) {
                return true;
            }
        }
        for (uint32_t hot = round % 2; hot + 1 < replicas; hot += 2) {
            try_exchange(walkers, hot, &run->random);
        }
    }
}

bool kiln_search_tempering(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    uint32_t replicas = plan->settings.replicas;
    kiln_walker *walkers = kiln_allocate(replicas, sizeof *walkers, error);
    bool succeeded = walkers != NULL;
    for (uint32_t k = 0; succeeded && k < replicas; k++) {
        succeeded = kiln_walker_init(&walkers[k], plan, error);
    }
    succeeded = succeeded && temper(plan, walkers, run, error);
    for (uint32_t k = 0; walkers && k < replicas; k++) {
        kiln_walker_free(&walkers[k]);
    }
    free(walkers);
    return succeeded;
}
