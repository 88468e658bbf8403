#include "problem/slack.h"

#include <math.h>
#include <stdlib.h>

#include "problem/build.h"

// While G is built, a term takes 64 bytes.
#define MOST_TERMS 2e7

// The square of a row's span must leave room for the other rows.
#define WIDEST_SPAN (INT64_C(1) << 29)

static bool add(kiln_terms *terms, uint32_t row, uint32_t column, int64_t value,
                kiln_error *error) {
    return kiln_terms_add(terms, row, column, kiln_number_from_integer(value), error);
}

static size_t length_of(const kiln_linear_row *row) {
    return row->end - row->start;
}

static bool is_at_most_one(const kiln_linear_row *row) {
    return row->least == 0 && row->most == (int64_t)length_of(row) && row->lower == 0 &&
           row->upper == 1;
}

static bool is_short_inequality(const kiln_linear_row *row) {
    return length_of(row) == 2 && row->lower < row->upper;
}

uint32_t kiln_slack_bits(const kiln_linear *linear, uint32_t row) {
    const kiln_linear_row *found = &linear->rows[row];
    return is_at_most_one(found) || is_short_inequality(found)
               ? 0
               : kiln_bits_for(found->upper - found->lower);
}

uint32_t kiln_total_slack_bits(const kiln_linear *linear) {
    uint32_t total = 0;
    for (uint32_t row = 0; row < linear->count; row++) {
        total += kiln_slack_bits(linear, row);
    }
    return total;
}

static bool forbid_pairs(kiln_terms *terms, const kiln_linear *linear, const kiln_linear_row *row,
                         kiln_error *error) {
    for (size_t i = row->start; i < row->end; i++) {
        for (size_t j = i + 1; j < row->end; j++) {
            if (!add(terms, linear->column[i], linear->column[j], 1, error)) {
                return false;
            }
        }
    }
    return true;
}

// The one quadratic function of two bits that is 1 where the row is broken.
static bool forbid_patterns(kiln_terms *terms, const kiln_linear *linear,
                            const kiln_linear_row *row, kiln_error *error) {
    const uint32_t *bit = linear->column + row->start;
    const int64_t *value = linear->value + row->start;
    int64_t neither = kiln_linear_excess(row, 0) > 0;
    int64_t first = kiln_linear_excess(row, value[0]) > 0;
    int64_t second = kiln_linear_excess(row, value[1]) > 0;
    int64_t both = kiln_linear_excess(row, value[0] + value[1]) > 0;
    return add(terms, KILN_CONSTANT, KILN_CONSTANT, neither, error) &&
           add(terms, bit[0], bit[0], first - neither, error) &&
           add(terms, bit[1], bit[1], second - neither, error) &&
           add(terms, bit[0], bit[1], both - first - second + neither, error);
}

// The equality that a row becomes: load + slack = upper, or else load - slack = lower.
typedef struct {
    const kiln_linear *linear;
    const kiln_linear_row *row;
    kiln_variable slack;
    int sign;
} equality;

static int64_t entry_of(const equality *made, size_t index, uint32_t *bit) {
    size_t length = length_of(made->row);
    if (index < length) {
        *bit = made->linear->column[made->row->start + index];
        return made->linear->value[made->row->start + index];
    }
    *bit = made->slack.first_bit + (uint32_t)(index - length);
    return made->sign * kiln_bit_weight(&made->slack, (uint32_t)(index - length));
}

static bool add_square(kiln_terms *terms, const equality *made, kiln_error *error) {
    int64_t target = made->sign > 0 ? made->row->upper : made->row->lower;
    size_t count = length_of(made->row) + made->slack.bits;
    bool added = add(terms, KILN_CONSTANT, KILN_CONSTANT, target * target, error);
    for (size_t i = 0; added && i < count; i++) {
        uint32_t bit = 0;
        int64_t value = entry_of(made, i, &bit);
        added = add(terms, bit, bit, value * (value - 2 * target), error);
        for (size_t j = i + 1; added && j < count; j++) {
            uint32_t other = 0;
            int64_t product = 2 * value * entry_of(made, j, &other);
            added = add(terms, bit, other, product, error);
        }
    }
    return added;
}

