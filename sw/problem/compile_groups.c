// Recognises one-hot groups among a model's rows, and the square grid that two sets of them make.
#include <stdlib.h>

#include "problem/compile.h"

#define NOWHERE UINT32_MAX

// Marks the row's bits as `line`'s, unless the row is not one-hot or one of them is taken.
static bool claim_bits(const kiln_linear *rows, uint32_t row, uint32_t line, uint32_t *line_of) {
    if (!kiln_linear_is_one_hot(rows, row)) {
        return false;
    }
    for (size_t at = rows->rows[row].start; at < rows->rows[row].end; at++) {
        if (line_of[rows->column[at]] != NOWHERE) {
            return false;
        }
    }
    for (size_t at = rows->rows[row].start; at < rows->rows[row].end; at++) {
        line_of[rows->column[at]] = line;
    }
    return true;
}

static void clear(uint32_t *line_of, uint32_t bits) {
    for (uint32_t bit = 0; bit < bits; bit++) {
        line_of[bit] = NOWHERE;
    }
}

// Whether each of the other rows is one-hot and meets each group in a bit of its own.
static bool crosses_every_group(const kiln_linear *others, const uint32_t *group_of,
                                uint32_t *column_of, uint32_t *last_column) {
    uint32_t side = others->count;
    for (uint32_t column = 0; column < side; column++) {
        const kiln_linear_row *row = &others->rows[column];
        if (row->end - row->start != side || !claim_bits(others, column, column, column_of)) {
            return false;
        }
        for (size_t at = row->start; at < row->end; at++) {
            uint32_t group = group_of[others->column[at]];
            if (group == NOWHERE || last_column[group] == column) {
                return false;
            }
            last_column[group] = column;
        }
    }
    return true;
}

// A grid has one weight for all of its lines, and renumbers variables that are one bit each.
static bool may_be_grid(const kiln_model *model) {
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        if (model->variables[v].bits > 1) {
            return false;
        }
    }
    for (uint32_t row = 0; row < model->row_names.count; row++) {
        if (model->rows[row].weight > 0) {
            return false;
        }
    }
    return true;
}

// `group_of` has room for two more arrays of its size.
static bool adopt_grid(const kiln_compilation *work, const kiln_linear *groups,
                       const kiln_linear *others, uint32_t *group_of) {
    uint32_t bits = work->problem->variables;
    uint32_t side = groups->count;
    uint32_t *column_of = group_of + bits;
    if (others->count != side || (uint64_t)side * side != bits || !may_be_grid(work->model) ||
        !crosses_every_group(others, group_of, column_of, column_of + bits)) {
        return false;
    }
    for (uint32_t v = 0; v < work->model->variable_names.count; v++) {
        kiln_variable *variable = &work->model->variables[v];
        if (variable->bits > 0) {
            variable->first_bit =
                group_of[variable->first_bit] * side + column_of[variable->first_bit];
        }
    }
    kiln_add_constraint(work->problem, KILN_GRID)->side = side;
    return true;
}

static void adopt_rows(kiln_problem *problem, kiln_constraint_kind kind, kiln_linear *rows) {
    if (rows->count > 0) {
        kiln_add_constraint(problem, kind)->linear = *rows;
        *rows = (kiln_linear){0};
    }
}

bool kiln_classify_rows(const kiln_compilation *work, const kiln_linear *rows) {
    uint32_t bits = work->problem->variables;
    kiln_linear groups = {0};
    kiln_linear others = {0};
    uint32_t *group_of = kiln_allocate(3 * (size_t)bits, sizeof *group_of, work->error);
    bool made = group_of &&
                kiln_linear_init(&groups, KILN_MIN(rows->count, bits), bits, work->error) &&
                kiln_linear_init(&others, rows->count, rows->entries, work->error);
    if (made) {
        clear(group_of, 3 * bits);
        for (uint32_t row = 0; row < rows->count; row++) {
            bool is_group = claim_bits(rows, row, groups.count, group_of);
            kiln_linear_append(is_group ? &groups : &others, rows, row);
        }
        if (!adopt_grid(work, &groups, &others, group_of)) {
            adopt_rows(work->problem, KILN_GROUPS, &groups);
            adopt_rows(work->problem, KILN_LINEAR_ROWS, &others);
        }
    }
    kiln_linear_free(&groups);
    kiln_linear_free(&others);
    free(group_of);
    return made;
}
