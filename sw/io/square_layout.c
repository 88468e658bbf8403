// Each way to read the table is tried in turn, and must account for every number in it.
#include "io/square_layout.h"

#include <math.h>

#include "io/numeral.h"

// A triangle's shortest rows look like prose, so it may have this many more rows than it seems to.
enum { SHORT_ROWS = 3 };

enum { LARGE_DIAGONAL = 9999 };

static const kiln_shape shapes[] = {
    {"lower triangle", false, false},
    {"upper triangle", true, false},
    {"lower triangle without its diagonal", false, true},
    {"upper triangle without its diagonal", true, true},
    {NULL, false, false},
};

typedef struct {
    const kiln_table *table;
    bool of_distances;
    uint32_t data_end; // only prose follows
    bool size_is_stated;
    bool seems_triangle; // by its outline, even if its diagonal is in doubt
    kiln_square_layout layout;
} search;

// Before the decimal mark is known; NaN for a cell that is no number.
static double value_of(kiln_cell cell) {
    kiln_number number;
    bool is_number =
        kiln_numeral_value(cell.word, '.', &number) || kiln_numeral_value(cell.word, ',', &number);
    return is_number ? number.value : NAN;
}

// What a list of labels has been so far.
typedef struct {
    uint32_t count;
    uint32_t texts;
    uint32_t from_zero; // labels that are their own index
    uint32_t from_one;
} label_tally;

static void tally(label_tally *labels, kiln_cell cell) {
    labels->texts += cell.kind == KILN_CELL_TEXT;
    labels->from_zero += value_of(cell) == labels->count;
    labels->from_one += value_of(cell) == labels->count + 1;
    labels->count++;
}

static bool are_names(label_tally labels) {
    return labels.texts == labels.count;
}

static bool are_indices(label_tally labels) {
    return labels.count > 1 &&
           (labels.from_zero == labels.count || labels.from_one == labels.count);
}

// Moves past the corner of the header, so that the next n filled cells are the labels.
static kiln_cells header_cells(const kiln_table *table, const kiln_square_layout *layout) {
    const kiln_table_row *header = &table->rows[layout->first - 1];
    kiln_cells cells = kiln_table_cells(table, layout->first - 1);
    uint32_t start = header->filled > layout->n ? header->second.column : header->first.column;
    for (kiln_cell corner; cells.column < start;) {
        kiln_cells_next(&cells, &corner);
    }
    return cells;
}

void kiln_square_header(const kiln_table *table, const kiln_square_layout *layout,
                        kiln_word *labels) {
    kiln_cells cells = header_cells(table, layout);
    for (kiln_cell cell; kiln_cells_next(&cells, &cell);) {
        if (cell.kind != KILN_CELL_BLANK) {
            *labels++ = cell.word;
        }
    }
}

// Neither a title's words nor the first row of an upper triangle may pass for a triangle's header.
static bool heads_columns(const search *trial, label_tally labels) {
    const kiln_square_layout *layout = &trial->layout;
    if (are_names(labels)) {
        return !layout->shape->name || trial->table->separator != ' ';
    }
    bool may_be_first_row = layout->shape->upper && layout->rows < layout->n;
    bool is_telling = labels.from_zero == labels.count && (trial->of_distances || layout->n > 3);
    return are_indices(labels) && (!may_be_first_row || is_telling);
}

// Numbers count as labels only if they are 0, 1, 2... or 1, 2, 3..., or head both rows and columns.
static bool labels_fit(search *trial) {
    kiln_square_layout *layout = &trial->layout;
    layout->shares_labels = false;
    const kiln_table_row *rows = &trial->table->rows[layout->first];
    label_tally down = {0};
    for (uint32_t i = 0; layout->has_row_labels && i < layout->rows; i++) {
        tally(&down, rows[i].first);
    }
    bool rows_fit = are_names(down) || are_indices(down);
    if (!layout->has_header) {
        return rows_fit;
    }
    label_tally across = {0};
    uint32_t shared = 0;
    kiln_cells cells = header_cells(trial->table, layout);
    for (kiln_cell cell; kiln_cells_next(&cells, &cell);) {
        if (cell.kind != KILN_CELL_BLANK) {
            shared += layout->has_row_labels &&
                      kiln_words_equal(cell.word, rows[across.count].first.word);
            tally(&across, cell);
        }
    }
    layout->shares_labels = shared == layout->n;
    if (layout->shares_labels) {
        // A symmetric matrix with a blank diagonal also starts its rows as it does its columns.
        bool may_be_data = rows[-1].words == 0 && rows[0].filled == layout->n;
        return rows_fit || !may_be_data;
    }
    return rows_fit && heads_columns(trial, across);
}

static uint32_t count_values(const search *trial, const kiln_table_row *row) {
    return row->filled - trial->layout.has_row_labels;
}

