// Short anneals that start from a crossover of two earlier answers. Where flows differ by orders of
// magnitude no one temperature suits them all, but good answers share their good parts.
#include "engines/permutation/restarts.h"

#include <math.h>
#include <string.h>

static uint16_t *member(const kiln_perm_population *self, uint32_t n, uint32_t index) {
    return self->members + (size_t)index * n;
}

// Each facility takes a parent's location if one is still free, and otherwise any that is left.
static void cross(kiln_perm_population *self, uint32_t n, kiln_random *random) {
    uint32_t one = kiln_random_below(random, KILN_PERM_POPULATION);
    uint32_t other =
        (one + 1 + kiln_random_below(random, KILN_PERM_POPULATION - 1)) % KILN_PERM_POPULATION;
    const uint16_t *parent[2] = {member(self, n, one), member(self, n, other)};
    kiln_random_permutation(random, self->order, n);
    memset(self->taken, 0, n * sizeof *self->taken);

    uint32_t homeless = 0;
    for (uint32_t k = 0; k < n; k++) {
        uint16_t facility = self->order[k];
        uint32_t side = kiln_random_below(random, 2);
        uint16_t location = parent[side ^ self->taken[parent[side][facility]]][facility];
        if (self->taken[location]) {
            self->order[homeless++] = facility;
        } else {
            self->child[facility] = location;
            self->taken[location] = 1;
        }
    }
    for (uint32_t location = 0; location < n; location++) {
        if (!self->taken[location]) {
            self->child[self->order[--homeless]] = (uint16_t)location;
        }
    }
}

// The member that the child has to beat: a close relative, or else the worst.
static uint32_t rival(const kiln_perm_population *self, const kiln_perm_search *search) {
    uint32_t n = search->n;
    uint32_t worst = 0;
    uint32_t nearest = 0;
    uint32_t least = n;
    for (uint32_t k = 0; k < KILN_PERM_POPULATION; k++) {
        uint32_t distance = kiln_perm_distance(n, self->child, member(self, n, k));
        nearest = distance < least ? k : nearest;
        least = KILN_MIN(least, distance);
        worst = self->energy[k] > self->energy[worst] ? k : worst;
    }
    return least * (uint32_t)search->tuning->crossover_kinship <= n ? nearest : worst;
}

static void admit(kiln_perm_population *self, const kiln_perm_search *search, int64_t energy) {
    uint32_t n = search->n;
    bool has_room = self->size < KILN_PERM_POPULATION;
    uint32_t place = has_room ? self->size++ : rival(self, search);
    if (has_room || energy < self->energy[place]) {
        memcpy(member(self, n, place), self->child, n * sizeof *self->child);
        self->energy[place] = energy;
        self->failures = 0;
    } else if (++self->failures == (uint32_t)search->tuning->crossover_patience) {
        self->size = 0;
        self->renewals += self->renewals < (uint32_t)search->tuning->crossover_most_growths;
    }
}

void kiln_perm_cross_once(kiln_perm_population *self, kiln_perm_search *search) {
    const kiln_perm_plan *plan = search->plan;
    kiln_random *random = &search->run->random;
    uint32_t n = search->n;
    if (self->size < KILN_PERM_POPULATION) {
        kiln_random_permutation(random, self->child, n);
    } else {
        cross(self, n, random);
    }
    double span = plan->likely_start / plan->likely_end;
    double from = plan->likely_end * pow(span, kiln_random_unit(random));
    double length = (double)n * search->tuning->crossover_sweeps *
                    pow(search->tuning->crossover_growth, self->renewals);
    kiln_perm_search_job(search, self->child, self->child, from, plan->likely_end / 2,
                         (uint64_t)length);
    admit(self, search, kiln_perm_search_quench(search, self->child));
}
