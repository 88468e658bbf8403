// The adaptive search. Anneals come in pairs, which learn the range of temperatures; tabu search
// competes with them for the work; and the states of a sparse image are merged.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/sweep/learner.h"
#include "engines/sweep/merge.h"
#include "engines/sweep/plan.h"
#include "engines/sweep/tabu.h"

// Rescoring takes as long as many sweeps, so this many go by before an answer is first offered.
enum { QUIET_SWEEPS = 512 };

// A merge takes about as long as this many sweeps.
enum { MERGE_SWEEPS = 3 };

// On the exact image, after an anneal of the coarse one.
enum { DESCENT_SWEEPS = 3 };

// Work is in sweeps.
typedef struct {
    double work;
    int64_t lowest;
    double work_to_lowest;
} record;

typedef struct {
    const kiln_sweep_plan *plan;
    const kiln_tuning *tuning;
    kiln_run *run;
    kiln_sweeper *sweeper;
    kiln_sweeper *coarse; // NULL if the plan has no coarse image
    kiln_learner learner;
    kiln_sweep_tabu *tabu; // NULL until its first walk
    kiln_merger merger;

    record annealing;
    record walking;
    record overall;
    uint8_t *best;
    bool offered; // the run has seen `best`

    uint32_t merges; // of replicas, after the next anneal
    uint8_t *merged;
    uint8_t *replica;
} search;

static void note(record *self, double work, int64_t energy) {
    self->work += work;
    if (energy < self->lowest) {
        self->lowest = energy;
        self->work_to_lowest = self->work;
    }
}

static bool meets_target(const search *self, int64_t energy) {
    return self->plan->job.has_target && energy <= self->plan->job.target;
}

static void offer_best(search *self) {
    if (!self->offered) {
        kiln_run_offer(self->run, self->best);
        self->offered = true;
    }
}

static void finish_turn(search *self, record *tactic, double work, const uint8_t *bits,
                        int64_t energy) {
    const kiln_plan *plan = &self->plan->plan;
    if (energy < self->overall.lowest) {
        memcpy(self->best, bits, plan->image->size);
        self->offered = false;
    }
    note(tactic, work, energy);
    note(&self->overall, work, energy);
    uint64_t budget = plan->settings.iterations ? plan->settings.iterations : UINT64_MAX;
    self->run->iterations = KILN_MIN((uint64_t)ceil(self->overall.work), budget);
    if (!self->plan->ranks_answers || plan->task->options.answers) {
        kiln_run_offer(self->run, bits);
        self->offered = true;
    } else if (self->overall.work >= QUIET_SWEEPS || meets_target(self, energy)) {
        offer_best(self);
    }
}

// Improves an anneal's best state with its other replicas, and then with the run's best.
static void merge_and_finish(search *self, kiln_sweep_outcome outcome) {
    const kiln_plan *plan = &self->plan->plan;
    uint32_t replicas = plan->settings.replicas;
    double affordable = self->tuning->adaptive_merge_share * (double)outcome.sweeps / MERGE_SWEEPS;
    uint32_t merges = replicas > 1 ? (uint32_t)fmin(fmax(self->merges, affordable), replicas) : 0;
    int64_t energy = outcome.energy;
    memcpy(self->merged, outcome.bits, plan->image->size);
    uint32_t done = 0;
    for (; done < merges && !meets_target(self, energy); done++) {
        kiln_sweeper_read_replica(self->coarse ? self->coarse : self->sweeper, done, self->replica);
        energy += kiln_merge(&self->merger, self->merged, self->replica);
    }
    self->merges = energy < outcome.energy ? 4 * merges : (merges + 1) / 2;
    if (self->overall.work > 0 && !meets_target(self, energy)) {
        energy += kiln_merge(&self->merger, self->merged, self->best);
        done++;
    }
    finish_turn(self, &self->annealing, (double)(outcome.sweeps + (uint64_t)done * MERGE_SWEEPS),
                self->merged, energy);
}

