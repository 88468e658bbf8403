// The fixed values are put into the cost and into each kind of constraint.
#include "problem/restrict.h"

#include <stdio.h>
#include <stdlib.h>

#include "problem/build.h"
#include "problem/formulate.h"

typedef struct {
    const kiln_problem *problem;
    const uint8_t *fixed;
    uint32_t *index; // of each free bit in the smaller problem; KILN_CONSTANT for a fixed one
    uint32_t free_bits;
    kiln_error *error;
} substitution;

static bool add_term(const substitution *self, kiln_terms *terms, uint32_t row, uint32_t column,
                     kiln_number number) {
    if (row != KILN_CONSTANT) {
        if (self->fixed[row] == 0 || self->fixed[column] == 0) {
            return true;
        }
        uint32_t one = self->index[row];
        uint32_t other = self->index[column];
        row = one == KILN_CONSTANT ? other : one;
        column = other == KILN_CONSTANT ? one : other;
    }
    return number.value == 0 || kiln_terms_add(terms, row, column, number, self->error);
}

static bool add_whole(const substitution *self, kiln_terms *terms, uint32_t row, uint32_t column,
                      int64_t value) {
    return add_term(self, terms, row, column, kiln_number_from_integer(value));
}

// `constraint` is NULL where G is not wanted.
static bool list_functions(const substitution *self, kiln_terms *cost, kiln_terms *constraint) {
    kiln_problem plain = kiln_without_rows(self->problem);
    kiln_row row;
    if (!kiln_row_init(&row, &plain, self->error)) {
        return false;
    }
    bool listed = add_whole(self, cost, KILN_CONSTANT, KILN_CONSTANT, kiln_cost_constant(&plain)) &&
                  (!constraint || add_whole(self, constraint, KILN_CONSTANT, KILN_CONSTANT,
                                            kiln_constraint_constant(&plain)));
    for (uint32_t i = 0; listed && i < plain.variables; i++) {
        kiln_row_fill(&row, &plain, i);
        listed = add_whole(self, cost, i, i, row.cost_diagonal) &&
                 (!constraint || add_whole(self, constraint, i, i, row.constraint_diagonal));
        for (uint32_t k = 0; listed && k < row.count && row.column[k] < i; k++) {
            listed =
                add_whole(self, cost, i, row.column[k], row.cost[k]) &&
                (!constraint || add_whole(self, constraint, i, row.column[k], row.constraint[k]));
        }
    }
    kiln_row_free(&row);
    return listed;
}

// A G that was rounded is zero only in its original values.
static bool build_with_function(const substitution *self, const kiln_constraint *quadratic,
                                kiln_problem *smaller) {
    kiln_terms cost = {0};
    kiln_terms constraint = {0};
    size_t rounded = quadratic ? quadratic->original.count : 0;
    bool built = list_functions(self, &cost, quadratic && !rounded ? &constraint : NULL);
    for (size_t k = 0; built && k < rounded; k++) {
        kiln_term term = quadratic->original.items[k];
        built = add_term(self, &constraint, term.row, term.column, (kiln_number){term.value, 0});
    }
    built = built && kiln_build_qubo(smaller, KILN_MAX(self->free_bits, 1), &cost,
                                     quadratic ? &constraint : NULL, true, self->error);
    smaller->constraint_unit *= rounded ? 1 : self->problem->constraint_unit;
    kiln_terms_free(&cost);
    kiln_terms_free(&constraint);
    return built;
}

// What the fixed bits leave of a row.
typedef struct {
    kiln_model *model;
    int64_t fixed_load;
} row_draft;

static bool add_entry(const substitution *self, row_draft *draft, uint32_t bit, int64_t value) {
    draft->fixed_load += self->fixed[bit] == 1 ? value : 0;
    return self->fixed[bit] != KILN_FREE ||
           kiln_model_add_coefficient(draft->model, self->index[bit], (double)value, self->error);
}

static bool end_row(const substitution *self, const row_draft *draft, const char *name,
                    const kiln_linear_row *row) {
    kiln_stated_row stated = {
        .lower = (double)(row->lower - draft->fixed_load),
        .upper = (double)(row->upper - draft->fixed_load),
        .weight = row->weight,
    };
    return kiln_model_end_row(draft->model, name, strlen(name), stated, self->error);
}

static bool add_rows(const substitution *self, kiln_model *model, const kiln_linear *linear) {
    bool added = true;
    for (uint32_t r = 0; added && r < linear->count; r++) {
        const kiln_linear_row *row = &linear->rows[r];
        row_draft draft = {.model = model};
        for (size_t k = row->start; added && k < row->end; k++) {
            added = add_entry(self, &draft, linear->column[k], linear->value[k]);
        }
        added = added && end_row(self, &draft, row->name, row);
    }
    return added;
}

static bool add_grid(const substitution *self, kiln_model *model, uint32_t side) {
    bool added = true;
    for (uint32_t line = 0; added && line < 2 * side; line++) {
        row_draft draft = {.model = model};
        for (uint32_t k = 0; added && k < side; k++) {
            added =
                add_entry(self, &draft, line < side ? line * side + k : k * side + line - side, 1);
        }
        char name[64];
        snprintf(name, sizeof name, "(the grid's %s %u)", line < side ? "row" : "column",
                 (line < side ? line : line - side) + 1);
        added = added && end_row(self, &draft, name, &(kiln_linear_row){.lower = 1, .upper = 1});
    }
    return added;
}

// As a model over the free bits, so that groups and grids are recognised anew.
static bool build_with_rows(const substitution *self, kiln_problem *smaller) {
    const kiln_problem *problem = self->problem;
    kiln_model *model = kiln_model_new(self->error);
    bool listed = model != NULL;
    for (uint32_t bit = 0; listed && bit < KILN_MAX(self->free_bits, 1); bit++) {
        listed = kiln_model_add_variable(model, NULL, 0, 1, self->error);
    }
    listed = listed && list_functions(self, &model->objective, NULL) &&
             add_grid(self, model, kiln_grid_side(problem)) &&
             add_rows(self, model, kiln_groups(problem)) &&
             add_rows(self, model, kiln_rows(problem));
    if (!listed) {
        kiln_model_free(model);
        return false;
    }
    return kiln_build_model(smaller, model, "with the fixed variables", self->error);
}

kiln_problem *kiln_restrict(const kiln_problem *problem, const uint8_t *fixed, kiln_error *error) {
    substitution self = {problem, fixed,
                         kiln_allocate(problem->variables, sizeof *self.index, error), 0, error};
    kiln_problem *smaller = self.index ? kiln_problem_new(error) : NULL;
    for (uint32_t bit = 0; smaller && bit < problem->variables; bit++) {
        self.index[bit] = fixed[bit] == KILN_FREE ? self.free_bits++ : KILN_CONSTANT;
    }
    const kiln_constraint *quadratic = kiln_find_constraint(problem, KILN_QUADRATIC);
    bool built = smaller && (quadratic || !kiln_is_constrained(problem)
                                 ? build_with_function(&self, quadratic, smaller)
                                 : build_with_rows(&self, smaller));
    free(self.index);
    if (!built) {
        kiln_problem_free(smaller);
        return NULL;
    }
    smaller->scale = problem->scale;
    smaller->unit = problem->unit;
    return smaller;
}
