// Writes a problem as a CPLEX LP file, in the forms that every reader shares.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "io/export.h"
#include "io/lp_tokens.h"

enum { TERMS_ON_A_LINE = 6, LONGEST_NAME = 255 };

typedef struct {
    FILE *stream;
    const kiln_problem *problem;
    bool own_names; // the model's names can be kept
    unsigned terms; // on this line
    bool in_products;
} lp_writer;

static bool names_fit(const kiln_names *names) {
    for (uint32_t i = 0; i < names->count; i++) {
        const char *name = kiln_name(names, i);
        if (strlen(name) > LONGEST_NAME || !kiln_lp_is_name(name)) {
            return false;
        }
    }
    return true;
}

static void put_name(const lp_writer *writer, uint32_t variable) {
    const kiln_problem *problem = writer->problem;
    uint32_t side = problem->model ? 0 : kiln_grid_side(problem);
    uint32_t first = 1 + (problem->kind == KILN_TSP);
    if (writer->own_names) {
        fprintf(writer->stream, " %s", kiln_problem_variable_name(problem, variable));
    } else if (side > 0) {
        fprintf(writer->stream, " x_%u_%u", variable / side + first, variable % side + first);
    } else {
        fprintf(writer->stream, " x%u", variable + 1);
    }
}

static void put_number(const lp_writer *writer, const char *before, long double value) {
    char text[32];
    if (fabsl(value) < KILN_SUM_LIMIT && value == (long double)(int64_t)value) {
        snprintf(text, sizeof text, "%" PRId64, (int64_t)value);
    } else {
        kiln_format_real(text, sizeof text, (double)value);
    }
    fprintf(writer->stream, "%s%s", before, text);
}

static void wrap(lp_writer *writer) {
    if (writer->terms++ == TERMS_ON_A_LINE) {
        fputs("\n ", writer->stream);
        writer->terms = 1;
    }
}

static void put_heading(lp_writer *writer, const char *text) {
    fputs(text, writer->stream);
    writer->terms = 0;
}

static void put_term(lp_writer *writer, long double value, uint32_t variable) {
    wrap(writer);
    put_number(writer, value < 0 ? " - " : " + ", fabsl(value));
    if (variable != KILN_CONSTANT) {
        put_name(writer, variable);
    }
}

static void put_product(lp_writer *writer, long double value, uint32_t one, uint32_t other) {
    fputs(writer->in_products ? "" : " + [", writer->stream);
    writer->in_products = true;
    put_term(writer, 2 * value, one);
    fputs(" *", writer->stream);
    put_name(writer, other);
}

static void end_objective(lp_writer *writer, long double constant) {
    fputs(writer->in_products ? " ] / 2" : "", writer->stream);
    if (constant != 0) {
        put_term(writer, constant, KILN_CONSTANT);
    }
    put_heading(writer, "\nSubject To\n");
}

// Readers number variables as they meet them, so the objective names each one, in order.
static bool put_model_objective(lp_writer *writer, kiln_error *error) {
    const kiln_model *model = writer->problem->model;
    uint32_t count = model->variable_names.count;
    long double *sums = kiln_allocate((size_t)count + 1, sizeof *sums, error);
    if (!sums) {
        return false;
    }
    const kiln_term *terms = model->objective.items;
    for (size_t i = 0; i < model->objective.count; i++) {
        sums[KILN_MIN(terms[i].row, count)] +=
            terms[i].column == KILN_CONSTANT ? terms[i].value : 0;
    }
    for (uint32_t v = 0; v < count; v++) {
        put_term(writer, sums[v], v);
    }
    for (size_t i = 0; i < model->objective.count; i++) {
        if (terms[i].column != KILN_CONSTANT) {
            put_product(writer, terms[i].value, terms[i].row, terms[i].column);
        }
    }
    end_objective(writer, sums[count]);
    free(sums);
    return true;
}

static void put_model_row(lp_writer *writer, uint32_t index, const char *suffix,
                          const char *comparison, double bound) {
    const kiln_model *model = writer->problem->model;
    const kiln_stated_row *row = &model->rows[index];
    const char *name = kiln_name(&model->row_names, index);
    if (kiln_lp_is_name(name)) {
        fprintf(writer->stream, " %s%s:", name, suffix);
    } else {
        fprintf(writer->stream, " R%u%s:", index + 1, suffix);
    }
    if (row->start == row->end) {
        put_term(writer, 0, 0);
    }
    for (size_t at = row->start; at < row->end; at++) {
        put_term(writer, model->coefficients[at].value, model->coefficients[at].variable);
    }
    put_number(writer, comparison, bound);
    put_heading(writer, "\n");
}

