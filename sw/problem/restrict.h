// A problem with some of its variables fixed, as a smaller problem of its own.
//
// Fixings are a byte for each bit of the problem: 0, 1 or KILN_FREE.
#ifndef KILN_RESTRICT_H
#define KILN_RESTRICT_H

#include "problem/problem.h"

enum { KILN_FREE = 2 };

// One of the user's variables, or a bit where they have no names.
typedef struct {
    uint32_t variable;
    int64_t value;
} kiln_fixing;

// Also clears the rest of a grid's row and column for each 1. Fails if a fixing is out of range, or
// if two clash.
bool kiln_fix_bits(const kiln_problem *problem, const kiln_fixing *fixings, size_t count,
                   uint8_t *fixed, kiln_error *error);

// Fixes each bit of an unconstrained problem that its own bias decides, if that bias is also
// `dominance` times the other coefficients. Returns how many.
uint32_t kiln_fix_dominant_bits(const kiln_problem *problem, double dominance, uint8_t *fixed);

// Its bits are the free ones, in order, and its costs are the problem's. With none free it has one
// bit, which stands for nothing.
kiln_problem *kiln_restrict(const kiln_problem *problem, const uint8_t *fixed, kiln_error *error);

// Between the states of the two.
void kiln_restrict_state(const kiln_problem *problem, const uint8_t *fixed, const uint8_t *whole,
                         uint8_t *part);
void kiln_extend_state(const kiln_problem *problem, const uint8_t *fixed, const uint8_t *part,
                       uint8_t *whole);

bool kiln_keeps_fixings(const kiln_problem *problem, const uint8_t *fixed, const uint8_t *bits);

#endif
