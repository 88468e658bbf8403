// The single-flip annealer in double precision, with a true exponential and random numbers of its
// own: the yardstick for what fixed point and quantisation change.
#ifndef KILN_FLOATING_H
#define KILN_FLOATING_H

#include "engines/flip/job.h"

bool kiln_floating_run(const kiln_image *image, const kiln_job *job, kiln_outcome *outcome,
                       kiln_error *error);

#endif
