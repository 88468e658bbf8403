// The compiler's generic vectors, which need no particular instruction set.
#define WIDTH 16
#define TARGET
#include "engines/sweep/vectors.h"

INLINE vector widen(const void *cells) {
    const int16_t *narrow = cells;
    return (vector)(signed32){narrow[0], narrow[1], narrow[2], narrow[3]};
}

// A bit for each lane where a <= b.
INLINE uint32_t lanes_at_most(vector a, vector b, unsigned bytes) {
    vector within = ~above(a, b, bytes);
    if ((within[0] | within[1]) == 0) {
        return 0;
    }
    uint32_t mask = 0;
    for (size_t lane = 0; lane < WIDTH / bytes; lane++) {
        mask |= (((unsigned8)within)[lane * bytes] & 1U) << lane;
    }
    return mask;
}

INLINE vector smaller(vector a, vector b, unsigned bytes) {
    return choose(above(a, b, bytes), b, a);
}

INLINE int32_t smallest_lane(vector a, unsigned bytes) {
    int32_t smallest = INT32_MAX;
    for (size_t lane = 0; lane < WIDTH / bytes; lane++) {
        smallest = KILN_MIN(smallest, bytes == 2 ? ((signed16)a)[lane] : ((signed32)a)[lane]);
    }
    return smallest;
}

#include "engines/sweep/loops.h"
#include "engines/sweep/walk_loop.h"

const kiln_sweep_loops kiln_sweep_portable = {draw, scan, replicas, walk};
