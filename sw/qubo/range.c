#include "qubo/range.h"

#include <math.h>

#include "qubo/structure.h"

#define LARGEST_EXACT_SCALE 256

// Room for moving biases, in largest couplings.
#define BIAS_SLACK 16

// Returns the magnitude.
static double note_value(kiln_range *range, double value) {
    double magnitude = fabs(value);
    // From 2^53 up, a double may already have lost digits.
    if (magnitude >= 0x1p53) {
        range->exact_scale = 0;
    }
    while (range->exact_scale != 0 &&
           magnitude * range->exact_scale != (double)(int64_t)(magnitude * range->exact_scale)) {
        range->exact_scale = range->exact_scale < LARGEST_EXACT_SCALE ? 2 * range->exact_scale : 0;
    }
    return magnitude;
}

static void note_constraint(kiln_range *range, double entry) {
    int64_t other = (int64_t)fabs(entry);
    while (other != 0 && other != range->constraint_step) {
        int64_t rest = range->constraint_step % other;
        range->constraint_step = other;
        other = rest;
    }
}

// The bounds are those that kiln_image_prove() applies to the finished image.
bool kiln_range_measure(const kiln_objective *objective, kiln_range *range, kiln_error *error) {
    kiln_real_row row;
    if (!kiln_real_row_init(&row, objective->problem, error)) {
        return false;
    }
    kiln_range found = {.variables = objective->problem->variables, .exact_scale = 1};
    double highest = 0;
    double lowest = 0;
    for (uint32_t i = 0;
         i < found.variables && kiln_row_walk_continues(&row.source, objective->problem, error);
         i++) {
        kiln_objective_row(objective, i, &row);
        double sum = 0;
        double sum_of_magnitudes = 0;
        for (uint32_t k = 0; k < row.count; k++) {
            double value = row.cost[k] + objective->alpha * row.constraint[k];
            double magnitude = note_value(&found, value);
            sum += value;
            sum_of_magnitudes += magnitude;
            found.coupling = KILN_MAX(found.coupling, magnitude);
            found.lowest_cost = KILN_MIN(found.lowest_cost, row.cost[k]);
            found.highest_cost = KILN_MAX(found.highest_cost, row.cost[k]);
            note_constraint(&found, row.constraint[k]);
        }
        note_constraint(&found, row.constraint_diagonal);
        double bias = row.cost_diagonal + objective->alpha * row.constraint_diagonal;
        double positive = (sum_of_magnitudes + sum) / 2;
        double negative = sum - positive;
        found.couplings += row.count;
        found.bias = fmax(found.bias, note_value(&found, bias));
        found.field = fmax(found.field, fmax(bias + positive, -(bias + negative)));
        highest += fmax(bias + positive / 2, 0);
        lowest += fmin(bias + negative / 2, 0);
    }
    found.bias_slack = objective->biases_move ? BIAS_SLACK * found.coupling : 0;
    found.bias += found.bias_slack;
    found.field += found.bias_slack;
    found.energy = fmax(highest, -lowest) + found.variables * found.bias_slack;
    *range = found;
    bool walked = !row.source.stopped;
    kiln_real_row_free(&row);
    return walked;
}

static unsigned bits_for(double magnitude) {
    return magnitude < 1 ? 1 : (unsigned)ilogb(magnitude) + 2;
}

kiln_widths kiln_range_widths(const kiln_range *range, double scale) {
    return (kiln_widths){
        .weight_bits = bits_for(ceil(range->coupling * scale)),
        .bias_bits = bits_for(ceil(range->bias * scale)),
        .field_bits = bits_for(ceil(range->field * scale)),
        .energy_bits = bits_for(ceil(range->energy * scale)),
    };
}

unsigned kiln_lossless_bits(kiln_widths needs) {
    int bits = KILN_MAX((int)needs.weight_bits, (int)needs.bias_bits - KILN_EXTRA_BIAS_BITS);
    return (unsigned)KILN_MAX(bits, KILN_MIN_WEIGHT_BITS);
}

unsigned kiln_range_lossless_bits(const kiln_range *range) {
    double scale = range->exact_scale;
    return scale != 0 ? kiln_lossless_bits(kiln_range_widths(range, scale)) : 0;
}

static bool coupling_bits_from_structure(const kiln_problem *problem, const double *alphas,
                                         size_t count, unsigned *bits, kiln_error *error) {
    kiln_largest_couplings largest;
    if (!kiln_find_largest_couplings(problem, &largest, error)) {
        return false;
    }
    for (size_t a = 0; a < count; a++) {
        double in_line = problem->variables > 1 ? (double)largest.in_line + 2 * alphas[a] : 0;
        bits[a] = bits_for(fmax(in_line, (double)largest.across));
    }
    return true;
}

bool kiln_coupling_bits(const kiln_problem *problem, const double *alphas, size_t count,
                        unsigned *bits, kiln_error *error) {
    if (kiln_has_structure(problem)) {
        return coupling_bits_from_structure(problem, alphas, count, bits, error);
    }
    kiln_row row;
    if (!kiln_row_init(&row, problem, error)) {
        return false;
    }
    double cost_alone = 0;
    for (size_t a = 0; a < count; a++) {
        bits[a] = 1;
    }
    for (uint32_t i = 0; i < problem->variables; i++) {
        kiln_row_fill(&row, problem, i);
        for (uint32_t k = 0; k < row.count; k++) {
            double cost = (double)row.cost[k];
            if (row.constraint[k] == 0) {
                cost_alone = KILN_MAX(cost_alone, fabs(cost));
                continue;
            }
            for (size_t a = 0; a < count; a++) {
                double coupling = fabs(cost + alphas[a] * (double)row.constraint[k]);
                if (bits[a] > 64 || coupling > (double)kiln_signed_limit(bits[a])) {
                    bits[a] = KILN_MAX(bits[a], bits_for(coupling));
                }
            }
        }
    }
    for (size_t a = 0; a < count; a++) {
        bits[a] = KILN_MAX(bits[a], bits_for(cost_alone));
    }
    kiln_row_free(&row);
    return true;
}
