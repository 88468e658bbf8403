// The constrained engine's RTL against its reference model, at every iteration.
#include <math.h>
#include <stdlib.h>

#include "constrained/images.h"
#include "cosim/rig.h"
#include "device/config.h"
#include "engines/constrained/hooks.h"
#include "kiln/driver_rows.h"

// What the core holds, and what its last job was given and returned.
static kiln_constrained_image *image;
static kiln_row_weights weights;
static kiln_row_states rows;

static int close_rig(void **fixture) {
    kiln_constrained_image_free(image);
    image = NULL;
    return rig_close(fixture);
}

#define row_test(name) cmocka_unit_test_setup_teardown(name, rig_open, close_rig)

static void load(test_rig *rig, kiln_constrained_image *next) {
    kiln_constrained_image_free(image);
    image = next;
    assert_ok(kiln_device_load(rig->device, image, &error));
}

static int32_t coefficient_limit(const test_rig *rig) {
    return (int32_t)kiln_signed_limit(rig->driver->weight_bits);
}

// It leaves a bit of each field to the penalty.
static kiln_image *random_qubo(test_rig *rig, uint32_t size) {
    kiln_widths room = rig->device->capacity.widths;
    room.field_bits--;
    for (int64_t limit = coefficient_limit(rig);; limit /= 2) {
        kiln_image *qubo = test_uniform_image(&rig->random, size, limit, limit, 1);
        if (kiln_widths_hold(room, qubo->widths)) {
            return qubo;
        }
        kiln_image_free(qubo);
    }
}

static void load_random(test_rig *rig, uint32_t size, uint32_t count) {
    load(rig,
         test_image_with_rows(&rig->random, random_qubo(rig, size), count, coefficient_limit(rig)));
}

// Every row that the core has gets the same coefficient for each variable, and the same bound.
static void load_uniform(test_rig *rig, uint32_t size, int32_t value, int64_t bound) {
    uint32_t count = kiln_driver_row_capacity(rig->driver);
    int32_t coefficient[TEST_MOST_VARIABLES];
    for (uint32_t j = 0; j < size; j++) {
        coefficient[j] = value;
    }
    kiln_constrained_image *next = NULL;
    assert_ok(next = kiln_constrained_image_new(random_qubo(rig, size), count, &error));
    while (next->rows < count) {
        kiln_constrained_add_row(next, coefficient, bound);
    }
    load(rig, next);
}

static kiln_job random_job(test_rig *rig, uint64_t iterations) {
    weights = test_row_weights(&rig->random, image, rig->driver->field_bits);
    kiln_job job =
        rig_random_job(rig, iterations, coefficient_limit(rig) * sqrt(image->qubo->size));
    job.details = &weights;
    return job;
}

static kiln_outcome run(test_rig *rig, const kiln_job *job) {
    kiln_outcome outcome = {.best = rig->best, .last = rig->last, .details = &rows};
    assert_ok(rig->device->run(rig->device, job, &outcome, &error));
    return outcome;
}

// The count of rows goes down as well as up, so spare rows hold an earlier problem's leavings.
RIG_TEST(random_problems_of_every_size_and_count_of_rows) {
    uint32_t capacity = kiln_driver_row_capacity(rig->driver);
    int feasible = 0;
    for (uint32_t problem = 0; problem < 60; problem++) {
        uint32_t size = problem < 18 ? 1 + problem % rig->driver->capacity : rig_small_size(rig);
        load_random(rig, size, rig_below(rig, 2) ? capacity : rig_below(rig, capacity + 1));
        kiln_job job = random_job(rig, 80);
        kiln_outcome outcome = run(rig, &job);
        assert_int_equal(outcome.iterations, 80);
        feasible += outcome.best_feasible;
    }
    assert_in_range(feasible, 10, 59);
}

RIG_TEST(a_full_core) {
    load_random(rig, rig->driver->capacity, kiln_driver_row_capacity(rig->driver));
    kiln_job job = random_job(rig, 300);
    assert_int_equal(run(rig, &job).iterations, 300);
}

