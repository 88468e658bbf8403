// The array's registers and driver functions, as a program on the bus meets them.
#include "array/array_rig.h"

enum { SIZE = 40, STATE_WORDS = 2, RECORD_WORDS = 3 + STATE_WORDS };

static array_result result;

static const kiln_array_outcome *load_and_run(test_rig *rig) {
    kiln_array_job job = array_random_job(rig, 6, array_load_random(rig, SIZE));
    job.selection = KILN_ARRAY_UNIFORM;
    return array_run(rig, &job, &result);
}

static void start_run(test_rig *rig, uint64_t iterations, uint64_t anneal_iterations) {
    kiln_driver_search search = {.anneal_iterations = anneal_iterations};
    kiln_driver_job job = {.iterations = iterations, .key = 1, .offset_step = 1};
    assert_true(kiln_driver_set_search(rig->driver, &search));
    assert_true(kiln_driver_start(rig->driver, &job));
}

static kiln_driver_result finish_run(test_rig *rig) {
    kiln_driver_result finished;
    bool done = false;
    for (int polls = 0; !done; polls++) {
        assert_in_range(polls, 0, 10000);
        assert_true(kiln_driver_poll(rig->driver, &done));
    }
    assert_true(kiln_driver_read_result(rig->driver, &finished));
    return finished;
}

static void assert_fault(test_rig *rig, bool succeeded, kiln_driver_fault fault) {
    assert_false(succeeded);
    assert_int_equal(rig->driver->fault, fault);
    rig->driver->fault = KILN_DRIVER_OK;
}

RIG_TEST(every_result_is_zero_after_reset) {
    assert_int_equal(rig->driver->engine, KILN_CORE_ARRAY);
    kiln_driver_write(rig->driver, KILN_REG_ARRAY_REPLICA, 3);
    for (unsigned word = KILN_REG_CONTROL; word <= UINT8_MAX; word++) {
        assert_int_equal(kiln_driver_read(rig->driver, (uint8_t)word), 0);
    }
    assert_int_equal(rig->driver->fault, KILN_DRIVER_OK);
}

RIG_TEST(the_bests_stream_from_any_replica_and_wrap_round) {
    const kiln_array_outcome *outcome = load_and_run(rig);
    kiln_driver_write(rig->driver, KILN_REG_ARRAY_REPLICA, 14);
    for (size_t turn = 14; turn < 18; turn++) {
        size_t r = turn % KILN_ARRAY_REPLICAS;
        uint32_t record[RECORD_WORDS];
        assert_true(
            kiln_driver_read_burst(rig->driver, KILN_REG_ARRAY_BESTS, record, RECORD_WORDS));
        assert_int_equal(record[0], 1);
        assert_int_equal((uint64_t)record[2] << 32 | record[1], outcome->best[r].energy);
        assert_memory_equal(&record[3], &outcome->states[r * STATE_WORDS],
                            STATE_WORDS * sizeof *record);
    }
}

RIG_TEST(loading_between_reads_disturbs_neither) {
    const kiln_array_outcome *outcome = load_and_run(rig);
    const kiln_array_image *image = rig->block;
    uint32_t first_word = outcome->states[0];
    uint32_t record[RECORD_WORDS];
    kiln_driver_write(rig->driver, KILN_REG_ARRAY_REPLICA, 0);
    kiln_driver_read_burst(rig->driver, KILN_REG_ARRAY_BESTS, record, 2);
    kiln_driver_load_couplings(rig->driver, image->couplings, image->stride);
    kiln_driver_read_burst(rig->driver, KILN_REG_ARRAY_BESTS, &record[2], 3);
    assert_int_equal(record[3], first_word);

    // Words past the end of the triangle are ignored. Lockstep would show one that was not.
    for (int word = 0; word < 40; word++) {
        kiln_driver_write(rig->driver, KILN_REG_ARRAY_COUPLINGS, 0x55555555);
    }
    kiln_array_job job = array_random_job(rig, 50, 1000);
    assert_int_equal(array_run(rig, &job, &result)->iterations, 50);
}

