// Cuts a program down to some of its variables.
#include <stdlib.h>

#include "engines/weighted/program.h"

typedef struct {
    const kiln_program *whole;
    const bool *movable;
    uint32_t *renumbered; // a movable variable's number in the core
    int64_t *kept;        // the values, with 0 for the movable variables
    kiln_program *core;
} cutting;

static void copy_line(const cutting *cut, const kiln_lines *from, uint32_t line, kiln_lines *to) {
    for (size_t at = from->start[line]; at < from->start[line + 1]; at++) {
        if (cut->movable[from->index[at]]) {
            kiln_lines_add(to, cut->renumbered[from->index[at]], from->value[at]);
        }
    }
}

static void cut_variables(const cutting *cut) {
    const kiln_program *whole = cut->whole;
    for (uint32_t j = 0; j < whole->variable_count; j++) {
        if (cut->movable[j]) {
            kiln_program_variable *variable = &cut->core->variables[cut->renumbered[j]];
            variable->range = whole->variables[j].range;
            variable->linear = kiln_program_field(whole, j, cut->kept);
            variable->square = whole->variables[j].square;
            variable->origin = j;
            copy_line(cut, &whole->couplings, j, &cut->core->couplings);
            kiln_lines_end(&cut->core->couplings);
        }
    }
}

static void cut_groups(const cutting *cut) {
    kiln_lines *groups = &cut->core->groups;
    for (uint32_t g = 0; g < cut->whole->groups.lines; g++) {
        size_t first = groups->entries;
        copy_line(cut, &cut->whole->groups, g, groups);
        for (size_t at = first; at < groups->entries; at++) {
            cut->core->variables[groups->index[at]].group = groups->lines;
        }
        if (groups->entries > first) {
            kiln_lines_end(groups);
        }
    }
}

// Whether the movable variables can take the row to a side that has a price.
static bool row_matters(const cutting *cut, uint32_t r, int64_t excess) {
    const kiln_program *whole = cut->whole;
    int64_t least = excess;
    int64_t most = excess;
    for (size_t at = whole->terms.start[r]; at < whole->terms.start[r + 1]; at++) {
        uint32_t j = whole->terms.index[at];
        int64_t reach = cut->movable[j] ? whole->terms.value[at] * whole->variables[j].range : 0;
        least += KILN_MIN(reach, 0);
        most += KILN_MAX(reach, 0);
    }
    return kiln_row_price(&whole->rows[r], least) != 0 ||
           kiln_row_price(&whole->rows[r], most) != 0;
}

static void cut_rows(const cutting *cut) {
    for (uint32_t r = 0; r < cut->whole->terms.lines; r++) {
        int64_t excess = kiln_program_excess(cut->whole, r, cut->kept);
        if (row_matters(cut, r, excess)) {
            kiln_program_row row = cut->whole->rows[r];
            row.bound = -excess;
            row.origin = r;
            copy_line(cut, &cut->whole->terms, r, &cut->core->terms);
            kiln_program_end_row(cut->core, row);
            // The core charges the row's price itself.
            cut->core->constant -= kiln_row_cost(&row, excess);
        }
    }
}

kiln_program *kiln_program_core(const kiln_program *program, const bool *movable,
                                const int64_t *values, kiln_error *error) {
    cutting cut = {
        .whole = program,
        .movable = movable,
        .renumbered = kiln_allocate(program->variable_count, sizeof *cut.renumbered, error),
        .kept = kiln_allocate(program->variable_count, sizeof *cut.kept, error),
    };
    if (cut.renumbered && cut.kept) {
        uint32_t count = 0;
        for (uint32_t j = 0; j < program->variable_count; j++) {
            cut.renumbered[j] = count;
            cut.kept[j] = movable[j] ? 0 : values[j];
            count += movable[j];
        }
        cut.core = kiln_program_new(count, program->terms.lines, error);
    }
    if (cut.core) {
        cut.core->constant = kiln_program_merit(program, cut.kept).cost;
        cut_variables(&cut);
        cut_groups(&cut);
        cut_rows(&cut);
    }
    if (cut.core && !kiln_program_finish(cut.core, error)) {
        kiln_program_free(cut.core);
        cut.core = NULL;
    }
    free(cut.renumbered);
    free(cut.kept);
    return cut.core;
}
