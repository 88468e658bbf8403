// The array's model: a whole job in software, bit for bit as the hardware runs it.
#ifndef KILN_ARRAY_TUNED_H
#define KILN_ARRAY_TUNED_H

#include "anneal/kernel.h"
#include "engines/array/array.h"

// Every kernel gives the same outcome. Threads may share the image.
bool kiln_array_model(kiln_array_shape shape, const kiln_array_image *image,
                      const kiln_array_job *job, kiln_kernel kernel, kiln_array_outcome *outcome,
                      kiln_error *error);

#endif
