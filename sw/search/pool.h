// Spreads a plan's runs over threads, and keeps them to the time limit and the target.
#ifndef KILN_POOL_H
#define KILN_POOL_H

#include "search/engine.h"

typedef struct {
    size_t count; // of runs that have an answer
    bool reached_target;
} kiln_pool_report;

// `runs` has room for all of the plan's. The caller frees the arrays of those that are counted,
// also after a failure.
bool kiln_pool_run(const kiln_plan *plan, kiln_run *runs, kiln_pool_report *report,
                   kiln_error *error);

#endif
