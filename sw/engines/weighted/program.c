#include "engines/weighted/program.h"

#include <stdlib.h>

// A table of all couplings is kept if it is small, or at least this full.
enum { SMALL_TABLE = 1 << 16, TABLE_CELLS_PER_COUPLING = 8 };

static void *resized(kiln_lines *lines, void *array, size_t count, size_t size) {
    void *larger = realloc(array, count * size);
    lines->failed = lines->failed || !larger;
    return larger ? larger : array;
}

void kiln_lines_add(kiln_lines *lines, uint32_t index, int64_t value) {
    if (!lines->failed && lines->entries == lines->entry_capacity) {
        lines->entry_capacity += lines->entry_capacity / 2 + 64;
        lines->index = resized(lines, lines->index, lines->entry_capacity, sizeof *lines->index);
        lines->value = resized(lines, lines->value, lines->entry_capacity, sizeof *lines->value);
    }
    if (!lines->failed) {
        lines->index[lines->entries] = index;
        lines->value[lines->entries++] = value;
    }
}

void kiln_lines_end(kiln_lines *lines) {
    if (!lines->failed && lines->lines + 2 > lines->line_capacity) {
        lines->line_capacity += lines->line_capacity / 2 + 64;
        lines->start = resized(lines, lines->start, lines->line_capacity, sizeof *lines->start);
    }
    if (!lines->failed) {
        lines->start[0] = 0;
        lines->start[++lines->lines] = lines->entries;
    }
}

bool kiln_lines_check(const kiln_lines *lines, kiln_error *error) {
    if (lines->failed) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "out of memory after %zu coefficients",
                         lines->entries);
    }
    return true;
}

void kiln_lines_free(kiln_lines *lines) {
    free(lines->start);
    free(lines->index);
    free(lines->value);
    *lines = (kiln_lines){0};
}

bool kiln_lines_transpose(const kiln_lines *from, uint32_t width, kiln_lines *to,
                          kiln_error *error) {
    if (!kiln_lines_check(from, error)) {
        return false;
    }
    *to = (kiln_lines){
        .lines = width,
        .entries = from->entries,
        .start = kiln_allocate((size_t)width + 2, sizeof *to->start, error),
        .index = kiln_allocate(from->entries, sizeof *to->index, error),
        .value = kiln_allocate(from->entries, sizeof *to->value, error),
    };
    if (!to->start || !to->index || !to->value) {
        return false;
    }
    // Counted two places ahead, so that filling the lines leaves each start where it belongs.
    for (size_t at = 0; at < from->entries; at++) {
        to->start[from->index[at] + 2]++;
    }
    for (uint32_t line = 0; line < width; line++) {
        to->start[line + 2] += to->start[line + 1];
    }
    for (uint32_t line = 0; line < from->lines; line++) {
        for (size_t at = from->start[line]; at < from->start[line + 1]; at++) {
            size_t place = to->start[from->index[at] + 1]++;
            to->index[place] = line;
            to->value[place] = from->value[at];
        }
    }
    return true;
}

kiln_program *kiln_program_new(uint32_t variables, size_t most_rows, kiln_error *error) {
    kiln_program *program = kiln_allocate(1, sizeof *program, error);
    if (!program) {
        return NULL;
    }
    program->variable_count = variables;
    program->variables = kiln_allocate(variables, sizeof *program->variables, error);
    program->rows = kiln_allocate(most_rows, sizeof *program->rows, error);
    if (!program->variables || !program->rows) {
        kiln_program_free(program);
        return NULL;
    }
    for (uint32_t j = 0; j < variables; j++) {
        program->variables[j] = (kiln_program_variable){.group = KILN_NO_GROUP, .origin = j};
    }
    return program;
}

void kiln_program_free(kiln_program *program) {
    if (program) {
        free(program->variables);
        free(program->rows);
        free(program->dense_couplings);
        kiln_lines_free(&program->couplings);
        kiln_lines_free(&program->terms);
        kiln_lines_free(&program->groups);
        kiln_lines_free(&program->columns);
        free(program);
    }
}

void kiln_program_end_row(kiln_program *program, kiln_program_row row) {
    program->rows[program->terms.lines] = row;
    kiln_lines_end(&program->terms);
}

// Only moves that mend a row look a coupling up.
static bool tabulate_couplings(kiln_program *program, kiln_error *error) {
    const kiln_lines *couplings = &program->couplings;
    size_t width = program->variable_count;
    size_t most_cells = KILN_MAX(SMALL_TABLE, TABLE_CELLS_PER_COUPLING * couplings->entries);
    if (couplings->entries == 0 || program->terms.lines == 0 || width * width > most_cells) {
        return true;
    }
    program->dense_couplings = kiln_allocate(width * width, sizeof(int64_t), error);
    for (uint32_t j = 0; program->dense_couplings && j < width; j++) {
        for (size_t at = couplings->start[j]; at < couplings->start[j + 1]; at++) {
            program->dense_couplings[j * width + couplings->index[at]] = couplings->value[at];
        }
    }
    return program->dense_couplings != NULL;
}

