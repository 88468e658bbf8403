// Parses JSON, and hands it to the reader that its keys call for.
#include "io/json.h"

#include <math.h>
#include <string.h>

#include "io/labels.h"

// cJSON's tree takes up to 40 times the size of its text.
enum { MAX_JSON_BYTES = 128 << 20 };

enum { CONTEXT_SHOWN = 24 };

#define LONGEST_EXACT_INTEGER 0x1p53

static bool find_key(const kiln_json_model *model, const cJSON *object, const char *key,
                     const cJSON **found) {
    *found = NULL;
    for (const cJSON *item = cJSON_IsObject(object) ? object->child : NULL; item;
         item = item->next) {
        if (strcmp(item->string, key) == 0) {
            if (*found) {
                return kiln_text_refuse(model->text, "the key \"%s\" is given twice", key);
            }
            *found = item;
        }
    }
    return *found || kiln_text_refuse(model->text, "the key \"%s\" is missing", key);
}

bool kiln_json_list(const kiln_json_model *model, const char *key, const cJSON **list) {
    return find_key(model, model->root, key, list) &&
           (cJSON_IsArray(*list) || kiln_text_refuse(model->text, "\"%s\" must be a list", key));
}

bool kiln_json_number(const kiln_json_model *model, const cJSON *object, const char *key,
                      double *number) {
    const cJSON *item = NULL;
    if (!find_key(model, object, key, &item)) {
        return false;
    }
    *number = cJSON_GetNumberValue(item);
    return isfinite(*number) ||
           kiln_text_refuse(model->text, "\"%s\" must be a finite number", key);
}

bool kiln_json_basis(kiln_json_model *model, const char *key, const char *binary,
                     const char *spin) {
    const cJSON *item = NULL;
    if (!find_key(model, model->root, key, &item)) {
        return false;
    }
    const char *name = cJSON_IsString(item) ? item->valuestring : "";
    kiln_word word = {name, strlen(name)};
    model->terms.basis = kiln_word_is(word, spin) ? KILN_BASIS_SPIN : KILN_BASIS_BINARY;
    return kiln_word_is(word, binary) || kiln_word_is(word, spin) ||
           kiln_text_refuse(model->text, "\"%s\" must be \"%s\" or \"%s\"", key, binary, spin);
}

// A label that is no string, such as a number or a tuple, is named by its JSON.
static bool add_label(kiln_json_model *model, const cJSON *item) {
    kiln_error *error = model->text->error;
    char *printed = cJSON_IsString(item) ? NULL : cJSON_PrintUnformatted(item);
    const char *label = cJSON_IsString(item) ? item->valuestring : printed;
    bool added = (label || kiln_fail(error, KILN_ERROR_SYSTEM, "out of memory")) &&
                 kiln_add_label(&model->labels, (kiln_word){label, strlen(label)}, false, error) &&
                 kiln_check_last_label(&model->labels, error);
    cJSON_free(printed);
    return added || kiln_text_name_error(model->text);
}

bool kiln_json_labels(kiln_json_model *model, const char *key) {
    const cJSON *list = NULL;
    if (!kiln_json_list(model, key, &list)) {
        return false;
    }
    int count = cJSON_GetArraySize(list);
    if (count < 1 || count > KILN_MAX_VARIABLES) {
        return kiln_text_refuse(model->text, "\"%s\" must list 1 to %d variables, not %d", key,
                                KILN_MAX_VARIABLES, count);
    }
    for (const cJSON *item = list->child; item; item = item->next) {
        if (!add_label(model, item)) {
            return false;
        }
    }
    return true;
}

bool kiln_json_add_term(kiln_json_model *model, uint32_t row, uint32_t column, double value) {
    if (fabs(value) >= LONGEST_EXACT_INTEGER && !model->has_rounded) {
        kiln_notes_add(model->text->notes,
                       "%s: JSON's numbers are read as doubles, so one as large as %.17g may have "
                       "lost its last digits",
                       model->text->name, value);
        model->has_rounded = true;
    }
    return kiln_terms_add(&model->terms, row, column, (kiln_number){value, 0},
                          model->text->error) ||
           kiln_text_name_error(model->text);
}

