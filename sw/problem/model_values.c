// Reads a state in a model's own terms: values, the objective, and rows that are broken.
#include <math.h>
#include <stdio.h>

#include "problem/problem.h"

int64_t kiln_variable_value(const kiln_variable *variable, const uint8_t *bits) {
    int64_t value = variable->lower;
    for (uint32_t bit = 0; bit < variable->bits; bit++) {
        value += bits[variable->first_bit + bit] * kiln_bit_weight(variable, bit);
    }
    return value;
}

void kiln_variable_encode(const kiln_variable *variable, int64_t value, uint8_t *bits) {
    int64_t left = value - variable->lower;
    for (uint32_t bit = variable->bits; bit-- > 0;) {
        bool needed = left >= INT64_C(1) << bit; // more than the bits below can make
        bits[variable->first_bit + bit] = needed;
        left -= needed * kiln_bit_weight(variable, bit);
    }
}

static int64_t value_of(const kiln_model *model, uint32_t variable, kiln_model_state state) {
    if (variable == KILN_CONSTANT) {
        return 1;
    }
    return state.values ? state.values[variable]
                        : kiln_variable_value(&model->variables[variable], state.bits);
}

// The verdict is the integer row's, so that it is the same wherever it is asked.
static bool row_holds(const kiln_model *model, uint32_t index, kiln_model_state state) {
    const kiln_linear_row *row = &model->whole.rows[index];
    kiln_int128 load = 0;
    for (size_t at = row->start; at < row->end; at++) {
        load +=
            (kiln_int128)model->whole.value[at] * value_of(model, model->whole.column[at], state);
    }
    return (row->lower == -KILN_NO_BOUND || load >= row->lower) &&
           (row->upper == KILN_NO_BOUND || load <= row->upper);
}

double kiln_model_violation(const kiln_model *model, uint32_t row, kiln_model_state state) {
    if (row_holds(model, row, state)) {
        return 0;
    }
    const kiln_stated_row *stated = &model->rows[row];
    long double sum = 0;
    for (size_t at = stated->start; at < stated->end; at++) {
        kiln_coefficient term = model->coefficients[at];
        sum += (long double)term.value * value_of(model, term.variable, state);
    }
    double over = (double)(sum - stated->upper);
    double under = (double)(stated->lower - sum);
    double amount = fmax(over, under);
    // Only a rounded row can be broken while its own sum is within bounds.
    return copysign(amount > 0 ? amount : model->whole.rows[row].unit, over >= under ? 1 : -1);
}

double kiln_model_objective(const kiln_model *model, kiln_model_state state) {
    long double sum = 0;
    for (size_t i = 0; i < model->objective.count; i++) {
        kiln_term term = model->objective.items[i];
        sum += (long double)term.value * value_of(model, term.row, state) *
               value_of(model, term.column, state);
    }
    return (double)sum;
}

void kiln_model_tell_violation(const kiln_model *model, uint32_t row, double violation, char *text,
                               size_t size) {
    const char *name = kiln_name(&model->row_names, row);
    snprintf(text, size, "row %.*s is %s by %.12g", kiln_name_shown(name), name,
             violation > 0 ? "over" : "under", fabs(violation));
}

const char *kiln_problem_variable_name(const kiln_problem *problem, uint32_t variable) {
    const kiln_model *model = problem->model;
    return model && variable < model->variable_names.count
               ? kiln_name(&model->variable_names, variable)
               : NULL;
}

const char *kiln_problem_row_name(const kiln_problem *problem, uint32_t row) {
    const kiln_model *model = problem->model;
    return model && row < model->row_names.count ? kiln_name(&model->row_names, row) : NULL;
}

int64_t kiln_problem_value(const kiln_problem *problem, const uint8_t *bits, uint32_t variable) {
    return kiln_variable_value(&problem->model->variables[variable], bits);
}

double kiln_problem_violation(const kiln_problem *problem, const uint8_t *bits, uint32_t row) {
    return kiln_model_violation(problem->model, row, (kiln_model_state){.bits = bits});
}
