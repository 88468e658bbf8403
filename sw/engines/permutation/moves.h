// The moves of docs/permutation.md: which an iteration tries, what they cost and what they do.
#ifndef KILN_PERM_MOVES_H
#define KILN_PERM_MOVES_H

#include "engines/permutation/matrices.h"

// A tour's moves come in sets of KILN_PERM_GROUP, in this order.
typedef enum {
    KILN_PERM_SHIFT,
    KILN_PERM_REVERSAL,
    KILN_PERM_TURNED_SHIFT,
    KILN_PERM_TOUR_SETS,
} kiln_perm_set;

// What an iteration takes from the top of its key.
typedef struct {
    bool level_moves; // moves that leave the energy as it is may be accepted
    bool backwards;   // symmetric tours are read against their direction
    uint32_t group;   // the first of the candidates in use
    uint32_t rank;    // the pivot's candidate that the shifts join it to
} kiln_perm_choice;

static inline kiln_perm_choice kiln_perm_choose(uint64_t key) {
    uint32_t top = (uint32_t)(key >> 48);
    uint32_t group = (top >> 10) % 8 == 0 ? KILN_PERM_GROUP : 0;
    return (kiln_perm_choice){
        .level_moves = top >> 14 == 0,
        .backwards = (top >> 13) % 2,
        .group = group,
        .rank = ((top >> 6) % 16) >> KILN_MIN((top >> 4) % 4, 2),
    };
}

// In a tour u read from the pivot u[0], u[first .. last] moves ahead of u[1 .. first - 1], which is
// also reversed if `turned`.
typedef struct {
    uint32_t first;
    uint32_t last;
    bool turned;
} kiln_tour_move;

static inline bool kiln_tour_move_exists(kiln_tour_move move, uint32_t n) {
    return move.first >= 2 && move.first <= move.last && !(move.turned && move.first == n - 1);
}

// How many moves an iteration numbers, whether or not they all exist.
static inline uint32_t kiln_perm_move_count(const kiln_matrices *matrices) {
    switch (matrices->mode) {
    case KILN_PERM_TSP:
        return KILN_PERM_TOUR_SETS * KILN_PERM_GROUP;
    case KILN_PERM_ATSP:
        return KILN_PERM_GROUP;
    default:
        return matrices->n;
    }
}

// `state` is each facility's location, or the cities in the order visited.
int64_t kiln_perm_energy(const kiln_matrices *matrices, const uint16_t *state);

int64_t kiln_exchange_delta(const kiln_matrices *matrices, const uint16_t *location, uint32_t one,
                            uint32_t other);

// `tour` starts at the pivot, and `place` is its inverse.
kiln_tour_move kiln_tour_move_at(const kiln_matrices *matrices, const uint16_t *tour,
                                 const uint16_t *place, kiln_perm_choice choice, uint32_t index);
int64_t kiln_tour_delta(const kiln_matrices *matrices, const uint16_t *tour, kiln_tour_move move);
void kiln_tour_apply(uint32_t n, const uint16_t *tour, kiln_tour_move move, uint16_t *result);

#endif
