// Anneals that learn their range of temperatures. They come in pairs of equal length, on either
// side of a guess, and the guess moves towards the one that ends lower.
#ifndef KILN_SWEEP_LEARNER_H
#define KILN_SWEEP_LEARNER_H

#include "base/random.h"
#include "search/task.h"

typedef struct {
    const kiln_options *options; // a temperature that they give is not learnt
    kiln_temperatures guess;
    double length; // of the pair's anneals, in sweeps

    kiln_temperatures probe; // the factors by which the pair's first anneal departs from the guess
    bool awaits_second;
    int64_t first_energy;
} kiln_learner;

// The range for the next anneal of `length` sweeps, whose energy is then to be reported.
kiln_temperatures kiln_learner_propose(kiln_learner *learner, kiln_random *random);
void kiln_learner_report(kiln_learner *learner, int64_t energy);

#endif
