// MPS files whose names hold no spaces, in the fixed or the free layout.
#include <math.h>
#include <string.h>

#include "io/draft.h"
#include "io/readers.h"
#include "problem/grow.h"

enum { MOST_FIELDS = 6 };

typedef struct {
    char type; // N, L, G or E
    double side;
    double range; // NAN if it has none
    size_t line;
    size_t last; // its latest entry plus one, or 0
} mps_row;

// Files list the entries by column, so those of one row are chained.
typedef struct {
    kiln_coefficient term;
    size_t previous;
} mps_entry;

typedef struct {
    kiln_text *text;
    kiln_draft draft;
    kiln_word fields[MOST_FIELDS];
    size_t field_count;
    kiln_word heading_value; // what follows the section's name

    kiln_names row_names;
    mps_row *rows;
    mps_entry *entries;
    size_t entry_count;
    size_t row_room, entry_room;
    uint32_t objective; // the first N row, or KILN_NO_NAME
    bool in_integers;
} mps_reader;

// Splits the line at spaces. Unlike kiln_text_word(), it allows '#' in a name.
static size_t split_fields(kiln_word line, kiln_word *fields) {
    size_t count = 0;
    for (const char *at = line.start; at < line.start + line.length; count++) {
        size_t length = strcspn(at, " \t\n");
        fields[KILN_MIN(count, MOST_FIELDS - 1)] = (kiln_word){at, length};
        at += length + strspn(at + length, " \t");
    }
    return KILN_MIN(count, MOST_FIELDS);
}

static bool check_fields(const mps_reader *reader, size_t least, size_t most, const char *form) {
    return (reader->field_count >= least && reader->field_count <= most) ||
           kiln_text_fail(reader->text, "expected %s; a name may hold no space", form);
}

static bool number_at(const mps_reader *reader, size_t field, double *value) {
    kiln_number number = {0, 0};
    bool read = kiln_word_number(reader->fields[field], &number);
    *value = number.value;
    return read || kiln_text_fail(reader->text, "'%s' is not a finite number",
                                  kiln_word_excerpt(reader->fields[field]).text);
}

static bool find_name(const mps_reader *reader, const kiln_names *names, const char *what,
                      kiln_word name, uint32_t *index) {
    *index = kiln_names_find(names, name.start, name.length);
    return *index != KILN_NO_NAME ||
           kiln_text_fail(reader->text, "there is no %s '%s'", what, kiln_word_excerpt(name).text);
}

static bool add_to_objective(mps_reader *reader, uint32_t row, uint32_t column, double value) {
    return kiln_terms_add(&reader->draft.model->objective, row, column, (kiln_number){value, 0},
                          reader->text->error);
}

static bool set_sense(mps_reader *reader, kiln_word word) {
    bool maximise = kiln_word_is(word, "MAX") || kiln_word_is(word, "MAXIMIZE");
    reader->draft.model->objective.maximise = maximise;
    return maximise || kiln_word_is(word, "MIN") || kiln_word_is(word, "MINIMIZE") ||
           kiln_text_fail(reader->text, "OBJSENSE is '%s', and not MIN or MAX",
                          kiln_word_excerpt(word).text);
}

static bool read_sense(mps_reader *reader) {
    return set_sense(reader, reader->fields[0]);
}

static bool read_row(mps_reader *reader) {
    kiln_word type = reader->fields[0];
    kiln_word name = reader->fields[1];
    if (!check_fields(reader, 2, 2, "a type and a name")) {
        return false;
    }
    char letter = (char)(type.start[0] & ~0x20);
    if (type.length != 1 || letter == '\0' || !strchr("NLGE", letter)) {
        return kiln_text_fail(reader->text, "a row's type is '%s', and not N, L, G or E",
                              kiln_word_excerpt(type).text);
    }
    if (kiln_names_find(&reader->row_names, name.start, name.length) != KILN_NO_NAME) {
        return kiln_text_fail(reader->text, "two rows have the name %s",
                              kiln_word_excerpt(name).text);
    }
    uint32_t index = reader->row_names.count;
    mps_row *rows = kiln_grow(reader->rows, &reader->row_room, (size_t)index + 1, sizeof *rows,
                              reader->text->error);
    if (!rows) {
        return false;
    }
    reader->rows = rows;
    rows[index] = (mps_row){.type = letter, .range = NAN, .line = reader->text->line};
    reader->objective = letter == 'N' ? KILN_MIN(reader->objective, index) : reader->objective;
    return kiln_names_add(&reader->row_names, name.start, name.length, reader->text->error);
}

// A row's name and a number, from `field` on.
static bool pair_at(const mps_reader *reader, size_t field, uint32_t *row, double *value) {
    return find_name(reader, &reader->row_names, "row", reader->fields[field], row) &&
           number_at(reader, field + 1, value);
}

