// Solution files of named variables: a name and a value on each line, as Gurobi, HiGHS and SCIP
// write them.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "io/draft.h"
#include "io/values.h"

// Other solvers' integers are only this close to whole numbers.
#define INTEGRALITY_TOLERANCE 1e-5

#define NOT_GIVEN INT64_MIN

void kiln_write_values(FILE *stream, const kiln_problem *problem, const uint8_t *bits,
                       const kiln_score *score) {
    fprintf(stream, "# Objective value = %s\n", score->text);
    for (uint32_t v = 0; v < problem->model->variable_names.count; v++) {
        fprintf(stream, "%s %" PRId64 "\n", kiln_problem_variable_name(problem, v),
                kiln_problem_value(problem, bits, v));
    }
}

static bool starts_with(kiln_word line, const char *start) {
    return kiln_word_is((kiln_word){line.start, KILN_MIN(line.length, strlen(start))}, start);
}

static bool is_one_of(char character, const char *set) {
    return character != '\0' && strchr(set, character);
}

// Splits a line at its last number, since a name may hold anything. False if it ends with none.
static bool split_line(kiln_word line, kiln_word *name, double *value) {
    static const char separators[] = " \t=,;:";
    const char *remark = memchr(line.start, '\t', line.length);
    if (remark && strncmp(remark, "\t(obj:", strlen("\t(obj:")) == 0) { // SCIP's
        line.length = (size_t)(remark - line.start);
    }
    size_t end = line.length;
    while (end > 0 && is_one_of(line.start[end - 1], separators)) {
        end--;
    }
    size_t start = end;
    while (start > 0 && !is_one_of(line.start[start - 1], separators)) {
        start--;
    }
    *name = (kiln_word){line.start, start};
    while (name->length > 0 && is_one_of(name->start[name->length - 1], separators)) {
        name->length--;
    }
    kiln_number number = {0, 0};
    bool found = kiln_word_number((kiln_word){line.start + start, end - start}, &number);
    *value = number.value;
    return found;
}

static bool store_value(const kiln_text *text, const kiln_model *model, uint32_t variable,
                        double value, int64_t *values) {
    const char *name = kiln_name(&model->variable_names, variable);
    if (values[variable] != NOT_GIVEN) {
        return kiln_text_fail(text, "%s is given a second value", name);
    }
    if (fabs(value - round(value)) > INTEGRALITY_TOLERANCE || fabs(value) > KILN_MAX_VALUE) {
        return kiln_text_fail(text, "%s is %.15g, but must be a whole number within %.2g", name,
                              value, (double)KILN_MAX_VALUE);
    }
    values[variable] = llround(value);
    return true;
}

static bool states_cost(kiln_word name) {
    return starts_with(name, "# Objective") || starts_with(name, "Objective") ||
           kiln_word_is(name, "=obj");
}

static bool read_line(kiln_text *text, kiln_word line, const kiln_model *model,
                      kiln_verdict *verdict) {
    kiln_word name;
    double value = 0;
    bool has_value = split_line(line, &name, &value);
    uint32_t variable =
        has_value ? kiln_names_find(&model->variable_names, name.start, name.length) : KILN_NO_NAME;
    if (variable != KILN_NO_NAME) {
        return store_value(text, model, variable, value, verdict->values);
    }
    if (has_value && states_cost(name)) {
        verdict->has_stated_cost = true;
        verdict->stated_cost = value;
        return true;
    }
    if (line.length == 0 || line.start[0] == '#' || kiln_names_range_slack(model, name)) {
        return true;
    }
    if (has_value) {
        return kiln_text_fail(text, "the problem has no variable '%s'",
                              kiln_word_excerpt(name).text);
    }
    if (kiln_names_find(&model->variable_names, line.start, strcspn(line.start, " \t\n=")) !=
        KILN_NO_NAME) {
        return kiln_text_fail(text, "'%s' should end with a value", kiln_word_excerpt(line).text);
    }
    text->at = line.start;
    kiln_text_ignore_line(text);
    return true;
}

bool kiln_holds_values(kiln_text text, const kiln_model *model) {
    for (; *text.at != '\0'; text.at += *text.at == '\n') {
        kiln_word name;
        double value = 0;
        if (split_line(kiln_text_rest_of_line(&text), &name, &value) &&
            (states_cost(name) ||
             kiln_names_find(&model->variable_names, name.start, name.length) != KILN_NO_NAME)) {
            return true;
        }
    }
    return false;
}

// SCIP leaves out the variables that are 0.
static void fill_missing(const kiln_text *text, const kiln_model *model, int64_t *values) {
    uint32_t missing = 0;
    uint32_t first = 0;
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        const kiln_variable *variable = &model->variables[v];
        if (values[v] == NOT_GIVEN) {
            bool fixed = variable->stated_lower == variable->stated_upper;
            values[v] = fixed ? variable->lower : 0;
            first = !fixed && missing++ == 0 ? v : first;
        }
    }
    if (missing > 0) {
        kiln_notes_add(text->notes, "%s: %u variable%s no value, such as %s; 0 is taken",
                       text->name, missing, missing == 1 ? " has" : "s have",
                       kiln_name(&model->variable_names, first));
    }
}

bool kiln_read_values(kiln_text *text, const kiln_problem *problem, kiln_verdict *verdict) {
    const kiln_model *model = problem->model;
    verdict->values = kiln_allocate(model->variable_names.count, sizeof(int64_t), text->error);
    if (!verdict->values) {
        return false;
    }
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        verdict->values[v] = NOT_GIVEN;
    }
    // HiGHS puts its status before the columns, and the rows' sums after them.
    const char *columns = strstr(text->at, "\n# Columns ");
    for (; *text->at != '\0'; text->at += *text->at == '\n', text->line++) {
        kiln_word line = kiln_text_rest_of_line(text);
        if (columns && starts_with(line, "# Rows ")) {
            break;
        }
        bool is_status = columns && line.start < columns && !states_cost(line);
        if (!is_status && !read_line(text, line, model, verdict)) {
            return false;
        }
    }
    fill_missing(text, model, verdict->values);
    bool scored = kiln_score_values(problem, verdict->values, &verdict->score, text->error);
    verdict->has_cost = verdict->score.feasible || !model->names_only;
    return scored;
}
