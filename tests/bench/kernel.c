// Part D: the bit-accurate kernel beside the scalar reference and a loop that only streams.
#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "bench/race.h"
#include "engines/flip/plan.h"
#include "engines/flip/reference.h"
#include "engines/flip/tuned.h"
#include "solve/solve.h"

// The contenders take turns, so that a change in the machine's load falls on all of them.
enum { ROUNDS = 11, WEIGHT_LIMIT = 32767 };
#define TURN_SECONDS 0.025

typedef enum { REFERENCE, AVX2, TUNED, STREAM, CONTENDERS } contender;
static const char *const contender_names[] = {"reference", "avx2", "tuned", "stream"};

typedef struct {
    kiln_job job;
    const kiln_image *image;
    uint64_t repeats;
    contender who;
    kiln_error error;
    bool failed;
} workload;

#if defined(__x86_64__)
#define WIDEST_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST_VECTORS
#endif

// What no kernel can avoid after a flip: a row of couplings is added to the fields. The inner
// loop's fixed length lets the compiler vectorise it at -O2.
WIDEST_VECTORS static void add_row(uint32_t *restrict field, const int16_t *restrict row,
                                   size_t stride) {
    for (size_t block = 0; block < stride; block += KILN_ROW_ALIGNMENT) {
#pragma GCC unroll 2
        for (size_t j = 0; j < KILN_ROW_ALIGNMENT; j++) {
            field[block + j] += (uint32_t)row[block + j];
        }
    }
}

static bool stream(const kiln_image *image, const kiln_job *job, kiln_error *error) {
    uint32_t *field = kiln_allocate_aligned(image->stride, sizeof *field, error);
    uint64_t key = job->key;
    for (uint64_t i = 0; field && i < job->schedule.iterations; i++) {
        key = kiln_next_key(key);
        size_t row = (key >> 32) * image->size >> 32;
        add_row(field, (const int16_t *)image->cells + row * image->stride, image->stride);
        __asm__ volatile("" : : "r"(field) : "memory");
    }
    bool streamed = field != NULL;
    free(field);
    return streamed;
}

static void work(workload *load) {
    const kiln_image *image = load->image;
    kiln_error *error = &load->error;
    kiln_outcome outcome = {.best = kiln_allocate(image->size, sizeof *outcome.best, error)};
    const kiln_loops *loops =
        kiln_loops_for(load->who == AVX2 ? KILN_KERNEL_AVX2 : KILN_KERNEL_FASTEST);
    bool worked = outcome.best != NULL;
    for (uint64_t i = 0; worked && i < load->repeats; i++) {
        const kiln_job *job = &load->job;
        worked = load->who == REFERENCE ? kiln_reference_run(image, job, 64, &outcome, error)
                 : load->who == STREAM  ? stream(image, job, error)
                                        : kiln_tuned_run(image, job, 64, loops, &outcome, error);
    }
    load->failed = load->failed || !worked;
    free(outcome.best);
}

static double cpu_seconds_of(workload *load) {
    double started = bench_cpu_seconds();
    work(load);
    return bench_cpu_seconds() - started;
}

static double median(double values[ROUNDS]) {
    bench_sort(values, ROUNDS);
    return values[ROUNDS / 2];
}

// A job at a steady temperature is lengthened to fill a turn; any other is repeated.
static void fill_turn(workload *load, double seconds) {
    kiln_schedule *schedule = &load->job.schedule;
    bool steady = schedule->level_start == schedule->level_end;
    uint64_t *amount = steady ? &schedule->iterations : &load->repeats;
    *amount = 1;
    double taken = cpu_seconds_of(load);
    for (; taken < seconds / 8 && !load->failed; taken = cpu_seconds_of(load)) {
        *amount *= 4;
    }
    *amount = (uint64_t)ceil((double)*amount * seconds / taken);
}

static bool measure_rates(const bench_suite *suite, const kiln_image *image, const kiln_job *job,
                          size_t contenders, cJSON *cell, kiln_error *error) {
    workload loads[CONTENDERS];
    double rates[CONTENDERS][ROUNDS];
    for (size_t who = 0; who < contenders; who++) {
        loads[who] = (workload){.image = image, .job = *job, .who = who, .repeats = 1};
        fill_turn(&loads[who], TURN_SECONDS * suite->scale);
    }
    for (size_t turn = 0; turn < ROUNDS * contenders; turn++) {
        workload *load = &loads[turn % contenders];
        double trials = (double)(load->repeats * load->job.schedule.iterations) * image->size;
        rates[load->who][turn / contenders] = trials / cpu_seconds_of(load);
    }
    for (size_t who = 0; who < contenders; who++) {
        if (loads[who].failed) {
            return kiln_fail(error, loads[who].error.status, "%s", loads[who].error.message);
        }
        study_json_add_number(cell, contender_names[who], median(rates[who]));
    }
    return true;
}

