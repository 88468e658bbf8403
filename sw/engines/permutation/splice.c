#include "engines/permutation/splice.h"

typedef struct {
    uint16_t before;
    uint16_t after;
} neighbours;

typedef struct {
    neighbours own;
    neighbours given; // by the donor
    uint16_t next_in_region;
    bool seen;
} city;

struct kiln_splicer {
    const kiln_matrices *matrices;
    bool symmetric;
    city cities[];
};

enum { NOWHERE = KILN_PERM_MAX_SIZE };

kiln_splicer *kiln_splicer_new(const kiln_matrices *matrices, kiln_error *error) {
    kiln_splicer *splicer = kiln_allocate(1, sizeof *splicer + matrices->n * sizeof(city), error);
    if (splicer) {
        splicer->matrices = matrices;
        splicer->symmetric = matrices->mode == KILN_PERM_TSP;
    }
    return splicer;
}

// Puts `other` behind `at` in the region, unless the edge to it is in both tours.
static void follow(kiln_splicer *self, city *at, uint16_t other, uint16_t same_side,
                   uint16_t other_side) {
    bool shared = other == same_side || (self->symmetric && other == other_side);
    if (!shared && !self->cities[other].seen) {
        self->cities[other].seen = true;
        self->cities[other].next_in_region = at->next_in_region;
        at->next_in_region = other;
    }
}

static kiln_int128 edges(const kiln_splicer *self, uint32_t at, neighbours pair) {
    const kiln_perm_matrix *distance = &self->matrices->distance;
    return (kiln_int128)kiln_perm_cell(distance, pair.before, at) +
           kiln_perm_cell(distance, at, pair.after);
}

// Links the region that starts at `first`. Returns whether the donor is shorter there.
static bool explore(kiln_splicer *self, uint32_t first, uint32_t *size) {
    self->cities[first].seen = true;
    self->cities[first].next_in_region = NOWHERE;
    kiln_int128 saving = 0;
    for (uint32_t k = first; k != NOWHERE; k = self->cities[k].next_in_region, ++*size) {
        city *at = &self->cities[k];
        follow(self, at, at->own.before, at->given.before, at->given.after);
        follow(self, at, at->own.after, at->given.after, at->given.before);
        follow(self, at, at->given.before, at->own.before, at->own.after);
        follow(self, at, at->given.after, at->own.after, at->own.before);
        if (k != first || at->next_in_region != NOWHERE) {
            saving += edges(self, k, at->own) - edges(self, k, at->given);
        }
    }
    return saving > 0;
}

static void swap_region(kiln_splicer *self, uint32_t first) {
    for (uint32_t k = first; k != NOWHERE; k = self->cities[k].next_in_region) {
        neighbours own = self->cities[k].own;
        self->cities[k].own = self->cities[k].given;
        self->cities[k].given = own;
    }
}

// Writes the loop through city 0, and returns its length.
static uint32_t walk(const kiln_splicer *self, uint16_t *tour) {
    uint32_t length = 0;
    uint16_t previous = self->cities[0].own.before;
    uint16_t at = 0;
    do {
        tour[length++] = at;
        neighbours pair = self->cities[at].own;
        uint16_t next = pair.before == previous ? pair.after : pair.before;
        previous = at;
        at = next;
    } while (at != 0);
    return length;
}

uint32_t kiln_splice(kiln_splicer *splicer, uint16_t *tour, const uint16_t *donor) {
    uint32_t n = splicer->matrices->n;
    for (uint32_t k = 0, before = n - 1; k < n; before = k++) {
        uint32_t after = k + 1 < n ? k + 1 : 0;
        splicer->cities[tour[k]].own = (neighbours){tour[before], tour[after]};
        splicer->cities[tour[k]].seen = false;
        splicer->cities[donor[k]].given = (neighbours){donor[before], donor[after]};
    }
    uint32_t differing = 0;
    for (uint32_t first = 0; first < n; first++) {
        uint32_t size = 0;
        if (!splicer->cities[first].seen && explore(splicer, first, &size)) {
            swap_region(splicer, first);
            if (walk(splicer, tour) < n) {
                swap_region(splicer, first);
            }
        }
        differing += size > 1 ? size : 0;
    }
    walk(splicer, tour);
    return differing;
}
