// The one interface in front of every back end: open, load, run.
#ifndef KILN_DEVICE_H
#define KILN_DEVICE_H

#include "base/monitor.h"
#include "device/config.h"

typedef enum {
    KILN_BACKEND_MODEL,
    KILN_BACKEND_FLOAT,
    KILN_BACKEND_RTL,
    KILN_BACKEND_COSIM,
    KILN_BACKEND_SERIAL,
    KILN_BACKEND_UIO,
    KILN_BACKEND_BUS, // a program's own functions, which only kiln_options_use_bus() chooses
} kiln_backend;

// The user's choice of device. Zeroed, it is the model with no limits.
typedef struct {
    kiln_backend backend;
    kiln_kernel kernel;
    char config[KILN_OPTION_TEXT];
    kiln_config file; // what `config` holds, if that is a path
    char port[KILN_OPTION_TEXT];
    char waveform[KILN_OPTION_TEXT];
    uint64_t baud;
    kiln_bus bus;
} kiln_device_options;

static inline bool kiln_is_simulated(kiln_backend backend) {
    return backend == KILN_BACKEND_RTL || backend == KILN_BACKEND_COSIM;
}

// Whether the core is outside Kiln, and so is what it is.
static inline bool kiln_is_attached(kiln_backend backend) {
    return backend == KILN_BACKEND_SERIAL || backend == KILN_BACKEND_UIO ||
           backend == KILN_BACKEND_BUS;
}

// Whether every job costs round trips, which take far longer than a short job does.
static inline bool kiln_is_remote(kiln_backend backend) {
    return backend == KILN_BACKEND_SERIAL;
}

// What an engine asks of a device.
typedef struct {
    const kiln_hooks *hooks;
    uint32_t size;
    kiln_widths widths;         // that would lose nothing; they can give way to scaling
    unsigned least_weight_bits; // these cannot
} kiln_demand;

typedef struct kiln_device kiln_device;

// A back end's own state starts with this struct.
struct kiln_device {
    // The image has passed kiln_capacity_holds(), and outlives its runs.
    bool (*load)(kiln_device *device, const void *image, kiln_error *error);
    bool (*run)(kiln_device *device, const kiln_job *job, kiln_outcome *outcome, kiln_error *error);
    void (*close)(kiln_device *device);

    // If not NULL, tells the user about the connection after the runs.
    void (*report)(const kiln_device *device, kiln_monitor *monitor, kiln_notes *notes);

    const kiln_hooks *hooks;
    kiln_capacity capacity;
    kiln_capacity used;            // by the image that is loaded
    char config[KILN_OPTION_TEXT]; // the hardware's name; empty for a model with no configuration
    bool concurrent;               // several threads may call `run` at once
    bool has_cycles;
};

// Fails if the device has another engine, or lacks what cannot give way.
kiln_device *kiln_device_open(const kiln_device_options *options, const kiln_demand *demand,
                              kiln_error *error);

// The same check alone, as far as it takes no time: no simulator is built, and no board is asked.
bool kiln_device_would_fit(const kiln_device_options *options, const kiln_demand *demand,
                           kiln_error *error);
bool kiln_device_load(kiln_device *device, const void *image, kiln_error *error);
void kiln_device_close(kiln_device *device);

// The model with the capacity of `device`, so that it gives the same results.
kiln_device *kiln_model_like(const kiln_device *device, kiln_error *error);

// Fails with a message that says what `device` holds, and which configurations would fit.
bool kiln_capacity_holds(const kiln_device *device, const kiln_capacity *needs, kiln_error *error);

// The configuration that the options give. They must give one.
const kiln_config *kiln_given_config(const kiln_device_options *options, kiln_error *error);

// Whether the options name particular hardware: a configuration, or a board.
bool kiln_names_hardware(const kiln_device_options *options);

// The engine that such hardware has. A board is asked.
bool kiln_named_engine(const kiln_device_options *options, uint32_t *engine, kiln_error *error);

#endif
