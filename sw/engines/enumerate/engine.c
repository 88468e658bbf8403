// Tries every state of a small problem, which proves its answer optimal.
#include <stdlib.h>

#include "engines/enumerate/rows.h"
#include "search/engine.h"

// A row's table takes 2.5 kB.
enum { MOST_ROWS = 20000 };

// A G that was rounded is this near zero, as a share of its magnitude, wherever it holds.
#define ROUNDING_SHARE 1e-9

typedef struct {
    kiln_state_table cost;
    kiln_state_table constraint;
} tables;

typedef struct {
    kiln_plan plan;
    tables *functions;
    kiln_row_checks *rows;
    int64_t tolerance; // of G
} enumeration;

static bool accepts(const kiln_task *task, kiln_error *error) {
    const kiln_problem *problem = task->problem;
    if (problem->variables > KILN_MOST_TABULATED ||
        kiln_groups(problem)->count + kiln_rows(problem)->count > MOST_ROWS) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "enumeration takes up to %d variables and %d rows, and this problem has "
                         "%u variables; leave out --moves",
                         KILN_MOST_TABULATED, MOST_ROWS, problem->variables);
    }
    // Only a permutation's cost is known to fit, so that of any other state must be checked.
    tables *functions = kiln_allocate(1, sizeof *functions, error);
    bool fits = functions &&
                kiln_tables_of_problem(problem, &functions->cost, &functions->constraint, error) &&
                (functions->cost.magnitude < KILN_SUM_LIMIT ||
                 kiln_fail(error, KILN_ERROR_INPUT,
                           "the costs are too large to enumerate; leave out --moves"));
    free(functions);
    return fits;
}

static kiln_fitness fitness(const kiln_task *task) {
    bool quick =
        task->problem->variables <= (uint32_t)task->options.tuning.enumerate_most_variables;
    return task->free_choice && quick ? KILN_EXACT : KILN_UNSUITED;
}

static bool make_plan(kiln_plan *plan, kiln_error *error) {
    enumeration *self = (enumeration *)plan;
    const kiln_problem *problem = plan->task->problem;
    tables *functions = self->functions = kiln_allocate(1, sizeof *functions, error);
    self->rows = kiln_row_checks_new(problem, error);
    if (!functions || !self->rows ||
        !kiln_tables_of_problem(problem, &functions->cost, &functions->constraint, error)) {
        return false;
    }
    kiln_table_prepare(&functions->cost, problem->variables);
    kiln_table_prepare(&functions->constraint, problem->variables);
    const kiln_constraint *quadratic = kiln_find_constraint(problem, KILN_QUADRATIC);
    if (quadratic && quadratic->original.count > 0) {
        self->tolerance = (int64_t)(ROUNDING_SHARE * functions->constraint.magnitude) + 1;
    }

    // Every run has the same answer, so one pass makes them all.
    plan->batch = plan->runs = KILN_MAX(plan->task->options.runs, 1);
    plan->whole_runs = true;
    plan->settings.search = "enumeration";
    plan->settings.iterations = UINT64_C(1) << problem->variables;
    return true;
}

static void try_block(const enumeration *self, kiln_run *run, uint32_t high) {
    uint32_t variables = self->plan.task->problem->variables;
    tables *functions = self->functions;
    int64_t cutoff = kiln_run_cutoff(run);
    if (kiln_table_fill_block(&functions->cost, high) >= cutoff) {
        return;
    }
    kiln_table_fill_block(&functions->constraint, high);
    for (uint32_t low = 0; low < kiln_block_states(variables); low++) {
        if (functions->cost.value[low] < cutoff &&
            llabs(functions->constraint.value[low]) <= self->tolerance &&
            kiln_rows_hold(self->rows, high + low)) {
            uint8_t bits[KILN_MOST_TABULATED];
            kiln_state_bits(high + low, variables, bits);
            kiln_run_offer(run, bits);
            cutoff = kiln_run_cutoff(run);
        }
    }
}

static bool search(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    (void)error;
    kiln_run_offer(run, (const uint8_t[KILN_MOST_TABULATED]){0});
    do {
        try_block((const enumeration *)plan, run, (uint32_t)run->iterations);
        run->iterations += kiln_block_states(plan->task->problem->variables);
    } while (run->iterations < plan->settings.iterations && !kiln_run_over(run));
    run->proved = run->iterations == plan->settings.iterations;
    for (size_t k = 1; k < run->batch; k++) {
        kiln_run_offer(&run[k], run->bits);
    }
    return true;
}

static void free_plan(kiln_plan *plan) {
    enumeration *self = (enumeration *)plan;
    free(self->functions);
    free(self->rows);
}

const kiln_engine kiln_enumerate_engine = {
    .name = "enumerate",
    .title = "enumeration",
    .options = "",
    .takes_rows = true,
    .accepts = accepts,
    .fitness = fitness,
    .plan_size = sizeof(enumeration),
    .plan = make_plan,
    .free = free_plan,
    .search = search,
};
