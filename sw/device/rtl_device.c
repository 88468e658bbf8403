// The back ends on the Verilated RTL: `rtl`, and `cosim`, which adds the model in lockstep.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "device/backends.h"
#include "device/config.h"
#include "device/simulated_core.h"
#include "sim/loader.h"

typedef struct pooled_core {
    kiln_simulated_core core;
    bool loaded;
    struct pooled_core *next;
} pooled_core;

// Each thread that runs a job takes a core of its own.
typedef struct {
    kiln_device device;
    const kiln_simulator *simulator;
    bool in_lockstep;
    char waveform[KILN_OPTION_TEXT];
    const void *image;

    pthread_mutex_t lock;
    pooled_core *idle;
} rtl_device;

static pooled_core *open_core(const rtl_device *rtl, kiln_error *error) {
    pooled_core *pooled = kiln_allocate(1, sizeof *pooled, error);
    if (pooled && !kiln_simulated_core_open(&pooled->core, rtl->device.hooks, rtl->simulator,
                                            rtl->in_lockstep,
                                            rtl->waveform[0] ? rtl->waveform : NULL, error)) {
        free(pooled);
        return NULL;
    }
    return pooled;
}

static void close_core(pooled_core *pooled) {
    kiln_device_close(&pooled->core.hardware.device);
    free(pooled);
}

static pooled_core *take_core(rtl_device *rtl, kiln_error *error) {
    pthread_mutex_lock(&rtl->lock);
    pooled_core *pooled = rtl->idle;
    if (pooled) {
        rtl->idle = pooled->next;
    } else {
        pooled = open_core(rtl, error);
    }
    pthread_mutex_unlock(&rtl->lock);
    return pooled;
}

static void return_core(rtl_device *rtl, pooled_core *pooled) {
    pthread_mutex_lock(&rtl->lock);
    pooled->next = rtl->idle;
    rtl->idle = pooled;
    pthread_mutex_unlock(&rtl->lock);
}

static bool load(kiln_device *device, const void *image, kiln_error *error) {
    (void)error;
    rtl_device *rtl = (rtl_device *)device;
    rtl->image = image;
    for (pooled_core *pooled = rtl->idle; pooled; pooled = pooled->next) {
        pooled->loaded = false;
    }
    return true;
}

static bool run(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error) {
    rtl_device *rtl = (rtl_device *)device;
    pooled_core *pooled = take_core(rtl, error);
    if (!pooled) {
        return false;
    }
    kiln_device *core = &pooled->core.hardware.device;
    pooled->loaded = pooled->loaded || core->load(core, rtl->image, error);
    if (!pooled->loaded || !core->run(core, job, outcome, error)) {
        close_core(pooled);
        return false;
    }
    return_core(rtl, pooled);
    return true;
}

static void close_device(kiln_device *device) {
    rtl_device *rtl = (rtl_device *)device;
    while (rtl->idle) {
        pooled_core *pooled = rtl->idle;
        rtl->idle = pooled->next;
        close_core(pooled);
    }
    pthread_mutex_destroy(&rtl->lock);
    free(rtl);
}

// A simulator built from other sources may not be the configuration that it is named after.
static bool open_first_core(rtl_device *rtl, kiln_error *error) {
    rtl->idle = open_core(rtl, error);
    return rtl->idle &&
           (memcmp(&rtl->idle->core.hardware.device.capacity, &rtl->device.capacity,
                   sizeof rtl->device.capacity) == 0 ||
            kiln_fail(error, KILN_ERROR_DEVICE,
                      "the simulator of configuration %s has another size or other widths than "
                      "this library expects; after changing rtl/configs.def, run make generate all",
                      rtl->device.config));
}

kiln_device *kiln_rtl_open(const kiln_device_options *options, const kiln_demand *demand,
                           kiln_error *error) {
    kiln_capacity needs = {demand->hooks->engine, demand->size, demand->widths};
    const kiln_config *config =
        options->config[0] ? kiln_given_config(options, error) : kiln_config_choose(&needs, error);
    rtl_device *rtl = config ? kiln_allocate(1, sizeof *rtl, error) : NULL;
    if (!rtl) {
        return NULL;
    }
    rtl->device = (kiln_device){
        .load = load,
        .run = run,
        .close = close_device,
        .hooks = demand->hooks,
        .capacity = config->capacity,
        .concurrent = !options->waveform[0],
        .has_cycles = true,
    };
    snprintf(rtl->device.config, sizeof rtl->device.config, "%s", config->name);
    snprintf(rtl->waveform, sizeof rtl->waveform, "%s", options->waveform);
    rtl->in_lockstep = options->backend == KILN_BACKEND_COSIM;
    pthread_mutex_init(&rtl->lock, NULL);

    // What scaling cannot mend is refused before a simulator is built for it.
    if (kiln_device_meets(&rtl->device, demand, error)) {
        rtl->simulator =
            kiln_simulator_load(kiln_config_tag_of(config).text, options->waveform[0], error);
    }
    if (!rtl->simulator || !open_first_core(rtl, error)) {
        close_device(&rtl->device);
        return NULL;
    }
    return &rtl->device;
}
