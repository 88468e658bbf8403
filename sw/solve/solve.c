#include "solve/solve.h"

#include "search/pool.h"

static bool run_plan(const kiln_plan *plan, kiln_result *result, kiln_error *error) {
    kiln_pool_report report = {0};
    result->runs = kiln_allocate(plan->runs, sizeof *result->runs, error);
    bool succeeded = result->runs && kiln_pool_run(plan, result->runs, &report, error);
    result->run_count = report.count;
    result->reached_target = report.reached_target;
    for (size_t i = 0; succeeded && i < result->run_count; i++) {
        succeeded = kiln_recast_answer(kiln_plan_recast(plan), &result->runs[i], error);
    }
    return succeeded;
}

kiln_result *kiln_solve(const kiln_problem *problem, const kiln_options *options,
                        kiln_error *error) {
    double started = kiln_now();
    kiln_plan *plan = kiln_plan_new(problem, options, error);
    kiln_result *result = plan ? kiln_allocate(1, sizeof *result, error) : NULL;
    if (result && run_plan(plan, result, error)) {
        if (plan->device && plan->device->report) {
            plan->device->report(plan->device, plan->task->monitor, plan->task->notes);
        }
        kiln_result_conclude(result, plan);
        result->seconds = kiln_now() - started;
    } else {
        kiln_result_free(result);
        result = NULL;
    }
    kiln_plan_free(plan);
    return result;
}
