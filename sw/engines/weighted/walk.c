#include "engines/weighted/walk.h"

#include <stdlib.h>
#include <string.h>

enum { WORK_PER_STEP = 12, WORK_PER_ROW_STEPPED = 6 };

static size_t member_count(const kiln_program *program) {
    size_t count = program->columns.entries;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        count += program->variables[j].range > 1 ? kiln_lines_length(&program->columns, j) : 0;
    }
    return count;
}

static void list_member(kiln_walk *walk, uint32_t variable, size_t entry, bool lowers) {
    kiln_sides *sides = &walk->sides[walk->program->columns.index[entry]];
    uint32_t place = lowers ? sides->split++ : --sides->end;
    walk->members[place] = (kiln_member){variable, (uint32_t)entry};
    walk->place[entry] = place;
}

// Each row is filled from both ends. The integers go first, so the bits meet at the split.
static void list_members(kiln_walk *walk) {
    const kiln_program *program = walk->program;
    const kiln_lines *columns = &program->columns;
    uint32_t count = 0;
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        walk->sides[r].start = walk->sides[r].split = count;
        for (size_t at = program->terms.start[r]; at < program->terms.start[r + 1]; at++) {
            count += program->variables[program->terms.index[at]].range > 1 ? 2 : 1;
        }
        walk->sides[r].end = count;
    }
    for (uint32_t j = 0; j < program->variable_count; j++) {
        for (size_t at = columns->start[j];
             program->variables[j].range > 1 && at < columns->start[j + 1]; at++) {
            list_member(walk, j, at, true);
            list_member(walk, j, at, false);
        }
    }
    for (uint32_t j = 0; j < program->variable_count; j++) {
        for (size_t at = columns->start[j];
             program->variables[j].range <= 1 && at < columns->start[j + 1]; at++) {
            list_member(walk, j, at, (columns->value[at] > 0) == (walk->values[j] == 1));
        }
    }
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        walk->sides[r].end = r + 1 < program->terms.lines ? walk->sides[r + 1].start : count;
    }
}

static void list_broken(kiln_walk *walk, uint32_t row, bool broken) {
    if (broken) {
        walk->broken_place[row] = walk->merit.broken;
        walk->broken_rows[walk->merit.broken++] = row;
    } else {
        uint32_t last = walk->broken_rows[--walk->merit.broken];
        walk->broken_rows[walk->broken_place[row]] = last;
        walk->broken_place[last] = walk->broken_place[row];
    }
}

static void start_at(kiln_walk *walk, const int64_t *values) {
    const kiln_program *program = walk->program;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        walk->values[j] = walk->best[j] = values[j];
        walk->field[j] = kiln_program_field(program, j, values);
        if (program->variables[j].group != KILN_NO_GROUP && values[j] == 1) {
            walk->holder[program->variables[j].group] = j;
        }
    }
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        walk->loads[r].excess = kiln_program_excess(program, r, values);
        if (kiln_row_is_broken(&program->rows[r], walk->loads[r].excess)) {
            list_broken(walk, r, true);
        }
    }
    walk->merit = kiln_program_merit(program, values);
    walk->best_merit = walk->merit;
    list_members(walk);
}

kiln_walk *kiln_walk_new(const kiln_program *program, const int64_t *values, kiln_random random,
                         kiln_error *error) {
    size_t variables = program->variable_count;
    size_t rows = program->terms.lines;
    kiln_walk *walk = kiln_allocate(1, sizeof *walk, error);
    if (!walk) {
        return NULL;
    }
    *walk = (kiln_walk){
        .program = program,
        .values = kiln_allocate(variables, sizeof *walk->values, error),
        .field = kiln_allocate(variables, sizeof *walk->field, error),
        .tilt = kiln_allocate(variables, sizeof *walk->tilt, error),
        .holder = kiln_allocate(program->groups.lines, sizeof *walk->holder, error),
        .loads = kiln_allocate(rows, sizeof *walk->loads, error),
        .broken_rows = kiln_allocate(rows, sizeof *walk->broken_rows, error),
        .broken_place = kiln_allocate(rows, sizeof *walk->broken_place, error),
        .members = kiln_allocate(member_count(program), sizeof *walk->members, error),
        .sides = kiln_allocate(rows, sizeof *walk->sides, error),
        .place = kiln_allocate(program->columns.entries, sizeof *walk->place, error),
        .best = kiln_allocate(variables, sizeof *walk->best, error),
        .moved = kiln_allocate(variables, sizeof *walk->moved, error),
        .has_moved = kiln_allocate(variables, sizeof *walk->has_moved, error),
        .locked = kiln_allocate(variables, sizeof *walk->locked, error),
        .touched = kiln_allocate(rows + 1, sizeof *walk->touched, error),
        .chain = 1,
        .random = random,
    };
    if (!walk->values || !walk->field || !walk->tilt || !walk->holder || !walk->loads ||
        !walk->broken_rows || !walk->broken_place || !walk->members || !walk->sides ||
        !walk->place || !walk->best || !walk->moved || !walk->has_moved || !walk->locked ||
        !walk->touched) {
        kiln_walk_free(walk);
        return NULL;
    }
    start_at(walk, values);
    return walk;
}

