#include "cli/values.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "cli/describe.h"

enum { VALUES_LISTED = 1000, LINE_WIDTH = 100, LABEL_WIDTH = 12 };

static uint32_t row_count(const kiln_problem *problem) {
    return problem->model ? problem->model->row_names.count : 0;
}

void cli_add_values_json(cJSON *object, const kiln_problem *problem, kiln_model_state state) {
    const kiln_model *model = problem->model;
    cJSON *values = model ? cJSON_AddObjectToObject(object, "values") : NULL;
    for (uint32_t v = 0; values && v < model->variable_names.count; v++) {
        cli_json_add_integer(values, kiln_name(&model->variable_names, v),
                             kiln_model_value(model, v, state));
    }
}

void cli_add_broken_rows_json(cJSON *object, const kiln_problem *problem, kiln_model_state state) {
    cJSON *rows = kiln_is_model(problem) ? cJSON_AddArrayToObject(object, "broken_rows") : NULL;
    for (uint32_t row = 0; row < row_count(problem); row++) {
        double violation = kiln_model_violation(problem->model, row, state);
        if (violation != 0) {
            cJSON *entry = cJSON_CreateObject();
            cJSON_AddStringToObject(entry, "name", kiln_problem_row_name(problem, row));
            cJSON_AddNumberToObject(entry, "amount", fabs(violation));
            cJSON_AddStringToObject(entry, "side", violation > 0 ? "over" : "under");
            cJSON_AddItemToArray(rows, entry);
        }
    }
}

void cli_print_values(const kiln_problem *problem, kiln_model_state state) {
    const kiln_model *model = problem->model;
    if (!model) {
        return;
    }
    uint32_t nonzero = 0;
    int column = printf("%-*s", LABEL_WIDTH, "values");
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        int64_t value = kiln_model_value(model, v, state);
        const char *name = kiln_name(&model->variable_names, v);
        if (value == 0 || nonzero++ >= VALUES_LISTED) {
            continue;
        }
        int width = snprintf(NULL, 0, " %s=%" PRId64, name, value);
        if (column > LABEL_WIDTH && column + width > LINE_WIDTH) {
            column = printf("\n%*s", LABEL_WIDTH, "") - 1;
        }
        column += printf(" %s=%" PRId64, name, value);
    }
    puts(nonzero == 0 ? " every variable is 0" : "");
    if (nonzero > VALUES_LISTED) {
        cli_line("", "and %u more that are not 0, which --json and -o list",
                 nonzero - VALUES_LISTED);
    } else if (nonzero > 0 && nonzero < model->variable_names.count) {
        cli_line("", "the rest are 0");
    }
}

void cli_add_labels_json(cJSON *object, const kiln_problem *problem, const uint32_t *tour) {
    const kiln_names *names = &problem->city_names;
    cJSON *labels = tour && names->count > 0 ? cJSON_AddArrayToObject(object, "labels") : NULL;
    for (uint32_t stop = 0; labels && stop < names->count; stop++) {
        cJSON_AddItemToArray(labels, cJSON_CreateString(kiln_name(names, tour[stop] - 1)));
    }
}

void cli_print_labels(const kiln_problem *problem, const uint32_t *tour) {
    const kiln_names *names = &problem->city_names;
    int column = names->count > 0 ? printf("%-*s", LABEL_WIDTH, "labels") : 0;
    for (uint32_t stop = 0; stop < names->count; stop++) {
        const char *name = kiln_name(names, tour[stop] - 1);
        if (column > LABEL_WIDTH && column + snprintf(NULL, 0, " %s ->", name) > LINE_WIDTH) {
            column = printf("\n%*s", LABEL_WIDTH, "") - 1;
        }
        column += printf(" %s%s", name, stop + 1 < names->count ? " ->" : "\n");
    }
}

void cli_print_broken_rows(const kiln_problem *problem, kiln_model_state state, uint32_t most) {
    uint32_t broken = 0;
    for (uint32_t row = 0; row < row_count(problem); row++) {
        double violation = kiln_model_violation(problem->model, row, state);
        if (violation != 0 && broken++ < most) {
            cli_line(broken == 1 ? "broken rows" : "", "%s is %s by %.12g",
                     kiln_problem_row_name(problem, row), violation > 0 ? "over" : "under",
                     fabs(violation));
        }
    }
    if (broken > most) {
        cli_line("", "and %u more, which --json lists", broken - most);
    }
}

// A name may hold a comma, so an entry ends only after its number.
bool cli_weigh_rows(kiln_problem *problem, const char *list, kiln_error *error) {
    for (const char *at = list; at && *at != '\0';) {
        size_t length = strcspn(at, "=");
        char *end = NULL;
        double weight = at[length] == '=' ? strtod(at + length + 1, &end) : 0;
        if (!end || !(weight > 0 && isfinite(weight)) || (*end != ',' && *end != '\0')) {
            return kiln_fail(error, KILN_ERROR_INPUT,
                             "--row-weights: '%s' does not start with a name, = and a positive "
                             "number",
                             at);
        }
        if (!kiln_weigh_rows(problem, at, length, weight)) {
            return kiln_fail(error, KILN_ERROR_INPUT, "--row-weights: there is no row '%.*s'",
                             (int)length, at);
        }
        at = end + (*end == ',');
    }
    if (list && kiln_grid_side(problem)) {
        cli_note("--row-weights is not used: the rows form one grid, whose weight is --penalty");
    }
    return true;
}
