// One start-to-done run of a device, and what it returns. See docs/arithmetic.md.
#ifndef KILN_JOB_H
#define KILN_JOB_H

#include "anneal/arithmetic.h"

// Iteration t runs at level max(level_end, level_start - t x level_step).
typedef struct {
    uint64_t iterations;
    uint64_t level_start;
    uint64_t level_end; // at most level_start
    uint64_t level_step;
    kiln_offset offset_step; // a device clamps it to its kiln_offset_limit()
} kiln_schedule;

// Geometric cooling from `start` to `end` over `cooling_iterations`, then steady. Temperatures and
// the offset step are in the image's energy units, and are clamped to what a device can express.
kiln_schedule kiln_schedule_make(uint64_t iterations, double start, double end,
                                 double cooling_iterations, double offset_step);
uint64_t kiln_schedule_level(const kiln_schedule *schedule, uint64_t iteration);
uint64_t kiln_level_of(double temperature);
double kiln_level_temperature(uint64_t level);

typedef struct {
    kiln_schedule schedule;
    uint64_t key; // not zero

    // The image's `size` entries: a permutation from 0, or bits, for which NULL is all zeros.
    const uint16_t *start;

    bool has_target;
    int64_t target;

    // Asked every few milliseconds, if not NULL; returning false aborts the job.
    bool (*keep_going)(void *context, uint64_t iterations_done);
    void *context;

    const void *details; // whatever else the engine takes, in a type of its own
} kiln_job;

typedef enum { KILN_STOP_FINISHED, KILN_STOP_TARGET, KILN_STOP_ABORTED } kiln_stop;

// The caller provides `best` and `last`, of the image's `size` entries. `last` may be NULL, which
// saves reading it back, or the job's `start`.
typedef struct {
    kiln_stop stop;
    uint64_t iterations;
    uint64_t cycles; // hardware only
    uint16_t *best;
    int64_t best_energy;
    bool best_feasible; // true when the job asked for no feasibility
    uint16_t *last;
    int64_t last_energy;
    void *details; // likewise the caller's: where the engine puts whatever else it returns
} kiln_outcome;

// What one iteration did: the values that co-simulation compares.
typedef struct {
    uint64_t iteration;
    uint64_t level;          // during the iteration
    const uint8_t *accepted; // a byte for each move tried
    int32_t chosen;          // -1 if none was accepted
    int64_t energy;          // after the iteration
    kiln_offset offset;      // after the iteration
} kiln_step;

#endif
