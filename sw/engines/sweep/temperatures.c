// The temperatures of an unconstrained problem. The sweeper makes its own descent, which is far
// quicker than one on the unquantised objective.
#include <math.h>

#include "engines/sweep/sweep.h"
#include "search/rises.h"

enum { DESCENT_SWEEPS = 6 };

bool kiln_sweep_temperatures(const kiln_sweep_setup *setup, const kiln_tuning *tuning,
                             kiln_sweep_job *job, kiln_error *error) {
    kiln_sweep_setup single = *setup;
    single.one_replica = true;
    kiln_sweeper *sweeper = kiln_sweeper_new(&single, error);
    if (!sweeper) {
        return false;
    }
    // The seed is fixed, so that the temperatures are a property of the problem.
    kiln_random random = {0};
    kiln_sweeper_anneal(sweeper, &(kiln_sweep_job){.sweeps = DESCENT_SWEEPS}, &random);
    kiln_rises rises = kiln_rises_of_reals();
    double sum = 0;
    for (uint32_t j = 0; j < setup->image->size; j++) {
        double rise = (double)kiln_sweeper_rise(sweeper, j);
        kiln_rises_add(&rises, rise);
        sum += fmax(rise, 0);
    }
    kiln_sweeper_free(sweeper);

    // A few loosely bound variables must not set a temperature that freezes the rest.
    job->t_start = fmax(kiln_rises_temperature(&rises, tuning->sweep_hot_share),
                        tuning->sweep_hot_over_mean * sum / fmax(rises.total, 1));
    job->t_end = kiln_rises_final_temperature(&rises, job->t_start, tuning);
    return true;
}
