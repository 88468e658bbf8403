// Whole solves by permutation moves, against answers that are known by other means.
#include <stdlib.h>
#include <string.h>

#include "kiln/problem.h"
#include "permutation/problems.h"
#include "solve/solve.h"
#include "support/unit.h"

enum { MAX_ENUMERATED = 8 };

static kiln_options one_run(void) {
    kiln_options options = kiln_options_default();
    options.runs = options.threads = 1;
    options.engine = &kiln_permutation_engine;
    return options;
}

static kiln_result *solve(const kiln_problem *problem, kiln_options options) {
    kiln_result *result = NULL;
    assert_ok(result = kiln_solve(problem, &options, &error));
    assert_string_equal(result->settings.moves, "permutation");
    for (size_t run = 0; run < result->run_count; run++) {
        assert_true(result->runs[run].score.feasible);
    }
    return result;
}

static int64_t cost_reached(const kiln_problem *problem, kiln_options options) {
    kiln_result *result = solve(problem, options);
    int64_t cost = result->runs[0].score.cost;
    kiln_result_free(result);
    return cost;
}

static int64_t enumerate(const kiln_problem *problem) {
    uint64_t count = 1;
    for (uint32_t k = 2; k <= problem->n; k++) {
        count *= k;
    }
    int64_t lowest = INT64_MAX;
    for (uint64_t number = 0; number < count; number++) {
        uint16_t state[MAX_ENUMERATED] = {0};
        uint64_t digits = number;
        for (uint32_t i = 0; i < problem->n; i++) {
            state[i] = state[digits % (i + 1)];
            state[digits % (i + 1)] = (uint16_t)i;
            digits /= i + 1;
        }
        int64_t cost = test_permutation_cost(problem, state);
        lowest = KILN_MIN(lowest, cost);
    }
    return lowest;
}

TEST(small_problems_reach_the_enumerated_optimum) {
    const int64_t limits[] = {1, 100, 1 << 24};
    kiln_random random = {1};
    for (uint32_t k = 0; k < TEST_SHAPES * TEST_SPREADS * MAX_ENUMERATED; k++) {
        test_shape shape = k % TEST_SHAPES;
        uint32_t n = KILN_MAX(1 + k % MAX_ENUMERATED, shape < TEST_TSP ? 1 : 2);
        kiln_problem *problem =
            test_permutation_problem(&random, shape, k % TEST_SPREADS, n, limits[k % 3]);
        kiln_options options = one_run();
        options.search = k % 11 ? KILN_SEARCH_DEFAULT : KILN_SEARCH_TEMPERING;
        assert_int_equal(cost_reached(problem, options), enumerate(problem));
        kiln_problem_free(problem);
    }
}

TEST(a_problem_with_nothing_to_gain_is_answered) {
    const int64_t zeros[36] = {0};
    for (int tour = 0; tour < 2; tour++) {
        kiln_problem *problem = NULL;
        assert_ok(problem = tour ? kiln_problem_tsp(6, zeros, &error)
                                 : kiln_problem_qap(6, zeros, zeros, &error));
        assert_int_equal(cost_reached(problem, one_run()), 0);
        kiln_problem_free(problem);
    }
}

// No step on a lattice is shorter than 1, and an even lattice has a tour of such steps.
TEST(a_shuffled_lattice_is_toured_in_unit_steps) {
    enum { SIDE = 18, N = SIDE * SIDE };
    static int64_t distance[N * N];
    uint16_t point[N];
    kiln_random random = {2};
    kiln_random_permutation(&random, point, N);
    for (int cell = 0; cell < N * N; cell++) {
        int from = point[cell / N];
        int to = point[cell % N];
        distance[cell] = abs(from / SIDE - to / SIDE) + abs(from % SIDE - to % SIDE);
    }
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_tsp(N, distance, &error));
    kiln_options options = one_run();
    options.target = (kiln_optional){.set = true, .value = N};
    kiln_result *result = solve(problem, options);
    assert_true(result->reached_target);
    assert_int_equal(result->runs[0].score.cost, N);
    assert_true(result->runs[0].iterations < result->settings.iterations / 16);
    kiln_result_free(result);
    kiln_problem_free(problem);
}

