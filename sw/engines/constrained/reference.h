// The constrained engine, written to be read: docs/constrained-core.md, an iteration at a time. The
// RTL and the tuned model are tested against it.
#ifndef KILN_CONSTRAINED_REFERENCE_H
#define KILN_CONSTRAINED_REFERENCE_H

#include "anneal/job.h"
#include "engines/constrained/image.h"

enum { KILN_NO_FLIP = -1 };

typedef struct {
    kiln_job job;
    kiln_offset offset_limit;
    const kiln_constrained_image *image;
    kiln_row_weights weights; // as the job gave them

    kiln_offset offset;
    uint64_t iteration;
    uint64_t key;
    uint16_t *state;
    int64_t *field;
    int64_t energy;
    kiln_row_states rows;
    bool feasible;

    bool best_feasible;
    uint16_t *best;
    int64_t best_energy;

    uint8_t *accepted;
    int64_t *couplings;
} kiln_constrained_reference;

// `field_bits` is the device's. It fails if the job could overflow them.
kiln_constrained_reference *kiln_constrained_reference_new(const kiln_constrained_image *image,
                                                           const kiln_job *job, unsigned field_bits,
                                                           kiln_error *error);
void kiln_constrained_reference_free(kiln_constrained_reference *model);

// True once the iterations are spent or the target is reached.
bool kiln_constrained_done(const kiln_constrained_reference *model);

// The same for a whole job, which its `keep_going` may also end.
bool kiln_constrained_continues(const kiln_constrained_reference *model);

kiln_step kiln_constrained_step(kiln_constrained_reference *model);

// The outcome so far; its `stop` is KILN_STOP_ABORTED if the model is not done.
void kiln_constrained_outcome(const kiln_constrained_reference *model, kiln_outcome *outcome);

// The parts of an iteration, for the models that choose the flip in another way.

// What a flip changes: the energy, and the weighted excess before its shift.
int64_t kiln_constrained_delta(const kiln_constrained_reference *model, uint32_t variable);
int64_t kiln_constrained_penalty(const kiln_constrained_reference *model, uint32_t variable);

// The two together, which is what an iteration tries.
static inline int64_t kiln_constrained_penalised(const kiln_constrained_reference *model,
                                                 uint32_t variable, int64_t delta) {
    return delta + (kiln_constrained_penalty(model, variable) >> model->weights.shift);
}

// Ends an iteration that chose this flip, or KILN_NO_FLIP.
void kiln_constrained_apply(kiln_constrained_reference *model, int32_t chosen);

// The same, for a model that keeps the fields itself and so knows the flip's `delta`.
void kiln_constrained_advance(kiln_constrained_reference *model, int32_t chosen, int64_t delta);

#endif
