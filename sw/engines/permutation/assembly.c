#include "engines/permutation/assembly.h"

#include <stdlib.h>

enum { NO_LOOP = UINT16_MAX };

// A stretch of the parent that the cycle leaves whole. It starts after the one before.
typedef struct {
    uint16_t last; // a position in the parent
    uint16_t loop;
} segment;

typedef struct {
    uint32_t size; // 0 once it is part of another
    uint16_t city;
} loop;

struct kiln_assembler {
    const kiln_matrices *matrices;
    uint32_t n;
    kiln_links *links;
    uint16_t *order; // the parent's cities
    uint16_t *position;

    segment *segments;
    uint32_t segment_count;
    loop *loops;
    uint32_t loop_count;
    uint16_t *members; // of the loop that is being joined
    bool *is_member;
};

kiln_assembler *kiln_assembler_new(const kiln_matrices *matrices, kiln_error *error) {
    kiln_assembler *self = kiln_allocate(1, sizeof *self, error);
    if (!self) {
        return NULL;
    }
    uint32_t n = matrices->n;
    *self = (kiln_assembler){
        .matrices = matrices,
        .n = n,
        .order = kiln_allocate(n, sizeof *self->order, error),
        .position = kiln_allocate(n, sizeof *self->position, error),
        .segments = kiln_allocate(n, sizeof *self->segments, error),
        .loops = kiln_allocate(n, sizeof *self->loops, error),
        .members = kiln_allocate(n, sizeof *self->members, error),
        .is_member = kiln_allocate(n, sizeof *self->is_member, error),
    };
    if (!self->order || !self->position || !self->segments || !self->loops || !self->members ||
        !self->is_member) {
        kiln_assembler_free(self);
        return NULL;
    }
    return self;
}

void kiln_assembler_free(kiln_assembler *assembler) {
    if (assembler) {
        free(assembler->order);
        free(assembler->position);
        free(assembler->segments);
        free(assembler->loops);
        free(assembler->members);
        free(assembler->is_member);
        free(assembler);
    }
}

static uint16_t onward(kiln_links links, uint16_t previous) {
    return links.next_to[0] ^ links.next_to[1] ^ previous;
}

static void walk(const kiln_links *links, uint16_t start, uint16_t *cities, uint32_t count) {
    uint16_t previous = links[start].next_to[0];
    uint16_t at = start;
    for (uint32_t k = 0; k < count; k++) {
        cities[k] = at;
        at = onward(links[at], previous);
        previous = cities[k];
    }
}

void kiln_links_to_tour(const kiln_links *links, uint16_t *tour, uint32_t n) {
    walk(links, 0, tour, n);
}

void kiln_links_from_tour(kiln_links *links, const uint16_t *tour, uint32_t n) {
    for (uint32_t k = 0; k < n; k++) {
        links[tour[k]] = (kiln_links){{tour[(k + n - 1) % n], tour[(k + 1) % n]}};
    }
}

static void replace(kiln_links *links, uint16_t from, uint16_t to) {
    links->next_to[links->next_to[0] != from] = to;
}

void kiln_links_change(kiln_links *links, const kiln_child *child) {
    for (const kiln_relink *relink = child->relinks; relink < child->relinks + child->count;
         relink++) {
        replace(&links[relink->city], relink->from, relink->to);
    }
}

void kiln_assembler_set_parent(kiln_assembler *assembler, kiln_links *parent) {
    assembler->links = parent;
    kiln_links_to_tour(parent, assembler->order, assembler->n);
    for (uint32_t k = 0; k < assembler->n; k++) {
        assembler->position[assembler->order[k]] = (uint16_t)k;
    }
}

static int64_t distance(const kiln_assembler *self, uint32_t from, uint32_t to) {
    return kiln_perm_cell(&self->matrices->distance, from, to);
}

static void relink(kiln_assembler *self, kiln_child *child, uint16_t city, uint16_t from,
                   uint16_t to) {
    replace(&self->links[city], from, to);
    child->relinks[child->count++] = (kiln_relink){city, from, to};
}

// Keeps the segments in the parent's order.
static void cut_between(kiln_assembler *self, uint16_t one, uint16_t other) {
    uint16_t low = KILN_MIN(self->position[one], self->position[other]);
    uint16_t high = KILN_MAX(self->position[one], self->position[other]);
    uint16_t last = high == low + 1 ? low : high;
    uint32_t place = self->segment_count++;
    for (; place > 0 && self->segments[place - 1].last > last; place--) {
        self->segments[place] = self->segments[place - 1];
    }
    self->segments[place] = (segment){last, NO_LOOP};
}

static void exchange_cycle(kiln_assembler *self, kiln_alternating_cycle cycle, kiln_child *child) {
    self->segment_count = 0;
    uint16_t before = cycle.cities[cycle.length - 1];
    for (uint32_t k = 0; k < cycle.length; k += 2) {
        uint16_t one = cycle.cities[k];
        uint16_t other = cycle.cities[k + 1];
        uint16_t after = cycle.cities[k + 2 < cycle.length ? k + 2 : 0];
        relink(self, child, one, other, before);
        relink(self, child, other, one, after);
        cut_between(self, one, other);
        child->change += distance(self, other, after) - distance(self, one, other);
        before = other;
    }
}

