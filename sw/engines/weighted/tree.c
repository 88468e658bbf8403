#include "engines/weighted/tree.h"

#include <math.h>
#include <stdlib.h>

#include "engines/weighted/simplex.h"

#define NONE UINT32_MAX
#define INTEGRALITY 1e-6
#define LEAST_GAIN 1e-6

// Setting a bit settles more than clearing it, so the upper branch goes first from this fraction.
#define UP_FROM 0.4

enum { DOWN, UP };

// The trail has room for this many changes of an integer's bounds.
enum { CHANGES_PER_INTEGER = 256, WORK_PER_NODE = 60 };

// A narrowing of a variable's bounds, with what they were.
typedef struct {
    uint32_t variable;
    double low;
    double high;
    bool has_sibling; // the rest of the old range is still to be searched
    int direction;
    double parent_bound;
    double distance; // that the branch moved the variable in the relaxation
} change;

// The mean rise of the bound for a unit by which branching has moved a variable.
typedef struct {
    double sum[2];
    double count[2];
} pseudocost;

struct kiln_tree {
    const kiln_program *program;
    kiln_simplex *simplex;
    change *trail;
    size_t depth;
    size_t capacity;
    pseudocost *pseudocosts; // for each variable, and last for all together
    bool just_branched;
    bool exhausted;
    bool skipped; // a subtree was left out
};

kiln_tree *kiln_tree_new(const kiln_program *program, kiln_error *error) {
    kiln_tree *tree = kiln_allocate(1, sizeof *tree, error);
    if (!tree) {
        return NULL;
    }
    tree->program = program;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        tree->capacity += (size_t)KILN_MIN(program->variables[j].range, CHANGES_PER_INTEGER);
    }
    tree->simplex = kiln_simplex_new(program, error);
    tree->trail = kiln_allocate(tree->capacity, sizeof *tree->trail, error);
    tree->pseudocosts = kiln_allocate(program->variable_count + 1, sizeof(pseudocost), error);
    if (!tree->simplex || !tree->trail || !tree->pseudocosts) {
        kiln_tree_free(tree);
        return NULL;
    }
    return tree;
}

void kiln_tree_free(kiln_tree *tree) {
    if (tree) {
        kiln_simplex_free(tree->simplex);
        free(tree->trail);
        free(tree->pseudocosts);
        free(tree);
    }
}

static change *narrow(kiln_tree *tree, uint32_t variable, double low, double high) {
    kiln_simplex *simplex = tree->simplex;
    change *made = &tree->trail[tree->depth++];
    *made = (change){
        .variable = variable, .low = simplex->low[variable], .high = simplex->high[variable]};
    kiln_simplex_set_bounds(simplex, variable, low, high);
    return made;
}

// Goes to the next node that may hold a state within the cutoff.
static void backtrack(kiln_tree *tree, double cutoff) {
    kiln_simplex *simplex = tree->simplex;
    for (; tree->depth > 0; tree->depth--) {
        change *last = &tree->trail[tree->depth - 1];
        uint32_t j = last->variable;
        if (last->has_sibling && last->parent_bound <= cutoff) {
            last->has_sibling = false;
            last->direction = !last->direction;
            last->distance = 1 - last->distance;
            kiln_simplex_set_bounds(simplex, j,
                                    last->direction == UP ? simplex->high[j] + 1 : last->low,
                                    last->direction == UP ? last->high : simplex->low[j] - 1);
            tree->just_branched = true;
            return;
        }
        kiln_simplex_set_bounds(simplex, j, last->low, last->high);
    }
    tree->exhausted = true;
}

static void learn_pseudocost(kiln_tree *tree, double cutoff) {
    const change *branch = &tree->trail[tree->depth - 1];
    double bound = tree->simplex->bound;
    double gain = (isinf(bound) ? cutoff : bound) - branch->parent_bound;
    if (gain < 0x1p62 && branch->distance > 0 && branch->distance < 1) {
        pseudocost *learners[] = {&tree->pseudocosts[branch->variable],
                                  &tree->pseudocosts[tree->program->variable_count]};
        for (size_t i = 0; i < KILN_COUNT(learners); i++) {
            learners[i]->sum[branch->direction] += fmax(gain, 0);
            learners[i]->count[branch->direction] += branch->distance;
        }
    }
}

static double expected_gain(const kiln_tree *tree, uint32_t variable, int direction,
                            double distance) {
    const pseudocost *own = &tree->pseudocosts[variable];
    const pseudocost *known =
        own->count[direction] > 0 ? own : &tree->pseudocosts[tree->program->variable_count];
    double rate = known->count[direction] > 0 ? known->sum[direction] / known->count[direction] : 1;
    return (rate + LEAST_GAIN) * distance;
}

