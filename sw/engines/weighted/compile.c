#include "engines/weighted/compile.h"

#include <math.h>
#include <stdlib.h>

// An integer's first bit weighs 1, so it carries the integer's coefficients.
#define LATER_BIT UINT32_MAX

typedef struct {
    const kiln_problem *problem;
    kiln_program *program;
    uint32_t *variable_at; // for each bit, the variable that it is the first of, or LATER_BIT
    double penalty;        // in steps of the cost, for one of the user's units of excess
} compiling;

static uint32_t list_encodings(const kiln_problem *problem, kiln_variable *encodings) {
    if (!kiln_is_model(problem)) {
        for (uint32_t bit = 0; bit < problem->variables; bit++) {
            encodings[bit] = (kiln_variable){.upper = 1, .first_bit = bit, .bits = 1};
        }
        return problem->variables;
    }
    uint32_t count = 0;
    for (uint32_t v = 0; v < problem->model->variable_names.count; v++) {
        if (problem->model->variables[v].bits > 0) {
            encodings[count++] = problem->model->variables[v];
        }
    }
    return count;
}

static void compile_variable(const compiling *work, uint32_t j, const kiln_variable *encoding) {
    const kiln_qubo *cost = &work->problem->cost;
    kiln_program_variable *variable = &work->program->variables[j];
    uint32_t bit = encoding->first_bit;
    for (size_t at = cost->row_start[bit]; at < cost->row_start[bit + 1]; at++) {
        uint32_t other = work->variable_at[cost->column[at]];
        if (other != LATER_BIT) {
            kiln_lines_add(&work->program->couplings, other, kiln_qubo_coupling(cost, at));
        } else if (encoding->bits > 1 && cost->column[at] == bit + 1) {
            variable->square = kiln_qubo_coupling(cost, at) / (2 * kiln_bit_weight(encoding, 1));
        }
    }
    kiln_lines_end(&work->program->couplings);
    variable->range = encoding->upper - encoding->lower;
    variable->linear = cost->diagonal[bit] - variable->square;
}

static void add_row(const compiling *work, const kiln_linear *linear, const kiln_linear_row *row,
                    kiln_program_row sides) {
    for (size_t at = row->start; at < row->end; at++) {
        uint32_t j = work->variable_at[linear->column[at]];
        if (j != LATER_BIT) {
            kiln_lines_add(&work->program->terms, j, linear->value[at]);
        }
    }
    kiln_program_end_row(work->program, sides);
}

// A row with two different bounds becomes two rows.
static void compile_rows(const compiling *work, const kiln_linear *linear, bool weighed) {
    for (uint32_t r = 0; r < linear->count; r++) {
        const kiln_linear_row *row = &linear->rows[r];
        double weight = !weighed ? 0 : row->weight > 0 ? row->weight : work->penalty * row->unit;
        kiln_program_row at_most = {row->upper, {KILN_FORBIDDEN, 0}, .given_weight = weight};
        kiln_program_row at_least = {row->lower, {0, KILN_FORBIDDEN}, .given_weight = weight};
        if (row->lower == row->upper) {
            at_most.price[KILN_UNDER] = KILN_FORBIDDEN;
            add_row(work, linear, row, at_most);
            continue;
        }
        if (row->upper < row->most) {
            add_row(work, linear, row, at_most);
        }
        if (row->lower > row->least) {
            add_row(work, linear, row, at_least);
        }
    }
}

// The grid's rows come first, and will be the groups.
static void compile_grid(const compiling *work, uint32_t side) {
    for (uint32_t line = 0; line < 2 * side; line++) {
        for (uint32_t k = 0; k < side; k++) {
            uint32_t bit = line < side ? line * side + k : k * side + line - side;
            kiln_lines_add(&work->program->terms, work->variable_at[bit], 1);
        }
        kiln_program_end_row(work->program,
                             (kiln_program_row){1,
                                                {KILN_FORBIDDEN, KILN_FORBIDDEN},
                                                .given_weight = line < side ? 0 : work->penalty});
    }
}

static bool all_weights_given(const kiln_program *program) {
    bool given = program->terms.lines > 0;
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        given = given && program->rows[r].given_weight > 0;
    }
    return given;
}

static bool fill_program(compiling *work, kiln_compiled *compiled, kiln_error *error) {
    const kiln_problem *problem = work->problem;
    uint32_t count = list_encodings(problem, compiled->encodings);
    size_t most_rows = 2 * ((size_t)kiln_groups(problem)->count + kiln_rows(problem)->count +
                            kiln_grid_side(problem)) +
                       (problem->variables - count);
    compiled->program = work->program = kiln_program_new(count, most_rows, error);
    if (!work->program) {
        return false;
    }
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        work->variable_at[bit] = LATER_BIT;
    }
    for (uint32_t j = 0; j < count; j++) {
        work->variable_at[compiled->encodings[j].first_bit] = j;
    }
    work->program->constant = problem->cost.constant;
    for (uint32_t j = 0; j < count; j++) {
        compile_variable(work, j, &compiled->encodings[j]);
    }
    compile_rows(work, kiln_groups(problem), false);
    compile_rows(work, kiln_rows(problem), true);
    compile_grid(work, kiln_grid_side(problem));
    return kiln_lines_check(&work->program->couplings, error) &&
           kiln_presolve(work->program, &compiled->presolved, error);
}

bool kiln_compile(const kiln_problem *problem, double penalty, kiln_compiled *compiled,
                  kiln_error *error) {
    *compiled = (kiln_compiled){
        .encodings = kiln_allocate(problem->variables, sizeof *compiled->encodings, error),
    };
    compiling work = {
        .problem = problem,
        .variable_at = kiln_allocate(problem->variables, sizeof *work.variable_at, error),
        .penalty = penalty * fabs(problem->scale),
    };
    bool done = compiled->encodings && work.variable_at && fill_program(&work, compiled, error);
    compiled->all_weights_given = done && all_weights_given(compiled->program);
    free(work.variable_at);
    return done;
}

void kiln_compiled_free(kiln_compiled *compiled) {
    kiln_program_free(compiled->program);
    kiln_presolved_free(&compiled->presolved);
    free(compiled->encodings);
    *compiled = (kiln_compiled){0};
}

void kiln_compiled_bits(const kiln_compiled *compiled, int64_t *values, uint8_t *bits) {
    kiln_postsolve(compiled->program, &compiled->presolved, values);
    for (uint32_t j = 0; j < compiled->program->variable_count; j++) {
        const kiln_variable *encoding = &compiled->encodings[j];
        kiln_variable_encode(encoding, encoding->lower + values[j], bits);
    }
}

void kiln_compiled_values(const kiln_compiled *compiled, const uint8_t *bits, int64_t *values) {
    const kiln_program *program = compiled->program;
    const kiln_lines *groups = &program->groups;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        const kiln_variable *encoding = &compiled->encodings[j];
        int64_t value = kiln_variable_value(encoding, bits) - encoding->lower;
        values[j] = KILN_MIN(value, program->variables[j].range);
    }
    for (uint32_t g = 0; g < groups->lines; g++) {
        bool held = false;
        for (size_t at = groups->start[g]; at < groups->start[g + 1]; at++) {
            bool is_last = at + 1 == groups->start[g + 1];
            bool holds = !held && (values[groups->index[at]] == 1 || is_last);
            values[groups->index[at]] = holds;
            held = held || holds;
        }
    }
}
