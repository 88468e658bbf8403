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

INLINE vector smaller(vector a, vector b, unsigned bytes) {
    return (vector)(bytes == 2 ? _mm256_min_epi16((__m256i)a, (__m256i)b)
                               : _mm256_min_epi32((__m256i)a, (__m256i)b));
}

INLINE int32_t smallest_lane(vector a, unsigned bytes) {
    a = smaller(a, (vector)_mm256_permute2x128_si256((__m256i)a, (__m256i)a, 1), bytes);
    if (bytes == 4) {
        signed32 lanes = (signed32)smaller(a, (vector)_mm256_bsrli_epi128((__m256i)a, 8), 4);
        return KILN_MIN(lanes[0], lanes[1]);
    }
    // The instruction takes its lanes to be unsigned.
    __m128i raised = _mm256_castsi256_si128((__m256i)a) ^ _mm_set1_epi16(INT16_MIN);
    return _mm_extract_epi16(_mm_minpos_epu16(raised), 0) + INT16_MIN;
}

#include "engines/sweep/loops.h"
#include "engines/sweep/walk_loop.h"

const kiln_sweep_loops kiln_sweep_avx2 = {draw, scan, replicas, walk};
#endif
