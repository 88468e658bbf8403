// The static weights: the paper's values, an example worked by hand, and their guarantees.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "permutation/problems.h"
#include "qubo/penalty.h"
#include "qubo/structure.h"
#include "support/reading.h"
#include "support/solving.h"

static kiln_weights weights_of(const kiln_problem *problem) {
    kiln_weights weights;
    assert_ok(kiln_weights_compute(problem, &weights, &error));
    return weights;
}

static kiln_weights weights_of_instance(const char *name) {
    bool is_qap = strstr(name, "had") || strstr(name, "rou") || strstr(name, "tai");
    kiln_problem *problem = test_read_file(
        test_shared_path(is_qap ? "data/qaplib/%s.dat" : "data/tsplib/%s.tsp", name), NULL);
    kiln_weights weights = weights_of(problem);
    kiln_problem_free(problem);
    return weights;
}

TEST(all_hundred_of_the_papers_weights) {
    FILE *table = fopen(test_shared_path("paper/penalty_weights.csv"), "r");
    assert_non_null(table);
    char line[256];
    int checked = 0;
    assert_non_null(fgets(line, sizeof line, table));
    while (fgets(line, sizeof line, table)) {
        char *field = line + strcspn(line, ",");
        *field = '\0';
        kiln_weights weights = weights_of_instance(line);
        for (kiln_method method = KILN_UB; method <= KILN_MOC; method++, checked++) {
            assert_int_equal(weights.of[method], strtoll(field + 1, &field, 10));
        }
    }
    fclose(table);
    assert_int_equal(checked, 100);
}

TEST(row_plus_column_on_the_papers_instances) {
    assert_int_equal(weights_of_instance("had12").of[KILN_VLM_FULL], 5720);
    assert_int_equal(weights_of_instance("gr17").of[KILN_VLM_FULL], 14696);
}

// C couples variables 0 and 3 by 1 x 3 + 2 x 5 = 13, and 1 and 2 by 1 x 5 + 2 x 3 = 11.
TEST(two_facilities_by_hand) {
    kiln_problem *problem = test_read("two.dat", "2\n0 1\n2 0\n0 3\n5 0\n");
    kiln_weights weights = weights_of(problem);
    const int64_t expected[KILN_METHODS] = {
        [KILN_UB] = 24,  [KILN_MQC] = 13,      [KILN_VLM] = 13,      [KILN_MOMC] = 7,
        [KILN_MOC] = 7,  [KILN_VLM_FULL] = 13, [KILN_MOMC_FULL] = 7, [KILN_MOC_FULL] = 7,
        [KILN_SUM] = 24, [KILN_POSIFORM] = 24,
    };
    for (kiln_method method = 0; method < KILN_METHODS; method++) {
        assert_int_equal(weights.of[method], expected[method]);
    }
    kiln_problem_free(problem);
}

TEST(the_largest_coefficient_may_be_negative) {
    kiln_problem *problem = test_read("two.dat", "2\n0 -1\n-2 0\n0 3\n5 0\n");
    assert_int_equal(weights_of(problem).of[KILN_MQC], 13);
    kiln_problem_free(problem);
}

TEST(weights_past_a_doubles_digits_are_exact) {
    kiln_problem *problem = test_read("big.dat", "2\n0 1000000007\n0 0\n0 1000000009\n0 0\n");
    kiln_weights weights = weights_of(problem);
    assert_int_equal(weights.of[KILN_MQC], 1000000016000000063);
    assert_int_equal(weights.of[KILN_MOMC], 500000008000000032);
    kiln_problem_free(problem);
}

// Whether no infeasible state lies below the optimum.
static bool is_valid(const kiln_problem *problem, kiln_method method) {
    double alpha = (double)weights_of(problem).of[method];
    double optimum = (double)test_optimum(problem);
    kiln_objective objective = {.problem = problem};
    bool valid = true;
    for (uint32_t word = 0; word >> problem->variables == 0; word++) {
        uint8_t bits[16];
        test_bits_of(word, bits, problem->variables);
        test_values values = test_evaluate(&objective, bits);
        valid = valid && values.cost + alpha * values.constraint >= optimum;
    }
    return valid;
}

