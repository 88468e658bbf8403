#include "engines/weighted/presolve.h"

#include <stdlib.h>

// Presolving may add this much to the magnitude of the cost, which then still fits 64 bits.
#define COST_HEADROOM ((kiln_int128)1 << 58)

// Couplings hide rows from the multipliers, so conflicts are folded only where they are nearly all.
enum { CONFLICTS_PER_OTHER_ROW = 9 };

typedef struct {
    kiln_program *program;
    kiln_presolved *presolved;
    bool *dropped;  // for each row
    uint8_t *harms; // for each variable: bit v is set if the value v may harm a row or a coupling
    kiln_int128 added_cost;
} presolving;

static bool is_one_hot(const kiln_program *program, uint32_t r) {
    const kiln_program_row *row = &program->rows[r];
    const kiln_lines *terms = &program->terms;
    bool one_hot = row->price[KILN_OVER] == KILN_FORBIDDEN &&
                   row->price[KILN_UNDER] == KILN_FORBIDDEN && row->bound != 0 &&
                   row->given_weight == 0 && kiln_lines_length(terms, r) > 0;
    for (size_t at = terms->start[r]; one_hot && at < terms->start[r + 1]; at++) {
        const kiln_program_variable *variable = &program->variables[terms->index[at]];
        one_hot = terms->value[at] == row->bound && variable->range == 1 &&
                  variable->group == KILN_NO_GROUP;
    }
    return one_hot;
}

static void choose_groups(presolving *work) {
    kiln_program *program = work->program;
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        if (is_one_hot(program, r)) {
            for (size_t at = program->terms.start[r]; at < program->terms.start[r + 1]; at++) {
                program->variables[program->terms.index[at]].group = program->groups.lines;
                kiln_lines_add(&program->groups, program->terms.index[at], 1);
            }
            kiln_lines_end(&program->groups);
            work->dropped[r] = true;
        }
    }
}

static int side_mended_by(int64_t coefficient) {
    return coefficient > 0 ? KILN_UNDER : KILN_OVER;
}

static void absorb_slack(presolving *work, uint32_t j) {
    kiln_program *program = work->program;
    kiln_program_variable *variable = &program->variables[j];
    if (variable->range < 2 || variable->linear < 0 || variable->square != 0 ||
        kiln_lines_length(&program->couplings, j) > 0 ||
        kiln_lines_length(&program->columns, j) != 1) {
        return;
    }
    uint32_t r = program->columns.index[program->columns.start[j]];
    int64_t coefficient = program->columns.value[program->columns.start[j]];
    int side = side_mended_by(coefficient);
    kiln_int128 added =
        (kiln_int128)variable->linear * KILN_MAX(kiln_program_reach(program, r, side), 0);
    if (llabs(coefficient) != 1 || program->rows[r].price[side] != KILN_FORBIDDEN ||
        program->rows[r].given_weight != 0 || work->added_cost + added > COST_HEADROOM) {
        return;
    }
    work->added_cost += added;
    work->presolved->slacks[work->presolved->slack_count++] =
        (kiln_absorbed_slack){j, r, coefficient, variable->range};
    program->rows[r].price[side] = variable->linear;
    variable->range = 0;
    variable->linear = 0;
}

// A slack that cannot make up every shortfall leaves a row behind, which forbids the rest.
static void limit_slack(kiln_program *program, const kiln_absorbed_slack *slack) {
    int side = side_mended_by(slack->coefficient);
    if (kiln_program_reach(program, slack->row, side) <= slack->range) {
        return;
    }
    kiln_lines *terms = &program->terms;
    for (size_t at = terms->start[slack->row]; at < terms->start[slack->row + 1]; at++) {
        kiln_lines_add(terms, terms->index[at], terms->value[at]);
    }
    kiln_program_row limit = {
        .bound = program->rows[slack->row].bound - slack->coefficient * slack->range,
    };
    limit.price[side] = KILN_FORBIDDEN;
    kiln_program_end_row(program, limit);
}

static void find_harms(presolving *work) {
    const kiln_program *program = work->program;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        bool entangled = program->variables[j].group != KILN_NO_GROUP ||
                         kiln_lines_length(&program->couplings, j) > 0;
        work->harms[j] = entangled ? 3 : 0;
    }
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        for (size_t at = program->terms.start[r]; at < program->terms.start[r + 1]; at++) {
            unsigned raising = program->terms.value[at] > 0;
            unsigned over = program->rows[r].price[KILN_OVER] != 0;
            unsigned under = program->rows[r].price[KILN_UNDER] != 0;
            work->harms[program->terms.index[at]] |= (uint8_t)(over << raising | under << !raising);
        }
    }
}

