// The permutation engine, written to be read: docs/permutation.md, an iteration at a time. The RTL
// and the tuned kernels are tested against it.
#ifndef KILN_PERM_REFERENCE_H
#define KILN_PERM_REFERENCE_H

#include "anneal/job.h"
#include "engines/permutation/moves.h"

typedef struct {
    const kiln_matrices *matrices;
    kiln_job job;
    kiln_offset offset_limit;

    uint64_t iteration;
    uint64_t key;
    kiln_offset offset;
    uint16_t *state;
    int64_t energy;
    uint16_t *best;
    int64_t best_energy;

    // Of the latest iteration. A move that does not exist has a delta of 0.
    int64_t *delta;
    uint8_t *accepted;
    uint16_t *view; // the tour as read from the pivot
    uint16_t *place;
} kiln_perm_reference;

// `field_bits` is the device's, and only sets where the offset saturates.
kiln_perm_reference *kiln_perm_reference_new(const kiln_matrices *matrices, const kiln_job *job,
                                             unsigned field_bits, kiln_error *error);
void kiln_perm_reference_free(kiln_perm_reference *model);

// True once the iterations are spent or the target is reached.
bool kiln_perm_reference_done(const kiln_perm_reference *model);
kiln_step kiln_perm_reference_step(kiln_perm_reference *model);

// Fills `delta` for the moves that `pivot` and `key` give, and changes no state.
void kiln_perm_reference_weigh(kiln_perm_reference *model, uint32_t pivot, uint64_t key);

// The outcome so far; its `stop` is KILN_STOP_ABORTED if the model is not done.
void kiln_perm_reference_outcome(const kiln_perm_reference *model, kiln_outcome *outcome);

// A whole job.
bool kiln_perm_reference_run(const kiln_matrices *matrices, const kiln_job *job,
                             unsigned field_bits, kiln_outcome *outcome, kiln_error *error);

#endif
