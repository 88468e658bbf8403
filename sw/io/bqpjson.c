// bqpjson: scale x (offset + linear terms + quadratic terms), over the variables that it lists.
#include <stdio.h>
#include <string.h>

#include "io/json.h"
#include "io/settings.h"

static bool read_variable(const kiln_json_model *model, const cJSON *term, const char *key,
                          uint32_t *variable) {
    double id = 0;
    if (!kiln_json_number(model, term, key, &id)) {
        return false;
    }
    char label[32];
    snprintf(label, sizeof label, "%.15g", id);
    *variable = kiln_names_find(&model->labels, label, strlen(label));
    return *variable != KILN_NO_NAME ||
           kiln_text_refuse(model->text, "\"%s\" is %s, which \"variable_ids\" does not list", key,
                            label);
}

// The two keys are the same for a linear term.
static bool read_term(kiln_json_model *model, const cJSON *term, const char *tail,
                      const char *head) {
    uint32_t row = 0;
    uint32_t column = 0;
    double coefficient = 0;
    return read_variable(model, term, tail, &row) && read_variable(model, term, head, &column) &&
           (row != column || strcmp(tail, head) == 0 ||
            kiln_text_refuse(model->text, "a variable is joined to itself")) &&
           kiln_json_number(model, term, "coeff", &coefficient) &&
           kiln_json_add_term(model, row, column, coefficient);
}

static bool read_terms(kiln_json_model *model, const char *key, const char *tail,
                       const char *head) {
    const cJSON *list = NULL;
    if (!kiln_json_list(model, key, &list)) {
        return false;
    }
    kiln_error *error = model->text->error;
    size_t index = 0;
    for (const cJSON *term = list->child; term; term = term->next, index++) {
        if (!read_term(model, term, tail, head)) {
            return error && kiln_fail(error, error->status, "%s, in \"%s\"[%zu]", error->message,
                                      key, index);
        }
    }
    return true;
}

bool kiln_read_bqpjson(kiln_json_model *model) {
    double scale = 0;
    double offset = 0;
    bool read = kiln_json_basis(model, "variable_domain", "boolean", "spin") &&
                kiln_json_number(model, model->root, "scale", &scale) &&
                (scale > 0 || kiln_text_refuse(model->text, "\"scale\" must be above 0")) &&
                kiln_json_number(model, model->root, "offset", &offset) &&
                kiln_json_labels(model, "variable_ids") &&
                read_terms(model, "linear_terms", "id", "id") &&
                read_terms(model, "quadratic_terms", "id_tail", "id_head") &&
                kiln_json_add_term(model, KILN_CONSTANT, KILN_CONSTANT, offset);
    kiln_apply_scale(&model->terms, scale);
    return read;
}
