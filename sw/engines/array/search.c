// A batch of runs on the array: a few jobs, each of which restarts its replicas by itself.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "engines/array/plan.h"
#include "search/restarts.h"

typedef struct {
    const kiln_array_plan *plan;
    kiln_run *runs; // replica r makes runs[r]; the first also counts the busy cycles
    size_t count;
    kiln_array_job job;
    kiln_array_outcome outcome;
    int64_t lowest[KILN_ARRAY_REPLICAS]; // energy offered so far
    uint8_t *bits;
} batch;

static double iterations_left(const batch *self) {
    const kiln_plan *plan = &self->plan->plan;
    uint64_t budget = plan->settings.iterations;
    double left = budget ? (double)(budget - self->runs->iterations) : KILN_ENDLESS;
    return plan->whole_runs ? left : fmin(left, floor(kiln_iterations_in_time(self->runs)));
}

kiln_temperatures kiln_array_temperatures(const kiln_array_plan *plan, double length) {
    const kiln_task *task = plan->plan.task;
    const kiln_options *options = &task->options;
    kiln_temperatures whole = {plan->recipe.t_start, plan->recipe.t_end};
    bool given = options->t_start.set || options->t_end.set || options->t0_factor.set;
    if (given || !plan->recipe.automatic || kiln_is_constrained(task->problem)) {
        return whole;
    }
    double share = length / (options->tuning.array_full_range_length * plan->image->size);
    double narrowing = sqrt(fmin(share, 1));
    double start = fmax(whole.start * narrowing, whole.end);
    return (kiln_temperatures){start, fmin(whole.end / sqrt(narrowing), sqrt(start * whole.end))};
}

static kiln_schedule anneal_of(const kiln_array_plan *plan, double length) {
    kiln_temperatures range = kiln_array_temperatures(plan, length);
    kiln_recipe recipe = plan->recipe;
    recipe.t_start = range.start;
    recipe.t_end = range.end;
    return kiln_recipe_anneal(plan->plan.task, &recipe, (uint64_t)length,
                              plan->plan.settings.quantisation.scale);
}

// A job takes all that is left, or else leaves enough for an anneal of the next length.
static void schedule_job(batch *self, const kiln_array_restarts *next) {
    double left = iterations_left(self);
    double length = floor(next->length);
    bool fits_exactly = next->length_growth == 1 && fmod(left, length) == 0;
    double room = fits_exactly ? left / length : floor(left / length - next->length_growth);
    double anneals = fmin(fmin(floor(next->anneals), room), UINT32_MAX);
    self->job.anneals = (uint32_t)fmax(anneals, 1);
    self->job.schedule = anneal_of(self->plan, anneals >= 1 ? length : left);
    self->job.key = kiln_random_key(&self->runs->random);
}

static bool run_job(batch *self, kiln_error *error) {
    kiln_job job = {
        .schedule = self->job.schedule,
        .key = self->job.key,
        .has_target = self->job.has_target,
        .target = self->job.target,
        .details = &self->job,
    };
    kiln_outcome outcome = {.details = &self->outcome};
    kiln_run_say(self->runs, "with %zu more, %" PRIu32 " anneals of %" PRIu64 " iterations",
                 self->count - 1, self->job.anneals, job.schedule.iterations);
    if (!kiln_run_job(self->runs, &job, &outcome, error)) {
        return false;
    }
    for (size_t r = 1; r < self->count; r++) {
        self->runs[r].iterations = self->runs->iterations;
        self->runs[r].cycles = self->runs->cycles;
    }
    return true;
}

// Rounding and constraints can hide a better answer behind a higher energy.
static bool may_improve(const batch *self, size_t run, kiln_array_best best) {
    const kiln_plan *plan = &self->plan->plan;
    if (!self->runs[run].answered) {
        return true;
    }
    if (plan->settings.quantisation.exact && !kiln_is_constrained(plan->task->problem)) {
        return best.energy < self->lowest[run];
    }
    return best.feasible || !self->runs[run].score.feasible;
}

static void offer(batch *self, size_t run, size_t replica) {
    kiln_array_best best = self->outcome.best[replica];
    if (!may_improve(self, run, best)) {
        return;
    }
    uint32_t size = self->plan->image->size;
    const uint16_t *origin = self->plan->origin.bits;
    const uint32_t *state = self->outcome.states + replica * kiln_array_state_words(size);
    for (uint32_t j = 0; j < size; j++) {
        self->bits[j] = kiln_array_state_bit(state, j) ^ (origin && origin[j]);
    }
    self->lowest[run] = best.energy;
    kiln_run_offer(&self->runs[run], self->bits);
}

static void collect(batch *self) {
    const kiln_array_outcome *outcome = &self->outcome;
    for (size_t r = 0; r < self->count; r++) {
        offer(self, r, r);
    }
    if (outcome->stop != KILN_STOP_TARGET) {
        return;
    }
    // A replica beyond the runs that were asked for can end the job too.
    if (outcome->winner >= self->count) {
        offer(self, 0, outcome->winner);
    }
    // If the search goes on after this, rounding made the energy only seem to meet the target.
    int64_t reached = outcome->best[outcome->winner].energy;
    self->job.target = reached - 1;
    self->job.has_target = reached > -kiln_signed_limit(self->plan->image->widths.energy_bits);
}

// The replicas share one pipeline, so one that meets the target ends them all.
static bool is_over(const batch *self) {
    bool over = self->runs->iterations == self->plan->plan.settings.iterations &&
                self->runs->iterations > 0;
    for (size_t r = 0; r < self->count; r++) {
        over |= self->runs[r].over;
    }
    return over || kiln_run_over(self->runs);
}

static bool search(batch *self, kiln_error *error) {
    kiln_array_restarts next = self->plan->restarts;
    do {
        schedule_job(self, &next);
        if (!run_job(self, error)) {
            return false;
        }
        collect(self);
        if (self->plan->alternates) {
            bool scanned = self->job.selection == KILN_ARRAY_SCAN;
            self->job.selection = scanned ? KILN_ARRAY_UNIFORM : KILN_ARRAY_SCAN;
        }
        next.length = kiln_restart_grow(next.length, next.length_growth);
        next.anneals = kiln_restart_grow(next.anneals, next.anneals_growth);
    } while (!is_over(self));
    return true;
}

bool kiln_array_search(const kiln_plan *plan, kiln_run *runs, kiln_error *error) {
    const kiln_array_plan *own = (const kiln_array_plan *)plan;
    uint32_t size = own->image->size;
    size_t words = (size_t)KILN_ARRAY_REPLICAS * kiln_array_state_words(size);
    batch self = {
        .plan = own,
        .runs = runs,
        .count = runs->batch,
        .job = own->job,
        .outcome.states = kiln_allocate(words, sizeof *self.outcome.states, error),
        .bits = kiln_allocate(size, sizeof *self.bits, error),
    };
    bool succeeded = self.outcome.states && self.bits && search(&self, error);
    free(self.outcome.states);
    free(self.bits);
    return succeeded;
}
