// The function to be quantised, cost + alpha x constraint, a row at a time in real numbers.
#ifndef KILN_OBJECTIVE_H
#define KILN_OBJECTIVE_H

#include "qubo/condition.h"

typedef struct {
    const kiln_problem *problem;
    double alpha;                          // multiplies the integer G
    const kiln_conditioning *conditioning; // NULL leaves the cost as it is
    double fill_bias;                      // added to every variable of a one-hot grid
    bool biases_move;                      // jobs will bring their own, so leave them room
} kiln_objective;

void kiln_objective_row(const kiln_objective *objective, uint32_t variable, kiln_real_row *row);

// What the rows' cost falls short of the true cost by, on every feasible state.
double kiln_objective_constant(const kiln_objective *objective);

#endif
