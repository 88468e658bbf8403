// A device in front of the register-level driver: all that simulated and real hardware share.
#ifndef KILN_HARDWARE_H
#define KILN_HARDWARE_H

#include "device/device.h"
#include "kiln/driver.h"

// A back end's own state starts with this struct.
struct kiln_hardware {
    kiln_device device;
    kiln_driver driver;
    const void *image;
    bool image_altered; // a job has overwritten part of it on the core
    bool aborted;       // the host cut the last run short

    // A bus callback that fails says why here.
    kiln_error bus_error;

    // If not NULL, lets some simulated time pass before each poll of a run.
    void (*wait)(kiln_hardware *hardware);

    bool sleeps;     // the core runs by itself, so the host sleeps between polls
    double patience; // seconds for which a run may show no progress, however many polls that is
    double iteration_seconds; // as polls last measured it, or 0
};

// Identifies the core and fills in all of `device` but `close`. Calling it again recovers from a
// fault, after which the image must be loaded again.
bool kiln_hardware_open(kiln_hardware *hardware, const kiln_hooks *hooks, kiln_bus bus,
                        kiln_error *error);

// Fails if --config names another configuration than the core, which is at `place`, has.
bool kiln_hardware_is_as_named(kiln_hardware *hardware, const kiln_device_options *options,
                               const char *place, kiln_error *error);

// The device's `load` and `run`, for a back end that wraps them.
bool kiln_hardware_load(kiln_device *device, const void *image, kiln_error *error);
bool kiln_hardware_run(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                       kiln_error *error);

// The two halves of a run: making it, and checking what can be checked without the model.
bool kiln_hardware_collect(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome,
                           kiln_error *error);
bool kiln_hardware_audit(const kiln_hardware *hardware, const kiln_job *job,
                         const kiln_outcome *outcome, kiln_error *error);

// The usual steps of an engine's `run` hook. A fault stays in the driver.
void kiln_hardware_start(kiln_hardware *hardware, const kiln_job *job);

// Polls until the run ends, and aborts it when the job says to.
void kiln_hardware_await(kiln_hardware *hardware, const kiln_job *job);

// Reads the outcome, with those of its states that are not NULL. Call it last: it also finds a
// core that was disturbed.
void kiln_hardware_finish(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome);

#endif
