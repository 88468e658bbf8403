// Solution files: QAPLIB .sln, TSPLIB .tour, names and values for a model, and a line of bits
// for a QUBO.
#ifndef KILN_SOLUTION_H
#define KILN_SOLUTION_H

#include "io/source.h"
#include "problem/problem.h"

// A solution file's answer, scored.
typedef struct {
    kiln_score score;
    bool has_cost; // false for a list that repeats an item, which has no cost
    bool inverted; // the file holds the inverse of the permutation that was scored
    bool has_stated_cost;
    double stated_cost;
    int64_t *values; // of the model's variables, if the file gives them by name; else NULL
    uint8_t *bits;   // the state that was scored; NULL if the file's answer is none
    kiln_notes notes;
} kiln_verdict;

// The caller frees a verdict also after a failure.
void kiln_verdict_free(kiln_verdict *verdict);

// An infeasible answer is a verdict; a file that holds no answer to this problem is an error.
bool kiln_solution_check(kiln_verdict *verdict, const char *path, const kiln_problem *problem,
                         kiln_error *error);

// What kiln_solution_check() does once it has the bytes.
bool kiln_solution_parse(kiln_verdict *verdict, kiln_source *source, const kiln_problem *problem,
                         kiln_error *error);

// Writes feasible `bits` atomically, in the format that suits the problem.
bool kiln_solution_write(const char *path, const kiln_problem *problem, const uint8_t *bits,
                         kiln_error *error);

#endif
