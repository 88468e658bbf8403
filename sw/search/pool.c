#include "search/pool.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    const kiln_plan *plan;
    kiln_team team;
    kiln_run *runs;
    size_t batch;
    size_t threads;
    double deadline;

    pthread_mutex_t lock; // guards the claiming of runs, and the failure
    bool failed;
    kiln_error error;
} pool;

static size_t divided_up(size_t count, size_t size) {
    return (count + size - 1) / size;
}

// The first run always starts, so that there is an answer.
static bool may_start(const pool *self, size_t index, double now) {
    bool stopped =
        self->team.stopped || self->plan->task->monitor->cancelled || now >= self->deadline;
    return index < self->plan->runs && (index == 0 || !stopped);
}

static kiln_run *claim_batch(pool *self) {
    const kiln_plan *plan = self->plan;
    double now = kiln_now();
    pthread_mutex_lock(&self->lock);
    size_t first = self->team.claimed_runs;
    size_t left = plan->runs - first;
    size_t count = may_start(self, first, now) ? KILN_MIN(self->batch, left) : 0;
    size_t waves = plan->whole_runs ? 1 : divided_up(left, self->batch * self->threads);
    for (size_t index = first; index < first + count; index++) {
        self->runs[index] = (kiln_run){
            .index = index,
            .batch = first + count - index,
            .random = kiln_random_stream(plan->task->options.seed, index),
            .deadline = now + (self->deadline - now) / (double)waves,
            .start = kiln_start_for(&plan->task->options.starts, index),
            .team = &self->team,
            .started = now,
        };
    }
    self->team.claimed_runs += count;
    pthread_mutex_unlock(&self->lock);
    return count > 0 ? &self->runs[first] : NULL;
}

static bool carry_out(const kiln_plan *plan, kiln_run *runs, kiln_error *error) {
    const kiln_problem *problem = plan->task->problem;
    bool succeeded = true;
    for (size_t k = 0; succeeded && k < runs->batch; k++) {
        runs[k].bits = kiln_allocate(problem->variables, sizeof *runs[k].bits, error);
        succeeded = runs[k].bits != NULL;
    }
    succeeded = succeeded && plan->engine->search(plan, runs, error);
    for (size_t k = 0; k < runs->batch; k++) {
        runs[k].seconds = kiln_now() - runs[k].started;
        kiln_run_say(&runs[k], "ended %s after %" PRIu64 " iterations",
                     runs[k].score.feasible ? "feasible" : "infeasible", runs[k].iterations);
    }
    return succeeded;
}

static void *work(void *context) {
    pool *self = context;
    for (kiln_run *runs = claim_batch(self); runs; runs = claim_batch(self)) {
        kiln_error error = {0};
        bool succeeded = carry_out(self->plan, runs, &error);
        pthread_mutex_lock(&self->lock);
        self->team.finished_runs += runs->batch;
        if (!succeeded && !self->failed) {
            self->failed = true;
            self->team.stopped = true;
            self->error = error;
        }
        pthread_mutex_unlock(&self->lock);
    }
    return NULL;
}

// What a run had found before a device failed is still an answer. Returns how many are left.
static size_t drop_unanswered(kiln_run *runs, size_t count) {
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        if (runs[k].answered) {
            runs[kept++] = runs[k];
        } else {
            free(runs[k].bits);
        }
    }
    return kept;
}

bool kiln_pool_run(const kiln_plan *plan, kiln_run *runs, size_t *count, kiln_archive *archive,
                   kiln_error *error) {
    const kiln_task *task = plan->task;
    bool concurrent = !plan->device || plan->device->concurrent;
    size_t batch = KILN_MAX(plan->batch, 1);
    double now = kiln_now();
    pool self = {
        .plan = plan,
        .team =
            {
                .task = task,
                .device = plan->device,
                .has_target = task->options.target.set,
                .target_cost = kiln_target_cost(task->problem, task->options.target),
                .archive = archive,
                .runs = plan->runs,
                .run_iterations = plan->settings.iterations,
                .started = now,
            },
        .runs = runs,
        .batch = batch,
        .threads = concurrent ? KILN_MIN(task->threads, divided_up(plan->runs, batch)) : 1,
        .deadline = plan->seconds > 0 ? fmin(task->deadline, now + plan->seconds) : task->deadline,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    pthread_t *helpers = kiln_allocate(self.threads, sizeof *helpers, error);
    if (!helpers) {
        return false;
    }
    kiln_say(task->monitor, "search: %zu runs on %zu threads", plan->runs, self.threads);

    // A thread that cannot start only leaves more runs to the others.
    size_t started = 0;
    while (started + 1 < self.threads &&
           pthread_create(&helpers[started], NULL, work, &self) == 0) {
        started++;
    }
    work(&self);
    while (started > 0) {
        pthread_join(helpers[--started], NULL);
    }
    free(helpers);
    pthread_mutex_destroy(&self.lock);

    *count = drop_unanswered(runs, self.team.claimed_runs);
    return !self.failed || kiln_fail(error, self.error.status, "%s", self.error.message);
}
