// The array: Algorithm 1 on sixteen replicas at once, with the whole search on the device.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "engines/array/plan.h"
#include "search/restarts.h"

static bool accepts(const kiln_task *task, kiln_error *error) {
    uint64_t bits = task->options.weight_bits;
    return bits <= KILN_ARRAY_MOST_WEIGHT_BITS ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "the array holds up to %d bits a coupling, and --weight-bits asks for %" PRIu64
                     "; --moves flip takes more",
                     KILN_ARRAY_MOST_WEIGHT_BITS, bits);
}

// It is for hardware. On a processor, other engines are faster.
static kiln_fitness fitness(const kiln_task *task) {
    return task->options.selection != KILN_SELECTION_DEFAULT ? KILN_MADE_FOR_IT : KILN_UNSUITED;
}

static uint64_t choose_iterations(const kiln_array_plan *self) {
    const kiln_options *options = &self->plan.task->options;
    const kiln_tuning *tuning = &options->tuning;
    double iterations = (double)self->recipe.iterations;
    if (options->iterations || !self->recipe.automatic) {
        return self->recipe.iterations;
    }
    double m = self->image->size;
    if (self->recipe.one_hot_side) {
        iterations *= tuning->array_grid_work;
    }
    double affordable = tuning->flip_most_trials / (KILN_ARRAY_REPLICAS * m);
    iterations = fmin(iterations, fmax(affordable, tuning->flip_fewest_sweeps * m));
    return (uint64_t)(iterations * (options->target.set ? tuning->target_patience : 1));
}

// The biases of a grid cannot adapt as they do for single flips. Many short anneals make up for it,
// since a replica that is caught in an infeasible state soon starts again.
static kiln_array_restarts choose_restarts(const kiln_array_plan *self) {
    const kiln_task *task = self->plan.task;
    const kiln_tuning *tuning = &task->options.tuning;
    double m = self->image->size;
    if (self->recipe.one_hot_side) {
        double length = fmax(tuning->array_grid_length * m * m, tuning->array_first_length * m);
        return (kiln_array_restarts){length, 1, tuning->array_grid_anneals, M_SQRT2};
    }
    bool has_deadline = isfinite(task->deadline);
    if (!self->recipe.automatic || (task->options.iterations && !has_deadline)) {
        return (kiln_array_restarts){KILN_ENDLESS, 1, 1, 1};
    }
    if (has_deadline || task->options.target.set) {
        return (kiln_array_restarts){tuning->array_first_length * m, tuning->array_growth,
                                     tuning->array_anneals, 1};
    }
    // Nothing is gained by an early answer, and every job costs round trips.
    double length = (double)self->plan.settings.iterations / tuning->array_default_anneals;
    return (kiln_array_restarts){fmax(length, 1), 1, tuning->array_default_anneals, 1};
}

static void choose_runs(kiln_array_plan *self) {
    kiln_plan *plan = &self->plan;
    const kiln_options *options = &plan->task->options;
    bool follows_clock = self->recipe.automatic && isfinite(plan->task->deadline);
    plan->batch = KILN_ARRAY_REPLICAS;
    plan->runs = options->runs ? options->runs : KILN_ARRAY_REPLICAS;
    plan->whole_runs = !follows_clock;
    plan->settings.iterations = choose_iterations(self);
    if (follows_clock && !options->iterations && !options->runs) {
        plan->runs *= plan->device->concurrent ? plan->task->threads : 1;
        plan->settings.iterations = 0;
    }
}

// A scan is the faster, but it fills a grid in the same order every time, which on some problems
// always leads into the same valley.
static void choose_selection(kiln_array_plan *self) {
    kiln_selection asked = self->plan.task->options.selection;
    bool is_free = asked == KILN_SELECTION_DEFAULT && self->recipe.automatic;
    bool scans = is_free || asked == KILN_SELECTION_SCAN;
    self->job.selection = scans ? KILN_ARRAY_SCAN : KILN_ARRAY_UNIFORM;
    self->plan.settings.selection = scans ? "scan" : "uniform";
    self->alternates = is_free && self->recipe.one_hot_side;
    if (self->alternates) {
        self->plan.settings.selection = "alternating";
    }
}

static void choose_target(kiln_array_plan *self) {
    const kiln_task *task = self->plan.task;
    const kiln_quantisation *report = &self->plan.settings.quantisation;
    // Under a constraint that the device cannot check, a low energy need not be an answer.
    bool can_judge = !kiln_is_constrained(task->problem) || self->recipe.one_hot_side;
    kiln_target target = kiln_target_energy(task, report->scale, report->constant,
                                            self->quantised->widths.energy_bits);
    int64_t moved = target.energy - self->origin.energy;
    int64_t limit = kiln_signed_limit(self->image->widths.energy_bits);
    self->job.has_target = target.set && can_judge && moved >= -limit;
    self->job.target = KILN_MIN(moved, limit);
}

static void describe_longest_anneal(kiln_array_plan *self) {
    kiln_settings *settings = &self->plan.settings;
    double length = settings->iterations ? (double)settings->iterations : KILN_ENDLESS;
    kiln_temperatures range = kiln_array_temperatures(self, length);
    double unit = fabs(self->plan.task->problem->unit);
    settings->t_start = range.start * unit;
    settings->t_end = range.end * unit;
}

static bool make_plan(kiln_plan *plan, kiln_error *error) {
    kiln_array_plan *self = (kiln_array_plan *)plan;
    if (!kiln_array_open_named(self, error) ||
        !kiln_recipe_choose(plan->task, &self->recipe, error)) {
        return false;
    }
    // The pilot has put the multipliers into the biases, where they stay.
    self->recipe.objective.biases_move = false;
    if (!kiln_array_load_recipe(self, error)) {
        return false;
    }
    kiln_recipe_describe(&self->recipe, &plan->settings);
    plan->settings.search = "restarts";
    self->job.one_hot_side = self->recipe.one_hot_side;
    choose_selection(self);
    choose_target(self);
    choose_runs(self);
    self->restarts = choose_restarts(self);
    describe_longest_anneal(self);
    if (plan->task->options.starts.count > 0) {
        kiln_notes_add(plan->task->notes,
                       "the array anneals from all zeros, so the start is only the answer to beat");
    }
    return true;
}

static void free_plan(kiln_plan *plan) {
    kiln_array_plan *self = (kiln_array_plan *)plan;
    kiln_device_close(plan->device);
    kiln_recipe_free(&self->recipe);
    kiln_image_free(self->quantised);
    kiln_array_origin_free(&self->origin);
    free(self->image);
}

const kiln_engine kiln_array_engine = {
    .name = "array",
    .title = "the array's flips",
    .options = KILN_RECIPE_OPTIONS " cooling offset-step selection kernel",
    .accepts = accepts,
    .fitness = fitness,
    .plan_size = sizeof(kiln_array_plan),
    .plan = make_plan,
    .free = free_plan,
    .search = kiln_array_search,
    .hooks = &kiln_array_hooks,
};
