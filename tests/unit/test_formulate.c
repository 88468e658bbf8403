// C and G against the problem's own definition.
#include "permutation/problems.h"
#include "support/solving.h"
#include "support/unit.h"

enum { MAX_VARIABLES = 64 };

static int64_t squared_line_errors(const uint8_t *bits, uint32_t side) {
    int64_t sum = 0;
    for (uint32_t line = 0; line < side; line++) {
        int64_t in_row = -1;
        int64_t in_column = -1;
        for (uint32_t k = 0; k < side; k++) {
            in_row += bits[line * side + k];
            in_column += bits[k * side + line];
        }
        sum += in_row * in_row + in_column * in_column;
    }
    return sum;
}

TEST(c_is_the_cost_and_g_the_squared_errors) {
    kiln_random random = {1};
    for (uint32_t i = 0; i < 140; i++) {
        kiln_problem *problem = test_permutation_problem(&random, i % TEST_SHAPES, i % TEST_SPREADS,
                                                         2 + kiln_random_below(&random, 7), 999);
        kiln_objective objective = {.problem = problem};
        uint8_t bits[MAX_VARIABLES];
        test_random_grid(&random, bits, kiln_grid_side(problem));
        test_values values = test_evaluate(&objective, bits);
        assert_int_equal((int64_t)values.cost, kiln_problem_score(problem, bits).cost);
        assert_int_equal((int64_t)values.constraint, 0);

        test_random_bits(&random, bits, problem->variables);
        values = test_evaluate(&objective, bits);
        assert_int_equal((int64_t)values.constraint,
                         squared_line_errors(bits, kiln_grid_side(problem)));
        assert_int_equal((int64_t)values.cost, kiln_problem_score(problem, bits).cost);
        kiln_problem_free(problem);
    }
}

TEST(each_coupling_is_in_both_of_its_rows) {
    kiln_random random = {2};
    for (test_shape shape = 0; shape < TEST_SHAPES; shape++) {
        kiln_problem *problem = test_permutation_problem(&random, shape, TEST_SIGNED, 6, 99);
        int64_t cost[MAX_VARIABLES][MAX_VARIABLES] = {0};
        kiln_row row;
        assert_ok(kiln_row_init(&row, problem, &error));
        for (uint32_t i = 0; i < problem->variables; i++) {
            kiln_row_fill(&row, problem, i);
            for (uint32_t k = 0; k < row.count; k++) {
                assert_true(k == 0 || row.column[k] > row.column[k - 1]);
                cost[i][row.column[k]] = row.cost[k];
            }
            for (uint32_t j = 0; j <= i; j++) {
                assert_int_equal(cost[i][j], j < i ? cost[j][i] : 0);
            }
        }
        kiln_row_free(&row);
        kiln_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(c_is_the_cost_and_g_the_squared_errors),
        cmocka_unit_test(each_coupling_is_in_both_of_its_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