void kiln_walk_free(kiln_walk *walk) {
    if (walk) {
        void *arrays[] = {walk->values,    walk->field,       walk->tilt,         walk->holder,
                          walk->loads,     walk->broken_rows, walk->broken_place, walk->members,
                          walk->sides,     walk->place,       walk->best,         walk->moved,
                          walk->has_moved, walk->locked,      walk->touched};
        for (size_t i = 0; i < KILN_COUNT(arrays); i++) {
            free(arrays[i]);
        }
        free(walk);
    }
}

void kiln_walk_add_multiplier(kiln_walk *walk, uint32_t row, double multiplier) {
    const kiln_lines *terms = &walk->program->terms;
    for (size_t at = terms->start[row]; at < terms->start[row + 1]; at++) {
        walk->tilt[terms->index[at]] += multiplier * (double)terms->value[at];
    }
}

static void update_penalty(kiln_walk *walk, kiln_load *load) {
    load->penalty = kiln_load_penalty(load, load->excess);
    walk->penalty += load->penalty - load->settled;
    load->settled = load->penalty;
}

void kiln_walk_set_slopes(kiln_walk *walk, uint32_t row, double over, double under) {
    walk->loads[row].over = over;
    walk->loads[row].under = -under;
    update_penalty(walk, &walk->loads[row]);
}

// A bit that has flipped can now move the load the other way.
static void change_sides(kiln_walk *walk, kiln_sides *sides, size_t entry) {
    uint32_t from = walk->place[entry];
    uint32_t lowered = from < sides->split;
    uint32_t to = sides->split - lowered;
    sides->split += 1 - 2 * lowered;
    kiln_member moving = walk->members[from];
    walk->members[from] = walk->members[to];
    walk->place[walk->members[from].entry] = from;
    walk->members[to] = moving;
    walk->place[entry] = to;
}

static void step_rows(kiln_walk *walk, uint32_t variable, int64_t step) {
    const kiln_program *program = walk->program;
    const kiln_lines *columns = &program->columns;
    bool is_bit = program->variables[variable].range == 1;
    for (size_t at = columns->start[variable]; at < columns->start[variable + 1]; at++) {
        uint32_t r = columns->index[at];
        const kiln_program_row *row = &program->rows[r];
        kiln_load *load = &walk->loads[r];
        int64_t before = load->excess;
        load->excess += step * columns->value[at];
        bool broken = kiln_row_is_broken(row, load->excess);
        if (broken != kiln_row_is_broken(row, before)) {
            list_broken(walk, r, broken);
        }
        walk->merit.cost += kiln_row_cost(row, load->excess) - kiln_row_cost(row, before);
        update_penalty(walk, load);
        if (is_bit) {
            change_sides(walk, &walk->sides[r], at);
        }
    }
}

void kiln_walk_step(kiln_walk *walk, uint32_t variable, int64_t step) {
    const kiln_program *program = walk->program;
    const kiln_program_variable *stepped = &program->variables[variable];
    walk->merit.cost +=
        step * (walk->field[variable] + stepped->square * (2 * walk->values[variable] + step));
    walk->values[variable] += step;
    if (stepped->group != KILN_NO_GROUP && step > 0) {
        walk->holder[stepped->group] = variable;
    }

    size_t count = kiln_lines_length(&program->couplings, variable);
    size_t first = program->couplings.start[variable];
    const uint32_t *others = program->couplings.index;
    const int64_t *couplings = program->couplings.value;
    int64_t *field = walk->field;
    for (size_t at = first; at < first + count; at++) {
        field[others[at]] += step * couplings[at];
    }
    step_rows(walk, variable, step);

    if (!walk->has_moved[variable]) {
        walk->has_moved[variable] = true;
        walk->moved[walk->moved_count++] = variable;
    }
    walk->work += WORK_PER_STEP + count / 2 +
                  WORK_PER_ROW_STEPPED * kiln_lines_length(&program->columns, variable);
}

void kiln_walk_arrive(kiln_walk *walk) {
    walk->accepted++;
    if (kiln_merit_beats(walk->merit, walk->best_merit)) {
        walk->best_merit = walk->merit;
        while (walk->moved_count > 0) {
            uint32_t variable = walk->moved[--walk->moved_count];
            walk->best[variable] = walk->values[variable];
            walk->has_moved[variable] = false;
        }
    }
}
