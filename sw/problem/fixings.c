// Which bits are fixed: by the user, or by a bias that outweighs everything else.
#include <inttypes.h>
#include <stdlib.h>

#include "problem/restrict.h"

enum { MOST_BITS = 64 };

static bool set_bit(uint8_t *fixed, uint32_t bit, uint8_t value) {
    bool agrees = fixed[bit] == KILN_FREE || fixed[bit] == value;
    fixed[bit] = value;
    return agrees;
}

static bool fix_named(const kiln_model *model, kiln_fixing fixing, uint8_t *fixed,
                      kiln_error *error) {
    kiln_variable variable = model->variables[fixing.variable];
    const char *name = kiln_name(&model->variable_names, fixing.variable);
    uint32_t first_bit = variable.first_bit;
    uint8_t bits[MOST_BITS] = {0};
    variable.first_bit = 0;
    if (fixing.value >= variable.lower && fixing.value <= variable.upper) {
        kiln_variable_encode(&variable, fixing.value, bits);
    }
    if (kiln_variable_value(&variable, bits) != fixing.value) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "%s cannot be fixed at %" PRId64 ": its values run from %" PRId64
                         " to %" PRId64 "%s",
                         name, fixing.value, variable.lower, variable.upper,
                         model->names_only ? ", with none between" : "");
    }
    for (uint32_t k = 0; k < variable.bits; k++) {
        if (!set_bit(fixed, first_bit + k, bits[k])) {
            return kiln_fail(error, KILN_ERROR_INPUT, "%s is fixed at two values", name);
        }
    }
    return true;
}

static bool fix_one(const kiln_problem *problem, kiln_fixing fixing, uint8_t *fixed,
                    kiln_error *error) {
    uint32_t count = problem->model ? problem->model->variable_names.count : problem->variables;
    if (fixing.variable >= count) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "variable %u cannot be fixed: the variables are 0 to %u", fixing.variable,
                         count - 1);
    }
    if (problem->model) {
        return fix_named(problem->model, fixing, fixed, error);
    }
    if (fixing.value != 0 && fixing.value != 1) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "variable %u can be fixed at 0 or 1, not at %" PRId64, fixing.variable,
                         fixing.value);
    }
    return set_bit(fixed, fixing.variable, (uint8_t)fixing.value) ||
           kiln_fail(error, KILN_ERROR_INPUT, "variable %u is fixed at two values",
                     fixing.variable);
}

static bool clear_lines(uint32_t side, uint32_t row, uint32_t column, uint8_t *fixed,
                        kiln_error *error) {
    for (uint32_t k = 0; k < side; k++) {
        if ((k != column && !set_bit(fixed, row * side + k, 0)) ||
            (k != row && !set_bit(fixed, k * side + column, 0))) {
            return kiln_fail(error, KILN_ERROR_INPUT,
                             "the fixings put two 1s into one row or column of the one-hot grid, "
                             "so no answer can keep them");
        }
    }
    return true;
}

bool kiln_fix_bits(const kiln_problem *problem, const kiln_fixing *fixings, size_t count,
                   uint8_t *fixed, kiln_error *error) {
    memset(fixed, KILN_FREE, problem->variables);
    for (size_t k = 0; k < count; k++) {
        if (!fix_one(problem, fixings[k], fixed, error)) {
            return false;
        }
    }
    uint32_t side = kiln_grid_side(problem);
    for (uint32_t row = 0; row < side; row++) {
        for (uint32_t column = 0; column < side; column++) {
            if (fixed[row * side + column] == 1 && !clear_lines(side, row, column, fixed, error)) {
                return false;
            }
        }
    }
    return true;
}

// The largest coupling or, with none, the smallest bias that is not 0.
static int64_t ordinary_size(const kiln_problem *problem) {
    const kiln_qubo *cost = &problem->cost;
    int64_t largest = 0;
    for (size_t at = 0; at < cost->row_start[problem->variables]; at++) {
        largest = KILN_MAX(largest, llabs(kiln_qubo_coupling(cost, at)));
    }
    int64_t smallest = INT64_MAX;
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        smallest = cost->diagonal[bit] ? KILN_MIN(smallest, llabs(cost->diagonal[bit])) : smallest;
    }
    return largest ? largest : smallest;
}

static bool bias_decides(const kiln_qubo *cost, uint32_t bit) {
    int64_t margin = llabs(cost->diagonal[bit]);
    for (size_t at = cost->row_start[bit]; at < cost->row_start[bit + 1]; at++) {
        int64_t coupling = kiln_qubo_coupling(cost, at);
        margin -= (coupling > 0) != (cost->diagonal[bit] > 0) ? llabs(coupling) : 0;
    }
    return margin > 0;
}

// One coupling is enough to clear most problems, without reading the rest.
static bool may_have_dominant_bias(const kiln_problem *problem, double dominance) {
    const kiln_qubo *cost = &problem->cost;
    int64_t coupling = cost->row_start[problem->variables] ? llabs(kiln_qubo_coupling(cost, 0)) : 0;
    int64_t largest = 0;
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        largest = KILN_MAX(largest, llabs(cost->diagonal[bit]));
    }
    return (double)largest > dominance * (double)coupling;
}

uint32_t kiln_fix_dominant_bits(const kiln_problem *problem, double dominance, uint8_t *fixed) {
    if (!may_have_dominant_bias(problem, dominance)) {
        return 0;
    }
    const kiln_qubo *cost = &problem->cost;
    double threshold = dominance * (double)ordinary_size(problem);
    uint32_t count = 0;
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        if (fixed[bit] == KILN_FREE && (double)llabs(cost->diagonal[bit]) > threshold &&
            bias_decides(cost, bit)) {
            fixed[bit] = cost->diagonal[bit] < 0;
            count++;
        }
    }
    return count;
}

void kiln_restrict_state(const kiln_problem *problem, const uint8_t *fixed, const uint8_t *whole,
                         uint8_t *part) {
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        if (fixed[bit] == KILN_FREE) {
            *part++ = whole[bit];
        }
    }
}

void kiln_extend_state(const kiln_problem *problem, const uint8_t *fixed, const uint8_t *part,
                       uint8_t *whole) {
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        whole[bit] = fixed[bit] == KILN_FREE ? *part++ : fixed[bit];
    }
}

bool kiln_keeps_fixings(const kiln_problem *problem, const uint8_t *fixed, const uint8_t *bits) {
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        if (fixed[bit] != KILN_FREE && fixed[bit] != bits[bit]) {
            return false;
        }
    }
    return true;
}
