#include "study/cell.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

const char *study_weight_of(const char *method) {
    size_t length = strlen(STUDY_NATIVE);
    return strncmp(method, STUDY_NATIVE, length) == 0 ? method + length : method;
}

bool study_is_native(const study_settings *settings) {
    return study_weight_of(settings->method) != settings->method;
}

bool study_is_auto(const study_settings *settings) {
    return strcmp(study_weight_of(settings->method), STUDY_AUTO) == 0;
}

const char *study_cooling_name(kiln_cooling cooling) {
    return cooling == KILN_COOLING_STEP ? "step" : "run";
}

study_line study_describe(const study_settings *settings) {
    study_line line = {""};
    const kiln_config *config = settings->bits ? settings->config : NULL;
    if (study_is_auto(settings)) {
        study_append(&line, "--preset auto");
    } else {
        study_append(&line, "--preset paper");
        if (strcmp(settings->method, STUDY_UNPENALISED) != 0) {
            study_append(&line, " --penalty %s", study_weight_of(settings->method));
        }
        study_append(&line, " --t0-factor %.15g --cooling %s", settings->t0_factor,
                     study_cooling_name(settings->cooling));
    }
    if (study_is_native(settings)) {
        study_append(&line, " --moves constrained");
    } else if (!config && (study_is_auto(settings) || kiln_has_rows(settings->problem))) {
        study_append(&line, " --moves flip");
    }
    study_append(&line, " --backend %s", settings->is_float ? "float" : "model");
    if (config) {
        study_append(&line, " --config %s", config->name);
    }
    // Only a configuration can be narrower than this option allows.
    if (settings->bits >= KILN_MIN_WEIGHT_BITS) {
        study_append(&line, " --weight-bits %u", settings->bits);
    }
    if (settings->quantiser[0]) {
        study_append(&line, " --quantiser %s", settings->quantiser);
    }
    study_append(&line, " --runs %" PRIu64 " --iterations %" PRIu64 " --seed %" PRIu64,
                 settings->runs, settings->iterations, settings->seed);
    return line;
}

// The options are parsed from the description, so that no setting can act without being in the key.
bool study_options(const study_settings *settings, kiln_options *options, kiln_error *error) {
    *options = kiln_options_default();
    study_line line = study_describe(settings);
    char *rest = NULL;
    for (char *name = strtok_r(line.text, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        const char *value = strtok_r(NULL, " ", &rest);
        if (!kiln_options_set(options, name + strlen("--"), value ? value : "", error)) {
            return false;
        }
    }
    return true;
}

kiln_plan *study_plan(const study_settings *settings, kiln_error *error) {
    kiln_options options;
    return study_options(settings, &options, error)
               ? kiln_plan_new(settings->problem, &options, error)
               : NULL;
}

double study_trials(const study_settings *settings) {
    return (double)settings->runs * (double)settings->iterations * settings->problem->variables;
}

static study_loss loss_of(const kiln_settings *chosen, const kiln_problem *problem) {
    if (!chosen->quantised) {
        return (study_loss){.exact = true};
    }
    const kiln_quantisation *report = &chosen->quantisation;
    study_loss loss = {
        .exact = report->exact,
        .cost_erased = report->cost_erased,
        .relative_error = report->relative_error,
        .max_error = report->max_error * fabs(problem->unit),
        .lost_share =
            (double)report->lost_coefficients / fmax(1, (double)report->cost_coefficients),
        .cost_levels = (double)report->cost_levels,
        .saturated = (double)report->saturated,
    };
    snprintf(loss.quantiser, sizeof loss.quantiser, "%s", report->quantiser);
    return loss;
}

bool study_cell_run(study_cell *cell, const kiln_options *host, kiln_error *error) {
    kiln_options options;
    if (!study_options(&cell->settings, &options, error)) {
        return false;
    }
    options.threads = host->threads;
    kiln_options_on_progress(&options, host->listener.progress, host->listener.progress_context);

    clock_t started = clock();
    kiln_result *result = kiln_solve(cell->settings.problem, &options, error);
    if (!result) {
        return false;
    }
    cell->cpu_seconds = (double)(clock() - started) / CLOCKS_PER_SEC;
    cell->alpha = kiln_result_alpha(result);
    cell->pilot_iterations = (double)result->settings.pilots.iterations;
    cell->loss = loss_of(&result->settings, cell->settings.problem);
    cell->costs = kiln_allocate(cell->settings.runs, sizeof *cell->costs, error);
    cell->done = cell->costs != NULL;
    for (size_t run = 0; cell->done && run < cell->settings.runs; run++) {
        bool feasible = run < kiln_result_runs(result) && kiln_result_feasible(result, run);
        cell->costs[run] = feasible ? kiln_result_cost(result, run) : NAN;
    }
    kiln_result_free(result);
    return cell->done;
}

bool study_cell_repeats(const study_cell *cell) {
    return cell->narrower && cell->narrower->done && cell->narrower->loss.exact;
}

bool study_cell_copy_narrower(study_cell *cell, kiln_error *error) {
    cell->costs = kiln_allocate(cell->settings.runs, sizeof *cell->costs, error);
    if (!cell->costs) {
        return false;
    }
    memcpy(cell->costs, cell->narrower->costs, cell->settings.runs * sizeof *cell->costs);
    cell->alpha = cell->narrower->alpha;
    cell->loss = cell->narrower->loss;
    cell->done = true;
    return true;
}

void study_cells_free(study_cell *cells, size_t count) {
    for (size_t i = 0; cells && i < count; i++) {
        free(cells[i].costs);
        free(cells[i].refusal);
    }
    free(cells);
}
