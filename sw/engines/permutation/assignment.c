// Shortest augmenting paths, by Dijkstra's method on the distances less the tolls.
#include "engines/permutation/assignment.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

kiln_assignment *kiln_assignment_new(const kiln_perm_matrix *distance, kiln_error *error) {
    kiln_assignment *self = kiln_allocate(1, sizeof *self, error);
    if (!self) {
        return NULL;
    }
    size_t n = distance->n;
    *self = (kiln_assignment){
        .distance = distance,
        .tolls.leave = kiln_allocate(n, 2 * sizeof *self->tolls.leave, error),
        .successor = kiln_allocate(n, sizeof *self->successor, error),
        .predecessor = kiln_allocate(n, sizeof *self->predecessor, error),
        .banned = kiln_allocate(n * n / 8 + 1, 1, error),
        .detour = kiln_allocate(n, sizeof *self->detour, error),
        .via = kiln_allocate(n, sizeof *self->via, error),
        .order = kiln_allocate(n, sizeof *self->order, error),
    };
    if (!self->tolls.leave || !self->successor || !self->predecessor || !self->banned ||
        !self->detour || !self->via || !self->order) {
        kiln_assignment_free(self);
        return NULL;
    }
    self->tolls.enter = self->tolls.leave + n;
    return self;
}

void kiln_assignment_reset(kiln_assignment *self, kiln_perm_tolls tolls) {
    size_t n = self->distance->n;
    memset(self->banned, 0, n * n / 8 + 1);
    for (size_t city = 0; city < n; city++) {
        self->successor[city] = self->predecessor[city] = KILN_UNASSIGNED;
        self->tolls.leave[city] = tolls.leave[city];
        self->tolls.enter[city] = tolls.enter[city];
    }
}

void kiln_assignment_free(kiln_assignment *self) {
    if (self) {
        free(self->tolls.leave);
        free(self->successor);
        free(self->predecessor);
        free(self->banned);
        free(self->detour);
        free(self->via);
        free(self->order);
        free(self);
    }
}

static bool is_open(const kiln_assignment *self, uint32_t from, uint32_t to) {
    size_t edge = (size_t)from * self->distance->n + to;
    return to != from && to != self->successor[from] && !(self->banned[edge / 8] >> edge % 8 & 1);
}

// Tries the edges out of `from`, and settles the nearest city. Of equals, one that ends the search
// for `city` goes first, or a matrix full of ties would take n^3 steps.
static uint32_t settle_next(kiln_assignment *self, uint32_t city, uint32_t from, double so_far) {
    uint32_t n = self->distance->n;
    uint32_t nearest = self->settled;
    double least = INFINITY;
    so_far -= self->tolls.leave[from];
    for (uint32_t k = self->settled; k < n; k++) {
        uint32_t to = self->order[k];
        double detour =
            so_far + (double)kiln_perm_cell(self->distance, from, to) - self->tolls.enter[to];
        if (detour < self->detour[to] && is_open(self, from, to)) {
            self->detour[to] = detour;
            self->via[to] = (uint16_t)from;
        }
        if (self->detour[to] < least ||
            (self->detour[to] == least &&
             (self->predecessor[to] == KILN_UNASSIGNED || self->predecessor[to] == city))) {
            least = self->detour[to];
            nearest = k;
        }
    }
    self->work += n - self->settled;
    uint16_t to = self->order[nearest];
    self->order[nearest] = self->order[self->settled];
    self->order[self->settled++] = to;
    return to;
}

double kiln_assignment_search(kiln_assignment *self, uint32_t city, double limit) {
    for (uint32_t to = 0; to < self->distance->n; to++) {
        self->detour[to] = INFINITY;
        self->order[to] = (uint16_t)to;
    }
    self->settled = 0;
    uint32_t from = city;
    double detour = 0;
    do {
        uint32_t to = settle_next(self, city, from, detour);
        detour = self->detour[to];
        from = self->predecessor[to];
    } while (detour < limit && from != KILN_UNASSIGNED && from != city);
    return detour < limit ? detour : INFINITY;
}

void kiln_assignment_accept(kiln_assignment *self, uint32_t city) {
    uint16_t to = self->order[self->settled - 1];
    double rise = self->detour[to];
    self->tolls.leave[city] += rise;
    for (uint32_t k = 0; k + 1 < self->settled; k++) {
        uint32_t passed = self->order[k];
        self->tolls.leave[self->predecessor[passed]] += rise - self->detour[passed];
        self->tolls.enter[passed] -= rise - self->detour[passed];
    }
    if (self->successor[city] != KILN_UNASSIGNED) {
        size_t edge = (size_t)city * self->distance->n + self->successor[city];
        self->banned[edge / 8] |= 1U << edge % 8;
    }
    for (uint16_t from = KILN_UNASSIGNED; from != city;) {
        from = self->via[to];
        uint16_t given_up = self->successor[from];
        self->successor[from] = to;
        self->predecessor[to] = from;
        to = given_up;
    }
}
