// kiln convert: writes a problem in another format.
#include <string.h>

#include "cli/cli.h"
#include "io/export.h"
#include "problem/slack.h"

static const kiln_option_info own_options[] = {
    {"to", KILN_EXPORT_NAMES, "the format to write; default: from the extension of -o"},
    {"penalty", "METHOD|A", "write the one matrix C + A G, with this weight or this method's"},
    {NULL, NULL, NULL},
};

static bool find_weight(const kiln_problem *problem, const char *penalty, double *weight,
                        kiln_error *error) {
    kiln_options options = kiln_options_default();
    return kiln_options_set(&options, "penalty", penalty, error) &&
           (kiln_option_number(options.penalty, weight) ||
            kiln_penalty_weight(problem, options.penalty, weight, error));
}

static void report(const cli_arguments *arguments, const kiln_problem *problem,
                   const double *weight) {
    if (arguments->json) {
        cJSON *object = cJSON_CreateObject();
        cli_json_add_integer(object, "variables", problem->variables);
        if (weight) {
            cJSON_AddNumberToObject(object, "alpha", *weight);
        }
        cli_print_json(object);
    } else if (weight) {
        cli_note("wrote C + %.15g G, with %u variables", *weight, problem->variables);
    }
}

static bool check_output(const cli_arguments *arguments, kiln_error *error) {
    if (!arguments->output) {
        return kiln_fail(error, KILN_ERROR_INPUT, "convert needs -o OUT, the file to write");
    }
    return !arguments->json || strcmp(arguments->output, "-") != 0 ||
           kiln_fail(error, KILN_ERROR_INPUT, "--json and -o - cannot share standard output");
}

// Says how the bits of a matrix stand to the model, since the file cannot.
static void note_encoding(const kiln_problem *problem, const kiln_problem *written) {
    if (kiln_grid_side(problem)) {
        cli_note("the names are lost: the bits are the variables, one one-hot row after another");
        return;
    }
    cli_note("the names are lost: the first %u bits are the variables in their order, with each "
             "integer in binary above its lower bound; %u slack bits follow",
             problem->variables, written->variables - problem->variables);
}

static bool convert(const cli_arguments *arguments, const kiln_problem *problem,
                    kiln_export_format format, kiln_error *error) {
    const char *penalty = cli_own_option(arguments, "penalty");
    bool as_matrices = format != KILN_EXPORT_LP || penalty;
    bool encodes = as_matrices && kiln_has_rows(problem);
    kiln_problem *encoded = encodes ? kiln_encode_rows(problem, NULL, error) : NULL;
    const kiln_problem *source = encodes ? encoded : problem;
    if (!source) {
        return false;
    }
    double found = 0;
    const double *weight = penalty ? &found : NULL;
    kiln_notes notes = {0};
    bool written = (!penalty || find_weight(source, penalty, &found, error)) &&
                   kiln_export(arguments->output, format, source, weight, &notes, error);
    if (written && as_matrices && kiln_is_model(problem)) {
        note_encoding(problem, source);
    }
    if (written) {
        cli_print_notes(&notes);
        report(arguments, source, weight);
    }
    kiln_notes_free(&notes);
    kiln_problem_free(encoded);
    return written;
}

static cli_status run(cli_arguments *arguments) {
    kiln_error error;
    kiln_export_format format;
    if (!check_output(arguments, &error) ||
        !kiln_export_choose(cli_own_option(arguments, "to"), arguments->output, &format, &error)) {
        return cli_report(&error);
    }
    kiln_problem *problem = cli_read_problem(arguments, &error);
    cli_begin_step("converting");
    bool written = problem && convert(arguments, problem, format, &error);
    cli_clear_progress();
    kiln_problem_free(problem);
    return written ? CLI_DONE : cli_report(&error);
}

const cli_command cli_convert = {
    .name = "convert",
    .operands = "FILE",
    .summary = "write the problem as .npz, .qubo, COO or LP",
    .output_help = "the file to write, or - for standard output",
    .solve_options = "",
    .own_options = own_options,
    .run = run,
};
