#include "io/export.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/npz.h"
#include "io/output.h"
#include "io/text.h"

// Room for any double without an exponent.
typedef struct {
    char text[DBL_MAX_10_EXP + 2 * DBL_DECIMAL_DIG + 8];
} plain_number;

bool kiln_export_choose(const char *name, const char *path, kiln_export_format *format,
                        kiln_error *error) {
    static const char *const names[] = {[KILN_EXPORT_NPZ] = "npz",
                                        [KILN_EXPORT_QBSOLV] = "qubo",
                                        [KILN_EXPORT_COO] = "coo",
                                        [KILN_EXPORT_LP] = "lp"};
    const char *dot = strrchr(path, '.');
    const char *wanted = name ? name : dot ? dot + 1 : "";
    kiln_word word = {wanted, strlen(wanted)};
    for (size_t i = 0; i < KILN_COUNT(names); i++) {
        if (kiln_word_is(word, names[i])) {
            *format = (kiln_export_format)i;
            return true;
        }
    }
    if (name) {
        return kiln_fail(error, KILN_ERROR_INPUT, "--to '%s' is none of " KILN_EXPORT_NAMES,
                         kiln_word_excerpt(word).text);
    }
    return kiln_fail(error, KILN_ERROR_INPUT,
                     "%s: cannot tell which format to write; end the name with .npz, .qubo, "
                     ".coo or .lp, or give --to " KILN_EXPORT_NAMES,
                     path);
}

long double kiln_combination_value(const kiln_combination *combination, int64_t cost,
                                   int64_t constraint) {
    double scale = fabs(combination->problem->scale);
    long double value = !combination->has_cost ? 0
                        : scale == 1           ? (long double)cost
                                               : (double)cost / scale;
    return value + (long double)combination->constraint_step * constraint;
}

long double kiln_combination_constant(const kiln_combination *combination) {
    return kiln_combination_value(combination, kiln_cost_constant(combination->problem),
                                  kiln_constraint_constant(combination->problem));
}

// dimod's reader passes over any line whose number has an exponent, so none is written.
static plain_number format_plain(long double value) {
    plain_number number;
    if (value == (long double)(int64_t)value) {
        snprintf(number.text, sizeof number.text, "%lld", (long long)value);
        return number;
    }
    kiln_format_real(number.text, sizeof number.text, (double)value);
    const char *exponent = strchr(number.text, 'e');
    if (exponent) {
        const char *point = strchr(number.text, '.');
        long places = (point ? exponent - point - 1 : 0) - strtol(exponent + 1, NULL, 10);
        snprintf(number.text, sizeof number.text, "%.*f", (int)KILN_MAX(places, 0), (double)value);
    }
    return number;
}

// Counts the couplings above the diagonal, and makes sure that every coefficient can be written.
static bool survey(const kiln_combination *combination, kiln_row *row, size_t *couplings,
                   kiln_error *error) {
    long double sum = fabsl(kiln_combination_constant(combination));
    for (uint32_t variable = 0; variable < combination->problem->variables; variable++) {
        kiln_row_fill(row, combination->problem, variable);
        sum += fabsl(
            kiln_combination_value(combination, row->cost_diagonal, row->constraint_diagonal));
        for (uint32_t i = 0; i < row->count; i++) {
            long double value =
                kiln_combination_value(combination, row->cost[i], row->constraint[i]);
            if (row->column[i] > variable && value != 0) {
                sum += fabsl(value);
                ++*couplings;
            }
        }
        if (*couplings + variable >= KILN_MAX_TERMS) {
            return kiln_fail(error, KILN_ERROR_INPUT,
                             "the matrix has more than the limit of %d coefficients",
                             KILN_MAX_TERMS);
        }
    }
    return sum < KILN_SUM_LIMIT ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "the coefficients would overflow: their magnitudes add up to %.3Lg, and the "
                     "limit is %.3g",
                     sum, KILN_SUM_LIMIT);
}

// Every variable gets a diagonal entry, even of zero, so that none is lost.
static void write_entries(FILE *stream, const kiln_combination *combination, kiln_row *row) {
    uint32_t variables = combination->problem->variables;
    for (uint32_t variable = 0; variable < variables; variable++) {
        kiln_row_fill(row, combination->problem, variable);
        long double value =
            kiln_combination_value(combination, row->cost_diagonal, row->constraint_diagonal);
        fprintf(stream, "%u %u %s\n", variable, variable, format_plain(value).text);
    }
    for (uint32_t variable = 0; variable < variables && !ferror(stream); variable++) {
        kiln_row_fill(row, combination->problem, variable);
        for (uint32_t i = 0; i < row->count; i++) {
            long double value =
                kiln_combination_value(combination, row->cost[i], row->constraint[i]);
            if (row->column[i] > variable && value != 0) {
                fprintf(stream, "%u %u %s\n", variable, row->column[i], format_plain(value).text);
            }
        }
    }
}

