// Penalty weights, options, solving, and results.
#ifndef KILN_SOLVE_H
#define KILN_SOLVE_H

#include "kiln/driver.h"
#include "kiln/problem.h"

typedef struct kiln_options kiln_options;
typedef struct kiln_result kiln_result;

// The static methods' names ("ub", "mqc", "vlm", "momc", "moc", ...); NULL past the last.
KILN_API const char *kiln_penalty_method_name(size_t index);

// The weight that a static method gives, in the problem's own units.
KILN_API bool kiln_penalty_weight(const kiln_problem *problem, const char *method, double *weight,
                                  kiln_error *error);

KILN_API kiln_options *kiln_options_new(kiln_error *error);
KILN_API void kiln_options_free(kiln_options *options);

// Names and values are the command line's, without the dashes: ("penalty", "moc"), ("runs", "8").
KILN_API bool kiln_options_set(kiln_options *options, const char *name, const char *value,
                               kiln_error *error);

// A state to start from, as kiln_result_bits() gives it; it is copied. The runs take the starts in
// turn, and none ends worse than its start, if that is feasible.
KILN_API bool kiln_options_add_start(kiln_options *options, const uint8_t *bits, uint32_t variables,
                                     kiln_error *error);

// Holds a variable at a value in every answer. Where the problem's variables have names, `variable`
// counts those; otherwise it is a bit. The solve fails if the problem has no such value.
KILN_API bool kiln_options_fix(kiln_options *options, uint32_t variable, int64_t value,
                               kiln_error *error);

// Called often during a solve, one call at a time, from any of its threads. `done` goes from 0 to
// 1. Returning false stops the solve, which then returns the best found so far.
typedef bool kiln_progress_fn(void *context, double done);
KILN_API void kiln_options_on_progress(kiln_options *options, kiln_progress_fn *progress,
                                       void *context);

// Called with each line of what --verbose prints, one call at a time, from any of a solve's
// threads.
typedef void kiln_log_fn(void *context, const char *line);
KILN_API void kiln_options_on_log(kiln_options *options, kiln_log_fn *log, void *context);

// Solves on a core that the program reaches by its own functions, in place of any "backend". They
// are called one at a time, and without a pause during a run, so they may also clock a simulation.
KILN_API void kiln_options_use_bus(kiln_options *options, kiln_bus bus);

// `options` may be NULL for the defaults. Finding no feasible answer is not an error.
KILN_API kiln_result *kiln_solve(const kiln_problem *problem, const kiln_options *options,
                                 kiln_error *error);

// The same, but a failure during the search, such as a device fault, loses nothing: it is false,
// and
// `*result` holds the runs that had an answer by then, or is NULL if none had.
KILN_API bool kiln_solve_into(const kiln_problem *problem, const kiln_options *options,
                              kiln_result **result, kiln_error *error);
KILN_API void kiln_result_free(kiln_result *result);

KILN_API size_t kiln_result_runs(const kiln_result *result);

// How many distinct answers the option "answers" has listed. They are read like runs, the best at
// index kiln_result_runs() and the others after it.
KILN_API size_t kiln_result_answers(const kiln_result *result);

// Stores the index of the best feasible run, or returns false if there is none.
KILN_API bool kiln_result_best(const kiln_result *result, size_t *run);

// Whether the best run is proved optimal or, if no run is feasible, no feasible answer can exist.
KILN_API bool kiln_result_proved(const kiln_result *result);

// The engine that made the runs, as --moves names it.
KILN_API const char *kiln_result_engine(const kiln_result *result);

// The penalty weight that was used, in the problem's own units; 0 if there was no penalty.
KILN_API double kiln_result_alpha(const kiln_result *result);

// The cycles for which a core was busy, pilots included. Those that runs shared count once.
KILN_API uint64_t kiln_result_total_cycles(const kiln_result *result);

// How long the solve took, set-up included.
KILN_API double kiln_result_seconds(const kiln_result *result);

// The numbers that the engine chose ("t_start", "iterations", ...); false past the last.
KILN_API bool kiln_result_setting(const kiln_result *result, size_t index, const char **name,
                                  double *value);

// Warnings and advice; NULL past the last note.
KILN_API const char *kiln_result_note(const kiln_result *result, size_t index);

// `run` is a run's index, or an answer's. Arrays live as long as the result.
KILN_API bool kiln_result_feasible(const kiln_result *result, size_t run);
KILN_API double kiln_result_cost(const kiln_result *result, size_t run);
KILN_API uint64_t kiln_result_iterations(const kiln_result *result, size_t run);
KILN_API uint64_t kiln_result_cycles(const kiln_result *result, size_t run);

// One byte, 0 or 1, for each variable.
KILN_API const uint8_t *kiln_result_bits(const kiln_result *result, size_t run);

// Counts from 1. NULL unless this is a feasible run of a permutation problem.
KILN_API const uint32_t *kiln_result_permutation(const kiln_result *result, size_t run);

#endif
