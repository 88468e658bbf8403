// Lays out a comparison's cells.
#include "study/comparison.h"

#include <stdlib.h>
#include <string.h>

enum { WIDEST_ARRAY = 16 };

study_cell *compare_add_cell(comparison *study, const compare_variant *variant,
                             const char *method) {
    study_cell *cell = &study->cells[study->cell_count++];
    study_settings *settings = &cell->settings;
    *settings = study->common;
    snprintf(settings->method, sizeof settings->method, "%s", method);
    if (!study_is_native(settings) && strcmp(variant->engine, COMPARE_FLIP) != 0) {
        snprintf(settings->engine, sizeof settings->engine, "%s", variant->engine);
    }
    settings->auto_schedule = variant->auto_schedule;
    return cell;
}

const char *compare_engine_name(const study_settings *settings) {
    if (study_is_native(settings)) {
        return "constrained";
    }
    if (settings->config && settings->bits) {
        return kiln_engine_name(settings->config->capacity.engine);
    }
    return settings->engine[0] ? settings->engine : COMPARE_FLIP;
}

const char *compare_schedule_name(const study_settings *settings) {
    return study_follows_paper(settings) ? COMPARE_PAPER : STUDY_AUTO;
}

// It names only what differs from the paper's single flips.
static void label_series(const comparison *study, compare_series *series, const char *quantiser) {
    const study_settings *settings = &study->cells[series->float_cell].settings;
    study_line label = {""};
    study_append(&label, study->quantisers.count > 1 ? "%s %s" : "%s", settings->method, quantiser);
    if (settings->engine[0]) {
        study_append(&label, ", %s", settings->engine);
    }
    if (settings->auto_schedule && !study_is_auto(settings)) {
        study_append(&label, ", auto schedule");
    }
    snprintf(series->label, sizeof series->label, "%.127s", label.text);
}

void compare_add_method(comparison *study, const compare_variant *variant, const char *method) {
    size_t float_cell = study->cell_count;
    study_settings *reference = &compare_add_cell(study, variant, method)->settings;
    reference->is_float = !reference->engine[0] || strcmp(reference->engine, STUDY_TEMPERING) == 0;
    reference->bits = strcmp(reference->engine, "array") == 0 ? WIDEST_ARRAY : 0;

    for (size_t k = 0; k < study->quantisers.count; k++) {
        const char *quantiser = study->quantisers.items[k];
        compare_series *series = &study->series[study->series_count++];
        *series = (compare_series){
            .variant = variant, .float_cell = float_cell, .first_cell = study->cell_count};
        label_series(study, series, quantiser);
        for (size_t i = 0; i < study->width_count; i++) {
            study_cell *cell = compare_add_cell(study, variant, method);
            cell->settings.bits = study->widths[i];
            snprintf(cell->settings.quantiser, sizeof cell->settings.quantiser, "%s", quantiser);
            cell->narrower = i > 0 && !study_is_auto(&cell->settings) ? cell - 1 : NULL;
        }
    }
}

// Unless the schedules are given, the methods get the paper's and the sweep gets both.
static void list_variants(comparison *study) {
    static const study_names flips = {{COMPARE_FLIP}, 1};
    static const study_names both = {{COMPARE_PAPER, STUDY_AUTO}, 2};
    const study_names *engines = study->engines.count ? &study->engines : &flips;
    const study_names *schedules = study->schedules.count ? &study->schedules : &both;
    for (size_t engine = 0; engine < engines->count; engine++) {
        for (size_t schedule = 0; schedule < schedules->count; schedule++) {
            study->variants[study->variant_count++] = (compare_variant){
                .engine = engines->items[engine],
                .auto_schedule = strcmp(schedules->items[schedule], STUDY_AUTO) == 0,
                .is_first_engine = engine == 0,
                .is_first_schedule = schedule == 0,
            };
        }
    }
}

// auto brings its own schedule, and a native method its own engine.
static bool is_crossed(const comparison *study, const compare_variant *variant,
                       const char *method) {
    const char *weight = study_weight_of(method);
    bool takes_schedules = study->schedules.count > 0 && strcmp(weight, STUDY_AUTO) != 0;
    return (variant->is_first_schedule || takes_schedules) &&
           (variant->is_first_engine || weight == method);
}

bool compare_lay_out(comparison *study, kiln_error *error) {
    list_variants(study);
    size_t methods = study->variant_count * study->methods.count + 1; // and the sweep's best
    size_t series = methods * study->quantisers.count;
    size_t swept = study->variant_count * (study->sweep_count + COMPARE_MORE_WEIGHTS);
    study->series = kiln_allocate(series, sizeof *study->series, error);
    study->cells =
        kiln_allocate(methods + series * study->width_count + swept, sizeof *study->cells, error);
    if (!study->series || !study->cells) {
        return false;
    }
    for (const compare_variant *variant = study->variants;
         variant < study->variants + study->variant_count; variant++) {
        for (size_t i = 0; i < study->methods.count; i++) {
            if (is_crossed(study, variant, study->methods.items[i])) {
                compare_add_method(study, variant, study->methods.items[i]);
            }
        }
    }
    if (study->sweep_count > 0 && !compare_begin_sweep(study, error)) {
        return false;
    }
    // A mistyped name should stop the study now, not after an hour.
    for (size_t i = 0; i < study->cell_count; i++) {
        kiln_options options;
        if (!study_options(&study->cells[i].settings, &options, error)) {
            return false;
        }
    }
    return true;
}

const compare_series *compare_series_of(const comparison *study, size_t cell) {
    for (size_t s = 0; s < study->series_count; s++) {
        const compare_series *series = &study->series[s];
        if (cell >= series->float_cell && cell < series->first_cell + study->width_count) {
            return series;
        }
    }
    return NULL;
}

void compare_free(comparison *study) {
    study_cells_free(study->cells, study->cell_count);
    free(study->series);
    free(study->findings);
    free(study->truth.functions);
}
