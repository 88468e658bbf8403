#include "study/store.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "study/files.h"

// Change this only when results change in a way that the probe below cannot see, such as a rule
// that only acts on large problems. It does not follow Kiln's version: stored cells outlive that.
#define ALGORITHM "1.0.0 1"

enum { FORMAT = 1 }; // of a cell's file
enum { PROBE_SIDE = 10, PROBE_ENTRIES = PROBE_SIDE * PROBE_SIDE, PROBE_ITERATIONS = 2000 };
enum { PROBE_BITS = 8 }; // too few for the probe, so that the quantiser has a say

static const struct {
    const char *key;
    size_t offset;
} loss_numbers[] = {
    {"relative_error", offsetof(study_loss, relative_error)},
    {"max_error", offsetof(study_loss, max_error)},
    {"lost_share", offsetof(study_loss, lost_share)},
    {"cost_levels", offsetof(study_loss, cost_levels)},
    {"saturated", offsetof(study_loss, saturated)},
};

static kiln_problem *probe_problem(const kiln_problem *like, uint32_t room, kiln_error *error) {
    kiln_random random = {0};
    if (!kiln_is_constrained(like) || room < PROBE_ENTRIES) {
        uint32_t variables = KILN_MIN(4 * PROBE_ENTRIES, room);
        kiln_term terms[10 * PROBE_ENTRIES];
        for (size_t i = 0; i < KILN_COUNT(terms); i++) {
            terms[i].row = kiln_random_below(&random, variables);
            terms[i].column = kiln_random_below(&random, variables);
            terms[i].value = kiln_random_below(&random, 2001) - 1000.0;
        }
        kiln_quadratic cost = {.terms = terms, .count = KILN_COUNT(terms)};
        return kiln_problem_qubo(variables, &cost, NULL, error);
    }
    int64_t flow[PROBE_ENTRIES];
    int64_t distance[PROBE_ENTRIES];
    for (size_t i = 0; i < PROBE_ENTRIES; i++) {
        bool diagonal = i % (PROBE_SIDE + 1) == 0;
        flow[i] = diagonal ? 0 : kiln_random_below(&random, 100);
        distance[i] = diagonal ? 0 : kiln_random_below(&random, 1000);
    }
    return like->kind == KILN_TSP ? kiln_problem_tsp(PROBE_SIDE, distance, error)
                                  : kiln_problem_qap(PROBE_SIDE, flow, distance, error);
}

// A revision number is too easily forgotten. So the algorithm is also known by its answers to
// a small fixed problem under the cell's settings, in runs too short to converge.
static bool fingerprint_algorithm(study_settings settings, study_fingerprint *fingerprint,
                                  kiln_error *error) {
    settings.runs = 2;
    settings.bits = KILN_MIN(settings.bits, PROBE_BITS);
    settings.iterations = PROBE_ITERATIONS;
    kiln_options options;
    if (!study_options(&settings, &options, error)) {
        return false;
    }
    options.threads = 1;
    uint32_t room = settings.config && settings.bits ? settings.config->capacity.size : UINT32_MAX;
    kiln_problem *probe = probe_problem(settings.problem, room, error);
    if (!probe) {
        return false;
    }
    // A weight that suits the real problem may be refused for the probe. That is an answer too.
    kiln_error refusal = {0};
    kiln_result *result = kiln_solve(probe, &options, &refusal);
    study_fingerprint answers = {"refused"};
    if (result) {
        answers = study_fingerprint_of_result(result, probe->variables);
    }
    study_line line = {""};
    study_append(&line, "%s %s", ALGORITHM, answers.text);
    if (result && settings.bits) {
        study_append(&line, " %.6g", result->settings.quantisation.rms_error);
    }
    *fingerprint = study_fingerprint_of_text(line.text);
    kiln_result_free(result);
    kiln_problem_free(probe);
    return refusal.status != KILN_ERROR_SYSTEM ||
           kiln_fail(error, refusal.status, "%s", refusal.message);
}

bool study_key_of(const study_settings *settings, study_key *key, kiln_error *error) {
    if (!fingerprint_algorithm(*settings, &key->algorithm, error)) {
        return false;
    }
    key->problem = study_fingerprint_of_problem(settings->problem);
    key->settings = study_identify(settings);
    char text[2 * STUDY_LINE];
    snprintf(text, sizeof text, "%s %s %s", key->problem.text, key->algorithm.text,
             key->settings.text);
    key->name = study_fingerprint_of_text(text);
    return true;
}

static void add_runs(cJSON *object, const char *key, const double *values, size_t runs) {
    cJSON *array = cJSON_AddArrayToObject(object, key);
    for (size_t run = 0; run < runs; run++) {
        cJSON_AddItemToArray(array, study_json_number(values[run]));
    }
}

