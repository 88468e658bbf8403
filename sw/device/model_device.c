// The back ends that are software alone: `model` and `float`.
#include <stdio.h>
#include <stdlib.h>

#include "device/backends.h"
#include "device/config.h"

typedef struct {
    kiln_device device;
    kiln_model_fn *model;
    kiln_kernel kernel;
    const void *image;
} software_device;

static bool load(kiln_device *device, const void *image, kiln_error *error) {
    (void)error;
    ((software_device *)device)->image = image;
    return true;
}

static bool run(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error) {
    const software_device *software = (software_device *)device;
    return software->model(software->image, job, device->capacity.widths.field_bits,
                           software->kernel, outcome, error);
}

static void close_device(kiln_device *device) {
    free(device);
}

static kiln_device *open_software(const kiln_hooks *hooks, kiln_model_fn *model, kiln_kernel kernel,
                                  kiln_error *error) {
    software_device *software = kiln_allocate(1, sizeof *software, error);
    if (!software) {
        return NULL;
    }
    software->model = model;
    software->kernel = kernel;
    software->device = (kiln_device){
        .load = load,
        .run = run,
        .close = close_device,
        .hooks = hooks,
        .capacity = {hooks->engine, UINT32_MAX, {64, 64, 64, 64}},
        .concurrent = true,
    };
    return &software->device;
}

kiln_device *kiln_model_open(const kiln_device_options *options, const kiln_demand *demand,
                             kiln_error *error) {
    const kiln_config *config = NULL;
    if (options->config[0]) {
        config = kiln_given_config(options, error);
        if (!config) {
            return NULL;
        }
    }
    kiln_device *device =
        open_software(demand->hooks, demand->hooks->model, options->kernel, error);
    if (device && config) {
        device->capacity = config->capacity;
        snprintf(device->config, sizeof device->config, "%s", config->name);
    }
    return device;
}

kiln_device *kiln_model_like(const kiln_device *device, kiln_error *error) {
    kiln_device *model =
        open_software(device->hooks, device->hooks->model, KILN_KERNEL_FASTEST, error);
    if (model) {
        model->capacity = device->capacity;
        snprintf(model->config, sizeof model->config, "%s", device->config);
    }
    return model;
}

kiln_device *kiln_float_open(const kiln_device_options *options, const kiln_demand *demand,
                             kiln_error *error) {
    const kiln_hooks *hooks = demand->hooks;
    if (!hooks->floating) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "the %s engine has no float model; use --moves flip or --backend model",
                       kiln_engine_name(hooks->engine));
        return NULL;
    }
    return open_software(hooks, hooks->floating, options->kernel, error);
}
