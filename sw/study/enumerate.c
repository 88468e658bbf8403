#include "study/enumerate.h"

#include <math.h>
#include <string.h>

#include "qubo/states.h"

struct study_functions {
    uint32_t variables;
    uint32_t block_size;
    kiln_state_table cost;
    kiln_state_table constraint;
    kiln_state_table energy;
};

static void find_optimum(study_truth *truth, const kiln_problem *problem) {
    study_functions *all = truth->functions;
    uint32_t best = 0;
    for (uint32_t high = 0; high >> all->variables == 0; high += all->block_size) {
        if (kiln_table_fill_block(&all->constraint, high) > 0) {
            continue;
        }
        kiln_table_fill_block(&all->cost, high);
        for (uint32_t low = 0; low < all->block_size; low++) {
            if (all->constraint.value[low] == 0 &&
                (!truth->feasible || all->cost.value[low] < truth->optimal_cost)) {
                truth->feasible = true;
                truth->optimal_cost = all->cost.value[low];
                best = high + low;
            }
        }
    }
    uint8_t bits[STUDY_ENUMERABLE];
    kiln_state_bits(best, all->variables, bits);
    truth->optimum = truth->feasible ? kiln_problem_score(problem, bits).value : NAN;
}

static double find_alpha_bound(const study_truth *truth) {
    study_functions *all = truth->functions;
    double bound = -INFINITY;
    for (uint32_t high = 0; high >> all->variables == 0; high += all->block_size) {
        if (kiln_table_fill_block(&all->constraint, high) < 0) {
            return NAN;
        }
        kiln_table_fill_block(&all->cost, high);
        for (uint32_t low = 0; low < all->block_size; low++) {
            double saving = (double)(truth->optimal_cost - all->cost.value[low]);
            double violation = (double)all->constraint.value[low];
            if (violation > 0 && saving > bound * violation) {
                bound = saving / violation;
            }
        }
    }
    return isfinite(bound) ? bound : NAN;
}

bool study_enumerate(const kiln_problem *problem, study_truth *truth, kiln_error *error) {
    *truth = (study_truth){.optimum = NAN, .alpha_bound = NAN};
    if (problem->variables > STUDY_ENUMERABLE) {
        return true;
    }
    study_functions *all = truth->functions = kiln_allocate(1, sizeof *all, error);
    if (!all || !kiln_tables_of_problem(problem, &all->cost, &all->constraint, error)) {
        return false;
    }
    if (all->cost.magnitude >= KILN_SUM_LIMIT) {
        return true;
    }
    all->variables = problem->variables;
    all->block_size = kiln_block_states(problem->variables);
    kiln_table_prepare(&all->cost, all->variables);
    kiln_table_prepare(&all->constraint, all->variables);
    truth->enumerated = true;
    find_optimum(truth, problem);
    if (truth->feasible && kiln_is_constrained(problem)) {
        truth->alpha_bound =
            find_alpha_bound(truth) * fabs(problem->unit) / problem->constraint_unit;
    }
    return true;
}

typedef struct {
    int64_t energy;
    bool optimal;
    bool suboptimal;
    bool infeasible;
} ground_states;

static void tally_block(const study_truth *truth, uint32_t high, ground_states *ground) {
    study_functions *all = truth->functions;
    kiln_table_fill_block(&all->cost, high);
    kiln_table_fill_block(&all->constraint, high);
    for (uint32_t low = 0; low < all->block_size; low++) {
        if (all->energy.value[low] == ground->energy) {
            bool feasible = all->constraint.value[low] == 0;
            bool cheapest = all->cost.value[low] == truth->optimal_cost;
            ground->optimal |= feasible && cheapest;
            ground->suboptimal |= feasible && !cheapest;
            ground->infeasible |= !feasible;
        }
    }
}

study_ground study_ground_state(const study_truth *truth, const kiln_image *image) {
    study_functions *all = truth->functions;
    if (!truth->feasible) {
        return STUDY_GROUND_UNKNOWN;
    }
    for (uint32_t i = 0; i < all->variables; i++) {
        all->energy.diagonal[i] = image->bias[i];
        kiln_image_row(image, i, all->energy.coupling[i]);
    }
    kiln_table_prepare(&all->energy, all->variables);

    ground_states ground = {.energy = INT64_MAX};
    for (uint32_t high = 0; high >> all->variables == 0; high += all->block_size) {
        int64_t lowest = kiln_table_fill_block(&all->energy, high);
        if (lowest < ground.energy) {
            ground = (ground_states){.energy = lowest};
        }
        if (lowest == ground.energy) {
            tally_block(truth, high, &ground);
        }
    }
    if (ground.optimal) {
        return ground.suboptimal || ground.infeasible ? STUDY_GROUND_TIED : STUDY_GROUND_OPTIMAL;
    }
    return ground.suboptimal ? STUDY_GROUND_SUBOPTIMAL : STUDY_GROUND_INFEASIBLE;
}

const char *study_ground_name(study_ground ground) {
    static const char *const names[] = {NULL, "optimal", "tied", "suboptimal", "infeasible"};
    return names[ground];
}
