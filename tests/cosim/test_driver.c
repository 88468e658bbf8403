// The driver and the hardware device on a mock bus: what they do when the core or the bus is wrong.
#include "device/config.h"
#include "device/hardware.h"
#include "engines/flip/hooks.h"
#include "support/unit.h"

typedef struct {
    uint32_t words[256]; // what reads give
    uint32_t written[256];
    int accesses, failing_access;
} mock;

static bool mock_read(void *context, uint8_t word, uint32_t *value) {
    mock *core = context;
    *value = core->words[word];
    return ++core->accesses != core->failing_access;
}

static bool mock_write(void *context, uint8_t word, uint32_t value) {
    mock *core = context;
    core->written[word] = value;
    return ++core->accesses != core->failing_access;
}

static kiln_bus bus_of(mock *core) {
    return (kiln_bus){mock_read, mock_write, core};
}

// Four variables; 4-bit couplings, 6-bit biases, 8-bit fields; every run is done at once.
static mock sound_core(void) {
    return (mock){.words = {
                      [KILN_REG_IDENTITY] = KILN_IDENTITY,
                      [KILN_REG_VERSION] = KILN_MAP_VERSION,
                      [KILN_REG_CAPACITY] = 2 << 16 | 4,
                      [KILN_REG_WIDTHS] = 0x0B080604,
                      [KILN_REG_STATUS] = KILN_STATUS_DONE,
                  }};
}

static bool load_and_run(mock *core, uint32_t status_in_run, kiln_error *error) {
    const int64_t biases[] = {1, 2};
    const int64_t couplings[] = {0, 3, 3, 0};
    kiln_image *image = kiln_image_from_matrix(2, biases, couplings, error);
    kiln_hardware hardware = {0};
    uint16_t best[2];
    kiln_job job = {.schedule.iterations = 9, .key = 1};
    kiln_outcome outcome = {.best = best};
    bool opened = image && kiln_hardware_open(&hardware, &kiln_flip_hooks, bus_of(core), error);
    core->words[KILN_REG_STATUS] = status_in_run;
    bool succeeded = opened && kiln_device_load(&hardware.device, image, error) &&
                     hardware.device.run(&hardware.device, &job, &outcome, error);
    kiln_image_free(image);
    return succeeded;
}

TEST(a_stranger_is_named_and_not_written_to) {
    mock core = sound_core();
    core.words[KILN_REG_IDENTITY] = UINT32_MAX;
    assert_fails(load_and_run(&core, KILN_STATUS_DONE, &error), "not a Kiln core");
    assert_int_equal(core.accesses, 1);

    core = sound_core();
    core.words[KILN_REG_VERSION] = 2;
    assert_fails(load_and_run(&core, KILN_STATUS_DONE, &error), "another version");

    core = sound_core();
    core.words[KILN_REG_CAPACITY] |= 9U << 28;
    assert_fails(load_and_run(&core, KILN_STATUS_DONE, &error), "engine 9");

    const uint32_t impossible_widths[] = {0, 0x0B000604, 0x41080604};
    for (size_t i = 0; i < KILN_COUNT(impossible_widths); i++) {
        core = sound_core();
        core.words[KILN_REG_WIDTHS] = impossible_widths[i];
        assert_fails(load_and_run(&core, KILN_STATUS_DONE, &error), "not a Kiln core");
    }
}

TEST(any_failed_access_is_the_last) {
    mock sound = sound_core();
    assert_ok(load_and_run(&sound, KILN_STATUS_DONE, &error));
    for (int failing = 1; failing <= sound.accesses; failing++) {
        mock core = sound_core();
        core.failing_access = failing;
        assert_fails(load_and_run(&core, KILN_STATUS_DONE, &error), "access failed");
        assert_int_equal(core.accesses, failing);
    }
}

