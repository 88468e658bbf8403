#include "array/array_rig.h"

#include <math.h>
#include <stdlib.h>

static bool fits(const test_rig *rig, const kiln_image *image) {
    kiln_capacity needs = {.engine = KILN_CORE_ARRAY, .size = image->size, .widths = image->widths};
    return kiln_capacity_holds(rig->device, &needs, NULL);
}

static void load_image(test_rig *rig, kiln_image *image) {
    kiln_array_image *own = NULL;
    assert_true(fits(rig, image));
    assert_ok(own = kiln_array_image_new(image, &error));
    kiln_image_free(image);
    rig_load_block(rig, own);
}

void array_load_matrix(test_rig *rig, uint32_t size, int64_t *matrix) {
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(size, matrix + (size_t)size * size, matrix, &error));
    free(matrix);
    load_image(rig, image);
}

double array_load_random(test_rig *rig, uint32_t size) {
    const kiln_driver *core = rig->driver;
    uint32_t bits =
        rig_below(rig, 2) ? core->weight_bits : 2 + rig_below(rig, core->weight_bits - 1);
    int64_t weight = kiln_signed_limit(bits);
    int64_t bias = kiln_signed_limit(KILN_MIN(bits + rig_below(rig, 3), core->bias_bits - 1));
    for (double density = rig_below(rig, 4) ? 1 : 0.1;; density /= 2) {
        kiln_image *image = test_uniform_image(&rig->random, size, weight, bias, density);
        if (fits(rig, image)) {
            load_image(rig, image);
            return 1 + (double)bias / 2 + (double)weight * sqrt(density * size) / 2;
        }
        kiln_image_free(image);
    }
}

double array_load_assignment(test_rig *rig, uint32_t side) {
    uint32_t size = side * side;
    int64_t clash = KILN_MIN(kiln_signed_limit(rig->driver->weight_bits), 12);
    int64_t *matrix = rig_zero_matrix(size);
    for (uint32_t i = 0; i < size; i++) {
        for (uint32_t j = 0; j < size; j++) {
            bool share_a_line = i != j && (i / side == j / side || i % side == j % side);
            matrix[i * size + j] = share_a_line ? clash : 0;
        }
        matrix[size * size + i] = -clash + rig_below(rig, (uint32_t)clash / 2 + 1);
    }
    array_load_matrix(rig, size, matrix);
    return (double)clash / 5;
}

kiln_array_job array_random_job(test_rig *rig, uint64_t iterations, double scale) {
    kiln_job job = rig_random_job(rig, iterations, scale);
    return (kiln_array_job){
        .schedule = job.schedule,
        .anneals = 1,
        .key = job.key,
        .selection = rig_below(rig, 2) ? KILN_ARRAY_SCAN : KILN_ARRAY_UNIFORM,
    };
}

const kiln_array_outcome *array_run(test_rig *rig, const kiln_array_job *job,
                                    array_result *result) {
    result->outcome = (kiln_array_outcome){.states = result->states};
    kiln_job common = {.keep_going = job->keep_going, .context = job->context, .details = job};
    kiln_outcome outcome = {.details = &result->outcome};
    assert_ok(rig->device->run(rig->device, &common, &outcome, &error));
    if (outcome.stop != KILN_STOP_ABORTED) {
        kiln_array_shape shape = {rig->driver->lanes, rig->driver->field_bits};
        assert_int_equal(outcome.cycles,
                         kiln_array_cycles(shape, rig->driver->size, job, outcome.iterations));
    }
    return &result->outcome;
}
