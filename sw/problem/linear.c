#include "problem/linear.h"

#include <stdlib.h>
#include <string.h>

bool kiln_linear_init(kiln_linear *linear, uint32_t rows, size_t entries, kiln_error *error) {
    *linear = (kiln_linear){.rows = kiln_allocate(rows, sizeof *linear->rows, error),
                            .column = kiln_allocate(entries, sizeof *linear->column, error),
                            .value = kiln_allocate(entries, sizeof *linear->value, error)};
    return linear->rows && linear->column && linear->value;
}

void kiln_linear_free(kiln_linear *linear) {
    free(linear->rows);
    free(linear->column);
    free(linear->value);
    *linear = (kiln_linear){0};
}

void kiln_linear_append(kiln_linear *linear, const kiln_linear *from, uint32_t row) {
    kiln_linear_row copy = from->rows[row];
    size_t length = copy.end - copy.start;
    memcpy(linear->column + linear->entries, from->column + copy.start, length * sizeof(uint32_t));
    memcpy(linear->value + linear->entries, from->value + copy.start, length * sizeof(int64_t));
    copy.start = linear->entries;
    copy.end = linear->entries += length;
    linear->rows[linear->count++] = copy;
}

int64_t kiln_linear_load(const kiln_linear *linear, uint32_t row, const uint8_t *bits) {
    int64_t load = 0;
    for (size_t at = linear->rows[row].start; at < linear->rows[row].end; at++) {
        load += linear->value[at] * bits[linear->column[at]];
    }
    return load;
}

bool kiln_linear_is_one_hot(const kiln_linear *linear, uint32_t row) {
    const kiln_linear_row *found = &linear->rows[row];
    int64_t length = (int64_t)(found->end - found->start);
    // No value is zero, so these sums leave only ones.
    bool all_ones = found->least == 0 && found->most == length;
    return length >= 2 && all_ones && found->lower == 1 && found->upper == 1;
}

bool kiln_columns_init(kiln_columns *columns, const kiln_linear *linear, uint32_t count,
                       kiln_error *error) {
    *columns = (kiln_columns){.start = kiln_allocate((size_t)count + 1, sizeof(size_t), error),
                              .row = kiln_allocate(linear->entries, sizeof(uint32_t), error),
                              .value = kiln_allocate(linear->entries, sizeof(int64_t), error)};
    if (!columns->start || !columns->row || !columns->value) {
        return false;
    }
    for (size_t at = 0; at < linear->entries; at++) {
        columns->start[linear->column[at]]++;
    }
    for (uint32_t column = 0; column < count; column++) {
        columns->start[column + 1] += columns->start[column];
    }
    // Each start is now its column's end, and the columns fill from the back.
    for (uint32_t row = linear->count; row-- > 0;) {
        for (size_t at = linear->rows[row].start; at < linear->rows[row].end; at++) {
            size_t place = --columns->start[linear->column[at]];
            columns->row[place] = row;
            columns->value[place] = linear->value[at];
        }
    }
    return true;
}

void kiln_columns_free(kiln_columns *columns) {
    free(columns->start);
    free(columns->row);
    free(columns->value);
    *columns = (kiln_columns){0};
}
