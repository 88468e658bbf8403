// The conditioned cost's structure and its rows.
#include "qubo/condition.h"

#include <stdlib.h>

// The paper's G couples two variables of a line by this much.
#define LINE_COUPLING 2.0

// False if the line would have too many neighbours for a chain.
static bool link_lines(kiln_neighbours *neighbours, uint32_t other) {
    uint32_t place = 0;
    while (place < neighbours->count && neighbours->line[place] < other) {
        place++;
    }
    if (place < neighbours->count && neighbours->line[place] == other) {
        return true;
    }
    if (neighbours->count == KILN_COUNT(neighbours->line)) {
        return false;
    }
    for (uint32_t k = neighbours->count++; k > place; k--) {
        neighbours->line[k] = neighbours->line[k - 1];
    }
    neighbours->line[place] = other;
    return true;
}

static bool share_a_line(const kiln_axis *axes, uint32_t first, uint32_t second) {
    return axes[KILN_ROWS].line_of[first] == axes[KILN_ROWS].line_of[second] ||
           axes[KILN_COLUMNS].line_of[first] == axes[KILN_COLUMNS].line_of[second];
}

// Stores the first axis whose lines form chains, or KILN_AXES.
static bool find_chain(kiln_conditioning *conditioning, int *chain, kiln_error *error) {
    const kiln_problem *problem = conditioning->problem;
    kiln_axis *axes = conditioning->axes;
    kiln_row row;
    if (!kiln_row_init(&row, problem, error)) {
        return false;
    }
    bool chained[KILN_AXES] = {true, true};
    for (uint32_t v = 0; v < problem->variables && (chained[0] || chained[1]) &&
                         kiln_row_walk_continues(&row, problem, error);
         v++) {
        kiln_row_fill(&row, problem, v);
        for (int a = 0; a < KILN_AXES; a++) {
            const uint16_t *line_of = axes[a].line_of;
            for (uint32_t k = 0; chained[a] && k < row.count; k++) {
                chained[a] = share_a_line(axes, v, row.column[k]) ||
                             link_lines(&axes[a].neighbours[line_of[v]], line_of[row.column[k]]);
            }
        }
    }
    bool walked = !row.stopped;
    kiln_row_free(&row);
    *chain = chained[KILN_ROWS] ? KILN_ROWS : chained[KILN_COLUMNS] ? KILN_COLUMNS : KILN_AXES;
    return walked;
}

static bool lay_out_lines(kiln_axis *axis, uint32_t side, bool is_rows, kiln_error *error) {
    axis->line_of = kiln_allocate((size_t)side * side, sizeof *axis->line_of, error);
    axis->slot = kiln_allocate((size_t)side * side, sizeof *axis->slot, error);
    axis->neighbours = kiln_allocate(side, sizeof *axis->neighbours, error);
    if (!axis->line_of || !axis->slot || !axis->neighbours) {
        return false;
    }
    for (uint32_t line = 0; line < side; line++) {
        axis->neighbours[line] = (kiln_neighbours){1, {line}};
        for (uint32_t k = 0; k < side; k++) {
            axis->line_of[line * side + k] = (uint16_t)(is_rows ? line : k);
        }
    }
    return true;
}

// An axis that is not used has one slot, of zeros.
static bool lay_out_slots(kiln_axis *axis, uint32_t side, bool chain, kiln_error *error) {
    axis->slots = !axis->used ? 1 : chain ? KILN_CHAIN_LINKS + 1 : side;
    for (uint32_t line = 0; line < side; line++) {
        kiln_neighbours *neighbours = &axis->neighbours[line];
        if (!axis->used) {
            *neighbours = (kiln_neighbours){1, {line}};
            continue;
        }
        for (uint32_t k = 0; k < (chain ? neighbours->count : side); k++) {
            axis->slot[line * side + (chain ? neighbours->line[k] : k)] = (uint16_t)k;
        }
    }
    axis->taken = kiln_allocate((size_t)axis->slots * side * side, sizeof *axis->taken, error);
    return axis->taken != NULL;
}

