// The vector loops of the tuned model. They only ever narrow down the candidates; tuned.c
// makes each decision exactly.
#ifndef KILN_KERNEL_H
#define KILN_KERNEL_H

#include "anneal/kernel.h"
#include "qubo/image.h"

// Arrays are aligned, and hold `padded` entries: a multiple of KILN_ROW_ALIGNMENT.
typedef struct {
    uint32_t size;
    uint32_t padded;
    int32_t *field;      // the fields or, if those are wide, wide_field >> shift
    int64_t *wide_field; // NULL if 32 bits hold the fields
    unsigned shift;      // at most 32
    uint16_t *state;
    uint64_t *set;      // the state again, a bit for each variable
    int32_t *barrier;   // sparse images: each variable's barrier score, with no offset
    uint64_t *passed;   // a bit for each variable: what `within` let through
    int32_t *score;     // the sieve's working memory
    int32_t *low_score; // likewise: each block's lowest scores
    uint32_t *listed;   // the variables that the sieve let through
} kiln_lanes;

// A row of couplings to add to the fields, or to subtract.
typedef struct {
    const void *cells; // NULL if there is none
    unsigned cell_bytes;
    bool subtract;
} kiln_update;

// How far, in bits, the model's logarithm strays from a true one.
#define KILN_LOG_ERROR 0.006F

// A flip's score is its barrier less its noise, roughly, in units of T ln 2 / KILN_SCORE_UNIT: the
// lowest wins. A float's bit pattern serves as the draw's logarithm, and errs downwards.
#define KILN_SCORE_UNIT 0x1p23F

// No flip whose margin is at least `bits` x T ln 2 scores higher than this.
static inline float kiln_score_limit(float bits) {
    const float certain_draw = 127 + 25; // the exponent field of u = 1
    return (certain_draw + KILN_LOG_ERROR - bits) * (KILN_SCORE_UNIT * (1 + 0x1p-20F));
}

// Kept barrier scores stop at the cap, so that a sum with a draw's fits 31 bits. They serve only
// while the offset's score leaves a capped one out of reach. The array is padded with the cap.
#define KILN_BARRIER_CAP (100 * KILN_SCORE_UNIT)
#define KILN_RELIEF_CAP (64 * KILN_SCORE_UNIT)
enum { KILN_BARRIER_PADDING = 128 };

static inline int32_t kiln_barrier_score(int32_t delta, float slope) {
    float score = (float)KILN_MAX(delta, 0) * slope;
    return (int32_t)KILN_MIN(score, KILN_BARRIER_CAP);
}

typedef struct {
    uint64_t key;
    float offset; // in the units of `field`, rounded up
    float slope;  // the score of one such unit of barrier, rounded down
    float limit;  // the highest score that passes
    float window; // and how far above the lowest score it may be
} kiln_trial;

typedef struct {
    uint32_t count;
    float limit; // every variable that scores at most this is listed
} kiln_sifted;

typedef struct {
    const char *name;

    // Applies a dense update, if there is one, then lists the variables that pass.
    kiln_sifted (*sieve)(const kiln_lanes *lanes, const kiln_update *update,
                         const kiln_trial *trial);

    // Only applies a dense update.
    void (*add)(const kiln_lanes *lanes, const kiln_update *update);

    // Passes the variables whose dE, in the units of `field`, is at most `limit`. Returns the
    // lowest of all.
    int32_t (*within)(const kiln_lanes *lanes, int32_t limit);

    // Steps `key` until some draw, halved, is below its bound, and returns the steps taken, at most
    // `iterations`. `stride` holds index x KILN_DRAW_STRIDE. Both arrays are padded, the bounds
    // with zeros.
    uint64_t (*wait)(const uint32_t *stride, const int32_t *bound, uint32_t count, uint64_t *key,
                     uint64_t iterations);

    // Applies a sparse update of `count` cells. Unless the fields are wide, it also renews those
    // variables' barrier scores.
    void (*scatter)(const kiln_lanes *lanes, const kiln_update *update, const uint32_t *column,
                    size_t count, float slope);

    // Renews every barrier score.
    void (*weigh)(const kiln_lanes *lanes, float slope);

    // The sieve, from barrier scores that are up to date.
    kiln_sifted (*sieve_weighed)(const kiln_lanes *lanes, const kiln_trial *trial);
} kiln_loops;

// The widest loops that `wanted` allows and this processor runs.
const kiln_loops *kiln_loops_for(kiln_kernel wanted);

extern const kiln_loops kiln_portable_loops;
extern const kiln_loops kiln_avx2_loops;
extern const kiln_loops kiln_avx512_loops;

#endif