bool kiln_add_row_penalty(kiln_penalty_terms *penalty, const kiln_linear *linear, uint32_t row,
                          kiln_error *error) {
    const kiln_linear_row *found = &linear->rows[row];
    uint32_t slack_bits = kiln_slack_bits(linear, row);
    double count = (double)(length_of(found) + slack_bits);
    if ((double)penalty->terms.count + count * count / 2 > MOST_TERMS ||
        penalty->variables + slack_bits > KILN_MAX_VARIABLES) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "the slack encoding is too large: at row %s, of %zu bits, G passes the "
                         "limit of %.0f terms or %d variables; the default search needs no G",
                         found->name, length_of(found), MOST_TERMS, KILN_MAX_VARIABLES);
    }
    if (is_at_most_one(found)) {
        return forbid_pairs(&penalty->terms, linear, found, error);
    }
    if (is_short_inequality(found)) {
        return forbid_patterns(&penalty->terms, linear, found, error);
    }
    if (found->most - found->least > WIDEST_SPAN) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "row %s spans %.3g steps, and the slack encoding can square only %.3g; "
                         "give its coefficients fewer digits, or use the default search",
                         found->name, (double)(found->most - found->least), (double)WIDEST_SPAN);
    }
    equality made = {linear, found,
                     .slack = {.upper = found->upper - found->lower,
                               .first_bit = penalty->variables,
                               .bits = slack_bits},
                     .sign = found->upper < found->most ? 1 : -1};
    penalty->variables += slack_bits;
    return add_square(&penalty->terms, &made, error);
}

static bool list_cost(const kiln_problem *problem, kiln_terms *terms, kiln_error *error) {
    const kiln_qubo *cost = &problem->cost;
    bool listed = add(terms, KILN_CONSTANT, KILN_CONSTANT, cost->constant, error);
    for (uint32_t row = 0; listed && row < problem->variables; row++) {
        listed = add(terms, row, row, cost->diagonal[row], error);
        for (size_t at = cost->row_start[row]; listed && at < cost->row_start[row + 1]; at++) {
            listed = cost->column[at] < row ||
                     add(terms, row, cost->column[at], kiln_qubo_coupling(cost, at), error);
        }
    }
    return listed;
}

static bool adopt_units(kiln_problem *encoded, const kiln_problem *problem, kiln_error *error) {
    encoded->scale = problem->scale;
    encoded->unit = problem->unit;
    encoded->has_optimum = problem->has_optimum;
    encoded->optimum = problem->optimum;
    for (size_t i = 0; i < problem->original_cost.count; i++) {
        kiln_term term = problem->original_cost.items[i];
        if (!kiln_terms_add(&encoded->original_cost, term.row, term.column,
                            (kiln_number){term.value, 0}, error)) {
            return false;
        }
    }
    return kiln_problem_set_name(encoded, problem->name, strlen(problem->name), error);
}

kiln_problem *kiln_encode_rows(const kiln_problem *problem, const bool *native, kiln_error *error) {
    kiln_penalty_terms penalty = {.variables = problem->variables, .native = native};
    kiln_terms cost = {0};
    kiln_problem *encoded = kiln_problem_new(error);
    bool built = encoded != NULL;
    for (uint32_t i = 0; built && i < problem->constraint_count; i++) {
        const kiln_constraint *constraint = &problem->constraints[i];
        built = kiln_type_of(constraint)->add_penalty(constraint, &penalty, error);
    }
    built = built && list_cost(problem, &cost, error) &&
            kiln_build_qubo(encoded, penalty.variables, &cost,
                            penalty.terms.count > 0 ? &penalty.terms : NULL, true, error) &&
            adopt_units(encoded, problem, error);
    kiln_terms_free(&cost);
    kiln_terms_free(&penalty.terms);
    if (!built) {
        kiln_problem_free(encoded);
        return NULL;
    }
    return encoded;
}
