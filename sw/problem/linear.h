// Sparse linear rows in exact integers: lower <= the sum of value x[column] <= upper.
#ifndef KILN_LINEAR_H
#define KILN_LINEAR_H

#include "base/base.h"

// A row's load is its sum. Over bits, least <= lower <= upper <= most, each below 2^61 in
// magnitude, and a side that cannot be broken has lower == least or upper == most.
typedef struct {
    size_t start; // its entries are start to end - 1; columns ascend, and no value is zero
    size_t end;
    int64_t lower;
    int64_t upper;
    int64_t least; // the smallest and the largest load of any state
    int64_t most;
    double unit;      // one step of the load in the user's units; positive
    double weight;    // the user's, in steps of the cost for a step of excess; 0 if none was given
    const char *name; // belongs to the model
} kiln_linear_row;

// It starts zeroed, which is no rows.
typedef struct {
    uint32_t count;
    kiln_linear_row *rows;
    size_t entries;
    uint32_t *column;
    int64_t *value;
} kiln_linear;

// Makes room for rows that kiln_linear_append() or the caller then adds.
bool kiln_linear_init(kiln_linear *linear, uint32_t rows, size_t entries, kiln_error *error);
void kiln_linear_free(kiln_linear *linear);
void kiln_linear_append(kiln_linear *linear, const kiln_linear *from, uint32_t row);

int64_t kiln_linear_load(const kiln_linear *linear, uint32_t row, const uint8_t *bits);

// How far a load lies outside the row's bounds; 0 if the row holds.
static inline int64_t kiln_linear_excess(const kiln_linear_row *row, int64_t load) {
    return KILN_MAX(KILN_MAX(row->lower - load, load - row->upper), 0);
}

// Whether the row says that exactly one of two or more bits is set.
bool kiln_linear_is_one_hot(const kiln_linear *linear, uint32_t row);

// The same entries by column: those of column c are start[c] to start[c + 1] - 1, and rows ascend.
typedef struct {
    size_t *start;
    uint32_t *row;
    int64_t *value;
} kiln_columns;

// The caller frees `columns`, also after a failure.
bool kiln_columns_init(kiln_columns *columns, const kiln_linear *linear, uint32_t count,
                       kiln_error *error);
void kiln_columns_free(kiln_columns *columns);

#endif
