#include "solve/solve.h"

#include <stdlib.h>

#include "search/pool.h"

// A failure of the search leaves the runs that have an answer, and any other leaves no result.
static kiln_result *run_plan(const kiln_plan *plan, bool *complete, kiln_error *error) {
    kiln_result *result = kiln_allocate(1, sizeof *result, error);
    kiln_run *runs = result ? kiln_allocate(plan->runs, sizeof *runs, error) : NULL;
    if (!runs) {
        free(result);
        return NULL;
    }
    kiln_pool_report report = {0};
    *complete = kiln_pool_run(plan, runs, &report, error);
    *result = (kiln_result){
        .runs = runs, .run_count = report.count, .reached_target = report.reached_target};
    bool answered = result->run_count > 0;
    for (size_t i = 0; answered && i < result->run_count; i++) {
        answered = kiln_recast_answer(kiln_plan_recast(plan), &runs[i], error);
    }
    if (!answered) {
        kiln_result_free(result);
        return NULL;
    }
    if (plan->device && plan->device->report) {
        plan->device->report(plan->device, plan->task->monitor, plan->task->notes);
    }
    kiln_result_conclude(result, plan);
    return result;
}

bool kiln_solve_into(const kiln_problem *problem, const kiln_options *options, kiln_result **result,
                     kiln_error *error) {
    double started = kiln_now();
    bool complete = false;
    kiln_plan *plan = kiln_plan_new(problem, options, error);
    *result = plan ? run_plan(plan, &complete, error) : NULL;
    if (*result) {
        (*result)->seconds = kiln_now() - started;
    }
    kiln_plan_free(plan);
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
