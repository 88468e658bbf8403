// Takes fixed variables out of a problem before an engine is chosen, and puts them back into the
// answers. They are the user's, and those that a huge bias decides.
#ifndef KILN_PRESOLVE_H
#define KILN_PRESOLVE_H

#include "problem/pin.h"
#include "search/run.h"

// It starts zeroed.
typedef struct {
    const kiln_problem *problem; // the user's
    uint8_t *fixed;              // NULL if nothing is
    kiln_problem *smaller;       // the rest of the problem,
    kiln_pinned pinned;          // or else a QAP that keeps the fixings
    uint8_t *starts;             // in the bits of that one
    kiln_notes notes;
} kiln_presolve;

// Returns the problem that is left, and puts the options into its terms. The caller frees
// `presolve`, also after a failure.
const kiln_problem *kiln_presolve_problem(kiln_presolve *presolve, const kiln_problem *problem,
                                          kiln_options *options, kiln_error *error);
void kiln_presolve_free(kiln_presolve *presolve);

// Replaces the run's bits with the user's.
bool kiln_presolve_restore(const kiln_presolve *presolve, kiln_run *run, kiln_error *error);

#endif
