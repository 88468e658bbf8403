// One instance, several solvers. Each solver's settings are tuned, and the best is then measured
// with fresh seeds, so that luck in the tuning does not enter the result.
#ifndef KILN_BENCH_RACE_H
#define KILN_BENCH_RACE_H

#include "bench/bench.h"
#include "bench/estimates.h"
#include "solve/solve.h"
#include "study/text.h"

enum { BENCH_KNOBS = 4, BENCH_KNOB_VALUES = 6, BENCH_ENTRANTS = 7 };

typedef enum {
    BENCH_PLAIN,       // an unconstrained QUBO
    BENCH_CONDITIONED, // a QAP or TSP, and all anneal Kiln's conditioned Q
    BENCH_PAPER,       // a QAP or TSP, and the peers anneal the paper's Q
} bench_formulation;

typedef struct {
    const char *file;
    const char *format;
    double best_known;
    bench_formulation formulation;
    double allowance;  // CPU seconds for each solver
    double equal_time; // seconds
} bench_instance;

typedef struct {
    bench_suite *suite;
    const bench_instance *instance;
    kiln_problem *problem;
    kiln_plan *plan; // holds the Q that the peers are given
    study_fingerprint image;
    double hot; // where the peers' sweep of temperatures begins, in the image's units
    double cold;

    kiln_kernel kernel;
    size_t most_trial_runs; // of a setting while tuning, if not 0; scoring many short runs is slow

    // If set, Kiln's model is this configuration, and its time is projected from its iterations, or
    // from its cycles where it counts them.
    const char *config;
    double iteration_seconds;
} bench_course;

// The values to try, of which the first is the starting point. A 0 ends the list.
typedef struct {
    const char *name;
    double values[BENCH_KNOB_VALUES];
} bench_knob;

// Multiples of the starting and the final temperature.
// clang-format off
#define BENCH_HOT {"hot", {1, 0.5, 2, 0.7, 1.4, 0.25}}
#define BENCH_COLD {"cold", {1, 2, 0.5, 0.2, 0.05}}
// clang-format on

typedef struct {
    double length; // of a run, in the solver's own unit
    double knob[BENCH_KNOBS];

    // Kiln keeps the best permutation on its way, but a peer must end on one. So on a conditioned Q
    // it may lower every bias by this many starting temperatures, which ranks permutations as
    // before.
    double reward;
} bench_setting;

typedef struct {
    const bench_course *course;
    const struct bench_entrant *entrant;
    bench_setting setting;
    uint32_t seed;
    size_t runs;
    double target; // the gap at which an untuned solver stops, if `limit` has not stopped it
    double limit;
} bench_batch;

typedef struct bench_entrant {
    const char *name;
    const char *method; // a peer's name in peers.py
    bool is_peer;
    double longest; // the greatest length worth trying; 0 for a solver that is not tuned
    bench_knob knobs[BENCH_KNOBS];

    // Fills in each run's gap, and the CPU time of them all.
    bool (*run)(const bench_batch *batch, double *gaps, double *seconds, kiln_error *error);
} bench_entrant;

extern const bench_entrant bench_flip, bench_sweep, bench_default;
extern const bench_entrant bench_dwave_annealing, bench_dwave_tabu, bench_openjij, bench_scipy,
    bench_bifurcation;

typedef struct {
    bench_setting setting;
    bench_estimate time;
    size_t hits;
    size_t runs;
    double run_seconds;
    bench_gap gap;
} bench_finish;

typedef struct {
    double target; // a gap
    bench_finish finish[BENCH_ENTRANTS];
} bench_result;

// `entrants` ends with NULL. A lone entrant's target is the best known cost.
bool bench_race(const bench_course *course, const bench_entrant *const *entrants,
                bench_result *result, kiln_error *error);

// A course's problem and plan, released by bench_course_close() also after a failure.
bool bench_course_open(bench_course *course, kiln_error *error);
void bench_course_close(bench_course *course);

// Of parts A and C, by the file's name without its extension.
const bench_instance *bench_instance_named(const char *name);
study_phrase bench_name(const bench_instance *instance);

// Names the instance on standard error, as the next or as missing.
bool bench_present(const bench_suite *suite, const bench_instance *instance);

// "4.2 ms (3.9–4.6)", or a bound.
study_line bench_with_interval(bench_estimate estimate, bool is_time);

// The batch's anneal, from the knobs hot, cold and offset.
kiln_schedule bench_schedule(const bench_batch *batch);

double bench_gap_of(const bench_course *course, const uint8_t *bits);
study_line bench_setting_text(const bench_entrant *entrant, const bench_setting *setting);

#endif
