// Turns a model into a problem: integers become bits, and the objective and the rows follow.
#include "problem/compile.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "problem/build.h"

#define LARGEST_LOAD (INT64_C(1) << 61)
#define LARGEST_WHOLE_DOUBLE 0x1p53

void kiln_compile_error(const kiln_compilation *work, size_t line, const char *format, ...) {
    char text[sizeof work->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!work->source) {
        kiln_set_error(work->error, KILN_ERROR_INPUT, "%s", text);
    } else if (line == 0) {
        kiln_set_error(work->error, KILN_ERROR_INPUT, "%s: %s", work->source, text);
    } else {
        kiln_set_error(work->error, KILN_ERROR_INPUT, "%s:%zu: %s", work->source, line, text);
    }
}

static bool lay_out_bits(const kiln_compilation *work) {
    uint32_t bits = 0;
    for (uint32_t v = 0; v < work->model->variable_names.count; v++) {
        kiln_variable *variable = &work->model->variables[v];
        variable->first_bit = bits;
        variable->bits = kiln_bits_for(variable->upper - variable->lower);
        bits += variable->bits;
    }
    // Engines need something to flip, even if every variable is fixed.
    work->problem->variables = KILN_MAX(bits, 1);
    return bits <= KILN_MAX_VARIABLES ||
           kiln_compile_fail(work, 0, "the variables take %u bits, and the limit is %d", bits,
                             KILN_MAX_VARIABLES);
}

// Appends the row over bits, unless no state can break it. A row of negative values is negated, so
// that a one-hot group is found however it is written.
static bool expand_row(const kiln_compilation *work, uint32_t index, kiln_linear *rows) {
    const kiln_linear *whole = &work->model->whole;
    kiln_linear_row row = whole->rows[index];
    kiln_int128 shift = 0;
    kiln_int128 least = 0;
    kiln_int128 most = 0;
    for (size_t at = row.start; at < row.end; at++) {
        const kiln_variable *variable = &work->model->variables[whole->column[at]];
        kiln_int128 value = whole->value[at];
        shift += value * variable->lower;
        *(value < 0 ? &least : &most) += value * (variable->upper - variable->lower);
    }
    if (most - least + kiln_magnitude(shift) >= LARGEST_LOAD) {
        return kiln_compile_fail(work, work->model->rows[index].line,
                                 "the sum of row %s could overflow; narrow its variables' bounds, "
                                 "or give its coefficients fewer digits",
                                 row.name);
    }
    int64_t lower = (int64_t)KILN_MAX(row.lower - shift, least);
    int64_t upper = (int64_t)KILN_MIN(row.upper - shift, most);
    if (lower == least && upper == most) {
        return true;
    }
    int sign = most > 0 ? 1 : -1;
    size_t start = rows->entries;
    for (size_t at = row.start; at < row.end; at++) {
        const kiln_variable *variable = &work->model->variables[whole->column[at]];
        for (uint32_t bit = 0; bit < variable->bits; bit++) {
            rows->column[rows->entries] = variable->first_bit + bit;
            rows->value[rows->entries++] = sign * whole->value[at] * kiln_bit_weight(variable, bit);
        }
    }
    row.start = start;
    row.end = rows->entries;
    row.lower = sign > 0 ? lower : -upper;
    row.upper = sign > 0 ? upper : -lower;
    row.least = (int64_t)(sign > 0 ? least : -most);
    row.most = (int64_t)(sign > 0 ? most : -least);
    rows->rows[rows->count++] = row;
    return true;
}

static bool build_constraints(const kiln_compilation *work) {
    const kiln_linear *whole = &work->model->whole;
    size_t entries = 0;
    for (size_t at = 0; at < whole->entries; at++) {
        entries += work->model->variables[whole->column[at]].bits;
    }
    if (entries > KILN_MAX_TERMS) {
        return kiln_compile_fail(work, 0, "the rows take %zu coefficients, and the limit is %d",
                                 entries, KILN_MAX_TERMS);
    }
    kiln_linear rows;
    bool built = kiln_linear_init(&rows, whole->count, entries, work->error);
    for (uint32_t row = 0; built && row < whole->count; row++) {
        built = expand_row(work, row, &rows);
    }
    built = built && kiln_classify_rows(work, &rows);
    kiln_linear_free(&rows);
    return built;
}

// A variable is a sum of parts: its lower bound times 1, and a weight times each bit.
typedef struct {
    uint32_t bit; // or KILN_CONSTANT
    int64_t weight;
} part;

static uint32_t parts_of(const kiln_model *model, uint32_t index, part *parts) {
    if (index == KILN_CONSTANT) {
        parts[0] = (part){KILN_CONSTANT, 1};
        return 1;
    }
    const kiln_variable *variable = &model->variables[index];
    uint32_t count = 0;
    if (variable->lower != 0) {
        parts[count++] = (part){KILN_CONSTANT, variable->lower};
    }
    for (uint32_t bit = 0; bit < variable->bits; bit++) {
        parts[count++] = (part){variable->first_bit + bit, kiln_bit_weight(variable, bit)};
    }
    return count;
}