void study_json_add_outcome(cJSON *object, const study_cell *cell) {
    study_json_add_number(object, "alpha", cell->alpha);
    if (cell->pilot_iterations > 0) {
        study_json_add_number(object, "pilot_iterations", cell->pilot_iterations);
    }
    add_runs(object, "costs", cell->costs, cell->settings.runs);
    cJSON *loss = cJSON_AddObjectToObject(object, "quantisation");
    cJSON_AddStringToObject(loss, "quantiser", cell->loss.quantiser);
    cJSON_AddBoolToObject(loss, "exact", cell->loss.exact);
    cJSON_AddBoolToObject(loss, "cost_erased", cell->loss.cost_erased);
    for (size_t i = 0; i < KILN_COUNT(loss_numbers); i++) {
        double value = 0;
        memcpy(&value, (const char *)&cell->loss + loss_numbers[i].offset, sizeof value);
        study_json_add_number(loss, loss_numbers[i].key, value);
    }
}

static bool read_number(const cJSON *item, double *value) {
    *value = cJSON_GetNumberValue(item);
    return cJSON_IsNumber(item) || cJSON_IsNull(item);
}

static bool read_loss(const cJSON *object, study_loss *loss) {
    const char *quantiser = cJSON_GetStringValue(cJSON_GetObjectItem(object, "quantiser"));
    const cJSON *exact = cJSON_GetObjectItem(object, "exact");
    const cJSON *erased = cJSON_GetObjectItem(object, "cost_erased");
    if (!quantiser || quantiser[strspn(quantiser, "abcdefghijklmnopqrstuvwxyz")] ||
        !cJSON_IsBool(exact) || !cJSON_IsBool(erased)) {
        return false;
    }
    snprintf(loss->quantiser, sizeof loss->quantiser, "%s", quantiser);
    loss->exact = cJSON_IsTrue(exact);
    loss->cost_erased = cJSON_IsTrue(erased);
    for (size_t i = 0; i < KILN_COUNT(loss_numbers); i++) {
        double value = 0;
        if (!read_number(cJSON_GetObjectItem(object, loss_numbers[i].key), &value)) {
            return false;
        }
        memcpy((char *)loss + loss_numbers[i].offset, &value, sizeof value);
    }
    return true;
}

// Leaves an array from malloc in `values`, also when it fails.
static bool read_runs(const cJSON *object, const char *key, size_t runs, double **values) {
    const cJSON *array = cJSON_GetObjectItem(object, key);
    *values = kiln_allocate(runs, sizeof **values, NULL);
    if (!*values || !cJSON_IsArray(array) || (size_t)cJSON_GetArraySize(array) != runs) {
        return false;
    }
    size_t run = 0;
    for (const cJSON *item = array->child; item; item = item->next) {
        if (!read_number(item, &(*values)[run++])) {
            return false;
        }
    }
    return true;
}

static bool read_outcome(const cJSON *object, study_cell *cell) {
    size_t runs = cell->settings.runs;
    if (!read_runs(object, "costs", runs, &cell->costs) ||
        (cJSON_HasObjectItem(object, "iterations") &&
         !(read_runs(object, "iterations", runs, &cell->lengths) &&
           read_runs(object, "iterations_to_best", runs, &cell->arrivals)))) {
        return false;
    }
    const cJSON *pilots = cJSON_GetObjectItem(object, "pilot_iterations");
    return (!pilots || read_number(pilots, &cell->pilot_iterations)) &&
           read_number(cJSON_GetObjectItem(object, "alpha"), &cell->alpha) &&
           read_number(cJSON_GetObjectItem(object, "cpu_seconds"), &cell->cpu_seconds) &&
           read_loss(cJSON_GetObjectItem(object, "quantisation"), &cell->loss);
}

static cJSON *key_as_json(const study_key *key) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "problem", key->problem.text);
    cJSON_AddStringToObject(object, "settings", key->settings.text);
    cJSON_AddStringToObject(object, "algorithm", key->algorithm.text);
    return object;
}

study_lookup study_store_load(const char *folder, const study_key *key, study_cell *cell) {
    char *text = study_read_file(study_path("%s/%s.json", folder, key->name.text).text);
    if (!text) {
        return STUDY_ABSENT;
    }
    cJSON *object = cJSON_Parse(text);
    cJSON *wanted = key_as_json(key);
    study_cell loaded = *cell;
    loaded.done = cJSON_GetNumberValue(cJSON_GetObjectItem(object, "format")) == FORMAT &&
                  cJSON_Compare(cJSON_GetObjectItem(object, "key"), wanted, true) &&
                  read_outcome(object, &loaded);
    if (loaded.done) {
        *cell = loaded;
    } else {
        study_cell_clear(&loaded);
    }
    cJSON_Delete(wanted);
    cJSON_Delete(object);
    free(text);
    return loaded.done ? STUDY_LOADED : STUDY_DAMAGED;
}

bool study_store_save(const char *folder, const study_key *key, const study_cell *cell,
                      kiln_error *error) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "format", FORMAT);
    cJSON_AddItemToObject(object, "key", key_as_json(key));
    study_json_add_number(object, "cpu_seconds", cell->cpu_seconds);
    study_json_add_outcome(object, cell);
    if (cell->lengths) {
        add_runs(object, "iterations", cell->lengths, cell->settings.runs);
        add_runs(object, "iterations_to_best", cell->arrivals, cell->settings.runs);
    }
    bool saved =
        study_write_json(study_path("%s/%s.json", folder, key->name.text).text, object, error);
    cJSON_Delete(object);
    return saved;
}
