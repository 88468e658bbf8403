// The constrained engine in software. Each model takes a reference that has just been made, and
// runs its job to the end.
#ifndef KILN_CONSTRAINED_MODELS_H
#define KILN_CONSTRAINED_MODELS_H

#include "anneal/kernel.h"
#include "engines/constrained/reference.h"

// Makes the reference's very decisions, with vector instructions. It leaves `field` stale.
bool kiln_constrained_tuned(kiln_constrained_reference *model, kiln_kernel kernel,
                            kiln_error *error);

// The same algorithm with the penalty and the test of acceptance in double precision.
void kiln_constrained_floating(kiln_constrained_reference *model);

#endif
