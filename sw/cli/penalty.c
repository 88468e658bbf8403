// kiln penalty
#include "qubo/penalty.h"

#include <math.h>

#include "cli/describe.h"
#include "qubo/range.h"

enum { DIGITS = 48 };

typedef struct {
    char weight[DIGITS];
    unsigned bits;
} method_line;

// Every digit of a whole weight, which may not fit in 64 bits.
static void write_weight(char *text, kiln_int128 whole, double value) {
    const int64_t lower_digits = 1000000000000000000;
    long long upper = (long long)(whole / lower_digits);
    long long lower = (long long)(whole % lower_digits);
    if (value != (double)whole) {
        snprintf(text, DIGITS, "%.15g", value);
    } else if (upper == 0) {
        snprintf(text, DIGITS, "%lld", lower);
    } else {
        snprintf(text, DIGITS, "%lld%018lld", upper, lower < 0 ? -lower : lower);
    }
}

static bool work_out(const kiln_problem *problem, method_line *lines, kiln_error *error) {
    kiln_weights weights;
    if (!kiln_weights_compute(problem, &weights, error)) {
        return false;
    }
    double alphas[KILN_METHODS];
    unsigned bits[KILN_METHODS];
    for (kiln_method method = 0; method < KILN_METHODS; method++) {
        double value = kiln_weight_value(problem, &weights, method);
        write_weight(lines[method].weight, weights.of[method], value);
        alphas[method] = kiln_alpha_from_file_units(problem, value);
    }
    if (!kiln_coupling_bits(problem, alphas, KILN_METHODS, bits, error)) {
        return false;
    }
    for (kiln_method method = 0; method < KILN_METHODS; method++) {
        lines[method].bits = bits[method];
    }
    return true;
}

static void print_json(const kiln_problem *problem, const method_line *lines) {
    cJSON *object = cli_problem_json(problem);
    cJSON *weights = cJSON_AddObjectToObject(object, "weights");
    cJSON *bits = cJSON_AddObjectToObject(object, "bits");
    for (kiln_method method = 0; method < KILN_METHODS; method++) {
        cJSON_AddRawToObject(weights, kiln_penalty_method_name(method), lines[method].weight);
        cli_json_add_integer(bits, kiln_penalty_method_name(method), lines[method].bits);
    }
    cli_print_json(object);
}

static void print_table(const kiln_problem *problem, const method_line *lines) {
    cli_describe_problem(problem);
    printf("\n%-10s %16s %5s\n", "method", "weight", "bits");
    for (kiln_method method = 0; method < KILN_METHODS; method++) {
        printf("%-10s %16s %5u   %s\n", kiln_penalty_method_name(method), lines[method].weight,
               lines[method].bits, kiln_method_summary(method));
    }
    puts("\nbits: the width of coupling that holds C + weight x G with no rounding");
}

static cli_status run(cli_arguments *arguments) {
    kiln_error error = {0};
    kiln_problem *problem = cli_read_problem(arguments, &error);
    method_line lines[KILN_METHODS];
    bool worked = problem && work_out(problem, lines, &error);
    if (worked) {
        (arguments->json ? print_json : print_table)(problem, lines);
    }
    if (worked && !kiln_is_constrained(problem)) {
        cli_note("this problem has no constraint, so solving it takes no penalty weight");
    }
    for (kiln_method method = 0; worked && kiln_is_constrained(problem) && method < KILN_METHODS;
         method++) {
        if (lines[method].weight[0] == '-') {
            cli_note("%s is negative, and so of no use as a weight: it assumes that no cost is",
                     kiln_penalty_method_name(method));
        }
    }
    kiln_problem_free(problem);
    return worked ? CLI_DONE : cli_report(&error);
}

const cli_command cli_penalty = {
    .name = "penalty",
    .operands = "FILE",
    .summary = "every method's weight, and the bits that each needs",
    .run = run,
};
