#include "cli/describe.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>

#include "qubo/penalty.h"

static const char *kind_name(const kiln_problem *problem) {
    return kiln_is_model(problem)       ? "model"
           : problem->kind == KILN_QAP  ? "QAP"
           : problem->kind == KILN_QUBO ? "QUBO"
           : problem->symmetric         ? "TSP"
                                        : "ATSP";
}

void cli_line(const char *label, const char *format, ...) {
    printf("%-13s", label);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
}

void cli_describe_problem(const kiln_problem *problem) {
    printf("%-13s", "problem");
    cli_print_text(stdout, problem->name);
    printf(": %s, ", kind_name(problem));
    if (problem->kind != KILN_QUBO) {
        printf("%u %s, ", problem->n, problem->kind == KILN_QAP ? "facilities" : "cities");
    } else if (kiln_is_constrained(problem)) {
        char constraints[128];
        kiln_describe_constraints(problem, constraints, sizeof constraints);
        printf("%s, ", constraints);
    }
    uint32_t named = problem->model ? problem->model->variable_names.count : problem->variables;
    printf("%u variables", named);
    if (named != problem->variables) {
        printf(" in %u bits", problem->variables);
    }
    puts(problem->unit < 0 ? ", maximised" : "");
}

static bool rounded_on_reading(const kiln_problem *problem) {
    return problem->original_flow || problem->original_distance || problem->original_cost.count;
}

static void describe_quantisation(const kiln_problem *problem, const kiln_quantisation *report) {
    double unit = fabs(problem->unit);
    if (report->exact) {
        cli_line("quantisation", "%s in %u-bit couplings and %u-bit biases",
                 rounded_on_reading(problem) ? "no further rounding" : "exact", report->weight_bits,
                 report->bias_bits);
        return;
    }
    cli_line(
        "quantisation", "%u-bit couplings, %u-bit biases, scale %.4g; error %.3g%% of the cost",
        report->weight_bits, report->bias_bits, report->scale / unit, 100 * report->relative_error);
}

void cli_describe_settings(const kiln_problem *problem, const kiln_settings *settings) {
    if (settings->conditioning) {
        cli_line("conditioning", "%s", settings->conditioning);
    }
    if (settings->stages > 0) {
        cli_line("fill bias", "%.6g, adapted line by line in %u stages a run", settings->fill_bias,
                 settings->stages);
    } else if (settings->fill_bias != 0) {
        cli_line("fill bias", "%.6g", settings->fill_bias);
    }
    if (settings->penalty[0]) {
        cli_line("penalty", "%.*g (%s)", settings->alpha == floor(settings->alpha) ? 16 : 6,
                 settings->alpha, settings->penalty);
    }
    if (settings->quantised) {
        describe_quantisation(problem, &settings->quantisation);
    }
    if (settings->t_start > 0) {
        cli_line("schedule", "temperature %.6g to %.6g, offset step %.4g", settings->t_start,
                 settings->t_end, settings->offset_step);
    }
}

cJSON *cli_problem_json(const kiln_problem *problem) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "name", problem->name);
    cJSON_AddStringToObject(object, "kind", kind_name(problem));
    cJSON_AddStringToObject(object, "sense", problem->unit < 0 ? "maximise" : "minimise");
    cli_json_add_integer(object, "variables", problem->variables);
    return object;
}

static void add_quantisation_json(cJSON *object, const kiln_problem *problem,
                                  const kiln_quantisation *report) {
    double unit = fabs(problem->unit);
    cJSON_AddStringToObject(object, "quantiser", report->quantiser);
    cli_json_add_integer(object, "weight_bits", report->weight_bits);
    cli_json_add_integer(object, "bias_bits", report->bias_bits);
    cJSON_AddItemToObject(object, "lossless_bits",
                          report->lossless_bits ? cJSON_CreateNumber(report->lossless_bits)
                                                : cJSON_CreateNull());
    cJSON_AddBoolToObject(object, "exact", report->exact);
    cJSON_AddNumberToObject(object, "scale", report->scale / unit);
    cJSON_AddNumberToObject(object, "constant", report->constant * unit);
    cJSON_AddNumberToObject(object, "alpha", kiln_alpha_in_file_units(problem, report->alpha));
    cJSON_AddNumberToObject(object, "max_error", report->max_error * unit);
    cJSON_AddNumberToObject(object, "rms_error", report->rms_error * unit);
    cJSON_AddNumberToObject(object, "relative_error", report->relative_error);
    cli_json_add_integer(object, "cost_coefficients", (int64_t)report->cost_coefficients);
    cli_json_add_integer(object, "lost_coefficients", (int64_t)report->lost_coefficients);
    cli_json_add_integer(object, "saturated", (int64_t)report->saturated);
    cli_json_add_integer(object, "cost_levels", (int64_t)report->cost_levels);
    cJSON_AddBoolToObject(object, "cost_erased", report->cost_erased);
}

void cli_add_settings_json(cJSON *object, const kiln_problem *problem,
                           const kiln_settings *settings) {
    cJSON_AddNumberToObject(object, "alpha", settings->alpha);
    cJSON *chosen = cJSON_AddObjectToObject(object, "settings");
    cJSON_AddStringToObject(chosen, "moves", settings->moves);
    cJSON_AddStringToObject(chosen, "search", settings->search);
    if (settings->selection) {
        cJSON_AddStringToObject(chosen, "selection", settings->selection);
    }
    if (settings->penalty[0]) {
        cJSON_AddStringToObject(chosen, "penalty", settings->penalty);
    }
    if (settings->conditioning) {
        cJSON_AddStringToObject(chosen, "conditioning", settings->conditioning);
    }
    if (settings->conditioning || settings->fill_bias != 0) {
        cJSON_AddNumberToObject(chosen, "fill_bias", settings->fill_bias);
        cli_json_add_integer(chosen, "stages", settings->stages);
    }
    cJSON_AddNumberToObject(chosen, "t_start", settings->t_start);
    cJSON_AddNumberToObject(chosen, "t_end", settings->t_end);
    cJSON_AddNumberToObject(chosen, "offset_step", settings->offset_step);
    cli_json_add_integer(chosen, "iterations", (int64_t)settings->iterations);
    cli_json_add_integer(chosen, "replicas", settings->replicas);
    cli_json_add_integer(chosen, "pilot_iterations", (int64_t)settings->pilots.iterations);
    if (settings->pilots.cycles > 0) {
        cli_json_add_integer(chosen, "pilot_cycles", (int64_t)settings->pilots.cycles);
    }
    if (settings->quantised) {
        add_quantisation_json(cJSON_AddObjectToObject(object, "quantisation"), problem,
                              &settings->quantisation);
    }
}
