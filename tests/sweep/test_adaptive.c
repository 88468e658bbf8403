// The adaptive search: its parts, and the kinds of problem that plain restarts get wrong.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/sweep/learner.h"
#include "engines/sweep/merge.h"
#include "engines/sweep/tabu.h"
#include "problem/build.h"
#include "qubo/copy.h"
#include "support/random_image.h"
#include "support/solving.h"
#include "support/unit.h"

enum { MAX_SIZE = 300, WALKS = 12 };

static int64_t energy_of(const kiln_image *image, const uint8_t *bits) {
    uint16_t state[MAX_SIZE];
    for (uint32_t j = 0; j < image->size; j++) {
        state[j] = bits[j];
    }
    return test_image_energy(image, state);
}

static void take_walks(kiln_sweep_setup setup, int64_t *energies) {
    kiln_tuning tuning = kiln_options_default().tuning;
    kiln_random random = {1};
    kiln_sweep_tabu *tabu = NULL;
    assert_ok(tabu = kiln_sweep_tabu_new(&setup, &tuning, NULL, &error));
    for (size_t walk = 0; walk < WALKS; walk++) {
        kiln_sweep_outcome outcome = kiln_sweep_tabu_walk(tabu, INT64_MIN, &random);
        assert_int_equal(outcome.energy, energy_of(setup.image, outcome.bits));
        energies[walk] = outcome.energy;
    }
    kiln_sweep_tabu_free(tabu);
}

TEST(walks_report_their_energy_and_are_alike_on_every_instruction_set) {
    const struct {
        uint32_t size;
        int32_t weight;
        double density;
    } shapes[] = {{1, 9, 1},        {2, 9, 1},      {65, 1, 1},          {70, 30000, 1},
                  {45, 1000000, 1}, {300, 3, 0.02}, {130, 1000000, 0.04}};
    for (size_t k = 0; k < KILN_COUNT(shapes); k++) {
        kiln_image *image = test_uniform_image(&(kiln_random){k}, shapes[k].size, shapes[k].weight,
                                               shapes[k].weight, shapes[k].density);
        kiln_sweep_setup setup = {.image = image, .kernel = KILN_KERNEL_PORTABLE};
        int64_t portable[WALKS];
        take_walks(setup, portable);
        for (setup.kernel++; setup.kernel <= KILN_KERNEL_AVX512; setup.kernel++) {
            int64_t other[WALKS];
            take_walks(setup, other);
            assert_memory_equal(other, portable, sizeof portable);
        }
        kiln_image_free(image);
    }
}

TEST(a_merge_beats_both_states_and_reports_its_gain) {
    kiln_random random = {3};
    kiln_image *image = test_uniform_image(&random, MAX_SIZE, 50, 50, 0.008);
    kiln_merger merger;
    assert_ok(kiln_merger_init(&merger, image, &error));
    for (int trial = 0; trial < 20; trial++) {
        uint8_t bits[MAX_SIZE];
        uint8_t other[MAX_SIZE];
        test_random_bits(&random, bits, MAX_SIZE);
        test_random_bits(&random, other, MAX_SIZE);
        int64_t before = energy_of(image, bits);
        int64_t after = before + kiln_merge(&merger, bits, other);
        assert_int_equal(after, energy_of(image, bits));
        assert_true(after < KILN_MIN(before, energy_of(image, other)));
    }
    kiln_merger_free(&merger);
    kiln_image_free(image);
}

// On a made-up problem whose best range is from 40 to 0.25.
static kiln_temperatures learnt_range(const char *words) {
    kiln_options options = test_options(words);
    kiln_learner learner = {.options = &options, .guess = {5, 1}, .length = 1};
    kiln_random random = {1};
    for (int anneal = 0; anneal < 200; anneal++) {
        kiln_temperatures range = kiln_learner_propose(&learner, &random);
        double distance = hypot(log(range.start / 40), log(range.end / 0.25));
        kiln_learner_report(&learner, (int64_t)(1000 * distance));
    }
    return learner.guess;
}

TEST(the_range_is_learnt_unless_it_is_given) {
    kiln_temperatures learnt = learnt_range("");
    assert_true(fabs(log2(learnt.start / 40)) < 0.5 && fabs(log2(learnt.end / 0.25)) < 0.5);
    assert_true(learnt_range("t-start=5").start == 5);
    assert_true(learnt_range("t-end=1").end == 1);
}

static kiln_problem *qubo_of(uint32_t size, const double *matrix) {
    kiln_terms terms = {0};
    for (uint32_t i = 0; i < size; i++) {
        for (uint32_t j = 0; j < size; j++) {
            kiln_number number = {.value = matrix[(size_t)i * size + j]};
            assert_ok(kiln_terms_add(&terms, i, j, number, &error));
        }
    }
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_new(&error));
    assert_ok(kiln_build_qubo(problem, size, &terms, NULL, true, &error));
    kiln_terms_free(&terms);
    return problem;
}

static double cost_found(const kiln_problem *problem, const char *words) {
    kiln_result *result = test_solve(problem, words);
    size_t best = 0;
    assert_true(kiln_result_best(result, &best));
    double cost = result->runs[best].score.value;
    kiln_result_free(result);
    return cost;
}

