#include "engines/sweep/kernel.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define WIDTH 64
#define TARGET __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl,bmi")))
#include "engines/sweep/vectors.h"

INLINE vector widen(const void *cells) {
    return (vector)_mm512_cvtepi16_epi32(_mm256_load_si256(cells));
}

INLINE uint32_t lanes_at_most(vector a, vector b, unsigned bytes) {
    return bytes == 2 ? _mm512_cmple_epi16_mask((__m512i)a, (__m512i)b)
                      : _mm512_cmple_epi32_mask((__m512i)a, (__m512i)b);
}

INLINE vector smaller(vector a, vector b, unsigned bytes) {
    return (vector)(bytes == 2 ? _mm512_min_epi16((__m512i)a, (__m512i)b)
                               : _mm512_min_epi32((__m512i)a, (__m512i)b));
}

INLINE int32_t smallest_lane(vector a, unsigned bytes) {
    if (bytes == 4) {
        return _mm512_reduce_min_epi32((__m512i)a);
    }
    __m256i half = _mm256_min_epi16(_mm512_castsi512_si256((__m512i)a),
                                    _mm512_extracti64x4_epi64((__m512i)a, 1));
    __m128i quarter =
        _mm_min_epi16(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1));
    // The instruction takes its lanes to be unsigned.
    return _mm_extract_epi16(_mm_minpos_epu16(quarter ^ _mm_set1_epi16(INT16_MIN)), 0) + INT16_MIN;
}

#include "engines/sweep/loops.h"
#include "engines/sweep/walk_loop.h"

const kiln_sweep_loops kiln_sweep_avx512 = {draw, scan, replicas, walk};
#endif
