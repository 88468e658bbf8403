#include "engines/flip/multipliers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool kiln_multipliers_init(kiln_multipliers *multipliers, const kiln_image *image, uint32_t side,
                           const kiln_tuning *tuning, kiln_error *error) {
    *multipliers = (kiln_multipliers){
        .image = image,
        .tuning = tuning,
        .side = side,
        .value = kiln_allocate(2 * (size_t)side, sizeof *multipliers->value, error),
        .gain = kiln_allocate(2 * (size_t)side, sizeof *multipliers->gain, error),
        .bias = kiln_allocate(image->size, sizeof *multipliers->bias, error),
    };
    if (!multipliers->value || !multipliers->gain || !multipliers->bias) {
        kiln_multipliers_free(multipliers);
        return false;
    }
    kiln_multipliers_reset(multipliers);
    return true;
}

void kiln_multipliers_reset(kiln_multipliers *multipliers) {
    memset(multipliers->value, 0, 2 * (size_t)multipliers->side * sizeof *multipliers->value);
    memset(multipliers->gain, 0, 2 * (size_t)multipliers->side * sizeof *multipliers->gain);
    memcpy(multipliers->bias, multipliers->image->bias,
           multipliers->image->size * sizeof *multipliers->bias);
}

void kiln_multipliers_free(kiln_multipliers *multipliers) {
    free(multipliers->value);
    free(multipliers->gain);
    free(multipliers->bias);
    *multipliers = (kiln_multipliers){0};
}

void kiln_count_line_ones(uint32_t side, const uint16_t *state, uint32_t *ones) {
    memset(ones, 0, 2 * (size_t)side * sizeof *ones);
    for (uint32_t i = 0; i < side; i++) {
        for (uint32_t a = 0; a < side; a++) {
            ones[i] += state[i * side + a];
            ones[side + a] += state[i * side + a];
        }
    }
}

static int64_t whole_value(const kiln_multipliers *multipliers, uint32_t line) {
    double value = multipliers->value[line];
    return (int64_t)(value + copysign(0.5, value));
}

static void add_to(kiln_multipliers *multipliers, uint32_t line, double amount) {
    // A row and a column share the room that the image has proved.
    double limit = floor((double)multipliers->image->bias_slack / 2);
    multipliers->value[line] = fmax(fmin(multipliers->value[line] + amount, limit), -limit);
}

static void set_biases(kiln_multipliers *multipliers) {
    uint32_t side = multipliers->side;
    for (uint32_t i = 0; i < side; i++) {
        int64_t row_value = whole_value(multipliers, i);
        for (uint32_t a = 0; a < side; a++) {
            multipliers->bias[i * side + a] = multipliers->image->bias[i * side + a] - row_value -
                                              whole_value(multipliers, side + a);
        }
    }
}

void kiln_multipliers_update(kiln_multipliers *multipliers, const uint32_t *ones, bool saw_feasible,
                             double temperature) {
    uint32_t side = multipliers->side;
    const kiln_tuning *tuning = multipliers->tuning;
    double wanted_empty = fmin(tuning->multiplier_empty_rows, side / 3.0);
    double empty = side;
    for (uint32_t i = 0; i < side; i++) {
        empty -= ones[i];
    }
    double common = tuning->multiplier_common_step * fmax(fmin(empty - wanted_empty, 2), -2) +
                    (saw_feasible ? 0 : tuning->multiplier_infeasible_step) -
                    tuning->multiplier_line_step * wanted_empty / side;
    for (uint32_t line = 0; line < 2 * side; line++) {
        double defect = ones[line] == 1 ? 0 : ones[line] == 0 ? 1 : -1;
        double *gain = &multipliers->gain[line];
        *gain = *gain * defect > 0 ? defect * fmin(fabs(*gain) * tuning->multiplier_gain_growth,
                                                   tuning->multiplier_most_gain)
                                   : defect;
        add_to(multipliers, line, temperature * (tuning->multiplier_line_step * *gain + common));
    }
    set_biases(multipliers);
}

void kiln_multipliers_bind(kiln_multipliers *multipliers, const uint16_t *permutation,
                           double binding) {
    uint32_t side = multipliers->side;
    for (uint32_t j = 0; j < side * side; j++) {
        if (permutation[j]) {
            uint32_t row = j / side;
            uint32_t column = side + j % side;
            double field = (double)kiln_image_field(multipliers->image, permutation, j) -
                           multipliers->value[row] - multipliers->value[column];
            add_to(multipliers, row, (field + binding) / 2);
            add_to(multipliers, column, (field + binding) / 2);
        }
    }
    set_biases(multipliers);
}

int64_t kiln_multipliers_total(const kiln_multipliers *multipliers, const uint32_t *ones) {
    int64_t total = 0;
    for (uint32_t line = 0; line < 2 * multipliers->side; line++) {
        total += whole_value(multipliers, line) * ones[line];
    }
    return total;
}