// Each edge costs its weight if its ends differ. The best state satisfies every edge, or else all
// but the lightest.
static void assert_solves_ring(double unit) {
    enum { SIZE = 200 };
    double *matrix = calloc((size_t)SIZE * SIZE, sizeof *matrix);
    assert_non_null(matrix);
    kiln_random random = {7};
    double optimum = 0;
    double lightest = INFINITY;
    bool frustrated = false;
    for (size_t i = 0; i < SIZE; i++) {
        size_t j = (i + 1) % SIZE;
        bool cut = kiln_random_below(&random, 2);
        double weight = (cut ? -unit : unit) * (1 + kiln_random_below(&random, 9));
        matrix[i * SIZE + i] += weight;
        matrix[j * SIZE + j] += weight;
        matrix[i * SIZE + j] -= 2 * weight;
        optimum += fmin(weight, 0);
        lightest = fmin(lightest, fabs(weight));
        frustrated ^= cut;
    }
    optimum += frustrated ? lightest : 0;
    kiln_problem *problem = qubo_of(SIZE, matrix);
    assert_true(fabs(cost_found(problem, "search=adaptive runs=1 iterations=2000") - optimum) <
                1e-6);
    kiln_problem_free(problem);
    free(matrix);
}

TEST(a_weighted_ring_is_solved_in_whole_numbers_and_in_fractions) {
    assert_solves_ring(1);
    assert_solves_ring(acos(-1));
}

// So many items are to be chosen, under a penalty far above their costs of 0, 1, 2 and so on.
TEST(a_heavy_penalty_does_not_hide_the_cost) {
    enum { SIZE = 100, CHOSEN = 20, PENALTY = 10000 };
    static double matrix[SIZE * SIZE];
    double optimum = 0;
    for (size_t i = 0; i < SIZE; i++) {
        for (size_t j = 0; j < SIZE; j++) {
            matrix[i * SIZE + j] = PENALTY;
        }
        matrix[i * SIZE + i] += (double)i - 2.0 * CHOSEN * PENALTY;
        optimum += i < CHOSEN ? (double)i - CHOSEN * PENALTY : 0;
    }
    kiln_problem *problem = qubo_of(SIZE, matrix);
    assert_true(cost_found(problem, "runs=1") == optimum);
    assert_true(cost_found(problem, "moves=sweep runs=1") > optimum);
    kiln_problem_free(problem);
}

TEST(a_general_constraint_goes_to_sweeps_and_is_met) {
    kiln_problem *problem = test_random_qubo(&(kiln_random){4}, 40, 100, 7);
    kiln_result *result = test_solve(problem, "runs=1 tune=adaptive_run_seconds=0.01");
    assert_string_equal(result->settings.moves, "sweep");
    assert_true(result->runs[0].score.feasible);
    kiln_result_free(result);
    kiln_problem_free(problem);
}

TEST(a_copied_image_and_its_report_are_those_of_quantising) {
    const kiln_widths widths = {32, 32, 32, 64};
    const int64_t limits[] = {1, 100, 32767, 1000000};
    kiln_random random = {2};
    for (size_t k = 0; k < KILN_COUNT(limits); k++) {
        kiln_problem *problem = test_random_qubo(&random, 45, limits[k], 0);
        kiln_objective objective = {.problem = problem};
        kiln_range range;
        kiln_quantisation wanted;
        kiln_quantisation report;
        kiln_image *quantised = NULL;
        assert_ok(kiln_range_measure(&objective, &range, &error));
        assert_ok(quantised = kiln_quantise(&objective, &range, widths, 0, &wanted, &error));
        kiln_image *copy = kiln_copy_qubo(&objective, widths, &report);
        assert_non_null(copy);
        assert_memory_equal(&copy->widths, &quantised->widths, sizeof widths);
        assert_memory_equal(copy->bias, quantised->bias, copy->size * sizeof *copy->bias);
        assert_memory_equal(copy->cells, quantised->cells,
                            (size_t)copy->size * copy->stride * copy->cell_bytes);
        assert_int_equal(report.lossless_bits, wanted.lossless_bits);
        assert_int_equal(report.cost_coefficients, wanted.cost_coefficients);
        assert_int_equal(report.cost_levels, wanted.cost_levels);
        assert_true(report.constant == wanted.constant && report.scale == wanted.scale);
        assert_null(kiln_copy_qubo(&objective, (kiln_widths){32, 32, 2, 64}, &report));
        kiln_image_free(copy);
        kiln_image_free(quantised);
        kiln_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(walks_report_their_energy_and_are_alike_on_every_instruction_set),
        cmocka_unit_test(a_merge_beats_both_states_and_reports_its_gain),
        cmocka_unit_test(the_range_is_learnt_unless_it_is_given),
        cmocka_unit_test(a_weighted_ring_is_solved_in_whole_numbers_and_in_fractions),
        cmocka_unit_test(a_heavy_penalty_does_not_hide_the_cost),
        cmocka_unit_test(a_general_constraint_goes_to_sweeps_and_is_met),
        cmocka_unit_test(a_copied_image_and_its_report_are_those_of_quantising),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
