#include "problem/group_form.h"

#include <stdlib.h>

// w (the sum of a group's bits - 1)^2 couples each pair by 2 w, and adds -w to each diagonal and w
// to the constant. So the groups are cliques that share out G's couplings.
typedef struct {
    const kiln_qubo *penalty;
    uint32_t variables;
    bool *used;          // for each entry of G
    kiln_int128 *shares; // for each bit, the sum of its groups' couplings
    kiln_int128 total;   // the same over all groups
    uint32_t *marks;     // the latest stamp that each bit was given
    uint32_t stamp;
    kiln_coefficient *group; // the one being tried
    uint32_t size;
} clique_cover;

static bool is_open(const clique_cover *cover, size_t at, int64_t coupling) {
    return !cover->used[at] && kiln_qubo_coupling(cover->penalty, at) == coupling;
}

static void join(clique_cover *cover, uint32_t bit) {
    cover->group[cover->size++] = (kiln_coefficient){bit, 1};
    cover->marks[bit] = cover->stamp;
}

// Two bits, and all that are coupled to both as they are to each other.
static void gather(clique_cover *cover, uint32_t one, uint32_t other, int64_t coupling) {
    const kiln_qubo *penalty = cover->penalty;
    uint32_t beside_one = ++cover->stamp;
    for (size_t at = penalty->row_start[one]; at < penalty->row_start[one + 1]; at++) {
        if (is_open(cover, at, coupling)) {
            cover->marks[penalty->column[at]] = beside_one;
        }
    }
    cover->stamp++;
    cover->size = 0;
    join(cover, one);
    join(cover, other);
    for (size_t at = penalty->row_start[other]; at < penalty->row_start[other + 1]; at++) {
        if (is_open(cover, at, coupling) && cover->marks[penalty->column[at]] == beside_one) {
            join(cover, penalty->column[at]);
        }
    }
}

// Uses up the couplings within the group. False if one is missing.
static bool take_clique(clique_cover *cover, int64_t coupling) {
    const kiln_qubo *penalty = cover->penalty;
    for (uint32_t i = 0; i < cover->size; i++) {
        uint32_t bit = cover->group[i].variable;
        uint32_t partners = 0;
        for (size_t at = penalty->row_start[bit]; at < penalty->row_start[bit + 1]; at++) {
            if (is_open(cover, at, coupling) && cover->marks[penalty->column[at]] == cover->stamp) {
                cover->used[at] = true;
                partners++;
            }
        }
        if (partners + 1 != cover->size) {
            return false;
        }
        cover->shares[bit] += coupling;
    }
    cover->total += coupling;
    return true;
}

// Adds the groups to the model, for as long as `fits`.
static bool add_groups(clique_cover *cover, kiln_model *model, bool *fits, kiln_error *error) {
    const kiln_qubo *penalty = cover->penalty;
    for (uint32_t bit = 0; *fits && bit < cover->variables; bit++) {
        for (size_t at = penalty->row_start[bit]; *fits && at < penalty->row_start[bit + 1]; at++) {
            int64_t coupling = kiln_qubo_coupling(penalty, at);
            if (cover->used[at]) {
                continue;
            }
            gather(cover, bit, penalty->column[at], coupling);
            *fits = coupling > 0 && take_clique(cover, coupling);
            if (!kiln_model_add_row(model, NULL, cover->group, cover->size, 1, 1, error)) {
                return false;
            }
        }
        *fits = *fits && cover->shares[bit] == -2 * (kiln_int128)penalty->diagonal[bit];
    }
    *fits = *fits && cover->total > 0 && cover->total == 2 * (kiln_int128)penalty->constant;
    return true;
}

static bool add_cost(kiln_model *model, const kiln_problem *problem, uint32_t row, uint32_t column,
                     int64_t steps, kiln_error *error) {
    kiln_number value = problem->scale == 1 ? kiln_number_from_integer(steps)
                                            : (kiln_number){(double)steps / problem->scale, 0};
    return kiln_terms_add(&model->objective, row, column, value, error);
}

static bool copy_cost(kiln_model *model, const kiln_problem *problem, kiln_error *error) {
    const kiln_qubo *cost = &problem->cost;
    model->objective.maximise = problem->unit < 0;
    bool copied = add_cost(model, problem, KILN_CONSTANT, KILN_CONSTANT, cost->constant, error);
    for (uint32_t bit = 0; copied && bit < problem->variables; bit++) {
        copied = add_cost(model, problem, bit, KILN_CONSTANT, cost->diagonal[bit], error);
        for (size_t at = cost->row_start[bit]; copied && at < cost->row_start[bit + 1]; at++) {
            copied = cost->column[at] < bit || add_cost(model, problem, bit, cost->column[at],
                                                        kiln_qubo_coupling(cost, at), error);
        }
    }
    return copied;
}

static bool add_variables(kiln_model *model, uint32_t count, kiln_error *error) {
    bool added = true;
    for (uint32_t bit = 0; added && bit < count; bit++) {
        added = kiln_model_add_variable(model, NULL, 0, 1, error);
    }
    return added;
}

bool kiln_find_group_form(const kiln_problem *problem, kiln_problem **form, kiln_error *error) {
    const kiln_constraint *given = kiln_find_constraint(problem, KILN_QUADRATIC);
    uint32_t m = problem->variables;
    *form = NULL;
    if (!given || given->original.items) {
        return true;
    }
    clique_cover cover = {
        .penalty = &given->function,
        .variables = m,
        .used = kiln_allocate(given->function.row_start[m], sizeof *cover.used, error),
        .shares = kiln_allocate(m, sizeof *cover.shares, error),
        .marks = kiln_allocate(m, sizeof *cover.marks, error),
        .group = kiln_allocate(m, sizeof *cover.group, error),
    };
    kiln_model *model = kiln_model_new(error);
    bool fits = true;
    bool worked = cover.used && cover.shares && cover.marks && cover.group && model &&
                  add_variables(model, m, error) && add_groups(&cover, model, &fits, error) &&
                  (!fits || copy_cost(model, problem, error));
    free(cover.used);
    free(cover.shares);
    free(cover.marks);
    free(cover.group);
    if (!worked || !fits) {
        kiln_model_free(model);
        return worked;
    }
    *form = kiln_problem_from_model(model, error);
    return *form != NULL;
}
