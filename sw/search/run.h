// One run of a search: its random stream, its share of the time, its work and its best answer.
#ifndef KILN_RUN_H
#define KILN_RUN_H

#include "base/random.h"
#include "search/archive.h"
#include "search/task.h"

// What the runs of a solve share.
typedef struct {
    const kiln_task *task;
    kiln_device *device;
    bool has_target;
    int64_t target_cost;
    atomic_bool stopped;   // by a run that met the target, or that failed
    kiln_archive *archive; // of the best distinct answers; NULL unless they are wanted

    // For progress reports. `runs` is 0 in a pilot.
    size_t runs;
    uint64_t run_iterations;
    double started;
    atomic_size_t claimed_runs;
    atomic_size_t finished_runs;
} kiln_team;

// A search passes any number of jobs to kiln_run_job(), and its answers to kiln_run_offer().
typedef struct {
    size_t index;
    size_t batch; // in the run that `search` is given: it and those after it, to make together
    kiln_random random; // this run's own stream
    double deadline;    // on kiln_now(): its share of --time-limit, or infinity

    const uint8_t *start; // a state to start from, or NULL

    uint8_t *bits; // the best answer offered
    kiln_score score;
    uint32_t *permutation;
    uint64_t iterations;
    uint64_t cycles;
    uint64_t busy_cycles; // likewise, but cycles that a batch shares count in only one of its runs
    double seconds;
    double seconds_to_best;
    uint64_t iterations_to_best;
    uint64_t cycles_to_best;

    kiln_team *team;
    double started;
    bool answered;
    bool proved; // no feasible state costs less than its answer; if that is infeasible, none exists
    bool over;
} kiln_run;

// Runs a job on the device and counts its work. It supplies the job's `keep_going`.
bool kiln_run_job(kiln_run *run, kiln_job *job, kiln_outcome *outcome, kiln_error *error);

// Rescores an answer from the original data, and keeps it if it is the run's best. It takes time in
// proportion to m, so offer only what may be an improvement. Every run offers at least once.
void kiln_run_offer(kiln_run *run, const uint8_t *bits);

// Widens the start for a job, whose `state` is zeroed. False if the run has none.
bool kiln_run_start_state(const kiln_run *run, uint16_t *state);

// An offer is of use only if its cost is below this.
int64_t kiln_run_cutoff(const kiln_run *run);

// True once the run should return: its time is up, the target is reached, or the user has stopped
// it.
bool kiln_run_over(kiln_run *run);

// The opposite, as a callback for work that has done `iterations` more than the run has counted.
bool kiln_run_continues(void *run, uint64_t iterations);

// A line for --verbose, under the run's number.
KILN_PRINTF(2) void kiln_run_say(const kiln_run *run, const char *format, ...);

typedef struct {
    uint64_t iterations;
    uint64_t cycles;
} kiln_effort;

typedef bool kiln_pilot_fn(kiln_run *run, void *context, kiln_error *error);

// Carries out `pilot` as a run that belongs to no result, within a share of the time that is left,
// and adds its work to `effort`. Its random stream depends on that alone, and on no seed.
bool kiln_pilot(const kiln_task *task, kiln_device *device, double time_share, kiln_effort *effort,
                kiln_pilot_fn *pilot, void *context, kiln_error *error);

#endif
