#include "engines/permutation/moves.h"

// Sums are taken mod 2^64. The total is proved to fit, though a part of it may not.
static uint64_t flow(const kiln_matrices *matrices, uint32_t from, uint32_t to) {
    return (uint64_t)kiln_perm_cell(&matrices->flow, from, to);
}

static uint64_t distance(const kiln_matrices *matrices, uint32_t from, uint32_t to) {
    return (uint64_t)kiln_perm_cell(&matrices->distance, from, to);
}

int64_t kiln_perm_energy(const kiln_matrices *matrices, const uint16_t *state) {
    uint32_t n = matrices->n;
    uint64_t energy = 0;
    for (uint32_t i = 0; i < n; i++) {
        if (kiln_perm_is_tour(matrices)) {
            energy += distance(matrices, state[i], state[i + 1 < n ? i + 1 : 0]);
            continue;
        }
        for (uint32_t j = 0; j < n; j++) {
            energy += flow(matrices, i, j) * distance(matrices, state[i], state[j]);
        }
    }
    return (int64_t)energy;
}

// First the flows from the two facilities move, and then the flows to them.
int64_t kiln_exchange_delta(const kiln_matrices *matrices, const uint16_t *location, uint32_t one,
                            uint32_t other) {
    uint32_t here = location[one];
    uint32_t there = location[other];
    uint64_t delta = 0;
    for (uint32_t k = 0; k < matrices->n; k++) {
        uint32_t before = location[k];
        uint32_t after = k == one ? there : k == other ? here : before;
        delta += (flow(matrices, one, k) - flow(matrices, other, k)) *
                 (distance(matrices, there, before) - distance(matrices, here, before));
        delta += (flow(matrices, k, one) - flow(matrices, k, other)) *
                 (distance(matrices, after, there) - distance(matrices, after, here));
    }
    return (int64_t)delta;
}

kiln_tour_move kiln_tour_move_at(const kiln_matrices *matrices, const uint16_t *tour,
                                 const uint16_t *place, kiln_perm_choice choice, uint32_t index) {
    uint32_t n = matrices->n;
    uint32_t column = choice.group + index % KILN_PERM_GROUP;
    kiln_perm_set set = (kiln_perm_set)(index / KILN_PERM_GROUP);
    if (set == KILN_PERM_REVERSAL) {
        uint32_t joined = place[matrices->candidates[tour[0]][column]];
        return (kiln_tour_move){joined, joined, true};
    }
    uint32_t first = place[matrices->candidates[tour[0]][choice.rank]];
    uint32_t loose_end = tour[(first + n - 1) % n];
    uint32_t joined = place[matrices->candidates[loose_end][column]];
    return set == KILN_PERM_SHIFT ? (kiln_tour_move){first, (joined + n - 1) % n, false}
                                  : (kiln_tour_move){first, joined, true};
}

int64_t kiln_tour_delta(const kiln_matrices *matrices, const uint16_t *tour, kiln_tour_move move) {
    uint32_t after = tour[(move.last + 1) % matrices->n];
    uint32_t head = move.turned ? tour[move.first - 1] : tour[1];
    uint32_t tail = move.turned ? tour[1] : tour[move.first - 1];
    uint64_t added = distance(matrices, tour[0], tour[move.first]) +
                     distance(matrices, tour[move.last], head) + distance(matrices, tail, after);
    uint64_t removed = distance(matrices, tour[0], tour[1]) +
                       distance(matrices, tour[move.first - 1], tour[move.first]) +
                       distance(matrices, tour[move.last], after);
    return (int64_t)(added - removed);
}

void kiln_tour_apply(uint32_t n, const uint16_t *tour, kiln_tour_move move, uint16_t *result) {
    *result++ = tour[0];
    for (uint32_t k = move.first; k <= move.last; k++) {
        *result++ = tour[k];
    }
    for (uint32_t k = 1; k < move.first; k++) {
        *result++ = tour[move.turned ? move.first - k : k];
    }
    for (uint32_t k = move.last + 1; k < n; k++) {
        *result++ = tour[k];
    }
}
