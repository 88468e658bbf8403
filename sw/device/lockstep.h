// Co-simulation of an engine that makes one iteration at a time: steps its reference model beside
// the RTL's trace port, and compares the two.
#ifndef KILN_LOCKSTEP_H
#define KILN_LOCKSTEP_H

#include "device/hooks.h"

// In place of a change of energy that need not be compared, such as that of a move not allowed.
#define KILN_ANY_DELTA INT64_MIN

// How to step a reference model.
typedef struct {
    void (*free)(void *model);
    bool (*done)(const void *model);
    void (*outcome)(const void *model, kiln_outcome *outcome);

    // Also gives each move's change of energy, as the iteration saw it.
    kiln_step (*step)(void *model, int64_t *deltas);

    // If not NULL: the RTL ends a run by showing the last state's changes of energy, and these are
    // the model's.
    void (*final_deltas)(const void *model, int64_t *deltas);

    // The present state's energy. Returns whether it is feasible.
    bool (*weigh)(const void *model, int64_t *energy);
} kiln_stepper;

// Takes over `model`, also when it fails. A NULL model has already failed.
void *kiln_lockstep_new(const kiln_driver *driver, const kiln_stepper *stepper, void *model,
                        uint32_t moves, kiln_error *error);

// The rest of a kiln_checker.
bool kiln_lockstep_observe(void *checker, const kiln_trace_port *trace, kiln_error *error);
bool kiln_lockstep_conclude(void *checker, const kiln_outcome *outcome, bool aborted,
                            kiln_error *error);
void kiln_lockstep_free(void *checker);

#endif