// The largest coefficients, loads and weights together, with the least shift that is proved to fit.
RIG_TEST(extreme_rows) {
    uint32_t size = rig->driver->capacity;
    int32_t limit = coefficient_limit(rig);
    const int64_t bounds[] = {INT64_MIN, -limit, 0, limit, INT64_MAX};
    for (size_t i = 0; i < 2 * KILN_COUNT(bounds); i++) {
        load_uniform(rig, size, i % 2 ? limit : -limit, bounds[i / 2]);
        for (uint16_t bit = 0; bit < 2; bit++) {
            kiln_job job = random_job(rig, 10);
            for (uint32_t j = 0; j < size; j++) {
                rig->start[j] = bit;
            }
            job.start = rig->start;
            weights = (kiln_row_weights){0};
            for (uint32_t row = 0; row < image->rows; row++) {
                weights.level[row] = KILN_TOP_WEIGHT_LEVEL;
            }
            test_fit_weights(&weights, image, rig->driver->field_bits);
            assert_int_equal(run(rig, &job).iterations, 10);
        }
    }
}

RIG_TEST(a_weight_stops_at_either_end) {
    uint32_t last_row = kiln_driver_row_capacity(rig->driver) - 1;
    for (int broken = 0; broken < 2; broken++) {
        load_uniform(rig, 2, 1, broken ? -1 : 2);
        kiln_job job = random_job(rig, 40);
        weights.rise = weights.fall = KILN_WEIGHT_OCTAVE / 2 + 1;
        test_fit_weights(&weights, image, rig->driver->field_bits);
        assert_int_equal(run(rig, &job).best_feasible, !broken);
        assert_int_equal(rows.level[last_row], broken ? KILN_TOP_WEIGHT_LEVEL : 0);
    }
}

RIG_TEST(every_shift) {
    load_random(rig, KILN_MIN(rig->driver->capacity, 9), kiln_driver_row_capacity(rig->driver));
    for (uint32_t shift = 0; shift <= KILN_MOST_WEIGHT_SHIFT; shift++) {
        kiln_job job = random_job(rig, 10);
        weights = (kiln_row_weights){.shift = shift};
        for (uint32_t row = 0; row < image->rows; row++) {
            weights.level[row] = rig_below(rig, KILN_MIN(shift + 1, 16) * KILN_WEIGHT_OCTAVE);
        }
        test_fit_weights(&weights, image, rig->driver->field_bits);
        assert_int_equal(run(rig, &job).iterations, 10);
    }
}

RIG_TEST(only_a_feasible_state_reaches_the_target) {
    int stopped_midway = 0;
    int passed_over = 0;
    for (int problem = 0; problem < 30; problem++) {
        load_random(rig, KILN_MIN(rig->driver->capacity, 12), 1);
        kiln_job job = random_job(rig, 60);
        kiln_outcome whole = run(rig, &job);
        job.has_target = true;
        job.target = whole.best_energy;
        kiln_outcome outcome = run(rig, &job);
        assert_int_equal(outcome.stop, whole.best_feasible ? KILN_STOP_TARGET : KILN_STOP_FINISHED);
        stopped_midway += outcome.iterations > 0 && outcome.iterations < 60;
        passed_over += whole.best_feasible && whole.last_energy < whole.best_energy;
    }
    assert_true(stopped_midway > 0 && passed_over > 0);
}

RIG_TEST(short_runs_back_to_back) {
    load_random(rig, rig_small_size(rig), kiln_driver_row_capacity(rig->driver));
    for (uint64_t round = 0; round < 20; round++) {
        kiln_job job = random_job(rig, round % 4);
        job.start = round ? rig->last : NULL;
        assert_int_equal(run(rig, &job).iterations, round % 4);
    }
}

RIG_TEST(an_iteration_costs_its_groups_and_the_latency) {
    const kiln_config *config = kiln_config_find(rig->device->config, NULL);
    assert_non_null(config);
    for (int problem = 0; config && problem < 4; problem++) {
        uint32_t size = rig_small_size(rig);
        load_random(rig, size, problem % 2);
        kiln_job job = random_job(rig, 50);
        uint64_t period = (size - 1) / config->lanes + config->latency;
        assert_int_equal(run(rig, &job).cycles, (50 + 3) * period + 2);
    }
}

// The waits differ, so that aborts and resets fall on every stage of an iteration.
static void wait_a_little(kiln_hardware *hardware) {
    test_rig *rig = (test_rig *)hardware;
    kiln_harness_wait(&rig->core.harness, rig_below(rig, 200));
}

