#include "engines/flip/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define WIDTH 8
#define LANE_INDEX ((words){0, 1, 2, 3, 4, 5, 6, 7})
#define TARGET __attribute__((target("avx2,fma")))
#include "engines/flip/kernel_types.h"

typedef uint32_t block_bits __attribute__((may_alias));

#define minimum(a, b) ((ints)_mm256_min_epi32((__m256i)(a), (__m256i)(b)))
#define maximum _mm256_max_ps
#define multiply_add _mm256_fmadd_ps
#define sign_bits(value) ((uint32_t)_mm256_movemask_ps((__m256)(value)))
#define at_most(value, limit) (sign_bits((value) > (limit)) ^ 0xFFU)
#define store_mask(bits, j, mask) (((uint8_t *)(bits))[(j) / WIDTH] = (uint8_t)(mask))
#define widen_16_to_32(cells) ((ints)_mm256_cvtepi16_epi32(_mm_loadu_si128((const void *)(cells))))
#define widen_16_to_64(cells) _mm256_cvtepi16_epi64(_mm_loadl_epi64((const void *)(cells)))
#define widen_32_to_64(cells) _mm256_cvtepi32_epi64(_mm_load_si128((const void *)(cells)))

// The factor is hidden from the compiler, which would turn one multiply into four shifts and adds.
PRIMITIVE words times(words value, uint32_t factor) {
    words factors = factor + (words){0};
    __asm__("" : "+x"(factors));
    return value * factors;
}

// Each lane's bit is shifted into its sign. The low 1 keeps the instruction from zeroing the lane.
PRIMITIVE ints negate_where_set(ints value, const uint64_t *bits, size_t j) {
    words block = ((const block_bits *)bits)[j / 32] + (words){0};
    words signs = (block << (31 - (uint32_t)(j % 32) - LANE_INDEX)) | 1;
    return (ints)_mm256_sign_epi32((__m256i)value, (__m256i)signs);
}

#define DIRECTION(byte, bit) (((byte) >> (bit)) & 1 ? -1.0F : 1.0F)
#define ROW(b)                                                                                     \
    {                                                                                              \
        DIRECTION(b, 0), DIRECTION(b, 1), DIRECTION(b, 2), DIRECTION(b, 3), DIRECTION(b, 4),       \
            DIRECTION(b, 5), DIRECTION(b, 6), DIRECTION(b, 7)                                      \
    }
#define ROWS_4(b) ROW(b), ROW((b) + 1), ROW((b) + 2), ROW((b) + 3)
#define ROWS_16(b) ROWS_4(b), ROWS_4((b) + 4), ROWS_4((b) + 8), ROWS_4((b) + 12)
#define ROWS_64(b) ROWS_16(b), ROWS_16((b) + 16), ROWS_16((b) + 32), ROWS_16((b) + 48)

// -1 in the lanes whose bit is set, else 1. A table spares the vector ports, which are the limit.
PRIMITIVE floats directions(const uint64_t *bits, size_t vector) {
    static const floats table[256] = {ROWS_64(0), ROWS_64(64), ROWS_64(128), ROWS_64(192)};
    return table[((const uint8_t *)bits)[vector]];
}

PRIMITIVE int32_t lowest_lane(ints value) {
    __m128i four = _mm_min_epi32(_mm256_castsi256_si128((__m256i)value),
                                 _mm256_extracti128_si256((__m256i)value, 1));
    __m128i two = _mm_min_epi32(four, _mm_unpackhi_epi64(four, four));
    return KILN_MIN(_mm_cvtsi128_si32(two), _mm_extract_epi32(two, 1));
}

#include "engines/flip/kernel_loops.h"

const kiln_loops kiln_avx2_loops = {"avx2", LOOPS};
#endif
