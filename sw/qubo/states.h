// The values of a small quadratic function at every state, a block at a time.
//
// A state is a word with a bit for each variable. A block's states share their high bits, which
// only add a linear term to a table of the low bits' values. So a state costs two additions.
#ifndef KILN_STATES_H
#define KILN_STATES_H

#include "problem/problem.h"

enum { KILN_MOST_TABULATED = 30, KILN_BLOCK_BITS = 11, KILN_BLOCK_STATES = 1 << KILN_BLOCK_BITS };

typedef struct {
    int64_t constant;
    int64_t diagonal[KILN_MOST_TABULATED];
    int64_t coupling[KILN_MOST_TABULATED][KILN_MOST_TABULATED];
    double magnitude; // the sum of the coefficients', which bounds every value

    uint32_t low_bits;
    int64_t low_value[KILN_BLOCK_STATES];
    int64_t value[KILN_BLOCK_STATES]; // of the latest block
} kiln_state_table;

// How many states a block has.
static inline uint32_t kiln_block_states(uint32_t variables) {
    return 1U << KILN_MIN(variables, KILN_BLOCK_BITS);
}

// Fills in the coefficients of C and G, in zeroed tables. A problem with rows has a G of zero.
bool kiln_tables_of_problem(const kiln_problem *problem, kiln_state_table *cost,
                            kiln_state_table *constraint, kiln_error *error);

// Once the coefficients are in. Their magnitude must be below KILN_SUM_LIMIT.
void kiln_table_prepare(kiln_state_table *table, uint32_t variables);

// Fills `value` for the block that starts at state `high`, and returns the lowest.
int64_t kiln_table_fill_block(kiln_state_table *table, uint32_t high);

void kiln_state_bits(uint32_t state, uint32_t variables, uint8_t *bits);

#endif
