#include "support/agreement.h"

#include <stdlib.h>
#include <string.h>

static bool are_equal(const kiln_outcome *a, const kiln_outcome *b, size_t size) {
    return memcmp(a->best, b->best, size * sizeof *a->best) == 0 &&
           memcmp(a->last, b->last, size * sizeof *a->last) == 0 &&
           a->best_energy == b->best_energy && a->last_energy == b->last_energy &&
           a->best_feasible == b->best_feasible && a->iterations == b->iterations;
}

bool test_bus_agrees(kiln_bus bus, const kiln_image *image, const kiln_job *jobs, size_t count,
                     kiln_error *error) {
    size_t size = image->size;
    kiln_demand demand = {.hooks = &kiln_flip_hooks};
    kiln_hardware core = {0};
    uint16_t *states = kiln_allocate(4 * size, sizeof *states, error);
    kiln_device *model =
        states ? kiln_device_open(&(kiln_device_options){0}, &demand, error) : NULL;
    bool agrees = model && kiln_device_load(model, image, error) &&
                  kiln_hardware_open(&core, &kiln_flip_hooks, bus, error) &&
                  kiln_device_load(&core.device, image, error);
    for (size_t k = 0; agrees && k < count; k++) {
        kiln_outcome expected = {.best = states, .last = states + size};
        kiln_outcome actual = {.best = states + 2 * size, .last = states + 3 * size};
        agrees = model->run(model, &jobs[k], &expected, error) &&
                 core.device.run(&core.device, &jobs[k], &actual, error) &&
                 (are_equal(&expected, &actual, size) ||
                  kiln_fail(error, KILN_ERROR_DEVICE, "the answers differ in job %zu", k + 1));
    }
    kiln_device_close(model);
    free(states);
    return agrees;
}
