// The automatic preset: its feedback, its pilots, and the options that override it.
#include <math.h>
#include <stdlib.h>

#include "engines/flip/multipliers.h"
#include "permutation/problems.h"
#include "support/random_image.h"
#include "support/reading.h"
#include "support/solving.h"

static size_t feasible_runs(const kiln_result *result) {
    size_t count = 0;
    for (size_t i = 0; i < result->run_count; i++) {
        count += result->runs[i].score.feasible;
    }
    return count;
}

static double mean_cost(const kiln_problem *problem, const char *words) {
    kiln_result *result = test_solve(problem, words);
    assert_int_equal(feasible_runs(result), result->run_count);
    double mean = 0;
    for (size_t i = 0; i < result->run_count; i++) {
        mean += result->runs[i].score.value / (double)result->run_count;
    }
    kiln_result_free(result);
    return mean;
}

TEST(rewards_favour_an_empty_line_and_stay_within_the_slack) {
    kiln_random random = {1};
    kiln_image *image = test_uniform_image(&random, 16, 100, 100, 1);
    image->bias_slack = 41;
    const uint16_t state[16] = {[5] = 1, [10] = 1, [15] = 1};
    uint32_t ones[8];
    kiln_count_line_ones(4, state, ones);
    kiln_multipliers multipliers;
    kiln_tuning tuning = kiln_options_default().tuning;
    assert_ok(kiln_multipliers_init(&multipliers, image, 4, &tuning, &error));
    for (int stage = 0; stage < 200; stage++) {
        kiln_multipliers_update(&multipliers, ones, false, 10);
        int64_t taken = 0;
        for (int j = 0; j < 16; j++) {
            assert_true(llabs(multipliers.bias[j] - image->bias[j]) <= image->bias_slack);
            taken += state[j] * (image->bias[j] - multipliers.bias[j]);
        }
        assert_int_equal(kiln_multipliers_total(&multipliers, ones), taken);
    }
    assert_int_equal(multipliers.bias[0], image->bias[0] - 40);
    assert_int_equal(multipliers.bias[5], image->bias[5] + 40);
    kiln_multipliers_free(&multipliers);
    kiln_image_free(image);
}

TEST(binding_holds_every_one_of_a_permutation_alike) {
    kiln_random random = {9};
    kiln_image *image = test_uniform_image(&random, 16, 100, 100, 1);
    image->bias_slack = 2000;
    const uint16_t state[16] = {[2] = 1, [4] = 1, [11] = 1, [13] = 1};
    kiln_multipliers multipliers;
    kiln_tuning tuning = kiln_options_default().tuning;
    assert_ok(kiln_multipliers_init(&multipliers, image, 4, &tuning, &error));
    for (int binding = 30; binding < 100; binding += 25) {
        kiln_multipliers_bind(&multipliers, state, binding);
        for (uint32_t j = 0; j < 16; j++) {
            int64_t field =
                kiln_image_field(image, state, j) + multipliers.bias[j] - image->bias[j];
            assert_true(!state[j] || llabs(field + binding) <= 1);
        }
    }
    kiln_multipliers_free(&multipliers);
    kiln_image_free(image);
}

// One far location sets the temperatures, and the rest of the cost lies below them.
TEST(polishing_reaches_the_small_scale_of_a_cost_with_two) {
    kiln_random random = {10};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 12, 99);
    for (uint32_t k = 0; k < 12 * 12; k++) {
        problem->distance[k] += (k / 12 == 0) != (k % 12 == 0) ? 5000 : 0;
    }
    double best = mean_cost(problem, "moves=permutation runs=1");
    double unpolished = mean_cost(problem, "stages=20 runs=8") - best;
    assert_true(mean_cost(problem, "moves=flip runs=8") - best < 0.7 * unpolished);
    kiln_problem_free(problem);
}

