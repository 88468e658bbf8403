// Rows and cells of a table, as spreadsheets, NumPy and pandas save it.
#ifndef KILN_TABLE_H
#define KILN_TABLE_H

#include "io/text.h"

// The limits on all rows that hold anything, and on those above the data.
enum { KILN_MAX_TABLE_ROWS = 20000, KILN_MAX_TITLE_ROWS = 100 };

typedef enum {
    KILN_CELL_BLANK, // empty, or a dash
    KILN_CELL_NUMBER,
    KILN_CELL_NOT_FINITE, // inf, nan and their like
    KILN_CELL_TEXT,
} kiln_cell_kind;

typedef struct {
    kiln_word word; // without its quotes and the spaces round it
    kiln_cell_kind kind;
    uint32_t column; // from 0
} kiln_cell;

// A number that shows which mark is the decimal one, or that depends on it.
typedef enum {
    KILN_NEEDS_POINT, // 0.5
    KILN_NEEDS_COMMA, // 0,5
    KILN_OPEN_POINT,  // 1.234
    KILN_OPEN_COMMA,  // 1,234
    KILN_MARK_USES,
} kiln_mark_use;

// What a row holds. Rows with nothing in them are not kept.
typedef struct {
    const char *start;
    const char *end;
    size_t line;
    uint32_t cells; // blank ones too
    uint32_t filled;
    uint32_t numbers;
    uint32_t words;  // in its cells of text
    kiln_cell first; // these three are not blank, if there are that many
    kiln_cell second;
    kiln_cell last;
    bool has_negative;
    kiln_word marks[KILN_MARK_USES]; // the first number of each use
} kiln_table_row;

typedef struct {
    kiln_text *text;
    char separator; // ' ' is any run of spaces and tabs
    bool bracketed; // [[1, 2], [3, 4]]: a row ends at its bracket, not with its line
    char decimal_mark;
    kiln_table_row *rows;
    uint32_t count;
} kiln_table;

// Finds the separator, and surveys the rows. The caller closes the table, also after a failure.
bool kiln_table_open(kiln_table *table, kiln_text *text);
void kiln_table_close(kiln_table *table);

// Whether the row reads as a title or a remark rather than as data.
bool kiln_row_is_prose(const kiln_table_row *row);

// Whether a label is such as "Total", and the error for a row that has one.
bool kiln_names_a_sum(kiln_word label);
bool kiln_refuse_sum(const kiln_table *table, uint32_t row);

// The table's text at this row, for messages.
kiln_text kiln_table_place(const kiln_table *table, uint32_t row);

// Skips the rows from `first` up to `end`, with a note.
void kiln_table_ignore(const kiln_table *table, uint32_t first, uint32_t end);

// Finds the decimal mark of the rows from `first` up to `end`. Fails if they do not settle it.
bool kiln_table_find_decimal_mark(kiln_table *table, uint32_t first, uint32_t end);

// Walks along one row.
typedef struct {
    const kiln_table *table;
    const char *at;
    size_t line;
    uint32_t column;
    bool ended;
} kiln_cells;

kiln_cells kiln_table_cells(const kiln_table *table, uint32_t row);
bool kiln_cells_next(kiln_cells *cells, kiln_cell *cell);

// The value of a cell of this row. Anything but a finite number is an error.
bool kiln_cells_number(const kiln_cells *cells, kiln_cell cell, kiln_number *number);

#endif