kiln_conditioning *kiln_conditioning_new(const kiln_problem *problem, kiln_error *error) {
    kiln_conditioning *conditioning = kiln_allocate(1, sizeof *conditioning, error);
    if (!conditioning) {
        return NULL;
    }
    conditioning->problem = problem;
    conditioning->linear = kiln_allocate(problem->variables, sizeof *conditioning->linear, error);
    kiln_axis *axes = conditioning->axes;
    int chain = KILN_AXES;
    bool made = conditioning->linear &&
                lay_out_lines(&axes[KILN_ROWS], kiln_grid_side(problem), true, error) &&
                lay_out_lines(&axes[KILN_COLUMNS], kiln_grid_side(problem), false, error) &&
                find_chain(conditioning, &chain, error);
    conditioning->chain = chain != KILN_AXES;
    for (int a = 0; made && a < KILN_AXES; a++) {
        axes[a].used = !conditioning->chain || a == chain;
        made = lay_out_slots(&axes[a], kiln_grid_side(problem), conditioning->chain, error);
    }
    if (!made) {
        kiln_conditioning_free(conditioning);
        return NULL;
    }
    return conditioning;
}

void kiln_conditioning_free(kiln_conditioning *conditioning) {
    if (!conditioning) {
        return;
    }
    for (int a = 0; a < KILN_AXES; a++) {
        free(conditioning->axes[a].line_of);
        free(conditioning->axes[a].slot);
        free(conditioning->axes[a].taken);
        free(conditioning->axes[a].neighbours);
    }
    free(conditioning->linear);
    free(conditioning);
}

size_t kiln_conditioned_couplings(const kiln_conditioning *conditioning) {
    size_t side = kiln_grid_side(conditioning->problem);
    size_t lines = conditioning->chain ? KILN_CHAIN_LINKS + 2 : side + 1;
    return side * side * KILN_MIN(lines, side + 1) * (side - 1);
}

void kiln_conditioning_lower_lines(kiln_conditioning *conditioning, const double *amounts) {
    uint32_t side = kiln_grid_side(conditioning->problem);
    for (uint32_t i = 0; i < side; i++) {
        for (uint32_t a = 0; a < side; a++) {
            conditioning->linear[i * side + a] -= amounts[i] + amounts[side + a];
        }
        conditioning->constant += amounts[i] + amounts[side + i];
    }
}

static bool is_neighbour(const kiln_neighbours *neighbours, uint32_t line) {
    bool found = false;
    for (uint32_t k = 0; k < neighbours->count; k++) {
        found |= neighbours->line[k] == line;
    }
    return found;
}

// Between (i, a) and (j, b). The order of the sums makes it the same from either end.
static inline double taken_between(const kiln_axis *axes, size_t side, size_t i, size_t a, size_t j,
                                   size_t b) {
    const kiln_axis *rows = &axes[KILN_ROWS];
    const kiln_axis *columns = &axes[KILN_COLUMNS];
    size_t m = side * side;
    size_t v = i * side + a;
    size_t w = j * side + b;
    return (rows->taken[rows->slot[i * side + j] * m + v] +
            rows->taken[rows->slot[j * side + i] * m + w]) +
           (columns->taken[columns->slot[a * side + b] * m + v] +
            columns->taken[columns->slot[b * side + a] * m + w]);
}

void kiln_conditioned_row(const kiln_conditioning *conditioning, uint32_t variable,
                          kiln_real_row *row) {
    const kiln_axis *axes = conditioning->axes;
    const kiln_row *source = &row->source;
    kiln_row_fill(&row->source, conditioning->problem, variable);
    row->cost_diagonal = conditioning->linear[variable];
    row->constraint_diagonal = (double)source->constraint_diagonal;

    uint32_t side = kiln_grid_side(conditioning->problem);
    uint32_t i = variable / side;
    uint32_t a = variable % side;
    const kiln_neighbours *near_columns = &axes[KILN_COLUMNS].neighbours[a];
    uint32_t count = 0;
    uint32_t next = 0;
    for (uint32_t j = 0; j < side; j++) {
        bool whole = !conditioning->chain || is_neighbour(&axes[KILN_ROWS].neighbours[i], j);
        for (uint32_t k = 0; k < (whole ? side : near_columns->count); k++) {
            uint32_t b = whole ? k : near_columns->line[k];
            uint32_t column = j * side + b;
            bool listed = next < source->count && source->column[next] == column;
            double cost = listed ? (double)source->cost[next++] : 0;
            // No permutation sets two variables of a line, so their cost is free to drop.
            bool in_line = j == i || b == a;
            row->column[count] = column;
            row->cost[count] = in_line ? 0 : cost - taken_between(axes, side, i, a, j, b);
            row->constraint[count] = in_line ? LINE_COUPLING : 0;
            count += column != variable;
        }
    }
    row->count = count;
}
