#include "io/draft.h"

#include <math.h>
#include <stdio.h>

#include "problem/build.h"
#include "problem/grow.h"

#define LEAST_INFINITY 1e20

bool kiln_draft_variable(kiln_draft *draft, const kiln_text *text, kiln_word name,
                         uint32_t *index) {
    kiln_model *model = draft->model;
    *index = kiln_names_find(&model->variable_names, name.start, name.length);
    if (*index != KILN_NO_NAME) {
        return true;
    }
    *index = model->variable_names.count;
    uint8_t *types = kiln_grow(draft->types, &draft->type_room, (size_t)*index + 1, 1, text->error);
    if (!types) {
        return false;
    }
    draft->types = types;
    types[*index] = KILN_CONTINUOUS;
    kiln_variable variable = {.stated_upper = INFINITY, .line = text->line};
    return kiln_model_new_variable(model, name.start, name.length, variable, text->error) ||
           kiln_text_locate_error(text);
}

double kiln_draft_bound(double value) {
    return fabs(value) < LEAST_INFINITY ? value : copysign(INFINITY, value);
}

static bool is_continuous(const kiln_draft *draft, uint32_t index) {
    const kiln_variable *variable = &draft->model->variables[index];
    bool fixed = variable->stated_lower == variable->stated_upper &&
                 variable->stated_lower == floor(variable->stated_lower);
    return draft->types[index] == KILN_CONTINUOUS && !fixed;
}

bool kiln_names_range_slack(const kiln_model *model, kiln_word name) {
    return name.length > 2 && memcmp(name.start, "Rg", 2) == 0 &&
           kiln_names_find(&model->row_names, name.start + 2, name.length - 2) != KILN_NO_NAME;
}

static void count_uses(const kiln_model *model, uint32_t *uses) {
    for (size_t at = 0; at < model->coefficient_count; at++) {
        uses[model->coefficients[at].variable]++;
    }
    for (size_t i = 0; i < model->objective.count; i++) {
        const uint32_t factors[] = {model->objective.items[i].row,
                                    model->objective.items[i].column};
        for (size_t k = 0; k < 2 && factors[k] != KILN_CONSTANT; k++) {
            uses[factors[k]] += 2; // never a slack's one use
        }
    }
}

// Closes the gaps that the slacks leave. `index` comes in as each variable's uses, and goes out as
// its new index, or KILN_NO_NAME for a slack. Their bounds stay in `before`.
static bool drop_slacks(kiln_draft *draft, const kiln_variable *before, uint32_t *index,
                        kiln_error *error) {
    kiln_model *model = draft->model;
    kiln_names kept = {0};
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        const char *text = kiln_name(&model->variable_names, v);
        kiln_word name = {text, strlen(text)};
        if (draft->types[v] == KILN_CONTINUOUS && index[v] == 1 &&
            kiln_names_range_slack(model, name)) {
            index[v] = KILN_NO_NAME;
            continue;
        }
        index[v] = kept.count;
        model->variables[kept.count] = before[v];
        draft->types[kept.count] = draft->types[v];
        if (!kiln_names_add(&kept, name.start, name.length, error)) {
            kiln_names_free(&kept);
            return false;
        }
    }
    kiln_names_free(&model->variable_names);
    model->variable_names = kept;
    return true;
}

static void widen(kiln_stated_row *row, double coefficient, const kiln_variable *slack) {
    double one = coefficient * slack->stated_lower;
    double other = coefficient * slack->stated_upper;
    row->lower -= isinf(row->lower) || coefficient == 0 ? 0 : fmax(one, other);
    row->upper -= isinf(row->upper) || coefficient == 0 ? 0 : fmin(one, other);
}

static void renumber(kiln_model *model, const kiln_variable *before, const uint32_t *index) {
    model->coefficient_count = 0;
    for (uint32_t r = 0; r < model->row_names.count; r++) {
        kiln_stated_row *row = &model->rows[r];
        size_t start = model->coefficient_count;
        for (size_t at = row->start; at < row->end; at++) {
            kiln_coefficient term = model->coefficients[at];
            if (index[term.variable] == KILN_NO_NAME) {
                widen(row, term.value, &before[term.variable]);
            } else {
                model->coefficients[model->coefficient_count++] =
                    (kiln_coefficient){index[term.variable], term.value};
            }
        }
        row->start = start;
        row->end = model->coefficient_count;
    }
    for (size_t i = 0; i < model->objective.count; i++) {
        kiln_term *term = &model->objective.items[i];
        term->row = term->row == KILN_CONSTANT ? KILN_CONSTANT : index[term->row];
        term->column = term->column == KILN_CONSTANT ? KILN_CONSTANT : index[term->column];
    }
}

static bool fold_range_slacks(kiln_draft *draft, kiln_error *error) {
    kiln_model *model = draft->model;
    uint32_t count = model->variable_names.count;
    if (count == 0 || !memchr(draft->types, KILN_CONTINUOUS, count)) {
        return true;
    }
    uint32_t *index = kiln_allocate(count, sizeof *index, error);
    kiln_variable *before = kiln_allocate(count, sizeof *before, error);
    bool folded = index && before;
    if (folded) {
        memcpy(before, model->variables, count * sizeof *before);
        count_uses(model, index);
        folded = drop_slacks(draft, before, index, error);
    }
    if (folded) {
        renumber(model, before, index);
    }
    free(index);
    free(before);
    return folded;
}

static bool refuse_continuous(const kiln_draft *draft, kiln_text text) {
    const kiln_model *model = draft->model;
    uint32_t count = 0;
    uint32_t first = 0;
    for (uint32_t v = model->variable_names.count; v-- > 0;) {
        if (is_continuous(draft, v)) {
            count++;
            first = v;
        }
    }
    if (count == 0) {
        return true;
    }
    char others[48] = "";
    if (count > 1) {
        snprintf(others, sizeof others, " (and so %s %u more)", count > 2 ? "are" : "is",
                 count - 1);
    }
    text.line = model->variables[first].line;
    return kiln_text_fail(&text,
                          "the variable %s is continuous%s, and Kiln takes only binary and "
                          "integer variables; declare it as one of these",
                          kiln_name(&model->variable_names, first), others);
}

bool kiln_draft_finish(kiln_draft *draft, const kiln_text *text, kiln_problem *problem) {
    kiln_model *model = draft->model;
    if (!fold_range_slacks(draft, text->error) || !refuse_continuous(draft, *text)) {
        return false;
    }
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        kiln_variable *variable = &model->variables[v];
        if (draft->types[v] == KILN_BINARY) {
            variable->stated_lower = fmax(variable->stated_lower, 0);
            variable->stated_upper = fmin(variable->stated_upper, 1);
        }
    }
    draft->model = NULL;
    return kiln_build_model(problem, model, text->name, text->error);
}

void kiln_draft_free(kiln_draft *draft) {
    kiln_model_free(draft->model);
    free(draft->types);
    *draft = (kiln_draft){0};
}
