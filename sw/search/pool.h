// Spreads a plan's runs over threads, and keeps them to the time limit and the target.
#ifndef KILN_POOL_H
#define KILN_POOL_H

#include "search/engine.h"

typedef struct {
    size_t count; // of runs that were started
    bool reached_target;
} kiln_pool_report;

// `runs` has room for all of the plan's. The caller frees the arrays of those that were started,
// also after a failure.
bool kiln_pool_run(const kiln_plan *plan, kiln_run *runs, kiln_pool_report *report,
                   kiln_error *error);

#endif