static kiln_cell first_value(const search *trial, const kiln_table_row *row) {
    return trial->layout.has_row_labels ? row->second : row->first;
}

// Sets the origin. Labels share one column; values without labels lie under their header.
static bool columns_fit(search *trial) {
    kiln_square_layout *layout = &trial->layout;
    const kiln_table_row *rows = &trial->table->rows[layout->first];
    uint32_t left = UINT32_MAX;
    for (uint32_t i = 0; i < layout->rows; i++) {
        // Beside a label, only the diagonal may be text.
        bool is_text = rows[i].numbers == 0 && rows[i].words > 0 &&
                       (!layout->has_row_labels || rows[i].filled > 2);
        if (is_text || (layout->has_row_labels && rows[i].first.column != rows[0].first.column)) {
            return false;
        }
        left = KILN_MIN(left, rows[i].first.column);
    }
    layout->origin = left + layout->has_row_labels;
    if (layout->has_row_labels) {
        return true;
    }
    if (layout->has_header) {
        layout->origin = rows[-1].first.column;
    }
    bool seems_labelled =
        rows[0].first.kind == KILN_CELL_TEXT && rows[layout->rows - 1].first.kind == KILN_CELL_TEXT;
    return left >= layout->origin && !seems_labelled &&
           (!layout->has_header || rows[-1].filled == layout->n);
}

// Blank cells are allowed, but not missing ones.
static bool fills_square(const search *trial) {
    const kiln_square_layout *layout = &trial->layout;
    const kiln_table_row *rows = &trial->table->rows[layout->first];
    uint32_t end = layout->origin + layout->n;
    bool reaches_end = layout->has_header;
    for (uint32_t i = 0; i < layout->rows; i++) {
        bool ends_on_diagonal = i + 1 == layout->n && rows[i].cells + 1 == end &&
                                trial->table->separator != ' ' && trial->of_distances;
        if ((rows[i].cells < end && !ends_on_diagonal) || rows[i].last.column >= end) {
            return false;
        }
        reaches_end = reaches_end || rows[i].last.column + 1 == end;
    }
    return reaches_end && (trial->size_is_stated || !trial->seems_triangle);
}

// Whether the triangle's long side holds what distances have on their diagonal: zeros, or one
// large number throughout.
static bool has_idle_side(const search *trial) {
    const kiln_square_layout *layout = &trial->layout;
    bool all_zero = true;
    bool all_large = layout->rows > 2;
    double previous = 0;
    for (uint32_t i = 0; i < layout->rows; i++) {
        const kiln_table_row *row = &trial->table->rows[layout->first + i];
        kiln_cell cell = layout->shape->upper ? first_value(trial, row) : row->last;
        if (count_values(trial, row) > 0 && cell.kind == KILN_CELL_NUMBER) {
            double value = value_of(cell);
            all_zero = all_zero && value == 0;
            all_large =
                all_large && value >= LARGE_DIAGONAL && (previous == 0 || value == previous);
            previous = value;
        }
    }
    return all_zero || all_large;
}

// An upper triangle's rows may stand in their own columns, or all start at the left.
static bool fills_triangle(search *trial) {
    const kiln_square_layout *layout = &trial->layout;
    const kiln_shape *shape = layout->shape;
    const kiln_table_row *rows = &trial->table->rows[layout->first];
    bool at_left = true;
    bool in_place = shape->upper;
    bool is_wider = false;
    for (uint32_t i = 0; i < layout->rows; i++) {
        uint32_t count = shape->upper ? layout->n - i - shape->strict
                                      : layout->n - layout->rows + i + !shape->strict;
        uint32_t start = first_value(trial, &rows[i]).column;
        if (count_values(trial, &rows[i]) != count ||
            (count > 0 && rows[i].last.column + 1 - start != count)) {
            return false;
        }
        at_left = at_left && (count == 0 || start == layout->origin);
        in_place = in_place && (count == 0 || start == first_value(trial, rows).column + i);
        is_wider = is_wider || rows[i].cells > layout->n + layout->has_row_labels;
    }
    if (!at_left && !in_place) {
        return false;
    }
    trial->seems_triangle = true;
    if (trial->of_distances) {
        return shape->strict != has_idle_side(trial) || (trial->size_is_stated && !shape->strict);
    }
    // An empty column beside the triangle may be a blank diagonal, or nothing.
    return trial->size_is_stated || (!shape->strict && !is_wider);
}

static bool fits(search *trial) {
    kiln_square_layout *layout = &trial->layout;
    layout->rows = layout->n - (layout->shape->strict && !layout->has_row_labels);
    uint32_t end = layout->first + layout->rows;
    if (layout->rows == 0 || end < trial->data_end || end > trial->table->count) {
        return false;
    }
    bool is_full = !layout->shape->name;
    return (is_full || layout->n > 1) && columns_fit(trial) &&
           (is_full ? fills_square(trial) : fills_triangle(trial)) && labels_fit(trial);
}

