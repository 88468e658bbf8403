// Starting states, fixed variables and lists of best answers, on every engine.
#include <stdlib.h>

#include "permutation/problems.h"
#include "support/random_image.h"
#include "support/reading.h"
#include "support/solving.h"
#include "support/unit.h"

enum { MOST_BITS = 400, MOST_STATES = 1 << 16 };

static const char *const bit_engines[] = {"", "moves=flip", "moves=sweep", "moves=array"};

static int ascending(const void *one, const void *other) {
    return (*(const int64_t *)one > *(const int64_t *)other) -
           (*(const int64_t *)one < *(const int64_t *)other);
}

static bool keeps(const kiln_options *options, const uint8_t *bits) {
    bool kept = true;
    for (size_t k = 0; k < options->fixing_count; k++) {
        kept &= bits[options->fixings[k].variable] == options->fixings[k].value;
    }
    return kept;
}

// The costs of the feasible states that keep the fixings, the lowest first.
static const int64_t *all_costs(const kiln_problem *problem, const kiln_options *options) {
    static int64_t costs[MOST_STATES];
    size_t count = 0;
    assert_in_range(problem->variables, 1, 16);
    for (uint32_t state = 0; state >> problem->variables == 0; state++) {
        uint8_t bits[16];
        test_bits_of(state, bits, problem->variables);
        kiln_score score =
            keeps(options, bits) ? kiln_problem_score(problem, bits) : (kiln_score){0};
        costs[count] = score.cost;
        count += score.feasible;
    }
    qsort(costs, count, sizeof *costs, ascending);
    return costs;
}

static kiln_result *solve(const kiln_problem *problem, const kiln_options *options) {
    kiln_result *result = NULL;
    assert_ok(result = kiln_solve(problem, options, &error));
    return result;
}

static int64_t best_cost(const kiln_result *result) {
    size_t best = 0;
    assert_true(kiln_result_best(result, &best));
    return result->runs[best].score.cost;
}

static void assert_fixed_optimum(const kiln_problem *problem, const char *words, kiln_fixing one,
                                 kiln_fixing other) {
    kiln_options options = test_options(words);
    assert_ok(kiln_options_fix(&options, one.variable, one.value, &error));
    assert_ok(kiln_options_fix(&options, other.variable, other.value, &error));
    kiln_result *result = solve(problem, &options);
    for (size_t run = 0; run < result->run_count; run++) {
        assert_true(keeps(&options, result->runs[run].bits));
    }
    assert_int_equal(best_cost(result), all_costs(problem, &options)[0]);
    kiln_result_free(result);
    kiln_options_free_lists(&options);
}

static kiln_problem *knapsack(void) {
    return test_read("knapsack.lp",
                     "Maximize\n 9 a + 7 b + 6 c + 5 d + 4 e + 3 f + 2 g\nSubject To\n"
                     " 5 a + 4 b + 4 c + 3 d + 2 e + 2 f + g <= 11\n a + f + g = 1\n"
                     "Binary\n a b c d e f g\nEnd\n");
}

TEST(fixed_bits_are_kept_and_the_rest_is_optimal) {
    kiln_random random = {1};
    kiln_problem *problems[] = {test_random_qubo(&random, 10, 100, 0),
                                test_random_qubo(&random, 8, 100, 4), knapsack()};
    for (size_t p = 0; p < KILN_COUNT(problems); p++) {
        for (size_t k = 0; k < KILN_COUNT(bit_engines); k++) {
            assert_fixed_optimum(problems[p], bit_engines[k], (kiln_fixing){2, 1},
                                 (kiln_fixing){0, 0});
        }
    }
    assert_fixed_optimum(problems[2], "moves=weighted", (kiln_fixing){2, 1}, (kiln_fixing){0, 0});
    assert_fixed_optimum(problems[2], "moves=constrained iterations=5000", (kiln_fixing){2, 1},
                         (kiln_fixing){0, 0});
    for (size_t p = 0; p < KILN_COUNT(problems); p++) {
        kiln_problem_free(problems[p]);
    }
}

