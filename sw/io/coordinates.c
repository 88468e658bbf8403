// A table of points, one to a row, as a TSP whose distances are not rounded.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/labels.h"
#include "io/numeral.h"
#include "io/points.h"
#include "io/tables.h"

typedef enum { X, Y, Z, LATITUDE, LONGITUDE, NAME, NUMBER, ROLES } column_role;

#define ABSENT UINT32_MAX

static const char *const role_words[ROLES] = {
    [X] = "x xcoord xcoordinate xpos posx coordx easting",
    [Y] = "y ycoord ycoordinate ypos posy coordy northing",
    [Z] = "z zcoord zcoordinate zpos posz coordz",
    [LATITUDE] = "lat latitude",
    [LONGITUDE] = "lon long lng longitude",
    [NAME] = "name label city town stop place location site station",
    [NUMBER] = "id no nr number index node point customer",
};

typedef struct {
    kiln_table *table;
    uint32_t column[ROLES];
    uint32_t first; // the rows of points
    uint32_t end;
    kiln_point *points;
    kiln_names labels;
} points_reader;

// A title counts by any of its words, but for its unit: "x (km)", "X_COORD", "stop_lat".
static bool title_has(kiln_word title, const char *words) {
    for (size_t at = 0, length = 0; at < title.length && !strchr("([", title.start[at]);) {
        while (at + length < title.length && !strchr(" _-.#([", title.start[at + length])) {
            length++;
        }
        if (kiln_word_is_listed((kiln_word){title.start + at, length}, words)) {
            return true;
        }
        at += KILN_MAX(length, 1);
        length = 0;
    }
    return false;
}

static column_role role_of(kiln_word title) {
    column_role role = X;
    while (role < ROLES && !title_has(title, role_words[role])) {
        role++;
    }
    return role;
}

static bool on_globe(const uint32_t column[ROLES]) {
    return column[X] == ABSENT || column[Y] == ABSENT;
}

static bool find_columns(const kiln_table *table, uint32_t row, uint32_t column[ROLES]) {
    memset(column, 0xFF, ROLES * sizeof *column);
    kiln_cells cells = kiln_table_cells(table, row);
    for (kiln_cell cell; kiln_cells_next(&cells, &cell);) {
        column_role role = role_of(cell.word);
        if (role < ROLES && column[role] != ABSENT && role < NAME) {
            return false;
        }
        if (role < ROLES && column[role] == ABSENT) {
            column[role] = cell.column;
        }
    }
    return !on_globe(column) || (column[LATITUDE] != ABSENT && column[LONGITUDE] != ABSENT);
}

// The last such row above the numbers, since a title may mention x and y too.
uint32_t kiln_find_coordinate_header(const kiln_table *table) {
    uint32_t header = table->count;
    for (uint32_t row = 0; row < table->count && table->rows[row].numbers < 2; row++) {
        uint32_t column[ROLES];
        header = find_columns(table, row, column) ? row : header;
    }
    return header;
}

static bool counts_rows(const points_reader *reader) {
    kiln_number start = {0, 0};
    for (uint32_t row = reader->first; row < reader->end; row++) {
        kiln_number number;
        if (!kiln_numeral_value(reader->table->rows[row].first.word, '.', &number)) {
            return false;
        }
        start = row == reader->first ? number : start;
        if (number.value != start.value + (row - reader->first)) {
            return false;
        }
    }
    return start.value == 0 || start.value == 1;
}

