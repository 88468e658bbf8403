#include "device/device.h"

#include <stdio.h>
#include <string.h>

#include "device/backends.h"
#include "device/config.h"

static kiln_backend_fn *const backends[] = {
    [KILN_BACKEND_MODEL] = kiln_model_open,   [KILN_BACKEND_FLOAT] = kiln_float_open,
    [KILN_BACKEND_RTL] = kiln_rtl_open,       [KILN_BACKEND_COSIM] = kiln_rtl_open,
    [KILN_BACKEND_SERIAL] = kiln_serial_open, [KILN_BACKEND_UIO] = kiln_uio_open,
    [KILN_BACKEND_BUS] = kiln_bus_open,
};

bool kiln_device_meets(const kiln_device *device, const kiln_demand *demand, kiln_error *error) {
    kiln_capacity least = {
        demand->hooks->engine, demand->size, {.weight_bits = demand->least_weight_bits}};
    return kiln_capacity_holds(device, &least, error);
}

kiln_device *kiln_device_open(const kiln_device_options *options, const kiln_demand *demand,
                              kiln_error *error) {
    kiln_device *device = backends[options->backend](options, demand, error);
    if (device && !kiln_device_meets(device, demand, error)) {
        kiln_device_close(device);
        return NULL;
    }
    return device;
}

const kiln_config *kiln_given_config(const kiln_device_options *options, kiln_error *error) {
    return options->file.from_file ? &options->file : kiln_config_find(options->config, error);
}

bool kiln_device_would_fit(const kiln_device_options *options, const kiln_demand *demand,
                           kiln_error *error) {
    kiln_device_options as_model = *options;
    as_model.backend =
        options->backend == KILN_BACKEND_FLOAT ? KILN_BACKEND_FLOAT : KILN_BACKEND_MODEL;
    if (kiln_is_simulated(options->backend) && !options->config[0]) {
        kiln_capacity needs = {.engine = demand->hooks->engine,
                               .size = demand->size,
                               .widths.weight_bits = demand->least_weight_bits};
        const kiln_config *config = kiln_config_choose(&needs, error);
        if (!config) {
            return false;
        }
        snprintf(as_model.config, sizeof as_model.config, "%s", config->name);
    }
    kiln_device *model = kiln_device_open(&as_model, demand, error);
    kiln_device_close(model);
    return model != NULL;
}

bool kiln_names_hardware(const kiln_device_options *options) {
    return options->config[0] || kiln_is_attached(options->backend);
}

bool kiln_named_engine(const kiln_device_options *options, uint32_t *engine, kiln_error *error) {
    if (options->config[0]) {
        const kiln_config *config = kiln_given_config(options, error);
        *engine = config ? config->capacity.engine : 0;
        return config != NULL;
    }
    kiln_device *board = backends[options->backend](options, &(kiln_demand){0}, error);
    *engine = board ? board->capacity.engine : 0;
    kiln_device_close(board);
    return board != NULL;
}

bool kiln_device_load(kiln_device *device, const void *image, kiln_error *error) {
    device->used = device->hooks->needs(image);
    return kiln_capacity_holds(device, &device->used, error) && device->load(device, image, error);
}

void kiln_device_close(kiln_device *device) {
    if (device) {
        device->close(device);
    }
}

// Describes the first way in which `has` falls short of `needs`, if there is one.
static bool falls_short(const kiln_hooks *hooks, const kiln_capacity *has,
                        const kiln_capacity *needs, char *text, size_t size) {
    if (has->engine != needs->engine) {
        const char *name = kiln_engine_name(has->engine);
        snprintf(text, size, "has the %s engine, which needs --moves %s", name, name);
        return true;
    }
    const struct {
        const char *what;
        uint32_t has;
        uint32_t needs;
    } limits[] = {
        {hooks->size_noun, has->size, needs->size},
        {hooks->weight_noun, has->widths.weight_bits, needs->widths.weight_bits},
        {"bits a bias", has->widths.bias_bits, needs->widths.bias_bits},
        {"bits a field", has->widths.field_bits, needs->widths.field_bits},
        {"bits of energy", has->widths.energy_bits, needs->widths.energy_bits},
    };
    for (size_t i = 0; i < KILN_COUNT(limits); i++) {
        if (limits[i].needs > limits[i].has) {
            snprintf(text, size, "holds %u %s, and this problem needs %u", limits[i].has,
                     limits[i].what, limits[i].needs);
            return true;
        }
    }
    return false;
}

bool kiln_capacity_holds(const kiln_device *device, const kiln_capacity *needs, kiln_error *error) {
    char shortfall[128];
    if (!falls_short(device->hooks, &device->capacity, needs, shortfall, sizeof shortfall)) {
        return true;
    }
    char fitting[512] = "";
    for (size_t i = 0; kiln_config_at(i); i++) {
        const kiln_config *config = kiln_config_at(i);
        if (!falls_short(device->hooks, &config->capacity, needs, NULL, 0)) {
            size_t used = strlen(fitting);
            snprintf(fitting + used, sizeof fitting - used, "%s %.32s", used ? "," : " --config",
                     config->name);
        }
    }
    return kiln_fail(error, KILN_ERROR_INPUT,
                     "%s%s %s; it would fit%s%s the model with no --config",
                     device->config[0] ? "configuration " : "the device", device->config, shortfall,
                     fitting, fitting[0] ? ", or" : "");
}
