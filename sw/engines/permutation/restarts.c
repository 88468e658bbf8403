// The default search: anneals from random states, each longer than the last, so that a fair answer
// comes early and a good one later. A tour is polished after each. A QAP goes on to holding once
// the anneals are long, and gives a share of its iterations to crossovers: the larger share while
// they have the better answer.
#include "engines/permutation/restarts.h"

#include "engines/permutation/moves.h"
#include "search/restarts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STATES = KILN_PERM_POPULATION + 6 };

typedef struct {
    kiln_perm_search *search;
    kiln_perm_annealer annealer;
    kiln_perm_polisher polisher;
    kiln_perm_holder holder;
    kiln_perm_population population;
    double length; // of the next anneal
    int64_t own_best;
    int64_t crossover_best;
    double owed_to_crossovers; // in iterations
} restarts;

// While longer anneals keep winning, length matters more than luck.
static void lengthen(restarts *self, bool won) {
    const kiln_tuning *tuning = self->search->tuning;
    self->length = kiln_restart_grow(self->length, won ? tuning->perm_winning_growth
                                                       : tuning->perm_losing_growth);
}

static void anneal(restarts *self, uint64_t left) {
    double growth = self->search->tuning->perm_last_growth;
    kiln_perm_anneal_once(&self->annealer, self->search,
                          kiln_restart_length(self->length, growth, (double)left));
}

static void take_plain_turn(restarts *self, uint64_t left) {
    int64_t before = self->search->best_energy;
    anneal(self, left);
    lengthen(self, self->search->best_energy < before);
}

static void prefer_patched_tour(kiln_perm_search *search, uint16_t *tour) {
    const uint16_t *patched = search->plan->pilot_state;
    int64_t energy = kiln_perm_energy(search->matrices, patched);
    if (energy < search->best_energy && kiln_perm_search_left(search) > 0) {
        memcpy(tour, patched, search->n * sizeof *tour);
        kiln_perm_search_keep(search, tour, energy);
    }
}

static void take_tour_turn(restarts *self, uint64_t left) {
    kiln_perm_search *search = self->search;
    int64_t before = search->best_energy;
    uint64_t length = (uint64_t)fmin(self->length, ceil((double)left / 2));
    kiln_perm_anneal_once(&self->annealer, search, length);
    if (search->matrices->mode == KILN_PERM_ATSP) {
        prefer_patched_tour(search, self->annealer.state);
    }
    kiln_perm_polish(&self->polisher, search, self->annealer.state, 2 * (uint64_t)self->length);
    lengthen(self, search->best_energy < before);
}

static void anneal_or_hold(restarts *self, uint64_t left) {
    kiln_perm_search *search = self->search;
    if (self->length > search->tuning->qap_hold_after * (double)kiln_perm_hold_length(search->n)) {
        kiln_perm_hold_once(&self->holder, search);
    } else {
        anneal(self, left);
        lengthen(self, search->lowest < self->own_best);
    }
    self->own_best = KILN_MIN(self->own_best, search->lowest);
}

static void take_qap_turn(restarts *self, uint64_t left) {
    kiln_perm_search *search = self->search;
    uint64_t before = search->run->iterations;
    search->lowest = INT64_MAX;
    if (self->owed_to_crossovers <= 0) {
        anneal_or_hold(self, left);
        double share = self->crossover_best < self->own_best ? search->tuning->qap_leader_share
                       : self->crossover_best > self->own_best
                           ? 1.0 / search->tuning->qap_leader_share
                           : 1;
        self->owed_to_crossovers += share * (double)(search->run->iterations - before);
    } else {
        kiln_perm_cross_once(&self->population, search);
        self->crossover_best = KILN_MIN(self->crossover_best, search->lowest);
        self->owed_to_crossovers -= (double)(search->run->iterations - before);
    }
}

void kiln_perm_restarts(kiln_perm_search *search) {
    const kiln_perm_plan *plan = search->plan;
    size_t n = search->n;
    uint16_t *states = kiln_allocate(STATES * n, sizeof *states, search->error);
    kiln_splicer *splicer = kiln_splicer_new(search->matrices, search->error);
    search->failed = !states || !splicer;
    if (!search->failed) {
        restarts self = {
            .search = search,
            .annealer = {.state = states},
            .polisher = {.splicer = splicer,
                         .copy = states + n,
                         .temperature = sqrt(plan->likely_start * plan->likely_end)},
            .holder = {.state = states + n, .spare = states + 2 * n},
            .population = {.child = states + 3 * n,
                           .order = states + 4 * n,
                           .taken = states + 5 * n,
                           .members = states + 6 * n},
            .length = (double)n * search->tuning->perm_first_sweeps,
            .own_best = INT64_MAX,
            .crossover_best = INT64_MAX,
        };
        void (*take_turn)(restarts *, uint64_t) = plan->fixed_cooling ? take_plain_turn
                                                  : kiln_perm_is_tour(search->matrices)
                                                      ? take_tour_turn
                                                      : take_qap_turn;
        for (uint64_t left = 0; (left = kiln_perm_search_left(search)) > 0;) {
            take_turn(&self, left);
            kiln_perm_search_offer(search);
        }
    }
    free(states);
    free(splicer);
}
