#include "engines/permutation/search.h"

#include "engines/permutation/moves.h"
#include "search/restarts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PILOTS_TO_CATCH_UP = 64 };

double kiln_perm_in_range(const kiln_perm_plan *plan, double temperature) {
    return fmin(fmax(temperature, plan->coldest), plan->hottest);
}

void kiln_perm_search_offer(kiln_perm_search *search) {
    if (search->best_offered) {
        return;
    }
    search->best_offered = true;
    for (uint32_t i = 0; i < search->n; i++) {
        search->permutation[i] = search->best[i] + 1U;
    }
    kiln_problem_encode(search->plan->plan.task->problem, search->permutation, search->bits);
    kiln_run_offer(search->run, search->bits);
}

void kiln_perm_search_keep(kiln_perm_search *search, const uint16_t *state, int64_t energy) {
    if (energy >= search->best_energy) {
        return;
    }
    memcpy(search->best, state, search->n * sizeof *state);
    search->best_energy = energy;
    search->best_offered = false;
    if (search->plan->target.set && energy <= search->plan->target.energy) {
        kiln_perm_search_offer(search);
    }
}

int64_t kiln_perm_search_job(kiln_perm_search *search, const uint16_t *start, uint16_t *last,
                             double from, double to, uint64_t iterations) {
    const kiln_perm_plan *plan = search->plan;
    uint64_t left = kiln_perm_search_left(search);
    if (left == 0) {
        return INT64_MAX;
    }
    iterations = search->settings->iterations ? KILN_MIN(iterations, left) : iterations;
    kiln_job job = {
        .schedule =
            kiln_schedule_make(iterations, from, to, (double)iterations - 1, plan->offset_step),
        .key = kiln_random_key(&search->run->random),
        .start = start,
        .has_target = plan->target.set,
        .target = plan->target.energy,
    };
    kiln_outcome outcome = {.best = search->job_best, .last = last};
    if (!kiln_run_job(search->run, &job, &outcome, search->error)) {
        search->failed = true;
        return INT64_MAX;
    }
    search->lowest = KILN_MIN(search->lowest, outcome.best_energy);
    kiln_perm_search_keep(search, outcome.best, outcome.best_energy);
    return outcome.last_energy;
}

int64_t kiln_perm_search_quench(kiln_perm_search *search, uint16_t *state) {
    return kiln_perm_search_job(search, state, state, 0, 0, search->quench_length);
}

uint32_t kiln_perm_distance(uint32_t n, const uint16_t *one, const uint16_t *other) {
    uint32_t distance = 0;
    for (uint32_t i = 0; i < n; i++) {
        distance += one[i] != other[i];
    }
    return distance;
}

uint64_t kiln_perm_search_left(kiln_perm_search *search) {
    kiln_run *run = search->run;
    if (search->failed || kiln_run_over(run)) {
        return 0;
    }
    uint64_t budget = search->settings->iterations;
    return budget > 0 ? budget - run->iterations : (uint64_t)kiln_iterations_in_time(run);
}

// The search's own anneals begin at random; this one gives them the start's best to beat and to
// breed.
static void improve_start(kiln_perm_search *search) {
    const kiln_perm_plan *plan = search->plan;
    const kiln_task *task = plan->plan.task;
    if (!search->run->start || !kiln_problem_score(task->problem, search->run->start).feasible) {
        return;
    }
    kiln_problem_decode(task->problem, search->run->start, search->permutation);
    uint16_t *state = search->job_best;
    for (uint32_t i = 0; i < search->n; i++) {
        state[i] = (uint16_t)(search->permutation[i] - 1);
    }
    kiln_perm_search_keep(search, state, kiln_perm_energy(search->matrices, state));
    kiln_temperatures range = {plan->likely_start, plan->likely_end};
    range = plan->fixed_cooling ? (kiln_temperatures){plan->hottest, plan->coldest} : range;
    uint64_t length = (uint64_t)search->n * (uint64_t)search->tuning->perm_first_sweeps;
    kiln_perm_search_job(search, search->best, NULL, kiln_warm_temperature(task, range), range.end,
                         length);
    kiln_perm_search_job(search, search->best, NULL, 0, 0, search->quench_length);
}

// A longer run does without the pilot's state, so that hardware earns its answer.
static void fall_back_if_stopped_early(kiln_perm_search *search) {
    const kiln_perm_plan *plan = search->plan;
    uint64_t done = search->run->iterations;
    bool stopped = search->settings->iterations == 0 || done < search->settings->iterations;
    bool reached = plan->target.set && search->best_energy <= plan->target.energy;
    if (stopped && !reached && done <= PILOTS_TO_CATCH_UP * search->settings->pilots.iterations) {
        int64_t energy = kiln_perm_energy(search->matrices, plan->pilot_state);
        kiln_perm_search_keep(search, plan->pilot_state, energy);
    }
}

bool kiln_perm_search_run(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const kiln_perm_plan *self = (const kiln_perm_plan *)plan;
    const kiln_tuning *tuning = &plan->task->options.tuning;
    uint32_t n = self->matrices->n;
    int quench_sweeps =
        kiln_perm_is_tour(self->matrices) ? tuning->tour_quench_sweeps : tuning->qap_quench_sweeps;
    kiln_perm_search search = {
        .plan = self,
        .settings = &plan->settings,
        .tuning = tuning,
        .matrices = self->matrices,
        .run = run,
        .n = n,
        .quench_length = (uint64_t)n * (uint64_t)quench_sweeps,
        .error = error,
        .best_energy = INT64_MAX,
        .best_offered = true,
        .best = kiln_allocate(n, sizeof *search.best, error),
        .job_best = kiln_allocate(n, sizeof *search.job_best, error),
        .permutation = kiln_allocate(n, sizeof *search.permutation, error),
        .bits = kiln_allocate(plan->task->problem->variables, sizeof *search.bits, error),
    };
    search.failed = !search.best || !search.job_best || !search.permutation || !search.bits;
    if (!search.failed) {
        improve_start(&search);
        self->strategy(&search);
        fall_back_if_stopped_early(&search);
        kiln_perm_search_offer(&search);
    }
    free(search.best);
    free(search.job_best);
    free(search.permutation);
    free(search.bits);
    return !search.failed;
}
