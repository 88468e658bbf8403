#include "qubo/quantise.h"

#include <math.h>
#include <stdlib.h>

// Each failed proof of the fields and the energy shrinks the scale by this much.
#define SHRINK 0.8

typedef struct {
    kiln_quantiser quantiser;
    double scale;
    double alpha; // scaled
} scaling;

typedef struct {
    uint64_t coefficients;
    double squared_error;
    double squared_cost;
    double squared_coupled_cost;
    double squared_lost_cost;
} error_sums;

static double limit_of(unsigned bits) {
    return (double)kiln_signed_limit(KILN_MIN(bits, KILN_DOUBLE_BITS));
}

static double scale_for_sums(const kiln_range *range, kiln_widths widths) {
    double room = fmin((double)kiln_signed_limit(widths.field_bits) / range->field,
                       (double)kiln_signed_limit(widths.energy_bits) / range->energy);
    return fmin(limit_of(widths.bias_bits) / range->bias, 0.99 * room);
}

static scaling choose_scaling(const kiln_objective *objective, const kiln_range *range,
                              unsigned weight_bits, double most, kiln_quantiser quantiser) {
    double limit = limit_of(weight_bits);
    double scale = fmin(limit / range->coupling, most);
    if (quantiser == KILN_QUANTISER_SHIFT) {
        scale = exp2(fmin(round(log2(scale)), floor(log2(most))));
    }
    if (quantiser != KILN_QUANTISER_SPLIT || objective->alpha <= 0 || !range->constraint_step) {
        return (scaling){quantiser, scale, scale * objective->alpha};
    }
    // The scale gives way, so that alpha G is whole and still stands to C as it was asked to.
    double step = (double)range->constraint_step;
    double scaled_step = floor(step * scale * objective->alpha * (1 + 0x1p-50));
    scale = scaled_step >= 1 ? scaled_step / step / objective->alpha : scale;
    return (scaling){quantiser, scale, fmax(scaled_step, 1) / step};
}

static inline double nearest(double value) {
    return (double)(int64_t)(value + copysign(0.5 - 0x1p-54, value));
}

static inline double quantise_one(scaling how, double cost, double constraint) {
    switch (how.quantiser) {
    case KILN_QUANTISER_SPLIT:
        return nearest(how.scale * cost) + nearest(how.alpha * constraint);
    case KILN_QUANTISER_SHIFT:
        return floor(how.scale * cost + how.alpha * constraint);
    default:
        return nearest(how.scale * cost + how.alpha * constraint);
    }
}

static inline double saturate(double value, double limit) {
    return KILN_MAX(KILN_MIN(value, limit), -limit);
}

// `limit` is the coefficient's largest magnitude, and `held` what the image holds of it.
static inline bool note_error(kiln_quantisation *report, error_sums *sums, scaling how,
                              double alpha, double cost, double constraint, double held,
                              double limit) {
    double difference = fabs(held / how.scale - (cost + alpha * constraint));
    bool lost = cost != 0 && held == saturate(quantise_one(how, 0, constraint), limit);
    report->max_error = KILN_MAX(report->max_error, difference);
    report->cost_coefficients += cost != 0;
    report->lost_coefficients += lost;
    report->saturated += fabs(quantise_one(how, cost, constraint)) > limit;
    sums->coefficients++;
    sums->squared_error += difference * difference;
    sums->squared_cost += cost * cost;
    return lost;
}

static void summarise(kiln_quantisation *report, const error_sums *sums, const kiln_range *range,
                      scaling how) {
    report->rms_error = sqrt(sums->squared_error / (double)sums->coefficients);
    report->relative_error =
        sums->squared_cost > 0 ? sqrt(sums->squared_error / sums->squared_cost) : 0;
    report->cost_levels = (uint64_t)(quantise_one(how, range->highest_cost, 0) -
                                     quantise_one(how, range->lowest_cost, 0)) +
                          1;
    report->cost_erased = sums->squared_coupled_cost > 0
                              ? 2 * sums->squared_lost_cost > sums->squared_coupled_cost
                              : 2 * report->lost_coefficients > report->cost_coefficients;
}