RIG_TEST(a_job_ignores_the_host) {
    load_and_run(rig);
    start_run(rig, 20, 0);
    kiln_driver_result alone = finish_run(rig);

    start_run(rig, 20, 0);
    for (unsigned word = KILN_REG_ITERATIONS; word <= KILN_REG_ARRAY_BESTS; word++) {
        kiln_driver_write(rig->driver, (uint8_t)word, 2);
        assert_int_equal(kiln_driver_read(rig->driver, KILN_REG_ARRAY_BESTS), 0);
    }
    uint32_t status = kiln_driver_read(rig->driver, KILN_REG_STATUS);
    assert_true(status & KILN_STATUS_RUNNING);
    assert_true(status & KILN_STATUS_REFUSED);
    kiln_driver_write(rig->driver, KILN_REG_STATUS, KILN_STATUS_REFUSED);
    kiln_driver_result pestered = finish_run(rig);
    assert_int_equal(pestered.cycles, alone.cycles);
    assert_int_equal(pestered.best_energy, alone.best_energy);
}

RIG_TEST(the_last_anneal_may_be_short) {
    load_and_run(rig);
    uint64_t cycles[3];
    const uint64_t lengths[] = {0, 7, 5}; // one anneal of ten iterations, then two, and two again
    for (size_t i = 0; i < KILN_COUNT(lengths); i++) {
        start_run(rig, 10, lengths[i]);
        kiln_driver_result finished = finish_run(rig);
        assert_int_equal(finished.iterations_left, 0);
        cycles[i] = finished.cycles;
    }
    assert_true(cycles[0] < cycles[1]);
    assert_int_equal(cycles[1], cycles[2]);
}

RIG_TEST(opening_ends_a_job_that_was_left_running) {
    load_and_run(rig);
    uint64_t iterations = (UINT64_C(1) << 47) + 3;
    start_run(rig, iterations, 0);
    kiln_harness_wait(&rig->core.harness, 2000);
    assert_true(kiln_driver_open(rig->driver, rig->driver->bus));
    uint64_t left = 0;
    assert_true(kiln_driver_iterations_left(rig->driver, &left));
    assert_in_range(iterations - left, 10, 200);
    assert_int_equal(load_and_run(rig)->iterations, 6);
}

RIG_TEST(the_driver_refuses_what_would_wrap) {
    kiln_driver *driver = rig->driver;
    int16_t most = (int16_t)kiln_signed_limit(driver->weight_bits);
    int16_t couplings[4] = {0, most, most, 0};
    assert_fault(rig, kiln_driver_load_couplings(driver, couplings, 2), KILN_DRIVER_DOES_NOT_FIT);
    assert_true(kiln_driver_set_size(driver, 2));
    assert_true(kiln_driver_load_couplings(driver, couplings, 2));
    couplings[1] = (int16_t)(-most - 1);
    assert_fault(rig, kiln_driver_load_couplings(driver, couplings, 2), KILN_DRIVER_DOES_NOT_FIT);

    kiln_driver_search not_square = {.one_hot_side = 2};
    kiln_driver_search too_long = {.anneal_iterations = UINT64_C(1) << 48};
    assert_fault(rig, kiln_driver_set_search(driver, &not_square), KILN_DRIVER_DOES_NOT_FIT);
    assert_fault(rig, kiln_driver_set_search(driver, &too_long), KILN_DRIVER_DOES_NOT_FIT);
}

RIG_TEST(the_driver_refuses_other_engines_calls) {
    kiln_driver *driver = rig->driver;
    const int64_t row[2] = {0, 1};
    assert_true(kiln_driver_set_size(driver, 2));
    assert_fault(rig, kiln_driver_load_row(driver, 0, 0, row), KILN_DRIVER_WRONG_ENGINE);
    assert_fault(rig, kiln_driver_set_state(driver, NULL, 0), KILN_DRIVER_WRONG_ENGINE);
    assert_fault(rig, kiln_driver_read_best(driver, rig->best), KILN_DRIVER_WRONG_ENGINE);

    driver->engine = KILN_CORE_FLIP;
    assert_fault(rig, kiln_driver_set_search(driver, &(kiln_driver_search){0}),
                 KILN_DRIVER_WRONG_ENGINE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(every_result_is_zero_after_reset),
        rig_test(the_bests_stream_from_any_replica_and_wrap_round),
        rig_test(loading_between_reads_disturbs_neither),
        rig_test(a_job_ignores_the_host),
        rig_test(the_last_anneal_may_be_short),
        rig_test(opening_ends_a_job_that_was_left_running),
        rig_test(the_driver_refuses_what_would_wrap),
        rig_test(the_driver_refuses_other_engines_calls),
    };
    return rig_main(&kiln_array_hooks, "tiny_array", tests, KILN_COUNT(tests));
}
