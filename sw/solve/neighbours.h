// Completes a list of best answers. The runners-up of a good answer mostly lie next to it, where a
// search passes them without offering them.
#ifndef KILN_NEIGHBOURS_H
#define KILN_NEIGHBOURS_H

#include "search/archive.h"
#include "search/task.h"

// Adds a state if it is feasible and keeps the fixings, which may be NULL. States that are the same
// answer, such as a tour and its reverse, are first rewritten to be equal.
void kiln_archive_offer(kiln_archive *archive, const kiln_problem *problem, const uint8_t *fixed,
                        uint8_t *bits);

// Offers the neighbours of each answer, the best first, until none is new or the work is spent.
bool kiln_archive_explore(kiln_archive *archive, const kiln_task *task, const kiln_problem *problem,
                          const uint8_t *fixed, kiln_error *error);

#endif