// A product of decimals stays a decimal: 0.1 x 3 is 0.3, which a product of doubles is not.
static kiln_number multiply(double value, kiln_int128 times, kiln_scale scale) {
    double rough = value * (double)times;
    if (times == 1 || !scale.exact || !(fabs(rough) * scale.factor < KILN_SUM_LIMIT)) {
        return (kiln_number){rough, 0};
    }
    int64_t steps = (int64_t)(kiln_scaled(scale, value) * times);
    return scale.factor == 1 ? kiln_number_from_integer(steps)
                             : (kiln_number){(double)steps / scale.factor, 0};
}

static bool expand_term(const kiln_compilation *work, kiln_term term, kiln_scale scale,
                        kiln_terms *terms) {
    part left[64];
    part right[64];
    uint32_t left_count = parts_of(work->model, term.row, left);
    uint32_t right_count = parts_of(work->model, term.column, right);
    for (uint32_t i = 0; i < left_count; i++) {
        for (uint32_t j = 0; j < right_count; j++) {
            uint32_t row = left[i].bit == KILN_CONSTANT ? right[j].bit : left[i].bit;
            uint32_t column = right[j].bit == KILN_CONSTANT ? row : right[j].bit;
            kiln_int128 times = (kiln_int128)left[i].weight * right[j].weight;
            if (!kiln_terms_add(terms, row, column, multiply(term.value, times, scale),
                                work->error)) {
                return false;
            }
        }
    }
    return true;
}

static bool build_cost(const kiln_compilation *work) {
    const kiln_terms *objective = &work->model->objective;
    kiln_survey survey = {0};
    for (size_t i = 0; i < objective->count; i++) {
        kiln_survey_add(&survey, objective->items[i].value);
    }
    kiln_scale scale = kiln_survey_scale(&survey, LARGEST_WHOLE_DOUBLE);
    kiln_terms terms = {.maximise = objective->maximise};
    bool built = true;
    for (size_t i = 0; built && i < objective->count; i++) {
        built = expand_term(work, objective->items[i], scale, &terms);
    }
    built = built && kiln_build_qubo(work->problem, work->problem->variables, &terms, NULL, true,
                                     work->error);
    kiln_terms_free(&terms);
    if (!built && work->error && work->error->status == KILN_ERROR_INPUT) {
        kiln_compile_error(work, 0, "in the objective, %s", work->error->message);
    }
    return built;
}

// Given weights were in the objective's units, whose step is only now known.
static void scale_weights(kiln_problem *problem) {
    for (uint32_t i = 0; i < problem->constraint_count; i++) {
        kiln_constraint *constraint = &problem->constraints[i];
        for (uint32_t row = 0; constraint->kind != KILN_GRID && row < constraint->linear.count;
             row++) {
            constraint->linear.rows[row].weight *= fabs(problem->scale);
        }
    }
}

bool kiln_build_model(kiln_problem *problem, kiln_model *model, const char *source,
                      kiln_error *error) {
    kiln_compilation work = {problem, model, source, error};
    problem->model = model;
    if (model->variable_names.count == 0) {
        return kiln_compile_fail(&work, 0, "the model has no variables");
    }
    if (!kiln_scale_rows(&work) || !kiln_infer_bounds(&work) || !lay_out_bits(&work) ||
        !build_constraints(&work) || !build_cost(&work)) {
        return false;
    }
    scale_weights(problem);
    return true;
}

kiln_problem *kiln_problem_from_model(kiln_model *model, kiln_error *error) {
    if (!kiln_given(model, error)) {
        return NULL;
    }
    kiln_problem *problem = kiln_problem_new(error);
    if (!problem) {
        kiln_model_free(model);
    } else if (!kiln_build_model(problem, model, NULL, error)) {
        kiln_problem_free(problem);
        return NULL;
    }
    return problem;
}

bool kiln_name_bits(kiln_problem *problem, kiln_names *names, bool spins, kiln_error *error) {
    kiln_model *model = problem->model = kiln_model_new(error);
    if (!model) {
        kiln_names_free(names);
        return false;
    }
    model->names_only = true;
    model->variable_names = *names;
    *names = (kiln_names){0};
    model->variables = kiln_allocate(problem->variables, sizeof *model->variables, error);
    for (uint32_t bit = 0; model->variables && bit < problem->variables; bit++) {
        model->variables[bit] = (kiln_variable){.stated_lower = spins ? -1 : 0,
                                                .stated_upper = 1,
                                                .lower = spins ? -1 : 0,
                                                .upper = 1,
                                                .first_bit = bit,
                                                .bits = 1};
    }
    return model->variables != NULL;
}
