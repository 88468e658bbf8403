// Images against the objectives that they stand for.
#include <math.h>
#include <stdio.h>

#include "engines/flip/plan.h"
#include "permutation/problems.h"
#include "support/random_image.h"
#include "support/reading.h"
#include "support/solving.h"

enum { MAX_VARIABLES = 36 };

static kiln_plan *plan_at(const kiln_problem *problem, const char *words, unsigned bits) {
    char line[128];
    snprintf(line, sizeof line, "preset=paper %s weight-bits=%u", words, bits);
    return test_plan(problem, line);
}

// The largest difference between a coefficient of Q and what the image holds of it.
static double largest_error(const kiln_plan *plan) {
    const kiln_image *image = plan->image;
    double scale = plan->settings.quantisation.scale;
    double alpha = plan->settings.alpha;
    double largest = 0;
    kiln_row row;
    assert_ok(kiln_row_init(&row, plan->task->problem, &error));
    for (uint32_t i = 0; i < image->size; i++) {
        int64_t held[MAX_VARIABLES];
        double wanted[MAX_VARIABLES] = {0};
        kiln_image_row(image, i, held);
        held[i] = image->bias[i];
        kiln_row_fill(&row, plan->task->problem, i);
        wanted[i] = (double)row.cost_diagonal + alpha * (double)row.constraint_diagonal;
        for (uint32_t k = 0; k < row.count; k++) {
            wanted[row.column[k]] = (double)row.cost[k] + alpha * (double)row.constraint[k];
        }
        for (uint32_t j = 0; j < image->size; j++) {
            largest = fmax(largest, fabs((double)held[j] / scale - wanted[j]));
        }
    }
    kiln_row_free(&row);
    return largest;
}

TEST(every_width_fits_and_reports_its_true_error) {
    static const char *const ways[] = {"penalty=moc quantiser=whole", "penalty=moc quantiser=split",
                                       "penalty=ub quantiser=split", "penalty=moc quantiser=shift"};
    kiln_random random = {1};
    for (unsigned bits = KILN_MIN_WEIGHT_BITS; bits <= KILN_MAX_WEIGHT_BITS; bits++) {
        kiln_problem *problem = test_permutation_problem(&random, bits % TEST_SHAPES,
                                                         bits % TEST_SPREADS, 5, 1 << (bits / 3));
        for (size_t way = 0; way < KILN_COUNT(ways); way++) {
            kiln_plan *plan = plan_at(problem, ways[way], bits);
            const kiln_quantisation *report = &plan->settings.quantisation;
            assert_true(plan->image->widths.weight_bits <= bits);
            assert_true(plan->image->widths.bias_bits <= bits + KILN_EXTRA_BIAS_BITS);
            assert_true(fabs(largest_error(plan) - report->max_error) <= 1e-9 * report->max_error);
            assert_true(way != 0 || report->max_error * report->scale <= 0.5 + 1e-9);
            assert_int_equal(report->exact, bits >= report->lossless_bits);
            assert_true(!report->exact || (report->max_error == 0 && report->scale == 1));
            kiln_plan_free(plan);
        }
        kiln_problem_free(problem);
    }
}

TEST(an_exact_images_energy_is_q) {
    kiln_random random = {2};
    kiln_problem *problem = test_random_qubo(&random, 20, 1000, 5);
    kiln_plan *plan = test_plan(problem, "preset=paper penalty=12.25");
    const kiln_quantisation *report = &plan->settings.quantisation;
    assert_true(report->exact && report->scale == 4);
    for (int i = 0; i < 50; i++) {
        uint8_t bits[MAX_VARIABLES];
        uint16_t state[MAX_VARIABLES];
        test_random_bits(&random, bits, problem->variables);
        for (uint32_t j = 0; j < problem->variables; j++) {
            state[j] = bits[j];
        }
        test_values values = test_evaluate(&(kiln_objective){.problem = problem}, bits);
        assert_true((double)test_image_energy(plan->image, state) / 4 + report->constant ==
                    values.cost + 12.25 * values.constraint);
    }
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

TEST(split_keeps_the_shape_of_g_and_uses_the_whole_range) {
    kiln_random random = {3};
    kiln_problem *problem = test_permutation_problem(&random, TEST_TSP, TEST_POSITIVE, 6, 999);
    kiln_plan *plan = plan_at(problem, "penalty=mqc", 4);
    int64_t row[MAX_VARIABLES];
    kiln_image_row(plan->image, 10, row);
    assert_int_equal(row[11], 7);
    assert_int_equal(row[0], 7);
    assert_int_equal(plan->image->bias[10], -7);
    assert_float_equal(plan->settings.quantisation.alpha, plan->settings.alpha, 1e-3);
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

TEST(the_schedule_is_scaled_with_q) {
    kiln_random random = {4};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 5, 999);
    kiln_plan *plan = plan_at(problem, "t-start=3e6 t-end=2e4 offset-step=50", 8);
    const kiln_schedule *schedule = &kiln_flip_annealer_of(plan)->job.schedule;
    double scale = plan->settings.quantisation.scale;
    assert_true(scale < 1e-3);
    assert_float_equal(kiln_level_temperature(schedule->level_start) / scale / 3e6, 1, 1e-6);
    assert_float_equal(kiln_level_temperature(schedule->level_end) / scale / 2e4, 1, 1e-6);
    assert_float_equal(ldexp((double)schedule->offset_step, -32) / scale / 50, 1, 1e-5);
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

TEST(a_penalty_that_erases_the_cost_is_warned_of) {
    kiln_random random = {5};
    kiln_problem *problem =
        test_permutation_problem(&random, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 6, 99);
    kiln_plan *plan = plan_at(problem, "penalty=ub", 6);
    const kiln_quantisation *report = &plan->settings.quantisation;
    assert_int_equal(report->lost_coefficients, report->cost_coefficients);
    assert_int_equal(report->cost_levels, 1);
    test_noted(plan->task->notes, "the penalty has erased the cost");
    kiln_plan_free(plan);

    plan = plan_at(problem, "penalty=moc", 12);
    assert_false(plan->settings.quantisation.cost_erased);
    assert_int_equal(plan->task->notes->count, 0);
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

TEST(fractions_take_only_the_width_that_matters) {
    kiln_problem *problem =
        test_read("thirds.coo", "0 0 -0.33333333333333331\n0 1 0.1234567890123\n"
                                "1 1 0.71428571428571430\n");
    kiln_plan *plan = test_plan(problem, "moves=flip");
    assert_int_equal(plan->settings.quantisation.weight_bits, KILN_USUAL_WEIGHT_BITS);
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_width_fits_and_reports_its_true_error),
        cmocka_unit_test(an_exact_images_energy_is_q),
        cmocka_unit_test(split_keeps_the_shape_of_g_and_uses_the_whole_range),
        cmocka_unit_test(the_schedule_is_scaled_with_q),
        cmocka_unit_test(a_penalty_that_erases_the_cost_is_warned_of),
        cmocka_unit_test(fractions_take_only_the_width_that_matters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
