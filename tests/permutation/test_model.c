// The reference model against costs worked out afresh, and every kernel against the reference.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/permutation/assignment.h"
#include "engines/permutation/hooks.h"
#include "engines/permutation/reference.h"
#include "engines/permutation/splice.h"
#include "kiln/problem.h"
#include "permutation/problems.h"
#include "support/unit.h"

enum { MAX_SIZE = 320 };

typedef struct {
    kiln_problem *problem;
    kiln_matrices *image;
    uint16_t start[MAX_SIZE];
    kiln_job job;
} sample;

// The limits lie on either side of each change of kernel or table.
static int64_t random_limit(kiln_random *random, test_shape shape) {
    const int64_t qap[] = {1, 9, 1000, 16383, 16384, 32767, 32768, 1 << 22};
    const int64_t tour[] = {
        1, 9, 1000, 357913000, 715827000, INT32_MAX, INT64_C(1) << 40, INT64_C(1) << 52};
    return (shape < TEST_TSP ? qap : tour)[kiln_random_below(random, KILN_COUNT(qap))];
}

// Cools through the problem's own scale, so that hot, critical and frozen iterations all occur.
static void make_sample(sample *made, kiln_random *random, test_shape shape, uint32_t n,
                        uint64_t iterations) {
    test_spread spread = kiln_random_below(random, TEST_SPREADS);
    made->problem = test_permutation_problem(random, shape, spread, n, random_limit(random, shape));
    assert_ok(made->image = kiln_perm_image(made->problem, 64, &error));
    kiln_random_permutation(random, made->start, n);
    double scale = ldexp(1, (int)made->image->widths.field_bits - 3);
    double offset_step =
        kiln_random_below(random, 4) ? scale * exp2(-16 * kiln_random_unit(random)) : 0;
    made->job = (kiln_job){
        .schedule = kiln_schedule_make(iterations, scale, scale / 4096, 0.8 * (double)iterations,
                                       offset_step),
        .key = kiln_random_key(random),
        .start = made->start,
    };
}

static void free_sample(sample *made) {
    free(made->image);
    kiln_problem_free(made->problem);
}

static uint32_t follow_every_step(const sample *made) {
    const kiln_widths *widths = &made->image->widths;
    kiln_perm_reference *model = NULL;
    assert_ok(model = kiln_perm_reference_new(made->image, &made->job, widths->field_bits, &error));
    int64_t lowest = model->energy;
    uint32_t moves = 0;
    while (!kiln_perm_reference_done(model)) {
        kiln_step step = kiln_perm_reference_step(model);
        moves += step.chosen >= 0;
        lowest = KILN_MIN(lowest, step.energy);
        test_assert_permutation(model->state, made->problem->n);
        assert_int_equal(step.energy, test_permutation_cost(made->problem, model->state));
        assert_true(llabs(step.energy) <= kiln_signed_limit(widths->energy_bits));
        for (uint32_t j = 0; j < kiln_perm_move_count(model->matrices); j++) {
            assert_true(llabs(model->delta[j]) <= kiln_signed_limit(widths->field_bits));
        }
    }
    assert_int_equal(test_permutation_cost(made->problem, model->best), lowest);
    kiln_perm_reference_free(model);
    return moves;
}

TEST(the_energy_is_the_cost_and_fits_its_width) {
    kiln_random random = {1};
    for (test_shape shape = 0; shape < TEST_SHAPES; shape++) {
        uint32_t moves = 0;
        for (uint32_t k = 0; k < 60; k++) {
            sample made;
            make_sample(&made, &random, shape, 2 + k % 20, 150);
            moves += follow_every_step(&made);
            free_sample(&made);
        }
        assert_true(moves > 1000);
    }
}

typedef struct {
    kiln_outcome outcome;
    uint16_t best[MAX_SIZE], last[MAX_SIZE];
} answer;

static void run(const sample *made, kiln_kernel kernel, answer *result) {
    *result = (answer){.outcome = {.best = result->best, .last = result->last}};
    assert_ok(kiln_permutation_run(made->image, &made->job, made->image->widths.field_bits, kernel,
                                   &result->outcome, &error));
}

static kiln_outcome compare_kernels(const sample *made) {
    answer expected;
    run(made, KILN_KERNEL_REFERENCE, &expected);
    for (int fastest = 0; fastest < 2; fastest++) {
        answer actual;
        run(made, fastest ? KILN_KERNEL_FASTEST : KILN_KERNEL_PORTABLE, &actual);
        assert_int_equal(actual.outcome.stop, expected.outcome.stop);
        assert_int_equal(actual.outcome.iterations, expected.outcome.iterations);
        assert_int_equal(actual.outcome.best_energy, expected.outcome.best_energy);
        assert_int_equal(actual.outcome.last_energy, expected.outcome.last_energy);
        assert_memory_equal(actual.best, expected.best, sizeof actual.best);
        assert_memory_equal(actual.last, expected.last, sizeof actual.last);
    }
    expected.outcome.best = expected.outcome.last = NULL;
    return expected.outcome;
}

TEST(every_kernel_gives_the_reference_s_outcome) {
    const uint32_t sizes[] = {2, 3, 4, 5, 7, 8, 9, 16, 17, 18, 24, 31, 33, 41, 48, 65};
    kiln_random random = {2};
    for (uint32_t k = 0; k < 3 * TEST_SHAPES * KILN_COUNT(sizes); k++) {
        test_shape shape = k % TEST_SHAPES;
        uint32_t n = sizes[k % KILN_COUNT(sizes)];
        sample made;
        make_sample(&made, &random, shape, n, shape < TEST_TSP ? 4000 / n + 60 : 1500);
        made.job.target = compare_kernels(&made).best_energy;
        made.job.has_target = true;
        assert_int_equal(compare_kernels(&made).stop, KILN_STOP_TARGET);
        free_sample(&made);
    }
}

