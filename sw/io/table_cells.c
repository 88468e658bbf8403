// Splits a row of a table into cells.
#include <string.h>

#include "io/numeral.h"
#include "io/table.h"

static bool is_padding(const kiln_table *table, char character) {
    if (character == '\t') {
        return table->separator != '\t';
    }
    return character == ' ' ||
           (table->bracketed && (character == '\n' || character == ',' || character == '['));
}

static bool ends_row(const kiln_table *table, char character) {
    return character == '\0' || character == (table->bracketed ? ']' : '\n') ||
           (character == '#' && table->separator == ' ');
}

static bool ends_cell(const kiln_table *table, char character) {
    return character == table->separator || ends_row(table, character) ||
           (table->separator == ' ' && is_padding(table, character));
}

static void skip_padding(kiln_cells *cells) {
    for (; is_padding(cells->table, *cells->at); cells->at++) {
        cells->line += *cells->at == '\n';
    }
}

static kiln_word trimmed(const char *start, const char *end) {
    while (start < end && (*start == ' ' || *start == '\t')) {
        start++;
    }
    while (end > start && (end[-1] == ' ' || end[-1] == '\t')) {
        end--;
    }
    return (kiln_word){start, (size_t)(end - start)};
}

static kiln_cell_kind kind_of(kiln_word word) {
    if (kiln_numeral_is_valid(word, '.') || kiln_numeral_is_valid(word, ',')) {
        return KILN_CELL_NUMBER;
    }
    if (word.length == 0 || kiln_word_is_listed(word, "- -- \xE2\x80\x93 \xE2\x80\x94")) {
        return KILN_CELL_BLANK;
    }
    return kiln_word_is_listed(word, "inf +inf -inf infinity nan n/a #n/a \xE2\x88\x9E")
               ? KILN_CELL_NOT_FINITE
               : KILN_CELL_TEXT;
}

// A quoted cell may hold separators, line breaks and doubled quotes. False if this is none.
static bool take_quoted(kiln_cells *cells, kiln_word *word) {
    if (*cells->at != '"') {
        return false;
    }
    kiln_cells ahead = *cells;
    for (ahead.at++; *ahead.at != '"' || ahead.at[1] == '"'; ahead.at++) {
        if (*ahead.at == '\0') {
            return false;
        }
        ahead.line += *ahead.at == '\n';
        ahead.at += *ahead.at == '"';
    }
    *word = trimmed(cells->at + 1, ahead.at++);
    if (cells->table->separator != ' ') {
        skip_padding(&ahead);
    }
    if (!ends_cell(cells->table, *ahead.at)) {
        return false;
    }
    *cells = ahead;
    return true;
}

static kiln_word take_plain(kiln_cells *cells) {
    const char *start = cells->at;
    while (!ends_cell(cells->table, *cells->at)) {
        cells->at++;
    }
    return trimmed(start, cells->at);
}

// Where spaces part the cells, the words before a row's first number are one label: New York 0 5.
static void extend_label(kiln_cells *cells, kiln_word *label) {
    kiln_cells end = *cells;
    for (kiln_cells ahead = end;; end = ahead) {
        skip_padding(&ahead);
        if (ends_row(cells->table, *ahead.at) || *ahead.at == '"') {
            return;
        }
        if (kind_of(take_plain(&ahead)) != KILN_CELL_TEXT) {
            *cells = end;
            label->length = (size_t)(end.at - label->start);
            return;
        }
    }
}

bool kiln_cells_next(kiln_cells *cells, kiln_cell *cell) {
    bool by_spaces = cells->table->separator == ' ';
    if (!cells->ended) {
        skip_padding(cells);
        cells->ended = by_spaces && ends_row(cells->table, *cells->at);
    }
    if (cells->ended) {
        return false;
    }
    bool quoted = take_quoted(cells, &cell->word);
    if (!quoted) {
        cell->word = take_plain(cells);
    }
    cell->kind = kind_of(cell->word);
    cell->column = cells->column++;
    if (by_spaces && !quoted && cell->column == 0 && cell->kind == KILN_CELL_TEXT) {
        extend_label(cells, &cell->word);
    }
    cells->ended = ends_row(cells->table, *cells->at);
    cells->at += !cells->ended && !by_spaces;
    return true;
}

kiln_cells kiln_table_cells(const kiln_table *table, uint32_t row) {
    return (kiln_cells){
        .table = table, .at = table->rows[row].start, .line = table->rows[row].line};
}

bool kiln_cells_number(const kiln_cells *cells, kiln_cell cell, kiln_number *number) {
    if (kiln_numeral_value(cell.word, cells->table->decimal_mark, number)) {
        return true;
    }
    kiln_text place = *cells->table->text;
    place.line = cells->line;
    if (cell.word.length == 0) {
        return kiln_text_fail(&place, "column %u is empty", cell.column + 1);
    }
    bool is_infinite = cell.kind == KILN_CELL_NOT_FINITE || cell.kind == KILN_CELL_NUMBER;
    return kiln_text_fail(&place, "column %u is '%s', which is not %s", cell.column + 1,
                          kiln_word_excerpt(cell.word).text, is_infinite ? "finite" : "a number");
}
