#include "engines/flip/tuned.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/flip/reference.h"

enum { TRIALS_BETWEEN_POLLS = 1 << 21, TRIALS_OF_OVERHEAD = 64 };

// No draw carries a flip over more than this many times T ln 2.
#define REACH (25.0 + KILN_LOG_ERROR)

// Covers what floats lose in rounding.
#define ROUND_UP (1 + 0x1p-20)

// A little more than a score's usual error, in bits. Nine times in ten, no second flip scores this
// close to the best.
#define WINDOW_BITS 0.11F

typedef struct {
    const kiln_image *image;
    const kiln_job *job;
    const kiln_loops *loops;
    kiln_lanes lanes;
    kiln_update pending; // applied by the next pass over the fields, which saves a pass

    uint64_t iteration;
    uint64_t key;
    kiln_offset offset;
    kiln_offset offset_step;
    kiln_offset offset_limit;
    uint64_t level;
    kiln_temperature temperature;
    double lane_unit; // of the lanes' fields, inverted
    kiln_trial trial;
    float margin_bits; // of one unit of margin
    bool keeps_barriers;
    bool barriers_stale;

    int64_t energy;
    kiln_one_hot one_hot;
    kiln_outcome *outcome;
    bool at_best; // the state is the best, and is copied only on leaving it

    uint32_t *stride;
    int32_t *bound;
    uint32_t patience; // rejections in a row after which waiting is likely to pay
} annealer;

static double real_offset(kiln_offset offset) {
    return (double)(int64_t)(offset >> KILN_OFFSET_FRACTION_BITS) + (uint32_t)offset * 0x1p-32;
}

// T ln 2.
static double halving_energy(kiln_temperature temperature) {
    return temperature.mantissa * (double)(UINT64_C(1) << (temperature.exponent & 63)) * 0x1p-20;
}

static int64_t delta_energy(const annealer *run, uint32_t j) {
    int64_t field = run->lanes.wide_field ? run->lanes.wide_field[j] : run->lanes.field[j];
    return run->lanes.state[j] ? -field : field;
}

// An energy in the lanes' units, never too low. A shifted field can be out by one.
static double lane_energy(const annealer *run, double energy) {
    return (energy * run->lane_unit + (run->lanes.shift > 0)) * ROUND_UP;
}

static void flip(annealer *run, uint32_t variable) {
    const kiln_image *image = run->image;
    bool now_set = !run->lanes.state[variable];
    run->energy += delta_energy(run, variable);
    run->lanes.state[variable] = now_set;
    run->lanes.set[variable / 64] ^= UINT64_C(1) << variable % 64;
    kiln_one_hot_flip(&run->one_hot, variable, now_set);

    size_t first = image->row_start ? image->row_start[variable] : (size_t)variable * image->stride;
    kiln_update row = {(const char *)image->cells + first * image->cell_bytes, image->cell_bytes,
                       !now_set};
    if (image->row_start) {
        run->loops->scatter(&run->lanes, &row, image->column + first,
                            image->row_start[variable + 1] - first, run->trial.slope);
        if (run->keeps_barriers) {
            run->lanes.barrier[variable] =
                kiln_barrier_score((int32_t)delta_energy(run, variable), run->trial.slope);
        }
    } else {
        run->pending = row;
    }
}

static void follow_best(annealer *run, uint32_t flipped) {
    kiln_outcome *outcome = run->outcome;
    bool feasible = run->one_hot.violations == 0;
    if (kiln_beats_best(feasible, run->energy, outcome->best_feasible, outcome->best_energy)) {
        outcome->best_energy = run->energy;
        outcome->best_feasible = feasible;
        run->at_best = true;
    } else if (run->at_best) {
        memcpy(outcome->best, run->lanes.state, run->image->size * sizeof *run->lanes.state);
        outcome->best[flipped] ^= 1;
        run->at_best = false;
    }
}

static void set_level(annealer *run, uint64_t level) {
    run->level = level;
    run->temperature = kiln_temperature_at(level);
    double halving = halving_energy(run->temperature) * run->lane_unit * ROUND_UP;
    run->trial.slope = (float)(KILN_SCORE_UNIT / halving);
    run->barriers_stale = true;
    run->margin_bits = 1 / (float)run->temperature.mantissa;
}

static void advance(annealer *run, uint64_t iterations) {
    run->iteration += iterations;
    uint64_t level = kiln_schedule_level(&run->job->schedule, run->iteration);
    if ((level ^ run->level) >> 32) {
        set_level(run, level);
    }
}

static void raise_offset(annealer *run, uint64_t iterations) {
    run->offset = KILN_MIN(run->offset + run->offset_step * iterations, run->offset_limit);
}

// Lists what `within` let through, in ascending order.
static uint32_t list_passed(annealer *run) {
    const uint64_t *passed = run->lanes.passed;
    uint32_t words = 0;
    // Two steps, so that no branch depends on where the few bits lie.
    for (uint32_t word = 0; word * 64 < run->lanes.padded; word++) {
        run->stride[words] = word;
        words += passed[word] != 0;
    }
    uint32_t count = 0;
    for (uint32_t k = 0; k < words; k++) {
        uint32_t word = run->stride[k];
        uint64_t bits = passed[word];
        do {
            run->lanes.listed[count] = word * 64 + (uint32_t)__builtin_ctzll(bits);
            count += run->lanes.listed[count] < run->image->size;
            bits &= bits - 1;
        } while (bits != 0);
    }
    return count;
}

