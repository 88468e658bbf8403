#include "support/solving.h"

#include <stdio.h>
#include <string.h>

#include "problem/build.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { MOST_ENUMERATED = 64, MOST_SIDE = 64 };

static void add_term(kiln_terms *terms, uint32_t row, uint32_t column, int64_t value) {
    assert_ok(kiln_terms_add(terms, row, column, kiln_number_from_integer(value), &error));
}

static kiln_problem *build(uint32_t variables, kiln_terms *cost, kiln_terms *constraint) {
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_new(&error));
    assert_ok(kiln_build_qubo(problem, variables, cost, constraint, true, &error));
    return problem;
}

kiln_problem *test_random_qubo(kiln_random *random, uint32_t variables, int64_t limit,
                               uint32_t ones) {
    kiln_terms cost = {0};
    kiln_terms constraint = {0};
    for (uint32_t i = 0; i < variables; i++) {
        for (uint32_t j = i; j < variables; j++) {
            add_term(&cost, i, j, test_signed_below(random, limit));
            if (ones > 0) {
                add_term(&constraint, i, j, i == j ? 1 - 2 * (int64_t)ones : 2);
            }
        }
    }
    if (ones > 0) {
        add_term(&constraint, KILN_CONSTANT, KILN_CONSTANT, (int64_t)ones * ones);
    }
    return build(variables, &cost, ones > 0 ? &constraint : NULL);
}

static uint32_t renumber(uint32_t variable, uint32_t side, bool transposed) {
    return transposed ? variable % side * side + variable / side : variable;
}

kiln_problem *test_as_matrices(const kiln_problem *problem, bool transposed) {
    kiln_terms cost = {0};
    kiln_terms constraint = {0};
    kiln_row row;
    assert_ok(kiln_row_init(&row, problem, &error));
    for (uint32_t variable = 0; variable < problem->variables; variable++) {
        kiln_row_fill(&row, problem, variable);
        uint32_t i = renumber(variable, kiln_grid_side(problem), transposed);
        add_term(&cost, i, i, row.cost_diagonal);
        add_term(&constraint, i, i, row.constraint_diagonal);
        for (uint32_t k = 0; k < row.count && row.column[k] < variable; k++) {
            uint32_t j = renumber(row.column[k], kiln_grid_side(problem), transposed);
            add_term(&cost, i, j, row.cost[k]);
            add_term(&constraint, i, j, row.constraint[k]);
        }
    }
    add_term(&constraint, KILN_CONSTANT, KILN_CONSTANT, kiln_constraint_constant(problem));
    kiln_row_free(&row);
    return build(problem->variables, &cost, &constraint);
}

kiln_options test_options(const char *words) {
    kiln_options options = kiln_options_default();
    char name[64];
    char value[64];
    for (int used = 0; sscanf(words, " %63[^=]=%63s%n", name, value, &used) == 2; words += used) {
        assert_ok(kiln_options_set(&options, name, value, &error));
    }
    return options;
}

kiln_plan *test_plan(const kiln_problem *problem, const char *words) {
    kiln_options options = test_options(words);
    kiln_plan *plan = NULL;
    assert_ok(plan = kiln_plan_new(problem, &options, &error));
    return plan;
}

kiln_result *test_solve(const kiln_problem *problem, const char *words) {
    kiln_options options = test_options(words);
    kiln_result *result = NULL;
    assert_ok(result = kiln_solve(problem, &options, &error));
    return result;
}

test_values test_evaluate(const kiln_objective *objective, const uint8_t *bits) {
    const kiln_problem *problem = objective->problem;
    test_values values = {kiln_objective_constant(objective),
                          (double)kiln_constraint_constant(problem)};
    kiln_real_row row;
    assert_ok(kiln_real_row_init(&row, problem, &error));
    for (uint32_t i = 0; i < problem->variables; i++) {
        if (!bits[i]) {
            continue;
        }
        kiln_objective_row(objective, i, &row);
        values.cost += row.cost_diagonal;
        values.constraint += row.constraint_diagonal;
        for (uint32_t k = 0; k < row.count && row.column[k] < i; k++) {
            values.cost += bits[row.column[k]] * row.cost[k];
            values.constraint += bits[row.column[k]] * row.constraint[k];
        }
    }
    kiln_real_row_free(&row);
    return values;
}

void test_random_bits(kiln_random *random, uint8_t *bits, uint32_t count) {
    for (uint32_t j = 0; j < count; j++) {
        bits[j] = (uint8_t)kiln_random_below(random, 2);
    }
}

void test_random_grid(kiln_random *random, uint8_t *bits, uint32_t side) {
    uint16_t columns[MOST_SIDE];
    assert_in_range(side, 1, MOST_SIDE);
    kiln_random_permutation(random, columns, side);
    memset(bits, 0, (size_t)side * side);
    for (uint32_t i = 0; i < side; i++) {
        bits[i * side + columns[i]] = 1;
    }
}

void test_bits_of(uint32_t word, uint8_t *bits, uint32_t count) {
    for (uint32_t j = 0; j < count; j++) {
        bits[j] = word >> j & 1;
    }
}

// Permutation `rank`, counted in the factorial number system. False past the last.
static bool grid_of(uint32_t rank, uint8_t *bits, uint32_t side) {
    uint32_t free_columns[MOST_SIDE];
    for (uint32_t a = 0; a < side; a++) {
        free_columns[a] = a;
    }
    memset(bits, 0, (size_t)side * side);
    for (uint32_t left = side; left > 0; left--) {
        bits[(left - 1) * side + free_columns[rank % left]] = 1;
        free_columns[rank % left] = free_columns[left - 1];
        rank /= left;
    }
    return rank == 0;
}

int64_t test_optimum(const kiln_problem *problem) {
    assert_in_range(problem->variables, 1, kiln_grid_side(problem) ? MOST_ENUMERATED : 20);
    uint8_t bits[MOST_ENUMERATED];
    int64_t lowest = INT64_MAX;
    for (uint32_t k = 0; kiln_grid_side(problem) ? grid_of(k, bits, kiln_grid_side(problem))
                                                 : k >> problem->variables == 0;
         k++) {
        if (!kiln_grid_side(problem)) {
            test_bits_of(k, bits, problem->variables);
        }
        kiln_score score = kiln_problem_score(problem, bits);
        lowest = score.feasible ? KILN_MIN(lowest, score.cost) : lowest;
    }
    return lowest;
}