// Under a header, a first column that has no role, or no title, labels the points.
static bool place_under_header(points_reader *reader, uint32_t header) {
    const kiln_table_row *titles = &reader->table->rows[header];
    const kiln_table_row *row = &reader->table->rows[reader->first];
    uint32_t *column = reader->column;
    find_columns(reader->table, header, column);
    // R and pandas print no title over the first column.
    uint32_t shift = row->filled == titles->filled + 1 && row->cells == titles->cells + 1;
    if (reader->table->separator == ' ' && row->cells != titles->cells + shift) {
        kiln_text place = kiln_table_place(reader->table, header);
        return kiln_text_fail(&place,
                              "this header has %u words, but the rows have %u; separate the "
                              "columns by commas or tabs",
                              titles->cells, row->cells);
    }
    bool first_is_free = true;
    for (column_role role = X; role < ROLES; role++) {
        column[role] += column[role] == ABSENT ? 0 : shift;
        first_is_free = first_is_free && column[role] != row->first.column;
    }
    bool is_label =
        row->first.kind == KILN_CELL_TEXT || row->first.column < titles->first.column + shift;
    if (column[NAME] == ABSENT) {
        column[NAME] = first_is_free && is_label ? row->first.column : column[NUMBER];
    }
    return true;
}

// Without a header there must be two or three columns of numbers, beside one of labels or none.
static bool place_alone(points_reader *reader) {
    uint32_t usual = reader->first + (reader->end - reader->first) / 2;
    const kiln_table_row *row = &reader->table->rows[usual];
    kiln_text place = kiln_table_place(reader->table, reader->first);
    uint32_t *column = reader->column;
    memset(column, 0xFF, sizeof reader->column);
    if (row->first.kind == KILN_CELL_TEXT || (row->numbers > 2 && counts_rows(reader))) {
        column[NAME] = row->first.column;
    } else if (row->last.kind == KILN_CELL_TEXT) {
        column[NAME] = row->last.column;
    }
    uint32_t axes = row->filled - (column[NAME] != ABSENT);
    if (axes > 3) {
        return kiln_text_fail(&place,
                              "cannot tell which of the %u columns are the coordinates; "
                              "head them x and y, or latitude and longitude",
                              row->filled);
    }
    if (axes < 2) {
        place = kiln_table_place(reader->table, usual);
        return kiln_text_fail(&place, "a point needs two coordinates, and this row has fewer");
    }
    kiln_cells cells = kiln_table_cells(reader->table, usual);
    column_role axis = X;
    for (kiln_cell cell; kiln_cells_next(&cells, &cell);) {
        if (cell.kind != KILN_CELL_BLANK && cell.column != column[NAME]) {
            column[axis++] = cell.column;
        }
    }
    kiln_text_note(&place,
                   "no header names the columns, so %u to %u are read as %s; for places on "
                   "the Earth, head them latitude and longitude",
                   column[X] + 1, column[axis - 1] + 1, axes == 3 ? "x, y and z" : "x and y");
    return true;
}

static bool read_point(points_reader *reader, uint32_t row) {
    const kiln_table *table = reader->table;
    kiln_text place = kiln_table_place(table, row);
    bool is_place = on_globe(reader->column);
    kiln_cells cells = kiln_table_cells(table, row);
    kiln_cell found[ROLES];
    for (column_role role = X; role < ROLES; role++) {
        found[role] = (kiln_cell){{"", 0}, KILN_CELL_BLANK, reader->column[role]};
    }
    for (kiln_cell cell; kiln_cells_next(&cells, &cell);) {
        for (column_role role = X; role < ROLES; role++) {
            found[role] = cell.column == reader->column[role] ? cell : found[role];
        }
    }
    kiln_number value[ROLES] = {{0, 0}};
    for (column_role role = is_place ? LATITUDE : X; role <= (is_place ? LONGITUDE : Z); role++) {
        if (reader->column[role] != ABSENT &&
            !kiln_cells_number(&cells, found[role], &value[role])) {
            return false;
        }
    }
    if (fabs(value[LATITUDE].value) > KILN_MAX_LATITUDE) {
        return kiln_text_fail(&place, "%.15g cannot be a latitude, which lies from -90 to 90",
                              value[LATITUDE].value);
    }
    reader->points[row - reader->first] =
        is_place ? kiln_point_on_globe(value[LATITUDE].value, value[LONGITUDE].value)
                 : (kiln_point){value[X].value, value[Y].value, value[Z].value};
    return reader->column[NAME] == ABSENT ||
           kiln_add_label(&reader->labels, found[NAME].word, true, place.error);
}

