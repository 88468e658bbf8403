#include "engines/permutation/search.h"

#include "engines/permutation/moves.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { QAP_QUENCH_SWEEPS = 3, TOUR_QUENCH_SWEEPS = 12, PILOTS_TO_CATCH_UP = 64 };

double kiln_perm_in_range(const kiln_perm_strategy *strategy, double temperature) {
    return fmin(fmax(temperature, strategy->coldest), strategy->hottest);
}

void kiln_perm_search_offer(kiln_perm_search *search) {
    if (search->best_offered) {
        return;
    }
    search->best_offered = true;
    for (uint32_t i = 0; i < search->n; i++) {
        search->permutation[i] = search->best[i] + 1U;
    }
    kiln_problem_encode(search->plan->problem, search->permutation, search->bits);
    kiln_run_offer(search->run, search->bits);
}

void kiln_perm_search_keep(kiln_perm_search *search, const uint16_t *state, int64_t energy) {
    if (energy >= search->best_energy) {
        return;
    }
    memcpy(search->best, state, search->n * sizeof *state);
    search->best_energy = energy;
    search->best_offered = false;
    if (search->strategy->has_target && energy <= search->strategy->target) {
        kiln_perm_search_offer(search);
    }
}

int64_t kiln_perm_search_job(kiln_perm_search *search, const uint16_t *start, uint16_t *last,
                             double from, double to, uint64_t iterations) {
    const kiln_perm_strategy *strategy = search->strategy;
    uint64_t left = kiln_perm_search_left(search);
    if (left == 0) {
        return INT64_MAX;
    }
    iterations = strategy->iterations ? KILN_MIN(iterations, left) : iterations;
    kiln_job job = {
        .schedule =
            kiln_schedule_make(iterations, from, to, (double)iterations - 1, strategy->offset_step),
        .key = kiln_random_key(&search->run->random),
        .start = start,
        .has_target = strategy->has_target,
        .target = strategy->target,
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
    uint64_t budget = search->strategy->iterations;
    if (budget > 0) {
        return budget - run->iterations;
    }
    double now = kiln_now();
    double likely = (run->deadline - now) / (now - run->started) * (double)run->iterations;
    return run->iterations > 0 && likely < 0x1p47 ? (uint64_t)fmax(likely, 1) : UINT64_C(1) << 47;
}

// A longer run does without the pilot's state, so that hardware earns its answer.
static void fall_back_if_stopped_early(kiln_perm_search *search) {
    const kiln_perm_strategy *strategy = search->strategy;
    uint64_t done = search->run->iterations;
    bool stopped = strategy->iterations == 0 || done < strategy->iterations;
    bool reached = strategy->has_target && search->best_energy <= strategy->target;
    if (stopped && !reached && done <= PILOTS_TO_CATCH_UP * strategy->pilot_iterations) {
        int64_t energy = kiln_perm_energy(search->matrices, strategy->pilot_state);
        kiln_perm_search_keep(search, strategy->pilot_state, energy);
    }
}

bool kiln_perm_search_run(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    uint32_t n = plan->image->size;
    bool tour = kiln_perm_is_tour(plan->image->matrices);
    kiln_perm_search search = {
        .plan = plan,
        .strategy = plan->strategy,
        .matrices = plan->image->matrices,
        .run = run,
        .n = n,
        .quench_length = (uint64_t)n * (tour ? TOUR_QUENCH_SWEEPS : QAP_QUENCH_SWEEPS),
        .error = error,
        .best_energy = INT64_MAX,
        .best_offered = true,
        .best = kiln_allocate(n, sizeof *search.best, error),
        .job_best = kiln_allocate(n, sizeof *search.job_best, error),
        .permutation = kiln_allocate(n, sizeof *search.permutation, error),
        .bits = kiln_allocate(plan->problem->variables, sizeof *search.bits, error),
    };
    search.failed = !search.best || !search.job_best || !search.permutation || !search.bits;
    if (!search.failed) {
        (search.strategy->replicas ? kiln_perm_tempering : kiln_perm_restarts)(&search);
        fall_back_if_stopped_early(&search);
        kiln_perm_search_offer(&search);
    }
    free(search.best);
    free(search.job_best);
    free(search.permutation);
    free(search.bits);
    return !search.failed;
}
