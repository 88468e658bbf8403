// Lays out a comparison's cells.
#include "study/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static study_cell *add_cell(comparison *study, const char *method) {
    study_cell *cell = &study->cells[study->cell_count++];
    cell->settings = study->common;
    snprintf(cell->settings.method, sizeof cell->settings.method, "%s", method);
    return cell;
}

static void add_series(comparison *study, size_t float_cell, const char *quantiser) {
    study_settings settings = study->cells[float_cell].settings;
    compare_series *series = &study->series[study->series_count++];
    *series = (compare_series){.float_cell = float_cell, .first_cell = study->cell_count};
    snprintf(series->label, sizeof series->label, study->quantisers.count > 1 ? "%s %s" : "%s",
             settings.method, quantiser);
    for (size_t i = 0; i < study->width_count; i++) {
        study_cell *cell = add_cell(study, settings.method);
        cell->settings.bits = study->widths[i];
        snprintf(cell->settings.quantiser, sizeof cell->settings.quantiser, "%s", quantiser);
        cell->narrower = i > 0 && !study_is_auto(&settings) ? cell - 1 : NULL;
    }
}

// Answers change most between the lightest weight that is feasible and some tens of times that. The
// paper's lightest is MQC, and UB is far beyond the range of interest.
static bool add_sweep(comparison *study, kiln_error *error) {
    double mqc = 0;
    double vlm = 0;
    if (!kiln_penalty_weight(study->common.problem, "mqc", &mqc, error) ||
        !kiln_penalty_weight(study->common.problem, "vlm", &vlm, error)) {
        return false;
    }
    double lightest = (mqc > 0 ? mqc : 1) / 4;
    double heaviest = fmax(2 * vlm, 16 * lightest);
    for (uint64_t i = 0; i < study->sweep_count; i++) {
        double place = (double)i / fmax((double)study->sweep_count - 1, 1);
        char weight[STUDY_NAME];
        snprintf(weight, sizeof weight, "%.2e", lightest * pow(heaviest / lightest, place));
        snprintf(weight, sizeof weight, "%.12g", strtod(weight, NULL));
        add_cell(study, weight);
    }
    return true;
}

bool compare_lay_out(comparison *study, kiln_error *error) {
    size_t series = study->methods.count * study->quantisers.count;
    size_t cells = study->methods.count + series * study->width_count + study->sweep_count;
    study->series = kiln_allocate(series, sizeof *study->series, error);
    study->cells = kiln_allocate(cells, sizeof *study->cells, error);
    if (!study->series || !study->cells) {
        return false;
    }
    for (size_t method = 0; method < study->methods.count; method++) {
        size_t float_cell = study->cell_count;
        add_cell(study, study->methods.items[method])->settings.is_float = true;
        for (size_t quantiser = 0; quantiser < study->quantisers.count; quantiser++) {
            add_series(study, float_cell, study->quantisers.items[quantiser]);
        }
    }
    if (study->sweep_count > 0 && !add_sweep(study, error)) {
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
    const compare_series *series = study->series;
    while (cell >= series->first_cell + study->width_count) {
        series++;
    }
    return series;
}

void compare_free(comparison *study) {
    study_cells_free(study->cells, study->cell_count);
    free(study->series);
    free(study->findings);
    free(study->truth.functions);
}
