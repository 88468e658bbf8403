#include "solve/solve.h"

#include <stdlib.h>

#include "search/pool.h"
#include "solve/answers.h"

// A failure of the search leaves the runs that have an answer, and any other leaves no result.
static bool run_plan(const kiln_way_back *way, kiln_result *result, bool *complete,
                     kiln_error *error) {
    const kiln_plan *plan = way->plan;
    size_t answers = way->options->answers;
    kiln_archive found;
    kiln_archive *archive = answers ? &found : NULL;
    result->runs = kiln_allocate(plan->runs + answers, sizeof *result->runs, error);
    if ((!archive || kiln_archive_init(archive, plan->task->problem->variables, answers, error)) &&
        result->runs) {
        *complete = kiln_pool_run(plan, result->runs, &result->run_count, archive, error);
    }
    bool answered = result->run_count > 0 && kiln_gather_answers(way, archive, result, error);
    if (archive) {
        kiln_archive_free(archive);
    }
    return answered;
}

static kiln_result *solve_presolved(const kiln_way_back *way, bool *complete, kiln_error *error) {
    const kiln_plan *plan = way->plan;
    kiln_result *result = kiln_allocate(1, sizeof *result, error);
    if (!result || !run_plan(way, result, complete, error)) {
        kiln_result_free(result);
        return NULL;
    }
    for (size_t k = 0; k < way->presolve->notes.count; k++) {
        kiln_notes_add(plan->task->notes, "%s", way->presolve->notes.lines[k]);
    }
    if (plan->device && plan->device->report) {
        plan->device->report(plan->device, plan->task->monitor, plan->task->notes);
    }
    kiln_result_conclude(result, plan, way->presolve->problem, way->options);
    return result;
}

bool kiln_solve_into(const kiln_problem *problem, const kiln_options *options, kiln_result **result,
                     kiln_error *error) {
    if (!kiln_given(result, error)) {
        return false;
    }
    *result = NULL;
    if (!kiln_given(problem, error)) {
        return false;
    }
    double started = kiln_now();
    kiln_options given = options ? *options : kiln_options_default();
    kiln_options adapted = given;
    kiln_presolve presolve = {0};
    const kiln_problem *left = kiln_presolve_problem(&presolve, problem, &adapted, error);
    adapted.time_limit.value -= kiln_now() - started;
    kiln_plan *plan = left ? kiln_plan_or_guess(left, &adapted, error) : NULL;

    bool complete = false;
    *result =
        plan ? solve_presolved(&(kiln_way_back){plan, &presolve, &given}, &complete, error) : NULL;
    if (*result) {
        (*result)->seconds = kiln_now() - started;
    }
    kiln_plan_free(plan);
    kiln_presolve_free(&presolve);
    return *result && complete;
}

kiln_result *kiln_solve(const kiln_problem *problem, const kiln_options *options,
                        kiln_error *error) {
    kiln_result *result = NULL;
    if (!kiln_solve_into(problem, options, &result, error)) {
        kiln_result_free(result);
        return NULL;
    }
    return result;
}
