// A state that is carried from one single-flip job to the next.
#ifndef KILN_WALKER_H
#define KILN_WALKER_H

#include "engines/flip/annealer.h"
#include "engines/flip/multipliers.h"

typedef struct {
    const kiln_flip_annealer *annealer;
    const kiln_tuning *tuning;
    kiln_schedule whole; // of an anneal
    kiln_job job;
    kiln_flip_details details;
    kiln_outcome outcome;         // of the last stage; `last` is the state
    kiln_multipliers multipliers; // only where the annealer adapts
    uint32_t *ones;               // likewise
    int64_t energy;               // of the state, with the image's own biases
    int64_t lowest;               // offered so far
    uint32_t dry_stages;          // in a row, that saw no permutation
    uint32_t polished;            // stages
    uint8_t *bits;
} kiln_walker;

// It starts at all zeros. Free it also after a failure.
bool kiln_walker_init(kiln_walker *walker, const kiln_flip_annealer *annealer, kiln_error *error);
void kiln_walker_free(kiln_walker *walker);

// Moves it to the run's start, if there is one, and cools its anneal to suit.
void kiln_walker_take_start(kiln_walker *walker, const kiln_run *run);

// Runs one job from the state, offers its best to the run, and adapts the biases.
bool kiln_walker_stage(kiln_walker *walker, kiln_run *run, kiln_schedule schedule,
                       kiln_error *error);

// The annealer's anneal, stretched to `iterations` and hurried if need be to end by the deadline.
bool kiln_walker_anneal(kiln_walker *walker, kiln_run *run, uint64_t iterations, kiln_error *error);

// A stage of the annealer's offset step that stays at one level.
kiln_schedule kiln_walker_steady(const kiln_walker *walker, uint64_t level, uint64_t iterations);

#endif