static bool give_up(void *context, uint64_t iterations_done) {
    (void)context;
    return iterations_done < 3;
}

static bool press_reset(void *context, uint64_t iterations_done) {
    (void)iterations_done;
    test_rig *rig = context;
    rig->core.harness.observe = NULL;
    kiln_harness_reset(&rig->core.harness);
    return true;
}

RIG_TEST(aborts_and_resets_leave_no_trace) {
    rig->core.hardware.wait = wait_a_little;
    for (int round = 0; round < 20; round++) {
        load_random(rig, KILN_MIN(rig->driver->capacity, 9), 1);
        kiln_job job = random_job(rig, 100000);
        job.keep_going = give_up;
        assert_int_equal(run(rig, &job).stop, KILN_STOP_ABORTED);

        job.keep_going = press_reset;
        job.context = rig;
        kiln_outcome outcome = {.best = rig->best};
        assert_fails(rig->device->run(rig->device, &job, &outcome, &error), "reset during a run");
        assert_true(kiln_driver_open(rig->driver, kiln_harness_bus(&rig->core.harness)));
    }
}

RIG_TEST(a_job_that_could_overflow_never_starts) {
    load_uniform(rig, 2, coefficient_limit(rig), 0);
    kiln_job job = random_job(rig, 10);
    weights = (kiln_row_weights){.rise = 1};
    if (kiln_constrained_field_bits(image, &weights) <= rig->driver->field_bits) {
        skip();
    }
    kiln_outcome outcome = {.best = rig->best};
    assert_fails(kiln_constrained_hooks.run(&rig->core.hardware, &job, &outcome, &error),
                 "these weights need");
}

static void assert_refused(test_rig *rig, bool succeeded) {
    assert_false(succeeded);
    assert_int_equal(rig->driver->fault, KILN_DRIVER_DOES_NOT_FIT);
    rig->driver->fault = KILN_DRIVER_OK;
}

static bool load_one_row(test_rig *rig, uint32_t copies, int32_t coefficient, int64_t bound) {
    int64_t bounds[KILN_MOST_CORE_ROWS + 1] = {bound};
    kiln_driver_rows one = {copies, 0, (int32_t[]){coefficient, -1}, bounds};
    return kiln_driver_load_rows(rig->driver, &one);
}

RIG_TEST(the_driver_refuses_what_the_core_cannot_hold) {
    kiln_driver *driver = rig->driver;
    uint32_t capacity = kiln_driver_row_capacity(driver);
    int32_t limit = coefficient_limit(rig);
    assert_true(kiln_driver_set_size(driver, 2));
    assert_true(load_one_row(rig, capacity, limit, limit));
    assert_true(load_one_row(rig, 1, limit, -2));
    assert_refused(rig, load_one_row(rig, capacity + 1, 1, 0));
    assert_refused(rig, load_one_row(rig, 1, limit + 1, 0));
    assert_refused(rig, load_one_row(rig, 1, -limit - 1, 0));
    assert_refused(rig, load_one_row(rig, 1, limit, limit + 1));
    assert_refused(rig, load_one_row(rig, 1, limit, -3));

    const uint32_t too_high = KILN_TOP_WEIGHT_LEVEL + 1;
    const kiln_driver_weights unfit[] = {{.count = 1, .level = &too_high},
                                         {.shift = KILN_MOST_WEIGHT_SHIFT + 1},
                                         {.rise = too_high},
                                         {.fall = too_high}};
    for (size_t i = 0; i < KILN_COUNT(unfit); i++) {
        assert_refused(rig, kiln_driver_set_weights(driver, &unfit[i]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        row_test(random_problems_of_every_size_and_count_of_rows),
        row_test(a_full_core),
        row_test(extreme_rows),
        row_test(a_weight_stops_at_either_end),
        row_test(every_shift),
        row_test(only_a_feasible_state_reaches_the_target),
        row_test(short_runs_back_to_back),
        row_test(an_iteration_costs_its_groups_and_the_latency),
        row_test(aborts_and_resets_leave_no_trace),
        row_test(a_job_that_could_overflow_never_starts),
        row_test(the_driver_refuses_what_the_core_cannot_hold),
    };
    return rig_main(&kiln_constrained_hooks, "tiny_constrained", tests, KILN_COUNT(tests));
}
