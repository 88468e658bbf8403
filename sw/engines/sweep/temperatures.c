// The temperatures of an unconstrained problem. The sweeper makes its own descent, which is far
// quicker than one on the unquantised objective.
#include <math.h>

#include "engines/sweep/sweep.h"
#include "search/rises.h"

enum { DESCENT_SWEEPS = 6 };

// The shares of uphill flips that are accepted at the start and, at most, at the end.
#define HOT_SHARE 0.075
#define COLD_SHARE 0.003
#define LEAST_COOLING 5.0

// A few loosely bound variables must not set a temperature that freezes the rest.
#define HOT_OVER_MEAN_RISE 0.1

bool kiln_sweep_temperatures(const kiln_sweep_setup *setup, kiln_sweep_job *job,
                             kiln_error *error) {
    kiln_sweep_setup single = *setup;
    single.one_replica = true;
    kiln_sweeper *sweeper = kiln_sweeper_new(&single, error);
    if (!sweeper) {
        return false;
    }
    // The seed is fixed, so that the temperatures are a property of the problem.
    kiln_random random = {0};
    kiln_sweeper_anneal(sweeper, &(kiln_sweep_job){.sweeps = DESCENT_SWEEPS}, &random);
    kiln_rises rises = {0};
    double sum = 0;
    for (uint32_t j = 0; j < setup->image->size; j++) {
        double rise = (double)kiln_sweeper_rise(sweeper, j);
        kiln_rises_add(&rises, rise);
        sum += fmax(rise, 0);
    }
    kiln_sweeper_free(sweeper);

    job->t_start = fmax(kiln_rises_temperature(&rises, HOT_SHARE),
                        HOT_OVER_MEAN_RISE * sum / fmax(rises.total, 1));
    job->t_end = fmin(job->t_start / LEAST_COOLING, kiln_rises_temperature(&rises, COLD_SHARE));
    return true;
}
