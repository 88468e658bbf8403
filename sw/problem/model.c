// Collects a model's variables, objective and rows, and refuses what is malformed.
#include "problem/model.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "problem/grow.h"
#include "problem/printable.h"
#include "problem/problem.h"

kiln_model *kiln_model_new(kiln_error *error) {
    return kiln_allocate(1, sizeof(kiln_model), error);
}

void kiln_model_free(kiln_model *model) {
    if (!model) {
        return;
    }
    kiln_names_free(&model->variable_names);
    kiln_names_free(&model->row_names);
    free(model->variables);
    free(model->rows);
    free(model->coefficients);
    kiln_terms_free(&model->objective);
    kiln_linear_free(&model->whole);
    free(model);
}

static bool add_name(kiln_names *names, const char *name, size_t length, char prefix,
                     kiln_error *error) {
    if (length > 0) {
        return kiln_is_printable(name, length)
                   ? kiln_names_add(names, name, length, error)
                   : kiln_fail(error, KILN_ERROR_INPUT,
                               "a name holds a control character, or is not UTF-8");
    }
    char made[32];
    size_t number = (size_t)names->count + 1;
    do {
        length = (size_t)snprintf(made, sizeof made, "%c%zu", prefix, number);
        number += names->count;
    } while (kiln_names_find(names, made, length) != KILN_NO_NAME);
    return kiln_names_add(names, made, length, error);
}

bool kiln_model_new_variable(kiln_model *model, const char *name, size_t length,
                             kiln_variable variable, kiln_error *error) {
    size_t count = model->variable_names.count;
    if (count == KILN_MAX_VARIABLES) {
        return kiln_fail(error, KILN_ERROR_INPUT, "more than the limit of %d variables",
                         KILN_MAX_VARIABLES);
    }
    kiln_variable *variables =
        kiln_grow(model->variables, &model->variable_room, count + 1, sizeof variable, error);
    if (!variables) {
        return false;
    }
    model->variables = variables;
    variables[count] = variable;
    return add_name(&model->variable_names, name, length, 'x', error);
}

bool kiln_model_add_coefficient(kiln_model *model, uint32_t variable, double value,
                                kiln_error *error) {
    if (model->coefficient_count == KILN_MAX_TERMS) {
        return kiln_fail(error, KILN_ERROR_INPUT, "more than the limit of %d coefficients",
                         KILN_MAX_TERMS);
    }
    kiln_coefficient *coefficients =
        kiln_grow(model->coefficients, &model->coefficient_room, model->coefficient_count + 1,
                  sizeof *coefficients, error);
    if (!coefficients) {
        return false;
    }
    model->coefficients = coefficients;
    coefficients[model->coefficient_count++] = (kiln_coefficient){variable, value};
    return true;
}

bool kiln_model_end_row(kiln_model *model, const char *name, size_t length, kiln_stated_row row,
                        kiln_error *error) {
    size_t count = model->row_names.count;
    if (count == KILN_MAX_ROWS) {
        return kiln_fail(error, KILN_ERROR_INPUT, "more than the limit of %d rows", KILN_MAX_ROWS);
    }
    kiln_stated_row *rows = kiln_grow(model->rows, &model->row_room, count + 1, sizeof row, error);
    if (!rows) {
        return false;
    }
    model->rows = rows;
    row.start = count > 0 ? rows[count - 1].end : 0;
    row.end = model->coefficient_count;
    rows[count] = row;
    return add_name(&model->row_names, name, length, 'R', error);
}

static bool check_bounds(const char *what, uint32_t index, double lower, double upper,
                         kiln_error *error) {
    return (!isnan(lower) && !isnan(upper)) ||
           kiln_fail(error, KILN_ERROR_INPUT, "a bound of %s %u is not a number", what, index);
}

bool kiln_model_add_variable(kiln_model *model, const char *name, double lower, double upper,
                             kiln_error *error) {
    if (!kiln_given(model, error)) {
        return false;
    }
    name = name ? name : "";
    if (kiln_names_find(&model->variable_names, name, strlen(name)) != KILN_NO_NAME) {
        return kiln_fail(error, KILN_ERROR_INPUT, "two variables have the name %s", name);
    }
    kiln_variable variable = {.stated_lower = lower, .stated_upper = upper};
    return check_bounds("variable", model->variable_names.count, lower, upper, error) &&
           kiln_model_new_variable(model, name, strlen(name), variable, error);
}

