// Part E: the speed of the Verilated cores, and what the FPGAs would do at their clocks.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/race.h"
#include "device/config.h"

enum { MOST_VARIABLES = 256, MOST_FACILITIES = 16, COUNTED_ITERATIONS = 2000 };
#define SIMULATION_SECONDS 0.4

typedef struct {
    const bench_suite *suite;
    const kiln_config *config;
    const kiln_problem *problem;
} subject;

static bool has_own_benchmark(const kiln_config *config) {
    return config->capacity.engine != KILN_CORE_FLIP &&
           config->capacity.engine != KILN_CORE_PERMUTATION;
}

static uint32_t size_for(const kiln_config *config) {
    return KILN_MIN(config->capacity.size, config->capacity.engine == KILN_CORE_FLIP
                                               ? (uint32_t)MOST_VARIABLES
                                               : (uint32_t)MOST_FACILITIES);
}

// A QUBO or a QAP with coefficients so small that every configuration holds it.
static kiln_problem *small_problem(const kiln_config *config, kiln_error *error) {
    kiln_random random = {0};
    uint32_t size = size_for(config);
    if (config->capacity.engine == KILN_CORE_PERMUTATION) {
        int64_t cells[2][MOST_FACILITIES * MOST_FACILITIES] = {0};
        for (size_t k = 0; k < 2 * (size_t)size * size; k++) {
            size_t i = k / 2 / size;
            size_t j = k / 2 % size;
            cells[k % 2][i * size + j] = cells[k % 2][j * size + i] =
                i == j ? 0 : kiln_random_below(&random, 3);
        }
        return kiln_problem_qap(size, cells[0], cells[1], error);
    }
    kiln_term terms[8 * MOST_VARIABLES];
    for (uint32_t k = 0; k < 8 * size; k++) {
        terms[k] = (kiln_term){k / 8, kiln_random_below(&random, size), k % 2 ? 1 : -1};
    }
    return kiln_problem_qubo(size, &(kiln_quadratic){terms, 8 * (size_t)size, 0}, NULL, error);
}

static kiln_options options_on(const kiln_config *config, kiln_backend backend) {
    kiln_options options = kiln_options_default();
    options.device.backend = backend;
    options.runs = options.threads = 1;
    options.iterations = COUNTED_ITERATIONS;
    snprintf(options.device.config, sizeof options.device.config, "%s", config->name);
    return options;
}

// The first job also loads the image, so it is never the one that counts.
static bool time_jobs(const subject *what, kiln_device *device, cJSON *cell, kiln_error *error) {
    uint16_t best[MOST_VARIABLES];
    kiln_outcome outcome = {.best = best};
    uint16_t start[MOST_VARIABLES] = {0};
    if (what->config->capacity.engine == KILN_CORE_PERMUTATION) {
        for (uint32_t k = 0; k < MOST_FACILITIES; k++) {
            start[k] = (uint16_t)k;
        }
    }
    double seconds = 0;
    for (uint64_t iterations = 16;
         iterations <= 32 || seconds < SIMULATION_SECONDS * what->suite->scale; iterations *= 2) {
        kiln_job job = {
            .schedule = kiln_schedule_make(iterations, 2, 2, 1, 0), .key = 1, .start = start};
        double started = bench_cpu_seconds();
        if (!device->run(device, &job, &outcome, error)) {
            return false;
        }
        seconds = bench_cpu_seconds() - started;
    }
    study_json_add_number(cell, "cycles_a_second", (double)outcome.cycles / seconds);
    study_json_add_number(cell, "cycles_an_iteration",
                          (double)outcome.cycles / (double)outcome.iterations);
    return true;
}

static bool measure_simulator(const void *context, cJSON *cell, kiln_error *error) {
    const subject *what = context;
    kiln_options options = options_on(what->config, KILN_BACKEND_RTL);
    kiln_problem *problem = small_problem(what->config, error);
    kiln_plan *plan = problem ? kiln_plan_new(problem, &options, error) : NULL;
    bool measured = plan && time_jobs(what, plan->device, cell, error);
    kiln_plan_free(plan);
    kiln_problem_free(problem);
    return measured;
}

static bool measure_cycles(const void *context, cJSON *cell, kiln_error *error) {
    const subject *what = context;
    kiln_options options = options_on(what->config, KILN_BACKEND_RTL);
    kiln_result *result = kiln_solve(what->problem, &options, error);
    if (!result) {
        return false;
    }
    study_json_add_number(cell, "cycles_an_iteration",
                          (double)result->runs->cycles / (double)result->runs->iterations);
    kiln_result_free(result);
    return true;
}

