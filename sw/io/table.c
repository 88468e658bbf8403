// Finds a table's separator and decimal mark, and surveys its rows.
#include "io/table.h"

#include <stdlib.h>
#include <string.h>

#include "io/numeral.h"

// The separator is judged on this many rows, and on this many cells of each.
enum { SAMPLED_ROWS = 100, SAMPLED_CELLS = 100 };

// Where cells have separators, '#' may also be the corner of a header, begin a label such as #1, or
// be a spreadsheet's error.
static bool at_comment(const kiln_cells *cells) {
    const char *at = cells->at + strspn(cells->at, " \t");
    char separator = cells->table->separator;
    if (*at != '#' || separator == ' ') {
        return *at == '#';
    }
    kiln_word cell = {at, strcspn(at, (char[]){separator, '\n', '\0'})};
    bool is_corner = cell.length == 1 && at[1] == separator;
    return !is_corner && (at[1] < '0' || at[1] > '9') &&
           !kiln_word_is_listed(cell, "#N/A #DIV/0! #REF! #VALUE! #NAME? #NUM! #NULL!");
}

// Moves to the start of the next row, from anywhere in this one. False at the end of the text.
static bool next_row(kiln_cells *cells) {
    bool closes = cells->table->bracketed && *cells->at == ']';
    cells->at += closes ? 0 : strcspn(cells->at, "\n");
    if (*cells->at == '\0') {
        return false;
    }
    *cells =
        (kiln_cells){.table = cells->table, .at = cells->at + 1, .line = cells->line + !closes};
    return true;
}

static kiln_cells first_row(const kiln_table *table) {
    return (kiln_cells){.table = table, .at = table->text->at, .line = table->text->line};
}

// Numbers that the separator should have parted, as in 1,5;2.
static bool is_run_together(kiln_cell cell) {
    return cell.kind == KILN_CELL_TEXT &&
           strspn(cell.word.start, "0123456789+-.,;|eE\" \t") >= cell.word.length &&
           strcspn(cell.word.start, ",;|\" \t") < cell.word.length;
}

static bool splits_cleanly(kiln_cells *cells) {
    bool has_number = false;
    uint32_t filled = 0;
    for (kiln_cell cell; cells->column < SAMPLED_CELLS && kiln_cells_next(cells, &cell);) {
        if (is_run_together(cell)) {
            return false;
        }
        has_number = has_number || cell.kind == KILN_CELL_NUMBER;
        filled += cell.kind != KILN_CELL_BLANK;
    }
    return has_number && filled > 1;
}

static unsigned count_clean_rows(const kiln_table *table) {
    kiln_cells cells = first_row(table);
    unsigned clean = 0;
    unsigned sampled = 0;
    do {
        if (!at_comment(&cells) && *cells.at != '\n') {
            clean += splits_cleanly(&cells);
            sampled++;
        }
    } while (sampled < SAMPLED_ROWS && next_row(&cells));
    return clean;
}

// On a tie the earlier one wins, since a later one may be part of a number or of a label.
static char find_separator(kiln_table trial) {
    char best = ',';
    unsigned most = 0;
    for (const char *separator = "\t;|, "; *separator; separator++) {
        trial.separator = *separator;
        unsigned clean = count_clean_rows(&trial);
        if (clean > most) {
            best = *separator;
            most = clean;
        }
    }
    return best;
}

static void survey_number(kiln_table_row *row, kiln_word word) {
    row->numbers++;
    bool has_point = false;
    bool has_comma = false;
    bool is_zero = true;
    for (size_t at = 0; at < word.length && word.start[at] != 'e' && word.start[at] != 'E'; at++) {
        has_point = has_point || word.start[at] == '.';
        has_comma = has_comma || word.start[at] == ',';
        is_zero = is_zero && (word.start[at] < '1' || word.start[at] > '9');
    }
    row->has_negative = row->has_negative || (word.start[0] == '-' && !is_zero);
    if (!has_point && !has_comma) {
        return;
    }
    kiln_mark_use use = has_point ? KILN_OPEN_POINT : KILN_OPEN_COMMA;
    if (!kiln_numeral_is_valid(word, ',')) {
        use = KILN_NEEDS_POINT;
    } else if (!kiln_numeral_is_valid(word, '.')) {
        use = KILN_NEEDS_COMMA;
    }
    if (row->marks[use].length == 0) {
        row->marks[use] = word;
    }
}

// Such as (5) or 5-. It is refused by name, once the table has been taken for a QUBO.
static bool is_accountants_negative(kiln_word text) {
    bool is_bracketed = text.start[0] == '(' && text.start[text.length - 1] == ')';
    kiln_word digits = {text.start + is_bracketed, text.length - 1 - is_bracketed};
    return (is_bracketed || text.start[text.length - 1] == '-') &&
           (kiln_numeral_is_valid(digits, '.') || kiln_numeral_is_valid(digits, ','));
}

static uint32_t count_words(kiln_word text) {
    uint32_t words = 1;
    for (size_t at = 1; at < text.length; at++) {
        words += text.start[at - 1] == ' ' && text.start[at] != ' ';
    }
    return words;
}

