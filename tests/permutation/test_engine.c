// The permutation engine's RTL, with the model in lockstep.
#include <math.h>
#include <stdlib.h>

#include "cosim/rig.h"
#include "engines/permutation/hooks.h"
#include "kiln/problem.h"
#include "permutation/problems.h"

// The largest entries that the core takes with no rounding.
static void load(test_rig *rig, test_shape shape, test_spread spread, uint32_t n, uint32_t bits) {
    bits = KILN_MIN(bits, shape < TEST_TSP ? 22 : 32); // so that the problem's own costs fit
    for (int64_t limit = kiln_signed_limit(bits);; limit = limit * 3 / 4) {
        kiln_problem *problem = test_permutation_problem(&rig->random, shape, spread, n, limit);
        kiln_matrices *image = NULL;
        assert_ok(image = kiln_perm_image(problem, 64, &error));
        kiln_problem_free(problem);
        if (rig_holds(rig, image)) {
            rig_load_block(rig, image);
            return;
        }
        free(image);
    }
}

static void load_random(test_rig *rig, test_shape shape, uint32_t n) {
    uint32_t widest = rig->driver->weight_bits;
    load(rig, shape, rig_below(rig, TEST_SPREADS), n,
         rig_below(rig, 2) ? widest : 2 + rig_below(rig, widest - 1));
}

static kiln_job random_job(test_rig *rig, uint64_t iterations) {
    const kiln_matrices *image = rig->block;
    kiln_job job = rig_random_job(rig, iterations, ldexp(1, (int)image->widths.field_bits - 5));
    kiln_random_permutation(&rig->random, rig->start, image->n);
    job.start = rig->start;
    return job;
}

static void run_random_job(test_rig *rig, uint64_t iterations) {
    kiln_job job = random_job(rig, iterations);
    assert_int_equal(rig_run(rig, &job).iterations, iterations);
}

RIG_TEST(every_small_size_of_every_shape) {
    for (uint32_t n = 1; n <= 19; n++) {
        for (test_shape shape = 0; shape < (n > 1 ? TEST_SHAPES : TEST_TSP); shape++) {
            load_random(rig, shape, n);
            run_random_job(rig, shape < TEST_TSP ? 2 * n + 10 : 200);
        }
    }
}

RIG_TEST(extreme_entries) {
    for (test_shape shape = 0; shape < TEST_SHAPES; shape++) {
        for (uint32_t n = 2; n <= 11; n += 3) {
            load(rig, shape, TEST_EXTREME, n, rig->driver->weight_bits);
            run_random_job(rig, 60);
        }
    }
}

RIG_TEST(a_full_core) {
    uint32_t n = rig->driver->capacity;
    const test_shape shapes[] = {TEST_SYMMETRIC_QAP, TEST_ASYMMETRIC_QAP, TEST_TSP, TEST_ATSP};
    for (size_t k = 0; k < KILN_COUNT(shapes); k++) {
        load(rig, shapes[k], TEST_SIGNED, n, rig->driver->weight_bits);
        run_random_job(rig, shapes[k] < TEST_TSP ? 2 + 200000 / (n * n) : 3 * n);
    }
}

RIG_TEST(short_runs_back_to_back) {
    for (test_shape shape = 0; shape < TEST_SHAPES; shape++) {
        load_random(rig, shape, 9);
        for (uint64_t iterations = 0; iterations < 12; iterations++) {
            run_random_job(rig, iterations % 6);
        }
    }
}

RIG_TEST(a_run_stops_at_its_target) {
    for (test_shape shape = 0; shape < TEST_SHAPES; shape++) {
        load_random(rig, shape, 10);
        kiln_job job = random_job(rig, 50);
        job.target = rig_run(rig, &job).best_energy;
        job.has_target = true;
        assert_int_equal(rig_run(rig, &job).stop, KILN_STOP_TARGET);
        job.target--;
        assert_int_equal(rig_run(rig, &job).stop, KILN_STOP_FINISHED);
    }
}

// The waits differ, so that aborts and resets fall on every stage of an iteration.
static void wait_a_little(kiln_hardware *hardware) {
    test_rig *rig = (test_rig *)hardware;
    kiln_harness_wait(&rig->core.harness, rig_below(rig, 100));
}

static bool give_up(void *context, uint64_t iterations_done) {
    (void)context;
    return iterations_done < 3;
}

RIG_TEST(an_aborted_run_has_valid_results) {
    rig->core.hardware.wait = wait_a_little;
    for (uint32_t k = 0; k < 6 * TEST_SHAPES; k++) {
        load_random(rig, k % TEST_SHAPES, 7);
        kiln_job job = random_job(rig, 100000);
        job.keep_going = give_up;
        kiln_outcome outcome = rig_run(rig, &job);
        assert_int_equal(outcome.stop, KILN_STOP_ABORTED);
        assert_in_range(outcome.iterations, 3, 50);
    }
}

static bool press_reset(void *context, uint64_t iterations_done) {
    (void)iterations_done;
    test_rig *rig = context;
    rig->core.harness.observe = NULL;
    kiln_harness_reset(&rig->core.harness);
    return true;
}

RIG_TEST(a_reset_in_a_run_is_noticed_and_survived) {
    rig->core.hardware.wait = wait_a_little;
    for (uint32_t k = 0; k < 6 * TEST_SHAPES; k++) {
        load_random(rig, k % TEST_SHAPES, 7);
        run_random_job(rig, 10);

        kiln_job job = random_job(rig, 100000);
        job.keep_going = press_reset;
        job.context = rig;
        kiln_outcome outcome = {.best = rig->best};
        assert_fails(rig->device->run(rig->device, &job, &outcome, &error), "reset during a run");
        assert_true(kiln_driver_open(rig->driver, kiln_harness_bus(&rig->core.harness)));
    }
}

// Cut from docs/registers.md.
bool assign(kiln_bus bus, uint16_t best[3], int64_t *energy);

RIG_TEST(the_manuals_example_finds_the_minimum) {
    int64_t energy = 0;
    assert_true(assign(kiln_harness_bus(&rig->core.harness), rig->best, &energy));
    assert_int_equal(energy, 30);
    assert_memory_equal(rig->best, ((uint16_t[]){2, 0, 1}), 3 * sizeof *rig->best);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(every_small_size_of_every_shape),
        rig_test(extreme_entries),
        rig_test(short_runs_back_to_back),
        rig_test(a_run_stops_at_its_target),
        rig_test(an_aborted_run_has_valid_results),
        rig_test(a_reset_in_a_run_is_noticed_and_survived),
        rig_test(a_full_core),
        rig_test(the_manuals_example_finds_the_minimum),
    };
    return rig_main(&kiln_perm_hooks, "ulx3s_perm", tests, KILN_COUNT(tests));
}