static bool tabu_leads(const search *self) {
    const record *own = &self->walking;
    const record *rival = &self->annealing;
    return own->lowest != rival->lowest ? own->lowest < rival->lowest
                                        : own->work_to_lowest < rival->work_to_lowest;
}

static double tabu_share(const search *self) {
    if (!kiln_sweep_tabu_suits(self->plan->image)) {
        return 0;
    }
    const kiln_tuning *tuning = self->tuning;
    double smallness = fmin(tuning->adaptive_tabu_size / self->plan->image->size, 1);
    return tabu_leads(self) ? tuning->adaptive_tabu_lead_share
                            : smallness * tuning->adaptive_tabu_share;
}

// Without a target there is no gain in an early answer, so once the range is known, the rest goes
// into one long anneal.
static double next_length(const search *self) {
    const kiln_tuning *tuning = self->tuning;
    const kiln_plan *plan = &self->plan->plan;
    double left = kiln_sweeps_left(plan, self->run);
    double done = self->overall.work;
    bool has_learnt =
        !plan->task->options.target.set && done > tuning->adaptive_learning_share * (done + left);
    double longest = has_learnt ? left / (1 + tabu_share(self)) : 0;
    return fmax(longest, fmin(self->learner.length, left));
}

static kiln_sweep_outcome carry_out(search *self, kiln_sweep_job job) {
    kiln_random *random = &self->run->random;
    if (!self->coarse) {
        return kiln_sweeper_anneal(self->sweeper, &job, random);
    }
    job.t_start *= self->plan->coarse_scale;
    job.t_end *= self->plan->coarse_scale;
    job.has_target = false;
    kiln_sweep_outcome rough = kiln_sweeper_anneal(self->coarse, &job, random);
    kiln_sweep_job descent = {.sweeps = DESCENT_SWEEPS, .start = rough.bits};
    kiln_sweep_outcome exact = kiln_sweeper_anneal(self->sweeper, &descent, random);
    exact.sweeps += rough.sweeps;
    return exact;
}

static void anneal(search *self) {
    kiln_run *run = self->run;
    kiln_learner *learner = &self->learner;
    kiln_sweep_job job = self->plan->job;
    double length = next_length(self);
    job.sweeps = (uint64_t)fmax(length, 1);
    job.start = self->overall.work == 0 ? run->start : NULL;
    bool learns = length == learner->length && !job.start;
    kiln_temperatures range = learns ? kiln_learner_propose(learner, &run->random) : learner->guess;
    job.t_start = job.start ? kiln_warm_temperature(self->plan->plan.task, range) : range.start;
    job.t_end = range.end;
    job.keep_going = kiln_run_continues;
    job.context = run;
    double unit = self->plan->plan.settings.t_start / self->plan->job.t_start;
    kiln_run_say(run, "an anneal of %" PRIu64 " sweeps, at temperatures from %.3g to %.3g",
                 job.sweeps, job.t_start * unit, job.t_end * unit);

    kiln_sweep_outcome outcome = carry_out(self, job);
    outcome.sweeps = KILN_MAX(outcome.sweeps, 1);
    if (learns) {
        kiln_learner_report(learner, outcome.energy);
    }
    if (self->merger.image) {
        merge_and_finish(self, outcome);
    } else {
        finish_turn(self, &self->annealing, (double)outcome.sweeps, outcome.bits, outcome.energy);
    }
}

// In sweeps, by the same rough model as kiln_sweep_nanoseconds().
static double work_of_moves(const kiln_image *image, double moves) {
    double m = image->size;
    double row = image->row_start ? 20 + 2 * (double)image->row_start[image->size] / m : m / 32;
    return moves * (60 + m / 8 + row) / kiln_sweep_nanoseconds(image);
}

