// A comparison for other programs. No text of the user's file reaches the CSV.
#include <math.h>

#include "study/comparison.h"
#include "study/files.h"
#include "study/store.h"

enum { FIGURES = 8 };

static const char *const figure_names[FIGURES] = {
    "runs", "feasible", "feasible_share", "share_low", "share_high", "arpd", "arpd_margin", "p"};

typedef struct {
    double values[FIGURES];
} figures;

static figures figures_of(const compare_finding *finding) {
    const study_summary *summary = &finding->summary;
    double runs = (double)summary->runs;
    double feasible = (double)summary->feasible;
    return (figures){{runs, feasible, feasible / runs, summary->share_low, summary->share_high,
                      summary->mean, summary->margin, finding->p}};
}

static const char *backend_name(const study_cell *cell) {
    return cell->settings.is_float ? "float" : "model";
}

// An exact image reports no quantiser of its own, so the one asked for comes first.
static const char *quantiser_name(const study_cell *cell) {
    if (cell->settings.quantiser[0]) {
        return cell->settings.quantiser;
    }
    return cell->settings.bits && !cell->loss.exact ? cell->loss.quantiser : NULL;
}

static double bits_of(const study_cell *cell) {
    return cell->settings.bits ? (double)cell->settings.bits : NAN;
}

static const char *or_empty(const char *text) {
    return text ? text : "";
}

static void write_line(const comparison *study, size_t index, FILE *stream) {
    const study_cell *cell = &study->cells[index];
    const compare_finding *finding = &study->findings[index];
    fprintf(stream, "%s,%s,%s", cell->settings.method, backend_name(cell),
            or_empty(quantiser_name(cell)));
    study_csv_number(stream, bits_of(cell));
    study_csv_number(stream, cell->alpha);
    figures numbers = figures_of(finding);
    for (size_t i = 0; i < FIGURES; i++) {
        study_csv_number(stream, numbers.values[i]);
    }
    study_csv_number(stream, cell->loss.relative_error);
    study_csv_number(stream, cell->loss.lost_share);
    study_csv_number(stream, cell->settings.is_float ? NAN : study_cost_levels(&cell->loss));
    study_csv_number(stream, study->yardstick.reference);
    fprintf(stream, ",%s,%s,%s,%s,%s\n", compare_source_name(study->source),
            or_empty(compare_verdict_name(finding->verdict)),
            or_empty(study_ground_name(finding->ground)), compare_engine_name(&cell->settings),
            compare_schedule_name(&cell->settings));
}

void compare_write_csv(const comparison *study, FILE *stream) {
    fputs("method,backend,quantiser,bits,alpha", stream);
    for (size_t i = 0; i < FIGURES; i++) {
        fprintf(stream, ",%s", figure_names[i]);
    }
    fputs(",relative_error,lost_share,cost_levels,reference,reference_source,against_float,"
          "ground_state,engine,schedule\n",
          stream);
    for (size_t i = 0; i < study->cell_count; i++) {
        if (study->cells[i].done) {
            write_line(study, i, stream);
        }
    }
}

static void add_cell(const comparison *study, size_t index, cJSON *object) {
    const study_cell *cell = &study->cells[index];
    const compare_finding *finding = &study->findings[index];
    study_json_add_text(object, "method", cell->settings.method);
    study_json_add_text(object, "engine", compare_engine_name(&cell->settings));
    study_json_add_text(object, "schedule", compare_schedule_name(&cell->settings));
    cJSON_AddBoolToObject(object, "swept", !compare_series_of(study, index));
    study_json_add_text(object, "backend", backend_name(cell));
    study_json_add_text(object, "quantiser", quantiser_name(cell));
    study_json_add_number(object, "bits", bits_of(cell));
    study_json_add_text(object, "settings", study_describe(&cell->settings).text);
    study_json_add_text(object, "refusal", cell->refusal);
    cJSON_AddBoolToObject(object, "done", cell->done);
    if (cell->done) {
        figures numbers = figures_of(finding);
        for (size_t i = 0; i < FIGURES; i++) {
            study_json_add_number(object, figure_names[i], numbers.values[i]);
        }
        study_json_add_text(object, "against_float", compare_verdict_name(finding->verdict));
        study_json_add_text(object, "ground_state", study_ground_name(finding->ground));
        study_json_add_outcome(object, cell);
        cJSON_ReplaceItemInObject(cJSON_GetObjectItem(object, "quantisation"), "cost_levels",
                                  study_json_number(study_cost_levels(&cell->loss)));
    }
}

