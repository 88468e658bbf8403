// Takes the best parts of two states of a sparse image. The variables on which they differ fall
// into clusters with no coupling between them, so each cluster can come from either state.
#ifndef KILN_SWEEP_MERGE_H
#define KILN_SWEEP_MERGE_H

#include "qubo/image.h"

typedef struct {
    const kiln_image *image;
    uint8_t *marks;
    uint32_t *cluster;
} kiln_merger;

bool kiln_merger_init(kiln_merger *merger, const kiln_image *image, kiln_error *error);
void kiln_merger_free(kiln_merger *merger);

// Flips each cluster of `bits` that lowers its energy, and returns the change. Clusters on which
// the two agree count as well, since a max-cut's state is as good with every bit flipped.
int64_t kiln_merge(kiln_merger *merger, uint8_t *bits, const uint8_t *other);

#endif
