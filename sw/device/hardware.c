#include "device/hardware.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "device/config.h"

static bool check_driver(const kiln_hardware *hardware, kiln_error *error) {
    kiln_driver_fault fault = hardware->driver.fault;
    const kiln_error *cause = &hardware->bus_error;
    if (fault == KILN_DRIVER_BUS_FAILED && cause->status != KILN_OK) {
        return kiln_fail(error, cause->status, "%s", cause->message);
    }
    return fault == KILN_DRIVER_OK ||
           kiln_fail(error, KILN_ERROR_DEVICE, "%s", kiln_driver_fault_text(fault));
}

static bool is_built_as(const kiln_hardware *hardware, const kiln_config *config) {
    return config->lanes == hardware->driver.lanes &&
           memcmp(&config->capacity, &hardware->device.capacity, sizeof config->capacity) == 0;
}

static void name_device(kiln_hardware *hardware) {
    kiln_device *device = &hardware->device;
    device->config[0] = '\0';
    for (size_t i = 0; kiln_config_at(i) && !device->config[0]; i++) {
        if (is_built_as(hardware, kiln_config_at(i))) {
            snprintf(device->config, sizeof device->config, "%s", kiln_config_at(i)->name);
        }
    }
}

bool kiln_hardware_open(kiln_hardware *hardware, const kiln_hooks *hooks, kiln_bus bus,
                        kiln_error *error) {
    kiln_driver *driver = &hardware->driver;
    hardware->bus_error.status = KILN_OK;
    if (!kiln_driver_open(driver, bus)) {
        return check_driver(hardware, error);
    }
    if (!kiln_engine_name(driver->engine)) {
        return kiln_fail(error, KILN_ERROR_DEVICE,
                         "the core has engine %" PRIu32 ", which this version cannot drive",
                         driver->engine);
    }
    kiln_device *device = &hardware->device;
    device->load = kiln_hardware_load;
    device->run = kiln_hardware_run;
    device->hooks = hooks;
    device->has_cycles = true;
    device->capacity = (kiln_capacity){
        driver->engine,
        driver->capacity,
        {driver->weight_bits, driver->bias_bits, driver->field_bits, driver->energy_bits},
    };
    name_device(hardware);
    return true;
}

bool kiln_hardware_is_as_named(kiln_hardware *hardware, const kiln_device_options *options,
                               const char *place, kiln_error *error) {
    if (!options->config[0]) {
        return true;
    }
    const kiln_config *config = kiln_given_config(options, error);
    char *held = hardware->device.config;
    if (config && is_built_as(hardware, config)) {
        snprintf(held, sizeof hardware->device.config, "%s", config->name);
        return true;
    }
    return config &&
           kiln_fail(error, KILN_ERROR_INPUT,
                     "the core on %s holds %s%s, not %s; leave out --config to use it as it is",
                     place, held[0] ? "configuration " : "a custom configuration", held,
                     config->name);
}

bool kiln_hardware_load(kiln_device *device, const void *image, kiln_error *error) {
    kiln_hardware *hardware = (kiln_hardware *)device;
    hardware->image = image;
    hardware->image_altered = false;
    kiln_driver_set_size(&hardware->driver, device->hooks->needs(image).size);
    return device->hooks->load(&hardware->driver, image, error) && check_driver(hardware, error);
}

void kiln_hardware_start(kiln_hardware *hardware, const kiln_job *job) {
    kiln_driver *driver = &hardware->driver;
    const kiln_schedule *schedule = &job->schedule;
    kiln_offset step = KILN_MIN(schedule->offset_step, kiln_offset_limit(driver->field_bits));
    kiln_driver_job registers = {
        .iterations = schedule->iterations,
        .key = job->key,
        .level_start = schedule->level_start,
        .level_end = schedule->level_end,
        .level_step = schedule->level_step,
        .offset_step = (uint64_t)(step >> KILN_OFFSET_FRACTION_BITS),
        .offset_step_fraction = (uint32_t)step,
        .has_target = job->has_target,
        .target = job->target,
    };
    kiln_driver_start(driver, &registers);
}

void kiln_hardware_finish(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome) {
    kiln_driver_result result;
    if (!kiln_driver_read_outcome(&hardware->driver, &result, outcome->best, outcome->last)) {
        return;
    }
    outcome->stop = result.reached_target         ? KILN_STOP_TARGET
                    : result.iterations_left == 0 ? KILN_STOP_FINISHED
                                                  : KILN_STOP_ABORTED;
    outcome->iterations = job->schedule.iterations - result.iterations_left;
    outcome->cycles = result.cycles;
    outcome->best_energy = result.best_energy;
    outcome->best_feasible = result.best_feasible;
    outcome->last_energy = result.last_energy;
}

bool kiln_hardware_collect(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome,
                           kiln_error *error) {
    return hardware->device.hooks->run(hardware, job, outcome, error) &&
           check_driver(hardware, error);
}

bool kiln_hardware_audit(const kiln_hardware *hardware, const kiln_job *job,
                         const kiln_outcome *outcome, kiln_error *error) {
    if (outcome->stop == KILN_STOP_ABORTED && !hardware->aborted) {
        return kiln_fail(error, KILN_ERROR_DEVICE, "the core ended a run early, unasked");
    }
    if (!hardware->device.hooks->is_consistent(hardware->image, job, outcome)) {
        return kiln_fail(error, KILN_ERROR_DEVICE,
                         "the core returned a state that does not have the energy it reported; "
                         "its memory may be corrupt, or its clock too fast");
    }
    return true;
}

bool kiln_hardware_run(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                       kiln_error *error) {
    kiln_hardware *hardware = (kiln_hardware *)device;
    return kiln_hardware_collect(hardware, job, outcome, error) &&
           kiln_hardware_audit(hardware, job, outcome, error);
}
