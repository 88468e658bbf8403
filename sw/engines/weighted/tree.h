// Branch and bound on a small core with a linear cost: depth first, and a slice of work at a time.
#ifndef KILN_WEIGHTED_TREE_H
#define KILN_WEIGHTED_TREE_H

#include "engines/weighted/program.h"

typedef struct kiln_tree kiln_tree;

typedef enum {
    KILN_TREE_PAUSED,    // the work is used up
    KILN_TREE_FOUND,     // `values` holds a feasible state that costs at most `cutoff`
    KILN_TREE_EXHAUSTED, // there is no further such state
    KILN_TREE_ABANDONED, // it has ended, but a branch was too deep to search
} kiln_tree_status;

// The program must outlive the tree.
kiln_tree *kiln_tree_new(const kiln_program *program, kiln_error *error);
void kiln_tree_free(kiln_tree *tree);

// Goes on from where the last call ended, with a `cutoff` that is no higher. It adds what it does
// to `work`, up to about `most_work`.
kiln_tree_status kiln_tree_search(kiln_tree *tree, int64_t cutoff, uint64_t most_work,
                                  uint64_t *work, int64_t *values);

#endif