TEST(every_run_is_feasible_on_every_kind_of_problem) {
    kiln_random random = {2};
    for (uint32_t i = 0; i < TEST_SHAPES * TEST_SPREADS; i++) {
        kiln_problem *problem =
            test_permutation_problem(&random, i % TEST_SHAPES, i % TEST_SPREADS, 9 + i % 4, 99999);
        kiln_result *result =
            test_solve(problem, i % 2 ? "moves=flip runs=2" : "weight-bits=8 runs=2");
        assert_int_equal(feasible_runs(result), 2);
        kiln_result_free(result);
        kiln_problem_free(problem);
    }
}

TEST(eight_bits_beat_the_papers_settings_in_float) {
    kiln_random random = {3};
    kiln_problem *qap =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 12, 99);
    kiln_problem *tsp = test_permutation_problem(&random, TEST_TSP, TEST_POSITIVE, 15, 999);
    assert_true(mean_cost(qap, "weight-bits=8") <
                0.95 * mean_cost(qap, "preset=paper backend=float penalty=momc"));
    assert_true(mean_cost(tsp, "weight-bits=8") <
                0.8 * mean_cost(tsp, "preset=paper backend=float penalty=mqc"));
    kiln_problem_free(qap);
    kiln_problem_free(tsp);
}

TEST(the_pilot_raises_the_weight_for_far_apart_clusters) {
    kiln_random random = {4};
    kiln_problem *problem = test_permutation_problem(&random, TEST_TSP, TEST_POSITIVE, 14, 99);
    for (uint32_t k = 0; k < 14 * 14; k++) {
        problem->distance[k] += (k / 14 < 7) != (k % 14 < 7) ? 20000 : 0;
    }
    kiln_plan *plan = test_plan(problem, "moves=flip");
    assert_true(plan->settings.alpha > 2000);
    assert_true(mean_cost(problem, "moves=flip") < 3 * 20000);
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

TEST(forbidden_edges_leave_the_settings_at_the_scale_of_the_others) {
    kiln_random random = {11};
    for (test_shape shape = TEST_TSP; shape < TEST_SHAPES; shape++) {
        kiln_problem *problem = test_permutation_problem(&random, shape, TEST_POSITIVE, 13, 99);
        for (uint32_t k = 0; k < 13 * 13; k++) {
            bool forbidden = k / 13 != k % 13 && (k / 13 + k % 13) % 6 == 2;
            problem->distance[k] = forbidden ? 1000000 : problem->distance[k];
        }
        kiln_plan *plan = test_plan(problem, "moves=flip");
        assert_true(plan->settings.alpha < 300);
        assert_true(mean_cost(problem, "moves=flip") < 1.1 * mean_cost(problem, "runs=1"));
        kiln_plan_free(plan);
        kiln_problem_free(problem);
    }
}

TEST(a_constraint_that_is_no_grid_gets_a_small_weight_that_works) {
    kiln_random random = {5};
    for (uint32_t ones = 1; ones <= 10; ones += 3) {
        kiln_problem *problem = test_random_qubo(&random, 14, 1000, ones);
        kiln_result *result = test_solve(problem, "moves=flip");
        double valid = 0;
        assert_ok(kiln_penalty_weight(problem, "posiform", &valid, &error));
        assert_true(result->settings.alpha < valid / 4);
        assert_int_equal(feasible_runs(result), result->run_count);
        assert_int_equal(result->runs[0].score.cost, test_optimum(problem));
        kiln_result_free(result);
        kiln_problem_free(problem);
    }
}

enum { ITEMS = 9, KNAPSACK_BITS = ITEMS + 7 };

// A knapsack as a cost and `factor` times (weights + slack - capacity) squared.
static kiln_problem *knapsack_with_slack(double factor) {
    const double weight[KNAPSACK_BITS] = {23, 31, 29, 44, 53, 38, 63, 15,
                                          9,  1,  2,  4,  8,  16, 32, 57};
    const double profit[ITEMS] = {92, 57, 49, 68, 60, 43, 67, 24, 17};
    const double capacity = 120;
    kiln_term costs[ITEMS];
    kiln_term squares[KNAPSACK_BITS * KNAPSACK_BITS];
    for (uint32_t i = 0; i < KNAPSACK_BITS; i++) {
        if (i < ITEMS) {
            costs[i] = (kiln_term){i, i, -profit[i]};
        }
        for (uint32_t j = 0; j < KNAPSACK_BITS; j++) {
            double value = weight[i] * (weight[j] - (i == j ? 2 * capacity : 0));
            squares[i * KNAPSACK_BITS + j] = (kiln_term){i, j, factor * value};
        }
    }
    kiln_quadratic cost = {costs, ITEMS, 0};
    kiln_quadratic constraint = {squares, KILN_COUNT(squares), factor * capacity * capacity};
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_qubo(KNAPSACK_BITS, &cost, &constraint, &error));
    return problem;
}

