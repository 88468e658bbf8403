// What an engine is asked to do, and the user's wishes in an engine's terms.
#ifndef KILN_TASK_H
#define KILN_TASK_H

#include "problem/problem.h"
#include "search/options.h"

typedef struct {
    const kiln_problem *problem;
    kiln_options options; // those that the engine does not use are at their defaults
    double deadline;      // on kiln_now(); infinity without --time-limit
    size_t threads;
    bool free_choice; // no option is tied to an engine, so the best search of any kind is wanted
    kiln_monitor *monitor;
    kiln_notes *notes; // not for the runs, which may be on other threads
} kiln_task;

// Whether set-up may go on: there is time left, and the user has not stopped it.
bool kiln_task_continues(const kiln_task *task);

// The highest integer cost that meets --target.
int64_t kiln_target_cost(const kiln_problem *problem, kiln_optional target);

typedef struct {
    bool set; // false without --target, or if no energy is that low
    int64_t energy;
} kiln_target;

// --target for an image whose energy is (cost - constant) x scale, and fits `energy_bits`.
kiln_target kiln_target_energy(const kiln_task *task, double scale, double constant,
                               unsigned energy_bits);

typedef struct {
    double start;
    double end;
} kiln_temperatures;

// Puts --t-start and --t-end in place of an engine's own choice, and moves the other end if the
// range would warm. `unit` is one of the engine's units in the file's.
kiln_temperatures kiln_override_temperatures(const kiln_task *task, kiln_temperatures chosen,
                                             double unit);

// Where an anneal from a given start begins, so that it improves that state and does not melt it. A
// starting temperature that the user asked for stays as it is.
double kiln_warm_temperature(const kiln_task *task, kiln_temperatures range);
kiln_schedule kiln_warm_schedule(const kiln_task *task, kiln_schedule whole);

// A given energy, such as --offset-step, in place of the engine's own choice.
static inline double kiln_override(kiln_optional given, double chosen, double unit) {
    return given.set ? given.value / unit : chosen;
}

#endif
