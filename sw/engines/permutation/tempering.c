// Parallel tempering: states on a geometric ladder of temperatures take turns on the device.
#include "search/tempering.h"
#include "engines/permutation/search.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    double temperature;
    uint16_t *state;
    int64_t energy;
} rung;

static double temperature_of(void *context, uint32_t index) {
    return ((const rung *)context)[index].temperature;
}

static double energy_gap(void *context, uint32_t hot, uint32_t judge) {
    (void)judge;
    const rung *pair = (const rung *)context + hot;
    return (double)pair[0].energy - (double)pair[1].energy;
}

static void swap_states(void *context, uint32_t hot) {
    rung *pair = (rung *)context + hot;
    rung was_hot = pair[0];
    pair[0] = (rung){pair[0].temperature, pair[1].state, pair[1].energy};
    pair[1] = (rung){pair[1].temperature, was_hot.state, was_hot.energy};
}

static void take_turns(kiln_perm_search *search, rung *rungs) {
    kiln_ladder ladder = {search->settings->replicas, rungs, temperature_of, energy_gap,
                          swap_states};
    uint64_t turn = (uint64_t)search->n * (uint64_t)search->tuning->perm_turn_sweeps;
    uint64_t exchanges = 0;
    uint32_t round = 0;
    for (; kiln_perm_search_left(search) > 0; round++) {
        // Coldest first, so that a budget of less than a round still gives a fair answer.
        for (uint32_t k = ladder.rungs; k-- > 0;) {
            rung *at = &rungs[k];
            at->energy = kiln_perm_search_job(search, at->state, at->state, at->temperature,
                                              at->temperature, turn);
        }
        kiln_perm_search_offer(search);
        exchanges += kiln_ladder_exchange(&ladder, round, &search->run->random);
    }
    kiln_run_say(search->run, "%" PRIu64 " exchanges in %u rounds", exchanges, round);
}

void kiln_perm_tempering(kiln_perm_search *search) {
    const kiln_perm_plan *plan = search->plan;
    uint32_t replicas = search->settings->replicas;
    rung *rungs = kiln_allocate(replicas, sizeof *rungs, search->error);
    uint16_t *states = kiln_allocate((size_t)replicas * search->n, sizeof *states, search->error);
    search->failed = !rungs || !states;
    for (uint32_t k = 0; !search->failed && k < replicas; k++) {
        double height = 1 - (double)k / (replicas - 1);
        rungs[k].temperature = plan->coldest * pow(plan->hottest / plan->coldest, height);
        rungs[k].state = states + (size_t)k * search->n;
        kiln_random_permutation(&search->run->random, rungs[k].state, search->n);
    }
    if (!search->failed) {
        take_turns(search, rungs);
    }
    free(rungs);
    free(states);
}