enum { WORKERS = 24, SHIFTS = 4, ROTA_BITS = WORKERS * SHIFTS };

// Each worker takes one shift, and each shift gets as many workers as any other.
static kiln_problem *rota(void) {
    const double staff = (double)WORKERS / SHIFTS;
    kiln_random random = {5};
    kiln_term costs[ROTA_BITS];
    kiln_term squares[ROTA_BITS * (WORKERS + SHIFTS)];
    size_t count = 0;
    for (uint32_t i = 0; i < ROTA_BITS; i++) {
        costs[i] = (kiln_term){i, i, kiln_random_below(&random, 100)};
        for (uint32_t j = 0; j < ROTA_BITS; j++) {
            if (i / SHIFTS == j / SHIFTS || i % SHIFTS == j % SHIFTS) {
                squares[count++] = (kiln_term){i, j, i == j ? -2 * staff : 1};
            }
        }
    }
    kiln_quadratic cost = {costs, ROTA_BITS, 0};
    kiln_quadratic constraint = {squares, count, WORKERS + SHIFTS * staff * staff};
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_qubo(ROTA_BITS, &cost, &constraint, &error));
    return problem;
}

TEST(the_weight_aims_at_the_best_cost) {
    kiln_problem *problem = rota();
    double light = mean_cost(problem, "moves=flip runs=16");
    double safe = mean_cost(problem, "moves=flip runs=16 tune=weight_rungs=0");
    assert_true(light < 0.99 * safe);
    kiln_problem_free(problem);
}

TEST(the_scale_of_g_changes_only_the_weight) {
    const double factors[] = {1, 1e-30, 0.1, 1.0 / 3, 3.141592653589793, 1000, 1e25};
    const char *const engines[] = {"moves=flip runs=2", "moves=sweep runs=1"};
    for (size_t e = 0; e < KILN_COUNT(engines); e++) {
        double plain_weight = 0;
        for (size_t f = 0; f < KILN_COUNT(factors); f++) {
            kiln_problem *problem = knapsack_with_slack(factors[f]);
            kiln_result *result = test_solve(problem, engines[e]);
            double weight = kiln_result_alpha(result) * factors[f];
            plain_weight = f == 0 ? weight : plain_weight;
            assert_true(weight > 0 && fabs(weight - plain_weight) < 1e-9 * weight);
            size_t best = 0;
            assert_true(kiln_result_best(result, &best));
            kiln_result_free(result);
            kiln_problem_free(problem);
        }
    }
}

TEST(the_reported_constraints_get_their_optima) {
    const struct {
        const char *name;
        double most;
    } cases[] = {{"fractional-constraint", 5}, {"slack-npz", -300}, {"roster", 1.05 * 114}};
    for (size_t i = 0; i < 2 * KILN_COUNT(cases); i++) {
        const char *path = test_shared_path("reports/%s.npz", cases[i / 2].name);
        kiln_problem *problem = NULL;
        assert_ok(problem = kiln_problem_read(path, NULL, &error));
        kiln_result *result = test_solve(problem, i % 2 ? "moves=flip runs=8" : "moves=sweep");
        size_t best = 0;
        assert_true(kiln_result_best(result, &best));
        assert_true(kiln_result_cost(result, best) <= cases[i / 2].most);
        kiln_result_free(result);
        kiln_problem_free(problem);
    }
}

