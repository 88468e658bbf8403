// A problem as its file states it, in exact integers, and the scoring of answers against it.
#ifndef KILN_PROBLEM_INTERNAL_H
#define KILN_PROBLEM_INTERNAL_H

#include <string.h>

#include "base/monitor.h"
#include "problem/constraint.h"
#include "problem/model.h"

// The limits on size. docs/formats.md lists them.
enum { KILN_MAX_FACILITIES = 2048, KILN_MAX_CITIES = 8192, KILN_MAX_VARIABLES = 10000000 };
enum { KILN_MAX_ROWS = 10000000 };

// Rounded values that differ by less than this share of their size count as equal.
#define KILN_RELATIVE_TOLERANCE 1e-12

typedef enum { KILN_QAP, KILN_TSP, KILN_QUBO } kiln_kind;

struct kiln_problem {
    kiln_kind kind;
    char *name;
    uint32_t variables; // m
    kiln_constraint constraints[KILN_CONSTRAINT_KINDS];
    uint32_t constraint_count;
    kiln_model *model; // the user's own variables and rows, or NULL

    // QAP and TSP. No cost, and no difference of two costs, overflows int64_t.
    uint32_t n;
    int64_t *flow; // QAP only
    int64_t *distance;
    bool symmetric;
    kiln_names city_names; // a TSP's, if its file gives them; they may repeat

    // QUBO. Always minimised; the magnitudes of each function's terms sum to below 2^62.
    kiln_qubo cost;

    // One step of the integer cost and constraint, in the file's units. `unit` is negative where
    // the file maximises.
    double unit;
    double constraint_unit;
    double scale; // 1 / unit, which unlike `unit` is exact for decimal fractions

    // The file's own values, kept only where the integers had to be rounded.
    double *original_flow;
    double *original_distance;
    kiln_terms original_cost;

    bool has_optimum; // the file states one, in its own units
    double optimum;
    kiln_notes notes;

    // Set only in a solve's own view of a problem: what can stop a long walk through its rows.
    kiln_monitor *monitor;
};

// NULL if the problem has no constraint of this kind.
static inline const kiln_constraint *kiln_find_constraint(const kiln_problem *problem,
                                                          kiln_constraint_kind kind) {
    for (uint32_t i = 0; i < problem->constraint_count; i++) {
        if (problem->constraints[i].kind == kind) {
            return &problem->constraints[i];
        }
    }
    return NULL;
}

static inline bool kiln_is_constrained(const kiln_problem *problem) {
    return problem->constraint_count > 0;
}

// The side of the two-way one-hot grid, if that is the problem's only constraint; else 0.
uint32_t kiln_grid_side(const kiln_problem *problem);

// Never NULL: a problem without them has an empty list.
const kiln_linear *kiln_groups(const kiln_problem *problem);
const kiln_linear *kiln_rows(const kiln_problem *problem);

// Whether the problem has groups or rows, and so no G of its own.
static inline bool kiln_has_rows(const kiln_problem *problem) {
    return kiln_groups(problem)->count + kiln_rows(problem)->count > 0;
}

// A view of the problem for whoever wants its C, and G only if it has one. Do not free it.
static inline kiln_problem kiln_without_rows(const kiln_problem *problem) {
    kiln_problem view = *problem;
    view.constraint_count = kiln_has_rows(problem) ? 0 : problem->constraint_count;
    return view;
}

// Whether the user stated the objective and the rows over named variables.
static inline bool kiln_is_model(const kiln_problem *problem) {
    return problem->model && !problem->model->names_only;
}

// Fixes the weight of the rows with this name or, if it ends with '*', whose names start so. False
// if there is none.
bool kiln_weigh_rows(kiln_problem *problem, const char *name, size_t length, double weight);

// A zeroed entry at the end of the list, for a problem that is being built.
kiln_constraint *kiln_add_constraint(kiln_problem *problem, kiln_constraint_kind kind);
void kiln_drop_constraints(kiln_problem *problem);

// Such as "100 one-hot groups, 5 linear rows"; empty if there are none.
void kiln_describe_constraints(const kiln_problem *problem, char *text, size_t size);

// The first set bit from `from` on, or `end`.
static inline uint32_t kiln_next_set(const uint8_t *bits, uint32_t from, uint32_t end) {
    const uint8_t *found = memchr(bits + from, 1, end - from);
    return found ? (uint32_t)(found - bits) : end;
}

typedef struct {
    bool feasible;
    int64_t cost;       // the integer cost; lower is better
    double value;       // in the file's own units and sense, from the original data
    char text[32];      // `value` as a JSON number, with every digit of a whole cost
    char violated[256]; // what makes the answer infeasible, for the user
} kiln_score;

// `bits` holds one byte, 0 or 1, for each variable. An infeasible answer is scored by C alone.
kiln_score kiln_problem_score(const kiln_problem *problem, const uint8_t *bits);

// The same from a value for each of the model's variables. A value may lie outside a bound that was
// inferred, and still be feasible.
bool kiln_score_values(const kiln_problem *problem, const int64_t *values, kiln_score *score,
                       kiln_error *error);

// Permutations count from 1 and have kiln_problem_permutation_length() entries. A decoded tour
// starts at city 1; a tour to encode may start anywhere. Decoding needs feasible bits.
void kiln_problem_decode(const kiln_problem *problem, const uint8_t *bits, uint32_t *permutation);
void kiln_problem_encode(const kiln_problem *problem, const uint32_t *permutation, uint8_t *bits);

// Whether a cost in the file's units is better than `other` by more than rounding can explain.
bool kiln_problem_beats(const kiln_problem *problem, double cost, double other);

#endif
