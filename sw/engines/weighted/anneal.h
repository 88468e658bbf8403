// One anneal of a walk, during which each row's weight adapts.
#ifndef KILN_WEIGHTED_ANNEAL_H
#define KILN_WEIGHTED_ANNEAL_H

#include "engines/weighted/moves.h"
#include "search/run.h"

typedef struct {
    kiln_run *run; // is only asked whether to go on
    const kiln_tuning *tuning;
    kiln_temperatures temperatures;
    uint64_t work;
    uint32_t links;
    double repairs; // the work that broken rows get after a sweep, in sweeps
    int64_t goal;   // a feasible state that costs no more ends the anneal

    // Spare capacity in a row of unequal coefficients is charged this share of its multiplier. At 1
    // the energy of a feasible state is its cost; below that, the landscape is smoother.
    double steepness;

    // For each row of the whole program.
    const double *multipliers; // may be NULL
    double *weights;           // for a unit of excess; the anneal leaves what it has learnt
} kiln_anneal;

// The best state is left in the walk. Returns the temperature at which it was found.
double kiln_anneal_walk(kiln_walk *walk, const kiln_anneal *anneal);

#endif
