// kiln penalty
#include "qubo/penalty.h"

#include <math.h>
#include <stdlib.h>

#include "cli/describe.h"
#include "problem/slack.h"
#include "qubo/range.h"

enum { DIGITS = 48 };

typedef struct {
    char weight[DIGITS];
    double alpha;
    unsigned bits;
    unsigned native_bits; // where only a model's one-hot groups are in G
} method_line;

// What a model's rows take, in the slack encoding and kept as they are.
typedef struct {
    uint32_t slack_bits;
    unsigned coefficient_bits;
    unsigned load_bits;
} row_needs;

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
        lines[method].alpha = alphas[method];
        lines[method].bits = bits[method];
    }
    return true;
}

static bool work_out_native(const kiln_problem *problem, method_line *lines, kiln_error *error) {
    uint32_t count = kiln_rows(problem)->count;
    bool *native = kiln_allocate(count, sizeof *native, error);
    for (uint32_t row = 0; native && row < count; row++) {
        native[row] = true;
    }
    kiln_problem *rest = native ? kiln_encode_rows(problem, native, error) : NULL;
    bool worked = rest != NULL;
    for (method_line *line = lines; worked && line < lines + KILN_METHODS; line++) {
        worked = kiln_coupling_bits(rest, &line->alpha, 1, &line->native_bits, error);
    }
    kiln_problem_free(rest);
    free(native);
    return worked;
}

static bool work_out_model(const kiln_problem *problem, method_line *lines, kiln_error *error) {
    kiln_problem *encoded = kiln_encode_rows(problem, NULL, error);
    bool worked =
        encoded && work_out(encoded, lines, error) && work_out_native(problem, lines, error);
    kiln_problem_free(encoded);
    return worked;
}

static row_needs needs_of(const kiln_linear *rows) {
    row_needs needs = {.slack_bits = kiln_total_slack_bits(rows)};
    for (uint32_t row = 0; row < rows->count; row++) {
        needs.load_bits = KILN_MAX(needs.load_bits,
                                   kiln_signed_bits(rows->rows[row].most - rows->rows[row].least));
    }
    for (size_t at = 0; at < rows->entries; at++) {
        needs.coefficient_bits =
            KILN_MAX(needs.coefficient_bits, kiln_signed_bits(rows->value[at]));
    }
    return needs;
}

static void add_rows_json(cJSON *object, const kiln_linear *rows, const method_line *lines) {
    row_needs needs = needs_of(rows);
    cli_json_add_integer(object, "slack_bits", needs.slack_bits);
    cJSON *native = cJSON_AddObjectToObject(object, "native");
    cli_json_add_integer(native, "rows", rows->count);
    cli_json_add_integer(native, "coefficient_bits", needs.coefficient_bits);
    cli_json_add_integer(native, "load_bits", needs.load_bits);
    cJSON *bits = cJSON_AddObjectToObject(native, "bits");
    for (kiln_method method = 0; method < KILN_METHODS; method++) {
        cli_json_add_integer(bits, kiln_penalty_method_name(method), lines[method].native_bits);
    }
}

static void print_json(const kiln_problem *problem, const method_line *lines) {
    cJSON *object = cli_problem_json(problem);
    cJSON *weights = cJSON_AddObjectToObject(object, "weights");
    cJSON *bits = cJSON_AddObjectToObject(object, "bits");
    for (kiln_method method = 0; method < KILN_METHODS; method++) {
        cJSON_AddRawToObject(weights, kiln_penalty_method_name(method), lines[method].weight);
        cli_json_add_integer(bits, kiln_penalty_method_name(method), lines[method].bits);
    }
    if (kiln_has_rows(problem)) {
        add_rows_json(object, kiln_rows(problem), lines);
    }
    cli_print_json(object);
}

static void print_table(const kiln_problem *problem, const method_line *lines) {
    bool has_rows = kiln_rows(problem)->count > 0;
    cli_describe_problem(problem);
    if (has_rows) {
        row_needs needs = needs_of(kiln_rows(problem));
        cli_line("slack", "%u more variables put the rows into G", needs.slack_bits);
        cli_line("native", "no more variables; the rows take %u-bit coefficients and %u-bit loads",
                 needs.coefficient_bits, needs.load_bits);
    }
    printf("\n%-10s %16s %5s%s\n", "method", "weight", "bits", has_rows ? " native" : "");
    for (kiln_method method = 0; method < KILN_METHODS; method++) {
        printf("%-10s %16s %5u", kiln_penalty_method_name(method), lines[method].weight,
               lines[method].bits);
        if (has_rows) {
            printf(" %6u", lines[method].native_bits);
        }
        printf("   %s\n", kiln_method_summary(method));
    }
    puts("\nbits: the width of coupling that holds C + weight x G with no rounding");
    if (has_rows) {
        puts("native: the same, with the rows kept out of G");
    }
}

static cli_status run(cli_arguments *arguments) {
    kiln_error error = {0};
    kiln_problem *problem = cli_read_problem(arguments, &error);
    method_line lines[KILN_METHODS];
    cli_begin_step("weighing");
    bool worked =
        problem && (kiln_has_rows(problem) ? work_out_model : work_out)(problem, lines, &error);
    cli_clear_progress();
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
