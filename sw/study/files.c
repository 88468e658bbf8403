#include "study/files.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/output.h"

study_filename study_path(const char *format, ...) {
    study_filename path;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    return path;
}

bool study_make_folder(const char *path, kiln_error *error) {
    if (!path[0]) {
        return kiln_fail(error, KILN_ERROR_INPUT, "a folder's name cannot be empty");
    }
    study_filename partial = study_path("%s/", path);
    bool made = true;
    for (char *slash = partial.text; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        made = mkdir(partial.text, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    if (!made || access(partial.text, W_OK | X_OK) != 0) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "cannot write in the folder %s: %s", path,
                         strerror(errno));
    }
    return true;
}

char *study_read_stream(FILE *stream) {
    char *text = NULL;
    size_t capacity = 0;
    if (getdelim(&text, &capacity, '\0', stream) < 0) {
        free(text);
        return ferror(stream) ? NULL : strdup("");
    }
    return text;
}

char *study_read_file(const char *path) {
    FILE *stream = fopen(path, "r");
    if (!stream) {
        return NULL;
    }
    char *text = study_read_stream(stream);
    fclose(stream);
    return text;
}

bool study_write_json(const char *path, const cJSON *object, kiln_error *error) {
    char *text = cJSON_PrintUnformatted(object);
    if (!text) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "out of memory while writing %s", path);
    }
    kiln_output output;
    bool written = kiln_output_open(&output, path, error);
    if (written) {
        fprintf(output.stream, "%s\n", text);
        written = kiln_output_commit(&output, error);
    }
    cJSON_free(text);
    return written;
}

cJSON *study_json_number(double value) {
    if (!isfinite(value)) {
        return cJSON_CreateNull();
    }
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value) {
        snprintf(text, sizeof text, "%.17g", value);
    }
    return cJSON_CreateRaw(text);
}

void study_json_add_number(cJSON *object, const char *key, double value) {
    cJSON_AddItemToObject(object, key, study_json_number(value));
}

void study_json_add_text(cJSON *object, const char *key, const char *text) {
    cJSON_AddItemToObject(object, key, text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

cJSON *study_json_append(cJSON *array) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(array, object);
    return object;
}
