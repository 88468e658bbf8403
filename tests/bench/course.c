// Prepares an instance for a race, and enters Kiln.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "bench/race.h"
#include "engines/flip/plan.h"
#include "engines/sweep/sweep.h"

// The untuned solvers hear of the time only every so often, so they are stopped this early.
#define POLL_SECONDS 0.01

static size_t cells_of(const kiln_image *image) {
    return image->row_start ? image->row_start[image->size] : (size_t)image->size * image->stride;
}

static study_fingerprint fingerprint_of_image(const kiln_image *image) {
    size_t cells = cells_of(image);
    uint64_t hash = XXH64(image->bias, image->size * sizeof *image->bias, 0);
    hash = XXH64(image->cells, cells * image->cell_bytes, hash);
    hash = XXH64(image->column, image->column ? cells * sizeof *image->column : 0, hash);
    study_fingerprint fingerprint;
    snprintf(fingerprint.text, sizeof fingerprint.text, "%016" PRIx64, hash);
    return fingerprint;
}

// The couplings' share of a field's standard deviation in a random state.
static double field_spread(const kiln_image *image) {
    double sum = 0;
    for (size_t k = 0; k < cells_of(image); k++) {
        sum += pow((double)kiln_image_cell(image, k), 2);
    }
    return sqrt(sum / image->size) / 2;
}

// From the file's units to the image's.
static double scale_of(const bench_course *course) {
    return course->plan->settings.quantisation.scale / fabs(course->problem->unit);
}

static void choose_temperatures(bench_course *course) {
    const kiln_settings *settings = &course->plan->settings;
    double scale = scale_of(course);
    switch (course->instance->formulation) {
    case BENCH_PLAIN:
        course->hot = field_spread(course->plan->image) / 3;
        course->cold = course->hot / 6;
        break;
    case BENCH_CONDITIONED:
        course->hot = settings->t_start * scale;
        course->cold = settings->t_end * scale;
        break;
    case BENCH_PAPER:
        course->hot = settings->alpha * scale / 3;
        course->cold = course->hot / 6;
        break;
    }
}

bool bench_course_open(bench_course *course, kiln_error *error) {
    const bench_instance *instance = course->instance;
    course->problem = bench_read(course->suite, instance->file, instance->format, error);
    if (!course->problem) {
        return false;
    }
    kiln_options options = kiln_options_default();
    options.threads = 1;
    options.engine = &kiln_flip_engine;
    options.device.kernel = course->kernel;
    if (instance->formulation == BENCH_PAPER) {
        options.preset = KILN_PRESET_PAPER;
        kiln_options_set(&options, "penalty", course->problem->kind == KILN_TSP ? "mqc" : "moc",
                         error);
    } else if (course->config) {
        snprintf(options.device.config, sizeof options.device.config, "%s", course->config);
    }
    course->plan = kiln_plan_new(course->problem, &options, error);
    if (!course->plan) {
        return false;
    }
    choose_temperatures(course);
    course->image = fingerprint_of_image(course->plan->image);
    return true;
}

void bench_course_close(bench_course *course) {
    kiln_plan_free(course->plan);
    kiln_problem_free(course->problem);
}

static double gap_of_score(const bench_course *course, const kiln_score *score) {
    double best = course->instance->best_known;
    double excess = (score->value - best) * copysign(1, course->problem->unit);
    return score->feasible ? 100 * excess / fabs(best) + 0.0 : INFINITY;
}

double bench_gap_of(const bench_course *course, const uint8_t *bits) {
    kiln_score score = kiln_problem_score(course->problem, bits);
    return gap_of_score(course, &score);
}

static kiln_options options_for(const bench_batch *batch) {
    kiln_options options = kiln_options_default();
    options.threads = 1;
    options.seed = batch->seed;
    snprintf(options.device.config, sizeof options.device.config, "%s",
             batch->course->config ? batch->course->config : "");
    return options;
}

static kiln_result *timed_solve(const bench_course *course, const kiln_options *options,
                                double *seconds, kiln_error *error) {
    double started = bench_cpu_seconds();
    kiln_result *result = kiln_solve(course->problem, options, error);
    *seconds = bench_cpu_seconds() - started;
    if (result && course->config) {
        uint64_t iterations = result->settings.pilots.iterations;
        for (size_t i = 0; i < result->run_count; i++) {
            iterations += result->runs[i].iterations;
        }
        uint64_t work = result->has_cycles ? kiln_result_total_cycles(result) : iterations;
        *seconds = (double)work * course->iteration_seconds;
    }
    return result;
}

// The tuned solvers search the very image that the peers are given and, like them, are scored after
// the clock has stopped.
static void score_all(const bench_batch *batch, const uint8_t *bits, double *gaps) {
    for (size_t i = 0; i < batch->runs; i++) {
        gaps[i] = bench_gap_of(batch->course, bits + i * batch->course->problem->variables);
    }
}

