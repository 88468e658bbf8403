// What all parts share: instances, stored cells, the clock and the way figures are written.
#include "bench/bench.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <xxhash.h>

enum { CELL_FORMAT = 1 };

static study_filename path_of(const bench_suite *suite, const char *file) {
    if (strncmp(file, BENCH_MADE, strlen(BENCH_MADE)) == 0) {
        return study_path("%s/%s", suite->folder, file);
    }
    study_filename path = study_path("%s/%s", suite->data, file);
    return access(path.text, F_OK) == 0 ? path : study_path("%s%s", suite->data, strchr(file, '/'));
}

bool bench_has(const bench_suite *suite, const char *file) {
    return access(path_of(suite, file).text, F_OK) == 0;
}

kiln_problem *bench_read(const bench_suite *suite, const char *file, const char *format,
                         kiln_error *error) {
    return kiln_problem_read(path_of(suite, file).text, format, error);
}

static cJSON *read_cell(const char *path) {
    char *text = study_read_file(path);
    cJSON *cell = cJSON_Parse(text);
    free(text);
    return cell;
}

cJSON *bench_cell(const bench_suite *suite, const char *key, bench_measure_fn *measure,
                  const void *context, kiln_error *error) {
    study_filename whole = study_path("%s; format %d, scale %g, processor %s", key, CELL_FORMAT,
                                      suite->scale, suite->processor.text);
    study_filename path =
        study_path("%s/cells/%s.json", suite->folder, study_fingerprint_of_text(whole.text).text);
    cJSON *cell = read_cell(path.text);
    if (cell) {
        return cell;
    }
    cell = cJSON_CreateObject();
    cJSON_AddStringToObject(cell, "key", whole.text);
    bool stored = measure(context, cell, error) && study_write_json(path.text, cell, error);
    cJSON_Delete(cell);
    cell = stored ? read_cell(path.text) : NULL;
    if (stored && !cell) {
        kiln_set_error(error, KILN_ERROR_SYSTEM, "%s cannot be read back", path.text);
    }
    return cell;
}

double bench_number(const cJSON *cell, const char *name) {
    return cJSON_GetNumberValue(cJSON_GetObjectItem(cell, name));
}

bool bench_fingerprint_file(const char *path, study_fingerprint *fingerprint, kiln_error *error) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "%s: %s", path, strerror(errno));
    }
    uint64_t hash = 0;
    char block[BUFSIZ];
    for (size_t length = 0; (length = fread(block, 1, sizeof block, file)) > 0;) {
        hash = XXH64(block, length, hash);
    }
    fclose(file);
    snprintf(fingerprint->text, sizeof fingerprint->text, "%016" PRIx64, hash);
    return true;
}

const char *bench_environment(const char *name) {
    const char *value = getenv(name);
    return value ? value : "";
}

void bench_headings(study_document *page, const char *headings) {
    while (*headings) {
        size_t length = strcspn(headings, "|");
        study_entry(page, "%.*s", (int)length, headings);
        headings += length + (headings[length] == '|');
    }
    study_end_row(page);
}

double bench_cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

study_phrase bench_figure(double value) {
    study_phrase phrase = {"-"};
    if (!isfinite(value)) {
        return phrase;
    }
    char digits[32];
    snprintf(digits, sizeof digits, "%.1e", value);
    value = strtod(digits, NULL);
    int decimals = value == 0 ? 0 : (int)fmax(1 - floor(log10(fabs(value))), 0);
    snprintf(digits, sizeof digits, "%.*f", decimals, value);
    size_t length = 0;
    for (size_t i = 0, whole = strcspn(digits, "."); digits[i]; i++) {
        if (i > (value < 0) && i < whole && (whole - i) % 3 == 0) {
            phrase.text[length++] = ',';
        }
        phrase.text[length++] = digits[i];
    }
    phrase.text[length] = '\0';
    return phrase;
}

double bench_time_unit(double seconds) {
    return seconds < 0.995e-3 ? 1e-6 : seconds < 0.995 ? 1e-3 : 1;
}

study_phrase bench_time(double seconds) {
    study_phrase phrase = {"-"};
    double unit = bench_time_unit(seconds);
    if (isfinite(seconds)) {
        snprintf(phrase.text, sizeof phrase.text, "%.40s %s", bench_figure(seconds / unit).text,
                 unit == 1      ? "s"
                 : unit == 1e-3 ? "ms"
                                : "µs");
    }
    return phrase;
}
