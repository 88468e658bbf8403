// Makes one tour of the better parts of two. Where they differ they fall into regions, and a region
// can often be taken from either tour whatever is chosen for the others.
#ifndef KILN_PERM_SPLICE_H
#define KILN_PERM_SPLICE_H

#include "engines/permutation/matrices.h"

typedef struct kiln_splicer kiln_splicer;

// Released with free().
kiln_splicer *kiln_splicer_new(const kiln_matrices *matrices, kiln_error *error);

// Gives `tour` each region in which `donor` is shorter, if that leaves it in one piece. Returns how
// many cities had other neighbours in the two.
uint32_t kiln_splice(kiln_splicer *splicer, uint16_t *tour, const uint16_t *donor);

#endif