// A row that is too long would shift its coordinates, as a comma in a label or a number does.
static bool check_rows(const points_reader *reader, uint32_t header) {
    const kiln_table_row *rows = reader->table->rows;
    bool has_header = header < reader->table->count;
    uint32_t usual = reader->first + (reader->end - reader->first) / 2;
    uint32_t model = has_header ? header : usual;
    model += has_header && rows[header].cells + 1 == rows[reader->first].cells &&
             rows[reader->first].cells == rows[usual].cells;
    uint32_t width = has_header ? rows[model].cells : rows[model].last.column + 1;
    for (uint32_t row = reader->first; row < reader->end; row++) {
        kiln_text place = kiln_table_place(reader->table, row);
        if (rows[row].last.column >= width) {
            return kiln_text_fail(&place,
                                  "this row has %u cells, and line %zu only %u; put quotes "
                                  "round a cell that holds the separator",
                                  rows[row].last.column + 1, rows[model].line, width);
        }
    }
    return !kiln_names_a_sum(rows[reader->end - 1].first.word) ||
           kiln_refuse_sum(reader->table, reader->end - 1);
}

// A row with a number, and as many cells as a point has, is a damaged point rather than a remark.
static bool is_remark(const kiln_table *table, uint32_t index) {
    const kiln_table_row *row = &table->rows[index];
    const kiln_table_row *usual = &table->rows[table->count / 2];
    bool may_be_point = row->numbers == 1 && row->filled > 1 && row->cells == usual->cells;
    return row->words > 0 && row->numbers < 2 && (!may_be_point || table->separator == ' ');
}

// A lone number above the points must be their count.
static bool find_rows(points_reader *reader, uint32_t header) {
    kiln_table *table = reader->table;
    bool has_header = header < table->count;
    reader->first = has_header ? header + 1 : 0;
    while (!has_header && reader->first < table->count && is_remark(table, reader->first)) {
        reader->first++;
    }
    kiln_table_ignore(table, 0, has_header ? header : reader->first);
    reader->end = table->count;
    while (reader->end > reader->first && is_remark(table, reader->end - 1)) {
        reader->end--;
    }
    kiln_table_ignore(table, reader->end, table->count);
    kiln_number count;
    reader->first += reader->first < reader->end && table->rows[reader->first].filled == 1 &&
                     kiln_numeral_value(table->rows[reader->first].first.word, '.', &count) &&
                     count.value == reader->end - reader->first - 1;
    uint32_t n = reader->end - reader->first;
    return (n >= 2 && n <= KILN_MAX_CITIES) ||
           kiln_text_refuse(table->text, "the number of points must be from 2 to %d, not %u",
                            KILN_MAX_CITIES, n);
}

static bool read_points(points_reader *reader, kiln_problem *problem) {
    kiln_table *table = reader->table;
    uint32_t header = kiln_find_coordinate_header(table);
    if (!find_rows(reader, header) ||
        !(header < table->count ? place_under_header(reader, header) : place_alone(reader)) ||
        !check_rows(reader, header) ||
        !kiln_table_find_decimal_mark(table, reader->first, reader->end)) {
        return false;
    }
    uint32_t n = reader->end - reader->first;
    reader->points = kiln_allocate(n, sizeof *reader->points, table->text->error);
    for (uint32_t row = reader->first; row < reader->end; row++) {
        if (!reader->points || !read_point(reader, row)) {
            return false;
        }
    }
    kiln_text place = kiln_table_place(table, reader->first);
    bool is_globe = on_globe(reader->column);
    kiln_text_note(&place, "read as %u points; distances are %s, and not rounded to whole numbers",
                   n, is_globe ? "kilometres along great circles" : "straight lines");
    kiln_metric_fn *metric = is_globe ? kiln_great_circle_distance : kiln_straight_distance;
    return kiln_build_tsp_of_points(problem, reader->points, n, metric, place.error) ||
           kiln_text_locate_error(&place);
}

bool kiln_read_points(kiln_table *table, kiln_problem *problem) {
    points_reader reader = {.table = table};
    bool read = read_points(&reader, problem);
    problem->city_names = reader.labels;
    free(reader.points);
    return read;
}