// Each city has a few short ways out, among them those of a hidden tour. Tolls hide them further.
TEST(the_one_cheap_tour_of_a_sparse_atsp_is_found) {
    enum { N = 150, DETOUR = 1000000 };
    static int64_t distance[N * N];
    uint16_t hidden[N];
    kiln_random random = {5};
    kiln_random_permutation(&random, hidden, N);
    for (int cell = 0; cell < N * N; cell++) {
        distance[cell] = kiln_random_below(&random, 40) ? DETOUR : 11;
    }
    for (int k = 0; k < N; k++) {
        distance[hidden[k] * N + hidden[(k + 1) % N]] = 10;
        // The relaxation would rather go back and forth here, which no tour can.
        distance[hidden[(k + 1) % N] * N + hidden[k]] = k % 50 ? DETOUR : 9;
    }
    for (int cell = 0; cell < N * N; cell++) {
        distance[cell] += INT64_C(100) * (cell / N) - INT64_C(100) * (cell % N);
    }
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_tsp(N, distance, &error));
    kiln_options options = one_run();
    options.iterations = 10000;
    assert_int_equal(cost_reached(problem, options), 10 * N);
    kiln_problem_free(problem);
}

TEST(a_tour_with_no_time_at_all_is_still_fair) {
    enum { N = 200 };
    static int64_t distance[N * N];
    for (int cell = 0; cell < N * N; cell++) {
        distance[cell] = abs(cell / N - cell % N);
    }
    for (int directed = 0; directed < 2; directed++) {
        distance[1] += directed;
        kiln_problem *problem = NULL;
        assert_ok(problem = kiln_problem_tsp(N, distance, &error));
        kiln_options options = one_run();
        options.time_limit = (kiln_optional){.set = true, .value = 1e-9};
        kiln_result *result = solve(problem, options);
        assert_in_range(result->runs[0].score.cost, 2 * (N - 1), 3 * N);
        assert_non_null(strstr(kiln_result_note(result, 0), "only a first guess"));
        kiln_result_free(result);
        kiln_problem_free(problem);
    }
}

TEST(runs_spend_their_iterations_alike_on_any_number_of_threads) {
    const uint64_t budgets[] = {1, 2, 5, 97, 1000, 40000};
    kiln_random random = {3};
    for (uint32_t k = 0; k < TEST_SHAPES * KILN_COUNT(budgets); k++) {
        uint32_t n = 13;
        kiln_problem *problem =
            test_permutation_problem(&random, k % TEST_SHAPES, TEST_SIGNED, n, 500);
        kiln_options options = one_run();
        options.runs = 3;
        options.iterations = budgets[k % KILN_COUNT(budgets)];
        options.search = k % 4 == 1 ? KILN_SEARCH_TEMPERING : KILN_SEARCH_DEFAULT;
        options.t_start = (kiln_optional){.set = k % 5 == 2, .value = 300};
        kiln_result *alone = solve(problem, options);
        options.threads = 3;
        kiln_result *shared = solve(problem, options);
        for (size_t run = 0; run < options.runs; run++) {
            assert_int_equal(alone->runs[run].iterations, options.iterations);
            assert_int_equal(alone->runs[run].iterations_to_best,
                             shared->runs[run].iterations_to_best);
            assert_memory_equal(alone->runs[run].permutation, shared->runs[run].permutation,
                                n * sizeof(uint32_t));
        }
        kiln_result_free(alone);
        kiln_result_free(shared);
        kiln_problem_free(problem);
    }
}

static bool refuse(void *context, double done) {
    (void)context;
    (void)done;
    return false;
}

TEST(a_solve_that_is_stopped_at_once_still_answers) {
    kiln_random random = {4};
    for (uint32_t k = 0; k < 2 * TEST_SHAPES; k++) {
        kiln_problem *problem =
            test_permutation_problem(&random, k % TEST_SHAPES, TEST_POSITIVE, 60, 100);
        kiln_options options = one_run();
        options.time_limit = (kiln_optional){.set = k % 2, .value = 1e-9};
        options.listener.progress = k % 2 ? NULL : refuse;
        kiln_result *result = solve(problem, options);
        assert_int_equal(result->run_count, 1);
        assert_int_equal(result->runs[0].iterations, 0);
        kiln_result_free(result);
        kiln_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_problems_reach_the_enumerated_optimum),
        cmocka_unit_test(a_problem_with_nothing_to_gain_is_answered),
        cmocka_unit_test(a_shuffled_lattice_is_toured_in_unit_steps),
        cmocka_unit_test(the_one_cheap_tour_of_a_sparse_atsp_is_found),
        cmocka_unit_test(a_tour_with_no_time_at_all_is_still_fair),
        cmocka_unit_test(runs_spend_their_iterations_alike_on_any_number_of_threads),
        cmocka_unit_test(a_solve_that_is_stopped_at_once_still_answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