TEST(a_stuck_core_is_an_error_and_no_hang) {
    mock core = sound_core();
    core.words[KILN_REG_STATUS] = KILN_STATUS_RUNNING;
    assert_fails(load_and_run(&core, KILN_STATUS_DONE, &error), "no progress");

    core = sound_core();
    assert_fails(load_and_run(&core, KILN_STATUS_RUNNING, &error), "no progress");
}

TEST(an_early_end_is_an_error) {
    mock core = sound_core();
    core.words[KILN_REG_ITERATIONS] = 4;
    assert_fails(load_and_run(&core, KILN_STATUS_DONE, &error), "early");
}

static kiln_driver driver_of(mock *core) {
    kiln_driver driver;
    *core = sound_core();
    assert_true(kiln_driver_open(&driver, bus_of(core)));
    assert_true(kiln_driver_set_size(&driver, 2));
    return driver;
}

#define assert_does_not_fit(call) assert_refused(driver_of, call, KILN_DRIVER_DOES_NOT_FIT)
#define assert_refused(make_driver, call, expected_fault)                                          \
    do {                                                                                           \
        mock core;                                                                                 \
        kiln_driver driver = make_driver(&core);                                                   \
        int accesses = core.accesses;                                                              \
        assert_false(call);                                                                        \
        assert_int_equal(driver.fault, expected_fault);                                            \
        assert_int_equal(core.accesses, accesses);                                                 \
    } while (0)

TEST(what_does_not_fit_never_reaches_the_core) {
    assert_does_not_fit(kiln_driver_set_size(&driver, 0));
    assert_does_not_fit(kiln_driver_set_size(&driver, 5));
    assert_does_not_fit(kiln_driver_load_row(&driver, 2, 0, (int64_t[]){0, 0}));
    assert_does_not_fit(kiln_driver_load_row(&driver, 0, 32, (int64_t[]){0, 0}));
    assert_does_not_fit(kiln_driver_load_row(&driver, 0, 0, (int64_t[]){0, -8}));
    assert_does_not_fit(kiln_driver_load_row(&driver, 0, 0, (int64_t[]){1, 0}));
    assert_does_not_fit(kiln_driver_load_biases(&driver, (int64_t[]){0, -32}));
    assert_does_not_fit(kiln_driver_set_state(&driver, NULL, 2));
    const kiln_driver_job jobs[] = {
        {.key = 0},
        {.key = 1, .iterations = UINT64_C(1) << 48},
        {.key = 1, .level_start = UINT64_C(1) << 46},
        {.key = 1, .level_end = 1},
    };
    for (size_t i = 0; i < KILN_COUNT(jobs); i++) {
        assert_does_not_fit(kiln_driver_start(&driver, &jobs[i]));
    }
}

TEST(narrow_couplings_go_two_to_a_word) {
    mock core;
    kiln_driver driver = driver_of(&core);
    assert_true(kiln_driver_load_row(&driver, 0, -31, (int64_t[]){0, -7}));
    assert_int_equal(core.written[KILN_REG_COUPLING], 0xFFF90000);
    assert_int_equal(core.written[KILN_REG_BIAS], 0xFFFFFFE1);
}

static kiln_driver permutation_driver_of(mock *core) {
    kiln_driver driver = driver_of(core);
    driver.engine = KILN_CORE_PERMUTATION;
    driver.bias_bits = 0;
    return driver;
}

#define assert_permutation_does_not_fit(call)                                                      \
    assert_refused(permutation_driver_of, call, KILN_DRIVER_DOES_NOT_FIT)