static double hottest(const bench_batch *batch) {
    return batch->course->plan->settings.t_start * scale_of(batch->course) * batch->setting.knob[0];
}

static double coldest(const bench_batch *batch) {
    double usual = batch->course->plan->settings.t_end * scale_of(batch->course);
    return fmin(usual * batch->setting.knob[1], hottest(batch));
}

kiln_schedule bench_schedule(const bench_batch *batch) {
    const bench_course *course = batch->course;
    double length = batch->setting.length;
    double usual_step = course->plan->settings.offset_step * scale_of(course);
    return kiln_schedule_make((uint64_t)length, hottest(batch), coldest(batch), length,
                              usual_step * batch->setting.knob[2]);
}

static bool run_flips(const bench_batch *batch, double *gaps, double *seconds, kiln_error *error) {
    const bench_course *course = batch->course;
    const kiln_plan *plan = course->plan;
    size_t size = plan->image->size;
    double length = batch->setting.length;
    uint8_t *bits = kiln_allocate(batch->runs, size, error);
    kiln_outcome outcome = {.best = kiln_allocate(size, sizeof *outcome.best, error)};
    kiln_random random = {batch->seed};
    bool ran = bits && outcome.best;

    double started = bench_cpu_seconds();
    for (size_t i = 0; ran && i < batch->runs; i++) {
        const kiln_flip_annealer *annealer = kiln_flip_annealer_of(plan);
        kiln_flip_details details = {.one_hot_side = annealer->one_hot_side};
        kiln_job job = annealer->job;
        job.details = &details;
        job.key = kiln_random_key(&random);
        job.schedule = bench_schedule(batch);
        ran = plan->device->run(plan->device, &job, &outcome, error);
        for (size_t j = 0; j < size; j++) {
            bits[i * size + j] = (uint8_t)outcome.best[j];
        }
    }
    *seconds = course->config ? (double)batch->runs * length * course->iteration_seconds
                              : bench_cpu_seconds() - started;
    if (ran) {
        score_all(batch, bits, gaps);
    }
    free(outcome.best);
    free(bits);
    return ran;
}

static bool run_sweeps(const bench_batch *batch, double *gaps, double *seconds, kiln_error *error) {
    const kiln_plan *plan = batch->course->plan;
    size_t size = plan->image->size;
    kiln_sweep_setup setup = {.image = plan->image,
                              .one_hot_side = kiln_grid_side(plan->task->problem)};
    kiln_sweep_job job = {.sweeps = (uint64_t)batch->setting.length,
                          .t_start = hottest(batch),
                          .t_end = coldest(batch)};
    uint8_t *bits = kiln_allocate(batch->runs, size, error);
    kiln_random random = {batch->seed};

    double started = bench_cpu_seconds();
    kiln_sweeper *sweeper = bits ? kiln_sweeper_new(&setup, error) : NULL;
    bool ran = sweeper != NULL;
    for (size_t i = 0; ran && i < batch->runs; i++) {
        memcpy(bits + i * size, kiln_sweeper_anneal(sweeper, &job, &random).bits, size);
    }
    kiln_sweeper_free(sweeper);
    *seconds = bench_cpu_seconds() - started;
    if (ran) {
        score_all(batch, bits, gaps);
    }
    free(bits);
    return ran;
}

static bool before_deadline(void *deadline, double done) {
    (void)done;
    return bench_cpu_seconds() < *(const double *)deadline;
}

static bool run_untuned(const bench_batch *batch, double *gaps, double *seconds,
                        kiln_error *error) {
    const bench_course *course = batch->course;
    kiln_options options = options_for(batch);
    double best = course->instance->best_known;
    double slack = floor(fabs(best) * batch->target / 100 + 1e-6);
    options.target =
        (kiln_optional){.set = true, .value = best + slack * copysign(1, course->problem->unit)};

    double deadline = bench_cpu_seconds() + batch->limit - POLL_SECONDS;
    kiln_options_on_progress(&options, before_deadline, &deadline);
    kiln_result *result = timed_solve(course, &options, seconds, error);
    size_t index = 0;
    bool solved = result != NULL;
    *gaps = solved && kiln_result_best(result, &index)
                ? gap_of_score(course, &result->runs[index].score)
                : INFINITY;
    kiln_result_free(result);
    return solved;
}

const bench_entrant bench_flip = {
    "Kiln flip", NULL, false, 1e8, {BENCH_HOT, BENCH_COLD, {"offset", {1, 4, 20, 0.1}}}, run_flips};
const bench_entrant bench_sweep = {"Kiln sweep", NULL, false, 1e7, {BENCH_HOT, BENCH_COLD},
                                   run_sweeps};
const bench_entrant bench_default = {"Kiln default", .run = run_untuned};
