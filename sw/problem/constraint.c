// The table of the kinds of constraint, and a problem's list of them.
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "problem/problem.h"

const kiln_constraint_type *kiln_type_of(const kiln_constraint *constraint) {
    static const kiln_constraint_type *const types[KILN_CONSTRAINT_KINDS] = {
        [KILN_GRID] = &kiln_grid_type,
        [KILN_QUADRATIC] = &kiln_quadratic_type,
        [KILN_GROUPS] = &kiln_groups_type,
        [KILN_LINEAR_ROWS] = &kiln_rows_type,
    };
    return types[constraint->kind];
}

kiln_constraint *kiln_add_constraint(kiln_problem *problem, kiln_constraint_kind kind) {
    assert(!kiln_find_constraint(problem, kind));
    kiln_constraint *added = &problem->constraints[problem->constraint_count++];
    memset(added, 0, sizeof *added);
    added->kind = kind;
    return added;
}

void kiln_drop_constraints(kiln_problem *problem) {
    for (uint32_t i = 0; i < problem->constraint_count; i++) {
        const kiln_constraint_type *type = kiln_type_of(&problem->constraints[i]);
        if (type->release) {
            type->release(&problem->constraints[i]);
        }
    }
    problem->constraint_count = 0;
}

static const kiln_linear *linear_of(const kiln_problem *problem, kiln_constraint_kind kind) {
    static const kiln_linear none = {0};
    const kiln_constraint *found = kiln_find_constraint(problem, kind);
    return found ? &found->linear : &none;
}

const kiln_linear *kiln_groups(const kiln_problem *problem) {
    return linear_of(problem, KILN_GROUPS);
}

const kiln_linear *kiln_rows(const kiln_problem *problem) {
    return linear_of(problem, KILN_LINEAR_ROWS);
}

static bool matches(const char *name, const char *pattern, size_t length) {
    bool open = length > 0 && pattern[length - 1] == '*';
    return strncmp(name, pattern, length - open) == 0 && (open || name[length] == '\0');
}

bool kiln_weigh_rows(kiln_problem *problem, const char *name, size_t length, double weight) {
    bool found = false;
    for (uint32_t row = 0; kiln_problem_row_name(problem, row); row++) {
        if (matches(kiln_problem_row_name(problem, row), name, length)) {
            problem->model->rows[row].weight = weight;
            found = true;
        }
    }
    const kiln_linear *lists[] = {kiln_groups(problem), kiln_rows(problem)};
    for (size_t i = 0; i < KILN_COUNT(lists); i++) {
        for (uint32_t index = 0; index < lists[i]->count; index++) {
            kiln_linear_row *row = &lists[i]->rows[index];
            if (matches(row->name, name, length)) {
                row->weight = weight * row->unit * fabs(problem->scale);
            }
        }
    }
    return found;
}

void kiln_describe_constraints(const kiln_problem *problem, char *text, size_t size) {
    text[0] = '\0';
    for (uint32_t i = 0; i < problem->constraint_count; i++) {
        size_t used = strlen(text);
        snprintf(text + used, size - used, "%s", i > 0 ? ", " : "");
        used = strlen(text);
        kiln_type_of(&problem->constraints[i])
            ->describe(&problem->constraints[i], text + used, size - used);
    }
}
