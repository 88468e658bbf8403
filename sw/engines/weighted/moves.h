// The moves. A link flips a bit, steps an integer, or passes a group's 1 to another member. A chain
// is a link and then, for as long as that looks worth while, the best link that mends the row which
// the chain has strained most. Two links make a swap within a row, or an exchange between groups.
#ifndef KILN_WEIGHTED_MOVES_H
#define KILN_WEIGHTED_MOVES_H

#include "engines/weighted/walk.h"

enum { KILN_MOST_LINKS = 12 };

typedef struct {
    double temperature;
    uint32_t links;      // the most in a chain
    uint32_t candidates; // the most members of a row that are tried for a link
} kiln_move_rules;

// Tries a chain from each of the variables from `first` up to `end`.
void kiln_sweep_chains(kiln_walk *walk, const kiln_move_rules *rules, uint32_t first, uint32_t end);

// The same, faster, where the program is `pairwise`.
void kiln_sweep_couplings(kiln_walk *walk, double temperature, uint32_t first, uint32_t end);

// Tries a chain whose first link mends the row.
void kiln_mend_row(kiln_walk *walk, const kiln_move_rules *rules, uint32_t row);

#endif
