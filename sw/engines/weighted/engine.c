// The search for models with rows: it weighs each row as it goes, and needs no slack bits.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "engines/weighted/search.h"
#include "search/engine.h"

typedef struct {
    kiln_plan plan;
    kiln_compiled compiled;
} weighted_plan;

static bool has_integers(const kiln_problem *problem) {
    bool found = false;
    for (uint32_t v = 0; kiln_is_model(problem) && v < problem->model->variable_names.count; v++) {
        found = found || problem->model->variables[v].bits > 1;
    }
    return found;
}

// --penalty as a number; 0 if the weights adapt, and negative if it names a method.
static double given_penalty(const kiln_options *options) {
    double penalty = 0;
    bool adapts = !options->penalty[0] || strcmp(options->penalty, "auto") == 0;
    return adapts ? 0 : kiln_option_number(options->penalty, &penalty) ? penalty : -1;
}

static bool accepts(const kiln_task *task, kiln_error *error) {
    const kiln_problem *problem = task->problem;
    if (problem->kind != KILN_QUBO || kiln_find_constraint(problem, KILN_QUADRATIC)) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "--moves weighted needs the constraints as linear rows, as an LP file has "
                         "them; this problem has %s",
                         problem->kind == KILN_QUBO ? "only a penalty function G"
                                                    : "the matrices of a QAP or TSP");
    }
    if (task->options.preset == KILN_PRESET_PAPER) {
        return kiln_fail(
            error, KILN_ERROR_INPUT,
            "--preset paper makes single flips, so it cannot go with --moves weighted");
    }
    if (given_penalty(&task->options) < 0) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "--penalty %s weighs a penalty function G, which --moves weighted does "
                         "without; give a number, or auto",
                         task->options.penalty);
    }
    return true;
}

static kiln_fitness fitness(const kiln_task *task) {
    const kiln_problem *problem = task->problem;
    kiln_options others = task->options;
    others.penalty[0] = '\0';
    bool is_stated =
        kiln_is_model(problem) && (kiln_is_constrained(problem) || has_integers(problem));
    bool suits = (kiln_has_rows(problem) || is_stated) && !kiln_option_for_qubos(&others);
    return suits ? KILN_MADE_FOR_IT : KILN_UNSUITED;
}

// The budget depends on no clock, so that a solve can be repeated. A tiny model needs less of it.
static uint64_t default_work(const kiln_task *task, const kiln_program *program) {
    const kiln_tuning *tuning = &task->options.tuning;
    double bits = task->problem->variables + 1;
    double speed = sqrt(tuning->weighted_cached_size / (double)kiln_program_size(program));
    double affordable = tuning->weighted_work * fmin(fmax(speed, tuning->weighted_least_work), 1);
    double work = fmin(affordable, tuning->weighted_small_work * bits * bits);
    return (uint64_t)work * (uint64_t)(task->options.target.set ? tuning->target_patience : 1);
}

static bool make_plan(kiln_plan *plan, kiln_error *error) {
    const kiln_task *task = plan->task;
    const kiln_options *options = &task->options;
    kiln_compiled *compiled = &((weighted_plan *)plan)->compiled;
    double penalty = given_penalty(options);
    if (!kiln_compile(task->problem, penalty, compiled, error)) {
        return false;
    }
    const kiln_program *program = compiled->program;
    kiln_say(task->monitor,
             "program: %u variables, %u groups and %u rows; %zu slacks became prices, and %zu "
             "conflicts couplings",
             program->variable_count, program->groups.lines, program->terms.lines,
             compiled->presolved.slack_count, compiled->presolved.conflict_count);

    bool timed = options->time_limit.set && !options->iterations;
    plan->runs = options->runs ? options->runs : timed ? task->threads : 1;
    plan->whole_runs = !timed;
    plan->settings.iterations =
        options->iterations || timed ? options->iterations : default_work(task, program);
    plan->settings.search = "restarts";
    plan->settings.alpha = penalty;
    snprintf(plan->settings.penalty, sizeof plan->settings.penalty, "%s",
             penalty > 0 ? "given" : "");
    return true;
}

static void free_plan(kiln_plan *plan) {
    kiln_compiled_free(&((weighted_plan *)plan)->compiled);
}

static bool search(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const kiln_compiled *compiled = &((const weighted_plan *)plan)->compiled;
    if (!kiln_weighted_run(compiled, run, plan->settings.iterations, run->start, error)) {
        return false;
    }
    // Whoever asks for a number of runs gets each of them.
    if (run->proved && plan->task->options.runs == 0) {
        run->team->stopped = true;
    }
    // A proof about rounded costs ends the search, but says nothing certain of the user's.
    if (run->score.feasible && plan->task->problem->original_cost.count > 0) {
        run->proved = false;
    }
    return true;
}

const kiln_engine kiln_weighted_engine = {
    .name = "weighted",
    .title = "weighted moves",
    .options = "penalty iterations t-start t-end",
    .takes_rows = true,
    .accepts = accepts,
    .fitness = fitness,
    .plan_size = sizeof(weighted_plan),
    .plan = make_plan,
    .free = free_plan,
    .search = search,
};
