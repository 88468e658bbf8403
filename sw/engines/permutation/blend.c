// Short anneals that start from a blend of two earlier answers. Where flows differ by orders of
// magnitude no one temperature suits them all, but good answers share their good parts.
#include "engines/permutation/restarts.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_SWEEPS = 12,
    MOST_RENEWALS = 16, // that lengthen the anneals
    PATIENCE = 2 * KILN_PERM_POOL,
    KINSHIP = 5, // states that differ in at most one place in this many compete with each other
};

static uint16_t *member(const kiln_perm_blender *self, uint32_t n, uint32_t index) {
    return self->members + (size_t)index * n;
}

// Each facility takes a parent's location if one is still free, and otherwise any that is left.
static void cross(kiln_perm_blender *self, uint32_t n, kiln_random *random) {
    uint32_t one = kiln_random_below(random, KILN_PERM_POOL);
    uint32_t other = (one + 1 + kiln_random_below(random, KILN_PERM_POOL - 1)) % KILN_PERM_POOL;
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
static uint32_t rival(const kiln_perm_blender *self, uint32_t n) {
    uint32_t worst = 0;
    uint32_t nearest = 0;
    uint32_t least = n;
    for (uint32_t k = 0; k < KILN_PERM_POOL; k++) {
        uint32_t distance = kiln_perm_distance(n, self->child, member(self, n, k));
        nearest = distance < least ? k : nearest;
        least = KILN_MIN(least, distance);
        worst = self->energy[k] > self->energy[worst] ? k : worst;
    }
    return least * KINSHIP <= n ? nearest : worst;
}

static void admit(kiln_perm_blender *self, uint32_t n, int64_t energy) {
    bool has_room = self->size < KILN_PERM_POOL;
    uint32_t place = has_room ? self->size++ : rival(self, n);
    if (has_room || energy < self->energy[place]) {
        memcpy(member(self, n, place), self->child, n * sizeof *self->child);
        self->energy[place] = energy;
        self->failures = 0;
    } else if (++self->failures == PATIENCE) {
        self->size = 0;
        self->renewals += self->renewals < MOST_RENEWALS;
    }
}

void kiln_perm_blend_once(kiln_perm_blender *self, kiln_perm_search *search) {
    const kiln_perm_strategy *strategy = search->strategy;
    kiln_random *random = &search->run->random;
    uint32_t n = search->n;
    if (self->size < KILN_PERM_POOL) {
        kiln_random_permutation(random, self->child, n);
    } else {
        cross(self, n, random);
    }
    double span = strategy->likely_start / strategy->likely_end;
    double from = strategy->likely_end * pow(span, kiln_random_unit(random));
    double length = n * FIRST_SWEEPS * pow(1.25, self->renewals);
    kiln_perm_search_job(search, self->child, self->child, from, strategy->likely_end / 2,
                         (uint64_t)length);
    admit(self, n, kiln_perm_search_quench(search, self->child));
}
