#include "device/simulated_core.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

// A cycle's cost grows with the lanes. This many take a few milliseconds.
enum { LANE_CYCLES_BETWEEN_POLLS = 1 << 15 };

static void let_cycles_pass(kiln_hardware *hardware) {
    kiln_simulated_core *core = (kiln_simulated_core *)hardware;
    kiln_harness_wait(&core->harness, LANE_CYCLES_BETWEEN_POLLS / hardware->driver.lanes);
}

static bool harness_failure(const kiln_simulated_core *core, kiln_error *error) {
    const kiln_error *cause = &core->hardware.bus_error;
    return kiln_fail(error, cause->status, "%s", cause->message);
}

static bool run_in_lockstep(kiln_simulated_core *core, const kiln_job *job, kiln_outcome *outcome,
                            kiln_error *error) {
    kiln_hardware *hardware = &core->hardware;
    const kiln_checker *checker = &hardware->device.hooks->checker;
    void *lockstep = checker->start(&hardware->driver, hardware->image, job, error);
    if (!lockstep) {
        return false;
    }
    core->harness.observe = checker->observe;
    core->harness.context = lockstep;
    bool agreed = kiln_hardware_collect(hardware, job, outcome, error) &&
                  checker->conclude(lockstep, outcome, hardware->aborted, error) &&
                  kiln_hardware_audit(hardware, job, outcome, error);
    core->harness.observe = NULL;
    checker->free(lockstep);
    return agreed;
}

static void add_where_to_look(const kiln_harness *harness, kiln_error *error) {
    if (error && error->status == KILN_ERROR_DEVICE) {
        size_t used = strlen(error->message);
        snprintf(error->message + used, sizeof error->message - used,
                 "\nThe simulation stopped in cycle %" PRIu64 "; %s.", harness->cycle,
                 harness->waveform ? "the waveform ends there" : "--waveform FILE.vcd records it");
    }
}

static bool run(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error) {
    kiln_simulated_core *core = (kiln_simulated_core *)device;
    // The interrupt cuts short the last wait.
    kiln_driver_write(&core->hardware.driver, KILN_REG_INTERRUPT, KILN_INTERRUPT_ENABLE);
    if (!(core->in_lockstep ? run_in_lockstep(core, job, outcome, error)
                            : kiln_hardware_run(device, job, outcome, error))) {
        add_where_to_look(&core->harness, error);
        return false;
    }
    return kiln_harness_flush(&core->harness) || harness_failure(core, error);
}

static void close_core(kiln_device *device) {
    kiln_harness_close(&((kiln_simulated_core *)device)->harness);
}

bool kiln_simulated_core_open(kiln_simulated_core *core, const kiln_hooks *hooks,
                              const kiln_simulator *simulator, bool in_lockstep,
                              const char *waveform, kiln_error *error) {
    *core = (kiln_simulated_core){.hardware.wait = let_cycles_pass, .in_lockstep = in_lockstep};
    kiln_hardware *hardware = &core->hardware;
    if (!(kiln_harness_open(&core->harness, simulator, waveform, &hardware->bus_error)
              ? kiln_hardware_open(hardware, hooks, kiln_harness_bus(&core->harness), error)
              : harness_failure(core, error))) {
        kiln_harness_close(&core->harness);
        return false;
    }
    hardware->device.run = run;
    hardware->device.close = close_core;
    return true;
}
