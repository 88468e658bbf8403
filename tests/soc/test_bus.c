// Whole solves on a simulated core that is reached through a program's own functions, or through
// mapped memory. Their answers must be the model's.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "sim/harness.h"
#include "sim/loader.h"
#include "soc/mapped_core.h"
#include "support/solving.h"
#include "support/unit.h"

enum { CYCLES_AFTER_A_READ = 100 };

typedef struct {
    kiln_harness harness;
    kiln_error error;
    int accesses, failing_access;
} soc;

static bool read_register(void *context, uint8_t word, uint32_t *value) {
    soc *chip = context;
    kiln_bus bus = kiln_harness_bus(&chip->harness);
    bool succeeded = bus.read(bus.context, word, value);
    kiln_harness_wait(&chip->harness, CYCLES_AFTER_A_READ);
    return succeeded && ++chip->accesses != chip->failing_access;
}

static bool write_register(void *context, uint8_t word, uint32_t value) {
    soc *chip = context;
    kiln_bus bus = kiln_harness_bus(&chip->harness);
    return bus.write(bus.context, word, value) && ++chip->accesses != chip->failing_access;
}

static kiln_bus open_soc(soc *chip, const char *config) {
    const kiln_simulator *simulator = NULL;
    *chip = (soc){0};
    assert_ok(simulator = kiln_simulator_load(config, false, &error));
    assert_true(kiln_harness_open(&chip->harness, simulator, NULL, &chip->error));
    return (kiln_bus){read_register, write_register, chip};
}

static kiln_problem *small_qubo(void) {
    return test_random_qubo(&(kiln_random){7}, 17, 5, 0);
}

static kiln_problem *small_qap(void) {
    enum { SIDE = 6 };
    kiln_random random = {3};
    int64_t flow[SIDE * SIDE], distance[SIDE * SIDE];
    for (size_t i = 0; i < KILN_COUNT(flow); i++) {
        flow[i] = (int64_t)kiln_random_below(&random, 5);
        distance[i] = (int64_t)kiln_random_below(&random, 5);
    }
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_qap(SIDE, flow, distance, &error));
    return problem;
}

// Runs too short to find the optimum, so that the answers depend on every step.
#define SHORT_RUNS "runs=4 iterations=4 seed=5 "

static void assert_as_on_the_model(kiln_problem *problem, const kiln_options *options,
                                   const char *model_options) {
    kiln_result *result = NULL;
    assert_ok(result = kiln_solve(problem, options, &error));
    kiln_result *model = test_solve(problem, model_options);
    assert_int_equal(kiln_result_runs(result), 4);
    bool vary = false;
    for (size_t run = 0; run < kiln_result_runs(result); run++) {
        assert_memory_equal(kiln_result_bits(result, run), kiln_result_bits(model, run),
                            kiln_problem_variables(problem));
        assert_true(kiln_result_cycles(result, run) > 0);
        vary |= kiln_result_cost(result, run) != kiln_result_cost(result, 0);
    }
    assert_true(vary);
    kiln_result_free(result);
    kiln_result_free(model);
    kiln_problem_free(problem);
}

TEST(own_functions_drive_either_engine) {
    soc chip;
    kiln_options options = test_options(SHORT_RUNS);
    kiln_options_use_bus(&options, open_soc(&chip, "tiny"));
    assert_as_on_the_model(small_qubo(), &options, SHORT_RUNS "config=tiny");
    kiln_harness_close(&chip.harness);

    kiln_options_use_bus(&options, open_soc(&chip, "tiny_perm"));
    assert_as_on_the_model(small_qap(), &options, SHORT_RUNS "config=tiny_perm");
    kiln_harness_close(&chip.harness);
}

TEST(a_bad_bus_is_an_error) {
    soc chip;
    kiln_problem *problem = small_qubo();
    kiln_options options = test_options(SHORT_RUNS);
    kiln_bus bus = open_soc(&chip, "tiny");
    kiln_options_use_bus(&options, (kiln_bus){.read = bus.read});
    assert_fails(kiln_solve(problem, &options, &error), "both a read and a write");

    kiln_options_use_bus(&options, bus);
    chip.failing_access = 250;
    assert_fails(kiln_solve(problem, &options, &error), "access failed");
    assert_int_equal(chip.accesses, 250);

    assert_ok(kiln_options_set(&options, "config", "icebreaker", &error));
    assert_fails(kiln_solve(problem, &options, &error), "holds configuration tiny, not icebreaker");
    kiln_harness_close(&chip.harness);
    kiln_problem_free(problem);
}

TEST(a_mapped_core_gives_the_models_answers) {
    soc chip;
    bool mapped = test_map_core(open_soc(&chip, "tiny"), 0xC00);
    if (mapped) {
        kiln_options options = test_options(SHORT_RUNS "backend=uio port=/dev/zero");
        assert_as_on_the_model(small_qubo(), &options, SHORT_RUNS "config=tiny");
        test_unmap_core();
    }
    kiln_harness_close(&chip.harness);
    if (!mapped) {
        skip();
    }
}

TEST(what_is_no_core_is_named_and_left_alone) {
    kiln_problem *problem = small_qubo();
    kiln_options options = test_options("backend=uio");
    assert_fails(kiln_solve(problem, &options, &error), "needs --port");

    char path[] = "/tmp/kiln-uio-XXXXXX";
    int file = mkstemp(path);
    assert_ok(kiln_options_set(&options, "port", path, &error));
    assert_fails(kiln_solve(problem, &options, &error), "neither a UIO device nor");

    char written[1024], found[sizeof written];
    memset(written, 'x', sizeof written);
    assert_int_equal(write(file, written, sizeof written), sizeof written);
    assert_fails(kiln_solve(problem, &options, &error), "not a Kiln core");
    assert_int_equal(pread(file, found, sizeof found, 0), sizeof found);
    assert_memory_equal(found, written, sizeof written);

    assert_int_equal(flock(file, LOCK_EX), 0);
    assert_fails(kiln_solve(problem, &options, &error), "in use by another program");
    close(file);
    unlink(path);
    assert_fails(kiln_solve(problem, &options, &error), "cannot open");

    options = test_options("backend=uio port=/dev/null");
    assert_fails(kiln_solve(problem, &options, &error), "neither a UIO device nor");
    kiln_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(own_functions_drive_either_engine),
        cmocka_unit_test(a_bad_bus_is_an_error),
        cmocka_unit_test(a_mapped_core_gives_the_models_answers),
        cmocka_unit_test(what_is_no_core_is_named_and_left_alone),
    };
    setenv("KILN_HOME", ".", 0);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
