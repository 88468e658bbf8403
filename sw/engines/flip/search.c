// A run of single flips: anneals from all zeros, or parallel tempering.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "engines/flip/plan.h"
#include "engines/flip/walker.h"
#include "search/restarts.h"
#include "search/tempering.h"

static bool restart(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const kiln_flip_annealer *annealer = kiln_flip_annealer_of(plan);
    double length = (double)annealer->job.schedule.iterations;
    bool succeeded = true;
    do {
        kiln_run_say(run, "an anneal of %.0f iterations, in %u stages", length, annealer->stages);
        kiln_walker walker;
        succeeded = kiln_walker_init(&walker, annealer, error);
        if (succeeded && run->iterations == 0) {
            kiln_walker_take_start(&walker, run);
        }
        succeeded = succeeded && kiln_walker_anneal(&walker, run, (uint64_t)length, error);
        kiln_walker_free(&walker);
        length = kiln_restart_grow(length, plan->task->options.tuning.flip_growth);
    } while (succeeded && plan->settings.iterations == 0 && !kiln_run_over(run));
    return succeeded;
}

typedef struct {
    const kiln_schedule *schedule;
    uint32_t count;
    kiln_walker *walkers;
} replicas;

static uint64_t rung_level(const replicas *all, uint32_t rung) {
    uint64_t gap = (all->schedule->level_start - all->schedule->level_end) / (all->count - 1);
    return all->schedule->level_start - gap * rung;
}

static double rung_temperature(void *context, uint32_t rung) {
    return kiln_level_temperature(rung_level(context, rung));
}

static double energy_under(const kiln_walker *judge, const kiln_walker *walker) {
    const kiln_multipliers *multipliers = &judge->multipliers;
    int64_t taken = multipliers->bias ? kiln_multipliers_total(multipliers, walker->ones) : 0;
    return (double)walker->energy - (double)taken;
}

static double energy_gap(void *context, uint32_t hot, uint32_t judge) {
    const kiln_walker *walkers = ((const replicas *)context)->walkers;
    return energy_under(&walkers[judge], &walkers[hot]) -
           energy_under(&walkers[judge], &walkers[hot + 1]);
}

// The multipliers stay with their temperatures.
static void swap_states(void *context, uint32_t hot) {
    kiln_walker *pair = ((replicas *)context)->walkers + hot;
    kiln_walker was_hot = pair[0];
    pair[0] = pair[1];
    pair[1] = was_hot;
    pair[1].multipliers = pair[0].multipliers;
    pair[0].multipliers = was_hot.multipliers;
}

// Entering a state takes a pass for each of its 1s, which a turn should outlast.
static uint64_t turn_length(const kiln_plan *plan, const replicas *all) {
    uint32_t side = kiln_grid_side(plan->task->problem);
    double ones = side ? side : plan->image->size / 2.0;
    double share = (double)all->schedule->iterations / all->count;
    double rounds = plan->task->options.tuning.flip_exchange_rounds;
    return (uint64_t)ceil(fmin(fmax(share / rounds, 2 * ones), share));
}

static bool take_turns(const kiln_plan *plan, replicas *all, kiln_run *run, kiln_error *error) {
    kiln_ladder ladder = {all->count, all, rung_temperature, energy_gap, swap_states};
    uint64_t budget = plan->settings.iterations ? plan->settings.iterations : UINT64_MAX;
    uint64_t turn = turn_length(plan, all);
    uint64_t exchanges = 0;
    for (uint32_t round = 0;; round++) {
        for (uint32_t rung = 0; rung < all->count; rung++) {
            kiln_walker *walker = &all->walkers[rung];
            uint64_t length = KILN_MIN(turn, budget - run->iterations);
            kiln_schedule schedule = kiln_walker_steady(walker, rung_level(all, rung), length);
            if (!kiln_walker_stage(walker, run, schedule, error)) {
                return false;
            }
            if (run->iterations == budget || kiln_run_over(run)) {
                kiln_run_say(run, "%" PRIu64 " exchanges in %u rounds", exchanges, round);
                return true;
            }
        }
        exchanges += kiln_ladder_exchange(&ladder, round, &run->random);
    }
}

static bool temper(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const kiln_flip_annealer *annealer = kiln_flip_annealer_of(plan);
    replicas all = {.schedule = &annealer->job.schedule, .count = plan->settings.replicas};
    all.walkers = kiln_allocate(all.count, sizeof *all.walkers, error);
    bool succeeded = all.walkers != NULL;
    for (uint32_t k = 0; succeeded && k < all.count; k++) {
        succeeded = kiln_walker_init(&all.walkers[k], annealer, error);
    }
    if (succeeded) {
        kiln_walker_take_start(&all.walkers[all.count - 1], run);
    }
    succeeded = succeeded && take_turns(plan, &all, run, error);
    for (uint32_t k = 0; all.walkers && k < all.count; k++) {
        kiln_walker_free(&all.walkers[k]);
    }
    free(all.walkers);
    return succeeded;
}

bool kiln_flip_search(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    return plan->settings.replicas > 1 ? temper(plan, run, error) : restart(plan, run, error);
}
