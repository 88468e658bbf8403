// A genetic search for symmetric tours. The device anneals a population, and the host breeds it by
// edge assembly crossover until it stops improving. Each population is larger than the last.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/permutation/assembly.h"
#include "engines/permutation/moves.h"
#include "engines/permutation/search.h"
#include "search/restarts.h"

// An edge's count fits a byte. The host's work is counted in iterations that take about as long.
enum { MOST_MEMBERS = UINT8_MAX, FEWEST_MEMBERS = 2, EDGES_AN_ITERATION = 48 };

typedef struct {
    kiln_perm_search *search;
    uint32_t n;
    uint32_t size;
    kiln_links *links; // of each member
    int64_t length[MOST_MEMBERS];
    uint8_t *edge_counts;             // how many members have each edge
    double entropy[MOST_MEMBERS + 1]; // of an edge with each count

    kiln_cycle_finder *finder;
    kiln_assembler *assembler;
    kiln_child trial;
    kiln_child chosen;
    uint16_t *tour;
} population;

static kiln_links *member(const population *self, uint32_t index) {
    return self->links + (size_t)index * self->n;
}

// Counts an edge from its lower end only. Returns the change of entropy.
static double count_edge(population *self, size_t city, size_t other, int step) {
    if (city > other) {
        return 0;
    }
    uint8_t *count = &self->edge_counts[other * (other - 1) / 2 + city];
    double before = self->entropy[*count];
    *count = (uint8_t)(*count + step);
    return self->entropy[*count] - before;
}

static void count_member(population *self, uint32_t index, int step) {
    const kiln_links *links = member(self, index);
    for (uint32_t city = 0; city < self->n; city++) {
        count_edge(self, city, links[city].next_to[0], step);
        count_edge(self, city, links[city].next_to[1], step);
    }
}

static double count_child(population *self, const kiln_child *child, int step) {
    double change = 0;
    for (uint32_t k = 0; k < child->count; k++) {
        kiln_relink relink = child->relinks[k];
        change += count_edge(self, relink.city, relink.from, -step);
        change += count_edge(self, relink.city, relink.to, step);
    }
    return change;
}

// The length gained for the variety lost. A child that loses none is worth most.
static double merit(population *self, const kiln_child *child) {
    if (child->change >= 0) {
        return 0;
    }
    double lost = -count_child(self, child, 1);
    count_child(self, child, -1);
    return (double)-child->change / fmax(lost, 1e-9);
}

static void keep(population *self, uint32_t index) {
    if (self->length[index] < self->search->best_energy) {
        kiln_links_to_tour(member(self, index), self->tour, self->n);
        kiln_perm_search_keep(self->search, self->tour, self->length[index]);
    }
}

// Replaces a member with the best of its children by `mate`, if one is shorter.
static bool breed(population *self, uint32_t index, uint32_t mate) {
    kiln_run *run = self->search->run;
    kiln_links *parent = member(self, index);
    uint32_t count = 0;
    kiln_alternating_cycle *cycles =
        kiln_find_cycles(self->finder, parent, member(self, mate), &run->random, &count);
    kiln_assembler_set_parent(self->assembler, parent);

    uint32_t children = KILN_MIN(count, (uint32_t)self->search->tuning->evolution_children);
    uint64_t work = 2 * (uint64_t)self->n;
    double best_merit = 0;
    for (uint32_t k = 0; k < children; k++) {
        uint32_t drawn = kiln_random_below(&run->random, count);
        kiln_assemble(self->assembler, cycles[drawn], &self->trial);
        cycles[drawn] = cycles[--count];
        work += self->trial.work;
        double trial_merit = merit(self, &self->trial);
        if (trial_merit > best_merit) {
            kiln_child beaten = self->chosen;
            self->chosen = self->trial;
            self->trial = beaten;
            best_merit = trial_merit;
        }
    }
    run->iterations += KILN_MIN(work / EDGES_AN_ITERATION + 1, kiln_perm_search_left(self->search));
    if (best_merit == 0) {
        return false;
    }
    kiln_links_change(parent, &self->chosen);
    count_child(self, &self->chosen, 1);
    self->length[index] += self->chosen.change;
    keep(self, index);
    return true;
}

// Each member mates with the next, in a random order. Returns how many improved.
static uint32_t next_generation(population *self) {
    uint16_t order[MOST_MEMBERS];
    kiln_random_permutation(&self->search->run->random, order, self->size);
    uint32_t improved = 0;
    for (uint32_t k = 0; k < self->size && kiln_perm_search_left(self->search) > 0; k++) {
        improved += breed(self, order[k], order[(k + 1) % self->size]);
    }
    return improved;
}