static void measure_row(kiln_program *program, uint32_t r) {
    const kiln_lines *terms = &program->terms;
    kiln_program_row *row = &program->rows[r];
    double sum = 0;
    row->uniform = true;
    for (size_t at = terms->start[r]; at < terms->start[r + 1]; at++) {
        sum += (double)llabs(terms->value[at]);
        row->uniform =
            row->uniform && llabs(terms->value[at]) == llabs(terms->value[terms->start[r]]);
    }
    row->typical = sum > 0 ? sum / (double)kiln_lines_length(terms, r) : 1;
}

bool kiln_program_finish(kiln_program *program, kiln_error *error) {
    if (!kiln_lines_check(&program->couplings, error) ||
        !kiln_lines_check(&program->groups, error)) {
        return false;
    }
    program->quadratic = program->couplings.entries > 0;
    program->pairwise = program->terms.lines == 0;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        program->pairwise = program->pairwise && program->variables[j].range == 1;
        program->quadratic = program->quadratic || program->variables[j].square != 0;
    }
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        measure_row(program, r);
    }
    kiln_lines_free(&program->columns);
    free(program->dense_couplings);
    program->dense_couplings = NULL;
    return kiln_lines_transpose(&program->terms, program->variable_count, &program->columns,
                                error) &&
           tabulate_couplings(program, error);
}

int64_t kiln_program_coupling(const kiln_program *program, uint32_t first, uint32_t second) {
    const kiln_lines *couplings = &program->couplings;
    size_t low = couplings->start[first];
    size_t end = couplings->start[first + 1];
    for (size_t high = end; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (couplings->index[middle] < second) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < end && couplings->index[low] == second ? couplings->value[low] : 0;
}

int64_t kiln_lines_product(const kiln_lines *lines, uint32_t line, const int64_t *values) {
    int64_t sum = 0;
    for (size_t at = lines->start[line]; at < lines->start[line + 1]; at++) {
        sum += lines->value[at] * values[lines->index[at]];
    }
    return sum;
}

int64_t kiln_program_excess(const kiln_program *program, uint32_t row, const int64_t *values) {
    return kiln_lines_product(&program->terms, row, values) - program->rows[row].bound;
}

int64_t kiln_program_reach(const kiln_program *program, uint32_t row, int side) {
    int64_t sign = side == KILN_OVER ? 1 : -1;
    int64_t most = -sign * program->rows[row].bound;
    for (size_t at = program->terms.start[row]; at < program->terms.start[row + 1]; at++) {
        int64_t value = sign * program->terms.value[at];
        most += KILN_MAX(value, 0) * program->variables[program->terms.index[at]].range;
    }
    return most;
}

int64_t kiln_program_field(const kiln_program *program, uint32_t variable, const int64_t *values) {
    return program->variables[variable].linear +
           kiln_lines_product(&program->couplings, variable, values);
}

kiln_merit kiln_program_merit(const kiln_program *program, const int64_t *values) {
    kiln_int128 twice = 0;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        const kiln_program_variable *variable = &program->variables[j];
        if (values[j] != 0) {
            kiln_int128 own = variable->linear + variable->square * values[j];
            twice += values[j] * (2 * own + kiln_lines_product(&program->couplings, j, values));
        }
    }
    kiln_merit merit = {0, program->constant + (int64_t)(twice / 2)};
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        int64_t excess = kiln_program_excess(program, r, values);
        merit.broken += kiln_row_is_broken(&program->rows[r], excess);
        merit.cost += kiln_row_cost(&program->rows[r], excess);
    }
    return merit;
}

// The least that a variable adds, if every negative coupling to a later variable counts in full.
static int64_t least_cost(const kiln_program *program, uint32_t j, int64_t lowest_value) {
    const kiln_program_variable *variable = &program->variables[j];
    const kiln_lines *couplings = &program->couplings;
    int64_t slope = variable->linear + KILN_MIN(variable->square, 0) * variable->range;
    for (size_t at = couplings->start[j]; at < couplings->start[j + 1]; at++) {
        if (couplings->index[at] > j && couplings->value[at] < 0) {
            slope += couplings->value[at] * program->variables[couplings->index[at]].range;
        }
    }
    return slope * (slope < 0 ? variable->range : lowest_value);
}

int64_t kiln_program_floor(const kiln_program *program) {
    const kiln_lines *groups = &program->groups;
    int64_t floor = program->constant;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        floor += program->variables[j].group == KILN_NO_GROUP ? least_cost(program, j, 0) : 0;
    }
    for (uint32_t g = 0; g < groups->lines; g++) {
        int64_t least = INT64_MAX;
        for (size_t at = groups->start[g]; at < groups->start[g + 1]; at++) {
            int64_t cost = least_cost(program, groups->index[at], 1);
            least = KILN_MIN(least, cost);
        }
        floor += least;
    }
    return floor;
}
