// What the tuned kernels share: the loop over iterations, and a cheap test that rules out nearly
// every move that would be refused. The few that pass it get the exact margin.
#ifndef KILN_PERM_KERNEL_H
#define KILN_PERM_KERNEL_H

#include "anneal/job.h"
#include "engines/permutation/moves.h"

#include <string.h>

#define KILN_PERM_INLINE static inline __attribute__((always_inline))

// The bits of the float 2^24. Those of a smaller float, taken from them, are a little more than
// 2^23 (24 - log2 of it). The extra 2^13 covers the rounding down of the barrier.
#define KILN_PERM_LOG_ORIGIN ((151 << 23) + (1 << 13))

// One iteration's trials.
typedef struct {
    uint64_t key;
    kiln_offset offset;
    kiln_temperature temperature;
    kiln_perm_choice choice;
    uint32_t pivot;

    // No move is accepted whose delta is above base + slope x (the rough logarithm of its draw).
    float base;
    float slope;

    int32_t chosen;
    int32_t margin;
    int64_t delta;
} kiln_trials;

// Moves come in ascending order, so the lowest index wins a tie.
KILN_PERM_INLINE void kiln_trials_judge(kiln_trials *trials, uint32_t index, int64_t delta) {
    int32_t margin = kiln_margin(trials->key, index, delta, trials->offset, trials->temperature);
    if (margin > trials->margin) {
        trials->chosen = (int32_t)index;
        trials->margin = margin;
        trials->delta = delta;
    }
}

KILN_PERM_INLINE void kiln_trials_offer(kiln_trials *trials, uint32_t index, int64_t delta) {
    float draw = (float)(int32_t)(kiln_draw(trials->key, index) >> 8);
    int32_t bits = 0;
    memcpy(&bits, &draw, sizeof bits);
    if ((float)delta <= trials->base + trials->slope * (float)(KILN_PERM_LOG_ORIGIN - bits) &&
        (delta != 0 || trials->choice.level_moves)) {
        kiln_trials_judge(trials, index, delta);
    }
}

// A kernel's own state starts with this struct.
typedef struct {
    const kiln_matrices *matrices;
    const kiln_job *job;
    kiln_offset offset_limit;
    kiln_outcome *outcome;
    uint64_t move_work; // of making one move, in trials
    uint64_t work;      // since `keep_going` was last asked
} kiln_perm_kernel;

// Counts work, and asks the job whether to go on about once a millisecond.
KILN_PERM_INLINE bool kiln_perm_keep_going(kiln_perm_kernel *kernel, uint64_t work,
                                           uint64_t iteration) {
    kernel->work += work;
    if (kernel->work < (1 << 18)) {
        return true;
    }
    kernel->work = 0;
    return !kernel->job->keep_going || kernel->job->keep_going(kernel->job->context, iteration);
}

KILN_PERM_INLINE void kiln_trials_begin(kiln_trials *trials, uint64_t level) {
    const float allowance = 1 + 0x1p-10F; // for the rounding of floats
    trials->temperature = kiln_temperature_at(level);
    trials->choice = kiln_perm_choose(trials->key);
    trials->chosen = -1;
    trials->margin = -1;
    trials->delta = 0;

    uint32_t unit_bits = (trials->temperature.exponent + 127 - KILN_EXCESS_FRACTION_BITS - 23)
                         << 23;
    float unit = 0;
    memcpy(&unit, &unit_bits, sizeof unit);
    trials->slope = (float)(int32_t)trials->temperature.mantissa * unit * allowance;
    float whole = (float)(int64_t)(trials->offset >> KILN_OFFSET_FRACTION_BITS);
    trials->base = (whole + (float)(int64_t)(uint32_t)trials->offset * 0x1p-32F) * allowance;
}

typedef void kiln_perm_try_fn(kiln_perm_kernel *kernel, kiln_trials *trials);
typedef void kiln_perm_move_fn(kiln_perm_kernel *kernel, const kiln_trials *trials);
typedef void kiln_perm_save_fn(const kiln_perm_kernel *kernel, uint16_t *state);

// Runs the job from the start that kiln_permutation_run() has put in the outcome. Inlining turns
// the three functions into direct calls. The best state is saved only when a move is about to leave
// it.
KILN_PERM_INLINE void kiln_perm_anneal(kiln_perm_kernel *kernel, kiln_perm_try_fn *try_moves,
                                       kiln_perm_move_fn *make_move, kiln_perm_save_fn *save) {
    const kiln_job *job = kernel->job;
    const kiln_schedule schedule = job->schedule;
    const uint32_t n = kernel->matrices->n;
    const uint64_t try_work = kiln_perm_move_count(kernel->matrices) + 16;
    const int64_t target = job->has_target ? job->target : INT64_MIN;
    kiln_outcome *outcome = kernel->outcome;

    kiln_trials trials = {.key = job->key};
    uint64_t level = schedule.level_start;
    uint64_t iteration = 0;
    int64_t energy = outcome->best_energy;
    int64_t best_energy = energy;
    bool best_unsaved = false;
    for (uint64_t work = 0; iteration < schedule.iterations && best_energy > target &&
                            kiln_perm_keep_going(kernel, work, iteration);
         iteration++) {
        kiln_trials_begin(&trials, level);
        try_moves(kernel, &trials);
        work = try_work;
        if (trials.chosen >= 0) {
            if (best_unsaved && trials.delta >= 0) {
                save(kernel, outcome->best);
            }
            make_move(kernel, &trials);
            work += kernel->move_work;
            trials.offset = 0;
            energy += trials.delta;
            best_unsaved = energy < best_energy;
            best_energy = KILN_MIN(best_energy, energy);
        } else {
            trials.offset = KILN_MIN(trials.offset + schedule.offset_step, kernel->offset_limit);
        }
        level -= KILN_MIN(schedule.level_step, level - schedule.level_end);
        trials.key = kiln_next_key(trials.key);
        trials.pivot = trials.pivot + 1 < n ? trials.pivot + 1 : 0;
    }

    if (best_unsaved) {
        save(kernel, outcome->best);
    }
    if (outcome->last) {
        save(kernel, outcome->last);
    }
    outcome->iterations = iteration;
    outcome->best_energy = best_energy;
    outcome->last_energy = energy;
}

bool kiln_exchange_portable(kiln_perm_kernel kernel, kiln_error *error);
bool kiln_exchange_avx2(kiln_perm_kernel kernel, kiln_error *error);
bool kiln_tour_portable(kiln_perm_kernel kernel, kiln_error *error);
bool kiln_tour_avx2(kiln_perm_kernel kernel, kiln_error *error);

#endif
