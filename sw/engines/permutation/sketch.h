// A first tour of an ATSP, which the host builds from the assignment relaxation.
#ifndef KILN_PERM_SKETCH_H
#define KILN_PERM_SKETCH_H

#include "solve/solve.h"

// Works for a bounded number of steps, or until the plan must stop. It also lists the image's
// candidates anew, by the relaxation's prices.
bool kiln_perm_sketch(kiln_plan *plan, uint16_t *tour, kiln_error *error);

#endif
