#include "engines/array/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define VECTOR_BYTES 64
#define LANE_INDEX ((words){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
#define TARGET __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl,bmi,bmi2,popcnt")))
#include "engines/array/kernel_types.h"

#define minimum(a, b) ((words)_mm512_min_epu32((__m512i)(a), (__m512i)(b)))
#define times_unit(value, unit) ((value) * (unit))
#define narrowed(value) ((few_shorts)_mm512_cvtepi32_epi16((__m512i)(value)))
#define widened(cells) ((ints)_mm512_cvtepi16_epi32(_mm256_loadu_si256((const void *)(cells))))
#define shorts_above(values, limits)                                                               \
    _mm512_cmpgt_epi16_mask((__m512i)(values)[0], (__m512i)(limits)[0])
#define ints_above(value, limit)                                                                   \
    ((uint32_t)_mm512_cmpgt_epi32_mask((__m512i)(value), (__m512i)(limit)))
#define bit_of_rank(bits, rank) ((uint32_t)_tzcnt_u64(_pdep_u64(UINT64_C(1) << (rank), bits)))

// The factor is hidden from the compiler, which would turn one multiply into four shifts and adds.
PRIMITIVE words times(words value, uint32_t factor) {
    words factors = factor + (words){0};
    __asm__("" : "+v"(factors));
    return value * factors;
}

// The table is 16 words of 4 bytes. Only the low 6 bits of an index count.
PRIMITIVE words corrections(words index) {
    __m512i table = _mm512_loadu_si512(kiln_log_correction);
    words four = (words)_mm512_permutexvar_epi32((__m512i)(index >> 2), table);
    return (four >> ((index & 3) << 3)) & 0xFF;
}

// A vector spans two tiles, each with a window of its own.
PRIMITIVE shorts load_thresholds(const int16_t *cells) {
    __m256i first = _mm256_loadu_si256((const void *)cells);
    __m256i second = _mm256_loadu_si256((const void *)(cells + KILN_ARRAY_WINDOW));
    return (shorts)_mm512_inserti64x4(_mm512_castsi256_si512(first), second, 1);
}

#include "engines/array/kernel_loops.h"

const kiln_array_loops kiln_array_avx512_loops = {LOOPS};
#endif
