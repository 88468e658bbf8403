#include "qubo/states.h"

#include <math.h>

#include "problem/formulate.h"

static void set_coefficient(kiln_state_table *table, uint32_t row, uint32_t column, int64_t value) {
    if (row == column) {
        table->diagonal[row] = value;
    } else {
        table->coupling[row][column] = value;
    }
    table->magnitude += column <= row ? fabs((double)value) : 0;
}

bool kiln_tables_of_problem(const kiln_problem *problem, kiln_state_table *cost,
                            kiln_state_table *constraint, kiln_error *error) {
    kiln_problem plain = kiln_without_rows(problem);
    kiln_row row;
    if (!kiln_row_init(&row, &plain, error)) {
        return false;
    }
    cost->constant = kiln_cost_constant(&plain);
    cost->magnitude = fabs((double)cost->constant);
    constraint->constant = kiln_constraint_constant(&plain);
    constraint->magnitude = fabs((double)constraint->constant);
    for (uint32_t i = 0; i < plain.variables; i++) {
        kiln_row_fill(&row, &plain, i);
        set_coefficient(cost, i, i, row.cost_diagonal);
        set_coefficient(constraint, i, i, row.constraint_diagonal);
        for (uint32_t k = 0; k < row.count; k++) {
            set_coefficient(cost, i, row.column[k], row.cost[k]);
            set_coefficient(constraint, i, row.column[k], row.constraint[k]);
        }
    }
    kiln_row_free(&row);
    return true;
}

static int64_t coupling_to(const kiln_state_table *table, uint32_t variable, uint32_t state) {
    int64_t sum = 0;
    for (; state; state &= state - 1) {
        sum += table->coupling[variable][__builtin_ctz(state)];
    }
    return sum;
}

static int64_t value_at(const kiln_state_table *table, uint32_t state) {
    int64_t sum = 0;
    while (state) {
        uint32_t variable = (uint32_t)__builtin_ctz(state);
        state &= state - 1;
        sum += table->diagonal[variable] + coupling_to(table, variable, state);
    }
    return sum;
}

void kiln_table_prepare(kiln_state_table *table, uint32_t variables) {
    table->low_bits = KILN_MIN(variables, KILN_BLOCK_BITS);
    for (uint32_t low = 0; low >> table->low_bits == 0; low++) {
        table->low_value[low] = value_at(table, low);
    }
}

int64_t kiln_table_fill_block(kiln_state_table *table, uint32_t high) {
    int64_t *value = table->value;
    value[0] = table->constant + value_at(table, high);
    for (uint32_t bit = 0; bit < table->low_bits; bit++) {
        int64_t field = coupling_to(table, bit, high);
        for (uint32_t low = 0, half = 1U << bit; low < half; low++) {
            value[half + low] = value[low] + field;
        }
    }
    int64_t lowest = INT64_MAX;
    for (uint32_t low = 0, size = 1U << table->low_bits; low < size; low++) {
        value[low] += table->low_value[low];
        lowest = KILN_MIN(lowest, value[low]);
    }
    return lowest;
}

void kiln_state_bits(uint32_t state, uint32_t variables, uint8_t *bits) {
    for (uint32_t j = 0; j < variables; j++) {
        bits[j] = state >> j & 1;
    }
}