static bool check_term(const kiln_model *model, const char *what, uint32_t variable, double value,
                       kiln_error *error) {
    if (variable >= model->variable_names.count) {
        return kiln_fail(error, KILN_ERROR_INPUT, "%s uses variable %u, but only %u were added",
                         what, variable, model->variable_names.count);
    }
    return isfinite(value) ||
           kiln_fail(error, KILN_ERROR_INPUT, "in %s, a coefficient of %s is not finite", what,
                     kiln_name(&model->variable_names, variable));
}

static bool check_terms(const kiln_model *model, const char *what, const kiln_coefficient *terms,
                        size_t count, kiln_error *error) {
    if (count > 0 && !terms) {
        return kiln_fail(error, KILN_ERROR_INPUT, "the terms of %s are missing", what);
    }
    for (size_t i = 0; i < count; i++) {
        if (!check_term(model, what, terms[i].variable, terms[i].value, error)) {
            return false;
        }
    }
    return true;
}

static bool copy_quadratic(const kiln_model *model, const kiln_quadratic *quadratic,
                           kiln_terms *objective, kiln_error *error) {
    if (quadratic->count > 0 && !quadratic->terms) {
        return kiln_fail(error, KILN_ERROR_INPUT, "the terms of the objective are missing");
    }
    if (!isfinite(quadratic->constant)) {
        return kiln_fail(error, KILN_ERROR_INPUT, "the objective's constant is not finite");
    }
    for (size_t i = 0; i < quadratic->count; i++) {
        kiln_term term = quadratic->terms[i];
        if (!check_term(model, "the objective", term.row, term.value, error) ||
            !check_term(model, "the objective", term.column, term.value, error) ||
            !kiln_terms_add(objective, term.row, term.column, (kiln_number){term.value, 0},
                            error)) {
            return false;
        }
    }
    return kiln_terms_add(objective, KILN_CONSTANT, KILN_CONSTANT,
                          (kiln_number){quadratic->constant, 0}, error);
}

bool kiln_model_set_objective(kiln_model *model, kiln_sense sense, const kiln_coefficient *linear,
                              size_t count, const kiln_quadratic *quadratic, kiln_error *error) {
    if (!kiln_given(model, error)) {
        return false;
    }
    kiln_terms objective = {.maximise = sense == KILN_MAXIMISE};
    bool copied = check_terms(model, "the objective", linear, count, error);
    for (size_t i = 0; copied && i < count; i++) {
        copied = kiln_terms_add(&objective, linear[i].variable, KILN_CONSTANT,
                                (kiln_number){linear[i].value, 0}, error);
    }
    if (!copied || (quadratic && !copy_quadratic(model, quadratic, &objective, error))) {
        kiln_terms_free(&objective);
        return false;
    }
    kiln_terms_free(&model->objective);
    model->objective = objective;
    return true;
}

bool kiln_model_add_row(kiln_model *model, const char *name, const kiln_coefficient *terms,
                        size_t count, double lower, double upper, kiln_error *error) {
    if (!kiln_given(model, error)) {
        return false;
    }
    name = name ? name : "";
    char what[32];
    snprintf(what, sizeof what, "row %u", model->row_names.count);
    size_t before = model->coefficient_count;
    bool added = check_bounds("row", model->row_names.count, lower, upper, error) &&
                 check_terms(model, what, terms, count, error);
    for (size_t i = 0; added && i < count; i++) {
        added = kiln_model_add_coefficient(model, terms[i].variable, terms[i].value, error);
    }
    kiln_stated_row row = {.lower = lower, .upper = upper};
    if (!added || !kiln_model_end_row(model, name, strlen(name), row, error)) {
        model->coefficient_count = before;
        return false;
    }
    return true;
}

bool kiln_model_set_weight(kiln_model *model, uint32_t row, double weight, kiln_error *error) {
    if (!kiln_given(model, error)) {
        return false;
    }
    if (row >= model->row_names.count) {
        return kiln_fail(error, KILN_ERROR_INPUT, "there is no row %u: only %u were added", row,
                         model->row_names.count);
    }
    if (!(weight > 0 && isfinite(weight))) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "the weight of row %s must be positive and finite, not %g",
                         kiln_name(&model->row_names, row), weight);
    }
    model->rows[row].weight = weight;
    return true;
}
