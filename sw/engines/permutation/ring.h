// The tour as the tuned kernels hold it: a linked ring whose cities know their positions. A move
// renumbers the two shortest of its three pieces, and leaves the longest alone.
#ifndef KILN_PERM_RING_H
#define KILN_PERM_RING_H

#include "engines/permutation/kernel.h"

// Side 0 faces rising positions. The AVX2 kernel loads a whole stop at once.
typedef struct {
    uint32_t position;
    uint16_t neighbour[2];
    uint32_t length[2]; // of the edge on each side, mod 2^32
} kiln_ring_stop;

typedef struct {
    kiln_perm_kernel kernel;
    kiln_ring_stop *stops; // by city
    uint32_t origin;       // the state is the ring, read from this city
    uint32_t heading;      // and towards this side
} kiln_ring;

// Starts from the outcome's best state. The caller frees `stops`.
bool kiln_ring_open(kiln_ring *ring, kiln_perm_kernel kernel, kiln_error *error);

// Functions for kiln_perm_anneal().
void kiln_ring_move(kiln_perm_kernel *kernel, const kiln_trials *trials);
void kiln_ring_save(const kiln_perm_kernel *kernel, uint16_t *tour);

// The side that an iteration reads towards.
static inline uint32_t kiln_ring_side(const kiln_ring *ring, kiln_perm_choice choice) {
    return ring->kernel.matrices->mode == KILN_PERM_TSP ? ring->heading ^ choice.backwards : 0;
}

// How many steps towards `side` lead from one city to another.
static inline uint32_t kiln_ring_steps(const kiln_ring *ring, uint32_t from, uint32_t to,
                                       uint32_t side) {
    int32_t steps = (int32_t)(ring->stops[to].position - ring->stops[from].position);
    steps = side ? -steps : steps;
    return (uint32_t)steps + (steps < 0 ? ring->kernel.matrices->n : 0);
}

// The cities at the ends of a move's middle piece, u[first] and u[last].
typedef struct {
    uint32_t first;
    uint32_t last;
} kiln_ring_piece;

static inline kiln_ring_piece kiln_ring_piece_at(const kiln_ring *ring, const kiln_trials *trials,
                                                 uint32_t side, uint32_t index) {
    const kiln_matrices *matrices = ring->kernel.matrices;
    uint32_t column = trials->choice.group + index % KILN_PERM_GROUP;
    kiln_perm_set set = (kiln_perm_set)(index / KILN_PERM_GROUP);
    if (set == KILN_PERM_REVERSAL) {
        uint32_t joined = matrices->candidates[trials->pivot][column];
        return (kiln_ring_piece){joined, joined};
    }
    uint32_t first = matrices->candidates[trials->pivot][trials->choice.rank];
    uint32_t joined = matrices->candidates[ring->stops[first].neighbour[!side]][column];
    return (kiln_ring_piece){first, set == KILN_PERM_SHIFT ? ring->stops[joined].neighbour[!side]
                                                           : joined};
}

#endif