static cJSON *simulated_cell(const subject *what, const char *name, bench_measure_fn *measure,
                             kiln_error *error) {
    const bench_suite *suite = what->suite;
    study_filename key = study_path("%s on %s, library %s, RTL %s", name, what->config->name,
                                    suite->library.text, bench_environment("BENCH_RTL"));
    return bench_cell(suite, key.text, measure, what, error);
}

static bool put_simulators(bench_suite *suite, kiln_error *error) {
    study_document *page = &suite->document;
    study_paragraph(page, "Verilator on one core, with a random problem at a steady temperature:");
    bench_headings(page, "configuration|lanes|problem size|cycles an iteration|k cycles a second");
    for (size_t i = 0; kiln_config_at(i); i++) {
        const kiln_config *config = kiln_config_at(i);
        if (has_own_benchmark(config)) {
            continue;
        }
        cJSON *cell =
            simulated_cell(&(subject){suite, config, NULL}, "speed", measure_simulator, error);
        if (!cell) {
            return false;
        }
        study_entry(page, "%s", config->name);
        study_entry(page, "%u", config->lanes);
        study_entry(page, "%u", size_for(config));
        study_entry(page, "%.0f", bench_number(cell, "cycles_an_iteration"));
        study_entry(page, "%s", bench_figure(bench_number(cell, "cycles_a_second") / 1e3).text);
        cJSON_Delete(cell);
    }
    study_end_table(page);
    return true;
}

static bool put_projection(bench_course *course, const kiln_config *config, double megahertz,
                           kiln_error *error) {
    const bench_instance *instance = course->instance;
    cJSON *cell = simulated_cell(&(subject){course->suite, config, course->problem}, instance->file,
                                 measure_cycles, error);
    double cycles = bench_number(cell, "cycles_an_iteration");
    course->iteration_seconds = cycles / (megahertz * 1e6);
    const bench_entrant *entrants[] = {
        config->capacity.engine == KILN_CORE_FLIP ? &bench_flip : &bench_default, NULL};
    bench_result result;
    bool raced = cell && bench_race(course, entrants, &result, error);
    cJSON_Delete(cell);
    if (raced) {
        study_document *page = &course->suite->document;
        study_entry(page, "%s", config->name);
        study_entry(page, "%g", megahertz);
        study_entry(page, "%s", bench_name(instance).text);
        study_entry(page, "%.0f", cycles);
        study_entry(page, "%s", bench_with_interval(result.finish->time, true).text);
    }
    return raced;
}

static bool put_projections(bench_suite *suite, const kiln_config *config, kiln_error *error) {
    static const char *const names[][3] = {
        [KILN_CORE_FLIP] = {"be100.1", "be200.8.1", "bqp250-1"},
        [KILN_CORE_PERMUTATION] = {"had20", "rou20", "bays29"},
    };
    const char *clock = bench_environment(study_path("BENCH_MHZ_%s", config->name).text);
    double megahertz = 0;
    if (!*clock || has_own_benchmark(config)) {
        return true;
    }
    if (!kiln_option_number(clock, &megahertz) || megahertz <= 0) {
        return kiln_fail(error, KILN_ERROR_INPUT, "the clock of %s is in MHz, not '%s'",
                         config->name, clock);
    }
    bool added = true;
    for (size_t i = 0; added && i < KILN_COUNT(names[0]); i++) {
        bench_course course = {suite, bench_instance_named(names[config->capacity.engine][i]),
                               .config = config->name};
        added = !bench_present(suite, course.instance) ||
                (bench_course_open(&course, error) &&
                 put_projection(&course, config, megahertz, error));
        bench_course_close(&course);
    }
    return added;
}

bool bench_hardware(bench_suite *suite, kiln_error *error) {
    study_document *page = &suite->document;
    study_heading(page, "E. Simulated and projected hardware");
    bool added = put_simulators(suite, error);
    if (added) {
        study_paragraph(page,
                        "**Projected, not run on a board:** the model's iterations to the optimum, "
                        "times the simulated cycles of an iteration, at the bitstream's clock. "
                        "Loading, the link and the host's work between jobs are left out. Single "
                        "flips are tuned as in A; permutation moves are the default, as in C.");
        bench_headings(page, "configuration|MHz|instance|cycles an iteration|projected time");
    }
    for (size_t i = 0; added && kiln_config_at(i); i++) {
        added = put_projections(suite, kiln_config_at(i), error);
    }
    study_end_table(page);
    return added;
}
