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

#include "engines/sweep/loops.h"

const kiln_sweep_loops kiln_sweep_avx512 = {draw, scan, replicas};
#endif
