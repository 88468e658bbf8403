// Tour moves in AVX2: a group of candidates fills one vector. Sums are taken mod 2^32.
#if defined(__x86_64__)

#include "engines/permutation/avx2.h"
#include "engines/permutation/ring.h"

#include <stdlib.h>

// One iteration's way of reading the ring.
typedef struct {
    const kiln_ring *ring;
    uint32_t pivot;
    uint32_t side;
    uint32_t group;
    const uint32_t *to_next; // distances to the city after the pivot
    size_t to_next_stride;
} reading;

// A city's candidates.
typedef struct {
    const uint16_t *city;
    kiln_integers steps; // from the pivot
    kiln_words distance; // from the city that lists them
    kiln_words ahead;    // the edge that follows each
    kiln_words behind;
} candidates;

KILN_AVX2_INLINE __m256i two_stops(const kiln_ring *ring, const uint16_t *city) {
    return _mm256_loadu2_m128i((const __m128i *)&ring->stops[city[4]],
                               (const __m128i *)&ring->stops[city[0]]);
}

KILN_AVX2_INLINE candidates look_up(const reading *from, uint32_t owner) {
    const kiln_ring *ring = from->ring;
    const kiln_matrices *matrices = ring->kernel.matrices;
    const uint16_t *city = &matrices->candidates[owner][from->group];
    __m256i stops[4] = {two_stops(ring, city), two_stops(ring, city + 1), two_stops(ring, city + 2),
                        two_stops(ring, city + 3)};
    __m256i lengths[2] = {_mm256_unpackhi_epi32(stops[0], stops[1]),
                          _mm256_unpackhi_epi32(stops[2], stops[3])};
    kiln_words length[2] = {(kiln_words)_mm256_unpacklo_epi64(lengths[0], lengths[1]),
                            (kiln_words)_mm256_unpackhi_epi64(lengths[0], lengths[1])};
    kiln_integers position = (kiln_integers)_mm256_unpacklo_epi64(
        _mm256_unpacklo_epi32(stops[0], stops[1]), _mm256_unpacklo_epi32(stops[2], stops[3]));

    int32_t sign = -(int32_t)from->side;
    kiln_integers steps = ((position - (int32_t)ring->stops[from->pivot].position) ^ sign) - sign;
    kiln_words swap = (length[0] ^ length[1]) & (uint32_t)sign;
    return (candidates){
        .city = city,
        .steps = steps + ((steps >> 31) & (int32_t)matrices->n),
        .distance = *(const kiln_words *)&matrices->candidate_distance[owner][from->group],
        .ahead = length[0] ^ swap,
        .behind = length[1] ^ swap,
    };
}

// The edges that close the tour: from each candidate's neighbour on `side` to the pivot's.
KILN_AVX2_INLINE kiln_words closing(const reading *from, const candidates *group, uint32_t side) {
    size_t index[KILN_PERM_GROUP];
#pragma GCC unroll 8
    for (size_t k = 0; k < KILN_PERM_GROUP; k++) {
        index[k] = from->ring->stops[group->city[k]].neighbour[side] * from->to_next_stride;
    }
    return kiln_gather(from->to_next, index);
}

// Stores the changes of one set of moves, and returns its survivors' bits.
KILN_AVX2_INLINE uint32_t sift(const kiln_trials *trials, kiln_perm_set set, kiln_words change,
                               kiln_integers exists, kiln_words *delta) {
    uint32_t first = set * KILN_PERM_GROUP;
    delta[set] = change;
    return (kiln_trials_sift(trials, first, change) & kiln_lane_bits(exists)) << first;
}

KILN_AVX2_INLINE uint32_t sift_reversals(const reading *from, const kiln_trials *trials,
                                         kiln_words *delta) {
    int32_t n = (int32_t)from->ring->kernel.matrices->n;
    candidates group = look_up(from, from->pivot);
    kiln_words change = group.distance + closing(from, &group, from->side) - group.ahead -
                        from->ring->stops[from->pivot].length[from->side];
    return sift(trials, KILN_PERM_REVERSAL, change, (group.steps > 1) & (group.steps < n - 1),
                delta);
}

KILN_AVX2_INLINE uint32_t sift_shifts(const reading *from, const kiln_trials *trials,
                                      bool symmetric, kiln_words *delta) {
    const kiln_ring *ring = from->ring;
    const kiln_matrices *matrices = ring->kernel.matrices;
    uint32_t side = from->side;
    uint32_t city = matrices->candidates[from->pivot][trials->choice.rank];
    int32_t first = (int32_t)kiln_ring_steps(ring, from->pivot, city, side);
    if (first < 2) {
        return 0;
    }
    candidates group = look_up(from, ring->stops[city].neighbour[!side]);
    kiln_words open =
        group.distance + ((uint32_t)matrices->candidate_distance[from->pivot][trials->choice.rank] -
                          ring->stops[from->pivot].length[side] - ring->stops[city].length[!side]);
    uint32_t survivors =
        sift(trials, KILN_PERM_SHIFT, open - group.behind + closing(from, &group, !side),
             (group.steps > first) | (group.steps == 0), delta);
    if (symmetric) {
        int32_t least = first < (int32_t)matrices->n - 1 ? first : INT32_MAX;
        survivors |=
            sift(trials, KILN_PERM_TURNED_SHIFT, open - group.ahead + closing(from, &group, side),
                 group.steps >= least, delta);
    }
    return survivors;
}

KILN_AVX2_INLINE void try_moves(const kiln_ring *ring, kiln_trials *trials, bool symmetric) {
    const kiln_perm_matrix *distance = &ring->kernel.matrices->distance;
    uint32_t side = symmetric ? kiln_ring_side(ring, trials->choice) : 0;
    size_t next = ring->stops[trials->pivot].neighbour[side];
    reading from = {
        .ring = ring,
        .pivot = trials->pivot,
        .side = side,
        .group = trials->choice.group,
        .to_next = (const uint32_t *)distance->cells + (symmetric ? next * distance->n : next),
        .to_next_stride = symmetric ? 1 : distance->n,
    };
    kiln_words delta[KILN_PERM_TOUR_SETS];
    uint32_t survivors = symmetric ? sift_reversals(&from, trials, delta) : 0;
    survivors |= sift_shifts(&from, trials, symmetric, delta);
    kiln_trials_judge_all(trials, 0, survivors, delta);
}

KILN_AVX2_INLINE void try_symmetric(kiln_perm_kernel *kernel, kiln_trials *trials) {
    try_moves((const kiln_ring *)kernel, trials, true);
}

KILN_AVX2_INLINE void try_asymmetric(kiln_perm_kernel *kernel, kiln_trials *trials) {
    try_moves((const kiln_ring *)kernel, trials, false);
}

KILN_AVX2 bool kiln_tour_avx2(kiln_perm_kernel kernel, kiln_error *error) {
    kiln_ring ring;
    if (!kiln_ring_open(&ring, kernel, error)) {
        return false;
    }
    if (kernel.matrices->mode == KILN_PERM_TSP) {
        kiln_perm_anneal(&ring.kernel, try_symmetric, kiln_ring_move, kiln_ring_save);
    } else {
        kiln_perm_anneal(&ring.kernel, try_asymmetric, kiln_ring_move, kiln_ring_save);
    }
    free(ring.stops);
    return true;
}

#endif
