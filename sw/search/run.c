#include "search/run.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_pilot(const kiln_run *run) {
    return run->team->runs == 0;
}

// The other runs under way are taken to be as far along as this one.
static double share_done(const kiln_run *run, uint64_t iterations, double now) {
    const kiln_team *team = run->team;
    if (is_pilot(run)) {
        return 0;
    }
    double finished = (double)team->finished_runs;
    double running = (double)team->claimed_runs - finished;
    double along = team->run_iterations ? (double)iterations / (double)team->run_iterations : 0;
    double by_work = (finished + running * along) / (double)team->runs;
    double by_time = (now - team->started) / (team->task->deadline - team->started);
    return fmin(fmax(by_work, by_time), 1);
}

bool kiln_run_continues(void *context, uint64_t iterations) {
    kiln_run *run = context;
    const kiln_team *team = run->team;
    double now = kiln_now();
    double done = share_done(run, run->iterations + iterations, now);
    bool cancelled = !kiln_monitor_continues(team->task->monitor, done);
    run->over = run->over || cancelled || team->stopped || now >= run->deadline;
    return !run->over;
}

bool kiln_run_over(kiln_run *run) {
    return !kiln_run_continues(run, 0);
}

bool kiln_run_job(kiln_run *run, kiln_job *job, kiln_outcome *outcome, kiln_error *error) {
    kiln_device *device = run->team->device;
    job->keep_going = kiln_run_continues;
    job->context = run;
    if (!device->run(device, job, outcome, error)) {
        return false;
    }
    run->iterations += outcome->iterations;
    run->cycles += outcome->cycles;
    run->busy_cycles += outcome->cycles;
    return true;
}

void kiln_run_say(const kiln_run *run, const char *format, ...) {
    kiln_monitor *monitor = run->team->task->monitor;
    if (!monitor->listener.log || is_pilot(run)) {
        return;
    }
    char line[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    kiln_say(monitor, "run %zu: %s", run->index + 1, line);
}

// Cost says nothing about an infeasible answer: a search's latest is its best.
static bool improves(const kiln_run *run, const kiln_score *score) {
    return !run->answered || !run->score.feasible ||
           (score->feasible && score->cost < run->score.cost);
}

bool kiln_run_start_state(const kiln_run *run, uint16_t *state) {
    for (uint32_t j = 0; run->start && j < run->team->task->problem->variables; j++) {
        state[j] = run->start[j];
    }
    return run->start != NULL;
}

int64_t kiln_run_cutoff(const kiln_run *run) {
    if (run->team->archive) {
        return kiln_archive_cutoff(run->team->archive);
    }
    return run->answered && run->score.feasible ? run->score.cost : INT64_MAX;
}

void kiln_run_offer(kiln_run *run, const uint8_t *bits) {
    kiln_team *team = run->team;
    const kiln_task *task = team->task;
    kiln_score score = kiln_problem_score(task->problem, bits);
    if (team->archive && score.feasible) {
        kiln_archive_add(team->archive, score.cost, bits);
    }
    if (!improves(run, &score)) {
        return;
    }
    memcpy(run->bits, bits, task->problem->variables);
    run->score = score;
    run->answered = true;
    run->seconds_to_best = kiln_now() - run->started;
    run->iterations_to_best = run->iterations;
    run->cycles_to_best = run->cycles;
    if (!score.feasible) {
        return;
    }
    kiln_run_say(run, "cost %s after %" PRIu64 " iterations", score.text, run->iterations);
    if (team->has_target && score.cost <= team->target_cost) {
        run->over = true;
        // Whoever asks for a number of runs gets each of them.
        if (task->options.runs == 0) {
            team->stopped = true;
        }
    }
}

bool kiln_pilot(const kiln_task *task, kiln_device *device, double time_share, kiln_effort *effort,
                kiln_pilot_fn *pilot, void *context, kiln_error *error) {
    double now = kiln_now();
    kiln_team team = {.task = task, .device = device};
    kiln_run run = {
        .batch = 1,
        .random = kiln_random_stream(0, effort->iterations),
        .deadline = now + time_share * (task->deadline - now),
        .bits = kiln_allocate(task->problem->variables, sizeof *run.bits, error),
        .team = &team,
        .started = now,
    };
    bool succeeded = run.bits && pilot(&run, context, error);
    effort->iterations += run.iterations;
    effort->cycles += run.busy_cycles;
    free(run.bits);
    return succeeded;
}
