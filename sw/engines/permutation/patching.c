// A dive solves the relaxation, and then again and again bans the edge of its smallest loop that is
// cheapest to do without. The loops of each solution are patched into a tour, and the best is kept.
// Dives after the first overlook some edges, and so go other ways.
#include "engines/permutation/patching.h"

#include "base/random.h"
#include "engines/permutation/assignment.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EDGES_TRIED = 48, DIVES = 64 };

// A stream that neither a run nor the pilot has.
#define PATCHING_STREAM (UINT64_MAX - 1)

// In cells read: for the first solution, and for all that follows.
#define SOLVING_WORK UINT64_C(1500000000)
#define BANNING_WORK UINT64_C(200000000)

typedef struct {
    const kiln_task *task;
    kiln_matrices *matrices;
    kiln_assignment *relaxation;
    uint32_t n;
    uint64_t work_limit;
    kiln_random random;
    kiln_perm_tolls tolls; // that every dive starts from
    uint16_t *tour;
    double shortest;
    uint16_t *patched; // successors
    uint16_t *loop;    // each city's, named after its first city
} patcher;

static bool may_work(const patcher *self) {
    return self->relaxation->work < self->work_limit && kiln_task_continues(self->task);
}

static double length(const patcher *self, uint32_t from, uint32_t to) {
    return (double)kiln_perm_cell(self->relaxation->distance, from, to);
}

static double total_length(const patcher *self, const uint16_t *successor) {
    double total = 0;
    for (uint32_t city = 0; city < self->n; city++) {
        total += length(self, city, successor[city]);
    }
    return total;
}

// Names the loops, and returns the smallest.
static uint32_t smallest_loop(patcher *self, const uint16_t *successor, uint32_t *size) {
    memset(self->loop, 0xFF, self->n * sizeof *self->loop);
    uint32_t smallest = 0;
    *size = self->n;
    for (uint32_t first = 0; first < self->n; first++) {
        uint32_t count = 0;
        for (uint32_t at = first; self->loop[at] == KILN_UNASSIGNED; at = successor[at], count++) {
            self->loop[at] = (uint16_t)first;
        }
        if (count > 0 && count < *size) {
            smallest = first;
            *size = count;
        }
    }
    return smallest;
}

// Two cities of different loops join them by exchanging successors.
static void join_loop(patcher *self, uint32_t first, uint32_t size) {
    uint16_t *next = self->patched;
    double least = INFINITY;
    uint32_t pair[2] = {first, first};
    for (uint32_t outer = 0; outer < self->n; outer++) {
        double given_up = length(self, outer, next[outer]);
        for (uint32_t k = 0, inner = first; k < size && self->loop[outer] != first;
             k++, inner = next[inner]) {
            double rise = length(self, inner, next[outer]) + length(self, outer, next[inner]) -
                          length(self, inner, next[inner]) - given_up;
            if (rise < least) {
                least = rise;
                pair[0] = inner;
                pair[1] = outer;
            }
        }
    }
    uint16_t swapped = next[pair[0]];
    next[pair[0]] = next[pair[1]];
    next[pair[1]] = swapped;
    self->relaxation->work += (uint64_t)self->n * (3 * size + 4);
}

// Cities that there was no time to assign take the nearest successor that is left.
static void complete(patcher *self) {
    uint16_t *spare = self->loop;
    uint32_t spares = 0;
    for (uint32_t city = 0; city < self->n; city++) {
        self->patched[city] = self->relaxation->successor[city];
        if (self->relaxation->predecessor[city] == KILN_UNASSIGNED) {
            spare[spares++] = (uint16_t)city;
        }
    }
    for (uint32_t city = 0; spares > 0; city++) {
        if (self->patched[city] == KILN_UNASSIGNED) {
            uint32_t nearest = spare[0] == city ? spares - 1 : 0;
            for (uint32_t k = 0; k < spares; k++) {
                bool nearer = length(self, city, spare[k]) < length(self, city, spare[nearest]);
                nearest = nearer && spare[k] != city ? k : nearest;
            }
            self->patched[city] = spare[nearest];
            spare[nearest] = spare[--spares];
        }
    }
}

