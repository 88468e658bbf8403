// Turns what an engine found into answers to the user's own problem.
#ifndef KILN_ANSWERS_H
#define KILN_ANSWERS_H

#include "search/archive.h"
#include "solve/presolve.h"
#include "solve/solve.h"

// The way back from the problem that was searched.
typedef struct {
    const kiln_plan *plan;
    const kiln_presolve *presolve;
    const kiln_options *options; // as the user gave them
} kiln_way_back;

// Maps each run back and scores it. No run ends worse than a feasible start. With `found`, which
// may be NULL, the best distinct answers are put after the runs, where `result->runs` has room.
bool kiln_gather_answers(const kiln_way_back *way, const kiln_archive *found, kiln_result *result,
                         kiln_error *error);

#endif
