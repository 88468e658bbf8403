// What dimod's BinaryQuadraticModel.to_serializable() returns, in its schemas 2 and 3.
#include <math.h>

#include "io/json.h"

static bool check_schema(const kiln_json_model *model) {
    const cJSON *version = cJSON_GetObjectItem(model->root, "version");
    const char *schema = cJSON_GetStringValue(cJSON_GetObjectItem(version, "bqm_schema"));
    if (!schema || (schema[0] != '2' && schema[0] != '3') || schema[1] != '.') {
        return kiln_text_refuse(model->text, "\"version\" must give a \"bqm_schema\" of 2 or 3");
    }
    return !cJSON_IsTrue(cJSON_GetObjectItem(model->root, "use_bytes")) ||
           kiln_text_refuse(model->text, "its biases are bytes; save it with use_bytes=False");
}

static bool find_list(const kiln_json_model *model, const char *key, int count,
                      const cJSON **item) {
    const cJSON *list = NULL;
    if (!kiln_json_list(model, key, &list)) {
        return false;
    }
    *item = list->child;
    return cJSON_GetArraySize(list) == count ||
           kiln_text_refuse(model->text, "\"%s\" has %d items, where %d are needed", key,
                            cJSON_GetArraySize(list), count);
}

static bool add_bias(kiln_json_model *model, const char *key, int index, uint32_t row,
                     uint32_t column, const cJSON *item) {
    double bias = cJSON_GetNumberValue(item);
    return (isfinite(bias) ||
            kiln_text_refuse(model->text, "\"%s\"[%d] must be a finite number", key, index)) &&
           kiln_json_add_term(model, row, column, bias);
}

static bool read_linear(kiln_json_model *model) {
    const cJSON *bias = NULL;
    bool read = find_list(model, "linear_biases", (int)model->labels.count, &bias);
    for (uint32_t i = 0; read && bias; i++, bias = bias->next) {
        read = add_bias(model, "linear_biases", (int)i, i, i, bias);
    }
    return read;
}

static bool is_variable(const kiln_json_model *model, double index) {
    return index >= 0 && index < model->labels.count && index == floor(index);
}

static bool read_quadratic(kiln_json_model *model) {
    const cJSON *biases = NULL;
    const cJSON *head = NULL;
    const cJSON *tail = NULL;
    bool read = kiln_json_list(model, "quadratic_biases", &biases) &&
                find_list(model, "quadratic_head", cJSON_GetArraySize(biases), &head) &&
                find_list(model, "quadratic_tail", cJSON_GetArraySize(biases), &tail);
    const cJSON *bias = read ? biases->child : NULL;
    for (int i = 0; read && bias && head && tail; i++) {
        double row = cJSON_GetNumberValue(head);
        double column = cJSON_GetNumberValue(tail);
        if (!is_variable(model, row) || !is_variable(model, column) || row == column) {
            return kiln_text_refuse(model->text,
                                    "\"quadratic_head\"[%d] and \"quadratic_tail\"[%d] must be two "
                                    "different whole numbers from 0 to %u",
                                    i, i, model->labels.count - 1);
        }
        read = add_bias(model, "quadratic_biases", i, (uint32_t)row, (uint32_t)column, bias);
        bias = bias->next;
        head = head->next;
        tail = tail->next;
    }
    return read;
}

bool kiln_read_dimod_json(kiln_json_model *model) {
    double offset = 0;
    return check_schema(model) && kiln_json_basis(model, "variable_type", "BINARY", "SPIN") &&
           kiln_json_labels(model, "variable_labels") && read_linear(model) &&
           read_quadratic(model) && kiln_json_number(model, model->root, "offset", &offset) &&
           kiln_json_add_term(model, KILN_CONSTANT, KILN_CONSTANT, offset);
}
