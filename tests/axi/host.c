// The host's side of the AXI4-Lite tests: the real driver, over callbacks that Python provides.
#include <stdlib.h>
#include <string.h>

#include "engines/array/reference.h"
#include "support/agreement.h"
#include "support/random_image.h"

enum { WEIGHT_LIMIT = 5, BIAS_LIMIT = 20 }; // these fit `tiny`

// Anneals a random problem through `bus` and on the model. Returns "" if they agree, and otherwise
// what went wrong.
KILN_API const char *compare_with_model(const kiln_bus *bus, uint32_t seed, uint32_t size,
                                        uint32_t iterations) {
    static kiln_error error;
    kiln_random random = {seed};
    kiln_image *image = test_uniform_image(&random, size, WEIGHT_LIMIT, BIAS_LIMIT, 1);
    kiln_job job = {
        .schedule = kiln_schedule_make(iterations, 40, 10, iterations, 0.5),
        .key = kiln_random_next(&random) | 1,
    };
    bool agrees = test_bus_agrees(*bus, image, &job, 1, &error);
    kiln_image_free(image);
    return agrees ? "" : error.message;
}

static bool array_agrees(kiln_hardware *core, const kiln_array_image *image,
                         const kiln_array_job *job, kiln_error *error) {
    enum { MOST_WORDS = KILN_ARRAY_REPLICAS * 4 }; // these hold `tiny_array`'s
    uint32_t expected_states[MOST_WORDS] = {0};
    uint32_t actual_states[MOST_WORDS] = {0};
    kiln_array_outcome expected = {.states = expected_states};
    kiln_array_outcome actual = {.states = actual_states};
    kiln_array_shape shape = {core->driver.lanes, core->driver.field_bits};
    if (!kiln_array_reference_run(shape, image, job, &expected, error) ||
        !core->device.run(&core->device, &(kiln_job){.details = job},
                          &(kiln_outcome){.details = &actual}, error)) {
        return false;
    }
    // The run has already checked each energy against its state.
    return (memcmp(expected_states, actual_states, sizeof actual_states) == 0 &&
            expected.winner == actual.winner && expected.iterations == actual.iterations) ||
           kiln_fail(error, KILN_ERROR_DEVICE, "the answers differ");
}

// The same for the array: a job with each selection, the second on a grid if `size` is a square.
KILN_API const char *compare_array_with_model(const kiln_bus *bus, uint32_t seed, uint32_t size,
                                              uint32_t iterations) {
    static kiln_error error;
    kiln_random random = {seed};
    kiln_image *plain = test_uniform_image(&random, size, WEIGHT_LIMIT, BIAS_LIMIT, 1);
    kiln_array_image *image = kiln_array_image_new(plain, &error);
    kiln_array_job uniform = {
        .schedule = kiln_schedule_make(iterations, 20, 0.5, (double)iterations / 2, 2.5),
        .anneals = 2,
        .key = kiln_random_key(&random),
    };
    kiln_array_job scan = uniform;
    scan.selection = KILN_ARRAY_SCAN;
    for (uint32_t side = 1; side * side <= size; side++) {
        scan.one_hot_side = side * side == size ? side : 0;
    }

    kiln_hardware core = {0};
    bool agrees = image && kiln_hardware_open(&core, &kiln_array_hooks, *bus, &error) &&
                  kiln_device_load(&core.device, image, &error) &&
                  array_agrees(&core, image, &uniform, &error) &&
                  array_agrees(&core, image, &scan, &error);
    kiln_image_free(plain);
    free(image);
    return agrees ? "" : error.message;
}
