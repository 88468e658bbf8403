// Spreads a plan's runs over threads, and keeps them to the time limit and the target.
#ifndef KILN_POOL_H
#define KILN_POOL_H

#include "search/engine.h"

// `runs` has room for all of the plan's, and `count` is told how many have an answer. The caller
// frees their bits, also after a failure. `archive` may be NULL.
bool kiln_pool_run(const kiln_plan *plan, kiln_run *runs, size_t *count, kiln_archive *archive,
                   kiln_error *error);

#endif
