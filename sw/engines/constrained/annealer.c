#include "engines/constrained/annealer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/flip/recipe.h"

enum {
    WIDEST_EXACT_BITS = 32, // a cost that needs more is rounded to this
    FLOAT_BITS = 40,        // the same on the float back end, where no double needs more
    MOST_PENALTY_BITS = 7,  // of a field, left free for the penalty
};

static bool is_float(const kiln_task *task) {
    return task->options.device.backend == KILN_BACKEND_FLOAT;
}

static unsigned wanted_weight_bits(const kiln_task *task, const kiln_range *range) {
    unsigned lossless = kiln_range_lossless_bits(range);
    if (is_float(task)) {
        return KILN_MIN(KILN_MAX(lossless, FLOAT_BITS), KILN_MAX_WEIGHT_BITS);
    }
    if (task->options.weight_bits) {
        return (unsigned)task->options.weight_bits;
    }
    return lossless ? KILN_MIN(KILN_MAX(lossless, KILN_USUAL_WEIGHT_BITS), WIDEST_EXACT_BITS)
                    : WIDEST_EXACT_BITS;
}

static kiln_widths cost_widths(const kiln_task *task, const kiln_range *range, kiln_widths device) {
    unsigned wanted = wanted_weight_bits(task, range);
    return (kiln_widths){
        .weight_bits = KILN_MIN(device.weight_bits, wanted),
        .bias_bits = KILN_MIN(device.bias_bits, wanted + KILN_EXTRA_BIAS_BITS),
        .field_bits = device.field_bits - KILN_MIN(device.field_bits / 4, MOST_PENALTY_BITS),
        .energy_bits = device.energy_bits,
    };
}

// Penalties are rounded to whole steps of energy, so a cost of small integers is scaled up.
static double finer_scale(const kiln_range *range, kiln_widths widths, double wanted) {
    double scale = range->exact_scale;
    while (scale != 0 && scale < wanted &&
           kiln_widths_hold(widths, kiln_range_widths(range, 2 * scale))) {
        scale *= 2;
    }
    return scale;
}

static kiln_image *quantise_cost(kiln_row_annealer *annealer, const kiln_task *task,
                                 const kiln_objective *objective, kiln_widths device,
                                 kiln_error *error) {
    kiln_range range;
    if (!kiln_range_measure(objective, &range, error)) {
        return NULL;
    }
    unsigned lossless_bits = kiln_range_lossless_bits(&range);
    kiln_widths widths = cost_widths(task, &range, device);
    double wanted = task->options.tuning.core_resolution / annealer->schedule.temperatures.end;
    range.exact_scale = finer_scale(&range, widths, wanted);
    kiln_image *qubo = kiln_quantise(objective, &range, widths, task->options.quantiser,
                                     &annealer->quantisation, error);
    annealer->quantisation.lossless_bits = lossless_bits;
    return qubo;
}

static int64_t largest_in(const kiln_linear *rows, uint32_t index) {
    int64_t largest = 1;
    for (size_t at = rows->rows[index].start; at < rows->rows[index].end; at++) {
        largest = KILN_MAX(largest, llabs(rows->value[at]));
    }
    return largest;
}

// A row's factor. A power of two that fills the width loses nothing, and lets every row's weight
// share one shift.
typedef struct {
    int64_t times;
    int64_t over;
} fraction;

static fraction row_factor(int64_t largest, unsigned bits) {
    int64_t limit = kiln_signed_limit(bits);
    return largest > limit ? (fraction){limit, largest}
                           : (fraction){INT64_C(1) << (bits - kiln_signed_bits(largest)), 1};
}

static int64_t times_rounded_down(int64_t value, fraction factor) {
    kiln_int128 product = (kiln_int128)value * factor.times;
    return (int64_t)(product / factor.over - (product % factor.over < 0));
}

// Coefficients round up and the bound down, so a state that the core accepts is feasible.
static void add_row(kiln_row_annealer *annealer, const kiln_linear *rows, kiln_native_row native,
                    int32_t *dense) {
    fraction factor = row_factor(largest_in(rows, native.index), annealer->row_bits);
    annealer->row_scale[annealer->image->rows] = (double)factor.times / (double)factor.over;
    annealer->rounded_rows += factor.over > 1;

    memset(dense, 0, annealer->image->qubo->size * sizeof *dense);
    for (size_t at = rows->rows[native.index].start; at < rows->rows[native.index].end; at++) {
        dense[rows->column[at]] =
            (int32_t)-times_rounded_down(-native.sign * rows->value[at], factor);
    }
    kiln_constrained_add_row(annealer->image, dense, times_rounded_down(native.bound, factor));
}

