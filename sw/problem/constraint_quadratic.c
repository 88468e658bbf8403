// A quadratic function G that must be zero.
#include <math.h>
#include <stdio.h>

#include "problem/problem.h"

static bool holds(const kiln_constraint *constraint, const kiln_problem *problem,
                  const uint8_t *bits, char *why, size_t size) {
    double value = 0;
    bool met = false;
    if (constraint->original.items) {
        double magnitude = 0;
        value = kiln_terms_value(&constraint->original, bits, &magnitude);
        met = fabs(value) <= KILN_RELATIVE_TOLERANCE * magnitude;
    } else {
        int64_t steps = kiln_qubo_value(&constraint->function, problem->variables, bits);
        value = (double)steps * problem->constraint_unit;
        met = steps == 0;
    }
    if (!met) {
        snprintf(why, size, "the constraint function is %.12g, not 0%s", value,
                 value < 0 ? " (a penalty must never be negative; check its constant)" : "");
    }
    return met;
}

static void describe(const kiln_constraint *constraint, char *text, size_t size) {
    (void)constraint;
    snprintf(text, size, "constrained");
}

static void release(kiln_constraint *constraint) {
    kiln_qubo_free(&constraint->function);
    kiln_terms_free(&constraint->original);
}

const kiln_constraint_type kiln_quadratic_type = {
    .holds = holds, .describe = describe, .release = release};
