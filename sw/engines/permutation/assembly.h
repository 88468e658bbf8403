// Edge assembly crossover (Nagata and Kobayashi). A child is its parent with the edges of one
// alternating cycle exchanged for the other tour's. That may leave several loops, which are joined
// again by the cheapest exchanges of two edges.
#ifndef KILN_PERM_ASSEMBLY_H
#define KILN_PERM_ASSEMBLY_H

#include "engines/permutation/alternating.h"
#include "engines/permutation/matrices.h"

// One end of an edge changes.
typedef struct {
    uint16_t city;
    uint16_t from;
    uint16_t to;
} kiln_relink;

// How a child differs from its parent.
typedef struct {
    kiln_relink *relinks; // in order; room for kiln_most_relinks()
    uint32_t count;
    int64_t change; // of length
    uint64_t work;  // edges looked at
} kiln_child;

static inline size_t kiln_most_relinks(uint32_t n) {
    return 4 * (size_t)n;
}

typedef struct kiln_assembler kiln_assembler;

kiln_assembler *kiln_assembler_new(const kiln_matrices *matrices, kiln_error *error);
void kiln_assembler_free(kiln_assembler *assembler);

// The parent of the children to come. Each is tried out on it, and leaves it as it was.
void kiln_assembler_set_parent(kiln_assembler *assembler, kiln_links *parent);
void kiln_assemble(kiln_assembler *assembler, kiln_alternating_cycle cycle, kiln_child *child);

// Turns the parent into the child.
void kiln_links_change(kiln_links *links, const kiln_child *child);

void kiln_links_from_tour(kiln_links *links, const uint16_t *tour, uint32_t n);
void kiln_links_to_tour(const kiln_links *links, uint16_t *tour, uint32_t n);

#endif
