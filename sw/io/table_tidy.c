// Rewrites a sheet whose matrix has other columns among its own: gaps, remarks, or its row labels
// somewhere other than in front.
#include <stdlib.h>
#include <string.h>

#include "io/tables.h"

typedef struct {
    uint32_t numbers;
    uint32_t texts;
    uint32_t labels; // texts that also head a column
} column_survey;

typedef struct {
    const kiln_table *table;
    uint32_t first; // the rows of numbers
    uint32_t end;
    uint32_t width;
    column_survey *columns;
    kiln_word *header;     // empty words if there is none
    uint32_t label_column; // `width` if there is none
} sheet;

static bool find_rows(sheet *found) {
    const kiln_table *table = found->table;
    found->end = table->count;
    while (found->first < found->end && table->rows[found->first].numbers < 2) {
        found->first++;
    }
    while (found->end > found->first && table->rows[found->end - 1].numbers < 2) {
        found->end--;
    }
    for (uint32_t row = 0; row < table->count; row++) {
        found->width = KILN_MAX(found->width, table->rows[row].cells);
    }
    return found->first < found->end && found->width <= KILN_MAX_TABLE_ROWS;
}

static void survey(sheet *found) {
    kiln_cell cell;
    if (found->first > 0) {
        kiln_cells cells = kiln_table_cells(found->table, found->first - 1);
        while (kiln_cells_next(&cells, &cell)) {
            found->header[cell.column] = cell.word;
        }
    }
    for (uint32_t row = found->first; row < found->end; row++) {
        for (kiln_cells cells = kiln_table_cells(found->table, row);
             kiln_cells_next(&cells, &cell);) {
            column_survey *column = &found->columns[cell.column];
            column->numbers += cell.kind == KILN_CELL_NUMBER;
            bool may_be_label = cell.kind == KILN_CELL_TEXT && column->labels == row - found->first;
            for (uint32_t other = 0; may_be_label && other < found->width; other++) {
                may_be_label = !kiln_words_equal(found->header[other], cell.word);
                column->labels += !may_be_label;
            }
            column->texts += cell.kind == KILN_CELL_TEXT;
        }
    }
}

// A column of text may go only if the labels are known, or it might be what orders the rows.
static bool choose_columns(sheet *found) {
    uint32_t rows = found->end - found->first;
    uint32_t of_numbers = 0;
    uint32_t of_text = 0;
    found->label_column = found->width;
    for (uint32_t i = found->width; i-- > 0;) {
        of_numbers += found->columns[i].numbers > 0;
        of_text += found->columns[i].numbers == 0 && found->columns[i].texts > 0;
        found->label_column = found->columns[i].labels == rows ? i : found->label_column;
    }
    return of_numbers == rows && (of_text == 0 || found->label_column < found->width);
}

static char *write_cell(char *to, kiln_word word) {
    *to++ = '"';
    for (size_t at = 0; at < word.length; at++) {
        *to++ = (char)(word.start[at] == '\n' ? ' ' : word.start[at]);
    }
    *to++ = '"';
    *to++ = '\t';
    return to;
}

static char *write_row(const sheet *found, uint32_t row, char *start) {
    char *to = start;
    kiln_cell cell;
    for (kiln_cells cells = kiln_table_cells(found->table, row); kiln_cells_next(&cells, &cell);) {
        to = cell.column == found->label_column ? write_cell(to, cell.word) : to;
    }
    for (kiln_cells cells = kiln_table_cells(found->table, row); kiln_cells_next(&cells, &cell);) {
        to = found->columns[cell.column].numbers > 0 ? write_cell(to, cell.word) : to;
    }
    return to > start ? to - 1 : to; // without the last separator
}

// Every row keeps its line, and the lines round the matrix stay as they are.
static char *rewrite(const sheet *found) {
    const kiln_table *table = found->table;
    const kiln_text *text = table->text;
    size_t cells = 0;
    for (uint32_t row = 0; row < table->count; row++) {
        cells += table->rows[row].cells;
    }
    char *copy = kiln_allocate((size_t)(text->end - text->at) + 3 * cells + 1, 1, NULL);
    char *to = copy;
    const char *from = text->at;
    uint32_t top = found->first - (found->label_column < found->width);
    for (uint32_t row = top; copy && row < found->end; row++) {
        size_t between = (size_t)(table->rows[row].start - from);
        memcpy(to, from, between);
        to = write_row(found, row, to + between);
        from = table->rows[row].end;
    }
    if (copy) {
        memcpy(to, from, (size_t)(text->end - from) + 1);
    }
    return copy;
}

char *kiln_tidy_table(const kiln_table *table) {
    sheet found = {.table = table};
    if (table->separator == ' ' || !find_rows(&found)) {
        return NULL;
    }
    found.columns = kiln_allocate(found.width, sizeof *found.columns, NULL);
    found.header = kiln_allocate(found.width, sizeof *found.header, NULL);
    char *copy = NULL;
    if (found.columns && found.header) {
        survey(&found);
        copy = choose_columns(&found) ? rewrite(&found) : NULL;
    }
    free(found.columns);
    free(found.header);
    return copy;
}
