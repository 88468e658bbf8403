// One Verilated core behind the driver, with or without the model in lockstep.
#ifndef KILN_SIMULATED_CORE_H
#define KILN_SIMULATED_CORE_H

#include "device/hardware.h"
#include "sim/harness.h"

typedef struct {
    kiln_hardware hardware;
    kiln_harness harness;
    bool in_lockstep;
} kiln_simulated_core;

// Fills in all of `core->hardware.device`, whose `close` does not free `core`. `waveform` may be
// NULL. After a failure there is nothing to close.
bool kiln_simulated_core_open(kiln_simulated_core *core, const kiln_hooks *hooks,
                              const kiln_simulator *simulator, bool in_lockstep,
                              const char *waveform, kiln_error *error);

#endif
