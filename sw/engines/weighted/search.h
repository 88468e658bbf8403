// One run of the search. Several tactics take turns, and share the best state and the multipliers.
// The run's iterations count work, in units of about one coefficient read.
#ifndef KILN_WEIGHTED_SEARCH_H
#define KILN_WEIGHTED_SEARCH_H

#include "engines/weighted/compile.h"
#include "engines/weighted/relax.h"
#include "engines/weighted/tree.h"
#include "search/run.h"

typedef struct {
    const kiln_compiled *compiled;
    const kiln_program *program;
    const kiln_tuning *tuning;
    kiln_run *run;
    uint64_t budget; // 0 if only the time limit ends the run

    int64_t *best;
    kiln_merit best_merit;
    int64_t floor; // no feasible state costs less; INT64_MAX if none is feasible

    kiln_relaxation relaxation;
    kiln_merit relaxed_at; // the best state's merit when a quadratic cost was last linearised
    double relaxed_with;   // the work that was allowed
    double *ranked;        // the reduced costs, ascending

    // The core that was last chosen, and a state of the whole program that fixes the rest.
    bool *movable;
    int64_t *values;
    int64_t *core_values;
    uint8_t *bits;
} kiln_weighted_search;

// `start` holds a bit for each of the problem's variables, or is NULL.
bool kiln_weighted_run(const kiln_compiled *compiled, kiln_run *run, uint64_t budget,
                       const uint8_t *start, kiln_error *error);

// The rest is for the tactics.

static inline bool kiln_has_incumbent(const kiln_weighted_search *search) {
    return search->best_merit.broken == 0;
}

// The highest cost that would be an improvement.
static inline int64_t kiln_cutoff(const kiln_weighted_search *search) {
    return kiln_has_incumbent(search) ? search->best_merit.cost - 1 : INT64_MAX - 1;
}

// Keeps and offers `values` if they beat the best, after writing a core's state into them.
void kiln_submit(kiln_weighted_search *search, const kiln_program *core, const int64_t *core_values,
                 int64_t *values);

// cores.c. Each sets `movable`, and `values` for the other variables.

// Solves the relaxation, if it is missing or can now be bettered.
bool kiln_update_relaxation(kiln_weighted_search *search, kiln_error *error);

// The variables of least reduced cost; `breadth` 1 is about as many as there are rows and groups.
// Returns whether they hold every state that could beat the best.
bool kiln_choose_cheapest(kiln_weighted_search *search, double breadth);
void kiln_choose_all(kiln_weighted_search *search);

// Gives the movable variables values, by rounding the relaxation at random.
void kiln_round_relaxation(kiln_weighted_search *search);

// Cuts out the chosen core, and puts its part of `values` in `core_values`.
kiln_program *kiln_cut_core(kiln_weighted_search *search, kiln_error *error);

// annealing.c

// What a series of anneals has learnt. It starts zeroed, but for the two flags.
typedef struct {
    bool narrow; // it trusts the multipliers: its cores are small, and its landscape is smoothed
    bool warm;   // its next anneal begins cool, at the best state
    uint32_t anneals;
    uint32_t failures;  // anneals after which the run still had no feasible state
    double temperature; // at which their best states tend to be found
    double *weights;    // for each row
} kiln_annealing;

bool kiln_anneal_once(kiln_weighted_search *search, kiln_annealing *series, uint64_t work,
                      kiln_error *error);

// For a program that is `pairwise`. `last` starts as NULL, and keeps the state that a turn ends in.
bool kiln_tabu_once(kiln_weighted_search *search, int64_t **last, uint64_t work, kiln_error *error);

// branching.c

// A tree on the cheapest variables, and on more of them whenever it is exhausted. It starts zeroed.
typedef struct {
    double breadth;
    kiln_program *core;
    kiln_tree *tree;
    int64_t *values;
    bool complete; // the core holds every state that could beat the best
    bool retired;  // the next core would be too large
} kiln_branching;

bool kiln_branch_on(kiln_weighted_search *search, kiln_branching *branching, uint64_t work,
                    kiln_error *error);
void kiln_branching_free(kiln_branching *branching);

#endif
