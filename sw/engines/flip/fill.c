#include "engines/flip/fill.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The mean number of empty rows that the feedback aims for.
#define HOLES 2.4

// In temperatures, for each stage.
#define LINE_GAIN 0.2
#define COMMON_GAIN 0.05
#define INFEASIBLE_PUSH 0.01

#define URGENCY_GROWTH 1.3
#define MOST_URGENCY 64.0

bool kiln_fill_init(kiln_fill *fill, const kiln_image *image, uint32_t side, kiln_error *error) {
    *fill = (kiln_fill){
        .image = image,
        .side = side,
        .reward = kiln_allocate(2 * (size_t)side, sizeof *fill->reward, error),
        .urgency = kiln_allocate(2 * (size_t)side, sizeof *fill->urgency, error),
        .bias = kiln_allocate(image->size, sizeof *fill->bias, error),
        .holes = fmin(HOLES, side / 3.0),
    };
    if (!fill->reward || !fill->urgency || !fill->bias) {
        kiln_fill_free(fill);
        return false;
    }
    kiln_fill_reset(fill);
    return true;
}

void kiln_fill_reset(kiln_fill *fill) {
    memset(fill->reward, 0, 2 * (size_t)fill->side * sizeof *fill->reward);
    memset(fill->urgency, 0, 2 * (size_t)fill->side * sizeof *fill->urgency);
    memcpy(fill->bias, fill->image->bias, fill->image->size * sizeof *fill->bias);
}

void kiln_fill_free(kiln_fill *fill) {
    free(fill->reward);
    free(fill->urgency);
    free(fill->bias);
    *fill = (kiln_fill){0};
}

void kiln_fill_count(uint32_t side, const uint16_t *state, uint32_t *ones) {
    memset(ones, 0, 2 * (size_t)side * sizeof *ones);
    for (uint32_t i = 0; i < side; i++) {
        for (uint32_t a = 0; a < side; a++) {
            ones[i] += state[i * side + a];
            ones[side + a] += state[i * side + a];
        }
    }
}

static int64_t whole_reward(const kiln_fill *fill, uint32_t line) {
    double reward = fill->reward[line];
    return (int64_t)(reward + copysign(0.5, reward));
}

static void add_reward(kiln_fill *fill, uint32_t line, double amount) {
    // A row and a column share the room that the image has proved.
    double limit = floor((double)fill->image->bias_slack / 2);
    fill->reward[line] = fmax(fmin(fill->reward[line] + amount, limit), -limit);
}

static void set_biases(kiln_fill *fill) {
    uint32_t side = fill->side;
    for (uint32_t i = 0; i < side; i++) {
        int64_t row_reward = whole_reward(fill, i);
        for (uint32_t a = 0; a < side; a++) {
            fill->bias[i * side + a] =
                fill->image->bias[i * side + a] - row_reward - whole_reward(fill, side + a);
        }
    }
}

void kiln_fill_adapt(kiln_fill *fill, const uint32_t *ones, bool saw_feasible, double temperature) {
    uint32_t side = fill->side;
    double holes = side;
    for (uint32_t i = 0; i < side; i++) {
        holes -= ones[i];
    }
    double common = COMMON_GAIN * fmax(fmin(holes - fill->holes, 2), -2) +
                    (saw_feasible ? 0 : INFEASIBLE_PUSH) - LINE_GAIN * fill->holes / side;
    for (uint32_t line = 0; line < 2 * side; line++) {
        double defect = ones[line] == 1 ? 0 : ones[line] == 0 ? 1 : -1;
        double *urgency = &fill->urgency[line];
        *urgency = *urgency * defect > 0
                       ? defect * fmin(fabs(*urgency) * URGENCY_GROWTH, MOST_URGENCY)
                       : defect;
        add_reward(fill, line, temperature * (LINE_GAIN * *urgency + common));
    }
    set_biases(fill);
}

void kiln_fill_bind(kiln_fill *fill, const uint16_t *permutation, double binding) {
    uint32_t side = fill->side;
    for (uint32_t j = 0; j < side * side; j++) {
        if (permutation[j]) {
            uint32_t row = j / side;
            uint32_t column = side + j % side;
            double field = (double)kiln_image_field(fill->image, permutation, j) -
                           fill->reward[row] - fill->reward[column];
            add_reward(fill, row, (field + binding) / 2);
            add_reward(fill, column, (field + binding) / 2);
        }
    }
    set_biases(fill);
}

int64_t kiln_fill_earned(const kiln_fill *fill, const uint32_t *ones) {
    int64_t earned = 0;
    for (uint32_t line = 0; line < 2 * fill->side; line++) {
        earned += whole_reward(fill, line) * ones[line];
    }
    return earned;
}
