#include "engines/permutation/ring.h"

// A stretch of the ring; `last` lies `count - 1` steps from `first` towards `side`.
typedef struct {
    uint32_t first;
    uint32_t last;
    uint32_t count;
    uint32_t side;
} stretch;

static void join(kiln_ring *ring, uint32_t from, uint32_t to, uint32_t side) {
    uint32_t length = (uint32_t)kiln_perm_cell(&ring->kernel.matrices->distance, from, to);
    ring->stops[from].neighbour[side] = (uint16_t)to;
    ring->stops[from].length[side] = length;
    ring->stops[to].neighbour[!side] = (uint16_t)from;
    ring->stops[to].length[!side] = length;
}

bool kiln_ring_open(kiln_ring *ring, kiln_perm_kernel kernel, kiln_error *error) {
    uint32_t n = kernel.matrices->n;
    const uint16_t *tour = kernel.outcome->best;
    kernel.move_work = n / 4;
    *ring = (kiln_ring){
        .kernel = kernel,
        .stops = kiln_allocate_aligned(n, sizeof *ring->stops, error),
        .origin = tour[0],
    };
    for (uint32_t k = 0; ring->stops && k < n; k++) {
        ring->stops[tour[k]].position = k;
        join(ring, tour[k], tour[k + 1 < n ? k + 1 : 0], 0);
    }
    return ring->stops != NULL;
}

void kiln_ring_save(const kiln_perm_kernel *kernel, uint16_t *tour) {
    const kiln_ring *ring = (const kiln_ring *)kernel;
    for (uint32_t city = 0; city < kernel->matrices->n; city++) {
        tour[kiln_ring_steps(ring, ring->origin, city, ring->heading)] = (uint16_t)city;
    }
}

// Gives the stretch the positions that follow `behind`'s towards `side`, and makes it face that
// way.
static void renumber(kiln_ring *ring, stretch piece, uint32_t behind, uint32_t side) {
    uint32_t n = ring->kernel.matrices->n;
    uint32_t step = side ? n - 1 : 1;
    uint32_t position = ring->stops[behind].position;
    uint32_t city = piece.first;
    for (uint32_t k = 0; k < piece.count; k++) {
        kiln_ring_stop *stop = &ring->stops[city];
        city = stop->neighbour[piece.side];
        position += step;
        position -= position >= n ? n : 0;
        stop->position = position;
        if (piece.side != side) {
            *stop = (kiln_ring_stop){position,
                                     {stop->neighbour[1], stop->neighbour[0]},
                                     {stop->length[1], stop->length[0]}};
        }
    }
}

void kiln_ring_move(kiln_perm_kernel *kernel, const kiln_trials *trials) {
    kiln_ring *ring = (kiln_ring *)kernel;
    uint32_t pivot = trials->pivot;
    uint32_t side = kiln_ring_side(ring, trials->choice);
    kiln_ring_piece middle = kiln_ring_piece_at(ring, trials, side, (uint32_t)trials->chosen);
    uint32_t first = kiln_ring_steps(ring, pivot, middle.first, side);
    uint32_t last = kiln_ring_steps(ring, pivot, middle.last, side);
    uint32_t next = ring->stops[pivot].neighbour[side];
    uint32_t loose_end = ring->stops[middle.first].neighbour[!side];
    bool turned = trials->chosen / KILN_PERM_GROUP != KILN_PERM_SHIFT;

    // In their new order, twice over so that any three in a row can be taken.
    stretch pieces[5] = {
        {middle.first, middle.last, last - first + 1, side},
        turned ? (stretch){loose_end, next, first - 1, !side}
               : (stretch){next, loose_end, first - 1, side},
        {ring->stops[middle.last].neighbour[side], pivot, kernel->matrices->n - last, side},
    };
    pieces[3] = pieces[0];
    pieces[4] = pieces[1];
    size_t longest = pieces[1].count > pieces[0].count;
    const stretch *kept = &pieces[pieces[2].count > pieces[longest].count ? 2 : longest];

    renumber(ring, kept[1], kept[0].last, kept->side);
    renumber(ring, kept[2], kept[1].last, kept->side);
    join(ring, kept[0].last, kept[1].first, kept->side);
    join(ring, kept[1].last, kept[2].first, kept->side);
    join(ring, kept[2].last, kept[0].first, kept->side);
    ring->origin = pivot;
    ring->heading = kept->side;
}
