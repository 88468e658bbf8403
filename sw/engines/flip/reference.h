// The single-flip annealer, written to be read: Algorithm 1 of the paper in fixed point, an
// iteration at a time. The RTL and the tuned kernels are tested against it.
#ifndef KILN_REFERENCE_H
#define KILN_REFERENCE_H

#include "anneal/one_hot.h"
#include "engines/flip/job.h"

typedef struct {
    const kiln_image *image;
    kiln_job job;
    kiln_offset offset_limit;

    uint64_t iteration;
    uint64_t key;
    kiln_offset offset;
    uint16_t *state;
    int64_t *field;
    int64_t energy;
    kiln_one_hot one_hot;

    uint16_t *best;
    int64_t best_energy;
    bool best_feasible;

    uint8_t *accepted;
    int64_t *couplings;
} kiln_reference;

// `field_bits` is the device's, and only sets where the offset saturates.
kiln_reference *kiln_reference_new(const kiln_image *image, const kiln_job *job,
                                   unsigned field_bits, kiln_error *error);
void kiln_reference_free(kiln_reference *model);

// True once the iterations are spent or the target is reached.
bool kiln_reference_done(const kiln_reference *model);
kiln_step kiln_reference_step(kiln_reference *model);

// The outcome so far; its `stop` is KILN_STOP_ABORTED if the model is not done.
void kiln_reference_outcome(const kiln_reference *model, kiln_outcome *outcome);

// A whole job.
bool kiln_reference_run(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                        kiln_outcome *outcome, kiln_error *error);

#endif
