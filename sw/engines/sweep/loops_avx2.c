#include "engines/sweep/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define WIDTH 32
#define TARGET __attribute__((target("avx2,bmi")))
#include "engines/sweep/vectors.h"

INLINE vector widen(const void *cells) {
    return (vector)_mm256_cvtepi16_epi32(_mm_load_si128(cells));
}

INLINE uint32_t lanes_at_most(vector a, vector b, unsigned bytes) {
    __m256i over = (__m256i)above(a, b, bytes);
    if (bytes == 4) {
        return (uint32_t)_mm256_movemask_ps((__m256)over) ^ 0xFFU;
    }
    __m128i packed =
        _mm_packs_epi16(_mm256_castsi256_si128(over), _mm256_extracti128_si256(over, 1));
    return (uint32_t)_mm_movemask_epi8(packed) ^ 0xFFFFU;
}

#include "engines/sweep/loops.h"

const kiln_sweep_loops kiln_sweep_avx2 = {draw, scan, replicas};
#endif
