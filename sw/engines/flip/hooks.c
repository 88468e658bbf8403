// The single-flip engine's part in the hardware back ends.
#include <stdlib.h>

#include "device/engine.h"
#include "engines/flip/reference.h"

static bool load(kiln_driver *driver, const kiln_image *image, kiln_error *error) {
    int64_t *couplings = kiln_allocate(image->size, sizeof *couplings, error);
    if (!couplings) {
        return false;
    }
    for (uint32_t row = 0; row < image->size && driver->fault == KILN_DRIVER_OK; row++) {
        kiln_image_row(image, row, couplings);
        kiln_driver_load_row(driver, row, image->bias[row], couplings);
    }
    free(couplings);
    return true;
}

static bool set_state(kiln_driver *driver, const kiln_image *image, const kiln_job *job) {
    (void)image;
    return kiln_driver_set_state(driver, job->start, job->one_hot_side);
}

static bool has_energy(const kiln_image *image, const kiln_job *job, const uint16_t *state,
                       int64_t energy) {
    const int64_t *bias = kiln_job_bias(job, image);
    kiln_int128 twice = 0;
    for (uint32_t j = 0; j < image->size; j++) {
        if (state[j]) {
            twice += 2 * (kiln_int128)bias[j] + kiln_image_field(image, state, j) - image->bias[j];
        }
    }
    return twice == 2 * (kiln_int128)energy;
}

static uint32_t move_count(const kiln_image *image) {
    return image->size;
}

static void *new_model(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                       kiln_error *error) {
    return kiln_reference_new(image, job, field_bits, error);
}

static void free_model(void *model) {
    kiln_reference_free(model);
}

static bool done(const void *model) {
    return kiln_reference_done(model);
}

static void outcome(const void *model, kiln_outcome *result) {
    kiln_reference_outcome(model, result);
}

static void present_deltas(const void *context, int64_t *deltas) {
    const kiln_reference *model = context;
    for (uint32_t j = 0; j < model->image->size; j++) {
        deltas[j] = model->state[j] ? -model->field[j] : model->field[j];
    }
}

static kiln_step step(void *model, int64_t *deltas) {
    present_deltas(model, deltas);
    return kiln_reference_step(model);
}

static bool weigh(const void *context, int64_t *energy) {
    const kiln_reference *model = context;
    *energy = model->energy;
    return model->one_hot.violations == 0;
}

const kiln_engine_hooks kiln_flip_hooks = {
    .load = load,
    .set_state = set_state,
    .read_best = kiln_driver_read_best,
    .read_last = kiln_driver_read_last,
    .has_energy = has_energy,
    .move_count = move_count,
    .new_model = new_model,
    .free_model = free_model,
    .done = done,
    .outcome = outcome,
    .step = step,
    .final_deltas = present_deltas,
    .weigh = weigh,
};
