#include "engines/array/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define VECTOR_BYTES 32
#define LANE_INDEX ((words){0, 1, 2, 3, 4, 5, 6, 7})
#define TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))
#include "engines/array/kernel_types.h"

#define minimum(a, b) ((words)_mm256_min_epu32((__m256i)(a), (__m256i)(b)))
#define times_unit(value, unit) ((ints)_mm256_sign_epi32((__m256i)(value), (__m256i)(unit)))
#define widened(cells) ((ints)_mm256_cvtepi16_epi32(_mm_loadu_si128((const void *)(cells))))
#define load_thresholds(cells) (*(const shorts *)(cells))
#define ints_above(value, limit) ((uint32_t)_mm256_movemask_ps((__m256)((value) > (limit))))
#define bit_of_rank(bits, rank) ((uint32_t)_tzcnt_u64(_pdep_u64(UINT64_C(1) << (rank), bits)))

// The factor is hidden from the compiler, which would turn one multiply into four shifts and adds.
PRIMITIVE words times(words value, uint32_t factor) {
    words factors = factor + (words){0};
    __asm__("" : "+x"(factors));
    return value * factors;
}

PRIMITIVE few_shorts narrowed(ints value) {
    return (few_shorts)_mm_packs_epi32(_mm256_castsi256_si128((__m256i)value),
                                       _mm256_extracti128_si256((__m256i)value, 1));
}

// The table is 16 words of 4 bytes. Only the low 6 bits of an index count.
PRIMITIVE words corrections(words index) {
    const float *table = (const void *)kiln_log_correction;
    __m256i place = (__m256i)(index >> 2);
    __m256 low = _mm256_permutevar8x32_ps(_mm256_loadu_ps(table), place);
    __m256 high = _mm256_permutevar8x32_ps(_mm256_loadu_ps(table + INTS), place);
    words four = (words)_mm256_blendv_ps(low, high, (__m256)(index << 26));
    return (four >> ((index & 3) << 3)) & 0xFF;
}

PRIMITIVE uint32_t shorts_above(const shorts *values, const shorts *limits) {
    __m256i bytes =
        _mm256_packs_epi16((__m256i)(values[0] > limits[0]), (__m256i)(values[1] > limits[1]));
    return (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(bytes, _MM_SHUFFLE(3, 1, 2, 0)));
}

#include "engines/array/kernel_loops.h"

const kiln_array_loops kiln_array_avx2_loops = {LOOPS};
#endif