static void write_header(FILE *stream, kiln_export_format format,
                         const kiln_combination *combination, size_t couplings, kiln_notes *notes) {
    bool is_qbsolv = format == KILN_EXPORT_QBSOLV;
    if (!is_qbsolv) {
        fputs("# vartype=BINARY\n", stream);
    }
    long double constant = kiln_combination_constant(combination);
    if (constant != 0) {
        plain_number offset = format_plain(constant);
        fprintf(stream, "%c offset=%s\n", is_qbsolv ? 'c' : '#', offset.text);
        kiln_notes_add(notes,
                       "this format has no constant term, so %s is kept in a comment, which Kiln "
                       "reads back; add it to the energies that other tools report",
                       offset.text);
    }
    if (is_qbsolv) {
        uint32_t variables = combination->problem->variables;
        fprintf(stream, "p qubo 0 %u %u %zu\n", variables, variables, couplings);
    }
}

static bool check_request(kiln_export_format format, const kiln_problem *problem,
                          const double *penalty, kiln_error *error) {
    if (penalty && !kiln_is_constrained(problem)) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "the problem has no constraint, so --penalty does not apply");
    }
    bool holds_constraint =
        format == KILN_EXPORT_NPZ || (format == KILN_EXPORT_LP && kiln_grid_side(problem));
    if (!penalty && kiln_is_constrained(problem) && !holds_constraint) {
        return kiln_fail(
            error, KILN_ERROR_INPUT,
            "this format holds one matrix, C + aG: give the weight a with --penalty "
            "(a number, or a method such as moc), or write .npz to keep C and G apart");
    }
    uint32_t limit = format == KILN_EXPORT_NPZ ? KILN_MAX_DENSE_VARIABLES : KILN_MAX_VARIABLES;
    return problem->variables <= limit ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "the problem has %u variables, and the limit for this format is %u",
                     problem->variables, limit);
}

static void note_changes(const kiln_problem *problem, kiln_export_format format,
                         kiln_notes *notes) {
    const kiln_constraint *quadratic = kiln_find_constraint(problem, KILN_QUADRATIC);
    if (problem->unit < 0 && format != KILN_EXPORT_LP) {
        kiln_notes_add(notes, "the input maximises and the output minimises, so costs change sign");
    }
    if (problem->original_distance || problem->original_cost.items ||
        (quadratic && quadratic->original.items)) {
        kiln_notes_add(notes, "the output holds the rounded coefficients");
    }
}

static bool export_model(const char *path, const kiln_problem *problem, kiln_notes *notes,
                         kiln_error *error) {
    kiln_output output = {0};
    if (!kiln_output_open(&output, path, error) ||
        !kiln_write_model_lp(output.stream, problem, notes, error)) {
        kiln_output_discard(&output);
        return false;
    }
    return kiln_output_commit(&output, error);
}

bool kiln_export(const char *path, kiln_export_format format, const kiln_problem *problem,
                 const double *penalty, kiln_notes *notes, kiln_error *error) {
    if (format == KILN_EXPORT_LP && kiln_is_model(problem) && !penalty) {
        return export_model(path, problem, notes, error);
    }
    kiln_combination cost = {problem, true, penalty ? *penalty * problem->constraint_unit : 0};
    kiln_combination constraint = {problem, false, problem->constraint_unit};
    kiln_row row = {0};
    kiln_output output = {0};
    size_t couplings = 0;
    bool written = check_request(format, problem, penalty, error) &&
                   kiln_row_init(&row, problem, error) && survey(&cost, &row, &couplings, error) &&
                   kiln_output_open(&output, path, error);
    if (written && format == KILN_EXPORT_NPZ) {
        bool apart = kiln_is_constrained(problem) && !penalty;
        written = kiln_write_npz(output.stream, &cost, apart ? &constraint : NULL, error);
    } else if (written && format == KILN_EXPORT_LP) {
        kiln_write_matrix_lp(output.stream, &cost, &row, !penalty, notes);
    } else if (written) {
        write_header(output.stream, format, &cost, couplings, notes);
        write_entries(output.stream, &cost, &row);
    }
    kiln_row_free(&row);
    if (!written) {
        kiln_output_discard(&output);
        return false;
    }
    note_changes(problem, format, notes);
    return kiln_output_commit(&output, error);
}
