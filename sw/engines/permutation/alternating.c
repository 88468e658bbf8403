#include "engines/permutation/alternating.h"

#include <stdlib.h>

enum { NOT_ON_PATH = UINT16_MAX };

// Each array has an entry for each tour. The path leaves an even place by the first tour.
typedef struct {
    uint16_t unused[2][2]; // edges that the other tour lacks, and that no cycle has taken yet
    uint8_t unused_count[2];
    uint16_t place[2];
} city;

struct kiln_cycle_finder {
    uint32_t n;
    city *cities;
    uint16_t *path;
    uint16_t *stored; // the cycles' cities
    uint32_t stored_count;
    kiln_alternating_cycle *cycles;
    uint32_t cycle_count;
};

kiln_cycle_finder *kiln_cycle_finder_new(uint32_t n, kiln_error *error) {
    kiln_cycle_finder *finder = kiln_allocate(1, sizeof *finder, error);
    if (!finder) {
        return NULL;
    }
    *finder = (kiln_cycle_finder){
        .n = n,
        .cities = kiln_allocate(n, sizeof *finder->cities, error),
        .path = kiln_allocate(2 * (size_t)n + 1, sizeof *finder->path, error),
        .stored = kiln_allocate(2 * (size_t)n, sizeof *finder->stored, error),
        .cycles = kiln_allocate(n, sizeof *finder->cycles, error),
    };
    if (!finder->cities || !finder->path || !finder->stored || !finder->cycles) {
        kiln_cycle_finder_free(finder);
        return NULL;
    }
    return finder;
}

void kiln_cycle_finder_free(kiln_cycle_finder *finder) {
    if (finder) {
        free(finder->cities);
        free(finder->path);
        free(finder->stored);
        free(finder->cycles);
        free(finder);
    }
}

static void list_unshared(city *at, int tour, kiln_links own, kiln_links other) {
    uint8_t count = 0;
    for (int k = 0; k < 2; k++) {
        uint16_t neighbour = own.next_to[k];
        at->unused[tour][count] = neighbour;
        count += (neighbour != other.next_to[0]) & (neighbour != other.next_to[1]);
    }
    at->unused_count[tour] = count;
    at->place[tour] = NOT_ON_PATH;
}

static void use_edge(city *at, uint32_t tour, uint16_t neighbour) {
    if (at->unused[tour][0] == neighbour) {
        at->unused[tour][0] = at->unused[tour][1];
    }
    at->unused_count[tour]--;
}

// Takes the places from `first` up to `end` off the path.
static void store_cycle(kiln_cycle_finder *self, uint32_t first, uint32_t end) {
    uint16_t *cities = self->stored + self->stored_count;
    uint32_t length = end - first;
    for (uint32_t k = 0; k < length; k++) {
        cities[k] = self->path[first + first % 2 + k];
        self->cities[self->path[first + k]].place[(first + k) % 2] = NOT_ON_PATH;
    }
    self->stored_count += length;
    self->cycles[self->cycle_count++] = (kiln_alternating_cycle){cities, length};
}

// A city has as many unused edges of one tour as of the other, so the path can always go on.
static void walk_from(kiln_cycle_finder *self, uint16_t start, kiln_random *random) {
    uint32_t end = 0;
    self->path[0] = start;
    while (end > 0 || self->cities[start].unused_count[0] > 0) {
        uint32_t tour = end % 2;
        uint16_t here = self->path[end];
        city *at = &self->cities[here];
        uint16_t next =
            at->unused[tour][at->unused_count[tour] == 2 && kiln_random_next(random) >> 63];
        at->place[tour] = (uint16_t)end;
        use_edge(at, tour, next);
        use_edge(&self->cities[next], tour, here);
        self->path[++end] = next;

        uint16_t earlier = self->cities[next].place[end % 2];
        if (earlier != NOT_ON_PATH) {
            store_cycle(self, earlier, end);
            end = earlier;
        }
    }
}

kiln_alternating_cycle *kiln_find_cycles(kiln_cycle_finder *finder, const kiln_links *first,
                                         const kiln_links *second, kiln_random *random,
                                         uint32_t *count) {
    uint32_t n = finder->n;
    uint32_t start = kiln_random_below(random, n);
    for (uint32_t k = 0; k < n; k++) {
        list_unshared(&finder->cities[k], 0, first[k], second[k]);
        list_unshared(&finder->cities[k], 1, second[k], first[k]);
    }
    finder->stored_count = finder->cycle_count = 0;
    for (uint32_t k = 0; k < n; k++, start = start + 1 < n ? start + 1 : 0) {
        walk_from(finder, (uint16_t)start, random);
    }
    *count = finder->cycle_count;
    return finder->cycles;
}
