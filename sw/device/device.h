// The one interface in front of every back end: open, load, run.
#ifndef KILN_DEVICE_H
#define KILN_DEVICE_H

#include "anneal/job.h"
#include "qubo/image.h"
#include "solve/options.h"

// What a device can hold or, when opening one, what the problem would need in order to lose
// nothing.
typedef struct {
    kiln_engine engine;
    uint32_t size;
    kiln_widths widths;
} kiln_capacity;

typedef struct kiln_device kiln_device;

// A back end's own state starts with this struct.
struct kiln_device {
    // The image has passed kiln_capacity_holds(), and outlives its runs.
    bool (*load)(kiln_device *device, const kiln_image *image, kiln_error *error);
    bool (*run)(kiln_device *device, const kiln_job *job, kiln_outcome *outcome, kiln_error *error);
    void (*close)(kiln_device *device);

    kiln_capacity capacity;
    char config[64]; // the hardware's name; empty for a model with no configuration
    bool concurrent; // several threads may call `run` at once
    bool has_cycles;
};

kiln_device *kiln_device_open(const kiln_options *options, const kiln_capacity *needs,
                              kiln_error *error);
bool kiln_device_load(kiln_device *device, const kiln_image *image, kiln_error *error);
void kiln_device_close(kiln_device *device);

// Fails with a message that says what `device` holds, and which configurations would fit.
bool kiln_capacity_holds(const kiln_device *device, const kiln_capacity *needs, kiln_error *error);

// The back ends. kiln_rtl_open serves both `rtl` and `cosim`.
kiln_device *kiln_model_open(const kiln_options *options, const kiln_capacity *needs,
                             kiln_error *error);
kiln_device *kiln_float_open(const kiln_options *options, const kiln_capacity *needs,
                             kiln_error *error);
kiln_device *kiln_rtl_open(const kiln_options *options, const kiln_capacity *needs,
                           kiln_error *error);
kiln_device *kiln_serial_open(const kiln_options *options, const kiln_capacity *needs,
                              kiln_error *error);

#endif