static bool add_entry(mps_reader *reader, uint32_t row, kiln_coefficient term) {
    if (row == reader->objective) {
        return add_to_objective(reader, term.variable, KILN_CONSTANT, term.value);
    }
    mps_entry *entries = kiln_grow(reader->entries, &reader->entry_room, reader->entry_count + 1,
                                   sizeof *entries, reader->text->error);
    if (!entries) {
        return false;
    }
    reader->entries = entries;
    entries[reader->entry_count++] = (mps_entry){term, reader->rows[row].last};
    reader->rows[row].last = reader->entry_count;
    return true;
}

static bool read_column(mps_reader *reader) {
    if (reader->field_count == 3 && kiln_word_is(reader->fields[1], "'MARKER'")) {
        reader->in_integers = kiln_word_is(reader->fields[2], "'INTORG'");
        return true;
    }
    size_t most = reader->field_count == 4 ? 3 : 5;
    kiln_coefficient term = {0};
    if (!check_fields(reader, 3, most, "a column, and one or two rows with values") ||
        !kiln_draft_variable(&reader->draft, reader->text, reader->fields[0], &term.variable)) {
        return false;
    }
    if (reader->in_integers) {
        reader->draft.types[term.variable] = KILN_BINARY; // until a bound is given
    }
    for (size_t field = 1; field < reader->field_count; field += 2) {
        uint32_t row = 0;
        if (!pair_at(reader, field, &row, &term.value) || !add_entry(reader, row, term)) {
            return false;
        }
    }
    return true;
}

// The name of the set, which comes first, may be left out.
static bool read_row_values(mps_reader *reader, bool ranges) {
    if (!check_fields(reader, 2, 5, "one or two rows with values")) {
        return false;
    }
    for (size_t field = reader->field_count % 2; field < reader->field_count; field += 2) {
        uint32_t row = 0;
        double value = 0;
        if (!pair_at(reader, field, &row, &value)) {
            return false;
        }
        *(ranges ? &reader->rows[row].range : &reader->rows[row].side) = value;
    }
    return true;
}

static bool read_sides(mps_reader *reader) {
    return read_row_values(reader, false);
}

static bool read_ranges(mps_reader *reader) {
    return read_row_values(reader, true);
}

// What a type of bound does to each side: keeps it, sets it to the given value, or to a fixed one.
#define KEPT NAN
#define GIVEN 0.5

static const struct {
    const char *name;
    double lower;
    double upper;
    bool makes_integer;
} bound_types[] = {
    {"UP", KEPT, GIVEN, false},         {"LO", GIVEN, KEPT, false},    {"FX", GIVEN, GIVEN, false},
    {"MI", -INFINITY, KEPT, false},     {"PL", KEPT, INFINITY, false}, {"BV", 0, 1, true},
    {"FR", -INFINITY, INFINITY, false}, {"LI", GIVEN, KEPT, true},     {"UI", KEPT, GIVEN, true},
};

static void set_bound(double *bound, double rule, double value) {
    if (!isnan(rule)) {
        *bound = rule == GIVEN ? kiln_draft_bound(value) : rule;
    }
}

static bool read_bound(mps_reader *reader) {
    size_t type = 0;
    while (type < KILN_COUNT(bound_types) &&
           !kiln_word_is(reader->fields[0], bound_types[type].name)) {
        type++;
    }
    if (!check_fields(reader, 2, 4, "a type, a set, a column and a value")) {
        return false;
    }
    if (type == KILN_COUNT(bound_types)) {
        return kiln_text_fail(
            reader->text,
            "%s has a bound of type %s, and Kiln takes only binary and integer "
            "variables",
            kiln_word_excerpt(reader->fields[KILN_MIN(reader->field_count - 1, 2)]).text,
            kiln_word_excerpt(reader->fields[0]).text);
    }
    bool has_value = bound_types[type].lower == GIVEN || bound_types[type].upper == GIVEN;
    size_t field = KILN_MIN(reader->field_count - 1 - has_value, 2);
    kiln_model *model = reader->draft.model;
    uint32_t index = 0;
    double value = 0;
    if ((has_value && !number_at(reader, field + 1, &value)) ||
        !find_name(reader, &model->variable_names, "column", reader->fields[field], &index)) {
        return false;
    }
    set_bound(&model->variables[index].stated_lower, bound_types[type].lower, value);
    set_bound(&model->variables[index].stated_upper, bound_types[type].upper, value);
    if (bound_types[type].makes_integer || reader->draft.types[index] == KILN_BINARY) {
        reader->draft.types[index] = KILN_INTEGER;
    }
    return true;
}

// The objective holds half of x'Qx. QUADOBJ lists one triangle of Q, and QMATRIX all of it.
static bool read_product(mps_reader *reader, bool triangle) {
    const kiln_names *names = &reader->draft.model->variable_names;
    uint32_t one = 0;
    uint32_t other = 0;
    double value = 0;
    return check_fields(reader, 3, 3, "two columns and a value") &&
           find_name(reader, names, "column", reader->fields[0], &one) &&
           find_name(reader, names, "column", reader->fields[1], &other) &&
           number_at(reader, 2, &value) &&
           add_to_objective(reader, one, other, triangle && one != other ? value : value / 2);
}

static bool read_triangle(mps_reader *reader) {
    return read_product(reader, true);
}

static bool read_matrix(mps_reader *reader) {
    return read_product(reader, false);
}

