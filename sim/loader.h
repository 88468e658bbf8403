// Finds a configuration's simulator, and builds it first if need be.
#ifndef KILN_LOADER_H
#define KILN_LOADER_H

#include "base/base.h"
#include "sim/simulator.h"

// A simulator stays loaded until the process ends.
const kiln_simulator *kiln_simulator_load(const char *config, bool for_waveforms,
                                          kiln_error *error);

// The path of one of Kiln's own files, such as rtl/flow/config.sh, in its installation or checkout.
bool kiln_find_source(const char *name, char *file, size_t size, kiln_error *error);

#endif