static bool walk(search *self, kiln_error *error) {
    const kiln_sweep_plan *plan = self->plan;
    if (!self->tabu) {
        self->tabu = kiln_sweep_tabu_new(&plan->setup, self->tuning, self->run->start, error);
    }
    if (!self->tabu) {
        return false;
    }
    int64_t target = plan->job.has_target ? plan->job.target : INT64_MIN;
    kiln_sweep_outcome outcome = kiln_sweep_tabu_walk(self->tabu, target, &self->run->random);
    finish_turn(self, &self->walking, work_of_moves(plan->image, (double)outcome.sweeps + 1),
                outcome.bits, outcome.energy);
    return true;
}

static bool is_turn_of_tabu(const search *self) {
    const kiln_image *image = self->plan->image;
    double next = work_of_moves(image, self->tuning->adaptive_walk_length * image->size);
    return self->walking.work + next / 2 < tabu_share(self) * self->annealing.work;
}

// Where the user has set no goal, a best that has stood for long is taken to be final.
static bool has_stalled(const search *self) {
    const kiln_options *options = &self->plan->plan.task->options;
    bool has_goal = options->target.set || options->time_limit.set || options->iterations;
    double found = fmax(self->overall.work_to_lowest, QUIET_SWEEPS);
    return !has_goal && self->overall.work > self->tuning->adaptive_patience * found;
}

static bool take_turns(search *self, kiln_error *error) {
    kiln_run *run = self->run;
    do {
        if (!is_turn_of_tabu(self)) {
            anneal(self);
        } else if (!walk(self, error)) {
            return false;
        }
    } while (run->iterations != self->plan->plan.settings.iterations && !has_stalled(self) &&
             !kiln_run_over(run));
    offer_best(self);
    kiln_run_say(run, "tabu search had %.0f%% of the work, and %s",
                 100 * self->walking.work / self->overall.work, tabu_leads(self) ? "won" : "lost");
    return true;
}

// Replicas are so many tries at once that short anneals of them are a waste.
static double first_length(const kiln_sweep_plan *self) {
    const kiln_tuning *tuning = &self->plan.task->options.tuning;
    double by_size =
        fmin(tuning->adaptive_first_length * self->image->size, tuning->adaptive_longest_first);
    return fmax(self->plan.settings.replicas > 1 ? by_size : 0, tuning->sweep_first_length);
}

bool kiln_sweep_adaptive(const kiln_sweep_plan *self, kiln_run *run, kiln_error *error) {
    const kiln_image *image = self->image;
    const kiln_tuning *tuning = &self->plan.task->options.tuning;
    const record empty = {.lowest = INT64_MAX};
    const kiln_sweep_setup coarse = {.image = self->coarse, .kernel = self->setup.kernel};
    search state = {
        .plan = self,
        .tuning = tuning,
        .run = run,
        .sweeper = kiln_sweeper_new(&self->setup, error),
        .annealing = empty,
        .walking = empty,
        .overall = empty,
        .best = kiln_allocate(image->size, 1, error),
        .coarse = self->coarse ? kiln_sweeper_new(&coarse, error) : NULL,
        .learner = {.options = &self->plan.task->options,
                    .guess = {self->job.t_start, self->job.t_end},
                    .length = first_length(self)},
        .merges = (uint32_t)tuning->adaptive_merges,
        .merged = kiln_allocate(image->size, 1, error),
        .replica = kiln_allocate(image->size, 1, error),
    };
    bool merges = image->row_start && tuning->adaptive_merges > 0;
    bool searched = state.sweeper && (state.coarse || !self->coarse) && state.best &&
                    state.merged && state.replica &&
                    (!merges || kiln_merger_init(&state.merger, image, error)) &&
                    take_turns(&state, error);
    kiln_sweeper_free(state.sweeper);
    kiln_sweeper_free(state.coarse);
    kiln_sweep_tabu_free(state.tabu);
    kiln_merger_free(&state.merger);
    free(state.best);
    free(state.merged);
    free(state.replica);
    return searched;
}