// cJSON tells only where it stopped.
static bool refuse_syntax(const kiln_text *text, const char *fault) {
    kiln_text place = *text;
    const char *line = text->at;
    ptrdiff_t depth = 0;
    for (; place.at < fault; place.at++) {
        place.line += *place.at == '\n';
        line = *place.at == '\n' ? place.at + 1 : line;
        depth += (*place.at == '[' || *place.at == '{') - (*place.at == ']' || *place.at == '}');
    }
    kiln_word word = {fault, strcspn(fault, ",]} \n")};
    if (depth >= CJSON_NESTING_LIMIT) {
        return kiln_text_fail(&place, "the JSON is nested past the limit of %d",
                              CJSON_NESTING_LIMIT);
    }
    if (kiln_word_is_listed(word, "NaN Infinity -Infinity")) {
        return kiln_text_fail(&place, "column %td: '%s' is not finite", fault - line + 1,
                              kiln_word_excerpt(word).text);
    }
    const char *start = fault - KILN_MIN(fault - text->at, (ptrdiff_t)CONTEXT_SHOWN);
    kiln_word context = {start, (size_t)(KILN_MIN(fault + 1, text->end) - start)};
    return kiln_text_fail(&place,
                          "column %td: the JSON is malformed or truncated, at the end of '%s'",
                          fault - line + 1, kiln_word_excerpt(context).text);
}

// A Python dictionary starts with a brace too, but not with a key in double quotes.
static bool at_object(const kiln_text *text) {
    return *text->at == '{' && text->at[1 + strspn(text->at + 1, " \t\n")] == '"';
}

static bool read_model(kiln_json_model *model) {
    if (cJSON_HasObjectItem(model->root, "variable_ids")) {
        return kiln_read_bqpjson(model);
    }
    if (cJSON_HasObjectItem(model->root, "linear_biases")) {
        return kiln_read_dimod_json(model);
    }
    return kiln_text_refuse(model->text,
                            "this is JSON, but neither dimod's BinaryQuadraticModel nor bqpjson; "
                            "load it in Python and give it to the kiln package, or save a model "
                            "with json.dump(bqm.to_serializable(), file)");
}

// A second model, as in a file of JSON lines, must not pass for a remark.
static bool check_end(kiln_text *text) {
    return (!kiln_looks_like_json(*text) ||
            kiln_text_fail(text, "a second JSON object follows this one; give one model")) &&
           kiln_text_end(text, "the JSON");
}

bool kiln_read_json(kiln_text *text, kiln_problem *problem) {
    if (text->end - text->at > MAX_JSON_BYTES) {
        return kiln_text_refuse(text, "larger than the limit of %d MiB for JSON; save it as COO",
                                MAX_JSON_BYTES >> 20);
    }
    bool has_object = kiln_looks_like_json(*text);
    while (kiln_text_seek(text) && has_object && !at_object(text)) {
        kiln_text_ignore_line(text);
    }
    const char *end = text->at;
    cJSON *root = cJSON_ParseWithOpts(text->at, &end, false);
    if (!root) {
        return refuse_syntax(text, end);
    }
    kiln_json_model model = {.text = text, .root = root};
    for (; text->at < end; text->at++) {
        text->line += *text->at == '\n';
    }
    bool read = read_model(&model) && check_end(text);
    cJSON_Delete(root);
    bool has_spins = model.terms.basis == KILN_BASIS_SPIN;
    read = read &&
           ((kiln_build_qubo(problem, model.labels.count, &model.terms, NULL, true, text->error) &&
             kiln_name_bits(problem, &model.labels, has_spins, text->error)) ||
            kiln_text_name_error(text));
    kiln_names_free(&model.labels);
    kiln_terms_free(&model.terms);
    return read;
}

bool kiln_looks_like_json(kiln_text text) {
    for (; kiln_text_seek(&text) && kiln_text_count_numbers(&text) == 0;
         kiln_text_rest_of_line(&text)) {
        if (at_object(&text)) {
            return true;
        }
    }
    return false;
}
