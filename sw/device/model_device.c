// The back ends that are software alone: `model` and `float`.
#include <stdio.h>
#include <stdlib.h>

#include "device/config.h"
#include "engines/flip/floating.h"
#include "engines/flip/reference.h"
#include "engines/flip/tuned.h"
#include "engines/permutation/permutation.h"

typedef struct {
    kiln_device device;
    kiln_kernel kernel;
    const kiln_image *image;
} software_device;

static bool load(kiln_device *device, const kiln_image *image, kiln_error *error) {
    (void)error;
    ((software_device *)device)->image = image;
    return true;
}

static bool run_model(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                      kiln_error *error) {
    const software_device *model = (software_device *)device;
    const kiln_image *image = model->image;
    unsigned field_bits = device->capacity.widths.field_bits;
    if (image->engine == KILN_ENGINE_PERMUTATION) {
        return kiln_permutation_run(image, job, field_bits, model->kernel, outcome, error);
    }
    if (model->kernel == KILN_KERNEL_REFERENCE) {
        return kiln_reference_run(image, job, field_bits, outcome, error);
    }
    return kiln_tuned_run(image, job, field_bits, kiln_loops_for(model->kernel), outcome, error);
}

static bool run_float(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                      kiln_error *error) {
    return kiln_floating_run(((software_device *)device)->image, job, outcome, error);
}

static void close_device(kiln_device *device) {
    free(device);
}

static kiln_device *open_software(kiln_engine engine, kiln_kernel kernel, kiln_error *error) {
    software_device *model = kiln_allocate(1, sizeof *model, error);
    if (!model) {
        return NULL;
    }
    model->kernel = kernel;
    model->device = (kiln_device){
        .load = load,
        .run = run_model,
        .close = close_device,
        .capacity = {engine, UINT32_MAX, {64, 64, 64, 64}},
        .concurrent = true,
    };
    return &model->device;
}

kiln_device *kiln_model_open(const kiln_options *options, const kiln_capacity *needs,
                             kiln_error *error) {
    const kiln_config *config = NULL;
    if (options->config[0]) {
        config = kiln_config_find(options->config, error);
        if (!config) {
            return NULL;
        }
    }
    kiln_device *device = open_software(needs->engine, options->kernel, error);
    if (device && config) {
        device->capacity = config->capacity;
        snprintf(device->config, sizeof device->config, "%s", config->name);
    }
    return device;
}

kiln_device *kiln_float_open(const kiln_options *options, const kiln_capacity *needs,
                             kiln_error *error) {
    if (needs->engine != KILN_ENGINE_FLIP) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "the float back end makes single flips only, since permutation moves round "
                       "nothing; use --moves flip or --backend model");
        return NULL;
    }
    kiln_device *device = open_software(KILN_ENGINE_FLIP, options->kernel, error);
    if (device) {
        device->run = run_float;
    }
    return device;
}