static double patch(patcher *self) {
    complete(self);
    uint32_t size = 0;
    for (uint32_t first = smallest_loop(self, self->patched, &size); size < self->n;
         first = smallest_loop(self, self->patched, &size)) {
        join_loop(self, first, size);
    }
    return total_length(self, self->patched);
}

static void patch_and_keep(patcher *self) {
    double patched = patch(self);
    if (patched < self->shortest) {
        self->shortest = patched;
        for (uint32_t k = 0, city = 0; k < self->n; k++, city = self->patched[city]) {
            self->tour[k] = (uint16_t)city;
        }
    }
}

// Returns false if no ban leaves a solution shorter than the best tour.
static bool ban_an_edge(patcher *self, bool thorough) {
    kiln_assignment *relaxation = self->relaxation;
    double least = self->shortest - total_length(self, relaxation->successor);
    uint32_t size = 0;
    uint32_t city = smallest_loop(self, relaxation->successor, &size);
    for (uint32_t skip = kiln_random_below(&self->random, size); skip > 0; skip--) {
        city = relaxation->successor[city];
    }
    uint32_t cheapest = KILN_UNASSIGNED;
    for (uint32_t k = 0; k < KILN_MIN(size, EDGES_TRIED) && size < self->n && may_work(self); k++) {
        bool tried = thorough || cheapest == KILN_UNASSIGNED || kiln_random_below(&self->random, 2);
        double rise = tried ? kiln_assignment_search(relaxation, city, least) : INFINITY;
        if (rise < least) {
            least = rise;
            cheapest = city;
        }
        city = relaxation->successor[city];
    }
    if (cheapest != KILN_UNASSIGNED) {
        kiln_assignment_search(relaxation, cheapest, INFINITY);
        kiln_assignment_accept(relaxation, cheapest);
    }
    return cheapest != KILN_UNASSIGNED;
}

// Returns false if the work or the time ran out first.
static bool solve_relaxation(patcher *self) {
    kiln_assignment_reset(self->relaxation, self->tolls);
    uint32_t city = 0;
    for (; city < self->n && may_work(self); city++) {
        kiln_assignment_search(self->relaxation, city, INFINITY);
        kiln_assignment_accept(self->relaxation, city);
    }
    return city == self->n;
}

static bool build_tour(patcher *self, kiln_error *error) {
    bool solved = solve_relaxation(self);
    patch_and_keep(self);
    if (solved && !kiln_perm_list_candidates(self->matrices, self->relaxation->tolls, error)) {
        return false;
    }
    self->work_limit = self->relaxation->work + BANNING_WORK;
    for (uint32_t dive = 0; solved && dive < DIVES; dive++) {
        while (ban_an_edge(self, dive == 0)) {
            patch_and_keep(self);
        }
        solved = solve_relaxation(self);
    }
    return true;
}

bool kiln_perm_patched_tour(const kiln_task *task, kiln_matrices *matrices, uint16_t *tour,
                            kiln_error *error) {
    uint32_t n = matrices->n;
    const kiln_perm_matrix *distance = &matrices->distance;
    patcher self = {
        .task = task,
        .matrices = matrices,
        .relaxation = kiln_assignment_new(distance, error),
        .n = n,
        .work_limit = SOLVING_WORK,
        .random = kiln_random_stream(task->options.seed, PATCHING_STREAM),
        .tolls = kiln_perm_find_tolls(distance, error),
        .tour = tour,
        .shortest = INFINITY,
        .patched = kiln_allocate(n, sizeof *self.patched, error),
        .loop = kiln_allocate(n, sizeof *self.loop, error),
    };
    bool done = self.relaxation && self.tolls.leave && self.patched && self.loop &&
                build_tour(&self, error);
    kiln_assignment_free(self.relaxation);
    free(self.tolls.leave);
    free(self.patched);
    free(self.loop);
    return done;
}
