// The register map, as a driver sees it.
#include "cosim/rig.h"

static uint32_t status_of(test_rig *rig) {
    return kiln_driver_read(rig->driver, KILN_REG_STATUS);
}

static void start_run(test_rig *rig, uint64_t iterations) {
    kiln_driver_job job = {.iterations = iterations, .key = 1, .offset_step = 1};
    assert_true(kiln_driver_start(rig->driver, &job));
}

static bool interrupts_within(test_rig *rig, uint64_t cycles) {
    kiln_harness_wait(&rig->core.harness, cycles);
    return rig->core.harness.outputs.irq;
}

static void prepare(test_rig *rig) {
    rig_load_random(rig, 5);
    assert_true(kiln_driver_set_state(rig->driver, NULL, 0));
}

RIG_TEST(the_core_describes_itself) {
    assert_int_equal(kiln_driver_read(rig->driver, KILN_REG_IDENTITY), 0x4B494C4E);
    assert_int_equal(kiln_driver_read(rig->driver, KILN_REG_VERSION), 1);
    assert_int_equal(kiln_driver_read(rig->driver, KILN_REG_CAPACITY), 2 << 16 | 18);
    assert_int_equal(kiln_driver_read(rig->driver, KILN_REG_WIDTHS), 0x0B080604);
    assert_string_equal(rig->device->config, "tiny");
    assert_int_equal(status_of(rig), 0);
}

RIG_TEST(write_only_and_unused_words_read_as_zero) {
    prepare(rig);
    start_run(rig, 3);
    assert_int_equal(kiln_driver_read(rig->driver, KILN_REG_CONTROL), 0);
    for (unsigned word = KILN_REG_KEY; word <= UINT8_MAX; word++) {
        assert_int_equal(kiln_driver_read(rig->driver, (uint8_t)word), 0);
    }
    assert_int_equal(rig->driver->fault, KILN_DRIVER_OK);
}

RIG_TEST(the_interrupt_follows_done) {
    kiln_driver *driver = rig->driver;
    prepare(rig);
    assert_int_equal(kiln_driver_read(driver, KILN_REG_INTERRUPT), 0);
    start_run(rig, 10);
    assert_int_equal(status_of(rig) & ~KILN_STATUS_FEASIBLE, KILN_STATUS_RUNNING);
    assert_false(interrupts_within(rig, 1000));
    assert_int_equal(status_of(rig), KILN_STATUS_DONE | KILN_STATUS_FEASIBLE);

    kiln_driver_write(driver, KILN_REG_INTERRUPT, KILN_INTERRUPT_ENABLE);
    assert_int_equal(kiln_driver_read(driver, KILN_REG_INTERRUPT), KILN_INTERRUPT_ENABLE);
    assert_true(interrupts_within(rig, 0));

    start_run(rig, 10);
    assert_false(interrupts_within(rig, 20));
    assert_true(interrupts_within(rig, 1000));
    kiln_driver_write(driver, KILN_REG_STATUS, KILN_STATUS_REFUSED);
    assert_true(interrupts_within(rig, 0));
    kiln_driver_write(driver, KILN_REG_STATUS, KILN_STATUS_DONE);
    assert_false(interrupts_within(rig, 100));
}

RIG_TEST(cycles_are_counted_from_start_to_done) {
    prepare(rig);
    kiln_driver_write(rig->driver, KILN_REG_INTERRUPT, KILN_INTERRUPT_ENABLE);
    start_run(rig, 25);
    uint64_t started = rig->core.harness.cycle;
    assert_true(interrupts_within(rig, 1000));
    uint64_t elapsed = rig->core.harness.cycle - started;
    kiln_driver_result result;
    assert_true(kiln_driver_read_result(rig->driver, &result));
    assert_int_equal(result.cycles, elapsed - 1); // irq_o comes a cycle after DONE
}

static bool write_everywhere(void *context, uint64_t iterations_done) {
    (void)iterations_done;
    test_rig *rig = context;
    kiln_driver *driver = rig->driver;
    for (unsigned word = 0; word <= UINT8_MAX; word++) {
        uint32_t value = (uint32_t)kiln_random_next(&rig->random);
        if (word == KILN_REG_STATUS || word == KILN_REG_INTERRUPT) {
            continue;
        }
        if (word == KILN_REG_CONTROL) {
            value = KILN_CONTROL_START | KILN_CONTROL_USE_TARGET;
        }
        kiln_driver_write(driver, (uint8_t)word, value);
        assert_true(status_of(rig) & KILN_STATUS_REFUSED);
        kiln_driver_write(driver, KILN_REG_STATUS, KILN_STATUS_REFUSED);
        assert_false(status_of(rig) & KILN_STATUS_REFUSED);
    }
    return false;
}

