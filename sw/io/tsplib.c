// TSPLIB: symmetric and asymmetric travelling salesman problems.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/points.h"
#include "io/readers.h"

enum { COARSE_DISTANCE = 10 };

// Which entries each row lists. A triangle by columns is the other triangle by rows.
typedef struct {
    const char *name;
    bool lower;
    bool diagonal;
    bool upper;
} weight_layout;

static const weight_layout layouts[] = {
    {"FULL_MATRIX", true, true, true},     {"UPPER_ROW", false, false, true},
    {"LOWER_ROW", true, false, false},     {"UPPER_DIAG_ROW", false, true, true},
    {"LOWER_DIAG_ROW", true, true, false}, {"UPPER_COL", true, false, false},
    {"LOWER_COL", false, false, true},     {"UPPER_DIAG_COL", true, true, false},
    {"LOWER_DIAG_COL", false, true, true},
};

typedef struct {
    kiln_text *text;
    kiln_problem *problem;
    uint32_t n;
    bool says_symmetric;
    bool is_explicit;
    kiln_metric_fn *metric;
    const weight_layout *layout;
    kiln_point *points;
    kiln_matrix distance;

    // Sections that came before the keywords which say how to read them; `at` is NULL for none.
    kiln_text early_weights;
    kiln_text early_points;
} tsplib_reader;

static bool read_name(tsplib_reader *reader) {
    kiln_word name = kiln_text_rest_of_line(reader->text);
    return name.length == 0 ||
           kiln_problem_set_name(reader->problem, name.start, name.length, reader->text->error);
}

// For keywords that have no bearing on the distances.
static bool read_remark(tsplib_reader *reader) {
    kiln_text_rest_of_line(reader->text);
    return true;
}

static bool read_type(tsplib_reader *reader) {
    kiln_word type = kiln_text_word(reader->text);
    reader->says_symmetric = kiln_word_is(type, "TSP");
    if (kiln_word_is(type, "TOUR")) {
        return kiln_text_fail(reader->text, "TYPE TOUR is a solution, not a problem; score it with "
                                            "'kiln check PROBLEM TOUR'");
    }
    return reader->says_symmetric || kiln_word_is(type, "ATSP") ||
           kiln_text_fail(reader->text, "TYPE '%s' is not supported; Kiln reads TSP and ATSP",
                          kiln_word_excerpt(type).text);
}

static bool read_dimension(tsplib_reader *reader) {
    return kiln_text_whole(reader->text, "DIMENSION", 2, KILN_MAX_CITIES, &reader->n);
}

static bool read_weight_type(tsplib_reader *reader) {
    kiln_word type = kiln_text_word(reader->text);
    reader->is_explicit = kiln_word_is(type, "EXPLICIT");
    reader->metric = kiln_metric_named(type);
    return reader->is_explicit || reader->metric ||
           kiln_text_fail(reader->text,
                          "EDGE_WEIGHT_TYPE '%s' is not supported; Kiln reads EXPLICIT, %s",
                          kiln_word_excerpt(type).text, KILN_METRIC_NAMES);
}

static bool read_weight_format(tsplib_reader *reader) {
    kiln_word format = kiln_text_word(reader->text);
    for (size_t i = 0; i < KILN_COUNT(layouts); i++) {
        if (kiln_word_is(format, layouts[i].name)) {
            reader->layout = &layouts[i];
        }
    }
    return reader->layout || kiln_word_is(format, "FUNCTION") ||
           kiln_text_fail(reader->text, "EDGE_WEIGHT_FORMAT '%s' is none of TSPLIB's layouts",
                          kiln_word_excerpt(format).text);
}

static bool read_weight(tsplib_reader *reader, uint32_t row, uint32_t column, size_t index,
                        size_t count) {
    kiln_text *text = reader->text;
    kiln_number weight;
    if (!kiln_text_entry(text, "EDGE_WEIGHT_SECTION", index, count, &weight)) {
        return false;
    }
    bool mirrored = reader->layout->lower != reader->layout->upper;
    return row == column ||
           (kiln_matrix_set(&reader->distance, row, column, weight, text->error) &&
            (!mirrored || kiln_matrix_set(&reader->distance, column, row, weight, text->error))) ||
           kiln_text_locate_error(text);
}

static bool read_weights(tsplib_reader *reader) {
    const weight_layout *layout = reader->layout;
    uint32_t n = reader->n;
    if (n == 0 || !layout) {
        return kiln_text_fail(reader->text, "EDGE_WEIGHT_SECTION needs %s",
                              n == 0 ? "DIMENSION" : "an EDGE_WEIGHT_FORMAT such as FULL_MATRIX");
    }
    size_t count =
        (size_t)n * (n - 1) / 2 * (layout->lower + layout->upper) + (layout->diagonal ? n : 0);
    if (!kiln_text_can_hold(reader->text, count, "EDGE_WEIGHT_SECTION") ||
        !kiln_matrix_init(&reader->distance, n, reader->text->error)) {
        return false;
    }
    size_t index = 0;
    for (uint32_t row = 0; row < n; row++) {
        uint32_t first = layout->lower ? 0 : row + !layout->diagonal;
        uint32_t end = layout->upper ? n : row + layout->diagonal;
        for (uint32_t column = first; column < end; column++) {
            if (!read_weight(reader, row, column, index++, count)) {
                return false;
            }
        }
    }
    return true;
}