typedef struct {
    uint32_t variable;
    int32_t margin; // negative if no flip is accepted
} choice;

static choice judge(const annealer *run, uint32_t j) {
    return (choice){j,
                    kiln_margin(run->key, j, delta_energy(run, j), run->offset, run->temperature)};
}

// The first is not compared, so that the next row can be fetched before its margin is known.
static choice best_listed(const annealer *run, uint32_t count) {
    choice best = count > 0 ? judge(run, run->lanes.listed[0]) : (choice){0, -1};
    for (uint32_t k = 1; k < count; k++) {
        choice other = judge(run, run->lanes.listed[k]);
        best = other.margin > best.margin ? other : best;
    }
    return best;
}

static kiln_sifted sift(annealer *run) {
    const kiln_trial *trial = &run->trial;
    if (run->keeps_barriers && trial->offset * trial->slope < KILN_RELIEF_CAP) {
        if (run->barriers_stale) {
            run->loops->weigh(&run->lanes, trial->slope);
            run->barriers_stale = false;
        }
        return run->loops->sieve_weighed(&run->lanes, trial);
    }
    kiln_sifted sifted = run->loops->sieve(&run->lanes, &run->pending, trial);
    run->pending.cells = NULL;
    return sifted;
}

// The flip with the largest margin. Hundreds may be accepted while it is hot, so the sieve lists
// only those that score near the best. If the best exact margin among them does not rule out the
// rest, it is asked again for all that could match that margin.
static choice choose(annealer *run) {
    kiln_trial *trial = &run->trial;
    trial->key = run->key;
    trial->offset = (float)lane_energy(run, real_offset(run->offset));
    trial->limit = kiln_score_limit(0);
    trial->window = WINDOW_BITS * KILN_SCORE_UNIT;
    for (;;) {
        kiln_sifted sifted = sift(run);
        choice best = best_listed(run, sifted.count);
        trial->limit = kiln_score_limit((float)KILN_MAX(best.margin, 0) * run->margin_bits);
        if (trial->limit <= sifted.limit) {
            return best;
        }
        trial->window = INFINITY;
    }
}

// Above half of every draw that could clear a barrier of `bits` x T ln 2.
static int32_t draw_bound(double bits) {
    // Read as a float's bit pattern, a logarithm gives its power, and errs upwards.
    int32_t pattern = (int32_t)((127 + 31 + KILN_LOG_ERROR - bits) * 0x1p23);
    float bound = 0;
    memcpy(&bound, &pattern, sizeof bound);
    return (int32_t)bound + 128;
}

// Passes over iterations that certainly accept nothing, and returns the trials that it took. While
// the state stands still, only the few variables within reach need a draw. If there are none, the
// whole idle stretch is one step.
static uint64_t wait_for_a_chance(annealer *run) {
    const kiln_schedule *schedule = &run->job->schedule;
    double halving = halving_energy(run->temperature);
    double step = real_offset(run->offset_step);
    double offset = real_offset(run->offset);
    double left = (double)(schedule->iterations - run->iteration);

    // The bounds hold for a stretch over which the offset, at least, changes little.
    double stretch = floor(fmin(fmin(left, 1 + 0.5 * halving / step), TRIALS_BETWEEN_POLLS));
    double highest_offset = (offset + stretch * step) * (1 + 0x1p-40);
    double reach = REACH * halving;

    int32_t limit = (int32_t)fmin(lane_energy(run, highest_offset + reach), INT32_MAX);
    double lowest =
        ((double)run->loops->within(&run->lanes, limit) - (run->lanes.shift > 0)) / run->lane_unit;
    uint32_t listed = list_passed(run);
    uint32_t count = 0;
    for (uint32_t k = 0; k < listed; k++) {
        double bits = ((double)delta_energy(run, run->lanes.listed[k]) - highest_offset) / halving;
        if (bits < 2) {
            return run->lanes.padded;
        }
        run->stride[count] = run->lanes.listed[k] * KILN_DRAW_STRIDE;
        run->bound[count] = draw_bound(KILN_MIN(bits, REACH));
        count += bits <= REACH;
    }
    run->patience = 1 + 64 * count / run->lanes.padded;

    uint64_t waited = 0;
    if (count == 0) {
        double idle = step > 0 ? (lowest - reach - highest_offset) / step * (1 - 0x1p-40) : left;
        waited = (uint64_t)fmin(left, fmax(idle, stretch));
        run->key = kiln_skip_keys(run->key, waited);
    } else {
        memset(run->bound + count, 0, KILN_ROW_ALIGNMENT * sizeof *run->bound);
        uint64_t most = KILN_MIN((uint64_t)stretch, TRIALS_BETWEEN_POLLS / count + 1);
        waited = run->loops->wait(run->stride, run->bound, count, &run->key, most);
    }
    raise_offset(run, waited);
    advance(run, waited);
    return run->lanes.padded + waited * count;
}

