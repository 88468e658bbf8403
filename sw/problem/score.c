// Decodes answers, and scores them from the problem's own data.
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "problem/problem.h"

// A cost in both forms. `original` is summed only where the problem keeps original values.
typedef struct {
    kiln_int128 steps;
    long double original;
} cost_sum;

static inline void add_product(cost_sum *sum, const kiln_problem *problem, size_t flow,
                               size_t distance) {
    sum->steps += (kiln_int128)problem->flow[flow] * problem->distance[distance];
    if (problem->original_distance) {
        sum->original +=
            (long double)problem->original_flow[flow] * problem->original_distance[distance];
    }
}

static void add_edge(cost_sum *sum, const kiln_problem *problem, size_t from, size_t to) {
    sum->steps += problem->distance[from * problem->n + to];
    if (problem->original_distance) {
        sum->original += problem->original_distance[from * problem->n + to];
    }
}

static cost_sum assignment_cost(const kiln_problem *problem, const uint8_t *bits) {
    size_t n = problem->n;
    uint16_t location[KILN_MAX_FACILITIES];
    for (size_t i = 0; i < n; i++) {
        location[i] = (uint16_t)kiln_next_set(bits + i * n, 0, problem->n);
    }
    cost_sum sum = {0};
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            add_product(&sum, problem, i * n + j, location[i] * n + location[j]);
        }
    }
    return sum;
}

static cost_sum broken_assignment_cost(const kiln_problem *problem, const uint8_t *bits) {
    size_t n = problem->n;
    uint32_t m = problem->variables;
    cost_sum sum = {0};
    for (uint32_t a = kiln_next_set(bits, 0, m); a < m; a = kiln_next_set(bits, a + 1, m)) {
        for (uint32_t b = kiln_next_set(bits, 0, m); b < m; b = kiln_next_set(bits, b + 1, m)) {
            add_product(&sum, problem, a / n * n + b / n, a % n * n + b % n);
        }
    }
    return sum;
}

// Every edge between cities at neighbouring stops, whether or not the bits are a tour.
static cost_sum tour_cost(const kiln_problem *problem, const uint8_t *bits) {
    uint32_t side = kiln_grid_side(problem);
    uint32_t m = problem->variables;
    cost_sum sum = {0};
    for (uint32_t at = kiln_next_set(bits, 0, m); at < m; at = kiln_next_set(bits, at + 1, m)) {
        uint32_t stop = at / side;
        uint32_t city = at % side + 1;
        if (stop == 0) {
            add_edge(&sum, problem, 0, city);
        }
        if (stop + 1 == side) {
            add_edge(&sum, problem, city, 0);
            continue;
        }
        const uint8_t *next = bits + (size_t)(stop + 1) * side;
        for (uint32_t to = kiln_next_set(next, 0, side); to < side;
             to = kiln_next_set(next, to + 1, side)) {
            add_edge(&sum, problem, city, to + 1);
        }
    }
    return sum;
}

static cost_sum qubo_cost(const kiln_problem *problem, const uint8_t *bits) {
    double magnitude = 0;
    return (cost_sum){kiln_qubo_value(&problem->cost, problem->variables, bits),
                      kiln_terms_value(&problem->original_cost, bits, &magnitude)};
}

static void set_cost(kiln_score *score, const kiln_problem *problem, cost_sum sum) {
    // Only an infeasible answer can go past the range.
    score->cost = (int64_t)KILN_MAX(KILN_MIN(sum.steps, INT64_MAX), -INT64_MAX);
    bool rounded = problem->original_distance || problem->original_cost.items;
    score->value = (double)(rounded ? sum.original : (double)sum.steps / problem->scale) + 0.0;
    if (!rounded && fabs(problem->scale) == 1 && score->cost == sum.steps) {
        snprintf(score->text, sizeof score->text, "%" PRId64,
                 problem->scale < 0 ? -score->cost : score->cost);
    } else {
        kiln_format_real(score->text, sizeof score->text, score->value);
    }
}

kiln_score kiln_problem_score(const kiln_problem *problem, const uint8_t *bits) {
    kiln_score score = {.feasible = true};
    for (uint32_t i = 0; score.feasible && i < problem->constraint_count; i++) {
        const kiln_constraint *constraint = &problem->constraints[i];
        score.feasible =
            kiln_type_of(constraint)
                ->holds(constraint, problem, bits, score.violated, sizeof score.violated);
    }
    if (problem->kind == KILN_QUBO) {
        set_cost(&score, problem, qubo_cost(problem, bits));
    } else if (problem->kind == KILN_TSP) {
        set_cost(&score, problem, tour_cost(problem, bits));
    } else if (score.feasible) {
        set_cost(&score, problem, assignment_cost(problem, bits));
    } else {
        set_cost(&score, problem, broken_assignment_cost(problem, bits));
    }
    return score;
}

bool kiln_problem_beats(const kiln_problem *problem, double cost, double other) {
    double gain = problem->unit < 0 ? cost - other : other - cost;
    bool whole = fabs(problem->unit) == 1;
    return gain > (whole ? 0 : KILN_RELATIVE_TOLERANCE * fabs(other));
}

void kiln_problem_decode(const kiln_problem *problem, const uint8_t *bits, uint32_t *permutation) {
    uint32_t side = kiln_grid_side(problem);
    uint32_t fixed = problem->kind == KILN_TSP;
    if (fixed) {
        permutation[0] = 1;
    }
    for (uint32_t row = 0; row < side; row++) {
        permutation[row + fixed] = kiln_next_set(bits + (size_t)row * side, 0, side) + 1 + fixed;
    }
}

void kiln_problem_encode(const kiln_problem *problem, const uint32_t *permutation, uint8_t *bits) {
    uint32_t length = kiln_problem_permutation_length(problem);
    uint32_t fixed = problem->kind == KILN_TSP;
    uint32_t start = 0;
    while (fixed && start + 1 < length && permutation[start] != 1) {
        start++;
    }
    memset(bits, 0, problem->variables);
    for (uint32_t row = 0; row + fixed < length; row++) {
        uint32_t item = permutation[(start + fixed + row) % length];
        if (item > fixed) {
            bits[(size_t)row * kiln_grid_side(problem) + item - 1 - fixed] = 1;
        }
    }
}
