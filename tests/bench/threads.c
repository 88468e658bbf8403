// Part D's second half: whole solves on one thread and on two. This alone is measured in wall
// time, so it is never stored, and it fails rather than report a figure from busy cores.
#include <pthread.h>
#include <stdlib.h>

#include "bench/race.h"

enum { ROUNDS = 5, RUNS = 16, DENSE_SIZE = 1024 };
#define SOLVE_SECONDS 0.9
#define PROBE_SECONDS 0.05

typedef struct {
    const char *name;
    const char *instance; // NULL for a random dense QUBO
    const kiln_engine *moves;
    kiln_preset preset;
} subject;

static const subject subjects[] = {
    {"random dense QUBO, m = 1024, flip", NULL, &kiln_flip_engine, KILN_PRESET_AUTO},
    {"the same, sweep", NULL, &kiln_sweep_engine, KILN_PRESET_AUTO},
    {"had20, the paper's preset", "had20", &kiln_flip_engine, KILN_PRESET_PAPER},
    {"had20, permutation moves", "had20", &kiln_permutation_engine, KILN_PRESET_AUTO},
};

static kiln_problem *dense_qubo(kiln_error *error) {
    size_t count = 0;
    kiln_random random = {0};
    kiln_term *terms = kiln_allocate(DENSE_SIZE * (DENSE_SIZE + 1) / 2, sizeof *terms, error);
    for (uint32_t i = 0; terms && i < DENSE_SIZE; i++) {
        for (uint32_t j = i; j < DENSE_SIZE; j++) {
            terms[count++] = (kiln_term){i, j, kiln_random_below(&random, 201) - 100.0};
        }
    }
    kiln_problem *problem =
        terms ? kiln_problem_qubo(DENSE_SIZE, &(kiln_quadratic){terms, count, 0}, NULL, error)
              : NULL;
    free(terms);
    return problem;
}

static void *spin(void *deadline) {
    while (kiln_now() < *(const double *)deadline) {
    }
    return NULL;
}

// Asked apart from the solve, so that poor scaling is not taken for a busy machine.
static bool two_cores_are_idle(void) {
    double deadline = kiln_now() + PROBE_SECONDS;
    double started = bench_cpu_seconds();
    pthread_t helper;
    if (pthread_create(&helper, NULL, spin, &deadline) != 0) {
        return false;
    }
    spin(&deadline);
    pthread_join(helper, NULL);
    return bench_cpu_seconds() - started > 1.8 * PROBE_SECONDS;
}

static bool time_solve(const kiln_problem *problem, kiln_options options, size_t threads,
                       double *seconds, kiln_error *error) {
    options.threads = threads;
    kiln_result *result = kiln_solve(problem, &options, error);
    if (!result) {
        return false;
    }
    *seconds = result->seconds;
    kiln_result_free(result);
    return true;
}

// A virtual core's speed drifts, so each round's two solves are compared only with each other.
static bool put_row(bench_suite *suite, const subject *what, const kiln_problem *problem,
                    kiln_error *error) {
    kiln_options options = kiln_options_default();
    options.engine = what->moves;
    options.preset = what->preset;
    options.runs = RUNS;
    options.iterations = 1;
    double start_up = 0;
    if (!time_solve(problem, options, 1, &start_up, error)) {
        return false;
    }
    for (double seconds = start_up; seconds < SOLVE_SECONDS * suite->scale;) {
        options.iterations *= 8 * seconds < SOLVE_SECONDS * suite->scale ? 4 : 2;
        if (!time_solve(problem, options, 1, &seconds, error)) {
            return false;
        }
    }
    double alone[ROUNDS];
    double gain[ROUNDS];
    size_t idle_rounds = 0;
    for (size_t round = 0; round < ROUNDS; round++) {
        double one = 0;
        double two = 0;
        if (!two_cores_are_idle()) {
            continue;
        }
        if (!time_solve(problem, options, 1, &one, error) ||
            !time_solve(problem, options, 2, &two, error)) {
            return false;
        }
        alone[idle_rounds] = one;
        gain[idle_rounds++] = one / two;
    }
    if (2 * idle_rounds < ROUNDS) {
        return kiln_fail(error, KILN_ERROR_SYSTEM,
                         "two cores are not free; run make bench-threads on an idle machine");
    }
    bench_sort(alone, idle_rounds);
    bench_sort(gain, idle_rounds);
    study_document *page = &suite->document;
    study_entry(page, "%s", what->name);
    study_entry(page, "%.3f", start_up);
    study_entry(page, "%.2f", alone[idle_rounds / 2]);
    study_entry(page, "%.2f (%.2f–%.2f)", gain[idle_rounds / 2], gain[0], gain[idle_rounds - 1]);
    return true;
}

bool bench_threads(bench_suite *suite, kiln_error *error) {
    study_document *page = &suite->document;
    study_heading(page, "D. Two threads");
    study_paragraph(page,
                    "Wall time of a whole solve of %d runs, start-up included, on idle cores: the "
                    "median and range of up to %d rounds. Start-up is on one thread, so a shorter "
                    "solve gains less.",
                    RUNS, ROUNDS);
    bench_headings(page, "solve|start-up, s|one thread, s|speed-up on two");
    bool added = true;
    for (const subject *what = subjects; added && what < subjects + KILN_COUNT(subjects); what++) {
        const bench_instance *instance =
            what->instance ? bench_instance_named(what->instance) : NULL;
        if (!instance || bench_present(suite, instance)) {
            kiln_problem *problem =
                instance ? bench_read(suite, instance->file, NULL, error) : dense_qubo(error);
            added = problem && put_row(suite, what, problem, error);
            kiln_problem_free(problem);
        }
    }
    study_end_table(page);
    return added;
}