TEST(sum_and_posiform_are_valid_for_any_cost) {
    kiln_random random = {1};
    int ub_failures = 0;
    for (uint32_t i = 0; i < 40; i++) {
        kiln_problem *problem =
            i % 2 ? test_random_qubo(&random, 8, 50, 1 + i % 7)
                  : test_permutation_problem(&random, TEST_ASYMMETRIC_QAP, TEST_SIGNED, 3, 20);
        assert_true(is_valid(problem, KILN_SUM));
        assert_true(is_valid(problem, KILN_POSIFORM));
        kiln_weights weights = weights_of(problem);
        assert_true(weights.of[KILN_POSIFORM] <= weights.of[KILN_SUM]);
        ub_failures += !is_valid(problem, KILN_UB);
        kiln_problem_free(problem);
    }
    assert_true(ub_failures > 0);
}

TEST(the_guarantees_for_costs_that_are_not_negative) {
    static const test_spread spreads[] = {TEST_POSITIVE, TEST_SPARSE, TEST_HEAVY_TAILED};
    kiln_random random = {2};
    for (uint32_t i = 0; i < 42; i++) {
        test_shape shape = i % TEST_SHAPES;
        bool is_tour = shape >= TEST_TSP;
        kiln_problem *problem =
            test_permutation_problem(&random, shape, spreads[i % 3], 3 + is_tour, 99);
        assert_true(is_valid(problem, KILN_UB));
        assert_true(is_valid(problem, KILN_VLM_FULL));
        assert_true(is_valid(problem, KILN_MOMC_FULL));
        assert_true(!is_tour || is_valid(problem, KILN_MQC));
        kiln_problem_free(problem);
    }
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 4, 99);
    for (uint32_t k = 0; k < 16; k++) {
        problem->flow[k] = problem->distance[k] = k % 5 != 0;
    }
    assert_false(is_valid(problem, KILN_MQC));
    kiln_problem_free(problem);
}

TEST(weights_from_the_matrices_equal_those_from_every_coupling) {
    kiln_random random = {9};
    const test_spread spreads[] = {TEST_POSITIVE, TEST_SPARSE, TEST_HEAVY_TAILED};
    for (uint32_t k = 0; k < 12 * TEST_SHAPES; k++) {
        kiln_problem *forms[2] = {test_permutation_problem(&random, k % TEST_SHAPES, spreads[k % 3],
                                                           3 + kiln_random_below(&random, 5), 999)};
        forms[1] = test_as_matrices(forms[0], false);
        assert_true(kiln_has_structure(forms[0]) && !kiln_has_structure(forms[1]));
        kiln_weights weights[2];
        unsigned bits[2][3];
        kiln_range range;
        for (int form = 0; form < 2; form++) {
            assert_ok(kiln_weights_compute(forms[form], &weights[form], &error));
            assert_ok(
                kiln_coupling_bits(forms[form], (double[]){0, 700, 1e9}, 3, bits[form], &error));
        }
        assert_memory_equal(&weights[0], &weights[1], sizeof *weights);
        assert_memory_equal(bits[0], bits[1], sizeof *bits);
        assert_ok(kiln_range_measure(&(kiln_objective){.problem = forms[0]}, &range, &error));
        assert_in_range(kiln_fewest_couplings(forms[0]), range.couplings / 3, range.couplings);
        kiln_problem_free(forms[0]);
        kiln_problem_free(forms[1]);
    }
}

TEST(a_weight_that_penalises_nothing_is_noted) {
    kiln_problem *problem = test_read("negative.dat", "2\n0 -1\n-2 0\n0 3\n5 0\n");
    kiln_plan *plan = test_plan(problem, "penalty=ub");
    test_noted(plan->task->notes, "ub gives a weight of -24");
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_hundred_of_the_papers_weights),
        cmocka_unit_test(row_plus_column_on_the_papers_instances),
        cmocka_unit_test(two_facilities_by_hand),
        cmocka_unit_test(the_largest_coefficient_may_be_negative),
        cmocka_unit_test(weights_past_a_doubles_digits_are_exact),
        cmocka_unit_test(sum_and_posiform_are_valid_for_any_cost),
        cmocka_unit_test(the_guarantees_for_costs_that_are_not_negative),
        cmocka_unit_test(weights_from_the_matrices_equal_those_from_every_coupling),
        cmocka_unit_test(a_weight_that_penalises_nothing_is_noted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
