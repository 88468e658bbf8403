// A square table as a dense QUBO, x'Qx, or as the distances of a TSP.
#include <stdlib.h>
#include <string.h>

#include "io/distances.h"
#include "io/labels.h"
#include "io/settings.h"
#include "io/tables.h"

typedef struct {
    kiln_table *table;
    const kiln_square_layout *layout;
    kiln_error *error;
    kiln_names labels;
    uint32_t *index_of; // for each of the matrix's columns, the row with its label

    bool of_distances;
    kiln_distances distances;
    kiln_terms terms;
    bool has_blanks;
} square_reader;

static bool locate_error(const square_reader *reader, uint32_t row) {
    kiln_text place = kiln_table_place(reader->table, row);
    return kiln_text_locate_error(&place);
}

static bool add_label(square_reader *reader, kiln_word label, uint32_t row) {
    if (reader->labels.count + 1 == reader->layout->n && kiln_names_a_sum(label)) {
        return kiln_refuse_sum(reader->table, row);
    }
    return (kiln_add_label(&reader->labels, label, true, reader->error) &&
            (reader->of_distances || kiln_check_last_label(&reader->labels, reader->error))) ||
           locate_error(reader, row);
}

// The header may list the rows' labels in another order, or be other words altogether.
static bool match_columns(square_reader *reader, const kiln_word *header) {
    const kiln_square_layout *layout = reader->layout;
    const kiln_table_row *rows = &reader->table->rows[layout->first];
    uint32_t found = 0;
    uint32_t moved = 0;
    bool *taken = kiln_allocate(layout->n, sizeof *taken, reader->error);
    for (uint32_t column = 0; taken && column < layout->n; column++) {
        for (uint32_t step = 0; step < layout->n; step++) {
            uint32_t row = (column + step) % layout->n;
            if (!taken[row] && kiln_words_equal(header[column], rows[row].first.word)) {
                reader->index_of[column] = row;
                taken[row] = true;
                found++;
                moved += row != column;
                break;
            }
        }
    }
    bool allocated = taken != NULL;
    free(taken);
    kiln_text place = kiln_table_place(reader->table, layout->first - 1);
    if (moved > 0 && found == layout->n) {
        kiln_text_note(&place, "the columns are in another order than the rows, and are matched "
                               "to them by their labels");
    }
    return allocated &&
           (moved == 0 || found == layout->n ||
            kiln_text_fail(&place, "the columns' labels are partly the rows', in other "
                                   "places; give both the same labels"));
}

// A spreadsheet's own numbering, 0, 1, 2, says less than names do.
static bool read_labels(square_reader *reader) {
    const kiln_square_layout *layout = reader->layout;
    const kiln_table_row *rows = &reader->table->rows[layout->first];
    kiln_word *header = kiln_allocate(layout->n, sizeof *header, reader->error);
    reader->index_of = kiln_allocate(layout->n, sizeof *reader->index_of, reader->error);
    bool read = header && reader->index_of;
    for (uint32_t i = 0; read && i < layout->n; i++) {
        reader->index_of[i] = i;
    }
    if (read && layout->has_header) {
        kiln_square_header(reader->table, layout, header);
        read = !layout->has_row_labels || match_columns(reader, header);
    }
    bool by_rows = read && layout->has_row_labels &&
                   (!layout->has_header || rows[0].first.kind == KILN_CELL_TEXT ||
                    kiln_word_is_numeric(header[0]));
    for (uint32_t i = 0; read && (by_rows || layout->has_header) && i < layout->n; i++) {
        read = by_rows ? add_label(reader, rows[i].first.word, layout->first + i)
                       : add_label(reader, header[i], layout->first - 1);
    }
    free(header);
    return read;
}

static bool read_cell(square_reader *reader, const kiln_cells *cells, kiln_cell cell, uint32_t row,
                      uint32_t column) {
    if (reader->of_distances && row == column) {
        return true;
    }
    kiln_number number;
    if (!kiln_cells_number(cells, cell, &number)) {
        return false;
    }
    bool taken = reader->of_distances
                     ? kiln_distances_set(&reader->distances, row, column, number, reader->error)
                     : kiln_terms_add(&reader->terms, row, column, number, reader->error);
    return taken || locate_error(reader, reader->layout->first);
}