static bool fits_size(search *trial, uint32_t first, uint32_t n) {
    trial->layout.first = first;
    trial->layout.n = n;
    for (int labelled = 0; labelled < 2 && n > 0; labelled++) {
        trial->seems_triangle = false;
        for (size_t i = 0; i < KILN_COUNT(shapes); i++) {
            trial->layout.has_row_labels = labelled;
            trial->layout.shape = &shapes[i];
            if (fits(trial)) {
                return true;
            }
        }
    }
    return false;
}

static bool fits_below_header(search *trial, uint32_t top) {
    const kiln_table_row *header = &trial->table->rows[top];
    trial->size_is_stated = trial->layout.has_header = true;
    bool may_have_corner = header->filled > 2 && header->first.kind == KILN_CELL_TEXT;
    return (header->filled > 1 && fits_size(trial, top + 1, header->filled)) ||
           (may_have_corner && fits_size(trial, top + 1, header->filled - 1));
}

// The n of a row that holds only `n` or `n n`; otherwise 0.
static uint32_t stated_size(const kiln_table_row *row) {
    kiln_number size = {0, 0};
    bool is_size = row->filled <= 2 && kiln_words_equal(row->first.word, row->last.word) &&
                   kiln_numeral_value(row->first.word, '.', &size) && size.value >= 1 &&
                   size.value <= KILN_MAX_TABLE_ROWS && size.value == (uint32_t)size.value;
    return is_size ? (uint32_t)size.value : 0;
}

// Some files count their problems before the size: 1.
static bool fits_below_size(search *trial, uint32_t top) {
    const kiln_table_row *rows = trial->table->rows;
    trial->size_is_stated = true;
    trial->layout.has_header = false;
    return fits_size(trial, top + 1, stated_size(&rows[top])) ||
           (stated_size(&rows[top]) == 1 && top + 1 < trial->table->count &&
            fits_size(trial, top + 2, stated_size(&rows[top + 1])));
}

static bool fits_alone(search *trial, uint32_t top) {
    trial->size_is_stated = trial->layout.has_header = false;
    uint32_t least = trial->data_end > top ? trial->data_end - top : 2;
    for (uint32_t n = least; n <= least + SHORT_ROWS; n++) {
        if (fits_size(trial, top, n)) {
            return true;
        }
    }
    return false;
}

static uint32_t find_data_end(const kiln_table *table) {
    uint32_t end = table->count;
    while (end > 0 && kiln_row_is_prose(&table->rows[end - 1])) {
        end--;
    }
    return end;
}

bool kiln_find_square(const kiln_table *table, bool of_distances, kiln_square_layout *layout) {
    search trial = {.table = table, .of_distances = of_distances, .data_end = find_data_end(table)};
    for (uint32_t top = 0; top < KILN_MIN(table->count, (uint32_t)KILN_MAX_TITLE_ROWS); top++) {
        if (fits_below_header(&trial, top) || fits_below_size(&trial, top) ||
            fits_alone(&trial, top)) {
            *layout = trial.layout;
            layout->top = top;
            return true;
        }
        if (!kiln_row_is_prose(&table->rows[top])) {
            break;
        }
    }
    return false;
}

bool kiln_refuse_square(const kiln_table *table) {
    uint32_t end = find_data_end(table);
    uint32_t first = 0;
    while (first < end && kiln_row_is_prose(&table->rows[first])) {
        first++;
    }
    if (first == end) {
        return kiln_text_fail(table->text, "there is no table of numbers");
    }
    kiln_text place = kiln_table_place(table, first);
    if (kiln_names_a_sum(table->rows[end - 1].first.word)) {
        return kiln_refuse_sum(table, end - 1);
    }
    uint32_t size = stated_size(&table->rows[first]);
    if (size > 0 && first + 1 < end && table->rows[first + 1].filled > 2) {
        return kiln_text_fail(&place,
                              "this states the size %u, but no %u by %u matrix follows: there are "
                              "%u rows, and the first has %u numbers",
                              size, size, size, end - first - 1, table->rows[first + 1].numbers);
    }
    for (uint32_t row = first + 1; row < end; row++) {
        if (table->rows[row].cells != table->rows[first].cells) {
            place = kiln_table_place(table, row);
            return kiln_text_fail(&place,
                                  "this row has %u cells and line %zu has %u, so the table is "
                                  "neither a square matrix nor a triangle of one",
                                  table->rows[row].cells, table->rows[first].line,
                                  table->rows[first].cells);
        }
    }
    return kiln_text_fail(
        &place,
        "the table has %u rows of numbers and %u columns, and is no square matrix; "
        "give its rows and columns the same labels, and leave no diagonal blank",
        end - first, table->rows[first].cells);
}