static kiln_table_row survey_row(kiln_cells *cells) {
    kiln_table_row row = {.start = cells->at, .line = cells->line};
    for (kiln_cell cell; kiln_cells_next(cells, &cell);) {
        if (cell.kind == KILN_CELL_BLANK) {
            continue;
        }
        if (row.filled == 0) {
            row.first = cell;
            row.line = cells->table->bracketed ? cells->line : row.line;
            row.start = cells->table->bracketed ? cell.word.start : row.start;
        } else if (row.filled == 1) {
            row.second = cell;
        }
        row.last = cell;
        row.filled++;
        if (cell.kind == KILN_CELL_NUMBER) {
            survey_number(&row, cell.word);
        } else if (cell.kind == KILN_CELL_TEXT) {
            row.words += count_words(cell.word);
            row.has_negative |= row.filled > 1 && is_accountants_negative(cell.word);
        }
    }
    row.cells = cells->column;
    row.end = cells->at;
    return row;
}

bool kiln_table_open(kiln_table *table, kiln_text *text) {
    kiln_text start = *text;
    kiln_text_seek(&start);
    bool bracketed = *start.at == '[' && start.at[1 + strspn(start.at + 1, " \t\n")] == '[';
    *table = (kiln_table){.text = text, .separator = ' ', .bracketed = bracketed};
    table->decimal_mark = '.';
    if (!bracketed) {
        table->separator = find_separator(*table);
    }
    size_t room = KILN_MIN((size_t)(text->end - text->at), (size_t)KILN_MAX_TABLE_ROWS);
    table->rows = kiln_allocate(room, sizeof *table->rows, text->error);
    if (!table->rows) {
        return false;
    }
    kiln_cells cells = first_row(table);
    do {
        kiln_table_row row = at_comment(&cells) ? (kiln_table_row){0} : survey_row(&cells);
        if (row.filled > 0 && table->count == KILN_MAX_TABLE_ROWS) {
            start.line = row.line;
            return kiln_text_fail(&start, "more than the limit of %d rows for a table",
                                  KILN_MAX_TABLE_ROWS);
        }
        if (row.filled > 0) {
            table->rows[table->count++] = row;
        }
    } while (next_row(&cells));
    return table->count > 0 || kiln_text_fail(text, "the table is empty");
}

void kiln_table_close(kiln_table *table) {
    free(table->rows);
    *table = (kiln_table){0};
}

bool kiln_row_is_prose(const kiln_table_row *row) {
    return row->words > 0 && (row->numbers <= 1 || row->numbers < row->words);
}

bool kiln_names_a_sum(kiln_word label) {
    return kiln_word_is_listed(label, "total totals sum") || kiln_word_is(label, "grand total");
}

bool kiln_refuse_sum(const kiln_table *table, uint32_t row) {
    kiln_text place = kiln_table_place(table, row);
    return kiln_text_fail(&place,
                          "a total here looks like a sum and not like data; remove or rename it");
}

kiln_text kiln_table_place(const kiln_table *table, uint32_t row) {
    kiln_text place = *table->text;
    place.at = table->rows[row].start;
    place.line = table->rows[row].line;
    return place;
}

void kiln_table_ignore(const kiln_table *table, uint32_t first, uint32_t end) {
    for (uint32_t row = first; row < end; row++) {
        kiln_text place = kiln_table_place(table, row);
        kiln_text_ignore_line(&place);
        table->text->ignored_lines = place.ignored_lines;
    }
}

typedef struct {
    bool found;
    kiln_text place;
    kiln_excerpt number;
} sighting;

static sighting find_use(const kiln_table *table, uint32_t first, uint32_t end, kiln_mark_use use) {
    for (uint32_t row = first; row < end; row++) {
        kiln_word number = table->rows[row].marks[use];
        if (number.length > 0) {
            return (sighting){true, kiln_table_place(table, row), kiln_word_excerpt(number)};
        }
    }
    return (sighting){0};
}

bool kiln_table_find_decimal_mark(kiln_table *table, uint32_t first, uint32_t end) {
    sighting point = find_use(table, first, end, KILN_NEEDS_POINT);
    sighting comma = find_use(table, first, end, KILN_NEEDS_COMMA);
    if (point.found && comma.found) {
        return kiln_text_fail(&comma.place,
                              "'%s' needs a decimal comma, but '%s' on line %zu needs a decimal "
                              "point; use one of the two throughout",
                              comma.number.text, point.number.text, point.place.line);
    }
    table->decimal_mark = comma.found ? ',' : '.';
    if (point.found || comma.found) {
        return true;
    }
    comma = find_use(table, first, end, KILN_OPEN_COMMA);
    if (comma.found) {
        return kiln_text_fail(&comma.place,
                              "the comma in '%s' may mark decimals or thousands, and no other "
                              "number shows which; save the table with decimal points and without "
                              "separators for thousands",
                              comma.number.text);
    }
    point = find_use(table, first, end, KILN_OPEN_POINT);
    if (point.found && table->separator == ';') {
        kiln_text_note(&point.place, "the point in '%s' is read as a decimal point",
                       point.number.text);
    }
    return true;
}
