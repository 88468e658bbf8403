#include "engines/flip/hooks.h"

#include <stdlib.h>

#include "device/hardware.h"
#include "device/lockstep.h"
#include "engines/flip/floating.h"
#include "engines/flip/reference.h"
#include "engines/flip/tuned.h"

static kiln_capacity needs(const void *loaded) {
    const kiln_image *image = loaded;
    return (kiln_capacity){KILN_CORE_FLIP, image->size, image->widths};
}

static bool run_model(const void *image, const kiln_job *job, unsigned field_bits,
                      kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error) {
    return kernel == KILN_KERNEL_REFERENCE
               ? kiln_reference_run(image, job, field_bits, outcome, error)
               : kiln_tuned_run(image, job, field_bits, kiln_loops_for(kernel), outcome, error);
}

static bool run_floating(const void *image, const kiln_job *job, unsigned field_bits,
                         kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error) {
    (void)field_bits;
    (void)kernel;
    return kiln_floating_run(image, job, outcome, error);
}

static bool load(kiln_driver *driver, const void *loaded, kiln_error *error) {
    const kiln_image *image = loaded;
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

static bool run(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error) {
    (void)error;
    kiln_driver *driver = &hardware->driver;
    kiln_flip_details details = kiln_flip_details_of(job);
    if (details.bias || hardware->image_altered) {
        kiln_driver_load_biases(driver, kiln_flip_bias(job, hardware->image));
        hardware->image_altered = details.bias != NULL;
    }
    kiln_driver_set_state(driver, job->start, details.one_hot_side);
    kiln_hardware_start(hardware, job);
    kiln_hardware_await(hardware, job);
    kiln_hardware_finish(hardware, job, outcome);
    return true;
}

static bool has_energy(const kiln_image *image, const kiln_job *job, const uint16_t *state,
                       int64_t energy) {
    const int64_t *bias = kiln_flip_bias(job, image);
    kiln_int128 twice = 0;
    for (uint32_t j = 0; j < image->size; j++) {
        if (state[j]) {
            twice += 2 * (kiln_int128)bias[j] + kiln_image_field(image, state, j) - image->bias[j];
        }
    }
    return twice == 2 * (kiln_int128)energy;
}

static bool is_consistent(const void *image, const kiln_job *job, const kiln_outcome *outcome) {
    return has_energy(image, job, outcome->best, outcome->best_energy) &&
           (!outcome->last || has_energy(image, job, outcome->last, outcome->last_energy));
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

static void *start_lockstep(const kiln_driver *driver, const void *image, const kiln_job *job,
                            kiln_error *error) {
    static const kiln_stepper stepper = {free_model, done, outcome, step, present_deltas, weigh};
    kiln_reference *model = kiln_reference_new(image, job, driver->field_bits, error);
    return kiln_lockstep_new(driver, &stepper, model, driver->size, error);
}

const kiln_hooks kiln_flip_hooks = {
    .engine = KILN_CORE_FLIP,
    .size_noun = "variables",
    .weight_noun = "bits a coupling",
    .needs = needs,
    .model = run_model,
    .floating = run_floating,
    .load = load,
    .run = run,
    .is_consistent = is_consistent,
    .checker = {start_lockstep, kiln_lockstep_observe, kiln_lockstep_conclude, kiln_lockstep_free},
};
