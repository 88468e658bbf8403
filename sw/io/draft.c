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
    if (!refuse_continuous(draft, *text)) {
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
