// Paths, folders and JSON files.
#ifndef KILN_STUDY_FILES_H
#define KILN_STUDY_FILES_H

#include <cjson/cJSON.h>
#include <limits.h>
#include <stdio.h>

#include "base/base.h"

// One byte longer than the system allows, so that a path cut short is refused, not used.
typedef struct {
    char text[PATH_MAX + 1];
} study_filename;

KILN_PRINTF(1) study_filename study_path(const char *format, ...);

// Makes the folder and its parents, and checks that files can be made in it.
bool study_make_folder(const char *path, kiln_error *error);

// The whole content as a string from malloc, or NULL.
char *study_read_stream(FILE *stream);
char *study_read_file(const char *path);

bool study_write_json(const char *path, const cJSON *object, kiln_error *error);

// Unlike cJSON's own numbers, these read back to the last bit. What is not finite is null.
cJSON *study_json_number(double value);
void study_json_add_number(cJSON *object, const char *key, double value);

// NULL is null.
void study_json_add_text(cJSON *object, const char *key, const char *text);

// Returns a new object at the end of the array.
cJSON *study_json_append(cJSON *array);

#endif