static void converge(population *self) {
    int patience = self->search->tuning->evolution_patience;
    for (int idle = 0; idle < patience && kiln_perm_search_left(self->search) > 0;) {
        idle = next_generation(self) > 0 ? 0 : idle + 1;
    }
}

static void set_member(population *self, uint32_t index, const uint16_t *tour) {
    kiln_links_from_tour(member(self, index), tour, self->n);
    self->length[index] = kiln_perm_energy(self->search->matrices, tour);
    count_member(self, index, 1);
}

// Members that start from the pilot's tour are good sooner, and those from random ones more varied.
static void populate(population *self, uint32_t size, bool from_pilot) {
    kiln_perm_search *search = self->search;
    const kiln_perm_plan *plan = search->plan;
    uint64_t length = (uint64_t)self->n * (uint64_t)search->tuning->evolution_sweeps;
    for (uint32_t count = 1; count <= size; count++) {
        self->entropy[count] = -(double)count / size * log((double)count / size);
    }
    for (self->size = 0; self->size < size && kiln_perm_search_left(search) > 0; self->size++) {
        if (from_pilot) {
            memcpy(self->tour, plan->pilot_state, self->n * sizeof *self->tour);
        } else {
            kiln_random_permutation(&search->run->random, self->tour, self->n);
        }
        kiln_perm_search_job(search, self->tour, self->tour, plan->likely_start, plan->likely_end,
                             length);
        kiln_perm_search_quench(search, self->tour);
        if (search->failed) {
            return;
        }
        set_member(self, self->size, self->tour);
    }
}

// The earlier populations' best joins only at the end, or it would take this one over.
static void evolve(population *self, uint32_t size, uint16_t *champion) {
    kiln_perm_search *search = self->search;
    bool has_champion = search->best_energy < INT64_MAX;
    memcpy(champion, search->best, self->n * sizeof *champion);
    kiln_run_say(search->run, "a population of %" PRIu32 " tours", size);
    populate(self, size, !has_champion);
    converge(self);
    if (has_champion && self->size > 0) {
        count_member(self, 0, -1);
        set_member(self, 0, champion);
        converge(self);
    }
    for (uint32_t k = 0; k < self->size; k++) {
        count_member(self, k, -1);
    }
}

static void evolve_until_spent(population *self, uint16_t *champion) {
    kiln_perm_search *search = self->search;
    const kiln_tuning *tuning = search->tuning;
    double size = tuning->evolution_first_size;
    while (kiln_perm_search_left(search) > 0) {
        uint64_t before = search->run->iterations;
        evolve(self, (uint32_t)fmax(fmin(size, MOST_MEMBERS), FEWEST_MEMBERS), champion);
        kiln_perm_search_offer(search);

        // A population that is cut short is worth little, so the last is sized to converge.
        double for_each = (double)(search->run->iterations - before) / KILN_MAX(self->size, 1);
        double affordable =
            (double)kiln_perm_search_left(search) / (tuning->evolution_margin * for_each + 1);
        size = (double)kiln_restart_length(kiln_restart_grow(self->size, tuning->evolution_growth),
                                           tuning->evolution_growth, affordable);
    }
}

void kiln_perm_evolution(kiln_perm_search *search) {
    size_t n = search->n;
    kiln_error *error = search->error;
    kiln_relink *relinks = kiln_allocate(2 * kiln_most_relinks(search->n), sizeof *relinks, error);
    population self = {
        .search = search,
        .n = search->n,
        .links = kiln_allocate(MOST_MEMBERS * n, sizeof *self.links, error),
        .edge_counts = kiln_allocate(n * n / 2, sizeof *self.edge_counts, error),
        .finder = kiln_cycle_finder_new(search->n, error),
        .assembler = kiln_assembler_new(search->matrices, error),
        .tour = kiln_allocate(2 * n, sizeof *self.tour, error),
    };
    search->failed = !relinks || !self.links || !self.edge_counts || !self.finder ||
                     !self.assembler || !self.tour;
    if (!search->failed) {
        self.trial.relinks = relinks;
        self.chosen.relinks = relinks + kiln_most_relinks(search->n);
        evolve_until_spent(&self, self.tour + n);
    }
    free(relinks);
    free(self.links);
    free(self.edge_counts);
    kiln_cycle_finder_free(self.finder);
    kiln_assembler_free(self.assembler);
    free(self.tour);
}
