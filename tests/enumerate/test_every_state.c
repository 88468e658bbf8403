// The engine that tries every state, and Kiln's free choice of engine.
#include <stdio.h>

#include "permutation/problems.h"
#include "support/random_image.h"
#include "support/reading.h"
#include "support/solving.h"
#include "support/unit.h"

// Frees the problem.
static void assert_proves_the_optimum(kiln_problem *problem) {
    int64_t optimum = test_optimum(problem);
    kiln_result *result = test_solve(problem, "runs=3");
    assert_string_equal(kiln_result_engine(result), "enumerate");
    assert_true(kiln_result_proved(result));
    assert_int_equal(kiln_result_runs(result), 3);
    for (size_t run = 0; run < 3; run++) {
        assert_int_equal(kiln_result_feasible(result, run), optimum < INT64_MAX);
        assert_true(optimum == INT64_MAX || result->runs[run].score.cost == optimum);
    }
    if (optimum == INT64_MAX) {
        test_noted(&result->notes, "proved infeasible");
    }
    kiln_result_free(result);
    kiln_problem_free(problem);
}

TEST(it_finds_the_optimum_with_and_without_a_quadratic_constraint) {
    kiln_random random = {1};
    for (uint32_t variables = 1; variables <= 14; variables++) {
        assert_proves_the_optimum(test_random_qubo(&random, variables, 1000, 0));
        assert_proves_the_optimum(test_random_qubo(&random, variables, 1000, 3));
    }
}

TEST(it_finds_the_best_permutation) {
    kiln_random random = {2};
    for (test_shape shape = 0; shape < TEST_SHAPES; shape++) {
        assert_proves_the_optimum(test_permutation_problem(&random, shape, TEST_SIGNED, 4, 99));
    }
}

static kiln_problem *random_model(kiln_random *random, uint32_t variables, uint32_t rows) {
    char text[4096] = "Maximize\n obj:";
    size_t used = strlen(text);
    for (uint32_t row = 0; row <= rows; row++) {
        for (uint32_t j = 0; j < variables; j++) {
            used += (size_t)snprintf(text + used, sizeof text - used, " %+d x%u",
                                     (int)test_signed_below(random, 9), j);
        }
        const char *end = row == 0 ? "\nSubject To\n" : row == 1 ? " = 1\n" : " <= 2\n";
        used += (size_t)snprintf(text + used, sizeof text - used, "%s", end);
    }
    used += (size_t)snprintf(text + used, sizeof text - used, " x0 + x1 + x2 = 1\nBinary\n");
    for (uint32_t j = 0; j < variables; j++) {
        used += (size_t)snprintf(text + used, sizeof text - used, " x%u", j);
    }
    snprintf(text + used, sizeof text - used, "\nEnd\n");
    return test_read("random.lp", text);
}

TEST(it_keeps_to_groups_and_rows) {
    kiln_random random = {3};
    for (uint32_t rows = 1; rows <= 12; rows++) {
        assert_proves_the_optimum(random_model(&random, 13, rows));
    }
}

TEST(a_pass_that_is_cut_short_proves_nothing) {
    kiln_problem *problem = test_random_qubo(&(kiln_random){4}, 20, 1000, 0);
    kiln_result *result = test_solve(problem, "target=1e9");
    assert_string_equal(kiln_result_engine(result), "enumerate");
    assert_false(kiln_result_proved(result));
    kiln_result_free(result);
    kiln_problem_free(problem);
}

TEST(an_option_that_is_tied_to_an_engine_ends_the_free_choice) {
    const struct {
        uint32_t variables;
        const char *options;
        const char *engine;
    } cases[] = {
        {24, "seed=5 threads=1 time-limit=9", "enumerate"},
        {40, "runs=2 target=0 optimum=1", "sweep"},
        {24, "backend=model", "flip"},
        {40, "backend=model", "flip"},
        {40, "preset=auto", "flip"},
        {40, "iterations=9", "flip"},
        {40, "weight-bits=16", "flip"},
        {24, "t-start=9", "flip"},
        {24, "config=standard", "flip"},
    };
    for (size_t k = 0; k < KILN_COUNT(cases); k++) {
        kiln_problem *problem = test_random_qubo(&(kiln_random){5}, cases[k].variables, 99, 0);
        kiln_plan *plan = test_plan(problem, cases[k].options);
        assert_string_equal(plan->settings.moves, cases[k].engine);
        kiln_plan_free(plan);
        kiln_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_optimum_with_and_without_a_quadratic_constraint),
        cmocka_unit_test(it_finds_the_best_permutation),
        cmocka_unit_test(it_keeps_to_groups_and_rows),
        cmocka_unit_test(a_pass_that_is_cut_short_proves_nothing),
        cmocka_unit_test(an_option_that_is_tied_to_an_engine_ends_the_free_choice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
