// How large an objective's coefficients, fields and energy can be, before any scaling.
#ifndef KILN_RANGE_H
#define KILN_RANGE_H

#include "qubo/image.h"
#include "qubo/objective.h"

enum {
    KILN_MIN_WEIGHT_BITS = 4,
    KILN_MAX_WEIGHT_BITS = 48,
    KILN_EXTRA_BIAS_BITS = 10, // as on the first Digital Annealer
    KILN_DOUBLE_BITS = 54,     // a double's significand, and a sign
};

typedef struct {
    uint32_t variables;
    size_t couplings; // both triangles
    double coupling;  // largest magnitudes
    double bias;
    double bias_slack; // how far a job may move a bias; the other bounds allow for it
    double field;
    double energy;
    double lowest_cost; // among the couplings, 0 included
    double highest_cost;
    int64_t constraint_step; // the greatest common divisor of G's entries; 0 if there are none

    // The power of two that makes every coefficient whole; 0 if no modest one does.
    double exact_scale;
} kiln_range;

bool kiln_range_measure(const kiln_objective *objective, kiln_range *range, kiln_error *error);

// The widths that hold the objective times `scale`. They may exceed 64.
kiln_widths kiln_range_widths(const kiln_range *range, double scale);

// The --weight-bits that would lose nothing; 0 if none would.
unsigned kiln_range_lossless_bits(const kiln_range *range);
unsigned kiln_lossless_bits(kiln_widths needs);

// For each of several whole weights at once (none negative, if no cost is), the width of the
// largest coupling of C + alpha G.
bool kiln_coupling_bits(const kiln_problem *problem, const double *alphas, size_t count,
                        unsigned *bits, kiln_error *error);

#endif