static bool skip_drawing(tsplib_reader *reader) {
    kiln_text_note(reader->text, "skipped these coordinates, which are only for drawing");
    kiln_text_skip_numbers(reader->text);
    return true;
}

// Cities may come in any order. `seen` and the points are indexed by the file's own numbers.
static bool read_point(tsplib_reader *reader, uint32_t index, bool *seen) {
    kiln_text *text = reader->text;
    if (!kiln_text_seek(text) || kiln_word_is(kiln_text_peek(text), "EOF")) {
        return kiln_text_fail(text, "the file is truncated: it has %u of the %u cities", index,
                              reader->n);
    }
    uint32_t city = 0;
    kiln_number x;
    kiln_number y;
    if (!kiln_text_whole(text, "a city's number", seen[reader->n], reader->n - seen[0], &city) ||
        !kiln_text_number(text, "the x coordinate", &x) ||
        !kiln_text_number(text, "the y coordinate", &y)) {
        return false;
    }
    if (seen[city]) {
        return kiln_text_fail(text, "city %u is listed twice", city);
    }
    seen[city] = true;
    reader->points[city] = (kiln_point){x.value, y.value, 0};
    return kiln_text_end_line(text, "a city's two coordinates");
}

static bool read_points(tsplib_reader *reader) {
    uint32_t n = reader->n;
    if (reader->is_explicit) {
        return skip_drawing(reader);
    }
    if (n == 0) {
        return kiln_text_fail(reader->text, "NODE_COORD_SECTION needs DIMENSION");
    }
    bool seen[KILN_MAX_CITIES + 1] = {false};
    reader->points = kiln_allocate(n + 1, sizeof *reader->points, reader->text->error);
    if (!reader->points) {
        return false;
    }
    for (uint32_t i = 0; i < n; i++) {
        if (!read_point(reader, i, seen)) {
            return false;
        }
    }
    if (seen[0]) {
        kiln_text_note(reader->text, "the cities are numbered from 0; Kiln numbers them from 1");
    } else {
        memmove(reader->points, reader->points + 1, n * sizeof *reader->points);
    }
    return true;
}

static bool put_off(tsplib_reader *reader, kiln_text *section) {
    *section = *reader->text;
    kiln_text_skip_numbers(reader->text);
    return true;
}

static bool meet_weights(tsplib_reader *reader) {
    bool is_ready = reader->n > 0 && reader->layout;
    return is_ready ? read_weights(reader) : put_off(reader, &reader->early_weights);
}

static bool meet_points(tsplib_reader *reader) {
    bool is_ready = reader->is_explicit || (reader->n > 0 && reader->metric);
    return is_ready ? read_points(reader) : put_off(reader, &reader->early_points);
}

static bool read_early(tsplib_reader *reader, kiln_text section, bool (*read)(tsplib_reader *)) {
    if (!section.at) {
        return true;
    }
    kiln_text *text = reader->text;
    kiln_text end = *text;
    *text = section;
    if (!read(reader)) {
        return false;
    }
    bool has_more = kiln_text_seek(text) && kiln_word_may_be_data(kiln_text_peek(text));
    if (has_more && !kiln_text_end_line(text, "the data that DIMENSION calls for")) {
        return false;
    }
    *text = end;
    return true;
}

static const struct {
    const char *name;
    bool (*read)(tsplib_reader *reader);
} keywords[] = {
    {"NAME", read_name},
    {"COMMENT", read_remark},
    {"TYPE", read_type},
    {"DIMENSION", read_dimension},
    {"EDGE_WEIGHT_TYPE", read_weight_type},
    {"EDGE_WEIGHT_FORMAT", read_weight_format},
    {"NODE_COORD_TYPE", read_remark},
    {"DISPLAY_DATA_TYPE", read_remark},
    {"EDGE_WEIGHT_SECTION", meet_weights},
    {"NODE_COORD_SECTION", meet_points},
    {"DISPLAY_DATA_SECTION", skip_drawing},
};

static size_t find_keyword(kiln_word word) {
    size_t index = 0;
    while (index < KILN_COUNT(keywords) && !kiln_word_is(word, keywords[index].name)) {
        index++;
    }
    return index;
}

static bool names_section(kiln_word word) {
    size_t length = strlen("_SECTION");
    return word.length > length &&
           kiln_word_is((kiln_word){word.start + word.length - length, length}, "_SECTION");
}