static uint32_t branching_variable(const kiln_tree *tree) {
    const kiln_simplex *simplex = tree->simplex;
    uint32_t chosen = NONE;
    double highest = 0;
    for (uint32_t i = 0; i < simplex->rows; i++) {
        uint32_t j = simplex->basic[i];
        double value = simplex->value[j];
        if (j >= tree->program->variable_count || value <= simplex->low[j] ||
            value >= simplex->high[j]) {
            continue;
        }
        double fraction = value - (double)(int64_t)value;
        if (fraction > INTEGRALITY && fraction < 1 - INTEGRALITY) {
            double score =
                expected_gain(tree, j, DOWN, fraction) * expected_gain(tree, j, UP, 1 - fraction);
            chosen = score > highest ? j : chosen;
            highest = score > highest ? score : highest;
        }
    }
    return chosen;
}

// Splits the variable's range after `last_below`.
static void branch(kiln_tree *tree, uint32_t j, double last_below) {
    const kiln_simplex *simplex = tree->simplex;
    double fraction = simplex->value[j] - last_below;
    int direction = fraction > UP_FROM ? UP : DOWN;
    change *made = direction == UP ? narrow(tree, j, last_below + 1, simplex->high[j])
                                   : narrow(tree, j, simplex->low[j], last_below);
    made->has_sibling = true;
    made->direction = direction;
    made->parent_bound = simplex->bound;
    made->distance = direction == UP ? 1 - fraction : fraction;
    tree->just_branched = true;
}

// Cuts off the values whose reduced cost alone would pass the cutoff.
static void fix_by_reduced_cost(kiln_tree *tree, double cutoff) {
    const kiln_simplex *simplex = tree->simplex;
    double gap = cutoff - simplex->bound;
    for (uint32_t j = 0; j < tree->program->variable_count; j++) {
        double reduced = simplex->reduced_cost[j];
        double low = simplex->low[j];
        double high = simplex->high[j];
        if (fabs(reduced) * (high - low) > gap && tree->depth + 1 < tree->capacity) {
            double reach = (double)(int64_t)(gap / fabs(reduced));
            if (2 * reach < high - low) {
                narrow(tree, j, reduced > 0 ? low : high - reach, reduced > 0 ? low + reach : high);
            }
        }
    }
}

// Whether the relaxation's solution, rounded, is feasible and within the cutoff, in exact integers.
static bool round_solution(const kiln_tree *tree, int64_t cutoff, int64_t *values) {
    const kiln_program *program = tree->program;
    const kiln_simplex *simplex = tree->simplex;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        values[j] = llround(fmin(fmax(simplex->value[j], simplex->low[j]), simplex->high[j]));
    }
    bool one_hot = true;
    for (uint32_t g = 0; g < program->groups.lines; g++) {
        one_hot = one_hot && kiln_lines_product(&program->groups, g, values) == 1;
    }
    kiln_merit merit = kiln_program_merit(program, values);
    return one_hot && merit.broken == 0 && merit.cost <= cutoff;
}

static uint32_t first_unfixed(const kiln_tree *tree) {
    for (uint32_t j = 0; j < tree->program->variable_count; j++) {
        if (tree->simplex->low[j] < tree->simplex->high[j]) {
            return j;
        }
    }
    return NONE;
}

// Rounding can leave a node with neither a fractional variable nor a proof. Any range is then
// halved.
static void descend(kiln_tree *tree, uint32_t fractional, double cutoff) {
    const kiln_simplex *simplex = tree->simplex;
    uint32_t j = fractional != NONE ? fractional : first_unfixed(tree);
    if (j == NONE || tree->depth == tree->capacity) {
        tree->skipped = tree->skipped || j != NONE;
        backtrack(tree, cutoff);
    } else if (j == fractional) {
        branch(tree, j, floor(simplex->value[j]));
    } else {
        branch(tree, j, floor((simplex->low[j] + simplex->high[j]) / 2));
    }
}

kiln_tree_status kiln_tree_search(kiln_tree *tree, int64_t cutoff, uint64_t most_work,
                                  uint64_t *work, int64_t *values) {
    kiln_simplex *simplex = tree->simplex;
    // Rounded up, so that a cost beyond 2^53 loses nothing.
    double limit = nextafter((double)cutoff, INFINITY);
    uint64_t started = simplex->work;
    bool found = false;
    while (!found && !tree->exhausted && kiln_simplex_solve(simplex, limit, started + most_work)) {
        simplex->work += WORK_PER_NODE + tree->program->variable_count;
        if (tree->just_branched) {
            learn_pseudocost(tree, limit);
            tree->just_branched = false;
        }
        if (simplex->bound > limit) {
            backtrack(tree, limit);
            continue;
        }
        fix_by_reduced_cost(tree, limit);
        uint32_t variable = branching_variable(tree);
        found = variable == NONE && round_solution(tree, cutoff, values);
        if (!found) {
            descend(tree, variable, limit);
        }
    }
    *work += simplex->work - started;
    return found              ? KILN_TREE_FOUND
           : !tree->exhausted ? KILN_TREE_PAUSED
           : tree->skipped    ? KILN_TREE_ABANDONED
                              : KILN_TREE_EXHAUSTED;
}
