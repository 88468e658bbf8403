// What the readers of JSON share.
#ifndef KILN_JSON_H
#define KILN_JSON_H

#include <cjson/cJSON.h>

#include "io/readers.h"

// A quadratic model that is being read. Faults are told by key, since cJSON keeps no lines.
typedef struct {
    kiln_text *text;
    const cJSON *root;
    kiln_names labels; // one for each variable
    kiln_terms terms;
    bool has_rounded;
} kiln_json_model;

bool kiln_read_dimod_json(kiln_json_model *model);
bool kiln_read_bqpjson(kiln_json_model *model);

// These fail, naming the key, unless it is there once and of the right kind.
bool kiln_json_list(const kiln_json_model *model, const char *key, const cJSON **list);
bool kiln_json_number(const kiln_json_model *model, const cJSON *object, const char *key,
                      double *number);

// Sets the basis from the string under `key`, which is one of these two words.
bool kiln_json_basis(kiln_json_model *model, const char *key, const char *binary, const char *spin);

// Makes a variable of each item of the list under `key`.
bool kiln_json_labels(kiln_json_model *model, const char *key);

bool kiln_json_add_term(kiln_json_model *model, uint32_t row, uint32_t column, double value);

#endif
