// Replica exchange: states stand on a geometric ladder of fixed temperatures, take turns on the
// device, and swap rungs by the Metropolis rule.
#include "engines/permutation/search.h"

#include <math.h>
#include <stdlib.h>

enum { SWEEPS_A_TURN = 16 };

typedef struct {
    double temperature;
    uint16_t *state;
    int64_t energy;
} rung;

static void maybe_swap(rung *hotter, rung *colder, kiln_random *random) {
    double gain = (1 / colder->temperature - 1 / hotter->temperature) *
                  ((double)colder->energy - (double)hotter->energy);
    if (kiln_random_unit(random) < exp(fmin(gain, 0))) {
        rung was_hotter = *hotter;
        *hotter = (rung){hotter->temperature, colder->state, colder->energy};
        *colder = (rung){colder->temperature, was_hotter.state, was_hotter.energy};
    }
}

static void climb(kiln_perm_search *search, rung *ladder) {
    uint64_t turn = (uint64_t)search->n * SWEEPS_A_TURN;
    uint32_t replicas = search->strategy->replicas;
    for (uint32_t round = 0; kiln_perm_search_left(search) > 0; round++) {
        // Coldest first, so that a budget of less than a round still gives a fair answer.
        for (uint32_t k = replicas; k-- > 0;) {
            rung *at = &ladder[k];
            at->energy = kiln_perm_search_job(search, at->state, at->state, at->temperature,
                                              at->temperature, turn);
        }
        kiln_perm_search_offer(search);
        for (uint32_t k = round % 2; k + 1 < replicas; k += 2) {
            maybe_swap(&ladder[k], &ladder[k + 1], &search->run->random);
        }
    }
}

void kiln_perm_tempering(kiln_perm_search *search) {
    const kiln_perm_strategy *strategy = search->strategy;
    uint32_t replicas = strategy->replicas;
    rung *ladder = kiln_allocate(replicas, sizeof *ladder, search->error);
    uint16_t *states = kiln_allocate((size_t)replicas * search->n, sizeof *states, search->error);
    search->failed = !ladder || !states;
    for (uint32_t k = 0; !search->failed && k < replicas; k++) {
        double height = replicas > 1 ? 1 - (double)k / (replicas - 1) : 0;
        ladder[k].temperature =
            strategy->coldest * pow(strategy->hottest / strategy->coldest, height);
        ladder[k].state = states + (size_t)k * search->n;
        kiln_random_permutation(&search->run->random, ladder[k].state, search->n);
    }
    if (!search->failed) {
        climb(search, ladder);
    }
    free(ladder);
    free(states);
}
