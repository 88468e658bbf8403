#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "engines/constrained/hooks.h"
#include "engines/constrained/plan.h"
#include "qubo/penalty.h"
#include "search/restarts.h"

// Room for a job's results. Slack bits make the states longer than an answer.
typedef struct {
    kiln_outcome outcome;
    kiln_row_states rows;
    uint8_t *bits;
} results;

static bool results_init(results *room, uint32_t size, kiln_error *error) {
    *room = (results){
        .outcome.best = kiln_allocate(size, sizeof *room->outcome.best, error),
        .outcome.last = kiln_allocate(size, sizeof *room->outcome.last, error),
        .outcome.details = &room->rows,
        .bits = kiln_allocate(size, sizeof *room->bits, error),
    };
    return room->outcome.best && room->outcome.last && room->bits;
}

static void results_free(results *room) {
    free(room->outcome.best);
    free(room->outcome.last);
    free(room->bits);
}

static const uint8_t *answer_in(results *room, const uint16_t *state, const kiln_problem *problem) {
    for (uint32_t j = 0; j < problem->variables; j++) {
        room->bits[j] = (uint8_t)state[j];
    }
    return room->bits;
}

// With a penalty or with rounding in the energy, only the host can tell that a target is met.
static kiln_target core_target(const kiln_constrained_plan *self) {
    const kiln_quantisation *report = &self->annealer.quantisation;
    if (kiln_is_constrained(self->placement.qubo) || report->max_error > 0) {
        return (kiln_target){0};
    }
    return kiln_target_energy(self->plan.task, report->scale, report->constant,
                              self->annealer.image->qubo->widths.energy_bits);
}

static void say_weights(const kiln_constrained_plan *self, const kiln_run *run,
                        const results *room) {
    const kiln_problem *problem = self->plan.task->problem;
    for (uint32_t r = 0; self->annealer.adapts && r < self->placement.count; r++) {
        const kiln_linear_row *row = &kiln_rows(problem)->rows[self->placement.native[r].index];
        double weight = kiln_row_annealer_weight(&self->annealer, r, room->rows.level[r]);
        kiln_run_say(run, "row %s ends an anneal of %" PRIu64 " iterations at weight %.4g",
                     row->name, room->outcome.iterations, weight * fabs(problem->unit) / row->unit);
    }
}

static bool anneal(const kiln_constrained_plan *self, kiln_run *run, uint64_t iterations,
                   results *room, kiln_error *error) {
    const kiln_task *task = self->plan.task;
    kiln_row_weights weights;
    kiln_job job =
        kiln_row_annealer_job(&self->annealer, &task->options.tuning, iterations, &weights);
    kiln_target target = core_target(self);
    job.key = kiln_random_key(&run->random);
    job.has_target = target.set;
    job.target = target.energy;
    if (run->iterations == 0 && kiln_run_start_state(run, room->outcome.last)) {
        job.start = room->outcome.last;
        job.schedule = kiln_warm_schedule(task, job.schedule);
    }
    if (!kiln_run_job(run, &job, &room->outcome, error)) {
        return false;
    }
    say_weights(self, run, room);

    // Where the best is not feasible, it is merely the cheapest, and the last comes closer.
    kiln_run_offer(run, answer_in(room, room->outcome.best, task->problem));
    kiln_run_offer(run, answer_in(room, room->outcome.last, task->problem));
    return true;
}

static bool fill_the_time(const kiln_constrained_plan *self, kiln_run *run, results *room,
                          kiln_error *error) {
    const kiln_tuning *tuning = &self->plan.task->options.tuning;
    double length = tuning->core_first_sweeps * self->placement.qubo->variables;
    do {
        double left = kiln_iterations_in_time(run) * tuning->flip_time_share;
        uint64_t iterations = kiln_restart_length(length, tuning->core_growth, left);
        if (!anneal(self, run, KILN_MAX(iterations, self->placement.qubo->variables), room,
                    error)) {
            return false;
        }
        length = kiln_restart_grow(length, tuning->core_growth);
    } while (!kiln_run_over(run));
    return true;
}

static bool repeat(const kiln_constrained_plan *self, kiln_run *run, results *room,
                   kiln_error *error) {
    uint64_t length = self->annealer.schedule.iterations;
    uint64_t anneals = self->plan.settings.iterations / length;
    do {
        if (!anneal(self, run, length, room, error)) {
            return false;
        }
    } while (--anneals > 0 && !kiln_run_over(run));
    return true;
}

