#include "engines/flip/floating.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "anneal/one_hot.h"
#include "base/random.h"

enum { TRIALS_BETWEEN_POLLS = 1 << 20 };

// exp(-REACH) is below the smallest uniform number that a double's 53 bits give.
#define REACH 37.5

typedef struct {
    const kiln_image *image;
    kiln_random random;
    uint16_t *state;
    double *field;
    double energy;
    kiln_one_hot one_hot;
    int64_t *couplings;
    uint32_t *accepted;
} annealer;

static double delta_energy(const annealer *run, uint32_t j) {
    return run->state[j] ? -run->field[j] : run->field[j];
}

static void flip(annealer *run, uint32_t variable) {
    run->energy += delta_energy(run, variable);
    run->state[variable] ^= 1;
    kiln_one_hot_flip(&run->one_hot, variable, run->state[variable]);
    double sign = run->state[variable] ? 1 : -1;
    kiln_image_row(run->image, variable, run->couplings);
    for (uint32_t j = 0; j < run->image->size; j++) {
        run->field[j] += sign * (double)run->couplings[j];
    }
}

// True with probability exp(-barrier).
static bool clears(kiln_random *random, double barrier) {
    uint64_t draw = kiln_random_next(random) >> 11 | 1;
    // u is at least 2^-(zeros + 1), which settles most trials without the exponential.
    int zeros = __builtin_clzll(draw) - 11;
    return barrier < (zeros + 1) * M_LN2 && (double)draw * 0x1p-53 < exp(-barrier);
}

// Returns how many flips are accepted, and stores the lowest dE.
static uint32_t try_every_flip(annealer *run, double offset, double temperature, double *lowest) {
    double coldness = 1 / temperature;
    double least = INFINITY;
    kiln_random random = run->random;
    uint32_t count = 0;
    for (uint32_t j = 0; j < run->image->size; j++) {
        double delta = delta_energy(run, j);
        double barrier = (delta - offset) * coldness;
        least = KILN_MIN(least, delta);
        if (barrier <= 0 || (barrier < REACH && clears(&random, barrier))) {
            run->accepted[count++] = j;
        }
    }
    run->random = random;
    *lowest = least;
    return count;
}

static void keep_as_best(const annealer *run, kiln_outcome *outcome) {
    memcpy(outcome->best, run->state, run->image->size * sizeof *run->state);
    outcome->best_energy = llround(run->energy);
    outcome->best_feasible = run->one_hot.violations == 0;
}

static kiln_stop anneal(annealer *run, const kiln_job *job, kiln_outcome *outcome) {
    const kiln_schedule *schedule = &job->schedule;
    double step = ldexp((double)schedule->offset_step, -KILN_OFFSET_FRACTION_BITS);
    double offset = 0;
    uint64_t poll_period = TRIALS_BETWEEN_POLLS / (run->image->size + 1ULL) + 1;
    for (uint64_t passes = 1;; passes++) {
        if (job->has_target && outcome->best_feasible && outcome->best_energy <= job->target) {
            return KILN_STOP_TARGET;
        }
        if (outcome->iterations == schedule->iterations) {
            return KILN_STOP_FINISHED;
        }
        if (passes % poll_period == 0 && job->keep_going &&
            !job->keep_going(job->context, outcome->iterations)) {
            return KILN_STOP_ABORTED;
        }

        double temperature =
            kiln_level_temperature(kiln_schedule_level(schedule, outcome->iterations++));
        double lowest = 0;
        uint32_t accepted = try_every_flip(run, offset, temperature, &lowest);
        if (accepted > 0) {
            flip(run, run->accepted[kiln_random_below(&run->random, accepted)]);
            offset = 0;
            if (kiln_beats_best(run->one_hot.violations == 0, llround(run->energy),
                                outcome->best_feasible, outcome->best_energy)) {
                keep_as_best(run, outcome);
            }
            continue;
        }
        offset += step;
        double gap = lowest - offset - REACH * temperature;
        if (gap > 0) {
            double left = (double)(schedule->iterations - outcome->iterations);
            double idle = floor(fmin(left, gap / step));
            outcome->iterations += (uint64_t)idle;
            offset += idle * step;
        }
    }
}

bool kiln_floating_run(const kiln_image *image, const kiln_job *job, kiln_outcome *outcome,
                       kiln_error *error) {
    annealer run = {
        .image = image,
        .random = {job->key},
        .state = kiln_allocate(image->size, sizeof *run.state, error),
        .field = kiln_allocate(image->size, sizeof *run.field, error),
        .one_hot = kiln_one_hot_empty(kiln_flip_details_of(job).one_hot_side),
        .couplings = kiln_allocate(image->size, sizeof *run.couplings, error),
        .accepted = kiln_allocate(image->size, sizeof *run.accepted, error),
    };
    bool allocated = run.state && run.field && run.couplings && run.accepted;
    if (allocated) {
        for (uint32_t j = 0; j < image->size; j++) {
            run.field[j] = (double)kiln_flip_bias(job, image)[j];
        }
        for (uint32_t j = 0; job->start && j < image->size; j++) {
            if (job->start[j]) {
                flip(&run, j);
            }
        }
        keep_as_best(&run, outcome);
        outcome->iterations = 0;
        outcome->cycles = 0;
        outcome->stop = anneal(&run, job, outcome);
        outcome->last_energy = llround(run.energy);
        if (outcome->last) {
            memcpy(outcome->last, run.state, image->size * sizeof *run.state);
        }
    }
    free(run.state);
    free(run.field);
    free(run.couplings);
    free(run.accepted);
    return allocated;
}
