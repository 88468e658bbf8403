// Takes out of a program the rows that the search need not weigh, and puts answers back.
#ifndef KILN_WEIGHTED_PRESOLVE_H
#define KILN_WEIGHTED_PRESOLVE_H

#include "engines/weighted/program.h"

// An integer that only made up a row's shortfall, and has become the price of that side of the row.
typedef struct {
    uint32_t variable;
    uint32_t row;
    int64_t coefficient; // 1 or -1
    int64_t range;
} kiln_absorbed_slack;

// A row that forbade one pair of values of two bits, and has become a coupling. Flipping the first
// bit mends it, breaks nothing, and costs no more than the coupling.
typedef struct {
    uint32_t variable[2];
    uint8_t forbidden[2];
    int64_t weight;
} kiln_folded_conflict;

typedef struct {
    kiln_absorbed_slack *slacks;
    size_t slack_count;
    kiln_folded_conflict *conflicts;
    size_t conflict_count;
} kiln_presolved;

// Rewrites `program`, which has no groups yet and room for a further row for each integer. The
// variables keep their numbers. A row with a given weight stays as it is.
bool kiln_presolve(kiln_program *program, kiln_presolved *presolved, kiln_error *error);
void kiln_presolved_free(kiln_presolved *presolved);

// Turns a state of the rewritten program into one of the original. If it was feasible it stays so,
// and costs no more.
void kiln_postsolve(const kiln_program *program, const kiln_presolved *presolved, int64_t *values);

#endif
