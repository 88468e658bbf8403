#include "engines/flip/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define WIDTH 16
#define LANE_INDEX ((words){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
#define TARGET __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl")))
#include "engines/flip/kernel_types.h"

typedef uint16_t lane_mask __attribute__((may_alias));

#define minimum(a, b) ((ints)_mm512_min_epi32((__m512i)(a), (__m512i)(b)))
#define maximum _mm512_max_ps
#define multiply_add _mm512_fmadd_ps
#define lowest_lane(value) _mm512_reduce_min_epi32((__m512i)(value))
#define at_most(value, limit) _mm512_cmple_epi32_mask((__m512i)(value), (__m512i)(limit))
#define sign_bits(value) _mm512_movepi32_mask((__m512i)(value))
#define store_mask(bits, j, mask) (((lane_mask *)(bits))[(j) / WIDTH] = (mask))
#define gather(array, index) ((ints)_mm512_i32gather_epi32((__m512i)(index), array, 4))
#define spread(array, index, values)                                                               \
    _mm512_i32scatter_epi32(array, (__m512i)(index), (__m512i)(values), 4)
#define widen_16_to_32(cells)                                                                      \
    ((ints)_mm512_cvtepi16_epi32(_mm256_loadu_si256((const void *)(cells))))
#define widen_16_to_64(cells) _mm512_cvtepi16_epi64(_mm_load_si128((const void *)(cells)))
#define widen_32_to_64(cells) _mm512_cvtepi32_epi64(_mm256_load_si256((const void *)(cells)))

// The factor is hidden from the compiler, which would turn one multiply into four shifts and adds.
PRIMITIVE words times(words value, uint32_t factor) {
    words factors = factor + (words){0};
    __asm__("" : "+v"(factors));
    return value * factors;
}

// The mask is loaded by hand: the compiler would pass it through a general register, at the price
// of a vector port.
PRIMITIVE __mmask16 load_mask(const uint64_t *bits, size_t vector) {
    __mmask16 set = 0;
    __asm__("kmovw %1, %0" : "=k"(set) : "m"(((const lane_mask *)bits)[vector]));
    return set;
}

PRIMITIVE ints negate_where_set(ints value, const uint64_t *bits, size_t j) {
    return (ints)_mm512_mask_sub_epi32((__m512i)value, load_mask(bits, j / WIDTH),
                                       _mm512_setzero_si512(), (__m512i)value);
}

PRIMITIVE floats directions(const uint64_t *bits, size_t vector) {
    return _mm512_mask_blend_ps(load_mask(bits, vector), _mm512_set1_ps(1), _mm512_set1_ps(-1));
}

#include "engines/flip/kernel_loops.h"

const kiln_loops kiln_avx512_loops = {"avx512", LOOPS};
#endif