// A triangle's cells are taken in order, and a full matrix's by their columns.
static bool read_row(square_reader *reader, uint32_t index) {
    const kiln_square_layout *layout = reader->layout;
    const kiln_shape *shape = layout->shape;
    uint32_t row = shape->upper ? index : index + layout->n - layout->rows;
    uint32_t next = shape->upper ? row + shape->strict : 0;
    kiln_cells cells = kiln_table_cells(reader->table, layout->first + index);
    for (kiln_cell cell; kiln_cells_next(&cells, &cell);) {
        if (cell.kind != KILN_CELL_BLANK && cell.column >= layout->origin) {
            uint32_t column = shape->name ? next++ : cell.column - layout->origin;
            if (!read_cell(reader, &cells, cell, row, reader->index_of[column])) {
                return false;
            }
        }
    }
    uint32_t values = reader->table->rows[layout->first + index].filled - layout->has_row_labels;
    if (!shape->name && !reader->of_distances && values < layout->n && !reader->has_blanks) {
        kiln_text place = kiln_table_place(reader->table, layout->first + index);
        kiln_text_note(&place, "this row has a blank cell; blank cells are read as 0");
        reader->has_blanks = true;
    }
    return true;
}

static void describe(const square_reader *reader) {
    const kiln_square_layout *layout = reader->layout;
    const char *labels = layout->has_row_labels ? ", with labels on its rows" : "";
    if (layout->has_header) {
        labels = layout->has_row_labels ? ", with labels on its rows and columns"
                                        : ", with labels on its columns";
    }
    kiln_text place = kiln_table_place(reader->table, layout->first);
    kiln_text_note(&place, "read as the %s of %u %s%s%s",
                   layout->shape->name ? layout->shape->name : "full matrix", layout->n,
                   reader->of_distances ? "cities" : "variables", labels,
                   reader->of_distances ? "" : "; the QUBO is x'Qx, so each cell counts once");
}

static bool read_rows(square_reader *reader) {
    const kiln_square_layout *layout = reader->layout;
    uint32_t end = layout->first + layout->rows;
    kiln_table_ignore(reader->table, 0, layout->top);
    bool read =
        kiln_table_find_decimal_mark(reader->table, layout->first, end) && read_labels(reader);
    for (uint32_t i = 0; read && i < layout->rows; i++) {
        read = read_row(reader, i);
    }
    kiln_table_ignore(reader->table, end, reader->table->count);
    describe(reader);
    return read;
}

static bool read_comments(kiln_text line, kiln_file_settings *settings, kiln_terms *terms) {
    for (; *line.at != '\0'; line.line++) {
        line.at += strspn(line.at, " \t");
        if (*line.at == '#' && !kiln_read_settings(settings, line, terms)) {
            return false;
        }
        kiln_text_rest_of_line(&line);
        line.at += *line.at == '\n';
    }
    return true;
}

static bool read_qubo(square_reader *reader, kiln_problem *problem) {
    kiln_text *text = reader->table->text;
    uint32_t n = reader->layout->n;
    kiln_file_settings settings = {.takes_vartype = true};
    if (n > KILN_MAX_DENSE_VARIABLES) {
        return kiln_text_refuse(text, "has %u variables, and the limit for a dense matrix is %d", n,
                                KILN_MAX_DENSE_VARIABLES);
    }
    if (!read_comments(*text, &settings, &reader->terms)) {
        return false;
    }
    bool has_spins = reader->terms.basis == KILN_BASIS_SPIN;
    reader->terms.side = settings.scale == 0 && !has_spins ? n : 0;
    if (!read_rows(reader)) {
        return false;
    }
    kiln_apply_scale(&reader->terms, settings.scale);
    return (kiln_build_qubo(problem, n, &reader->terms, NULL, true, text->error) &&
            (reader->labels.count == 0 ||
             kiln_name_bits(problem, &reader->labels, has_spins, text->error))) ||
           locate_error(reader, reader->layout->first);
}

static bool read_distances(square_reader *reader, kiln_problem *problem) {
    kiln_text *text = reader->table->text;
    uint32_t first = reader->layout->first;
    if (!kiln_distances_init(&reader->distances, reader->layout->n, text->error)) {
        return locate_error(reader, first);
    }
    if (!read_rows(reader)) {
        return false;
    }
    problem->city_names = reader->labels;
    reader->labels = (kiln_names){0};
    return kiln_distances_build(&reader->distances, text->name, problem, text->error) ||
           locate_error(reader, first);
}

bool kiln_read_square(kiln_table *table, const kiln_square_layout *layout, bool of_distances,
                      kiln_problem *problem) {
    square_reader reader = {.table = table,
                            .layout = layout,
                            .error = table->text->error,
                            .of_distances = of_distances};
    bool read = of_distances ? read_distances(&reader, problem) : read_qubo(&reader, problem);
    kiln_names_free(&reader.labels);
    free(reader.index_of);
    kiln_distances_free(&reader.distances);
    kiln_terms_free(&reader.terms);
    return read;
}
