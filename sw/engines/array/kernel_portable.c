// The kernel for any processor, in the compiler's generic vectors.
#define VECTOR_BYTES 16
#define LANE_INDEX ((words){0, 1, 2, 3})
#define TARGET
#include "engines/array/kernel_types.h"

#define times(value, factor) ((value) * (factor))
#define times_unit(value, unit) ((value) * (unit))
#define narrowed(value) __builtin_convertvector(value, few_shorts)
#define widened(cells) __builtin_convertvector(*(const few_shorts *)(cells), ints)
#define load_thresholds(cells) (*(const shorts *)(cells))

PRIMITIVE words minimum(words a, words b) {
    words smaller = (words)(a < b);
    return (a & smaller) | (b & ~smaller);
}

PRIMITIVE words corrections(words index) {
    const uint8_t *table = kiln_log_correction;
    index &= 63;
    return (words){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}

// The lanes hold different bits, so a sum of them all gathers the bits.
PRIMITIVE uint32_t shorts_above(const shorts *values, const shorts *limits) {
    typedef uint64_t longs __attribute__((vector_size(VECTOR_BYTES)));
    const shorts low_bit = {1, 2, 4, 8, 16, 32, 64, 128};
    const shorts high_bit = {256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN};
    uint32_t above = 0;
#pragma GCC unroll 2
    for (size_t k = 0; k < BLOCK / SHORTS; k += 2) {
        longs bits = (longs)(((values[k] > limits[k]) & low_bit) |
                             ((values[k + 1] > limits[k + 1]) & high_bit));
        uint64_t sum = (bits[0] | bits[1]) * UINT64_C(0x0001000100010001) >> 48;
        above |= (uint32_t)sum << (k * SHORTS);
    }
    return above;
}

PRIMITIVE uint32_t ints_above(ints value, ints limit) {
    ints bits = (value > limit) & (ints){1, 2, 4, 8};
    return (uint32_t)(bits[0] | bits[1] | bits[2] | bits[3]);
}

PRIMITIVE uint32_t bit_of_rank(uint64_t bits, uint32_t rank) {
    for (; rank > 0; rank--) {
        bits &= bits - 1;
    }
    return (uint32_t)__builtin_ctzll(bits);
}

#include "engines/array/kernel_loops.h"

const kiln_array_loops kiln_array_portable_loops = {LOOPS};
