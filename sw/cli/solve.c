// kiln solve
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/describe.h"
#include "cli/hints.h"
#include "cli/values.h"
#include "io/output.h"
#include "io/solution.h"

enum { RUNS_LISTED = 20, BROKEN_ROWS_LISTED = 20 };

static bool show_progress(void *context, double done) {
    const cli_arguments *arguments = context;
    if (done > 0) {
        cli_show_progress("searching", done, kiln_now() - arguments->started);
    }
    return !cli_interrupted();
}

// How far a value is on the wrong side of the stated optimum, in per cent.
static double gap(const kiln_problem *problem, double value) {
    return 100 * (value - problem->optimum) * copysign(1, problem->unit) / fabs(problem->optimum) +
           0.0;
}

static bool has_gap(const kiln_problem *problem) {
    return problem->has_optimum && problem->optimum != 0;
}

static uint64_t total_iterations(const kiln_result *result) {
    uint64_t total = result->settings.pilots.iterations;
    for (size_t i = 0; i < result->run_count; i++) {
        total += result->runs[i].iterations;
    }
    return total;
}

// `text` has room for the bits and a terminator.
static const char *bits_text(const kiln_problem *problem, const kiln_run *run, char *text) {
    for (uint32_t j = 0; j < problem->variables; j++) {
        text[j] = run->bits[j] ? '1' : '0';
    }
    return text;
}

// Without `text` to write them in, the bits are left out.
static cJSON *run_json(const kiln_problem *problem, const kiln_result *result, const kiln_run *run,
                       char *text) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddBoolToObject(object, "feasible", run->score.feasible);
    cJSON_AddRawToObject(object, "cost", run->score.text);
    if (!run->score.feasible) {
        cJSON_AddStringToObject(object, "violated", run->score.violated);
    } else if (has_gap(problem)) {
        cJSON_AddNumberToObject(object, "gap_percent", gap(problem, run->score.value));
    }
    if (run->permutation) {
        cJSON *permutation = cJSON_AddArrayToObject(object, "permutation");
        for (uint32_t i = 0; i < kiln_problem_permutation_length(problem); i++) {
            cJSON_AddItemToArray(permutation, cJSON_CreateNumber(run->permutation[i]));
        }
    }
    cli_add_labels_json(object, problem, run->permutation);
    cli_add_values_json(object, problem, (kiln_model_state){.bits = run->bits});
    cli_add_broken_rows_json(object, problem, (kiln_model_state){.bits = run->bits});
    if (text) {
        cJSON_AddStringToObject(object, "bits", bits_text(problem, run, text));
    }
    cli_json_add_integer(object, "iterations", (int64_t)run->iterations);
    if (result->has_cycles) {
        cli_json_add_integer(object, "cycles", (int64_t)run->cycles);
    }
    return object;
}

static cJSON *result_json(const kiln_problem *problem, const kiln_result *result,
                          const kiln_run *best, double seconds, char *text) {
    cJSON *object = cli_problem_json(problem);
    cli_add_settings_json(object, problem, &result->settings);
    if (result->config[0]) {
        cJSON_AddStringToObject(object, "config", result->config);
    }
    cJSON_AddNumberToObject(object, "seconds", seconds);
    cJSON_AddNumberToObject(object, "solver_seconds", result->seconds);
    cli_json_add_integer(object, "total_iterations", (int64_t)total_iterations(result));
    if (result->has_cycles) {
        cli_json_add_integer(object, "total_cycles", (int64_t)kiln_result_total_cycles(result));
    }
    cJSON_AddBoolToObject(object, "proved_optimal", best && kiln_result_proved(result));
    cJSON_AddItemToObject(object, "best",
                          best ? run_json(problem, result, best, text) : cJSON_CreateNull());
    cJSON *runs = cJSON_AddArrayToObject(object, "runs");
    for (size_t i = 0; i < result->run_count; i++) {
        cJSON_AddItemToArray(runs, run_json(problem, result, &result->runs[i], text));
    }
    cJSON *answers = result->answer_count ? cJSON_AddArrayToObject(object, "answers") : NULL;
    for (size_t i = 0; i < result->answer_count; i++) {
        cJSON_AddItemToArray(answers,
                             run_json(problem, result, &result->runs[result->run_count + i], text));
    }
    cJSON *notes = cJSON_AddArrayToObject(object, "notes");
    for (size_t i = 0; i < result->notes.count; i++) {
        cJSON_AddItemToArray(notes, cJSON_CreateString(result->notes.lines[i]));
    }
    return object;
}

