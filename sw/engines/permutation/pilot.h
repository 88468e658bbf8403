// Finds a problem's temperatures from the uphill moves around a local minimum. It always runs on
// the model, so every back end gets the same settings.
#ifndef KILN_PERM_PILOT_H
#define KILN_PERM_PILOT_H

#include "engines/permutation/matrices.h"
#include "search/rises.h"
#include "search/task.h"

typedef struct {
    kiln_rises rises;    // that iterations offer
    uint32_t iterations; // that the rises were taken from
    uint64_t descent_iterations;
} kiln_perm_pilot;

// Descends for a bounded amount of work, or until set-up must stop, and leaves the state reached
// in `state`. An ATSP starts from the tour that is there.
bool kiln_perm_pilot_run(const kiln_task *task, const kiln_matrices *matrices,
                         kiln_perm_pilot *pilot, uint16_t *state, kiln_error *error);

// The temperature at which an iteration there would accept `rate` uphill moves, or `share` of all
// uphill moves if that is fewer.
double kiln_perm_pilot_temperature(const kiln_perm_pilot *pilot, double rate, double share);

#endif