// Readers do not agree on how a range is written, so it becomes two rows.
static void put_model_rows(lp_writer *writer) {
    const kiln_model *model = writer->problem->model;
    for (uint32_t index = 0; index < model->row_names.count; index++) {
        const kiln_stated_row *row = &model->rows[index];
        bool ranged = isfinite(row->lower) && isfinite(row->upper);
        if (row->lower == row->upper) {
            put_model_row(writer, index, "", " = ", row->lower);
            continue;
        }
        if (isfinite(row->lower)) {
            put_model_row(writer, index, ranged ? "_low" : "", " >= ", row->lower);
        }
        if (isfinite(row->upper)) {
            put_model_row(writer, index, ranged ? "_high" : "", " <= ", row->upper);
        }
    }
}

static bool is_binary(const kiln_variable *variable) {
    return variable->stated_lower == 0 && variable->stated_upper == 1;
}

static void put_model_variables(lp_writer *writer) {
    const kiln_model *model = writer->problem->model;
    uint32_t count = model->variable_names.count;
    put_heading(writer, "Bounds\n");
    for (uint32_t v = 0; v < count; v++) {
        if (!is_binary(&model->variables[v])) {
            put_number(writer, " ", model->variables[v].stated_lower);
            fputs(" <=", writer->stream);
            put_name(writer, v);
            put_number(writer, " <= ", model->variables[v].stated_upper);
            fputc('\n', writer->stream);
        }
    }
    for (int binary = 1; binary >= 0; binary--) {
        put_heading(writer, binary ? "Binary\n" : "\nGeneral\n");
        for (uint32_t v = 0; v < count; v++) {
            if (is_binary(&model->variables[v]) == binary) {
                wrap(writer);
                put_name(writer, v);
            }
        }
    }
}

static void put_matrix_objective(lp_writer *writer, const kiln_combination *combination,
                                 kiln_row *row) {
    const kiln_problem *problem = writer->problem;
    int sign = problem->unit < 0 ? -1 : 1;
    for (uint32_t v = 0; v < problem->variables; v++) {
        kiln_row_fill(row, problem, v);
        put_term(writer,
                 sign * kiln_combination_value(combination, row->cost_diagonal,
                                               row->constraint_diagonal),
                 v);
    }
    for (uint32_t v = 0; v < problem->variables && !ferror(writer->stream); v++) {
        kiln_row_fill(row, problem, v);
        for (uint32_t i = 0; i < row->count; i++) {
            long double value =
                kiln_combination_value(combination, row->cost[i], row->constraint[i]);
            if (row->column[i] > v && value != 0) {
                put_product(writer, sign * value, v, row->column[i]);
            }
        }
    }
    end_objective(writer, sign * kiln_combination_constant(combination));
}

static void put_grid_rows(lp_writer *writer, uint32_t side) {
    for (uint32_t line = 0; line < 2 * side; line++) {
        bool is_row = line < side;
        uint32_t place = is_row ? line : line - side;
        fprintf(writer->stream, " %s%u:", is_row ? "row" : "column", place + 1);
        for (uint32_t at = 0; at < side; at++) {
            put_term(writer, 1, is_row ? line * side + at : at * side + place);
        }
        put_heading(writer, " = 1\n");
    }
}

static lp_writer start(FILE *stream, const kiln_problem *problem, const kiln_model *model,
                       kiln_notes *notes) {
    lp_writer writer = {.stream = stream, .problem = problem};
    writer.own_names = model && names_fit(&model->variable_names);
    if (model && !writer.own_names) {
        kiln_notes_add(notes, "an LP file cannot hold some of the names, so the variables are x1, "
                              "x2 and so on, in their order");
    }
    fprintf(stream, "\\ %s\n%s\n obj:", problem->name, problem->unit < 0 ? "Maximize" : "Minimize");
    return writer;
}

bool kiln_write_model_lp(FILE *stream, const kiln_problem *problem, kiln_notes *notes,
                         kiln_error *error) {
    lp_writer writer = start(stream, problem, problem->model, notes);
    if (!put_model_objective(&writer, error)) {
        return false;
    }
    put_model_rows(&writer);
    put_model_variables(&writer);
    fputs("\nEnd\n", stream);
    return true;
}

void kiln_write_matrix_lp(FILE *stream, const kiln_combination *combination, kiln_row *row,
                          bool with_grid, kiln_notes *notes) {
    const kiln_problem *problem = combination->problem;
    const kiln_model *names = kiln_is_model(problem) ? NULL : problem->model;
    lp_writer writer = start(stream, problem, names, notes);
    if (names && names->variables[0].lower < 0) {
        kiln_notes_add(notes, "an LP file has no spins, so each variable is (spin + 1) / 2");
    }
    put_matrix_objective(&writer, combination, row);
    put_grid_rows(&writer, with_grid ? kiln_grid_side(problem) : 0);
    put_heading(&writer, "Binary\n");
    for (uint32_t v = 0; v < problem->variables; v++) {
        wrap(&writer);
        put_name(&writer, v);
    }
    fputs("\nEnd\n", stream);
}
