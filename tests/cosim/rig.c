#include "cosim/rig.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "anneal/arithmetic.h"
#include "sim/loader.h"

// cmocka has no way to hand these to a fixture.
static const char *config_under_test;
static const kiln_hooks *hooks_under_test;
static uint64_t seed;

int rig_open(void **fixture) {
    const kiln_simulator *simulator = NULL;
    test_rig *rig = NULL;
    assert_ok(simulator = kiln_simulator_load(config_under_test, false, &error));
    assert_ok(rig = kiln_allocate(1, sizeof *rig, &error));
    *fixture = rig;
    assert_ok(
        kiln_simulated_core_open(&rig->core, hooks_under_test, simulator, true, NULL, &error));
    rig->device = &rig->core.hardware.device;
    rig->driver = &rig->core.hardware.driver;
    rig->random = kiln_random_stream(seed, rig->driver->capacity);
    assert_in_range(rig->driver->capacity, 1, RIG_MAX_SIZE);
    return 0;
}

int rig_close(void **fixture) {
    test_rig *rig = *fixture;
    kiln_device_close(rig->device);
    kiln_image_free(rig->image);
    free(rig->block);
    free(rig);
    return 0;
}

int rig_main(const kiln_hooks *hooks, const char *configs, const struct CMUnitTest *tests,
             size_t count) {
    const char *chosen = getenv("KILN_CONFIGS");
    const char *seed_text = getenv("KILN_SEED");
    seed = seed_text ? strtoull(seed_text, NULL, 10) : 1;
    hooks_under_test = hooks;
    setenv("KILN_HOME", ".", 0);

    static char names[256];
    snprintf(names, sizeof names, "%s", chosen ? chosen : configs);
    int failed = 0;
    for (const char *name = strtok(names, " "); name; name = strtok(NULL, " ")) {
        config_under_test = name;
        failed |= _cmocka_run_group_tests(name, tests, count, NULL, NULL);
    }
    return failed != 0;
}

uint32_t rig_below(test_rig *rig, uint32_t bound) {
    return kiln_random_below(&rig->random, bound);
}

uint32_t rig_small_size(test_rig *rig) {
    return 1 + rig_below(rig, KILN_MIN(rig->driver->capacity, 3 * rig->driver->lanes + 30));
}

bool rig_holds(const test_rig *rig, const void *image) {
    kiln_capacity needs = rig->device->hooks->needs(image);
    return kiln_capacity_holds(rig->device, &needs, NULL);
}

void rig_load(test_rig *rig, kiln_image *image) {
    kiln_image_free(rig->image);
    rig->image = image;
    assert_ok(kiln_device_load(rig->device, image, &error));
}

void rig_load_block(test_rig *rig, void *image) {
    free(rig->block);
    rig->block = image;
    assert_ok(kiln_device_load(rig->device, image, &error));
}

int64_t *rig_zero_matrix(uint32_t size) {
    int64_t *matrix = NULL;
    assert_ok(matrix = kiln_allocate((size_t)size * (size + 1), sizeof *matrix, &error));
    return matrix;
}

void rig_load_matrix(test_rig *rig, uint32_t size, const int64_t *matrix) {
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(size, matrix + (size_t)size * size, matrix, &error));
    rig_load(rig, image);
}

double rig_load_random(test_rig *rig, uint32_t size) {
    const kiln_driver *core = rig->driver;
    uint32_t bits =
        rig_below(rig, 2) ? core->weight_bits : 2 + rig_below(rig, core->weight_bits - 1);
    int64_t weight = kiln_signed_limit(bits);
    int64_t bias = kiln_signed_limit(KILN_MIN(bits + rig_below(rig, 3), core->bias_bits));
    double density = rig_below(rig, 4) ? 1 : 0.1;
    for (;; weight /= 2, bias /= 2) {
        kiln_image *image = test_uniform_image(&rig->random, size, weight, bias, density);
        if (rig_holds(rig, image)) {
            rig_load(rig, image);
            return 1 + (double)bias / 2 + (double)weight * sqrt(density * size) / 2;
        }
        kiln_image_free(image);
    }
}

kiln_job rig_random_job(test_rig *rig, uint64_t iterations, double scale) {
    kiln_random *random = &rig->random;
    double hot = scale * exp2(6 * kiln_random_unit(random) - 4);
    double cold = hot * exp2(-8 * kiln_random_unit(random));
    double cooling = (double)iterations * (0.3 + kiln_random_unit(random));
    double offset_step = rig_below(rig, 5) ? scale * exp2(-10 * kiln_random_unit(random)) : 0;
    for (uint32_t j = 0; j < rig->driver->size; j++) {
        rig->start[j] = (uint16_t)rig_below(rig, 2);
    }
    return (kiln_job){
        .schedule = kiln_schedule_make(iterations, hot, cold, cooling, offset_step),
        .key = kiln_random_key(random),
        .start = rig_below(rig, 4) ? rig->start : NULL,
    };
}

static uint32_t inverse_of(uint32_t odd) {
    uint32_t inverse = odd;
    for (int round = 0; round < 4; round++) {
        inverse *= 2 - odd * inverse;
    }
    return inverse;
}

uint64_t rig_key_that_draws(uint32_t draw, uint32_t variable, uint32_t mask) {
    uint32_t word = draw * inverse_of(KILN_DRAW_SECOND_FACTOR);
    word ^= word >> KILN_DRAW_SHIFT ^ word >> 2 * KILN_DRAW_SHIFT;
    word *= inverse_of(KILN_DRAW_FIRST_FACTOR);
    return (uint64_t)mask << 32 | ((word ^ mask) - variable * KILN_DRAW_STRIDE);
}

kiln_outcome rig_run(test_rig *rig, const kiln_job *job) {
    kiln_outcome outcome = {.best = rig->best, .last = rig->last};
    assert_ok(rig->device->run(rig->device, job, &outcome, &error));
    return outcome;
}