static void add_bits(const comparison *study, cJSON *object, const char *key, size_t cell) {
    study_json_add_number(object, key, cell == COMPARE_NONE ? NAN : bits_of(&study->cells[cell]));
}

static void add_label(const comparison *study, cJSON *object, const char *key, size_t cell) {
    study_json_add_text(object, key,
                        cell == COMPARE_NONE ? NULL : compare_series_of(study, cell)->label);
}

static void add_choice(const comparison *study, cJSON *object) {
    const study_cell *cell = &study->cells[study->choice.cell];
    const study_summary *summary = &study->findings[study->choice.cell].summary;
    study_json_add_text(object, "method", cell->settings.method);
    study_json_add_number(object, "alpha",
                          kiln_is_constrained(study->common.problem) ? cell->alpha : NAN);
    study_json_add_number(object, "bits", study->choice.bits);
    study_json_add_text(object, "engine", compare_engine_name(&cell->settings));
    study_json_add_text(object, "schedule", compare_schedule_name(&cell->settings));
    study_json_add_number(object, "feasible", (double)summary->feasible);
    study_json_add_number(object, "arpd", summary->mean);
    study_json_add_text(object, "command", compare_command(study).text);
}

static void add_advice(const comparison *study, cJSON *advice) {
    bool chosen = study->choice.cell != COMPARE_NONE;
    if (chosen) {
        add_choice(study, cJSON_AddObjectToObject(advice, "recommended"));
    } else {
        cJSON_AddNullToObject(advice, "recommended");
    }
    cJSON_AddBoolToObject(advice, "every_choice_is_poor", !chosen || study->choice.is_poor);
    cJSON *methods = cJSON_AddArrayToObject(advice, "methods");
    for (size_t s = 0; s < study->series_count; s++) {
        const compare_series *series = &study->series[s];
        cJSON *object = study_json_append(methods);
        study_json_add_text(object, "method", series->label);
        add_bits(study, object, "like_float_from", compare_narrowest(study, series, false));
        add_bits(study, object, "no_worse_from", compare_narrowest(study, series, true));
    }
    cJSON *widths = cJSON_AddArrayToObject(advice, "widths");
    for (size_t width = 0; width < study->width_count; width++) {
        cJSON *object = study_json_append(widths);
        study_json_add_number(object, "bits", study->widths[width]);
        add_label(study, object, "best", compare_best(study, width, true));
        add_label(study, object, "best_static", compare_best(study, width, false));
    }
}

cJSON *compare_as_json(const comparison *study) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "format", STUDY_RESULTS_FORMAT);
    study_json_add_text(object, "name", study->common.problem->name);
    study_json_add_number(object, "variables", study->common.problem->variables);
    study_json_add_number(object, "iterations", (double)study->common.iterations);
    if (study->common.config) {
        study_json_add_text(object, "config", study->common.config->name);
    }
    cJSON_AddBoolToObject(object, "maximise", study->yardstick.maximise);
    study_json_add_number(object, "reference", study->yardstick.reference);
    study_json_add_text(object, "reference_source", compare_source_name(study->source));
    study_json_add_text(object, "arpd_unit", study->yardstick.reference == 0 ? "cost" : "per cent");
    study_json_add_number(object, "best_found", study->best_found);
    study_json_add_number(object, "enumerated_optimum", study->truth.optimum);
    study_json_add_number(object, "valid_alpha_above", study->truth.alpha_bound);
    cJSON *cells = cJSON_AddArrayToObject(object, "cells");
    for (size_t i = 0; i < study->cell_count; i++) {
        add_cell(study, i, study_json_append(cells));
    }
    add_advice(study, cJSON_AddObjectToObject(object, "advice"));
    return object;
}
