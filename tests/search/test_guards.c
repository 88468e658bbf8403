// What the library does with arguments that are missing, problems that are too large, and set-up
// that there is no time for.
#include <math.h>

#include "kiln/kiln.h"
#include "permutation/problems.h"
#include "support/reading.h"
#include "support/solving.h"
#include "support/unit.h"

TEST(a_null_argument_is_an_error_that_names_it) {
    kiln_problem *problem = test_random_qubo(&(kiln_random){1}, 3, 9, 1);
    kiln_options options = kiln_options_default();
    kiln_result *result = NULL;
    double weight = 0;
    assert_fails(kiln_problem_read(NULL, NULL, &error), "kiln_problem_read: path is NULL");
    assert_fails(kiln_problem_qap(2, NULL, NULL, &error), "missing");
    assert_fails(kiln_problem_tsp(2, NULL, &error), "missing");
    assert_fails(kiln_problem_qubo(2, NULL, NULL, &error), "missing");
    assert_fails(kiln_penalty_weight(NULL, "ub", &weight, &error), "problem is NULL");
    assert_fails(kiln_penalty_weight(problem, NULL, &weight, &error), "method is NULL");
    assert_fails(kiln_penalty_weight(problem, "ub", NULL, &error), "weight is NULL");
    assert_fails(kiln_options_set(NULL, "runs", "1", &error), "options is NULL");
    assert_fails(kiln_options_set(&options, NULL, "1", &error), "name is NULL");
    assert_fails(kiln_options_set(&options, "runs", NULL, &error), "value is NULL");
    assert_fails(kiln_options_add_start(&options, NULL, 3, &error), "bits is NULL");
    assert_fails(kiln_options_fix(NULL, 0, 0, &error), "options is NULL");
    assert_fails(kiln_solve(NULL, NULL, &error), "problem is NULL");
    assert_fails(kiln_solve_into(problem, NULL, NULL, &error), "result is NULL");
    assert_fails(kiln_model_add_variable(NULL, "x", 0, 1, &error), "model is NULL");
    assert_fails(kiln_model_add_row(NULL, "r", NULL, 0, 0, 1, &error), "model is NULL");
    assert_fails(kiln_model_set_objective(NULL, KILN_MINIMISE, NULL, 0, NULL, &error),
                 "model is NULL");
    assert_fails(kiln_model_set_weight(NULL, 0, 1, &error), "model is NULL");
    assert_fails(kiln_problem_from_model(NULL, &error), "model is NULL");
    kiln_options_use_bus(&options, (kiln_bus){0});
    assert_false(kiln_solve_into(problem, &options, &result, NULL));
    assert_null(result);
    kiln_problem_free(problem);
}

TEST(a_null_problem_or_result_reads_as_empty) {
    size_t run = 0;
    kiln_options_on_progress(NULL, NULL, NULL);
    kiln_options_on_log(NULL, NULL, NULL);
    kiln_options_use_bus(NULL, (kiln_bus){0});
    assert_int_equal(kiln_problem_variables(NULL) + kiln_problem_permutation_length(NULL), 0);
    assert_false(kiln_problem_note(NULL, 0) || kiln_problem_city_name(NULL, 1));
    assert_false(kiln_problem_variable_name(NULL, 0) || kiln_problem_row_name(NULL, 0));
    assert_false(kiln_problem_value(NULL, NULL, 0) || kiln_problem_violation(NULL, NULL, 0) != 0);
    assert_false(kiln_problem_set_value(NULL, NULL, 0, 0));
    assert_int_equal(
        kiln_result_runs(NULL) + kiln_result_answers(NULL) + kiln_result_total_cycles(NULL), 0);
    assert_false(kiln_result_best(NULL, &run) || kiln_result_proved(NULL) ||
                 kiln_result_feasible(NULL, 0));
    assert_false(kiln_result_engine(NULL) || kiln_result_note(NULL, 0) ||
                 kiln_result_setting(NULL, 0, NULL, NULL));
    assert_false(kiln_result_bits(NULL, 0) || kiln_result_permutation(NULL, 0));
    assert_int_equal(kiln_result_iterations(NULL, 0) + kiln_result_cycles(NULL, 0), 0);
    assert_true(isnan(kiln_result_cost(NULL, 0)) &&
                kiln_result_alpha(NULL) + kiln_result_seconds(NULL) == 0);
}

static bool count_call(void *context, double done) {
    (void)done;
    return ++*(int *)context > 0;
}

// Any walk through the couplings would report progress.
TEST(what_is_too_large_is_refused_before_any_work) {
    const char *const cases[][2] = {
        {"moves=flip", "the limit is 2 GiB"},
        {"preset=paper", "the limit is 2 GiB"},
        {"moves=sweep", "the limit is 2 GiB"},
        {"preset=paper config=ulx3s", "holds 416 variables"},
        {"preset=paper backend=rtl", "holds 2048 variables"},
    };
    kiln_problem *problem =
        test_permutation_problem(&(kiln_random){2}, TEST_TSP, TEST_POSITIVE, 600, 999);
    for (size_t k = 0; k < KILN_COUNT(cases); k++) {
        int calls = 0;
        kiln_options options = test_options(cases[k][0]);
        kiln_options_on_progress(&options, count_call, &calls);
        kiln_error refusal = {0};
        assert_null(kiln_solve(problem, &options, &refusal));
        assert_non_null(strstr(refusal.message, cases[k][1]));
        assert_int_equal(calls, 0);
    }
    kiln_problem_free(problem);
}

TEST(a_set_up_with_no_time_left_gives_a_first_guess) {
    const char *const cases[] = {"moves=flip", "preset=paper", "moves=sweep",
                                 "moves=flip conditioning=off"};
    kiln_random random = {3};
    kiln_problem *problems[] = {
        test_permutation_problem(&random, TEST_TSP, TEST_POSITIVE, 120, 999),
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_SIGNED, 60, 999),
    };
    for (size_t k = 0; k < 2 * KILN_COUNT(cases); k++) {
        kiln_options options = test_options(cases[k / 2]);
        options.time_limit = (kiln_optional){.set = true, .value = -1};
        kiln_result *result = NULL;
        assert_ok(result = kiln_solve(problems[k % 2], &options, &error));
        assert_string_equal(result->settings.search, "none");
        assert_true(kiln_result_feasible(result, 0));
        test_noted(&result->notes, "the time limit ran out before the search began");
        kiln_result_free(result);
    }
    kiln_problem_free(problems[0]);
    kiln_problem_free(problems[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_null_argument_is_an_error_that_names_it),
        cmocka_unit_test(a_null_problem_or_result_reads_as_empty),
        cmocka_unit_test(what_is_too_large_is_refused_before_any_work),
        cmocka_unit_test(a_set_up_with_no_time_left_gives_a_first_guess),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
