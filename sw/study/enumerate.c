#include "study/enumerate.h"

#include <math.h>
#include <string.h>

#include "problem/formulate.h"

// States are taken in blocks that share their high bits. Within a block the high bits only add a
// linear term to a table of the low bits' values, so a state costs two additions.
enum { LOW_BITS = 11, BLOCK = 1 << LOW_BITS };

typedef struct {
    int64_t constant;
    int64_t diagonal[STUDY_ENUMERABLE];
    int64_t coupling[STUDY_ENUMERABLE][STUDY_ENUMERABLE];
    int64_t low_value[BLOCK];
    int64_t value[BLOCK]; // of the current block
} quadratic;

struct study_functions {
    uint32_t variables;
    uint32_t low_bits;
    uint32_t block_size;
    quadratic cost;
    quadratic constraint;
    quadratic energy;
};

static int64_t coupling_to(const quadratic *function, uint32_t variable, uint32_t state) {
    int64_t sum = 0;
    for (; state; state &= state - 1) {
        sum += function->coupling[variable][__builtin_ctz(state)];
    }
    return sum;
}

static int64_t value_at(const quadratic *function, uint32_t state) {
    int64_t sum = 0;
    while (state) {
        uint32_t variable = (uint32_t)__builtin_ctz(state);
        state &= state - 1;
        sum += function->diagonal[variable] + coupling_to(function, variable, state);
    }
    return sum;
}

static void tabulate(const study_functions *all, quadratic *function) {
    for (uint32_t low = 0; low < all->block_size; low++) {
        function->low_value[low] = value_at(function, low);
    }
}

// Returns the block's lowest value.
static int64_t fill_block(const study_functions *all, quadratic *function, uint32_t high) {
    int64_t *value = function->value;
    value[0] = function->constant + value_at(function, high);
    for (uint32_t bit = 0; bit < all->low_bits; bit++) {
        int64_t field = coupling_to(function, bit, high);
        for (uint32_t low = 0, half = 1U << bit; low < half; low++) {
            value[half + low] = value[low] + field;
        }
    }
    int64_t lowest = INT64_MAX;
    for (uint32_t low = 0, size = all->block_size; low < size; low++) {
        value[low] += function->low_value[low];
        lowest = KILN_MIN(lowest, value[low]);
    }
    return lowest;
}

// Also sums the coefficients' magnitudes, which bounds every value.
static bool load_problem(study_functions *all, const kiln_problem *problem, double *magnitude,
                         kiln_error *error) {
    kiln_row row;
    if (!kiln_row_init(&row, problem, error)) {
        return false;
    }
    all->cost.constant = kiln_cost_constant(problem);
    all->constraint.constant = kiln_constraint_constant(problem);
    *magnitude = fabs((double)all->cost.constant);
    for (uint32_t i = 0; i < problem->variables; i++) {
        kiln_row_fill(&row, problem, i);
        all->cost.diagonal[i] = row.cost_diagonal;
        all->constraint.diagonal[i] = row.constraint_diagonal;
        *magnitude += fabs((double)row.cost_diagonal);
        for (uint32_t k = 0; k < row.count; k++) {
            all->cost.coupling[i][row.column[k]] = row.cost[k];
            all->constraint.coupling[i][row.column[k]] = row.constraint[k];
            *magnitude += fabs((double)row.cost[k]) / 2;
        }
    }
    kiln_row_free(&row);
    return true;
}

static void find_optimum(study_truth *truth, const kiln_problem *problem) {
    study_functions *all = truth->functions;
    uint32_t best = 0;
    for (uint32_t high = 0; high >> all->variables == 0; high += all->block_size) {
        if (fill_block(all, &all->constraint, high) > 0) {
            continue;
        }
        fill_block(all, &all->cost, high);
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
    for (uint32_t j = 0; j < all->variables; j++) {
        bits[j] = best >> j & 1;
    }
    truth->optimum = truth->feasible ? kiln_problem_score(problem, bits).value : NAN;
}

static double find_alpha_bound(const study_truth *truth) {
    study_functions *all = truth->functions;
    double bound = -INFINITY;
    for (uint32_t high = 0; high >> all->variables == 0; high += all->block_size) {
        if (fill_block(all, &all->constraint, high) < 0) {
            return NAN;
        }
        fill_block(all, &all->cost, high);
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
    double magnitude = 0;
    if (!all || !load_problem(all, problem, &magnitude, error)) {
        return false;
    }
    if (magnitude >= 0x1p62) {
        return true;
    }
    all->variables = problem->variables;
    all->low_bits = KILN_MIN(problem->variables, LOW_BITS);
    all->block_size = 1U << all->low_bits;
    tabulate(all, &all->cost);
    tabulate(all, &all->constraint);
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
    fill_block(all, &all->cost, high);
    fill_block(all, &all->constraint, high);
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
    tabulate(all, &all->energy);

    ground_states ground = {.energy = INT64_MAX};
    for (uint32_t high = 0; high >> all->variables == 0; high += all->block_size) {
        int64_t lowest = fill_block(all, &all->energy, high);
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