static bool refuse_quadratic_row(mps_reader *reader) {
    return kiln_text_fail(reader->text, "row %s is quadratic, and Kiln takes only linear rows",
                          kiln_word_excerpt(reader->heading_value).text);
}

static bool refuse_data(mps_reader *reader) {
    return kiln_text_fail(reader->text, "expected a section such as ROWS, but found '%s'",
                          kiln_word_excerpt(reader->fields[0]).text);
}

typedef bool line_reader(mps_reader *reader);

static const struct {
    const char *name;
    line_reader *read;
} sections[] = {
    {"NAME", refuse_data},
    {"OBJSENSE", read_sense},
    {"ROWS", read_row},
    {"LAZYCONS", read_row},
    {"COLUMNS", read_column},
    {"RHS", read_sides},
    {"RANGES", read_ranges},
    {"BOUNDS", read_bound},
    {"QUADOBJ", read_triangle},
    {"QMATRIX", read_matrix},
    {"QCMATRIX", refuse_quadratic_row},
    {"ENDATA", NULL},
};

static bool start_section(mps_reader *reader, line_reader **read) {
    reader->heading_value = reader->field_count > 1 ? reader->fields[1] : (kiln_word){"", 0};
    for (size_t i = 0; i < KILN_COUNT(sections); i++) {
        if (kiln_word_is(reader->fields[0], sections[i].name)) {
            *read = sections[i].read;
            return *read != read_sense || reader->field_count == 1 ||
                   set_sense(reader, reader->heading_value);
        }
    }
    if (*read == read_sense) {
        return read_sense(reader);
    }
    return kiln_text_fail(reader->text,
                          "Kiln does not take the section '%s'; a line of data starts with a space",
                          kiln_word_excerpt(reader->fields[0]).text);
}

static bool read_lines(mps_reader *reader) {
    kiln_text *text = reader->text;
    for (line_reader *read = refuse_data; read; text->at += *text->at == '\n', text->line++) {
        if (*text->at == '\0') {
            text->line -= text->line > 1;
            return kiln_text_fail(text, "the file is truncated: there is no ENDATA");
        }
        char first = *text->at;
        reader->field_count = split_fields(kiln_text_rest_of_line(text), reader->fields);
        if (reader->field_count == 0 || first == '*') {
            continue;
        }
        if (!(first == ' ' || first == '\t' ? read(reader) : start_section(reader, &read))) {
            return false;
        }
    }
    return true;
}

// A range opens an inequality's other side, and an equality's in the direction of its sign.
static kiln_stated_row bounds_of(const mps_row *row) {
    double side = kiln_draft_bound(row->side);
    double unranged = row->type == 'E' ? 0 : INFINITY;
    double reach = isnan(row->range) ? unranged : kiln_draft_bound(fabs(row->range));
    bool upwards = row->type == 'G' || (row->type == 'E' && row->range > 0);
    double other = isinf(reach) ? reach : reach + (upwards ? side : -side);
    return (kiln_stated_row){
        .lower = upwards ? side : -other, .upper = upwards ? other : side, .line = row->line};
}

static bool add_row(mps_reader *reader, uint32_t index) {
    const mps_row *row = &reader->rows[index];
    kiln_model *model = reader->draft.model;
    kiln_error *error = reader->text->error;
    if (row->type == 'N') {
        return index != reader->objective ||
               add_to_objective(reader, KILN_CONSTANT, KILN_CONSTANT, -row->side);
    }
    for (size_t at = row->last; at > 0; at = reader->entries[at - 1].previous) {
        kiln_coefficient term = reader->entries[at - 1].term;
        if (!kiln_model_add_coefficient(model, term.variable, term.value, error)) {
            return false;
        }
    }
    const char *name = kiln_name(&reader->row_names, index);
    reader->text->line = row->line;
    return kiln_model_end_row(model, name, strlen(name), bounds_of(row), error) ||
           kiln_text_locate_error(reader->text);
}

bool kiln_read_mps(kiln_text *text, kiln_problem *problem) {
    mps_reader reader = {
        .text = text, .draft = {.model = kiln_model_new(text->error)}, .objective = KILN_NO_NAME};
    bool read = reader.draft.model && read_lines(&reader);
    for (uint32_t row = 0; read && row < reader.row_names.count; row++) {
        read = add_row(&reader, row);
    }
    read = read && kiln_draft_finish(&reader.draft, text, problem);
    kiln_draft_free(&reader.draft);
    kiln_names_free(&reader.row_names);
    free(reader.rows);
    free(reader.entries);
    return read;
}

// ROWS alone on a line, after no more than comments, NAME and OBJSENSE.
bool kiln_looks_like_mps(kiln_text text) {
    for (int lines = 0; lines < 4 && *text.at != '\0'; text.at += *text.at == '\n') {
        kiln_word line = kiln_text_rest_of_line(&text);
        if (kiln_word_is(line, "ROWS")) {
            return *text.at == '\n' && (text.at[1] == ' ' || text.at[1] == '\t');
        }
        lines += line.length > 0 && line.start[0] != '*';
    }
    return false;
}
