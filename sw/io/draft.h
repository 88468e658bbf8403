// A model while an LP or MPS file is being read, where a variable is continuous until declared.
#ifndef KILN_DRAFT_H
#define KILN_DRAFT_H

#include "io/text.h"
#include "problem/problem.h"

typedef enum { KILN_CONTINUOUS, KILN_INTEGER, KILN_BINARY } kiln_variable_type;

typedef struct {
    kiln_model *model;
    uint8_t *types; // a kiln_variable_type for each variable
    size_t type_room;
} kiln_draft;

// The variable with this name. A new one is continuous, from 0 to infinity.
bool kiln_draft_variable(kiln_draft *draft, const kiln_text *text, kiln_word name, uint32_t *index);

// These formats write infinity as a huge number.
double kiln_draft_bound(double value);

// Gurobi and CPLEX write a ranged row as an equality with a continuous slack, whose name is Rg and
// the row's.
bool kiln_names_range_slack(const kiln_model *model, kiln_word name);

// Turns such slacks back into ranges, refuses other continuous variables unless they are fixed at a
// whole number, and builds the problem.
bool kiln_draft_finish(kiln_draft *draft, const kiln_text *text, kiln_problem *problem);
void kiln_draft_free(kiln_draft *draft);

#endif