TEST(a_constraint_that_cannot_be_met_is_reported) {
    kiln_random random = {6};
    kiln_problem *problem = test_random_qubo(&random, 5, 100, 6);
    kiln_result *result = test_solve(problem, "moves=flip");
    assert_int_equal(feasible_runs(result), 0);
    test_noted(&result->notes, "check that the constraint can be met");
    kiln_result_free(result);
    kiln_problem_free(problem);
}

TEST(a_users_own_matrices_are_treated_as_the_file_is) {
    kiln_random random = {7};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_ASYMMETRIC_QAP, TEST_HEAVY_TAILED, 9, 999);
    kiln_problem *matrices = test_as_matrices(problem, false);
    assert_true(mean_cost(problem, "moves=flip iterations=3000") ==
                mean_cost(matrices, "moves=flip iterations=3000"));
    kiln_problem_free(problem);
    kiln_problem_free(matrices);
}

TEST(each_choice_can_be_overridden) {
    kiln_random random = {8};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 10, 99);
    kiln_plan *plan = test_plan(problem, "moves=flip");
    assert_non_null(plan->settings.conditioning);
    assert_true(plan->settings.stages > 1 && plan->settings.pilots.iterations > 0);
    assert_int_equal(plan->settings.iterations, 100 * 100);
    kiln_plan_free(plan);

    plan = test_plan(problem, "conditioning=on penalty=9000 fill-bias=70 t-start=600 t-end=50 "
                              "offset-step=4 iterations=321");
    const kiln_settings *chosen = &plan->settings;
    assert_true(chosen->alpha == 9000 && chosen->fill_bias == 70 && chosen->offset_step == 4);
    assert_true(chosen->t_start == 600 && chosen->t_end == 50 && chosen->iterations == 321);
    assert_true(chosen->stages == 0 && chosen->pilots.iterations == 0);
    kiln_plan_free(plan);

    plan = test_plan(problem, "stages=7");
    assert_int_equal(plan->settings.stages, 7);
    kiln_plan_free(plan);

    static const char *const unconditioned[] = {"penalty=moc", "conditioning=off", "preset=paper"};
    for (size_t i = 0; i < KILN_COUNT(unconditioned); i++) {
        plan = test_plan(problem, unconditioned[i]);
        assert_null(plan->settings.conditioning);
        kiln_plan_free(plan);
    }
    kiln_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rewards_favour_an_empty_line_and_stay_within_the_slack),
        cmocka_unit_test(binding_holds_every_one_of_a_permutation_alike),
        cmocka_unit_test(polishing_reaches_the_small_scale_of_a_cost_with_two),
        cmocka_unit_test(every_run_is_feasible_on_every_kind_of_problem),
        cmocka_unit_test(eight_bits_beat_the_papers_settings_in_float),
        cmocka_unit_test(the_pilot_raises_the_weight_for_far_apart_clusters),
        cmocka_unit_test(forbidden_edges_leave_the_settings_at_the_scale_of_the_others),
        cmocka_unit_test(a_constraint_that_is_no_grid_gets_a_small_weight_that_works),
        cmocka_unit_test(the_weight_aims_at_the_best_cost),
        cmocka_unit_test(the_scale_of_g_changes_only_the_weight),
        cmocka_unit_test(the_reported_constraints_get_their_optima),
        cmocka_unit_test(a_constraint_that_cannot_be_met_is_reported),
        cmocka_unit_test(a_users_own_matrices_are_treated_as_the_file_is),
        cmocka_unit_test(each_choice_can_be_overridden),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
