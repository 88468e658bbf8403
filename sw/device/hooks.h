// What an engine gives the back ends, so that they can run it without knowing it. `image` is the
// engine's own form of a problem.
#ifndef KILN_HOOKS_H
#define KILN_HOOKS_H

#include "anneal/job.h"
#include "anneal/kernel.h"
#include "anneal/widths.h"
#include "kiln/driver.h"
#include "sim/simulator.h"

// What a device can hold, or what a problem needs.
typedef struct {
    uint32_t engine; // as in the register CAPACITY
    uint32_t size;
    kiln_widths widths;
} kiln_capacity;

typedef struct kiln_hardware kiln_hardware;

// Co-simulation of one job: follows the RTL's trace port with a reference model.
// device/lockstep.h has all but `start` for an engine that makes one iteration at a time.
typedef struct {
    void *(*start)(const kiln_driver *driver, const void *image, const kiln_job *job,
                   kiln_error *error);

    // Called in every cycle. It fails at the first difference, with both sides in the message.
    bool (*observe)(void *checker, const kiln_trace_port *trace, kiln_error *error);

    // Compares all that the driver read back.
    bool (*conclude)(void *checker, const kiln_outcome *outcome, bool aborted, kiln_error *error);
    void (*free)(void *checker);
} kiln_checker;

// A whole job in software, as a core with `field_bits` would run it. Threads may share the image.
typedef bool kiln_model_fn(const void *image, const kiln_job *job, unsigned field_bits,
                           kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error);

typedef struct {
    uint32_t engine;
    const char *size_noun;   // for messages: "variables"
    const char *weight_noun; // "bits a coupling"
    kiln_capacity (*needs)(const void *image);

    kiln_model_fn *model;
    kiln_model_fn *floating; // in double precision; NULL if there is no such model

    // Follows kiln_driver_set_size(). The driver keeps any fault of its own, so these two are false
    // only for a failure of the host's.
    bool (*load)(kiln_driver *driver, const void *image, kiln_error *error);

    // Makes the job on the core, and reads the outcome back; device/hardware.h has the usual steps.
    bool (*run)(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error);

    // Whether each state that came back has the energy that came with it, by the image alone.
    bool (*is_consistent)(const void *image, const kiln_job *job, const kiln_outcome *outcome);

    kiln_checker checker;
} kiln_hooks;

#endif
