// A core behind any bus, against the model.
#ifndef KILN_TEST_AGREEMENT_H
#define KILN_TEST_AGREEMENT_H

#include "device/hardware.h"
#include "engines/flip/hooks.h"

// Loads the image and runs each job, through the real driver and on the model. Fails unless the
// states, energies and iterations are equal.
bool test_bus_agrees(kiln_bus bus, const kiln_image *image, const kiln_job *jobs, size_t count,
                     kiln_error *error);

#endif
