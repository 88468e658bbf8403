// Which of a problem's constraints become rows of the core, and which a penalty in the couplings.
#ifndef KILN_CONSTRAINED_PLACEMENT_H
#define KILN_CONSTRAINED_PLACEMENT_H

#include "engines/constrained/image.h"
#include "problem/problem.h"

// One side of a row of kiln_rows(), as an upper bound: sign x load <= bound.
typedef struct {
    uint32_t index;
    int sign;
    int64_t bound;
} kiln_native_row;

typedef struct {
    uint32_t count;
    kiln_native_row native[KILN_MOST_CORE_ROWS];

    uint32_t wanted;     // the rows of a core that would spare every slack bit
    uint32_t slack_rows; // inequalities that found no room

    // The cost, and a G for whatever is not native. Slack bits follow the problem's own.
    const kiln_problem *qubo;
    kiln_problem *encoded; // the same, if it had to be made
} kiln_placement;

// Fills up to `capacity` rows. Free the placement also after a failure.
bool kiln_placement_choose(kiln_placement *placement, const kiln_problem *problem,
                           uint32_t capacity, kiln_error *error);
void kiln_placement_free(kiln_placement *placement);

#endif
