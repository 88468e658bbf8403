// Eight trials at a time, for the AVX2 kernels.
#ifndef KILN_PERM_AVX2_H
#define KILN_PERM_AVX2_H

#include "engines/permutation/kernel.h"

#include <immintrin.h>

#define KILN_AVX2 __attribute__((target("avx2,bmi,bmi2")))
#define KILN_AVX2_INLINE KILN_AVX2 KILN_PERM_INLINE

enum { KILN_AVX2_LANES = 8 };

// Arithmetic on these wraps, and a comparison sets every bit of a lane.
typedef uint32_t kiln_words __attribute__((vector_size(32)));
typedef int32_t kiln_integers __attribute__((vector_size(32)));
typedef float kiln_floats __attribute__((vector_size(32)));

#define KILN_LANE_NUMBERS ((kiln_words){0, 1, 2, 3, 4, 5, 6, 7})

// The gather instruction takes twice as long as this where microcode guards it against Downfall.
KILN_AVX2_INLINE kiln_words kiln_gather(const uint32_t *cells, const size_t index[8]) {
#define CELL(lane) _mm256_set1_epi32((int32_t)cells[index[lane]])
#define PAIR(lane) _mm256_blend_epi32(CELL(lane), CELL((lane) + 1), 0xAA)
#define QUAD(lane) _mm256_blend_epi32(PAIR(lane), PAIR((lane) + 2), 0xCC)
    return (kiln_words)_mm256_blend_epi32(QUAD(0), QUAD(4), 0xF0);
#undef QUAD
#undef PAIR
#undef CELL
}

KILN_AVX2_INLINE uint32_t kiln_lane_bits(kiln_integers mask) {
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
}

// kiln_trials_offer()'s test of the moves from `first` on: a bit for each that may be accepted.
KILN_AVX2_INLINE uint32_t kiln_trials_sift(const kiln_trials *trials, uint32_t first,
                                           kiln_words delta) {
    kiln_words word = KILN_LANE_NUMBERS * KILN_DRAW_STRIDE + (uint32_t)trials->key;
    word = (word + first * KILN_DRAW_STRIDE) ^ (uint32_t)(trials->key >> 32);
    word = (kiln_words)_mm256_mullo_epi32((__m256i)word, _mm256_set1_epi32(KILN_DRAW_FIRST_FACTOR));
    word ^= word >> KILN_DRAW_SHIFT;
    word =
        (kiln_words)_mm256_mullo_epi32((__m256i)word, _mm256_set1_epi32(KILN_DRAW_SECOND_FACTOR));

    kiln_integers bits = (kiln_integers)_mm256_cvtepi32_ps((__m256i)(word >> 8));
    kiln_floats log = _mm256_cvtepi32_ps((__m256i)(KILN_PERM_LOG_ORIGIN - bits));
    kiln_floats rise = _mm256_cvtepi32_ps((__m256i)delta);
    kiln_integers barred = (delta == 0) & (trials->choice.level_moves ? 0 : -1);
    return kiln_lane_bits((rise <= trials->base + trials->slope * log) & ~barred);
}

// Judges move `first + k`, whose change is `delta[k]`, for each bit k of `survivors`. This is
// kiln_trials_judge() in 64 bits, and without the branches that no processor could predict.
KILN_AVX2_INLINE void kiln_trials_judge_all(kiln_trials *trials, uint32_t first, uint64_t survivors,
                                            const kiln_words *delta) {
    if (survivors == 0) {
        return;
    }
    // An offset of 2^31 already covers every change.
    uint64_t offset = trials->offset >> 63 ? UINT64_C(1) << 63 : (uint64_t)trials->offset;
    int64_t relief = (int64_t)(offset >> (KILN_OFFSET_FRACTION_BITS - KILN_EXCESS_FRACTION_BITS));
    int64_t best = -1; // the margin, and below it the lane counted from the top
    for (; survivors != 0; survivors &= survivors - 1) {
        uint32_t k = (uint32_t)__builtin_ctzll(survivors);
        int64_t excess =
            ((const int32_t *)delta)[k] * (INT64_C(1) << KILN_EXCESS_FRACTION_BITS) - relief;
        int64_t barrier = (excess & ~(excess >> 63)) >> trials->temperature.exponent;
        int64_t noise =
            kiln_noise(kiln_log(kiln_draw(trials->key, first + k)), trials->temperature);
        best = KILN_MAX(best, (noise - barrier) * 64 + (63 - k));
    }
    if (best >> 6 > trials->margin) {
        int32_t k = 63 - (int32_t)(best & 63);
        trials->chosen = (int32_t)first + k;
        trials->margin = (int32_t)(best >> 6);
        trials->delta = ((const int32_t *)delta)[k];
    }
}

#endif