bool kiln_constrained_search(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const kiln_constrained_plan *self = (const kiln_constrained_plan *)plan;
    results room;
    bool succeeded = results_init(&room, self->placement.qubo->variables, error) &&
                     (plan->settings.iterations ? repeat(self, run, &room, error)
                                                : fill_the_time(self, run, &room, error));
    results_free(&room);
    return succeeded;
}

typedef struct {
    kiln_constrained_plan *self;
    kiln_row_recipe *recipe;
    results room;
    bool feasible;
} alpha_pilot;

static bool try_alpha(kiln_run *run, void *context, kiln_error *error) {
    alpha_pilot *pilot = context;
    kiln_constrained_plan *self = pilot->self;
    const kiln_task *task = self->plan.task;
    const kiln_tuning *tuning = &task->options.tuning;
    kiln_widths widths = self->plan.device->capacity.widths;
    if (!kiln_row_annealer_build(&self->annealer, task, &self->placement, pilot->recipe, widths,
                                 error)) {
        return false;
    }
    double m = self->placement.qubo->variables;
    double length = fmin(tuning->core_sweeps * m, fmax(tuning->core_pilot_trials / m, m));
    kiln_row_weights weights;
    kiln_job job = kiln_row_annealer_job(&self->annealer, tuning, (uint64_t)length, &weights);
    job.key = kiln_random_key(&run->random);
    job.keep_going = kiln_run_continues;
    job.context = run;

    kiln_outcome *outcome = &pilot->room.outcome;
    if (!kiln_constrained_hooks.model(self->annealer.image, &job, widths.field_bits,
                                      task->options.device.kernel, outcome, error)) {
        return false;
    }
    run->iterations += outcome->iterations;
    const uint8_t *best = answer_in(&pilot->room, outcome->best, task->problem);
    pilot->feasible = kiln_problem_score(task->problem, best).feasible;
    return true;
}

// A few significant bits are enough, and keep the couplings exact.
static double coarsened(double alpha) {
    int exponent = ilogb(alpha) - 2;
    return ldexp(ceil(ldexp(alpha, -exponent)), exponent);
}

// From a weight at which no coupling of G counts, to one at which no flip's gain pays for a step.
static bool bracket_alpha(const kiln_constrained_plan *self, const kiln_row_recipe *recipe,
                          double *low, double *high, kiln_error *error) {
    kiln_range cost;
    kiln_range both;
    const kiln_problem *qubo = self->placement.qubo;
    if (!kiln_range_measure(&(kiln_objective){.problem = qubo}, &cost, error) ||
        !kiln_range_measure(&(kiln_objective){.problem = qubo, .alpha = 1}, &both, error)) {
        return false;
    }
    *low = recipe->typical / (8 * fmax(both.coupling - cost.coupling, 2));
    *high = 2 * fmax(cost.field, 1);
    return true;
}

bool kiln_constrained_seek_alpha(kiln_constrained_plan *self, kiln_row_recipe *recipe,
                                 kiln_error *error) {
    const kiln_task *task = self->plan.task;
    const kiln_tuning *tuning = &task->options.tuning;
    alpha_pilot pilot = {.self = self, .recipe = recipe};
    double low = 0;
    double high = 0;
    bool succeeded = results_init(&pilot.room, self->placement.qubo->variables, error) &&
                     bracket_alpha(self, recipe, &low, &high, error);
    while (succeeded && log2(high / low) > tuning->core_alpha_octaves &&
           kiln_task_continues(task)) {
        double middle = sqrt(low * high);
        recipe->alpha = coarsened(middle);
        succeeded = kiln_pilot(task, NULL, tuning->pilot_time_share, &self->plan.settings.pilots,
                               try_alpha, &pilot, error);
        kiln_say(task->monitor, "pilot: weight %.4g in the couplings ends %s",
                 kiln_alpha_in_file_units(self->placement.qubo, recipe->alpha),
                 pilot.feasible ? "feasible" : "infeasible");
        *(pilot.feasible ? &high : &low) = middle;
    }
    recipe->alpha = succeeded ? coarsened(high * tuning->core_alpha_margin) : 0;
    results_free(&pilot.room);
    return succeeded;
}
