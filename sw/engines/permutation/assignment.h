// The assignment relaxation of an ATSP: every city gets a successor, but they may form several
// loops. Its prices show which edges matter, and joining its loops gives a tour. Where distances
// owe little to geometry, that tour is far shorter than any that shifts reach from a random start.
#ifndef KILN_PERM_ASSIGNMENT_H
#define KILN_PERM_ASSIGNMENT_H

#include "engines/permutation/matrices.h"

enum { KILN_UNASSIGNED = KILN_PERM_MAX_SIZE };

typedef struct {
    const kiln_perm_matrix *distance;
    kiln_perm_tolls tolls; // the prices
    uint16_t *successor;
    uint16_t *predecessor;
    uint8_t *banned; // a bit for each edge
    uint64_t work;   // cells read so far

    // The latest search, by the city entered.
    double *detour;
    uint16_t *via;
    uint16_t *order; // those whose detour is final come first
    uint32_t settled;
} kiln_assignment;

kiln_assignment *kiln_assignment_new(const kiln_perm_matrix *distance, kiln_error *error);
void kiln_assignment_free(kiln_assignment *self);

// Leaves no city assigned and no edge banned, and sets the prices to `tolls`.
void kiln_assignment_reset(kiln_assignment *self, kiln_perm_tolls tolls);

// The least rise in cost with which `city` can have a successor other than its present one, or
// infinity if that is not below `limit`.
double kiln_assignment_search(kiln_assignment *self, uint32_t city, double limit);

// Makes the change that the latest search found for `city`, and bans the edge that it gives up.
void kiln_assignment_accept(kiln_assignment *self, uint32_t city);

#endif