static bool read_keywords(tsplib_reader *reader) {
    kiln_text *text = reader->text;
    bool seen[KILN_COUNT(keywords)] = {false};
    const char *last = "the start of the file";
    bool in_section = false;
    while (kiln_text_seek(text)) {
        kiln_text before = *text;
        kiln_word word = kiln_text_keyword(text);
        size_t index = find_keyword(word);
        if (kiln_word_is(word, "EOF")) {
            return kiln_text_end(text, "EOF");
        }
        if (index < KILN_COUNT(keywords)) {
            last = keywords[index].name;
            in_section = names_section(word);
            if (seen[index] && keywords[index].read != read_remark) {
                return kiln_text_fail(text, "%s is given twice", last);
            }
            seen[index] = true;
            if (!keywords[index].read(reader)) {
                return false;
            }
        } else if (names_section(word)) {
            return kiln_text_fail(text, "%s is not supported", kiln_word_excerpt(word).text);
        } else if (!in_section && kiln_word_may_be_data(kiln_text_peek(&before))) {
            return kiln_text_fail(text,
                                  "'%s' is in no section; coordinates need a NODE_COORD_SECTION "
                                  "line before them, and distances an EDGE_WEIGHT_SECTION line",
                                  kiln_word_excerpt(word).text);
        } else {
            *text = before;
        }
        if (!kiln_text_end_line(text, in_section ? "the data that DIMENSION calls for" : last)) {
            return false;
        }
    }
    return true;
}

static void check_latitudes(const tsplib_reader *reader) {
    for (uint32_t city = 0; city < reader->n; city++) {
        if (fabs(reader->points[city].x) > KILN_MAX_LATITUDE) {
            kiln_notes_add(
                reader->text->notes,
                "%s: warning: EDGE_WEIGHT_TYPE is GEO, but city %u has the first "
                "coordinate %.15g, which cannot be a latitude (-90 to 90); the distances "
                "may be meaningless, so put the latitude first, or use EUC_2D for "
                "points in a plane",
                reader->text->name, city + 1, reader->points[city].x);
            return;
        }
    }
}

static bool measure_distances(tsplib_reader *reader) {
    double longest = 0;
    if (!kiln_measure_points(&reader->distance, reader->points, reader->n, reader->metric, &longest,
                             reader->text->error)) {
        return kiln_text_locate_error(reader->text);
    }
    if (reader->metric == kiln_metric_named((kiln_word){"GEO", strlen("GEO")})) {
        check_latitudes(reader);
    }
    if (longest < COARSE_DISTANCE) {
        kiln_notes_add(reader->text->notes,
                       "%s: TSPLIB rounds distances to whole numbers, and the longest is only %g; "
                       "multiply the coordinates, by 1000 say, to tell tours apart",
                       reader->text->name, longest);
    }
    return true;
}

static bool build(tsplib_reader *reader) {
    kiln_text *text = reader->text;
    bool has_weights = reader->distance.whole != NULL;
    if (reader->metric && has_weights) {
        return kiln_text_fail(text, "there is an EDGE_WEIGHT_SECTION, but EDGE_WEIGHT_TYPE is not "
                                    "EXPLICIT: the distances are given twice");
    }
    if (!has_weights && reader->points && !reader->metric && !reader->is_explicit) {
        return kiln_text_fail(text, "there is no EDGE_WEIGHT_TYPE to say how to measure "
                                    "distances; Kiln knows " KILN_METRIC_NAMES);
    }
    if (!has_weights && !(reader->metric && reader->points)) {
        return kiln_text_fail(text, "the file is truncated, or no TSP: it has no %s",
                              reader->metric ? "NODE_COORD_SECTION" : "EDGE_WEIGHT_SECTION");
    }
    if (!has_weights && !measure_distances(reader)) {
        return false;
    }
    if (!kiln_build_tsp(reader->problem, &reader->distance, text->error)) {
        return kiln_text_locate_error(text);
    }
    if (reader->says_symmetric && !reader->problem->symmetric) {
        kiln_notes_add(text->notes,
                       "%s: TYPE is TSP, but the matrix is asymmetric; read as an ATSP",
                       text->name);
    }
    return true;
}

bool kiln_read_tsplib(kiln_text *text, kiln_problem *problem) {
    tsplib_reader reader = {.text = text, .problem = problem};
    bool read = read_keywords(&reader) && read_early(&reader, reader.early_weights, read_weights) &&
                read_early(&reader, reader.early_points, read_points) && build(&reader);
    free(reader.points);
    kiln_matrix_free(&reader.distance);
    return read;
}

// A keyword comes before the first line of numbers. Those that may also head a column of a table
// count only with their colon, and those that may be its title do not count.
bool kiln_looks_like_tsplib(kiln_text text) {
    while (kiln_text_seek(&text) && !kiln_word_is_numeric(kiln_text_peek(&text))) {
        kiln_word word = kiln_text_keyword(&text);
        bool is_common = kiln_word_is_listed(word, "NAME COMMENT") ||
                         (kiln_word_is(word, "TYPE") && text.at[-1] != ':');
        if ((find_keyword(word) < KILN_COUNT(keywords) && !is_common) || names_section(word)) {
            return true;
        }
        kiln_text_rest_of_line(&text);
    }
    return false;
}
