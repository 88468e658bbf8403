#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "solve/solve.h"

// A task, with what it points to.
typedef struct {
    kiln_task task;
    kiln_monitor monitor;
    kiln_notes notes;
    kiln_recast recast;
    kiln_problem watched; // a view of the problem that is searched
} owned_task;

static kiln_recast *recast_of(const kiln_task *task) {
    return &((owned_task *)task)->recast;
}

const kiln_recast *kiln_plan_recast(const kiln_plan *plan) {
    return recast_of(plan->task);
}

static kiln_task *new_task(const kiln_problem *problem, const kiln_options *options,
                           kiln_error *error) {
    owned_task *owned = kiln_allocate(1, sizeof *owned, error);
    if (!owned) {
        return NULL;
    }
    double deadline = options->time_limit.set ? kiln_now() + options->time_limit.value : INFINITY;
    kiln_monitor_init(&owned->monitor, options->listener, deadline);
    owned->task = (kiln_task){
        .problem = problem,
        .options = *options,
        .deadline = deadline,
        .threads = options->threads ? options->threads : (size_t)sysconf(_SC_NPROCESSORS_ONLN),
        .free_choice = kiln_options_leave_choice(options),
        .monitor = &owned->monitor,
        .notes = &owned->notes,
    };
    return &owned->task;
}

static void free_task(const kiln_task *task) {
    if (task) {
        kiln_monitor_free(task->monitor);
        kiln_notes_free(task->notes);
        kiln_recast_free(recast_of(task));
        free((owned_task *)task);
    }
}

// One huge coefficient dominates any sum of errors, so the lost coefficients are also counted.
// Conditioning leaves many that are tiny, and no loss.
static void warn_of_lost_cost(const kiln_task *task, const kiln_settings *settings) {
    const kiln_quantisation *report = &settings->quantisation;
    double share = (double)report->lost_coefficients / fmax((double)report->cost_coefficients, 1);
    bool many = share > task->options.tuning.lost_share && !settings->conditioning;
    bool penalised = report->alpha != 0; // native rows take no bits from the cost
    if (settings->quantised && (report->cost_erased || many)) {
        kiln_notes_add(task->notes,
                       "warning: %s has erased %sthe cost: at %u bits, %" PRIu64 " of its %" PRIu64
                       " coefficients round to zero; use more --weight-bits%s",
                       penalised ? "the penalty" : "rounding",
                       report->cost_erased ? "" : "much of ", report->weight_bits,
                       report->lost_coefficients, report->cost_coefficients,
                       penalised ? ", or a smaller --penalty" : "");
    }
}

static void announce(const kiln_plan *plan) {
    const kiln_task *task = plan->task;
    const kiln_settings *settings = &plan->settings;
    kiln_say(task->monitor,
             "plan: %s, weight %.6g, temperature %.6g to %.6g, after %" PRIu64 " pilot iterations",
             settings->search, settings->alpha, settings->t_start, settings->t_end,
             settings->pilots.iterations);
    warn_of_lost_cost(task, settings);
    if (kiln_now() >= task->deadline) {
        kiln_notes_add(task->notes, "the time limit ran out before the search began, so the "
                                    "answer is only a first guess");
    }
}

static void watch_problem(kiln_task *task) {
    kiln_problem *watched = &((owned_task *)task)->watched;
    *watched = *task->problem;
    watched->monitor = task->monitor;
    task->problem = watched;
}

static kiln_plan *make_plan(const kiln_problem *problem, const kiln_options *options,
                            bool may_guess, kiln_error *error) {
    kiln_options defaults = kiln_options_default();
    options = options ? options : &defaults;
    kiln_task *task = kiln_options_agree(options, error) ? new_task(problem, options, error) : NULL;
    const kiln_engine *engine = task ? kiln_recast_task(recast_of(task), task, error) : NULL;
    kiln_plan *plan = engine ? kiln_allocate(1, engine->plan_size, error) : NULL;
    if (!plan) {
        free_task(task);
        return NULL;
    }
    kiln_options_drop_unused(&task->options, engine, task->notes);
    plan->engine = engine;
    plan->task = task;
    watch_problem(task);
    if (!engine->plan(plan, error)) {
        if (!may_guess || !task->monitor->abandoned) {
            kiln_plan_free(plan);
            return NULL;
        }
        kiln_plan_first_guess(plan);
    }
    plan->settings.moves = engine->name;
    announce(plan);
    return plan;
}

kiln_plan *kiln_plan_new(const kiln_problem *problem, const kiln_options *options,
                         kiln_error *error) {
    return make_plan(problem, options, false, error);
}

kiln_plan *kiln_plan_or_guess(const kiln_problem *problem, const kiln_options *options,
                              kiln_error *error) {
    return make_plan(problem, options, true, error);
}

void kiln_plan_free(kiln_plan *plan) {
    if (plan) {
        plan->engine->free(plan);
        free_task(plan->task);
        free(plan);
    }
}
