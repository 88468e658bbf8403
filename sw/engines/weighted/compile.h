// Turns a problem into the program that the search reads, and that program's states back into bits.
#ifndef KILN_WEIGHTED_COMPILE_H
#define KILN_WEIGHTED_COMPILE_H

#include "engines/weighted/presolve.h"
#include "problem/problem.h"

// An integer of the user's model is one variable of the program, counted from its lower bound.
typedef struct {
    kiln_program *program;
    kiln_presolved presolved;
    kiln_variable *encodings; // for each variable of the program
    bool all_weights_given;
} kiln_compiled;

// `penalty` is the weight of each row that has none of its own, in the user's units; 0 lets those
// adapt. The caller frees `compiled`, also after a failure.
bool kiln_compile(const kiln_problem *problem, double penalty, kiln_compiled *compiled,
                  kiln_error *error);
void kiln_compiled_free(kiln_compiled *compiled);

// Overwrites `values`.
void kiln_compiled_bits(const kiln_compiled *compiled, int64_t *values, uint8_t *bits);

// A group that `bits` breaks keeps its first 1, or gets one.
void kiln_compiled_values(const kiln_compiled *compiled, const uint8_t *bits, int64_t *values);

#endif
