// The host's own random numbers (SplitMix64), for seeds, starting states and replica exchange.
// The annealer's random source is in anneal/arithmetic.h.
#ifndef KILN_RANDOM_H
#define KILN_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} kiln_random;

static inline uint64_t kiln_random_next(kiln_random *random) {
    uint64_t word = random->state += UINT64_C(0x9E3779B97F4A7C15);
    word = (word ^ (word >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    word = (word ^ (word >> 27)) * UINT64_C(0x94D049BB133111EB);
    return word ^ (word >> 31);
}

// The stream numbered `stream` of a user's seed.
static inline kiln_random kiln_random_stream(uint64_t seed, uint64_t stream) {
    kiln_random random = {seed};
    random.state = kiln_random_next(&random) + stream;
    random.state = kiln_random_next(&random);
    return random;
}

// A key for a job, which must not be zero.
static inline uint64_t kiln_random_key(kiln_random *random) {
    uint64_t key = kiln_random_next(random);
    return key ? key : 1;
}

static inline uint32_t kiln_random_below(kiln_random *random, uint32_t bound) {
    return (uint32_t)(kiln_random_next(random) % bound);
}

// Uniform on [0, 1).
static inline double kiln_random_unit(kiln_random *random) {
    return (double)(kiln_random_next(random) >> 11) * 0x1p-53;
}

// Fills `items` with a random permutation of 0 .. count - 1.
static inline void kiln_random_permutation(kiln_random *random, uint16_t *items, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t place = kiln_random_below(random, i + 1);
        items[i] = place < i ? items[place] : 0;
        items[place] = (uint16_t)i;
    }
}

#endif
