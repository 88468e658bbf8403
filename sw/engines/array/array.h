// What the array engine is given and what it returns. docs/array.md defines a job exactly.
#ifndef KILN_ARRAY_H
#define KILN_ARRAY_H

#include "device/hooks.h"
#include "qubo/image.h"

enum {
    KILN_ARRAY_REPLICAS = 16,
    KILN_ARRAY_TILE_LANES = 16, // the lanes that one stream of thresholds feeds
    KILN_ARRAY_CHOICE_BITS = 18,
    KILN_ARRAY_MOST_WEIGHT_BITS = 16,
    KILN_ARRAY_MOST_FIELD_BITS = 31,
    KILN_ARRAY_ROW_ALIGNMENT = 32,
};

// The two numbers of a configuration that a job's result depends on.
typedef struct {
    uint32_t lanes;      // a multiple of KILN_ARRAY_TILE_LANES
    unsigned field_bits; // sets where thresholds and offsets saturate
} kiln_array_shape;

// A QUBO whose every state the host has proved to fit the device's widths.
typedef struct {
    uint32_t size;
    const int32_t *bias;
    const int16_t *couplings; // symmetric, with a zero diagonal; row i starts at i x stride
    size_t stride;            // rows are padded with zeros to a multiple of the row alignment
    kiln_widths widths;       // the narrowest that hold every state
} kiln_array_image;

// The array's form of an image with couplings and fields that it can hold. Release it with free().
kiln_array_image *kiln_array_image_new(const kiln_image *image, kiln_error *error);

typedef enum { KILN_ARRAY_UNIFORM, KILN_ARRAY_SCAN } kiln_array_selection;

typedef struct {
    kiln_schedule schedule; // of one anneal
    uint32_t anneals;       // each starts from all zeros; anneals x iterations is below 2^48
    uint64_t key;           // not zero
    kiln_array_selection selection;
    uint32_t lanes; // for the model hook, which is not told the configuration

    // If not 0, the size is its square, and any permutation matrix beats any other state.
    uint32_t one_hot_side;

    bool has_target;
    int64_t target;

    // Asked every few milliseconds, if not NULL; returning false aborts the job.
    bool (*keep_going)(void *context, uint64_t iterations_done);
    void *context;
} kiln_array_job;

typedef struct {
    int64_t energy;
    bool feasible; // true when the job has no grid
} kiln_array_best;

typedef struct {
    kiln_stop stop;
    uint64_t iterations; // of each replica, over all anneals
    uint64_t cycles;     // hardware only
    uint32_t winner;     // the replica with the best of all; the lowest on a tie
    kiln_array_best best[KILN_ARRAY_REPLICAS];

    // The caller's: each replica's best state in turn, as kiln_array_state_words() words.
    uint32_t *states;
} kiln_array_outcome;

// Their image is a kiln_array_image. A job's `details` are a kiln_array_job, and an outcome's a
// kiln_array_outcome.
extern const kiln_hooks kiln_array_hooks;

// A packed state holds variable j in bit j mod 32 of word j / 32. Its spare bits are 0.
static inline uint32_t kiln_array_state_words(uint32_t size) {
    return (size + 31) / 32;
}

static inline bool kiln_array_state_bit(const uint32_t *state, uint32_t variable) {
    return (state[variable / 32] >> (variable % 32)) & 1;
}

// The cycles that an iteration of one replica takes.
static inline uint32_t kiln_array_passes(kiln_array_shape shape, uint32_t size) {
    return (size + shape.lanes - 1) / shape.lanes;
}

// The cycles of a job that ended by itself after `iterations` of each replica.
static inline uint64_t kiln_array_cycles(kiln_array_shape shape, uint32_t size,
                                         const kiln_array_job *job, uint64_t iterations) {
    enum { JOB_CYCLES = 4 };
    uint64_t passes = kiln_array_passes(shape, size);
    uint64_t turns_to_load = passes * (shape.lanes / KILN_ARRAY_TILE_LANES + 1) + 1;
    if (iterations == 0) {
        return JOB_CYCLES + KILN_ARRAY_REPLICAS * turns_to_load;
    }
    uint64_t anneals = (iterations - 1) / job->schedule.iterations + 1;
    uint64_t turns_to_restart = turns_to_load + 2 * (passes + 1) + job->one_hot_side;
    return JOB_CYCLES + KILN_ARRAY_REPLICAS * (passes * iterations + anneals * turns_to_restart);
}

// -T ln u, rounded down to a whole energy and saturated.
static inline int32_t kiln_array_threshold(uint32_t draw, kiln_temperature temperature,
                                           unsigned field_bits) {
    kiln_int128 product = (kiln_int128)kiln_log(draw) * temperature.mantissa;
    kiln_int128 threshold =
        (product << temperature.exponent) >> (KILN_LOG_FRACTION_BITS + KILN_EXCESS_FRACTION_BITS);
    return (int32_t)KILN_MIN(threshold, kiln_signed_limit(field_bits));
}

// A uniform rank from 0 to count - 1.
static inline uint32_t kiln_array_rank(uint32_t draw, uint32_t count) {
    uint64_t fraction = draw >> (32 - KILN_ARRAY_CHOICE_BITS);
    return (uint32_t)((fraction * count) >> KILN_ARRAY_CHOICE_BITS);
}

#endif