TEST(assignments_can_be_fixed_or_forbidden) {
    kiln_random random = {2};
    for (test_shape shape = 0; shape < TEST_SHAPES; shape++) {
        kiln_problem *problem =
            test_permutation_problem(&random, shape, TEST_SIGNED, shape < TEST_TSP ? 4 : 5, 99);
        assert_fixed_optimum(problem, "moves=permutation", (kiln_fixing){2, 1},
                             (kiln_fixing){2, 1});
        assert_fixed_optimum(problem, "", (kiln_fixing){2, 1}, (kiln_fixing){13, 1});
        assert_fixed_optimum(problem, "moves=flip", (kiln_fixing){2, 1}, (kiln_fixing){2, 1});
        assert_fixed_optimum(problem, "", (kiln_fixing){2, 1}, (kiln_fixing){4, 0});
        kiln_problem_free(problem);
    }
}

TEST(every_variable_may_be_fixed) {
    kiln_problem *problem = test_random_qubo(&(kiln_random){3}, 2, 100, 0);
    for (size_t k = 0; k < KILN_COUNT(bit_engines); k++) {
        assert_fixed_optimum(problem, bit_engines[k], (kiln_fixing){0, 1}, (kiln_fixing){1, 0});
    }
    kiln_problem_free(problem);
}

// A ring of small couplings, with one more term.
static kiln_problem *ring_with(kiln_term extra) {
    enum { SIZE = 200 };
    kiln_random random = {4};
    kiln_term terms[SIZE + 1] = {[SIZE] = extra};
    for (uint32_t j = 0; j < SIZE; j++) {
        terms[j] = (kiln_term){j, (j + 1) % SIZE, (double)test_signed_below(&random, 9)};
    }
    kiln_problem *problem = NULL;
    assert_ok(problem =
                  kiln_problem_qubo(SIZE, &(kiln_quadratic){terms, SIZE + 1, 0}, NULL, &error));
    return problem;
}

TEST(one_huge_coefficient_erases_nothing_in_silence) {
    kiln_problem *mild = ring_with((kiln_term){7, 7, 100});
    kiln_problem *pinned = ring_with((kiln_term){7, 7, 1e12});
    kiln_problem *coupled = ring_with((kiln_term){7, 90, 1e12});
    kiln_result *results[] = {test_solve(mild, "moves=sweep"), test_solve(pinned, "moves=sweep"),
                              test_solve(coupled, "moves=sweep")};
    assert_int_equal(results[0]->notes.count, 0);
    assert_int_equal(best_cost(results[1]), best_cost(results[0]));
    test_noted(&results[1]->notes, "decided by a huge bias");
    test_noted(&results[2]->notes, "warning: rounding has erased");
    for (size_t k = 0; k < KILN_COUNT(results); k++) {
        kiln_result_free(results[k]);
    }
    kiln_problem_free(mild);
    kiln_problem_free(pinned);
    kiln_problem_free(coupled);
}

// The start is a good answer, spoilt a little. A cold search too short to get there from anywhere
// else must improve on it.
static void assert_mends_start(const kiln_problem *problem, const char *words) {
    kiln_result *good = test_solve(problem, "runs=1");
    uint8_t start[MOST_BITS];
    if (good->runs[0].permutation) {
        uint32_t *permutation = good->runs[0].permutation;
        uint32_t second = permutation[1];
        permutation[1] = permutation[2];
        permutation[2] = second;
        kiln_problem_encode(problem, permutation, start);
    } else {
        memcpy(start, good->runs[0].bits, problem->variables);
        for (uint32_t j = 0; kiln_problem_score(problem, start).cost == best_cost(good); j++) {
            start[j] ^= 1;
        }
    }
    int64_t spoilt = kiln_problem_score(problem, start).cost;

    kiln_options options = test_options(words);
    options.runs = 1;
    options.t_start = (kiln_optional){.set = true, .value = 0.01};
    kiln_result *cold = solve(problem, &options);
    assert_ok(kiln_options_add_start(&options, start, problem->variables, &error));
    kiln_result *warm = solve(problem, &options);
    assert_true(best_cost(warm) < spoilt);
    assert_true(best_cost(warm) < best_cost(cold));
    kiln_options_free_lists(&options);
    kiln_result_free(good);
    kiln_result_free(cold);
    kiln_result_free(warm);
}

