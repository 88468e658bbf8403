// The permutation engine's model.
#ifndef KILN_PERMUTATION_H
#define KILN_PERMUTATION_H

#include "device/device.h"

// A whole job, as a core with `field_bits` would run it. Threads may share the image.
bool kiln_permutation_run(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                          kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error);

#endif