TEST(a_bad_matrix_or_permutation_never_reaches_the_core) {
    const uint16_t cities[KILN_DRIVER_CANDIDATES] = {0};
    const uint16_t absent_city[KILN_DRIVER_CANDIDATES] = {[15] = 2};
    const int32_t near[KILN_DRIVER_CANDIDATES] = {0};
    const int32_t too_far[KILN_DRIVER_CANDIDATES] = {[15] = 8};
    assert_permutation_does_not_fit(kiln_driver_set_kind(&driver, 4));
    assert_permutation_does_not_fit(kiln_driver_load_flows(&driver, 2, (int64_t[]){0, 0}));
    assert_permutation_does_not_fit(kiln_driver_load_distances(&driver, 0, (int64_t[]){0, 8}));
    assert_permutation_does_not_fit(kiln_driver_load_candidates(&driver, 2, cities, near));
    assert_permutation_does_not_fit(kiln_driver_load_candidates(&driver, 0, absent_city, near));
    assert_permutation_does_not_fit(kiln_driver_load_candidates(&driver, 0, cities, too_far));
    assert_permutation_does_not_fit(kiln_driver_set_permutation(&driver, (uint16_t[]){0, 2}, 0));
    assert_permutation_does_not_fit(kiln_driver_set_permutation(&driver, (uint16_t[]){1, 1}, 0));
    assert_permutation_does_not_fit(kiln_driver_set_permutation(&driver, (uint16_t[]){1, 0}, 1024));
}

TEST(a_call_for_another_engine_is_refused) {
    assert_refused(driver_of, kiln_driver_set_kind(&driver, 0), KILN_DRIVER_WRONG_ENGINE);
    assert_refused(permutation_driver_of, kiln_driver_set_state(&driver, NULL, 0),
                   KILN_DRIVER_WRONG_ENGINE);
}

// Counts as one access. A read gives its register and its place in the batch.
static bool mock_transfer(void *context, kiln_access *accesses, size_t count) {
    mock *core = context;
    for (size_t i = 0; i < count; i++) {
        accesses[i].value = accesses[i].word + ((uint32_t)i << 8);
    }
    return ++core->accesses != core->failing_access;
}

TEST(a_batch_bus_gets_many_reads_at_once) {
    mock core = {.failing_access = 4};
    kiln_batch_bus batches = {mock_transfer, &core};
    kiln_driver driver = {.bus = kiln_bus_of_batches(&batches)};
    uint32_t values[KILN_DRIVER_BATCH + 2];
    assert_true(kiln_driver_read_range(&driver, 0x40, values, KILN_COUNT(values)));
    assert_int_equal(core.accesses, 2);
    assert_int_equal(values[KILN_DRIVER_BATCH + 1], 0x100 + 0x40 + KILN_DRIVER_BATCH + 1);
    assert_true(kiln_driver_read_burst(&driver, 0x40, values, 3));
    assert_int_equal(values[2], 0x240);
    assert_false(kiln_driver_read_burst(&driver, 0x40, values, 3));
    assert_int_equal(values[2], 0);
    assert_int_equal(core.accesses, 4);
}

static const char *chosen_for(uint32_t size, unsigned weight_bits) {
    kiln_capacity needs = {KILN_CORE_FLIP, size, {.weight_bits = weight_bits}};
    const kiln_config *config = NULL;
    assert_ok(config = kiln_config_choose(&needs, &error));
    return config->name;
}

TEST(the_smallest_configuration_that_fits_is_chosen) {
    assert_string_equal(chosen_for(256, 16), "icebreaker");
    assert_string_equal(chosen_for(257, 16), "standard");
    assert_string_equal(chosen_for(9, 17), "standard");
    assert_string_equal(chosen_for(9, 33), "wide");
    assert_string_equal(chosen_for(9, 60), "wide");
    assert_string_equal(chosen_for(99999, 4), "wide");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stranger_is_named_and_not_written_to),
        cmocka_unit_test(any_failed_access_is_the_last),
        cmocka_unit_test(a_stuck_core_is_an_error_and_no_hang),
        cmocka_unit_test(an_early_end_is_an_error),
        cmocka_unit_test(what_does_not_fit_never_reaches_the_core),
        cmocka_unit_test(narrow_couplings_go_two_to_a_word),
        cmocka_unit_test(a_bad_matrix_or_permutation_never_reaches_the_core),
        cmocka_unit_test(a_call_for_another_engine_is_refused),
        cmocka_unit_test(a_batch_bus_gets_many_reads_at_once),
        cmocka_unit_test(the_smallest_configuration_that_fits_is_chosen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
