// A problem as its file states it, in exact integers, and the scoring of answers against it.
#ifndef KILN_PROBLEM_INTERNAL_H
#define KILN_PROBLEM_INTERNAL_H

#include "problem/terms.h"

// The limits on size. docs/formats.md lists them.
enum { KILN_MAX_FACILITIES = 2048, KILN_MAX_CITIES = 8192, KILN_MAX_VARIABLES = 10000000 };

typedef enum { KILN_QAP, KILN_TSP, KILN_QUBO } kiln_kind;

struct kiln_problem {
    kiln_kind kind;
    char *name;
    uint32_t variables; // m
    uint32_t side;      // variables form a side x side two-way one-hot grid; 0 if they do not
    bool constrained;

    // QAP and TSP. No cost, and no difference of two costs, overflows int64_t.
    uint32_t n;
    int64_t *flow; // QAP only
    int64_t *distance;
    bool symmetric;

    // QUBO. Always minimised; the magnitudes of each function's terms sum to below 2^62.
    kiln_qubo cost;
    kiln_qubo constraint; // only if constrained; exactly the paper's G where `side` is set

    // One step of the integer cost and constraint, in the file's units. `unit` is negative where
    // the file maximises.
    double unit;
    double constraint_unit;
    double scale; // 1 / unit, which unlike `unit` is exact for decimal fractions

    // The file's own values, kept only where the integers had to be rounded.
    double *original_flow;
    double *original_distance;
    kiln_terms original_cost;
    kiln_terms original_constraint;

    bool has_optimum; // the file states one, in its own units
    double optimum;
    kiln_notes notes;
};

static inline bool kiln_is_constrained(const kiln_problem *problem) {
    return problem->constrained;
}

// The side of the two-way one-hot grid, if that is the problem's only constraint; else 0.
static inline uint32_t kiln_grid_side(const kiln_problem *problem) {
    return problem->side;
}

typedef struct {
    bool feasible;
    int64_t cost;       // the integer cost; lower is better
    double value;       // in the file's own units and sense, from the original data
    char text[32];      // `value` as a JSON number, with every digit of a whole cost
    char violated[200]; // what makes the answer infeasible, for the user
} kiln_score;

// `bits` holds one byte, 0 or 1, for each variable. An infeasible answer is scored by C alone.
kiln_score kiln_problem_score(const kiln_problem *problem, const uint8_t *bits);

// Permutations count from 1 and have kiln_problem_permutation_length() entries. A decoded tour
// starts at city 1; a tour to encode may start anywhere. Decoding needs feasible bits.
void kiln_problem_decode(const kiln_problem *problem, const uint8_t *bits, uint32_t *permutation);
void kiln_problem_encode(const kiln_problem *problem, const uint32_t *permutation, uint8_t *bits);

// Whether a cost in the file's units is better than `other` by more than rounding can explain.
bool kiln_problem_beats(const kiln_problem *problem, double cost, double other);

#endif
