// Whole solves by single flips: against enumeration, and what must not change their results.
#include <stdio.h>
#include <string.h>

#include "permutation/problems.h"
#include "support/reading.h"
#include "support/solving.h"

static void assert_solved(const kiln_problem *problem, const char *words) {
    kiln_result *result = test_solve(problem, words);
    size_t best = 0;
    if (!kiln_result_best(result, &best) ||
        result->runs[best].score.cost != test_optimum(problem)) {
        fail_msg("%s misses the optimum of %u variables", words, problem->variables);
    }
    kiln_result_free(result);
}

TEST(small_qubos_reach_their_optimum) {
    static const char *const ways[] = {"", "backend=float", "search=tempering",
                                       "preset=paper iterations=3000 runs=8"};
    kiln_random random = {1};
    for (uint32_t variables = 1; variables <= 14; variables++) {
        kiln_problem *problem =
            test_random_qubo(&random, variables, INT64_C(1) << 3 * variables, 0);
        for (size_t way = 0; way < KILN_COUNT(ways); way++) {
            assert_solved(problem, ways[way]);
        }
        kiln_problem_free(problem);
    }
}

TEST(one_loose_variable_does_not_freeze_a_small_qubo) {
    kiln_problem *problem = test_read("loose.coo", "0 0 1\n1 1 500\n2 2 500\n3 3 500\n"
                                                   "1 2 -510\n1 3 -510\n2 3 -510\n");
    kiln_result *result = test_solve(problem, "runs=12 iterations=1000 offset-step=0");
    for (size_t i = 0; i < result->run_count; i++) {
        assert_int_equal(result->runs[i].score.cost, -30);
    }
    assert_true(result->settings.t_start > 100);
    kiln_result_free(result);
    kiln_problem_free(problem);
}

TEST(small_permutation_problems_reach_their_optimum) {
    kiln_random random = {2};
    for (uint32_t i = 0; i < TEST_SHAPES * TEST_SPREADS; i++) {
        kiln_problem *problem =
            test_permutation_problem(&random, i % TEST_SHAPES, i % TEST_SPREADS, 2 + i % 6, 999);
        assert_solved(problem, i % 4 ? "moves=flip" : "backend=float");
        double sum = 0;
        assert_ok(kiln_penalty_weight(problem, "sum", &sum, &error));
        if (kiln_grid_side(problem) <= 4 && sum > 0) {
            assert_solved(
                problem,
                "preset=paper penalty=sum iterations=3000 t-start=1e9 offset-step=0 runs=24");
        }
        kiln_problem_free(problem);
    }
}

static void assert_same_runs(const kiln_problem *problem, const char *common, const char *first,
                             const char *second, bool same) {
    char words[2][128];
    snprintf(words[0], sizeof words[0], "moves=flip iterations=1500 %s %s", common, first);
    snprintf(words[1], sizeof words[1], "moves=flip iterations=1500 %s %s", common, second);
    kiln_result *a = test_solve(problem, words[0]);
    kiln_result *b = test_solve(problem, words[1]);
    bool equal = true;
    for (size_t i = 0; i < KILN_MIN(a->run_count, b->run_count); i++) {
        equal = equal && memcmp(a->runs[i].bits, b->runs[i].bits, problem->variables) == 0;
        assert_int_equal(a->runs[i].iterations, 1500);
    }
    assert_int_equal(equal, same);
    kiln_result_free(a);
    kiln_result_free(b);
}

TEST(only_the_seed_changes_a_run) {
    static const char *const ways[] = {"preset=paper", "preset=auto", "search=tempering"};
    kiln_random random = {3};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_ASYMMETRIC_QAP, TEST_POSITIVE, 12, 99);
    for (size_t way = 0; way < KILN_COUNT(ways); way++) {
        assert_same_runs(problem, ways[way], "threads=1", "threads=3", true);
        assert_same_runs(problem, ways[way], "runs=2", "runs=5", true);
        assert_same_runs(problem, ways[way], "kernel=reference", "kernel=fastest", true);
        assert_same_runs(problem, ways[way], "seed=1", "seed=2", false);
    }
    kiln_problem_free(problem);
}

TEST(a_target_ends_a_run_early) {
    kiln_random random = {4};
    kiln_problem *problems[] = {
        test_random_qubo(&random, 14, 100, 0),
        test_random_qubo(&random, 12, 100, 4),
        test_permutation_problem(&random, TEST_ATSP, TEST_POSITIVE, 7, 99),
    };
    for (size_t i = 0; i < KILN_COUNT(problems); i++) {
        char words[96];
        int64_t optimum = test_optimum(problems[i]);
        snprintf(words, sizeof words, "moves=flip runs=1 iterations=200000 target=%lld",
                 (long long)optimum);
        kiln_result *result = test_solve(problems[i], words);
        assert_true(result->reached_target);
        assert_int_equal(result->runs[0].score.cost, optimum);
        assert_true(result->runs[0].iterations < 200000);
        kiln_result_free(result);
        kiln_problem_free(problems[i]);
    }
}

TEST(an_infeasible_state_below_the_target_does_not_end_a_run) {
    kiln_random random = {5};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 8, 99);
    kiln_result *result = test_solve(problem, "preset=paper penalty=1 target=1000 runs=1");
    assert_false(result->reached_target);
    assert_int_equal(result->runs[0].iterations, 64 * 64);
    test_noted(&result->notes, "no run is feasible");
    kiln_result_free(result);
    kiln_problem_free(problem);
}

static bool refuse(void *calls, double done) {
    ++*(int *)calls;
    return done < 0;
}

TEST(a_solve_that_is_stopped_at_once_still_answers) {
    kiln_random random = {6};
    kiln_problem *problems[] = {
        test_random_qubo(&random, 12, 100, 4),
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 8, 99),
    };
    for (size_t i = 0; i < KILN_COUNT(problems); i++) {
        kiln_options options = test_options("moves=flip iterations=1e9 threads=1");
        int calls = 0;
        kiln_options_on_progress(&options, refuse, &calls);
        kiln_result *result = NULL;
        assert_ok(result = kiln_solve(problems[i], &options, &error));
        assert_true(calls > 0 && result->run_count == 1);
        assert_true(result->runs[0].answered && result->runs[0].iterations < 1000000);
        kiln_result_free(result);
        kiln_problem_free(problems[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_qubos_reach_their_optimum),
        cmocka_unit_test(one_loose_variable_does_not_freeze_a_small_qubo),
        cmocka_unit_test(small_permutation_problems_reach_their_optimum),
        cmocka_unit_test(only_the_seed_changes_a_run),
        cmocka_unit_test(a_target_ends_a_run_early),
        cmocka_unit_test(an_infeasible_state_below_the_target_does_not_end_a_run),
        cmocka_unit_test(a_solve_that_is_stopped_at_once_still_answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
