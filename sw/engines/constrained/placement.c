#include "engines/constrained/placement.h"

#include <stdlib.h>

#include "problem/slack.h"

// In the order in which they gain from a row of the core.
typedef enum {
    INEQUALITY, // G would need slack bits
    RANGE,      // likewise, but it takes two rows
    EQUALITY,   // G would square its coefficients
    CONFLICT,   // G holds it as it is
    ROW_KINDS
} row_kind;

static uint32_t sides_of(const kiln_linear_row *row) {
    return (row->upper < row->most) + (row->lower > row->least);
}

static row_kind kind_of(const kiln_linear *rows, uint32_t index) {
    const kiln_linear_row *row = &rows->rows[index];
    if (kiln_slack_bits(rows, index) > 0) {
        return sides_of(row) == 1 ? INEQUALITY : RANGE;
    }
    return row->lower == row->upper ? EQUALITY : CONFLICT;
}

static void make_native(kiln_placement *placement, const kiln_linear *rows, uint32_t index) {
    const kiln_linear_row *row = &rows->rows[index];
    if (row->upper < row->most) {
        placement->native[placement->count++] = (kiln_native_row){index, 1, row->upper};
    }
    if (row->lower > row->least) {
        placement->native[placement->count++] = (kiln_native_row){index, -1, -row->lower};
    }
}

// Rows that need no slack are native all together or not at all: G would remain for the others.
static void place_kind(kiln_placement *placement, const kiln_linear *rows, row_kind kind,
                       uint32_t capacity, bool *is_native) {
    uint32_t sides = 0;
    for (uint32_t i = 0; i < rows->count; i++) {
        sides += kind_of(rows, i) == kind ? sides_of(&rows->rows[i]) : 0;
    }
    bool needs_slack = kind == INEQUALITY || kind == RANGE;
    placement->wanted += needs_slack ? sides : 0;
    if (!needs_slack && placement->count + sides > capacity) {
        return;
    }
    for (uint32_t i = 0; i < rows->count; i++) {
        if (kind_of(rows, i) != kind) {
            continue;
        }
        is_native[i] = placement->count + sides_of(&rows->rows[i]) <= capacity;
        if (is_native[i]) {
            make_native(placement, rows, i);
        } else {
            placement->slack_rows++;
        }
    }
}

bool kiln_placement_choose(kiln_placement *placement, const kiln_problem *problem,
                           uint32_t capacity, kiln_error *error) {
    *placement = (kiln_placement){.qubo = problem};
    if (!kiln_has_rows(problem)) {
        return true;
    }
    const kiln_linear *rows = kiln_rows(problem);
    bool *is_native = kiln_allocate(rows->count, sizeof *is_native, error);
    if (!is_native) {
        return false;
    }
    for (row_kind kind = 0; kind < ROW_KINDS; kind++) {
        place_kind(placement, rows, kind, KILN_MIN(capacity, KILN_MOST_CORE_ROWS), is_native);
    }
    placement->qubo = placement->encoded = kiln_encode_rows(problem, is_native, error);
    free(is_native);
    return placement->encoded != NULL;
}

void kiln_placement_free(kiln_placement *placement) {
    kiln_problem_free(placement->encoded);
}
