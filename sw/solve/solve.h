// How a solve is put together: a planner turns problem and options into a loaded device and a
// strategy; kiln_solve spreads the strategy's runs over threads and scores what they return.
#ifndef KILN_SOLVE_INTERNAL_H
#define KILN_SOLVE_INTERNAL_H

#include "base/random.h"
#include "device/device.h"
#include "problem/problem.h"
#include "qubo/quantise.h"

typedef struct kiln_plan kiln_plan;
typedef struct kiln_pool kiln_pool;

// One run. A strategy passes any number of jobs to kiln_run_job(), and its answers to
// kiln_run_offer().
typedef struct {
    size_t index;
    kiln_random random; // this run's own stream
    double deadline;    // on kiln_now(): its share of --time-limit, or infinity

    uint8_t *bits; // the best answer offered
    kiln_score score;
    uint32_t *permutation;
    uint64_t iterations;
    uint64_t cycles;
    double seconds;
    double seconds_to_best;
    uint64_t iterations_to_best;
    uint64_t cycles_to_best;

    kiln_pool *pool;
    double started;
    bool answered;
    bool over;
} kiln_run;

// Runs a job on the plan's device and counts its work. It supplies the job's `keep_going`.
bool kiln_run_job(kiln_run *run, kiln_job *job, kiln_outcome *outcome, kiln_error *error);

// Rescores an answer from the original data, and keeps it if it is the run's best. It takes time in
// proportion to m, so offer only what may be an improvement. Every run offers at least once.
void kiln_run_offer(kiln_run *run, const uint8_t *bits);

// True once the run should return: its time is up, the target is reached, or the user has stopped
// it.
bool kiln_run_over(kiln_run *run);

// What was chosen, for the user. Numbers are in the file's units.
typedef struct {
    const char *moves;
    const char *search;
    char penalty[32]; // the method's name, "given", or empty if there is no penalty
    double alpha;
    const char *conditioning; // NULL if none
    double fill_bias;
    uint32_t stages; // between which the biases adapt; 0 if they do not
    double t_start;
    double t_end;
    double offset_step;
    uint64_t iterations; // of each run; 0 if only the time limit ends a run
    uint32_t replicas;
    uint64_t pilot_iterations; // spent on choosing these settings
    uint64_t pilot_cycles;
    bool quantised;
    kiln_quantisation quantisation;
} kiln_settings;

struct kiln_plan {
    const kiln_problem *problem;
    kiln_options options;
    double deadline; // of the whole solve, on kiln_now(); infinity without --time-limit
    size_t threads;
    kiln_notes notes;

    // A planner fills in the rest. kiln_plan_free() releases them, also after a failure.
    kiln_conditioning *conditioning;
    kiln_image *image;
    kiln_device *device; // opened and loaded
    size_t runs;
    bool whole_runs; // the time limit drops the later runs, and does not cut every run short
    kiln_settings settings;
    void *strategy; // one block from malloc, which the runs only read
    bool (*search)(const kiln_plan *plan, kiln_run *run, kiln_error *error);
};

kiln_plan *kiln_plan_new(const kiln_problem *problem, const kiln_options *options,
                         kiln_error *error);
void kiln_plan_free(kiln_plan *plan);

// The planners.
bool kiln_plan_flips(kiln_plan *plan, kiln_error *error);
bool kiln_plan_permutation(kiln_plan *plan, kiln_error *error);
bool kiln_plan_sweeps(kiln_plan *plan, kiln_error *error);

// A job typical of a single-flip plan, from the run's stream: what a trace of one run should
// follow.
kiln_job kiln_plan_flip_job(const kiln_plan *plan, kiln_random *random);

// Carries out `pilot` as a run that belongs to no result, within a share of the time that is left,
// and counts its work in the settings. Its random stream depends on no seed.
bool kiln_plan_pilot(kiln_plan *plan, double time_share,
                     bool (*pilot)(const kiln_plan *plan, kiln_run *run, void *context,
                                   kiln_error *error),
                     void *context, kiln_error *error);

// Asks the user's callback, if there is one, whether planning should go on.
bool kiln_plan_may_continue(const kiln_plan *plan);

// The highest integer cost that meets --target.
int64_t kiln_plan_target_cost(const kiln_plan *plan);

struct kiln_result {
    kiln_settings settings;
    char config[64];
    bool has_cycles;
    bool reached_target;
    double seconds;
    size_t run_count;
    kiln_run *runs;
    kiln_notes notes;
};

// Takes over the plan's settings and notes, and adds what the user should know about the runs.
void kiln_result_conclude(kiln_result *result, kiln_plan *plan);

#endif
