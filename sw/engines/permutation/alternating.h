// Splits the edges in which two tours differ into cycles that take an edge from each in turn.
#ifndef KILN_PERM_ALTERNATING_H
#define KILN_PERM_ALTERNATING_H

#include "base/base.h"
#include "base/random.h"

// A tour as each city's two neighbours, in either order.
typedef struct {
    uint16_t next_to[2];
} kiln_links;

typedef struct {
    const uint16_t *cities; // the edge from each even place to the next is the first tour's
    uint32_t length;
} kiln_alternating_cycle;

typedef struct kiln_cycle_finder kiln_cycle_finder;

kiln_cycle_finder *kiln_cycle_finder_new(uint32_t n, kiln_error *error);
void kiln_cycle_finder_free(kiln_cycle_finder *finder);

// One of the many ways to split them, at random. The cycles last until the next call, and the
// caller may reorder them.
kiln_alternating_cycle *kiln_find_cycles(kiln_cycle_finder *finder, const kiln_links *first,
                                         const kiln_links *second, kiln_random *random,
                                         uint32_t *count);

#endif
