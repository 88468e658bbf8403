// Usage: measure DATA MHZ [INSTANCE...]
// Prints the table of results in docs/permutation.md. It uses one thread and counts CPU time, so
// other work on the machine matters little.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "device/config.h"
#include "solve/solve.h"
#include "study/files.h"
#include "study/published.h"

enum { RUNS = PAPER_RUNS, FEW_RUNS = 4, SIMULATED_CYCLES = 2000000 };

#define BOARD "ulx3s_perm"
#define ENDLESS (UINT64_C(1) << 47)

typedef struct {
    const char *name;
    double best_known;
    double seconds; // of a run; 0 for the paper's limit
    size_t runs;
} instance;

// The paper's rule would give the large ones from 5 minutes to 8 hours a run.
static const instance others[] = {
    {"nug30", 6124, 0, RUNS},         {"bur26a", 5426670, 0, RUNS},
    {"a280", 2579, 20, RUNS},         {"tai100a", 21052466, 20, FEW_RUNS},
    {"pr1002", 259045, 20, FEW_RUNS},
};

typedef struct {
    size_t hits;
    double gap[RUNS]; // per cent
    double seconds;   // of all runs
    double iterations;
} tally;

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static bool before(void *deadline, double done) {
    (void)done;
    return cpu_seconds() < *(const double *)deadline;
}

static kiln_options run_to_target(const instance *chosen, uint64_t seed) {
    kiln_options options = kiln_options_default();
    options.seed = seed;
    options.runs = options.threads = 1;
    options.iterations = ENDLESS;
    options.target = (kiln_optional){.set = true, .value = chosen->best_known};
    return options;
}

static bool run_model(const kiln_problem *problem, const instance *chosen, tally *sum,
                      kiln_error *error) {
    for (size_t run = 0; run < chosen->runs; run++) {
        double started = cpu_seconds();
        double deadline = started + chosen->seconds;
        kiln_options options = run_to_target(chosen, run + 1);
        kiln_options_on_progress(&options, before, &deadline);
        kiln_result *result = kiln_solve(problem, &options, error);
        if (!result) {
            return false;
        }
        sum->seconds += cpu_seconds() - started;
        sum->hits += result->reached_target;
        sum->iterations += (double)kiln_result_iterations(result, 0);
        sum->gap[run] = 100 * (kiln_result_cost(result, 0) / chosen->best_known - 1);
        kiln_result_free(result);
    }
    return true;
}

// The RTL takes the model's iterations, so only their cost in cycles needs simulating. It is taken
// from runs of the model's mean length, or of as much of that as the simulation can afford.
static bool simulate(const kiln_problem *problem, const instance *chosen, double mean_iterations,
                     double *cycles_an_iteration, kiln_error *error) {
    double most_cycles = problem->n * (problem->kind == KILN_QAP ? 2 + problem->n / 16.0 : 1);
    double cycles = 0;
    double iterations = 0;
    for (size_t run = 0; run < RUNS && 2 * cycles < SIMULATED_CYCLES; run++) {
        kiln_options options = run_to_target(chosen, run + 1);
        options.device.backend = KILN_BACKEND_RTL;
        strcpy(options.device.config, BOARD);
        options.iterations = (uint64_t)ceil(fmin(mean_iterations, SIMULATED_CYCLES / most_cycles));
        kiln_result *result = kiln_solve(problem, &options, error);
        if (!result) {
            return false;
        }
        cycles += (double)kiln_result_cycles(result, 0);
        iterations += (double)kiln_result_iterations(result, 0);
        kiln_result_free(result);
    }
    *cycles_an_iteration = cycles / iterations;
    return true;
}

// The mean, over all pairs of runs, of the better one.
static double gap_of_two(const tally *sum, size_t runs) {
    double total = 0;
    for (size_t one = 0; one < runs; one++) {
        for (size_t other = 0; other < one; other++) {
            total += fmin(sum->gap[one], sum->gap[other]);
        }
    }
    return 2 * total / (double)(runs * (runs - 1));
}

static void print_time(double seconds, size_t hits) {
    if (hits == 0) {
        printf(" |");
        return;
    }
    double mean = seconds / (double)hits;
    double shown = mean < 1 ? 1000 * mean : mean;
    printf(" %.*f %s |", shown < 1 ? 2 : shown < 10, shown, mean < 1 ? "ms" : "s");
}

