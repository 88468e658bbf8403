// The linear relaxation of a program, for its Lagrange multipliers and reduced costs.
#ifndef KILN_WEIGHTED_RELAX_H
#define KILN_WEIGHTED_RELAX_H

#include "engines/weighted/program.h"
#include "search/run.h"

// Far from convergence these are only a worse guide: the bound holds for any multipliers.
typedef struct {
    double *multiplier; // for each row
    double *fraction;   // for each variable, its value in the relaxation
    // For each variable, the value that the multipliers favour, and the least by which any other
    // value lifts a feasible state's cost above the bound.
    int64_t *favoured;
    double *reduced_cost;
    bool converged; // more work would change little
    double bound;   // of the linearised cost
} kiln_relaxation;

// A quadratic cost is replaced by its tangent at `values`. The work counts as the run's iterations.
// The caller frees `relaxation`, also after a failure.
bool kiln_relax(const kiln_program *program, const int64_t *values, double most_work, kiln_run *run,
                kiln_relaxation *relaxation, kiln_error *error);
void kiln_relaxation_free(kiln_relaxation *relaxation);

#endif
