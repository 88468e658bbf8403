// What the tests of the simulated core share.
#ifndef KILN_TEST_RIG_H
#define KILN_TEST_RIG_H

#include "device/simulated_core.h"
#include "engines/flip/hooks.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { RIG_MAX_SIZE = 2048 };

// A core with the model in lockstep: every run is compared at every iteration.
typedef struct {
    kiln_simulated_core core;
    kiln_device *device;
    kiln_driver *driver;
    kiln_random random;
    kiln_image *image;
    void *block; // in its place, an image of another engine
    uint16_t start[RIG_MAX_SIZE], best[RIG_MAX_SIZE], last[RIG_MAX_SIZE];
} test_rig;

// A test that is given a fresh rig.
#define RIG_TEST(name)                                                                             \
    static void name##_on(test_rig *rig);                                                          \
    static void name(void **fixture) {                                                             \
        name##_on(*fixture);                                                                       \
    }                                                                                              \
    static void name##_on(test_rig *rig)
#define rig_test(name) cmocka_unit_test_setup_teardown(name, rig_open, rig_close)

int rig_open(void **fixture);
int rig_close(void **fixture);

// Runs the tests on each configuration in $KILN_CONFIGS, or else in `configs`. $KILN_SEED sets the
// seed. Returns a program's exit status.
int rig_main(const kiln_hooks *hooks, const char *configs, const struct CMUnitTest *tests,
             size_t count);

uint32_t rig_below(test_rig *rig, uint32_t bound);
uint32_t rig_small_size(test_rig *rig);
bool rig_holds(const test_rig *rig, const void *image);

// The rig frees the image.
void rig_load(test_rig *rig, kiln_image *image);

// The same for an image that is one block from malloc.
void rig_load_block(test_rig *rig, void *image);

// The couplings, and then the biases. The caller frees it.
int64_t *rig_zero_matrix(uint32_t size);
void rig_load_matrix(test_rig *rig, uint32_t size, const int64_t *matrix);

// Coefficients of a random width and density. Returns about how large a change of energy is.
double rig_load_random(test_rig *rig, uint32_t size);

// Cools through temperatures around `scale`, from a random state.
kiln_job rig_random_job(test_rig *rig, uint64_t iterations, double scale);
kiln_outcome rig_run(test_rig *rig, const kiln_job *job);

// Inverts kiln_draw. `mask` is the key's high word, and can be anything but 0.
uint64_t rig_key_that_draws(uint32_t draw, uint32_t variable, uint32_t mask);

#endif
