// QUBOs from their terms, and the recognition of a two-way one-hot constraint.
#include <math.h>

#include "problem/build.h"

// The side of the grid if G, its constant apart, is a positive multiple of the paper's; else 0.
static uint32_t one_hot_side(const kiln_qubo *constraint, uint32_t variables) {
    uint32_t side = (uint32_t)lround(sqrt(variables));
    int64_t weight = -constraint->diagonal[0];
    if (side < 2 || side * side != variables || weight <= 0) {
        return 0;
    }
    for (uint32_t variable = 0; variable < variables; variable++) {
        size_t start = constraint->row_start[variable];
        size_t end = constraint->row_start[variable + 1];
        if (constraint->diagonal[variable] != -weight || end - start != 2 * (size_t)(side - 1)) {
            return 0;
        }
        for (size_t at = start; at < end; at++) {
            uint32_t other = constraint->column[at];
            bool in_line = other / side == variable / side || other % side == variable % side;
            if (!in_line || kiln_qubo_coupling(constraint, at) != weight) {
                return 0;
            }
        }
    }
    return side;
}

// Replaces a multiple of the paper's G by the grid, in a unit to match.
static void adopt_one_hot(kiln_problem *problem, uint32_t side, int64_t coupling) {
    problem->constraint_unit *= (double)coupling / 2;
    kiln_drop_constraints(problem);
    kiln_add_constraint(problem, KILN_GRID)->side = side;
}

static void recognise_constraint(kiln_problem *problem, const kiln_constraint *given,
                                 bool has_constant) {
    const kiln_qubo *constraint = &given->function;
    uint32_t side = one_hot_side(constraint, problem->variables);
    if (side == 0) {
        if (!has_constant) {
            kiln_notes_add(&problem->notes, "the constraint has no constant; it is taken as 0");
        }
        return;
    }
    int64_t wanted = side * kiln_qubo_coupling(constraint, 0);
    int64_t slack = given->original.items ? side : 0;
    double shown = (double)wanted * problem->constraint_unit;
    if (!has_constant) {
        kiln_notes_add(&problem->notes,
                       "the constraint is two-way one-hot but has no constant; it is taken as %g",
                       shown);
    } else if (kiln_magnitude(constraint->constant - wanted) > slack) {
        kiln_notes_add(&problem->notes,
                       "the constraint would be two-way one-hot with the constant %g, but has %g; "
                       "it is taken as it stands, so no permutation is feasible",
                       shown, (double)constraint->constant * problem->constraint_unit);
        return;
    }
    adopt_one_hot(problem, side, kiln_qubo_coupling(constraint, 0));
}

// Builds one function from `terms`, which stay only if the integers had to be rounded.
static bool build_function(kiln_problem *problem, kiln_qubo *qubo, kiln_terms *terms,
                           const char *what, double *factor, kiln_error *error) {
    kiln_scale scale;
    if (!kiln_qubo_build(qubo, problem->variables, terms, what, &scale, &problem->notes, error)) {
        return false;
    }
    *factor = terms->maximise ? -scale.factor : scale.factor;
    if (scale.exact) {
        kiln_terms_free(terms);
    }
    return true;
}

bool kiln_build_qubo(kiln_problem *problem, uint32_t variables, kiln_terms *cost,
                     kiln_terms *constraint, bool has_constant, kiln_error *error) {
    problem->kind = KILN_QUBO;
    problem->variables = variables;
    problem->original_cost = *cost;
    *cost = (kiln_terms){0};
    kiln_constraint *given = constraint ? kiln_add_constraint(problem, KILN_QUADRATIC) : NULL;
    if (given) {
        given->original = *constraint;
        *constraint = (kiln_terms){0};
    }

    if (!build_function(problem, &problem->cost, &problem->original_cost, "coefficients",
                        &problem->scale, error)) {
        return false;
    }
    problem->unit = 1 / problem->scale;
    if (!given) {
        return true;
    }
    double factor = 1;
    double unit = 1;
    if (!kiln_terms_make_whole(&given->original, &unit, error) ||
        !build_function(problem, &given->function, &given->original, "constraint coefficients",
                        &factor, error)) {
        return false;
    }
    problem->constraint_unit = unit / factor;
    recognise_constraint(problem, given, has_constant);
    return true;
}