static void print_work(const cli_arguments *arguments, const kiln_result *result, double seconds) {
    static const char *const devices[] = {
        [KILN_BACKEND_MODEL] = "the model",
        [KILN_BACKEND_FLOAT] = "the float model",
        [KILN_BACKEND_RTL] = "the simulated RTL",
        [KILN_BACKEND_COSIM] = "the simulated RTL and the model, equal at every iteration",
        [KILN_BACKEND_SERIAL] = "the device on the serial port",
        [KILN_BACKEND_UIO] = "the memory-mapped device",
    };
    const kiln_settings *settings = &result->settings;
    cli_line("engine", "%s (--moves %s)%s", result->engine->title, settings->moves,
             arguments->options.engine ? "" : ", chosen by Kiln");
    cli_line("search", "%s", settings->search);
    if (settings->selection) {
        cli_line("selection", "%s", settings->selection);
    }
    cli_line("ran on", "%s%s%s%s",
             !result->engine->hooks ? "software only" : devices[arguments->options.device.backend],
             result->config[0] ? " (" : "", result->config, result->config[0] ? ")" : "");
    cli_line("work", "%" PRIu64 " iterations in %.3g s", total_iterations(result), seconds);
    if (settings->pilots.iterations > 0) {
        cli_line("", "of which %" PRIu64 " chose the settings", settings->pilots.iterations);
    }
}

static void print_runs(const kiln_result *result) {
    printf("\n%5s %16s %14s%s\n", "run", "cost", "iterations",
           result->has_cycles ? "         cycles" : "");
    for (size_t i = 0; i < KILN_MIN(result->run_count, RUNS_LISTED); i++) {
        const kiln_run *run = &result->runs[i];
        printf("%5zu %16s %14" PRIu64, i + 1, run->score.feasible ? run->score.text : "infeasible",
               run->iterations);
        if (result->has_cycles) {
            printf(" %14" PRIu64, run->cycles);
        }
        putchar('\n');
    }
    if (result->run_count > RUNS_LISTED) {
        printf("      and %zu more, which --json lists\n", result->run_count - RUNS_LISTED);
    }
    putchar('\n');
}

static void print_state(const kiln_problem *problem, const kiln_run *run, char *text) {
    if (problem->model) {
        cli_print_values(problem, (kiln_model_state){.bits = run->bits});
        return;
    }
    if (!run->permutation) {
        cli_line("bits", "%s", bits_text(problem, run, text));
        return;
    }
    printf("%-12s", problem->kind == KILN_TSP ? "tour" : "permutation");
    for (uint32_t i = 0; i < kiln_problem_permutation_length(problem); i++) {
        printf(" %u", run->permutation[i]);
    }
    putchar('\n');
    cli_print_labels(problem, run->permutation);
}

static void print_answer(const kiln_problem *problem, const kiln_result *result,
                         const kiln_run *best, char *text) {
    size_t feasible = 0;
    double sum = 0;
    for (size_t i = 0; i < result->run_count; i++) {
        feasible += result->runs[i].score.feasible;
        sum += result->runs[i].score.feasible ? result->runs[i].score.value : 0;
    }
    if (kiln_is_constrained(problem)) {
        cli_line("feasible", "%zu of %zu runs", feasible, result->run_count);
    }
    if (!best) {
        cli_line("best cost", "none: every answer is infeasible");
        cli_print_broken_rows(problem, (kiln_model_state){.bits = result->runs[0].bits},
                              BROKEN_ROWS_LISTED);
        return;
    }
    cli_line("best cost", "%s", best->score.text);
    if (kiln_result_proved(result)) {
        cli_line("", "proved optimal");
    }
    if (has_gap(problem)) {
        cli_line("gap", "%.2f%% from the optimum, %.15g; the runs average %.2f%%",
                 gap(problem, best->score.value), problem->optimum,
                 gap(problem, sum / (double)feasible));
    }
    print_state(problem, best, text);
    for (size_t i = 0; i < result->answer_count; i++) {
        const kiln_run *answer = &result->runs[result->run_count + i];
        putchar('\n');
        cli_line("answer", "%zu of %zu, of cost %s", i + 1, result->answer_count,
                 answer->score.text);
        print_state(problem, answer, text);
    }
}

