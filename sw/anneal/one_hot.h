// Follows, flip by flip, whether the state is a permutation matrix.
#ifndef KILN_ONE_HOT_H
#define KILN_ONE_HOT_H

#include "base/base.h"

enum { KILN_MAX_SIDE = 512 };

typedef struct {
    uint32_t side;       // 0 makes every state feasible
    uint32_t violations; // rows and columns that do not hold exactly one 1
    uint16_t row_ones[KILN_MAX_SIDE];
    uint16_t column_ones[KILN_MAX_SIDE];
} kiln_one_hot;

// The tracker of the all-zero state.
static inline kiln_one_hot kiln_one_hot_empty(uint32_t side) {
    return (kiln_one_hot){.side = side, .violations = 2 * side};
}

static inline void kiln_one_hot_count(kiln_one_hot *tracker, uint16_t *ones, bool now_set) {
    tracker->violations += *ones == 1;
    *ones = (uint16_t)(*ones + (now_set ? 1 : -1));
    tracker->violations -= *ones == 1;
}

static inline void kiln_one_hot_flip(kiln_one_hot *tracker, uint32_t variable, bool now_set) {
    if (tracker->side != 0) {
        kiln_one_hot_count(tracker, &tracker->row_ones[variable / tracker->side], now_set);
        kiln_one_hot_count(tracker, &tracker->column_ones[variable % tracker->side], now_set);
    }
}

// Feasible beats infeasible; then lower energy wins, and the earlier state keeps a tie.
static inline bool kiln_beats_best(bool feasible, int64_t energy, bool best_feasible,
                                   int64_t best_energy) {
    return feasible != best_feasible ? feasible : energy < best_energy;
}

#endif
