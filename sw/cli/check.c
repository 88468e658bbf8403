// kiln check: scores a solution file against its problem.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cli/values.h"
#include "io/solution.h"

static void print_json(const kiln_problem *problem, const kiln_verdict *verdict,
                       bool beats_optimum) {
    const kiln_score *score = &verdict->score;
    cJSON *object = cJSON_CreateObject();
    cJSON_AddBoolToObject(object, "feasible", score->feasible);
    cJSON_AddRawToObject(object, "cost", verdict->has_cost ? score->text : "null");
    if (!score->feasible) {
        cJSON_AddStringToObject(object, "violated", score->violated);
    }
    cli_add_broken_rows_json(object, problem, (kiln_model_state){.values = verdict->values});
    if (verdict->has_stated_cost) {
        cJSON_AddNumberToObject(object, "stated_cost", verdict->stated_cost);
        cJSON_AddBoolToObject(object, "inverted", verdict->inverted);
    }
    if (problem->has_optimum) {
        cJSON_AddNumberToObject(object, "optimum", problem->optimum);
        cJSON_AddBoolToObject(object, "beats_optimum", beats_optimum);
    }
    cli_print_json(object);
}

static void print_text(const kiln_problem *problem, const kiln_verdict *verdict) {
    const kiln_score *score = &verdict->score;
    if (!score->feasible) {
        printf("infeasible: %s\n", score->violated);
        cli_print_broken_rows(problem, (kiln_model_state){.values = verdict->values}, UINT32_MAX);
        return;
    }
    printf("feasible, cost %s", score->text);
    if (problem->has_optimum && kiln_problem_beats(problem, problem->optimum, score->value)) {
        double gap = fabs(score->value - problem->optimum);
        printf(", %.12g from the stated optimum", gap);
        if (problem->optimum != 0) {
            printf(" (%.3g%%)", 100 * gap / fabs(problem->optimum));
        }
    }
    putchar('\n');
}

static cli_status report(const cli_arguments *arguments, const kiln_problem *problem,
                         const kiln_verdict *verdict) {
    const kiln_score *score = &verdict->score;
    bool beats_optimum = score->feasible && problem->has_optimum &&
                         kiln_problem_beats(problem, score->value, problem->optimum);
    cli_print_notes(&verdict->notes);
    if (beats_optimum) {
        cli_note("the cost %s is better than the stated optimum %.15g; check the optimum, and that "
                 "the problem was read as you meant",
                 score->text, problem->optimum);
    }
    if (arguments->json) {
        print_json(problem, verdict, beats_optimum);
    } else {
        print_text(problem, verdict);
    }
    return score->feasible ? CLI_DONE : CLI_INFEASIBLE;
}

static cli_status run(cli_arguments *arguments) {
    kiln_error error;
    const char *path = arguments->operands[1];
    if (strcmp(path, "-") == 0 && strcmp(arguments->operands[0], "-") == 0) {
        kiln_set_error(&error, KILN_ERROR_INPUT, "only one file can come from standard input");
        return cli_report(&error);
    }
    kiln_problem *problem = cli_read_problem(arguments, &error);
    if (!problem) {
        return cli_report(&error);
    }
    kiln_verdict verdict;
    cli_status status = kiln_solution_check(&verdict, path, problem, &error)
                            ? report(arguments, problem, &verdict)
                            : cli_report(&error);
    kiln_verdict_free(&verdict);
    kiln_problem_free(problem);
    return status;
}

const cli_command cli_check = {
    .name = "check",
    .operands = "FILE SOLUTION",
    .summary = "score a .sln file, a .tour file, names and values, or a line of bits",
    .solve_options = "optimum",
    .run = run,
};
