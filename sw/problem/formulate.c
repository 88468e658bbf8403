#include "problem/formulate.h"

#include <stdlib.h>

// About a minute's walk.
#define MAX_ENTRIES 2e10

enum { ENTRIES_BETWEEN_QUESTIONS = 1 << 20 };

static double longest_row(const kiln_problem *problem) {
    return problem->kind == KILN_TSP ? 4.0 * kiln_grid_side(problem) : problem->variables;
}

bool kiln_row_init(kiln_row *row, const kiln_problem *problem, kiln_error *error) {
    *row = (kiln_row){0};
    if (kiln_has_rows(problem)) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "a model with rows has no G until it is given the slack encoding");
    }
    double entries = longest_row(problem) * problem->variables;
    if (problem->kind != KILN_QUBO && entries > MAX_ENTRIES) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "as a QUBO this problem has %u variables and %.2g coefficients, and the "
                         "limit is %.2g; kiln solve --moves permutation needs no QUBO",
                         problem->variables, entries, MAX_ENTRIES);
    }
    size_t capacity = (size_t)longest_row(problem);
    row->column = kiln_allocate(capacity, sizeof *row->column, error);
    row->cost = kiln_allocate(capacity, sizeof *row->cost, error);
    row->constraint = kiln_allocate(capacity, sizeof *row->constraint, error);
    if (!row->column || !row->cost || !row->constraint) {
        kiln_row_free(row);
        return false;
    }
    return true;
}

void kiln_row_free(kiln_row *row) {
    free(row->column);
    free(row->cost);
    free(row->constraint);
    *row = (kiln_row){0};
}

static void append(kiln_row *row, uint32_t column, int64_t cost, int64_t constraint) {
    if ((cost != 0 || constraint != 0) && column != row->variable) {
        row->column[row->count] = column;
        row->cost[row->count] = cost;
        row->constraint[row->count++] = constraint;
    }
}

// Variable facility * n + location.
static void fill_qap(kiln_row *row, const kiln_problem *problem) {
    uint32_t n = problem->n;
    uint32_t facility = row->variable / n;
    uint32_t location = row->variable % n;
    const int64_t *distance = problem->distance;
    row->cost_diagonal = problem->flow[facility * n + facility] * distance[location * n + location];
    for (uint32_t other = 0; other < n; other++) {
        int64_t flow_out = problem->flow[facility * n + other];
        int64_t flow_in = problem->flow[other * n + facility];
        for (uint32_t place = 0; place < n; place++) {
            int64_t cost = flow_out * distance[location * n + place] +
                           flow_in * distance[place * n + location];
            append(row, other * n + place, cost, other == facility || place == location ? 2 : 0);
        }
    }
}

// Variable position * (n - 1) + city, over the cities after the first, which is fixed.
static void fill_tsp(kiln_row *row, const kiln_problem *problem) {
    uint32_t n = problem->n;
    uint32_t side = kiln_grid_side(problem);
    uint32_t position = row->variable / side;
    uint32_t city = row->variable % side;
    const int64_t *from_city = problem->distance + (size_t)(city + 1) * n;
    const int64_t *to_city = problem->distance + city + 1;
    row->cost_diagonal =
        (position == 0 ? to_city[0] : 0) + (position == side - 1 ? from_city[0] : 0);

    for (uint32_t place = 0; place < side; place++) {
        if (place + 1 < position || place > position + 1) {
            append(row, place * side + city, 0, 2);
            continue;
        }
        for (uint32_t other = 0; other < side; other++) {
            bool clashes = place == position || other == city;
            int64_t edge =
                place < position ? to_city[(size_t)(other + 1) * n] : from_city[other + 1];
            append(row, place * side + other, clashes ? 0 : edge, clashes ? 2 : 0);
        }
    }
}

// Appends C's entries in columns before `column`, and then that column with G's `value`.
static void merge_up_to(kiln_row *row, const kiln_qubo *cost, size_t *at, uint32_t column,
                        int64_t value) {
    size_t end = cost->row_start[row->variable + 1];
    for (; *at < end && cost->column[*at] < column; ++*at) {
        append(row, cost->column[*at], kiln_qubo_coupling(cost, *at), 0);
    }
    bool shared = *at < end && cost->column[*at] == column;
    append(row, column, shared ? kiln_qubo_coupling(cost, (*at)++) : 0, value);
}

static void merge_grid(kiln_row *row, const kiln_qubo *cost, size_t *at, uint32_t side) {
    for (uint32_t line = 0; line < side; line++) {
        if (line != row->variable / side) {
            merge_up_to(row, cost, at, line * side + row->variable % side, 2);
            continue;
        }
        for (uint32_t place = 0; place < side; place++) {
            merge_up_to(row, cost, at, line * side + place, 2);
        }
    }
}

static void fill_qubo(kiln_row *row, const kiln_problem *problem) {
    const kiln_qubo *cost = &problem->cost;
    const kiln_constraint *quadratic = kiln_find_constraint(problem, KILN_QUADRATIC);
    uint32_t variable = row->variable;
    size_t at = cost->row_start[variable];
    row->cost_diagonal = cost->diagonal[variable];
    if (quadratic) {
        const kiln_qubo *function = &quadratic->function;
        row->constraint_diagonal = function->diagonal[variable];
        for (size_t g = function->row_start[variable]; g < function->row_start[variable + 1]; g++) {
            merge_up_to(row, cost, &at, function->column[g], kiln_qubo_coupling(function, g));
        }
    } else if (kiln_grid_side(problem)) {
        merge_grid(row, cost, &at, kiln_grid_side(problem));
    } else {
        row->constraint_diagonal = 0;
    }
    merge_up_to(row, cost, &at, UINT32_MAX, 0);
}

void kiln_row_fill(kiln_row *row, const kiln_problem *problem, uint32_t variable) {
    row->variable = variable;
    row->count = 0;
    row->constraint_diagonal = -2;
    switch (problem->kind) {
    case KILN_QAP:
        fill_qap(row, problem);
        break;
    case KILN_TSP:
        fill_tsp(row, problem);
        break;
    case KILN_QUBO:
        fill_qubo(row, problem);
        break;
    }
}

bool kiln_row_walk_continues(kiln_row *row, const kiln_problem *problem, kiln_error *error) {
    row->walked += problem->kind == KILN_QUBO ? row->count + 1 : (size_t)longest_row(problem);
    if (problem->monitor && row->walked > ENTRIES_BETWEEN_QUESTIONS && !row->stopped) {
        row->walked = 0;
        row->stopped = !kiln_monitor_allows_setup(problem->monitor, error);
    }
    return !row->stopped;
}

int64_t kiln_cost_constant(const kiln_problem *problem) {
    return problem->kind == KILN_QUBO ? problem->cost.constant : 0;
}

int64_t kiln_constraint_constant(const kiln_problem *problem) {
    const kiln_constraint *quadratic = kiln_find_constraint(problem, KILN_QUADRATIC);
    return quadratic ? quadratic->function.constant : 2 * (int64_t)kiln_grid_side(problem);
}