static kiln_stop anneal(annealer *run) {
    const kiln_job *job = run->job;
    const kiln_outcome *outcome = run->outcome;
    uint32_t rejections = 0;
    uint64_t trials = 0;
    while (!job->has_target || !outcome->best_feasible || outcome->best_energy > job->target) {
        if (run->iteration == job->schedule.iterations) {
            return KILN_STOP_FINISHED;
        }
        if (trials > TRIALS_BETWEEN_POLLS) {
            trials = 0;
            if (job->keep_going && !job->keep_going(job->context, run->iteration)) {
                return KILN_STOP_ABORTED;
            }
        }

        choice chosen = choose(run);
        run->key = kiln_next_key(run->key);
        advance(run, 1);
        trials += run->lanes.padded + TRIALS_OF_OVERHEAD;
        if (chosen.margin >= 0) {
            flip(run, chosen.variable);
            follow_best(run, chosen.variable);
            run->offset = 0;
            rejections = 0;
        } else {
            raise_offset(run, 1);
            if (++rejections > run->patience) {
                trials += wait_for_a_chance(run);
            }
        }
    }
    return KILN_STOP_TARGET;
}

// Every array comes from one block, which is returned.
static void *allocate_arrays(annealer *run, kiln_error *error) {
    enum { ARRAYS = 12 };
    const kiln_image *image = run->image;
    size_t length = image->stride + KILN_BARRIER_PADDING;
    uint32_t *block = kiln_allocate_aligned(ARRAYS * length, sizeof *block, error);
    if (!block) {
        return NULL;
    }
    unsigned field_bits = image->widths.field_bits;
    bool wide = field_bits > 32 || image->cell_bytes > sizeof(int32_t);
    run->lanes = (kiln_lanes){
        .size = image->size,
        .padded = image->stride,
        .field = (int32_t *)block,
        .wide_field = wide ? (int64_t *)(block + length) : NULL,
        .shift = field_bits > 32 ? field_bits - 31 : 0,
        .set = (uint64_t *)(block + 3 * length),
        .passed = (uint64_t *)(block + 4 * length),
        .listed = block + 5 * length,
        .state = (uint16_t *)(block + 8 * length),
        .low_score = (int32_t *)(block + 9 * length),
        .score = (int32_t *)(block + 10 * length),
        .barrier = (int32_t *)(block + 11 * length),
    };
    for (size_t j = image->stride; j < length; j++) {
        run->lanes.barrier[j] = (int32_t)KILN_BARRIER_CAP;
    }
    run->keeps_barriers = image->row_start && !wide;
    run->lane_unit = ldexp(1, -(int)run->lanes.shift);
    run->stride = block + 6 * length;
    run->bound = (int32_t *)(block + 7 * length);
    return block;
}

static void enter_start_state(annealer *run) {
    const kiln_image *image = run->image;
    int64_t out_of_reach = kiln_signed_limit(KILN_MAX(image->widths.field_bits, 32));
    for (uint32_t j = 0; j < image->stride; j++) {
        int64_t field = j < image->size ? kiln_flip_bias(run->job, image)[j] : out_of_reach;
        run->lanes.field[j] = (int32_t)(field >> run->lanes.shift);
        if (run->lanes.wide_field) {
            run->lanes.wide_field[j] = field;
        }
    }
    set_level(run, run->job->schedule.level_start);
    for (uint32_t j = 0; run->job->start && j < image->size; j++) {
        if (run->job->start[j]) {
            flip(run, j);
        }
        if (run->pending.cells) {
            run->loops->add(&run->lanes, &run->pending);
            run->pending.cells = NULL;
        }
    }
    run->outcome->best_energy = run->energy;
    run->outcome->best_feasible = run->one_hot.violations == 0;
    run->at_best = true;
}

bool kiln_tuned_run(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                    const kiln_loops *loops, kiln_outcome *outcome, kiln_error *error) {
    if (image->widths.field_bits == 64) {
        return kiln_reference_run(image, job, field_bits, outcome, error);
    }
    annealer run = {
        .image = image,
        .job = job,
        .loops = loops,
        .key = job->key,
        .offset_step = KILN_MIN(job->schedule.offset_step, kiln_offset_limit(field_bits)),
        .offset_limit = kiln_offset_limit(field_bits),
        .one_hot = kiln_one_hot_empty(kiln_flip_details_of(job).one_hot_side),
        .outcome = outcome,
    };
    void *arrays = allocate_arrays(&run, error);
    if (!arrays) {
        return false;
    }
    enter_start_state(&run);
    outcome->stop = anneal(&run);
    outcome->iterations = run.iteration;
    outcome->cycles = 0;
    outcome->last_energy = run.energy;
    if (run.at_best) {
        memcpy(outcome->best, run.lanes.state, image->size * sizeof *run.lanes.state);
    }
    if (outcome->last) {
        memcpy(outcome->last, run.lanes.state, image->size * sizeof *run.lanes.state);
    }
    free(arrays);
    return true;
}
