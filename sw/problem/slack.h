// The slack encoding: a model's groups and rows as one quadratic penalty G.
//
// An equality is squared. An inequality is made an equality by a slack integer, and squared. A row
// of two bits, or one that allows at most one bit, needs no slack: G charges for what it forbids.
#ifndef KILN_SLACK_H
#define KILN_SLACK_H

#include "problem/problem.h"

// For a problem with rows: a plain one of C and G, with the same costs and units. Its first bits
// are those of `problem`, and slack bits follow, so kiln_problem_score(problem, bits) reads its
// answers as they are. `native` may be NULL, or say for each of kiln_rows(problem) whether to leave
// it out of G.
kiln_problem *kiln_encode_rows(const kiln_problem *problem, const bool *native, kiln_error *error);

uint32_t kiln_slack_bits(const kiln_linear *linear, uint32_t row);
uint32_t kiln_total_slack_bits(const kiln_linear *linear);

bool kiln_add_row_penalty(kiln_penalty_terms *penalty, const kiln_linear *linear, uint32_t row,
                          kiln_error *error);

#endif
