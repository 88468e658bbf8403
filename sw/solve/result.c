#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solve/solve.h"

static void advise_on_infeasibility(kiln_result *result, const kiln_plan *plan) {
    if (kiln_result_proved(result)) {
        kiln_notes_add(&result->notes,
                       "the problem is proved infeasible: no state meets its constraints");
        return;
    }
    const kiln_settings *settings = &result->settings;
    const kiln_run *first = &result->runs[0];
    const char *advice = strcmp(settings->penalty, "auto") == 0
                             ? "try more --iterations, or a larger --penalty, and check that the "
                               "constraint can be met"
                             : "try a larger --penalty, or --penalty auto";
    if (first->iterations < settings->iterations || settings->iterations == 0) {
        advice = "the run was cut short, so give it more time";
    } else if (!settings->penalty[0]) {
        advice = "try a --time-limit of some seconds, and check that the constraints can be met";
    } else if (settings->quantised && settings->quantisation.saturated > 0) {
        advice = "coefficients were saturated, so try more --weight-bits";
    } else if (plan->task->options.preset == KILN_PRESET_PAPER &&
               strcmp(settings->penalty, "auto") != 0) {
        advice = "try a larger --penalty (kiln penalty lists the weights), or --preset auto";
    }
    kiln_notes_add(&result->notes, "no run is feasible: in the first, %s; %s",
                   first->score.violated, advice);
}

static void check_against_optimum(kiln_result *result, const kiln_problem *problem,
                                  const kiln_optional *given, const kiln_score *best) {
    double optimum = given->set ? given->value : problem->optimum;
    if ((given->set || problem->has_optimum) &&
        (optimum - best->value) * copysign(1, problem->unit) > 1e-12 * fabs(optimum)) {
        kiln_notes_add(&result->notes,
                       "the answer, %s, is better than the stated optimum, %.15g; check the "
                       "optimum and the file",
                       best->text, optimum);
    }
}

static void note_missed_target(kiln_result *result, const kiln_optional *target) {
    char text[32];
    if (fabs(target->value) >= 1e15 && fabs(target->value) < 0x1p63) {
        snprintf(text, sizeof text, "%lld", (long long)target->value + (long long)target->excess);
    } else {
        snprintf(text, sizeof text, "%.15g", target->value);
    }
    kiln_notes_add(&result->notes, "the target, %s, was not reached", text);
}

void kiln_result_conclude(kiln_result *result, const kiln_plan *plan, const kiln_problem *problem,
                          const kiln_options *options) {
    result->engine = plan->engine;
    result->settings = plan->settings;
    result->notes = *plan->task->notes;
    *plan->task->notes = (kiln_notes){0};
    if (plan->device) {
        result->has_cycles = plan->device->has_cycles;
        memcpy(result->config, plan->device->config, sizeof result->config);
    }

    if (result->run_count < plan->task->options.runs) {
        kiln_notes_add(&result->notes, "stopped after %zu of the %zu runs", result->run_count,
                       plan->runs);
    }
    size_t best = 0;
    if (!kiln_result_best(result, &best)) {
        advise_on_infeasibility(result, plan);
        return;
    }
    const kiln_score *score = &result->runs[best].score;
    check_against_optimum(result, problem, &options->optimum, score);
    result->reached_target =
        options->target.set && score->cost <= kiln_target_cost(problem, options->target);
    if (options->target.set && !result->reached_target) {
        note_missed_target(result, &options->target);
    }
}

uint64_t kiln_result_total_cycles(const kiln_result *result) {
    uint64_t total = result ? result->settings.pilots.cycles : 0;
    for (size_t i = 0; i < kiln_result_runs(result); i++) {
        total += result->runs[i].busy_cycles;
    }
    return total;
}

void kiln_result_free(kiln_result *result) {
    if (!result) {
        return;
    }
    for (size_t i = 0; i < result->run_count + result->answer_count; i++) {
        free(result->runs[i].bits);
        free(result->runs[i].permutation);
    }
    free(result->runs);
    kiln_notes_free(&result->notes);
    free(result);
}

size_t kiln_result_runs(const kiln_result *result) {
    return result ? result->run_count : 0;
}

size_t kiln_result_answers(const kiln_result *result) {
    return result ? result->answer_count : 0;
}

bool kiln_result_best(const kiln_result *result, size_t *run) {
    bool found = false;
    for (size_t i = 0; run && i < kiln_result_runs(result); i++) {
        const kiln_score *score = &result->runs[i].score;
        if (score->feasible && (!found || score->cost < result->runs[*run].score.cost)) {
            *run = i;
            found = true;
        }
    }
    return found;
}

bool kiln_result_proved(const kiln_result *result) {
    bool proved = false;
    for (size_t i = 0; i < kiln_result_runs(result); i++) {
        proved |= result->runs[i].proved;
    }
    return proved;
}

const char *kiln_result_engine(const kiln_result *result) {
    return result ? result->settings.moves : NULL;
}

double kiln_result_alpha(const kiln_result *result) {
    return result ? result->settings.alpha : 0;
}

const char *kiln_result_note(const kiln_result *result, size_t index) {
    return result && index < result->notes.count ? result->notes.lines[index] : NULL;
}

static const kiln_run *run_at(const kiln_result *result, size_t index) {
    static const kiln_run none = {.score.value = NAN};
    return result && index < result->run_count + result->answer_count ? &result->runs[index]
                                                                      : &none;
}

double kiln_result_seconds(const kiln_result *result) {
    return result ? result->seconds : 0;
}

bool kiln_result_setting(const kiln_result *result, size_t index, const char **name,
                         double *value) {
    if (!result || !name || !value) {
        return false;
    }
    const kiln_settings *settings = &result->settings;
    const struct {
        const char *name;
        double value;
    } numbers[] = {
        {"t_start", settings->t_start},
        {"t_end", settings->t_end},
        {"offset_step", settings->offset_step},
        {"iterations", (double)settings->iterations},
        {"replicas", settings->replicas},
        {"pilot_iterations", (double)settings->pilots.iterations},
        {"weight_bits", settings->quantisation.weight_bits},
    };
    if (index >= KILN_COUNT(numbers)) {
        return false;
    }
    *name = numbers[index].name;
    *value = numbers[index].value;
    return true;
}

bool kiln_result_feasible(const kiln_result *result, size_t run) {
    return run_at(result, run)->score.feasible;
}

double kiln_result_cost(const kiln_result *result, size_t run) {
    return run_at(result, run)->score.value;
}

uint64_t kiln_result_iterations(const kiln_result *result, size_t run) {
    return run_at(result, run)->iterations;
}

uint64_t kiln_result_cycles(const kiln_result *result, size_t run) {
    return run_at(result, run)->cycles;
}

const uint8_t *kiln_result_bits(const kiln_result *result, size_t run) {
    return run_at(result, run)->bits;
}

const uint32_t *kiln_result_permutation(const kiln_result *result, size_t run) {
    return run_at(result, run)->permutation;
}