static bool add_rows(kiln_row_annealer *annealer, const kiln_task *task,
                     const kiln_placement *placement, kiln_widths device, kiln_error *error) {
    const kiln_linear *rows = kiln_rows(task->problem);
    kiln_quantisation *report = &annealer->quantisation;
    unsigned needed = 0;
    for (uint32_t r = 0; r < placement->count; r++) {
        needed = KILN_MAX(needed, kiln_signed_bits(largest_in(rows, placement->native[r].index)));
    }
    bool narrowed = task->options.weight_bits && !is_float(task);
    unsigned wanted = narrowed ? report->weight_bits : KILN_MAX(report->weight_bits, needed);
    annealer->row_bits = KILN_MIN(KILN_MIN(wanted, device.weight_bits), KILN_MOST_COEFFICIENT_BITS);

    int32_t *dense = kiln_allocate(annealer->image->qubo->size, sizeof *dense, error);
    if (!dense) {
        return false;
    }
    for (uint32_t r = 0; r < placement->count; r++) {
        add_row(annealer, rows, placement->native[r], dense);
    }
    free(dense);
    report->exact = report->exact && annealer->rounded_rows == 0;
    report->weight_bits = KILN_MAX(report->weight_bits, annealer->row_bits);
    report->lossless_bits = report->lossless_bits ? KILN_MAX(report->lossless_bits, needed) : 0;
    return true;
}

// In steps of the image's energy for a step of its load.
static double image_weight(const kiln_row_annealer *annealer, const kiln_row_recipe *recipe,
                           uint32_t row) {
    return recipe->weight[row] * annealer->quantisation.scale / annealer->row_scale[row];
}

static void set_levels(kiln_row_annealer *annealer, const kiln_row_recipe *recipe) {
    annealer->weights_capped = false;
    for (uint32_t r = 0; r < annealer->image->rows; r++) {
        double weight = ldexp(image_weight(annealer, recipe, r), (int)annealer->weights.shift);
        annealer->weights.level[r] = kiln_weight_level(weight);
        annealer->weights_capped |= !recipe->adapts && round(weight) > KILN_TOP_WEIGHT;
    }
}

// Fixed weights get the most fraction bits that fit, and adapting ones leave room to grow. More
// fraction bits than that lower the ceiling, until no penalty can overflow a field.
static void set_weights(kiln_row_annealer *annealer, const kiln_row_recipe *recipe,
                        const kiln_tuning *tuning, unsigned field_bits) {
    double heaviest = 0;
    for (uint32_t r = 0; r < annealer->image->rows; r++) {
        heaviest = fmax(heaviest, image_weight(annealer, recipe, r));
    }
    double aim = KILN_TOP_WEIGHT / (recipe->adapts ? tuning->core_headroom : 1);
    double shift = heaviest > 0 ? floor(log2(aim / heaviest)) : KILN_MOST_WEIGHT_SHIFT;

    kiln_row_weights *weights = &annealer->weights;
    weights->shift = (uint32_t)fmin(fmax(shift, 0), KILN_MOST_WEIGHT_SHIFT);
    weights->rise = recipe->adapts;
    set_levels(annealer, recipe);
    while (weights->shift < KILN_MOST_WEIGHT_SHIFT &&
           kiln_constrained_field_bits(annealer->image, weights) > field_bits) {
        weights->shift++;
        set_levels(annealer, recipe);
    }
}

bool kiln_row_annealer_build(kiln_row_annealer *annealer, const kiln_task *task,
                             const kiln_placement *placement, const kiln_row_recipe *recipe,
                             kiln_widths widths, kiln_error *error) {
    kiln_row_annealer_free(annealer);
    *annealer = (kiln_row_annealer){
        .schedule = kiln_row_schedule_for(task, placement, recipe),
        .adapts = recipe->adapts,
    };
    double alpha = kiln_is_constrained(placement->qubo) ? recipe->alpha : 0;
    kiln_objective objective = {.problem = placement->qubo, .alpha = alpha};
    kiln_image *qubo = quantise_cost(annealer, task, &objective, widths, error);
    annealer->image = kiln_constrained_image_new(qubo, placement->count, error);
    if (!annealer->image || !add_rows(annealer, task, placement, widths, error)) {
        return false;
    }
    set_weights(annealer, recipe, &task->options.tuning, widths.field_bits);
    return kiln_constrained_prove(annealer->image, &annealer->weights, widths.field_bits, error);
}

void kiln_row_annealer_free(kiln_row_annealer *annealer) {
    kiln_constrained_image_free(annealer->image);
}

kiln_job kiln_row_annealer_job(const kiln_row_annealer *annealer, const kiln_tuning *tuning,
                               uint64_t iterations, kiln_row_weights *weights) {
    *weights = annealer->weights;
    if (annealer->adapts) {
        double rise = fmax(tuning->core_rise, tuning->core_reach / (double)iterations);
        weights->rise = (uint32_t)ceil(fmin(rise, 1) * KILN_WEIGHT_OCTAVE);
        weights->fall = (uint32_t)ceil(fmin(annealer->schedule.fall, 1) * KILN_WEIGHT_OCTAVE);
    }
    const kiln_row_schedule *schedule = &annealer->schedule;
    double scale = annealer->quantisation.scale;
    return (kiln_job){
        .schedule = kiln_schedule_make(iterations, schedule->temperatures.start * scale,
                                       schedule->temperatures.end * scale, (double)iterations - 1,
                                       schedule->offset_step * scale),
        .details = weights,
    };
}

double kiln_row_annealer_weight(const kiln_row_annealer *annealer, uint32_t row, uint32_t level) {
    return ldexp(kiln_weight_at(level), -(int)annealer->weights.shift) * annealer->row_scale[row] /
           annealer->quantisation.scale;
}