// Whether the row is over two bits and forbids exactly one pair of their values.
static bool is_conflict(const kiln_program *program, uint32_t r, kiln_folded_conflict *conflict) {
    const kiln_program_row *row = &program->rows[r];
    if (kiln_lines_length(&program->terms, r) != 2 || row->given_weight != 0) {
        return false;
    }
    const uint32_t *pair = &program->terms.index[program->terms.start[r]];
    const int64_t *value = &program->terms.value[program->terms.start[r]];
    unsigned charged = 0;
    unsigned broken = 0;
    for (uint8_t state = 0; state < 4; state++) {
        uint8_t first = state % 2;
        uint8_t second = state / 2;
        int64_t price = kiln_row_price(row, first * value[0] + second * value[1] - row->bound);
        charged += price != 0;
        if (price == KILN_FORBIDDEN) {
            broken++;
            *conflict = (kiln_folded_conflict){{pair[0], pair[1]}, {first, second}, 0};
        }
    }
    return charged == 1 && broken == 1 && program->variables[pair[0]].range == 1 &&
           program->variables[pair[1]].range == 1;
}

// What it costs to mend a conflict by flipping one of its bits; KILN_FORBIDDEN if that may do harm.
static int64_t escape_cost(const presolving *work, const kiln_folded_conflict *conflict,
                           int which) {
    uint32_t j = conflict->variable[which];
    int64_t linear = work->program->variables[j].linear;
    int64_t cost = conflict->forbidden[which] ? -linear : linear;
    return work->harms[j] == 1U << conflict->forbidden[which] ? KILN_MAX(cost, 1) : KILN_FORBIDDEN;
}

static bool is_foldable(const presolving *work, uint32_t r, kiln_folded_conflict *conflict) {
    if (work->dropped[r] || !is_conflict(work->program, r, conflict)) {
        return false;
    }
    int64_t first = escape_cost(work, conflict, 0);
    int64_t second = escape_cost(work, conflict, 1);
    if (second < first) {
        *conflict = (kiln_folded_conflict){{conflict->variable[1], conflict->variable[0]},
                                           {conflict->forbidden[1], conflict->forbidden[0]},
                                           0};
    }
    conflict->weight = KILN_MIN(first, second);
    return KILN_MAX(first, second) != KILN_FORBIDDEN;
}

static void choose_conflicts(presolving *work) {
    const kiln_program *program = work->program;
    kiln_folded_conflict conflict;
    size_t foldable = 0;
    size_t others = 0;
    kiln_int128 added = work->added_cost;
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        if (is_foldable(work, r, &conflict)) {
            foldable++;
            added += conflict.weight;
        } else {
            others += !work->dropped[r];
        }
    }
    if (foldable < CONFLICTS_PER_OTHER_ROW * others || added > COST_HEADROOM) {
        return;
    }
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        if (is_foldable(work, r, &conflict)) {
            work->presolved->conflicts[work->presolved->conflict_count++] = conflict;
            work->dropped[r] = true;
        }
    }
}

// A conflict's factor for a bit x is x if 1 is forbidden, and else 1 - x.
static void charge_conflict(kiln_program *program, const kiln_folded_conflict *conflict,
                            kiln_lines *pairs) {
    int64_t slope[2];
    int64_t offset[2];
    for (int which = 0; which < 2; which++) {
        slope[which] = conflict->forbidden[which] ? 1 : -1;
        offset[which] = !conflict->forbidden[which];
    }
    program->constant += conflict->weight * offset[0] * offset[1];
    for (int which = 0; which < 2; which++) {
        uint32_t j = conflict->variable[which];
        program->variables[j].linear += conflict->weight * slope[which] * offset[!which];
        kiln_lines_add(pairs, j, conflict->weight * slope[0] * slope[1]);
    }
    kiln_lines_end(pairs);
}

// Adds to `merged` the line's entries from `old` and `added`, in whose lines indices ascend.
// Couplings within a group never count, and are left out.
static void merge_line(const kiln_program *program, uint32_t j, const kiln_lines *added,
                       kiln_lines *merged) {
    const kiln_lines *old = &program->couplings;
    uint32_t group = program->variables[j].group;
    size_t old_at = old->start[j];
    size_t added_at = added->start[j];
    while (old_at < old->start[j + 1] || added_at < added->start[j + 1]) {
        uint32_t next_old = old_at < old->start[j + 1] ? old->index[old_at] : UINT32_MAX;
        uint32_t next_added = added_at < added->start[j + 1] ? added->index[added_at] : UINT32_MAX;
        uint32_t other = KILN_MIN(next_old, next_added);
        int64_t value = other == next_old ? old->value[old_at++] : 0;
        while (added_at < added->start[j + 1] && added->index[added_at] == other) {
            value += added->value[added_at++];
        }
        if (value != 0 && (group == KILN_NO_GROUP || group != program->variables[other].group)) {
            kiln_lines_add(merged, other, value);
        }
    }
    kiln_lines_end(merged);
}

