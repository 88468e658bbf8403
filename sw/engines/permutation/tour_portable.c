// Tour moves in plain C and 64 bits. Sums are taken mod 2^64.
#include "engines/permutation/ring.h"

#include <stdlib.h>

static uint64_t distance(const kiln_ring *ring, uint32_t from, uint32_t to) {
    return (uint64_t)kiln_perm_cell(&ring->kernel.matrices->distance, from, to);
}

static void try_moves(kiln_perm_kernel *kernel, kiln_trials *trials) {
    const kiln_ring *ring = (const kiln_ring *)kernel;
    uint32_t pivot = trials->pivot;
    uint32_t side = kiln_ring_side(ring, trials->choice);
    uint32_t next = ring->stops[pivot].neighbour[side];
    for (uint32_t j = 0; j < kiln_perm_move_count(kernel->matrices); j++) {
        kiln_ring_piece middle = kiln_ring_piece_at(ring, trials, side, j);
        kiln_tour_move move = {
            .first = kiln_ring_steps(ring, pivot, middle.first, side),
            .last = kiln_ring_steps(ring, pivot, middle.last, side),
            .turned = j / KILN_PERM_GROUP != KILN_PERM_SHIFT,
        };
        if (!kiln_tour_move_exists(move, kernel->matrices->n)) {
            continue;
        }
        uint32_t loose_end = ring->stops[middle.first].neighbour[!side];
        uint32_t after = ring->stops[middle.last].neighbour[side];
        uint64_t added = distance(ring, pivot, middle.first) +
                         distance(ring, middle.last, move.turned ? loose_end : next) +
                         distance(ring, move.turned ? next : loose_end, after);
        uint64_t removed = distance(ring, pivot, next) + distance(ring, loose_end, middle.first) +
                           distance(ring, middle.last, after);
        kiln_trials_offer(trials, j, (int64_t)(added - removed));
    }
}

bool kiln_tour_portable(kiln_perm_kernel kernel, kiln_error *error) {
    kiln_ring ring;
    if (!kiln_ring_open(&ring, kernel, error)) {
        return false;
    }
    kiln_perm_anneal(&ring.kernel, try_moves, kiln_ring_move, kiln_ring_save);
    free(ring.stops);
    return true;
}
