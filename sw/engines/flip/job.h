// What a single-flip job may have in its `details`. With none, it has neither of these.
#ifndef KILN_FLIP_JOB_H
#define KILN_FLIP_JOB_H

#include "anneal/job.h"
#include "qubo/image.h"

typedef struct {
    // If not 0, size is its square, and any permutation matrix beats any other state.
    uint32_t one_hot_side;

    // This job's biases, each within the image's `bias_slack` of its own. NULL is the image's.
    const int64_t *bias;
} kiln_flip_details;

static inline kiln_flip_details kiln_flip_details_of(const kiln_job *job) {
    return job->details ? *(const kiln_flip_details *)job->details : (kiln_flip_details){0};
}

static inline const int64_t *kiln_flip_bias(const kiln_job *job, const kiln_image *image) {
    const int64_t *own = kiln_flip_details_of(job).bias;
    return own ? own : image->bias;
}

#endif
