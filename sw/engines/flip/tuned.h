// The single-flip annealer, written to be fast. Its results are those of reference.h.
#ifndef KILN_TUNED_H
#define KILN_TUNED_H

#include "engines/flip/job.h"
#include "engines/flip/kernel.h"

bool kiln_tuned_run(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                    const kiln_loops *loops, kiln_outcome *outcome, kiln_error *error);

#endif