TEST(a_search_goes_on_from_its_start) {
    kiln_random random = {5};
    kiln_problem *dense = test_random_qubo(&random, 150, 100, 0);
    kiln_problem *sparse = ring_with((kiln_term){0, 0, 1});
    kiln_problem *qap =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 11, 99);
    assert_mends_start(dense, "moves=flip iterations=8");
    assert_mends_start(dense, "moves=sweep iterations=1");
    assert_mends_start(sparse, "moves=sweep iterations=1");
    assert_mends_start(dense, "search=adaptive iterations=1");
    assert_mends_start(sparse, "search=adaptive iterations=1");
    assert_mends_start(qap, "moves=permutation iterations=11");
    kiln_problem_free(dense);
    kiln_problem_free(sparse);
    kiln_problem_free(qap);
}

TEST(no_run_ends_worse_than_its_start) {
    kiln_problem *problem = knapsack();
    kiln_result *good = test_solve(problem, "");
    for (size_t k = 0; kiln_engine_at(k); k++) {
        kiln_options options = test_options("iterations=1 runs=2");
        options.engine = kiln_engine_at(k) == &kiln_permutation_engine ? NULL : kiln_engine_at(k);
        assert_ok(kiln_options_add_start(&options, good->runs[0].bits, problem->variables, &error));
        kiln_result *result = solve(problem, &options);
        assert_int_equal(result->runs[1].score.cost, best_cost(good));
        kiln_result_free(result);
        kiln_options_free_lists(&options);
    }
    kiln_result_free(good);
    kiln_problem_free(problem);
}

static void assert_lists_the_best(kiln_problem *problem, const char *words, size_t copies) {
    kiln_options options = test_options(words);
    options.answers = 6;
    kiln_result *result = solve(problem, &options);
    const int64_t *costs = all_costs(problem, &options);
    assert_int_equal(kiln_result_answers(result), 6);
    for (size_t k = 0; k < 6; k++) {
        assert_int_equal(result->runs[result->run_count + k].score.cost, costs[k * copies]);
    }
    kiln_result_free(result);
    kiln_problem_free(problem);
}

TEST(the_best_distinct_answers_are_listed) {
    for (size_t k = 0; k < KILN_COUNT(bit_engines); k++) {
        assert_lists_the_best(test_random_qubo(&(kiln_random){6}, 12, 100, 0), bit_engines[k], 1);
        assert_lists_the_best(test_random_qubo(&(kiln_random){7}, 9, 100, 4), bit_engines[k], 1);
    }
    assert_lists_the_best(knapsack(), "moves=weighted", 1);
    kiln_random random = {8};
    assert_lists_the_best(
        test_permutation_problem(&random, TEST_ASYMMETRIC_QAP, TEST_SIGNED, 4, 99),
        "moves=permutation", 1);
    // A tour and its reverse are one answer.
    assert_lists_the_best(test_permutation_problem(&random, TEST_TSP, TEST_POSITIVE, 5, 99),
                          "moves=permutation", 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_bits_are_kept_and_the_rest_is_optimal),
        cmocka_unit_test(assignments_can_be_fixed_or_forbidden),
        cmocka_unit_test(every_variable_may_be_fixed),
        cmocka_unit_test(one_huge_coefficient_erases_nothing_in_silence),
        cmocka_unit_test(a_search_goes_on_from_its_start),
        cmocka_unit_test(no_run_ends_worse_than_its_start),
        cmocka_unit_test(the_best_distinct_answers_are_listed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
