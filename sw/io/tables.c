// The readers of tables, and the choice among them where no format is given.
#include "io/tables.h"

#include <stdlib.h>
#include <string.h>

// A table, and the tidied text that it may have come to stand on.
typedef struct {
    kiln_table table;
    kiln_text tidy_text;
    char *tidy_bytes;
} square_sheet;

static bool is_square_either_way(const kiln_table *table) {
    kiln_square_layout layout;
    return kiln_find_square(table, false, &layout) || kiln_find_square(table, true, &layout);
}

static bool open_sheet(square_sheet *sheet, kiln_text *text) {
    *sheet = (square_sheet){.tidy_text = *text};
    kiln_table *table = &sheet->table;
    if (!kiln_table_open(table, text)) {
        return false;
    }
    if (is_square_either_way(table) || kiln_find_coordinate_header(table) < table->count) {
        return true;
    }
    sheet->tidy_bytes = kiln_tidy_table(table);
    if (!sheet->tidy_bytes) {
        return true;
    }
    kiln_notes_add(text->notes,
                   "%s: columns without numbers are left out, but for the rows' labels",
                   text->name);
    sheet->tidy_text.at = sheet->tidy_bytes;
    sheet->tidy_text.end = sheet->tidy_bytes + strlen(sheet->tidy_bytes);
    kiln_table_close(table);
    return kiln_table_open(table, &sheet->tidy_text);
}

static void close_sheet(square_sheet *sheet) {
    kiln_table_close(&sheet->table);
    free(sheet->tidy_bytes);
}

static bool read_square(kiln_text *text, bool of_distances, kiln_problem *problem) {
    square_sheet sheet;
    kiln_table *table = &sheet.table;
    kiln_square_layout layout;
    bool read = open_sheet(&sheet, text) &&
                (kiln_find_square(table, of_distances, &layout) || kiln_refuse_square(table)) &&
                kiln_read_square(table, &layout, of_distances, problem);
    close_sheet(&sheet);
    return read;
}

bool kiln_read_matrix(kiln_text *text, kiln_problem *problem) {
    return kiln_looks_like_matrix_market(*text) ? kiln_read_matrix_market(text, problem)
                                                : read_square(text, false, problem);
}

static bool rule_out_matrix_market(const kiln_text *text) {
    return !kiln_looks_like_matrix_market(*text) ||
           kiln_text_refuse(text, "a Matrix Market file is read only as a QUBO or a graph; save "
                                  "distances and coordinates as CSV or .npy");
}

bool kiln_read_distances(kiln_text *text, kiln_problem *problem) {
    return rule_out_matrix_market(text) && read_square(text, true, problem);
}

bool kiln_read_coordinates(kiln_text *text, kiln_problem *problem) {
    kiln_table table = {0};
    bool read = rule_out_matrix_market(text) && kiln_table_open(&table, text) &&
                kiln_read_points(&table, problem);
    kiln_table_close(&table);
    return read;
}

static bool has_negative(const kiln_table *table, const kiln_square_layout *layout) {
    for (uint32_t i = 0; i < layout->rows; i++) {
        if (table->rows[layout->first + i].has_negative) {
            return true;
        }
    }
    return false;
}

// The first row of numbers, or table->count.
static uint32_t find_data(const kiln_table *table) {
    uint32_t row = 0;
    while (row < table->count && kiln_row_is_prose(&table->rows[row])) {
        row++;
    }
    return row;
}

static bool heads_list_of_pairs(const kiln_table *table) {
    uint32_t data = find_data(table);
    const kiln_table_row *header = &table->rows[data > 0 ? data - 1 : 0];
    return data < table->count && header->filled == 3 && table->rows[data].filled == 3 &&
           kiln_word_is_listed(header->first.word, "i u row from source origin node1") &&
           kiln_word_is_listed(header->second.word, "j v col column to target destination node2");
}

static bool is_narrow_list(const kiln_table *table) {
    uint32_t lines = 0;
    for (uint32_t row = 0; row < table->count; row++) {
        uint32_t numbers = table->rows[row].numbers;
        if (numbers > 3 || (numbers < 2 && lines > 0 && !kiln_row_is_prose(&table->rows[row]))) {
            return false;
        }
        lines += numbers > 1;
    }
    return lines > 3;
}

static bool explain(const kiln_table *table) {
    if (is_narrow_list(table)) {
        return kiln_text_refuse(
            table->text, "this looks like a list, with no header that Kiln knows. For points, "
                         "give --format coordinates; for entries of a QUBO, write lines of "
                         "'i j value' with spaces and give --format coo, or coo-spin");
    }
    if (find_data(table) == table->count) {
        return kiln_text_refuse(
            table->text, "cannot tell the format: there is no table of numbers, and no header "
                         "that Kiln knows; kiln solve --help lists the formats");
    }
    return kiln_refuse_square(table);
}

static bool read_by_content(kiln_table *table, kiln_problem *problem, bool *is_known) {
    kiln_text *text = table->text;
    kiln_square_layout layout;
    bool may_be_qubo = kiln_find_square(table, false, &layout);
    bool is_square = may_be_qubo || kiln_find_square(table, true, &layout);
    uint32_t header = kiln_find_coordinate_header(table);
    bool has_points = header < table->count && !(is_square && layout.shares_labels);
    // A first point such as 1,2 is no header of the two rows below it.
    is_square = is_square && !(has_points && layout.has_header && layout.top > header);
    *is_known = true;
    if (heads_list_of_pairs(table)) {
        return kiln_text_refuse(text, "this looks like a list of pairs. For a QUBO, write lines of "
                                      "'i j value' with spaces and give --format coo, or coo-spin; "
                                      "for distances, save a square table");
    }
    if (has_points && is_square) {
        return kiln_text_refuse(text,
                                "this may be a list of points or a square QUBO; give --format "
                                "coordinates or --format matrix");
    }
    if (has_points) {
        return kiln_read_points(table, problem);
    }
    if (may_be_qubo && has_negative(table, &layout)) {
        return kiln_read_square(table, &layout, false, problem);
    }
    if (is_square && layout.n > 1) {
        return kiln_text_refuse(text, "a square table may be a QUBO or the distances of a tour; "
                                      "give --format matrix or --format distances");
    }
    *is_known = false;
    return explain(table);
}

bool kiln_read_table(kiln_text *text, kiln_problem *problem, bool *is_known) {
    square_sheet sheet;
    *is_known = false;
    bool read = open_sheet(&sheet, text) && read_by_content(&sheet.table, problem, is_known);
    close_sheet(&sheet);
    return read;
}
