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

bool study_follows_paper(const study_settings *settings) {
    return !study_is_auto(settings) && !settings->auto_schedule;
}

static const kiln_config *config_of(const study_settings *settings) {
    return settings->bits ? settings->config : NULL;
}

static void describe_method(const study_settings *settings, study_line *line) {
    bool paper = study_follows_paper(settings);
    study_append(line, "--preset %s", paper ? "paper" : "auto");
    if (!study_is_auto(settings) && strcmp(settings->method, STUDY_UNPENALISED) != 0) {
        study_append(line, " --penalty %s", study_weight_of(settings->method));
    }
    if (paper) {
        study_append(line, " --t0-factor %.15g --cooling %s", settings->t0_factor,
                     study_cooling_name(settings->cooling));
    }
}

static void describe_engine(const study_settings *settings, study_line *line) {
    bool flips_unasked = study_follows_paper(settings) && !kiln_has_rows(settings->problem);
    if (study_is_native(settings)) {
        study_append(line, " --moves constrained");
    } else if (strcmp(settings->engine, STUDY_TEMPERING) == 0) {
        study_append(line, " --moves flip --search tempering");
    } else if (settings->engine[0]) {
        study_append(line, " --moves %s", settings->engine);
    } else if (!config_of(settings) && !flips_unasked) {
        study_append(line, " --moves flip");
    }
}

static study_line describe(const study_settings *settings, bool by_content) {
    study_line line = {""};
    const kiln_config *config = config_of(settings);
    describe_method(settings, &line);
    describe_engine(settings, &line);
    study_append(&line, " --backend %s", settings->is_float ? "float" : "model");
    if (config) {
        study_append(&line, " --config ");
        study_append_word(&line, by_content ? kiln_config_tag_of(config).text : config->name);
    }
    // Only a configuration can be narrower than this option allows.
    bool implied =
        config && config->from_file && settings->bits == config->capacity.widths.weight_bits;
    if (settings->bits >= KILN_MIN_WEIGHT_BITS && !implied) {
        study_append(&line, " --weight-bits %u", settings->bits);
    }
    if (settings->quantiser[0]) {
        study_append(&line, " --quantiser %s", settings->quantiser);
    }
    study_append(&line, " --runs %" PRIu64, settings->runs);
    if (settings->iterations) {
        study_append(&line, " --iterations %" PRIu64, settings->iterations);
    }
    study_append(&line, " --seed %" PRIu64, settings->seed);
    return line;
}

study_line study_describe(const study_settings *settings) {
    return describe(settings, false);
}

study_line study_identify(const study_settings *settings) {
    return describe(settings, true);
}

// The options are parsed from the description, so that no setting can act without being in the key.
bool study_options(const study_settings *settings, kiln_options *options, kiln_error *error) {
    *options = kiln_options_default();
    study_line line = study_identify(settings);
    char *rest = NULL;
    for (char *name = strtok_r(line.text, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        const char *value = strtok_r(NULL, " ", &rest);
        if (!kiln_options_set(options, name + strlen("--"), value ? value : "", error)) {
            return false;
        }
    }
    if (config_of(settings) && settings->config->from_file) {
        options->device.file = *settings->config;
    }
    return true;
}

kiln_plan *study_plan(const study_settings *settings, kiln_error *error) {
    kiln_options options;
    return study_options(settings, &options, error)
               ? kiln_plan_new(settings->problem, &options, error)
               : NULL;
}

uint64_t study_default_iterations(uint32_t variables) {
    enum { TRIALS_A_RUN = 250000000, FEWEST_SWEEPS = 10 };
    uint64_t m = variables;
    return KILN_MIN(m * m, KILN_MAX(TRIALS_A_RUN / m, FEWEST_SWEEPS * m));
}

double study_trials(const study_settings *settings) {
    uint32_t m = settings->problem->variables;
    uint64_t iterations = settings->iterations ? settings->iterations : study_default_iterations(m);
    return (double)settings->runs * (double)iterations * m;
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

double study_cost_levels(const study_loss *loss) {
    return loss->cost_levels > 1 || loss->cost_erased ? loss->cost_levels : NAN;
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
    cell->lengths = kiln_allocate(cell->settings.runs, sizeof *cell->lengths, error);
    cell->arrivals = kiln_allocate(cell->settings.runs, sizeof *cell->arrivals, error);
    cell->done = cell->costs && cell->lengths && cell->arrivals;
    for (size_t run = 0; cell->done && run < cell->settings.runs; run++) {
        bool feasible = run < kiln_result_runs(result) && kiln_result_feasible(result, run);
        cell->costs[run] = feasible ? kiln_result_cost(result, run) : NAN;
        if (run < kiln_result_runs(result)) {
            cell->lengths[run] = (double)result->runs[run].iterations;
            cell->arrivals[run] = (double)result->runs[run].iterations_to_best;
        }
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

void study_cell_clear(study_cell *cell) {
    free(cell->costs);
    free(cell->lengths);
    free(cell->arrivals);
    free(cell->refusal);
}

void study_cells_free(study_cell *cells, size_t count) {
    for (size_t i = 0; cells && i < count; i++) {
        study_cell_clear(&cells[i]);
    }
    free(cells);
}
