// The kernel for any processor, in the compiler's generic vectors, and the choice among kernels.
#include "engines/flip/kernel.h"

#define WIDTH 4
#define LANE_INDEX ((words){0, 1, 2, 3})
#define TARGET
#include "engines/flip/kernel_types.h"

#define LANE_BIT ((ints){1, 2, 4, 8})
#define times(value, factor) ((value) * (factor))
#define multiply_add(a, b, c) ((a) * (b) + (c))
#define at_most(value, limit) sign_bits((value) <= (limit))
#define widen_16_to_32(cells) ((ints){(cells)[0], (cells)[1], (cells)[2], (cells)[3]})
#define widen_16_to_64(cells) ((longs){(uint64_t)(cells)[0], (uint64_t)(cells)[1]})
#define widen_32_to_64 widen_16_to_64

PRIMITIVE ints pick(ints mask, ints if_set, ints otherwise) {
    return (mask & if_set) | (~mask & otherwise);
}

PRIMITIVE ints minimum(ints a, ints b) {
    return pick(a < b, a, b);
}

PRIMITIVE floats maximum(floats a, floats b) {
    return (floats)pick(a > b, (ints)a, (ints)b);
}

PRIMITIVE int32_t lowest_lane(ints value) {
    return KILN_MIN(KILN_MIN(value[0], value[1]), KILN_MIN(value[2], value[3]));
}

PRIMITIVE uint32_t sign_bits(ints value) {
    ints bits = (value >> 31) & LANE_BIT;
    return (uint32_t)(bits[0] | bits[1] | bits[2] | bits[3]);
}

PRIMITIVE ints negate_where_set(ints value, const uint64_t *bits, size_t j) {
    ints set = ((int32_t)(bits[j / 64] >> j % 64 & 15) & LANE_BIT) != 0;
    return (value ^ set) - set;
}

PRIMITIVE floats directions(const uint64_t *bits, size_t vector) {
    return __builtin_convertvector(negate_where_set(1 + (ints){0}, bits, vector * WIDTH), floats);
}

// Masks are stored in ascending order.
PRIMITIVE void store_mask(uint64_t *bits, size_t j, uint32_t mask) {
    bits[j / 64] = (j % 64 ? bits[j / 64] : 0) | (uint64_t)mask << j % 64;
}

#include "engines/flip/kernel_loops.h"

const kiln_loops kiln_portable_loops = {"portable", LOOPS};

const kiln_loops *kiln_loops_for(kiln_kernel wanted) {
#if defined(__x86_64__)
    kiln_kernel available = kiln_kernel_available(wanted);
    if (available != KILN_KERNEL_PORTABLE) {
        return available == KILN_KERNEL_AVX512 ? &kiln_avx512_loops : &kiln_avx2_loops;
    }
#else
    (void)wanted;
#endif
    return &kiln_portable_loops;
}
