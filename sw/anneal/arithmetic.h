// The fixed-point arithmetic of docs/arithmetic.md, shared by every engine's model.
#ifndef KILN_ARITHMETIC_H
#define KILN_ARITHMETIC_H

#include "base/base.h"
#include "kiln/registers.h"

// kiln/registers.h has these too, and the compiler checks that the two agree.
#define KILN_LEVEL_BITS 46
#define KILN_ITERATION_BITS 48

enum {
    KILN_LEVEL_FRACTION_BITS = 40,
    KILN_LEVEL_BIAS = 9, // level 0 is T ln 2 = 2^-9
    KILN_OFFSET_FRACTION_BITS = 32,
    KILN_EXCESS_FRACTION_BITS = 20,
    KILN_LOG_FRACTION_BITS = 11,
    KILN_LOG_MAX = (25 << KILN_LOG_FRACTION_BITS) - 8, // the logarithm of the smallest draw
    KILN_BARRIER_MAX = (1 << 17) - 1,
};

#define KILN_DRAW_STRIDE UINT32_C(0x9E3779B9)
#define KILN_DRAW_FIRST_FACTOR UINT32_C(2193)      // (2^7 + 1)(2^4 + 1): two adders
#define KILN_DRAW_SECOND_FACTOR UINT32_C(16810497) // (2^15 + 1)(2^9 + 1): two adders
#define KILN_DRAW_SHIFT 13

extern const uint8_t kiln_log_correction[64];
extern const uint16_t kiln_mantissa_table[256];

// Energy with KILN_OFFSET_FRACTION_BITS fraction bits.
typedef kiln_int128 kiln_offset;

// T ln 2 = mantissa x 2^(exponent - KILN_EXCESS_FRACTION_BITS).
typedef struct {
    uint32_t mantissa;
    uint32_t exponent;
} kiln_temperature;

static inline uint64_t kiln_next_key(uint64_t key) {
    key ^= key << 13;
    key ^= key >> 7;
    return key ^ (key << 17);
}

// The key `iterations` later, in time logarithmic in `iterations`.
uint64_t kiln_skip_keys(uint64_t key, uint64_t iterations);

static inline uint32_t kiln_draw(uint64_t key, uint32_t index) {
    uint32_t word = ((uint32_t)key + index * KILN_DRAW_STRIDE) ^ (uint32_t)(key >> 32);
    word *= KILN_DRAW_FIRST_FACTOR;
    word ^= word >> KILN_DRAW_SHIFT;
    return word * KILN_DRAW_SECOND_FACTOR;
}

// -log2 u, with KILN_LOG_FRACTION_BITS fraction bits.
static inline uint32_t kiln_log(uint32_t draw) {
    uint32_t odd = draw | 0x80U;
    uint32_t zeros = (uint32_t)__builtin_clz(odd);
    uint32_t fraction = (((odd & ~0x7FU) << zeros) >> 20) & 0x7FFU;
    return (zeros << KILN_LOG_FRACTION_BITS) + (0x7FFU - fraction) -
           kiln_log_correction[fraction >> 5];
}

static inline kiln_temperature kiln_temperature_at(uint64_t level) {
    return (kiln_temperature){
        .mantissa = kiln_mantissa_table[(level >> (KILN_LEVEL_FRACTION_BITS - 8)) & 0xFF],
        .exponent = (uint32_t)(level >> KILN_LEVEL_FRACTION_BITS),
    };
}

// -T ln u, in the barrier's units.
static inline int32_t kiln_noise(uint32_t log, kiln_temperature temperature) {
    return (int32_t)((log * temperature.mantissa) >> KILN_LOG_FRACTION_BITS);
}

// dE - offset, scaled by the temperature's exponent, and clamped.
static inline int32_t kiln_barrier(int64_t delta, kiln_offset offset,
                                   kiln_temperature temperature) {
    kiln_int128 excess = (kiln_int128)delta * (1 << KILN_EXCESS_FRACTION_BITS) -
                         (offset >> (KILN_OFFSET_FRACTION_BITS - KILN_EXCESS_FRACTION_BITS));
    if (excess <= 0) {
        return 0;
    }
    excess >>= temperature.exponent & 63;
    return excess < KILN_BARRIER_MAX ? (int32_t)excess : KILN_BARRIER_MAX;
}

// A move is accepted if its margin is not negative. The largest margin is chosen.
static inline int32_t kiln_margin(uint64_t key, uint32_t index, int64_t delta, kiln_offset offset,
                                  kiln_temperature temperature) {
    return kiln_noise(kiln_log(kiln_draw(key, index)), temperature) -
           kiln_barrier(delta, offset, temperature);
}

// Where the offset saturates in a core whose energy changes are `field_bits` wide.
static inline kiln_offset kiln_offset_limit(unsigned field_bits) {
    return ((kiln_offset)1 << (field_bits - 1 + KILN_OFFSET_FRACTION_BITS)) - 1;
}

#endif