static bool rebuild_couplings(presolving *work, kiln_error *error) {
    kiln_program *program = work->program;
    const kiln_presolved *presolved = work->presolved;
    kiln_lines pairs = {0};
    kiln_lines unsorted = {0};
    kiln_lines added = {0};
    for (size_t c = 0; c < presolved->conflict_count; c++) {
        charge_conflict(program, &presolved->conflicts[c], &pairs);
    }
    bool built = kiln_lines_transpose(&pairs, program->variable_count, &unsorted, error);
    for (uint32_t j = 0; built && j < program->variable_count; j++) {
        for (size_t at = unsorted.start[j]; at < unsorted.start[j + 1]; at++) {
            const uint32_t *pair = presolved->conflicts[unsorted.index[at]].variable;
            unsorted.index[at] = pair[pair[0] == j];
        }
    }
    // The matrix is symmetric, so transposing it only sorts its lines.
    built = built && kiln_lines_transpose(&unsorted, program->variable_count, &added, error);
    kiln_lines_free(&pairs);
    kiln_lines_free(&unsorted);
    if (built) {
        kiln_lines merged = {0};
        for (uint32_t j = 0; j < program->variable_count; j++) {
            merge_line(program, j, &added, &merged);
        }
        kiln_lines_free(&program->couplings);
        program->couplings = merged;
    }
    kiln_lines_free(&added);
    return built;
}

// Leaves out the dropped rows and the variables that have one value. It uses up `new_row`.
static void rebuild_rows(presolving *work, uint32_t *new_row) {
    kiln_program *program = work->program;
    kiln_lines old = program->terms;
    program->terms = (kiln_lines){.failed = old.failed};
    for (uint32_t r = 0; r < old.lines; r++) {
        if (work->dropped[r]) {
            continue;
        }
        for (size_t at = old.start[r]; at < old.start[r + 1]; at++) {
            if (program->variables[old.index[at]].range > 0) {
                kiln_lines_add(&program->terms, old.index[at], old.value[at]);
            }
        }
        new_row[r] = program->terms.lines;
        program->rows[r].origin = new_row[r];
        kiln_program_end_row(program, program->rows[r]);
    }
    for (size_t s = 0; s < work->presolved->slack_count; s++) {
        work->presolved->slacks[s].row = new_row[work->presolved->slacks[s].row];
    }
    kiln_lines_free(&old);
}

bool kiln_presolve(kiln_program *program, kiln_presolved *presolved, kiln_error *error) {
    size_t most_rows = (size_t)program->terms.lines + program->variable_count;
    *presolved = (kiln_presolved){
        .slacks = kiln_allocate(program->variable_count, sizeof *presolved->slacks, error),
        .conflicts = kiln_allocate(most_rows, sizeof *presolved->conflicts, error),
    };
    presolving work = {
        .program = program,
        .presolved = presolved,
        .dropped = kiln_allocate(most_rows, sizeof *work.dropped, error),
        .harms = kiln_allocate(program->variable_count, sizeof *work.harms, error),
    };
    uint32_t *new_row = kiln_allocate(most_rows, sizeof *new_row, error);
    bool done =
        presolved->slacks && presolved->conflicts && work.dropped && work.harms && new_row &&
        kiln_lines_transpose(&program->terms, program->variable_count, &program->columns, error);
    if (done) {
        choose_groups(&work);
        for (uint32_t j = 0; j < program->variable_count; j++) {
            absorb_slack(&work, j);
        }
        for (size_t s = 0; s < presolved->slack_count; s++) {
            limit_slack(program, &presolved->slacks[s]);
        }
        find_harms(&work);
        choose_conflicts(&work);
        rebuild_rows(&work, new_row);
        done = rebuild_couplings(&work, error) && kiln_program_finish(program, error);
    }
    free(work.dropped);
    free(work.harms);
    free(new_row);
    return done;
}

void kiln_presolved_free(kiln_presolved *presolved) {
    free(presolved->slacks);
    free(presolved->conflicts);
    *presolved = (kiln_presolved){0};
}

void kiln_postsolve(const kiln_program *program, const kiln_presolved *presolved, int64_t *values) {
    for (size_t c = 0; c < presolved->conflict_count; c++) {
        const kiln_folded_conflict *conflict = &presolved->conflicts[c];
        if (values[conflict->variable[0]] == conflict->forbidden[0] &&
            values[conflict->variable[1]] == conflict->forbidden[1]) {
            values[conflict->variable[0]] = !conflict->forbidden[0];
        }
    }
    for (size_t s = 0; s < presolved->slack_count; s++) {
        const kiln_absorbed_slack *slack = &presolved->slacks[s];
        int64_t shortfall = -slack->coefficient * kiln_program_excess(program, slack->row, values);
        values[slack->variable] = KILN_MIN(KILN_MAX(shortfall, 0), slack->range);
    }
}
