// How a solve is put together: an engine is chosen, and plans; its runs are spread over threads;
// and the result gathers what they return.
#ifndef KILN_SOLVE_INTERNAL_H
#define KILN_SOLVE_INTERNAL_H

#include "solve/engines.h"
#include "solve/options.h"
#include "solve/recast.h"

// The first half of a solve. `options` may be NULL for the defaults. The notes are the task's.
kiln_plan *kiln_plan_new(const kiln_problem *problem, const kiln_options *options,
                         kiln_error *error);

// The same, but if set-up is stopped, the plan is to offer a first guess.
kiln_plan *kiln_plan_or_guess(const kiln_problem *problem, const kiln_options *options,
                              kiln_error *error);
void kiln_plan_first_guess(kiln_plan *plan);
void kiln_plan_free(kiln_plan *plan);

// How the problem of the plan's task stands to the user's.
const kiln_recast *kiln_plan_recast(const kiln_plan *plan);

struct kiln_result {
    const kiln_engine *engine;
    kiln_settings settings;
    char config[KILN_OPTION_TEXT];
    bool has_cycles;
    bool reached_target;
    double seconds;
    size_t run_count;
    size_t answer_count;
    kiln_run *runs; // and after them the best distinct answers, if those were asked for
    kiln_notes notes;
};

// Takes over the plan's settings and notes, and adds what the user should know about the runs.
// `problem` and `options` are the user's own.
void kiln_result_conclude(kiln_result *result, const kiln_plan *plan, const kiln_problem *problem,
                          const kiln_options *options);

#endif