static void print_row(const instance *chosen, const tally *sum, double cycles_an_iteration,
                      double hertz) {
    double gap = 0;
    for (size_t run = 0; run < chosen->runs; run++) {
        gap += sum->gap[run] / (double)chosen->runs;
    }
    printf("| %s | %.0f s | %zu/%zu | %.2f | %.2f |", chosen->name, chosen->seconds, sum->hits,
           chosen->runs, gap, gap_of_two(sum, chosen->runs));
    print_time(sum->seconds, sum->hits);
    printf(" %.0f |", 1e9 * sum->seconds / sum->iterations);
    if (cycles_an_iteration > 0) {
        printf(" %.0f |", cycles_an_iteration);
        print_time(sum->iterations * cycles_an_iteration / hertz, sum->hits);
    } else {
        printf(" too large | |");
    }
    printf("\n");
    (void)fflush(stdout);
}

static bool find(const char *data, const char *name, study_filename *path) {
    static const char *const places[][2] = {
        {".", "dat"}, {".", "tsp"}, {"qaplib", "dat"}, {"tsplib", "tsp"}};
    for (size_t k = 0; k < KILN_COUNT(places); k++) {
        *path = study_path("%s/%s/%s.%s", data, places[k][0], name, places[k][1]);
        if (access(path->text, F_OK) == 0) {
            return true;
        }
    }
    return false;
}

static bool measure(const char *path, instance chosen, double hertz, kiln_error *error) {
    const kiln_config *board = kiln_config_find(BOARD, error);
    kiln_problem *problem = board ? kiln_problem_read(path, NULL, error) : NULL;
    if (!problem) {
        return false;
    }
    chosen.seconds = chosen.seconds ? chosen.seconds : ceil(0.03 * problem->variables);
    tally sum = {0};
    double cycles = 0;
    bool measured =
        run_model(problem, &chosen, &sum, error) &&
        (problem->n > board->capacity.size ||
         simulate(problem, &chosen, sum.iterations / (double)chosen.runs, &cycles, error));
    if (measured) {
        print_row(&chosen, &sum, cycles, hertz);
    }
    kiln_problem_free(problem);
    return measured;
}

static instance instance_at(size_t index) {
    if (index >= PAPER_INSTANCES) {
        return others[index - PAPER_INSTANCES];
    }
    const paper_instance *listed = &paper_instances[index];
    bool slow = strcmp(listed->name, "tai40a") == 0; // most of its runs last to the limit
    return (instance){listed->name, listed->optimum, 0, slow ? RUNS / 2 : RUNS};
}

static bool is_wanted(const char *name, char **names, int count) {
    bool wanted = count == 0;
    for (int k = 0; k < count; k++) {
        wanted = wanted || strcmp(names[k], name) == 0;
    }
    return wanted;
}

int main(int argc, char **argv) {
    char *rest = NULL;
    double mhz = strtod(argc < 3 ? "" : argv[2], &rest);
    if (!(mhz > 0) || *rest) {
        (void)fputs("Usage: measure DATA MHZ [INSTANCE...], with MHZ the FPGA's clock\n", stderr);
        return 2;
    }
    printf(
        "| instance | limit | runs at the optimum | ARPD | ARPD, better of two | time to optimum "
        "| ns an iteration | FPGA cycles an iteration | FPGA time, projected at %g MHz |\n"
        "| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n",
        mhz);
    size_t rows = 0;
    for (size_t k = 0; k < PAPER_INSTANCES + KILN_COUNT(others); k++) {
        instance chosen = instance_at(k);
        study_filename path;
        kiln_error error = {0};
        if (!is_wanted(chosen.name, argv + 3, argc - 3)) {
            continue;
        }
        if (!find(argv[1], chosen.name, &path)) {
            (void)fprintf(stderr, "%s is not in %s, so it is left out\n", chosen.name, argv[1]);
        } else if (measure(path.text, chosen, 1e6 * mhz, &error)) {
            rows++;
        } else {
            (void)fprintf(stderr, "%s: %s\n", chosen.name, error.message);
            return 1;
        }
    }
    if (rows == 0) {
        (void)fputs(
            "Nothing was measured. Run `make data`, or set DATA to a folder of instances.\n",
            stderr);
    }
    return rows == 0;
}
