// Tabu search, for a program that has groups and couplings but no rows.
#ifndef KILN_WEIGHTED_TABU_H
#define KILN_WEIGHTED_TABU_H

#include "engines/weighted/walk.h"
#include "search/run.h"

// Makes the best move that undoes no recent one, again and again, until the walk has done `work`
// or its best state costs at most `goal`.
bool kiln_tabu_walk(kiln_walk *walk, uint64_t work, int64_t goal, kiln_run *run, kiln_error *error);

#endif