// The model in lockstep would notice any effect, in this run or the next.
RIG_TEST(writes_during_a_run_are_refused) {
    double scale = rig_load_random(rig, 17);
    kiln_job job = rig_random_job(rig, 100000, scale);
    job.keep_going = write_everywhere;
    job.context = rig;
    assert_int_equal(rig_run(rig, &job).stop, KILN_STOP_ABORTED);

    job = rig_random_job(rig, 300, scale);
    assert_int_equal(rig_run(rig, &job).stop, KILN_STOP_FINISHED);
}

RIG_TEST(a_size_out_of_range_is_refused_and_changes_nothing) {
    const uint32_t sizes[] = {0, 19, 32, 32 + 5, 0x10005, UINT32_MAX};
    double scale = rig_load_random(rig, 18);
    for (size_t i = 0; i < KILN_COUNT(sizes); i++) {
        kiln_driver_write(rig->driver, KILN_REG_SIZE, sizes[i]);
        assert_true(status_of(rig) & KILN_STATUS_REFUSED);
        kiln_driver_write(rig->driver, KILN_REG_STATUS, KILN_STATUS_REFUSED);
        kiln_job job = rig_random_job(rig, 20, scale);
        assert_int_equal(rig_run(rig, &job).iterations, 20);
    }
}

static bool write_once(void *context, uint64_t iterations_done) {
    (void)iterations_done;
    return kiln_driver_write(context, KILN_REG_SET, 0);
}

RIG_TEST(the_driver_reports_a_refused_write) {
    double scale = rig_load_random(rig, 17);
    kiln_job job = rig_random_job(rig, 100000, scale);
    job.keep_going = write_once;
    job.context = rig->driver;
    kiln_outcome outcome = {.best = rig->best};
    assert_fails(rig->device->run(rig->device, &job, &outcome, &error), "refused a write");
}

RIG_TEST(opening_recovers_from_any_writes) {
    for (int round = 0; round < 50; round++) {
        for (int write = 0; write < 40; write++) {
            uint32_t value = (uint32_t)kiln_random_next(&rig->random) >> rig_below(rig, 32);
            assert_true(kiln_driver_write(rig->driver, (uint8_t)rig_below(rig, 0x30), value));
        }
        assert_true(kiln_driver_open(rig->driver, kiln_harness_bus(&rig->core.harness)));
        double scale = rig_load_random(rig, 16);
        kiln_job job = rig_random_job(rig, 20, scale);
        kiln_flip_details details = {.one_hot_side = round % 2 ? 4 : 0};
        job.details = &details;
        assert_int_equal(rig_run(rig, &job).iterations, 20);
    }
}

RIG_TEST(a_run_goes_on_from_the_present_state) {
    double scale = rig_load_random(rig, 18);
    kiln_job job = rig_random_job(rig, 50, scale);
    rig_run(rig, &job);

    uint16_t continued[18];
    start_run(rig, 50);
    assert_true(interrupts_within(rig, 2000));
    assert_true(kiln_driver_read_last(rig->driver, continued));

    job = (kiln_job){.key = 1, .start = rig->last};
    job.schedule = (kiln_schedule){.iterations = 50, .offset_step = (kiln_offset)1 << 32};
    rig_run(rig, &job);
    assert_memory_equal(continued, rig->last, sizeof continued);
}

// A core whose memory has changed stays true to itself, so only the host can notice.
RIG_TEST(a_corrupt_memory_is_caught_without_the_model) {
    const int64_t biases[] = {-1, -1};
    const int64_t couplings[] = {0, -2, -2, 0};
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(2, biases, couplings, &error));
    rig_load(rig, image);
    assert_true(kiln_driver_load_row(rig->driver, 0, -5, couplings));

    rig->core.in_lockstep = false;
    kiln_job job = {.schedule.iterations = 5, .key = 1};
    kiln_outcome outcome = {.best = rig->best};
    assert_fails(rig->device->run(rig->device, &job, &outcome, &error), "does not have the energy");
}

// Cut from docs/registers.md.
bool anneal(kiln_bus bus, uint16_t best[3], int64_t *energy);

RIG_TEST(the_manuals_example_finds_the_minimum) {
    int64_t energy = 0;
    assert_true(anneal(kiln_harness_bus(&rig->core.harness), rig->best, &energy));
    assert_int_equal(energy, -7);
    assert_memory_equal(rig->best, ((uint16_t[]){1, 0, 1}), 3 * sizeof *rig->best);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(the_core_describes_itself),
        rig_test(write_only_and_unused_words_read_as_zero),
        rig_test(the_interrupt_follows_done),
        rig_test(cycles_are_counted_from_start_to_done),
        rig_test(writes_during_a_run_are_refused),
        rig_test(a_size_out_of_range_is_refused_and_changes_nothing),
        rig_test(the_driver_reports_a_refused_write),
        rig_test(opening_recovers_from_any_writes),
        rig_test(a_run_goes_on_from_the_present_state),
        rig_test(a_corrupt_memory_is_caught_without_the_model),
        rig_test(the_manuals_example_finds_the_minimum),
    };
    return rig_main(&kiln_flip_hooks, "tiny", tests, KILN_COUNT(tests));
}
