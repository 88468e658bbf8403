// A first tour of an ATSP, which the host builds by patching together the cycles of the
// assignment relaxation.
#ifndef KILN_PERM_PATCHING_H
#define KILN_PERM_PATCHING_H

#include "engines/permutation/matrices.h"
#include "search/task.h"

// Works for a bounded number of steps, or until set-up must stop. It also lists the image's
// candidates anew, by the relaxation's prices.
bool kiln_perm_patched_tour(const kiln_task *task, kiln_matrices *matrices, uint16_t *tour,
                            kiln_error *error);

#endif
