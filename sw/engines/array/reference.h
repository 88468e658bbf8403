// The array, written to be read: docs/array.md, an iteration at a time. The RTL and the tuned
// model are tested against it.
#ifndef KILN_ARRAY_REFERENCE_H
#define KILN_ARRAY_REFERENCE_H

#include "anneal/one_hot.h"
#include "engines/array/array.h"

enum { KILN_ARRAY_NONE = -1 };

typedef struct {
    uint32_t *state; // packed
    int32_t *field;
    int64_t energy;
    kiln_offset offset;
    int32_t last_flip; // of this anneal, or KILN_ARRAY_NONE
    kiln_one_hot one_hot;

    uint32_t *best_state;
    kiln_array_best best;

    // What the latest iteration did.
    int32_t *changes, *limits; // of energy: each flip's, and the largest that would have passed
    uint8_t *accepted;
    int32_t chosen; // or KILN_ARRAY_NONE
} kiln_array_replica;

typedef struct {
    kiln_array_shape shape;
    const kiln_array_image *image;
    kiln_array_job job;
    uint32_t passes;

    uint64_t iterations_done; // over all anneals
    uint32_t anneals_done;
    uint64_t iteration; // of this anneal
    bool stopped_by_target;

    // This iteration's batches and the first of the next: `lanes` thresholds and a key for each.
    int32_t *thresholds;
    uint64_t *keys;
    uint64_t next_key;

    kiln_array_replica replicas[KILN_ARRAY_REPLICAS];
} kiln_array_reference;

kiln_array_reference *kiln_array_reference_new(kiln_array_shape shape,
                                               const kiln_array_image *image,
                                               const kiln_array_job *job, kiln_error *error);
void kiln_array_reference_free(kiln_array_reference *model);

// True once the anneals are spent or the target has ended the job.
bool kiln_array_reference_done(const kiln_array_reference *model);

// One iteration of every replica. The replicas then show what it did.
void kiln_array_reference_step(kiln_array_reference *model);

// The outcome so far; its `stop` is KILN_STOP_ABORTED if the job was cut short.
void kiln_array_reference_outcome(const kiln_array_reference *model, kiln_array_outcome *outcome);

// A whole job.
bool kiln_array_reference_run(kiln_array_shape shape, const kiln_array_image *image,
                              const kiln_array_job *job, kiln_array_outcome *outcome,
                              kiln_error *error);

#endif
