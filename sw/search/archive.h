// The best few distinct feasible answers. What it ends with does not depend on their order of
// arrival.
#ifndef KILN_ARCHIVE_H
#define KILN_ARCHIVE_H

#include <pthread.h>

#include "base/base.h"

typedef struct {
    int64_t cost;
    uint8_t *bits;
    bool explored; // for the caller
} kiln_archived;

typedef struct {
    uint32_t variables;
    size_t room;
    size_t count;
    kiln_archived *answers; // the cheapest first
    pthread_mutex_t lock;
} kiln_archive;

// Free it also after a failure.
bool kiln_archive_init(kiln_archive *archive, uint32_t variables, size_t room, kiln_error *error);
void kiln_archive_free(kiln_archive *archive);

// Threads may share these two.
void kiln_archive_add(kiln_archive *archive, int64_t cost, const uint8_t *bits);

// An answer is of use only if its cost is below this.
int64_t kiln_archive_cutoff(kiln_archive *archive);

#endif
