// Decoding and scoring, and problems built from arrays.
#include <math.h>

#include "base/random.h"
#include "problem/formulate.h"
#include "support/reading.h"

enum { MAX_N = 6, TRIALS = 300 };

static kiln_problem *random_problem(kiln_random *random) {
    uint32_t n = 2 + kiln_random_below(random, MAX_N - 1);
    int64_t entries[2][MAX_N * MAX_N];
    for (size_t i = 0; i < (size_t)MAX_N * MAX_N; i++) {
        entries[0][i] = (int64_t)kiln_random_below(random, 100) - 20;
        entries[1][i] = (int64_t)kiln_random_below(random, 100) - 20;
    }
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_random_below(random, 2)
                            ? kiln_problem_qap(n, entries[0], entries[1], &error)
                            : kiln_problem_tsp(n, entries[0], &error));
    return problem;
}

static void expect_score_from_matrices(const kiln_problem *problem, const uint8_t *bits) {
    int64_t cost = kiln_cost_constant(problem);
    int64_t constraint = kiln_constraint_constant(problem);
    kiln_row row;
    assert_ok(kiln_row_init(&row, problem, &error));
    for (uint32_t variable = 0; variable < problem->variables; variable++) {
        kiln_row_fill(&row, problem, variable);
        cost += bits[variable] * row.cost_diagonal;
        constraint += bits[variable] * row.constraint_diagonal;
        for (uint32_t i = 0; i < row.count && row.column[i] < variable; i++) {
            cost += row.cost[i] * bits[variable] * bits[row.column[i]];
            constraint += row.constraint[i] * bits[variable] * bits[row.column[i]];
        }
    }
    kiln_row_free(&row);
    kiln_score score = kiln_problem_score(problem, bits);
    assert_int_equal(score.cost, cost);
    assert_int_equal(score.feasible, constraint == 0);
}

TEST(any_state_scores_as_c_and_g_say) {
    kiln_random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        kiln_problem *problem = random_problem(&random);
        uint8_t bits[MAX_N * MAX_N] = {0};
        for (uint32_t i = 0; i < problem->variables; i++) {
            bits[i] = kiln_random_below(&random, 3) == 0;
        }
        expect_score_from_matrices(problem, bits);
        kiln_problem_free(problem);
    }
}

TEST(permutations_survive_encoding) {
    kiln_random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        kiln_problem *problem = random_problem(&random);
        uint32_t n = problem->n;
        uint16_t order[MAX_N] = {0};
        uint32_t given[MAX_N] = {0};
        uint32_t decoded[MAX_N] = {0};
        uint8_t bits[MAX_N * MAX_N];
        uint32_t start = 0;
        kiln_random_permutation(&random, order, n);
        for (uint32_t i = 0; i < n; i++) {
            given[i] = order[i] + 1U;
            start = problem->kind == KILN_TSP && given[i] == 1 ? i : start;
        }
        kiln_problem_encode(problem, given, bits);
        assert_true(kiln_problem_score(problem, bits).feasible);
        expect_score_from_matrices(problem, bits);
        kiln_problem_decode(problem, bits, decoded);
        for (uint32_t i = 0; i < n; i++) {
            assert_int_equal(decoded[i], given[(start + i) % n]);
        }
        kiln_problem_free(problem);
    }
}

TEST(violations_are_told_in_the_problems_terms) {
    kiln_problem *problem = test_read_file(SAMPLES "office4.dat", NULL);
    kiln_score score = test_score_bits(problem, "1100000000100001");
    assert_string_equal(score.violated, "facility 1 has 2 locations, facility 2 has no locations");
    score = test_score_bits(problem, "0000000000000000");
    assert_true(test_contains(score.violated, ", and 5 more"));
    kiln_problem_free(problem);

    problem = test_read_file(SAMPLES "ring4.atsp", NULL);
    score = test_score_bits(problem, "100100001");
    assert_string_equal(score.violated, "city 2 has 2 visits, city 3 has no visits");
    kiln_problem_free(problem);
}

TEST(arrays_are_checked) {
    static const int64_t huge[] = {0, INT64_MIN, INT64_MAX, 0};
    assert_fails(kiln_problem_qap(2, huge, huge, &error), "overflow");
    assert_fails(kiln_problem_tsp(2, huge, &error), "overflow");
    assert_fails(kiln_problem_tsp(1, huge, &error), "from 2 to 8192, not 1");
    assert_fails(kiln_problem_qap(2, huge, NULL, &error), "missing");

    kiln_term term = {0, 2, 1};
    kiln_quadratic function = {&term, 1, 0};
    assert_fails(kiln_problem_qubo(2, &function, NULL, &error), "the variables are 0 to 1");
    assert_fails(kiln_problem_qubo(0, &function, NULL, &error), "not 0");
    term.value = NAN;
    assert_fails(kiln_problem_qubo(3, &function, NULL, &error), "(0, 2) is not finite");
    assert_null(kiln_problem_qubo(3, &function, NULL, NULL));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_state_scores_as_c_and_g_say),
        cmocka_unit_test(permutations_survive_encoding),
        cmocka_unit_test(violations_are_told_in_the_problems_terms),
        cmocka_unit_test(arrays_are_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
