// Matrix Market: the banner `%%MatrixMarket matrix LAYOUT FIELD SYMMETRY`, a size, then entries.
#include "io/sparse.h"

typedef struct {
    bool is_array; // every entry, column by column; otherwise coordinates
    bool is_symmetric;
    kiln_dialect dialect;
} banner;

static bool at_banner(const kiln_text *text) {
    return kiln_word_is_listed(kiln_text_peek(text), "%%MatrixMarket %MatrixMarket");
}

static bool read_choice(kiln_text *text, const char *choices, const char *said, kiln_word *word) {
    *word = kiln_text_word(text);
    return kiln_word_is_listed(*word, choices) ||
           kiln_text_fail(text, "the banner has '%s', where Kiln reads %s",
                          kiln_word_excerpt(*word).text, said);
}

static bool read_banner(kiln_text *text, banner *header) {
    if (!kiln_looks_like_matrix_market(*text)) {
        return kiln_text_fail(text, "a Matrix Market file starts with a line such as "
                                    "'%%%%MatrixMarket matrix coordinate real general'");
    }
    for (kiln_text_seek(text); !at_banner(text); kiln_text_seek(text)) {
        kiln_text_ignore_line(text);
    }
    kiln_word layout;
    kiln_word field;
    kiln_word symmetry;
    kiln_text_word(text);
    if (!read_choice(text, "matrix", "matrix", &layout) ||
        !read_choice(text, "coordinate array", "coordinate or array", &layout) ||
        !read_choice(text, "real double integer unsigned-integer pattern",
                     "real, integer or pattern", &field) ||
        !read_choice(text, "general symmetric", "general or symmetric", &symmetry)) {
        return false;
    }
    header->is_array = kiln_word_is(layout, "array");
    header->is_symmetric = kiln_word_is(symmetry, "symmetric");
    header->dialect = (kiln_dialect){
        .name = "symmetric Matrix Market",
        .comment_marks = "%#",
        .first_index = 1,
        .coupling_factor = header->is_symmetric ? 2 : 1,
        .mirror = header->is_symmetric ? KILN_MIRROR_IMPLIED : KILN_MIRROR_USUAL,
        .has_no_values = kiln_word_is(field, "pattern"),
    };
    return kiln_text_end_line(text, "the banner");
}

static bool read_size(kiln_sparse *reader, uint32_t most) {
    kiln_text *text = reader->text;
    uint32_t columns = 0;
    return kiln_sparse_skip_comments(reader) &&
           kiln_text_whole(text, "the number of rows", 1, most, &reader->variables) &&
           kiln_text_whole(text, "the number of columns", 1, most, &columns) &&
           (columns == reader->variables ||
            kiln_text_fail(text, "the matrix has %u rows and %u columns, but must be square",
                           reader->variables, columns));
}

static bool read_coordinates(kiln_sparse *reader) {
    return read_size(reader, KILN_MAX_VARIABLES) &&
           kiln_text_whole(reader->text, "the number of entries", 0, KILN_MAX_TERMS,
                           &reader->stated_entries) &&
           kiln_sparse_read_counted(reader);
}

// A symmetric array lists each column from the diagonal down.
static bool read_array(kiln_sparse *reader, bool is_symmetric) {
    kiln_text *text = reader->text;
    if (!read_size(reader, KILN_MAX_DENSE_VARIABLES) || !kiln_text_end_line(text, "the size")) {
        return false;
    }
    uint32_t n = reader->variables;
    size_t count = is_symmetric ? (size_t)n * (n + 1) / 2 : (size_t)n * n;
    if (!kiln_text_can_hold(text, count, "the matrix")) {
        return false;
    }
    reader->terms.side = reader->settings.scale == 0 ? n : 0;
    size_t index = 0;
    for (uint32_t column = 0; column < n; column++) {
        for (uint32_t row = is_symmetric ? column : 0; row < n; row++) {
            kiln_number entry;
            if (!kiln_text_entry(text, "the matrix", index++, count, &entry)) {
                return false;
            }
            double factor = row == column ? 1 : reader->dialect->coupling_factor;
            entry = (kiln_number){entry.value * factor, entry.excess * factor};
            if (!kiln_terms_add(&reader->terms, column, row, entry, text->error)) {
                return kiln_text_locate_error(text);
            }
        }
    }
    return kiln_text_end(text, "the matrix");
}

bool kiln_read_matrix_market(kiln_text *text, kiln_problem *problem) {
    banner header;
    if (!read_banner(text, &header)) {
        return false;
    }
    kiln_sparse reader = kiln_sparse_start(text, &header.dialect);
    bool read =
        header.is_array ? read_array(&reader, header.is_symmetric) : read_coordinates(&reader);
    return kiln_sparse_finish(&reader, read, problem);
}

bool kiln_read_matrix_market_graph(kiln_text *text, kiln_problem *problem) {
    banner header;
    if (!read_banner(text, &header)) {
        return false;
    }
    if (header.is_array) {
        return kiln_text_fail(text, "a graph must be in the coordinate layout, not an array");
    }
    header.dialect.name = "graph's";
    header.dialect.coupling_factor = 1;
    header.dialect.mirror = KILN_MIRROR_IMPLIED;
    header.dialect.basis = KILN_BASIS_CUT;
    header.dialect.maximise = true;
    kiln_sparse reader = kiln_sparse_start(text, &header.dialect);
    return kiln_sparse_finish(&reader, read_coordinates(&reader), problem);
}

bool kiln_looks_like_matrix_market(kiln_text text) {
    for (; kiln_text_seek(&text) && kiln_text_count_numbers(&text) == 0;
         kiln_text_rest_of_line(&text)) {
        if (at_banner(&text)) {
            return true;
        }
    }
    return false;
}
