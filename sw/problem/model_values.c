// Reads a state in a model's own terms: values, the objective, and rows that are broken.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "problem/faults.h"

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

int64_t kiln_model_value(const kiln_model *model, uint32_t variable, kiln_model_state state) {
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
        load += (kiln_int128)model->whole.value[at] *
                kiln_model_value(model, model->whole.column[at], state);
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
        sum += (long double)term.value * kiln_model_value(model, term.variable, state);
    }
    double over = (double)(sum - stated->upper);
    double under = (double)(stated->lower - sum);
    double amount = fmax(over, under);
    // Only a rounded row can be broken while its own sum is within bounds.
    return copysign(amount > 0 ? amount : model->whole.rows[row].unit, over >= under ? 1 : -1);
}

static void list_broken_rows(const kiln_model *model, kiln_model_state state, kiln_faults *faults) {
    for (uint32_t row = 0; row < model->row_names.count; row++) {
        double violation = kiln_model_violation(model, row, state);
        const char *name = kiln_name(&model->row_names, row);
        size_t room = 0;
        char *text = violation != 0 ? kiln_faults_add(faults, &room) : NULL;
        if (text) {
            snprintf(text, room, "row %.*s is %s by %.12g", kiln_name_shown(name), name,
                     violation > 0 ? "over" : "under", fabs(violation));
        }
    }
}

void kiln_tell_broken_rows(const kiln_problem *problem, const uint8_t *bits, char *why,
                           size_t size) {
    kiln_faults faults = {why, size, 0};
    list_broken_rows(problem->model, (kiln_model_state){.bits = bits}, &faults);
    kiln_faults_end(&faults);
}

static bool is_spin(const kiln_variable *variable) {
    return variable->bits == 1 && variable->upper - variable->lower == 2;
}

static void list_broken_bounds(const kiln_model *model, const int64_t *values,
                               kiln_faults *faults) {
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        const kiln_variable *variable = &model->variables[v];
        const char *name = kiln_name(&model->variable_names, v);
        double value = (double)values[v];
        bool allowed = value >= variable->stated_lower && value <= variable->stated_upper &&
                       !(is_spin(variable) && value == 0);
        bool two_values = is_spin(variable) || variable->stated_upper - variable->stated_lower == 1;
        size_t room = 0;
        char *text = allowed ? NULL : kiln_faults_add(faults, &room);
        if (text) {
            snprintf(text, room, "%.*s is %" PRId64 ", not %s%.15g %s %.15g", kiln_name_shown(name),
                     name, values[v], two_values ? "" : "from ", variable->stated_lower,
                     two_values ? "or" : "to", variable->stated_upper);
        }
    }
}

// False if a value lies outside the range of its bits.
bool kiln_encode_values(const kiln_model *model, const int64_t *values, uint8_t *bits) {
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        const kiln_variable *variable = &model->variables[v];
        if (values[v] < variable->lower || values[v] > variable->upper) {
            return false;
        }
        kiln_variable_encode(variable, values[v], bits);
    }
    return true;
}

static double objective_of(const kiln_model *model, kiln_model_state state) {
    long double sum = 0;
    for (size_t i = 0; i < model->objective.count; i++) {
        kiln_term term = model->objective.items[i];
        sum += (long double)term.value * kiln_model_value(model, term.row, state) *
               kiln_model_value(model, term.column, state);
    }
    return (double)sum;
}

bool kiln_score_values(const kiln_problem *problem, const int64_t *values, kiln_score *score,
                       kiln_error *error) {
    const kiln_model *model = problem->model;
    kiln_model_state state = {.values = values};
    uint8_t *bits = kiln_allocate(problem->variables, 1, error);
    if (!bits) {
        return false;
    }
    if (kiln_encode_values(model, values, bits)) {
        *score = kiln_problem_score(problem, bits);
    } else {
        *score = (kiln_score){.cost = INT64_MAX, .value = objective_of(model, state)};
        kiln_format_real(score->text, sizeof score->text, score->value);
    }
    free(bits);
    kiln_faults faults = {score->violated, sizeof score->violated, 0};
    list_broken_bounds(model, values, &faults);
    list_broken_rows(model, state, &faults);
    score->feasible = kiln_faults_end(&faults);
    return true;
}

const char *kiln_problem_variable_name(const kiln_problem *problem, uint32_t variable) {
    const kiln_model *model = problem ? problem->model : NULL;
    return model && variable < model->variable_names.count
               ? kiln_name(&model->variable_names, variable)
               : NULL;
}

const char *kiln_problem_row_name(const kiln_problem *problem, uint32_t row) {
    const kiln_model *model = problem ? problem->model : NULL;
    return model && row < model->row_names.count ? kiln_name(&model->row_names, row) : NULL;
}

int64_t kiln_problem_value(const kiln_problem *problem, const uint8_t *bits, uint32_t variable) {
    bool exists = bits && kiln_problem_variable_name(problem, variable);
    return exists ? kiln_variable_value(&problem->model->variables[variable], bits) : 0;
}

bool kiln_problem_set_value(const kiln_problem *problem, uint8_t *bits, uint32_t variable,
                            int64_t value) {
    const kiln_variable *named = bits && kiln_problem_variable_name(problem, variable)
                                     ? &problem->model->variables[variable]
                                     : NULL;
    if (!named || value < named->lower || value > named->upper) {
        return false;
    }
    kiln_variable_encode(named, value, bits);
    return kiln_variable_value(named, bits) == value;
}

double kiln_problem_violation(const kiln_problem *problem, const uint8_t *bits, uint32_t row) {
    bool exists = bits && kiln_problem_row_name(problem, row);
    return exists ? kiln_model_violation(problem->model, row, (kiln_model_state){.bits = bits}) : 0;
}
