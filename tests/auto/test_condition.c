// Conditioning changes no permutation's cost, and removes what it claims to.
#include <math.h>

#include "permutation/problems.h"
#include "support/solving.h"
#include "support/unit.h"

enum { MAX_VARIABLES = 100 };

static kiln_conditioning *balanced(const kiln_problem *problem) {
    kiln_conditioning *conditioning = NULL;
    assert_ok(conditioning = kiln_conditioning_new(problem, &error));
    assert_ok(kiln_conditioning_balance(conditioning, NULL, NULL, &error));
    return conditioning;
}

static void assert_symmetric(const kiln_conditioning *conditioning) {
    const kiln_problem *problem = conditioning->problem;
    double cost[MAX_VARIABLES][MAX_VARIABLES] = {0};
    size_t couplings = 0;
    kiln_real_row row;
    assert_ok(kiln_real_row_init(&row, problem, &error));
    for (uint32_t i = 0; i < problem->variables; i++) {
        kiln_conditioned_row(conditioning, i, &row);
        couplings += row.count;
        for (uint32_t k = 0; k < row.count; k++) {
            cost[i][row.column[k]] = row.cost[k];
        }
        for (uint32_t j = 0; j < i; j++) {
            assert_true(cost[i][j] == cost[j][i]);
        }
    }
    assert_true(couplings <= kiln_conditioned_couplings(conditioning));
    kiln_real_row_free(&row);
}

// Costs are whole, so being within a hundredth of each keeps their order, and their differences.
static void assert_costs_kept(kiln_random *random, const kiln_problem *problem) {
    kiln_conditioning *conditioning = balanced(problem);
    double amounts[MAX_VARIABLES];
    for (uint32_t line = 0; line < 2 * kiln_grid_side(problem); line++) {
        amounts[line] = 1000 * kiln_random_unit(random);
    }
    kiln_conditioning_lower_lines(conditioning, amounts);
    kiln_objective objective = {problem, .conditioning = conditioning, .fill_bias = 77.7};
    for (int i = 0; i < 12; i++) {
        uint8_t bits[MAX_VARIABLES];
        test_random_grid(random, bits, kiln_grid_side(problem));
        test_values values = test_evaluate(&objective, bits);
        assert_true(fabs(values.cost - (double)kiln_problem_score(problem, bits).cost) < 0.01);
        assert_true(values.constraint == 0);

        test_random_bits(random, bits, problem->variables);
        assert_true(test_evaluate(&objective, bits).constraint ==
                    test_evaluate(&(kiln_objective){.problem = problem}, bits).constraint);
    }
    assert_symmetric(conditioning);
    kiln_conditioning_free(conditioning);
}

TEST(feasible_states_keep_their_order) {
    kiln_random random = {1};
    for (uint32_t i = 0; i < 3 * TEST_SHAPES * TEST_SPREADS; i++) {
        test_shape shape = i % TEST_SHAPES;
        uint32_t n = 3 + (shape >= TEST_TSP) + kiln_random_below(&random, 7);
        kiln_problem *problem = test_permutation_problem(&random, shape, i % TEST_SPREADS, n, 9999);
        kiln_problem *transposed = test_as_matrices(problem, true);
        assert_costs_kept(&random, problem);
        assert_costs_kept(&random, transposed);
        kiln_problem_free(problem);
        kiln_problem_free(transposed);
    }
}

TEST(a_tour_stays_sparse_either_way_round) {
    kiln_random random = {2};
    kiln_problem *tour = test_permutation_problem(&random, TEST_ATSP, TEST_POSITIVE, 11, 999);
    kiln_conditioning *by_rows = balanced(tour);
    kiln_problem *transposed = test_as_matrices(tour, true);
    kiln_conditioning *by_columns = balanced(transposed);
    assert_true(by_rows->chain && by_rows->axes[KILN_ROWS].used);
    assert_true(by_columns->chain && by_columns->axes[KILN_COLUMNS].used);
    assert_float_equal(by_rows->spread / by_columns->spread, 1, 1e-6);
    assert_int_equal(kiln_conditioned_couplings(by_columns), 100 * 4 * 9);
    kiln_conditioning_free(by_rows);
    kiln_conditioning_free(by_columns);
    kiln_problem_free(tour);
    kiln_problem_free(transposed);
}

TEST(what_every_permutation_pays_leaves_the_spread_alone) {
    kiln_random random = {3};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 10, 99);
    kiln_conditioning *before = balanced(problem);
    for (uint32_t k = 0; k < 100; k++) {
        problem->distance[k] += k % 11 ? 1000 : 0;
    }
    kiln_conditioning *after = balanced(problem);
    assert_false(after->chain);
    assert_float_equal(after->spread / before->spread, 1, 0.01);
    kiln_conditioning_free(before);
    kiln_conditioning_free(after);
    kiln_problem_free(problem);
}

TEST(one_huge_coupling_does_not_set_the_spread) {
    kiln_random random = {4};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_ASYMMETRIC_QAP, TEST_POSITIVE, 10, 99);
    kiln_conditioning *before = balanced(problem);
    problem->flow[1] = problem->distance[2] = 10000;
    kiln_conditioning *after = balanced(problem);
    assert_true(after->spread < 10 * before->spread);
    kiln_conditioning_free(before);
    kiln_conditioning_free(after);
    kiln_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(feasible_states_keep_their_order),
        cmocka_unit_test(a_tour_stays_sparse_either_way_round),
        cmocka_unit_test(what_every_permutation_pays_leaves_the_spread_alone),
        cmocka_unit_test(one_huge_coupling_does_not_set_the_spread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
