// Recovers one-hot groups from a penalty function G that is a sum of their squares.
#ifndef KILN_GROUP_FORM_H
#define KILN_GROUP_FORM_H

#include "problem/problem.h"

// Sets `form` to a model with the same costs and feasible states, whose variables are the problem's
// bits in their order; or to NULL if G is no such sum. Groups may cross, if no two share two bits,
// and each may have a weight of its own.
bool kiln_find_group_form(const kiln_problem *problem, kiln_problem **form, kiln_error *error);

#endif
