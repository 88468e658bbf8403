// Plain restarts: anneals of growing length over one range of temperatures.
#include <inttypes.h>
#include <math.h>

#include "engines/sweep/plan.h"
#include "search/restarts.h"

// An anneal that the deadline cuts short is still hot, so the last aims to end a little early.
#define TIME_SHARE 0.9

double kiln_sweeps_left(const kiln_plan *plan, const kiln_run *run) {
    uint64_t budget = plan->settings.iterations;
    double in_time = TIME_SHARE * kiln_iterations_in_time(run);
    return budget ? fmin((double)(budget - run->iterations), in_time) : in_time;
}

bool kiln_sweep_restarts(const kiln_sweep_plan *self, kiln_run *run, kiln_error *error) {
    const kiln_plan *plan = &self->plan;
    const kiln_options *options = &plan->task->options;
    const kiln_tuning *tuning = &options->tuning;
    kiln_sweeper *sweeper = kiln_sweeper_new(&self->setup, error);
    if (!sweeper) {
        return false;
    }
    kiln_sweep_job job = self->job;
    job.keep_going = kiln_run_continues;
    job.context = run;
    bool many = options->target.set || self->light_weight;
    double growth = many ? tuning->sweep_target_growth : tuning->sweep_growth;
    double length = tuning->sweep_first_length;
    kiln_temperatures range = {job.t_start, job.t_end};
    bool offers_all = !self->ranks_answers || options->answers;
    int64_t lowest = INT64_MAX;
    do {
        job.sweeps = options->iterations
                         ? options->iterations
                         : kiln_restart_length(length, growth, kiln_sweeps_left(plan, run));
        length = kiln_restart_grow((double)job.sweeps, growth) + 1;
        kiln_run_say(run, "an anneal of %" PRIu64 " sweeps", job.sweeps);
        job.start = run->iterations == 0 ? run->start : NULL;
        job.t_start = job.start ? kiln_warm_temperature(plan->task, range) : range.start;
        kiln_sweep_outcome outcome = kiln_sweeper_anneal(sweeper, &job, &run->random);
        run->iterations += KILN_MAX(outcome.sweeps, 1);
        if (offers_all || !run->answered || (outcome.feasible && outcome.energy < lowest)) {
            kiln_run_offer(run, outcome.bits);
            lowest = outcome.feasible ? outcome.energy : lowest;
        }
    } while (!options->iterations && run->iterations != plan->settings.iterations &&
             !kiln_run_over(run));
    kiln_sweeper_free(sweeper);
    return true;
}
