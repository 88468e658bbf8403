#include "qubo/objective.h"

void kiln_objective_row(const kiln_objective *objective, uint32_t variable, kiln_real_row *row) {
    if (objective->conditioning) {
        kiln_conditioned_row(objective->conditioning, variable, row);
    } else {
        kiln_real_row_fill(row, objective->problem, variable);
    }
    row->cost_diagonal += objective->fill_bias;
}

double kiln_objective_constant(const kiln_objective *objective) {
    return (double)kiln_cost_constant(objective->problem) +
           (objective->conditioning ? objective->conditioning->constant : 0) -
           objective->fill_bias * kiln_grid_side(objective->problem);
}