// `fault` is what ended the search early, or NULL.
static cli_status present(const cli_arguments *arguments, const kiln_problem *problem,
                          const kiln_result *result, const kiln_error *fault) {
    kiln_error error = {0};
    char *text = kiln_allocate(problem->variables + 1, 1, &error);
    if (!text) {
        return cli_report(&error);
    }
    size_t index = 0;
    const kiln_run *best = kiln_result_best(result, &index) ? &result->runs[index] : NULL;
    double seconds = kiln_now() - arguments->started;
    if (arguments->json) {
        cJSON *object = result_json(problem, result, best, seconds,
                                    cli_own_option(arguments, "no-bits") ? NULL : text);
        if (fault) {
            cJSON_AddStringToObject(object, "error", fault->message);
        }
        cli_print_json(object);
    } else {
        cli_describe_problem(problem);
        cli_describe_settings(problem, &result->settings);
        print_work(arguments, result, seconds);
        print_runs(result);
        print_answer(problem, result, best, text);
    }
    free(text);

    if (cli_interrupted()) {
        cli_note("interrupted; this is the best found so far");
    }
    cli_print_notes(&result->notes);
    // The answer is printed first, so that a file that cannot be written does not lose it.
    if (best && arguments->output &&
        !kiln_solution_write(arguments->output, problem, best->bits, &error)) {
        return cli_report(&error);
    }
    return best ? CLI_DONE : CLI_INFEASIBLE;
}

// Tried before the solve, which may be long. Opening a pipe would already use it up.
static bool may_write(const char *path, kiln_error *error) {
    struct stat file;
    if (!path || (stat(path, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode))) {
        return true;
    }
    kiln_output output;
    bool opened = kiln_output_open(&output, path, error);
    kiln_output_discard(&output);
    return opened;
}

static cli_status run(cli_arguments *arguments) {
    kiln_error error = {0};
    kiln_problem *problem =
        may_write(arguments->output, &error) ? cli_read_problem(arguments, &error) : NULL;
    if (!problem || !cli_weigh_rows(problem, cli_own_option(arguments, "row-weights"), &error)) {
        kiln_problem_free(problem);
        return cli_report(&error);
    }
    kiln_options *options = &arguments->options;
    bool hinted = cli_read_hints(arguments, problem, &error);
    options->time_limit.value -= kiln_now() - arguments->started;
    kiln_options_on_progress(options, show_progress, arguments);
    cli_catch_interrupt();
    cli_begin_step("setting up");
    kiln_result *result = NULL;
    bool complete = hinted && kiln_solve_into(problem, options, &result, &error);
    cli_clear_progress();

    cli_status status =
        result ? present(arguments, problem, result, complete ? NULL : &error) : CLI_DONE;
    status = complete ? status : cli_report(&error);
    kiln_result_free(result);
    kiln_options_free_lists(options);
    kiln_problem_free(problem);
    return status;
}

static const kiln_option_info own_options[] = {
    {"start", "FILE", "start from this solution; no run ends worse"},
    {"fix", "NAME=VALUE,...",
     "hold these variables, or those in a file; a QAP takes FACILITY=LOCATION"},
    {"no-bits", NULL, "leave the bits out of the JSON; a tour of n cities has (n - 1) squared"},
    {"row-weights", "LIST", "fixed weights for a model's rows, as cap=2.5,shift*=10"},
    {NULL, NULL, NULL},
};

const cli_command cli_solve = {
    .name = "solve",
    .operands = "FILE",
    .summary = "anneal, and print the best answer",
    .output_help = "write the best answer: a .sln, a .tour, names and values, or a line of bits",
    .solve_options = "*",
    .own_options = own_options,
    .run = run,
};