// Each coupling is a hash of its place, so that no second copy of the matrix swells the memory.
static kiln_image *random_image(uint32_t size, kiln_error *error) {
    uint32_t *columns = kiln_allocate(size, sizeof *columns, error);
    int64_t *values = kiln_allocate(size, sizeof *values, error);
    kiln_image *image =
        columns && values ? kiln_image_new(size, 16, (size_t)size * size, error) : NULL;
    for (uint32_t i = 0; image && i < size; i++) {
        int64_t sum = 0;
        for (uint32_t j = 0; j < size; j++) {
            kiln_random place = {(uint64_t)KILN_MIN(i, j) * size + KILN_MAX(i, j)};
            int64_t drawn = kiln_random_below(&place, 2 * WEIGHT_LIMIT + 1);
            columns[j] = j;
            values[j] = i == j ? 0 : drawn - WEIGHT_LIMIT;
            sum += values[j];
        }
        kiln_image_set_row(image, i, -sum / 2, size, columns, values);
    }
    free(columns);
    free(values);
    if (image && !kiln_image_prove(image, error)) {
        kiln_image_free(image);
        return NULL;
    }
    return image;
}

typedef struct {
    const bench_suite *suite;
    uint32_t size;               // of a random image
    const kiln_problem *problem; // or the paper's Q of this
    bool hot;                    // which stays at its starting temperature
} subject;

static bool measure_random(const void *context, cJSON *cell, kiln_error *error) {
    const subject *what = context;
    kiln_image *image = random_image(what->size, error);
    // The fields' standard deviation, at which the glass is just about to freeze.
    double temperature = WEIGHT_LIMIT * sqrt(what->size / 12.0);
    kiln_job job = {.schedule = kiln_schedule_make(1, temperature, temperature, 1, 0), .key = 1};
    bool measured = image && measure_rates(what->suite, image, &job, CONTENDERS, cell, error);
    kiln_image_free(image);

    // Sizes ascend, so the process's peak is this size's.
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    study_json_add_number(cell, "peak_mib", (double)usage.ru_maxrss / 1024);
    return measured;
}

static bool measure_paper(const void *context, cJSON *cell, kiln_error *error) {
    const subject *what = context;
    kiln_options options = kiln_options_default();
    options.preset = KILN_PRESET_PAPER;
    kiln_plan *plan = kiln_plan_new(what->problem, &options, error);
    if (!plan) {
        return false;
    }
    kiln_job job = kiln_flip_annealer_of(plan)->job;
    job.key = kiln_random_key(&(kiln_random){0});
    if (what->hot) {
        job.schedule.level_end = job.schedule.level_start;
    }
    bool measured = measure_rates(what->suite, plan->image, &job, STREAM, cell, error);
    kiln_plan_free(plan);
    return measured;
}

static bool add_result(bench_suite *suite, const char *name, const subject *what,
                       kiln_error *error) {
    study_filename key = study_path("kernel, %s, library %s", name, suite->library.text);
    cJSON *cell =
        bench_cell(suite, key.text, what->problem ? measure_paper : measure_random, what, error);
    if (!cell) {
        return false;
    }
    study_document *page = &suite->document;
    double tuned = bench_number(cell, "tuned");
    study_entry(page, "%s", name);
    for (size_t who = 0; who < CONTENDERS; who++) {
        study_entry(page, "%s", bench_figure(bench_number(cell, contender_names[who]) / 1e9).text);
    }
    study_entry(page, "%s", bench_figure(tuned / bench_number(cell, "reference")).text);
    study_entry(page, "%s", bench_figure(tuned / bench_number(cell, "stream")).text);
    study_entry(page, "%s", bench_figure(bench_number(cell, "peak_mib")).text);
    cJSON_Delete(cell);
    return true;
}

bool bench_kernel(bench_suite *suite, kiln_error *error) {
    static const uint32_t sizes[] = {144, 400, 1024, 2048, 4096, 8192};
    const bench_instance *instance = bench_instance_named("had20");
    kiln_problem *had20 = NULL;
    if (bench_present(suite, instance)) {
        had20 = bench_read(suite, instance->file, NULL, error);
        if (!had20) {
            return false;
        }
    }
    study_document *page = &suite->document;
    study_heading(page, "D. The kernel against its limit");
    study_paragraph(page,
                    "G trials a second on one core; the ratios are the fastest loops'. Random "
                    "images are dense, "
                    "with 16-bit couplings, and so hot that every iteration flips. The bare loop "
                    "only adds a random row to the fields. had20 is the paper's Q with MOC, held "
                    "at T = VLM or cooled from there.");
    study_filename headings = study_path(
        "image|reference|%s|fastest: %s|bare loop|÷ reference|÷ bare|peak MiB",
        kiln_loops_for(KILN_KERNEL_AVX2)->name, kiln_loops_for(KILN_KERNEL_FASTEST)->name);
    bench_headings(page, headings.text);
    bool added = true;
    for (size_t i = 0; added && i < KILN_COUNT(sizes); i++) {
        added = add_result(suite, study_path("random, m = %u", sizes[i]).text,
                           &(subject){.suite = suite, .size = sizes[i]}, error);
    }
    if (added && had20) {
        added = add_result(suite, "had20, hot", &(subject){suite, 0, had20, true}, error) &&
                add_result(suite, "had20, whole run", &(subject){suite, 0, had20, false}, error);
    }
    study_end_table(page);
    kiln_problem_free(had20);
    return added;
}