static void fill_image(kiln_image *image, const kiln_objective *objective, const kiln_range *range,
                       kiln_widths widths, scaling how, kiln_real_row *row, int64_t *values,
                       kiln_quantisation *report, kiln_error *error) {
    double weight_limit = limit_of(widths.weight_bits);
    double bias_limit = limit_of(widths.bias_bits);
    error_sums sums = {0};
    for (uint32_t i = 0;
         i < image->size && kiln_row_walk_continues(&row->source, objective->problem, error); i++) {
        kiln_objective_row(objective, i, row);
        for (uint32_t k = 0; k < row->count; k++) {
            double cost = row->cost[k];
            double held = saturate(quantise_one(how, cost, row->constraint[k]), weight_limit);
            values[k] = (int64_t)held;
            if (row->column[k] > i) {
                bool lost = note_error(report, &sums, how, objective->alpha, cost,
                                       row->constraint[k], held, weight_limit);
                sums.squared_coupled_cost += cost * cost;
                sums.squared_lost_cost += lost ? cost * cost : 0;
            }
        }
        double bias =
            saturate(quantise_one(how, row->cost_diagonal, row->constraint_diagonal), bias_limit);
        note_error(report, &sums, how, objective->alpha, row->cost_diagonal,
                   row->constraint_diagonal, bias, bias_limit);
        kiln_image_set_row(image, i, (int64_t)bias, row->count, row->column, values);
    }
    summarise(report, &sums, range, how);
}

static kiln_quantisation start_report(const kiln_objective *objective, const kiln_range *range,
                                      kiln_widths widths, scaling how, bool exact) {
    static const char *const names[] = {
        [KILN_QUANTISER_WHOLE] = "whole",
        [KILN_QUANTISER_SPLIT] = "split",
        [KILN_QUANTISER_SHIFT] = "shift",
    };
    double alpha = how.alpha / how.scale;
    return (kiln_quantisation){
        .quantiser = names[how.quantiser],
        .weight_bits = widths.weight_bits,
        .bias_bits = widths.bias_bits,
        .lossless_bits = kiln_range_lossless_bits(range),
        .exact = exact,
        .scale = how.scale,
        .constant = kiln_objective_constant(objective) +
                    alpha * (double)kiln_constraint_constant(objective->problem),
        .alpha = alpha,
    };
}

static kiln_image *build_image(const kiln_objective *objective, const kiln_range *range,
                               kiln_widths widths, scaling how, kiln_quantisation *report,
                               kiln_error *error) {
    kiln_real_row row;
    if (!kiln_real_row_init(&row, objective->problem, error)) {
        return NULL;
    }
    unsigned cell_bits =
        report->exact ? kiln_range_widths(range, how.scale).weight_bits : widths.weight_bits;
    int64_t *values = kiln_allocate(range->variables, sizeof *values, error);
    kiln_image *image =
        values ? kiln_image_new(range->variables, cell_bits, range->couplings, error) : NULL;
    if (image) {
        image->bias_slack = (int64_t)(range->bias_slack * how.scale);
        fill_image(image, objective, range, widths, how, &row, values, report, error);
    }
    if (row.source.stopped) {
        kiln_image_free(image);
        image = NULL;
    }
    free(values);
    kiln_real_row_free(&row);
    return image;
}

kiln_image *kiln_quantise(const kiln_objective *objective, const kiln_range *range,
                          kiln_widths widths, kiln_quantiser quantiser, kiln_quantisation *report,
                          kiln_error *error) {
    quantiser = quantiser == KILN_QUANTISER_DEFAULT ? KILN_QUANTISER_SPLIT : quantiser;
    bool exact = range->exact_scale != 0 &&
                 kiln_widths_hold(widths, kiln_range_widths(range, range->exact_scale));
    double most = scale_for_sums(range, widths);
    for (;;) {
        scaling how = exact ? (scaling){KILN_QUANTISER_WHOLE, range->exact_scale,
                                        range->exact_scale * objective->alpha}
                            : choose_scaling(objective, range, widths.weight_bits, most, quantiser);
        *report = start_report(objective, range, widths, how, exact);
        kiln_image *image = build_image(objective, range, widths, how, report, error);
        if (!image) {
            return NULL;
        }
        // Rounding can carry a sum past its bound. With no cost left to shrink, the device's own
        // check says what does not fit.
        bool proved = kiln_image_prove(image, error);
        if (proved && (kiln_widths_hold(widths, image->widths) || how.scale * range->field < 1)) {
            return image;
        }
        kiln_image_free(image);
        if (how.scale * range->field < 1) {
            return NULL;
        }
        exact = false;
        most = how.scale * SHRINK;
    }
}