TEST(kernels_agree_at_a_hundred_thousand_bits) {
    kiln_random random = {3};
    for (test_shape shape = TEST_ASYMMETRIC_QAP; shape < TEST_SHAPES; shape++) {
        sample made;
        make_sample(&made, &random, shape, 317, shape < TEST_TSP ? 40 : 8000);
        assert_int_equal(compare_kernels(&made).stop, KILN_STOP_FINISHED);
        free_sample(&made);
    }
}

TEST(rounding_keeps_entries_within_the_width) {
    const int64_t distance[] = {0, 1000, -500, 1000, 0, 71, -500, 71, 0};
    kiln_problem *problem = NULL;
    kiln_matrices *image = NULL;
    assert_ok(problem = kiln_problem_tsp(3, distance, &error));
    assert_ok(image = kiln_perm_image(problem, 4, &error));
    assert_int_equal(image->widths.weight_bits, 4);
    assert_int_equal(kiln_perm_cell(&image->distance, 0, 1), 7);
    assert_int_equal(kiln_perm_cell(&image->distance, 0, 2), -4);
    assert_int_equal(kiln_perm_cell(&image->distance, 1, 2), 0);
    free(image);
    kiln_problem_free(problem);
}

// Swaps a few neighbouring cities, which makes regions of every kind.
static void disturb(kiln_random *random, const uint16_t *tour, uint16_t *result, uint32_t n) {
    memcpy(result, tour, n * sizeof *tour);
    for (uint32_t k = kiln_random_below(random, n / 3 + 2); k > 0; k--) {
        uint32_t one = kiln_random_below(random, n);
        uint32_t other = (one + 1 + kiln_random_below(random, 3)) % n;
        uint16_t city = result[one];
        result[one] = result[other];
        result[other] = city;
    }
}

TEST(a_splice_is_a_tour_and_no_longer) {
    kiln_random random = {4};
    uint32_t better_than_both = 0;
    for (uint32_t k = 0; k < 1000; k++) {
        uint32_t n = 2 + k % 37;
        sample made;
        make_sample(&made, &random, k % 2 ? TEST_TSP : TEST_ATSP, n, 0);
        uint16_t tour[MAX_SIZE];
        uint16_t donor[MAX_SIZE];
        disturb(&random, made.start, tour, n);
        disturb(&random, made.start, donor, n);
        int64_t before = test_permutation_cost(made.problem, tour);

        kiln_splicer *splicer = NULL;
        assert_ok(splicer = kiln_splicer_new(made.image, &error));
        assert_int_equal(kiln_splice(splicer, tour, tour), 0);
        kiln_splice(splicer, tour, donor);
        test_assert_permutation(tour, n);
        int64_t after = test_permutation_cost(made.problem, tour);
        assert_true(after <= before);
        better_than_both += after < KILN_MIN(before, test_permutation_cost(made.problem, donor));
        free(splicer);
        free_sample(&made);
    }
    assert_true(better_than_both > 50);
}

// A full assignment is the cheapest if it pays just the tolls, and no open edge pays less.
static void assert_cheapest(const kiln_assignment *relaxation) {
    uint32_t n = relaxation->distance->n;
    for (uint32_t edge = 0; edge < n * n; edge++) {
        uint32_t from = edge / n;
        uint32_t to = edge % n;
        bool closed = from == to || (relaxation->banned[edge / 8] >> edge % 8) % 2;
        double rest = (double)kiln_perm_cell(relaxation->distance, from, to) -
                      relaxation->tolls.leave[from] - relaxation->tolls.enter[to];
        bool used = relaxation->successor[from] == to;
        assert_int_equal(used, relaxation->predecessor[to] == from);
        assert_true(used ? rest == 0 && !closed : rest >= 0 || closed);
        assert_true(relaxation->successor[from] < n);
    }
}

TEST(an_assignment_is_the_cheapest_before_and_after_bans) {
    kiln_random random = {9};
    for (uint32_t n = 2; n < 40; n++) {
        kiln_problem *problem =
            test_permutation_problem(&random, TEST_ATSP, n % TEST_SPREADS, n, n % 2 ? 3 : 1000);
        kiln_matrices *image = NULL;
        kiln_assignment *relaxation = NULL;
        kiln_perm_tolls tolls;
        assert_ok(image = kiln_perm_image(problem, 64, &error));
        assert_ok(relaxation = kiln_assignment_new(&image->distance, &error));
        assert_ok((tolls = kiln_perm_find_tolls(relaxation->distance, &error)).leave);
        kiln_assignment_reset(relaxation, tolls);
        for (uint32_t k = 0; k < 3 * n; k++) {
            if (kiln_assignment_search(relaxation, k % n, INFINITY) < INFINITY) {
                kiln_assignment_accept(relaxation, k % n);
            }
            if (k + 1 >= n) {
                assert_cheapest(relaxation);
            }
        }
        free(tolls.leave);
        kiln_assignment_free(relaxation);
        free(image);
        kiln_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_energy_is_the_cost_and_fits_its_width),
        cmocka_unit_test(every_kernel_gives_the_reference_s_outcome),
        cmocka_unit_test(kernels_agree_at_a_hundred_thousand_bits),
        cmocka_unit_test(rounding_keeps_entries_within_the_width),
        cmocka_unit_test(an_assignment_is_the_cheapest_before_and_after_bans),
        cmocka_unit_test(a_splice_is_a_tour_and_no_longer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