// The first segment also holds the positions after the last cut.
static uint32_t segment_of(const kiln_assembler *self, uint16_t city) {
    uint32_t low = 0;
    uint32_t high = self->segment_count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (self->segments[middle].last < self->position[city]) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < self->segment_count ? low : 0;
}

static uint32_t wrapped(const kiln_assembler *self, uint32_t position) {
    return position < self->n ? position : position - self->n;
}

// Follows the child's loop through this city, which ends a segment, a segment at a time.
static void trace_loop(kiln_assembler *self, uint16_t start) {
    loop *found = &self->loops[self->loop_count];
    *found = (loop){.city = start};
    uint16_t previous = self->links[start].next_to[0];
    uint16_t at = start;
    do {
        uint32_t index = segment_of(self, at);
        uint32_t last = self->segments[index].last;
        uint32_t first =
            wrapped(self, self->segments[(index ? index : self->segment_count) - 1].last + 1U);
        self->segments[index].loop = (uint16_t)self->loop_count;
        found->size += wrapped(self, last + self->n - first) + 1;

        bool forwards = self->position[at] == first;
        uint16_t end = self->order[forwards ? last : first];
        if (first != last) {
            previous = self->order[wrapped(self, forwards ? last + self->n - 1 : first + 1)];
        }
        at = onward(self->links[end], previous);
        previous = end;
    } while (at != start);
    self->loop_count++;
}

static void find_loops(kiln_assembler *self) {
    self->loop_count = 0;
    for (uint32_t k = 0; k < self->segment_count; k++) {
        if (self->segments[k].loop == NO_LOOP) {
            trace_loop(self, self->order[self->segments[k].last]);
        }
    }
}

// The edges inside-inside_next and outside-outside_next give way to inside-outside and
// inside_next-outside_next.
typedef struct {
    int64_t change;
    uint16_t inside, inside_next, outside, outside_next;
} junction;

static void try_junctions(const kiln_assembler *self, uint16_t inside, uint16_t outside,
                          junction *best) {
    int64_t across = distance(self, inside, outside);
    for (int i = 0; i < 2; i++) {
        uint16_t inside_next = self->links[inside].next_to[i];
        int64_t opened = across - distance(self, inside, inside_next);
        for (int k = 0; k < 2; k++) {
            uint16_t outside_next = self->links[outside].next_to[k];
            int64_t change = opened + distance(self, inside_next, outside_next) -
                             distance(self, outside, outside_next);
            if (change < best->change) {
                *best = (junction){change, inside, inside_next, outside, outside_next};
            }
        }
    }
}

static junction cheapest_junction(const kiln_assembler *self, uint32_t size) {
    junction best = {.change = INT64_MAX};
    for (uint32_t k = 0; k < size; k++) {
        const uint16_t *candidates = self->matrices->candidates[self->members[k]];
        for (uint32_t c = 0; c < KILN_PERM_GROUP; c++) {
            if (!self->is_member[candidates[c]]) {
                try_junctions(self, self->members[k], candidates[c], &best);
            }
        }
    }
    // No candidate leads out of a loop that is a whole cluster.
    bool isolated = best.change == INT64_MAX;
    for (uint32_t city = 0; isolated && city < self->n; city++) {
        if (!self->is_member[city]) {
            try_junctions(self, self->members[city % size], (uint16_t)city, &best);
        }
    }
    return best;
}

static void mark_members(kiln_assembler *self, uint32_t size, bool mark) {
    for (uint32_t k = 0; k < size; k++) {
        self->is_member[self->members[k]] = mark;
    }
}

static void join_smallest_loop(kiln_assembler *self, kiln_child *child) {
    uint32_t smallest = 0;
    uint32_t size = UINT32_MAX;
    for (uint32_t k = 0; k < self->loop_count; k++) {
        if (self->loops[k].size > 0 && self->loops[k].size < size) {
            smallest = k;
            size = self->loops[k].size;
        }
    }
    walk(self->links, self->loops[smallest].city, self->members, size);
    mark_members(self, size, true);
    junction best = cheapest_junction(self, size);
    mark_members(self, size, false);

    relink(self, child, best.inside, best.inside_next, best.outside);
    relink(self, child, best.inside_next, best.inside, best.outside_next);
    relink(self, child, best.outside, best.outside_next, best.inside);
    relink(self, child, best.outside_next, best.outside, best.inside_next);
    child->change += best.change;
    child->work += (uint64_t)size * KILN_PERM_GROUP;

    uint16_t host = self->segments[segment_of(self, best.outside)].loop;
    self->loops[host].size += size;
    self->loops[smallest].size = 0;
    for (uint32_t k = 0; k < self->segment_count; k++) {
        self->segments[k].loop = self->segments[k].loop == smallest ? host : self->segments[k].loop;
    }
}

void kiln_assemble(kiln_assembler *assembler, kiln_alternating_cycle cycle, kiln_child *child) {
    *child =
        (kiln_child){.relinks = child->relinks, .work = (uint64_t)cycle.length * KILN_PERM_GROUP};
    exchange_cycle(assembler, cycle, child);
    find_loops(assembler);
    for (uint32_t loops = assembler->loop_count; loops > 1; loops--) {
        join_smallest_loop(assembler, child);
    }
    for (uint32_t k = child->count; k-- > 0;) {
        kiln_relink undone = child->relinks[k];
        replace(&assembler->links[undone.city], undone.to, undone.from);
    }
}
