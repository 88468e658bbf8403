// SciPy's sparse matrices, as save_npz() writes them: CSR, CSC, BSR, COO and DIA.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/npz.h"

enum { NAME_LENGTH = 16 };

// An array of indices.
typedef struct {
    int32_t *items;
    size_t count;
} index_list;

typedef struct {
    zip_t *zip;
    kiln_error *error;
    uint32_t n;
    kiln_npy data;
    index_list major; // rows, pointers into `minor`, or offsets
    index_list minor;
    kiln_terms terms;
} scipy_reader;

static int64_t find_member(zip_t *zip, const char *name) {
    char file[NAME_LENGTH];
    snprintf(file, sizeof file, "%s.npy", name);
    return zip_name_locate(zip, file, 0);
}

bool kiln_is_scipy_archive(zip_t *zip) {
    return find_member(zip, "format") >= 0 && find_member(zip, "shape") >= 0 &&
           find_member(zip, "data") >= 0;
}

static bool blame(const scipy_reader *reader, const char *name) {
    return kiln_fail(reader->error, reader->error->status, "%s: %s", name, reader->error->message);
}

static bool damaged(const scipy_reader *reader, const char *fault) {
    return kiln_fail(reader->error, KILN_ERROR_INPUT, "the sparse matrix is damaged: %s", fault);
}

static size_t count_of(const kiln_npy *array) {
    return array->shape[0] * array->shape[1] * array->shape[2];
}

static bool open_numbers(scipy_reader *reader, const char *name, kiln_npy *array) {
    int64_t member = find_member(reader->zip, name);
    bool opened = (member >= 0 || kiln_fail(reader->error, KILN_ERROR_INPUT, "is missing")) &&
                  kiln_npy_open_member(array, reader->zip, member, reader->error) &&
                  kiln_npy_check_numbers(array, reader->error) &&
                  (count_of(array) <= 2 * (size_t)KILN_MAX_TERMS ||
                   kiln_fail(reader->error, KILN_ERROR_INPUT,
                             "is past the limit of %d coefficients", KILN_MAX_TERMS));
    return opened || blame(reader, name);
}

static bool fill_list(kiln_npy *array, index_list *list, kiln_error *error) {
    list->count = count_of(array);
    list->items = kiln_allocate(list->count, sizeof *list->items, error);
    for (size_t i = 0; list->items && i < list->count; i++) {
        kiln_number index;
        if (!kiln_npy_numbers(array, &index, 1, error)) {
            return false;
        }
        if (!(fabs(index.value) <= INT32_MAX) || index.value != floor(index.value)) {
            return kiln_fail(error, KILN_ERROR_INPUT, "%.15g is no index", index.value);
        }
        // Only the two rows of `coords` can be stored by columns.
        bool is_interleaved = array->by_columns && array->shape[0] == 2;
        list->items[is_interleaved ? i % 2 * (list->count / 2) + i / 2 : i] = (int32_t)index.value;
    }
    return list->items && kiln_npy_finish(array, error);
}

static bool read_list(scipy_reader *reader, const char *name, index_list *list) {
    kiln_npy array = {0};
    bool read = open_numbers(reader, name, &array) &&
                (fill_list(&array, list, reader->error) || blame(reader, name));
    kiln_npy_close(&array);
    return read;
}

static bool read_shape(scipy_reader *reader) {
    index_list shape = {0};
    bool read = read_list(reader, "shape", &shape);
    if (read && (shape.count != 2 || shape.items[0] != shape.items[1] || shape.items[0] < 1 ||
                 shape.items[0] > KILN_MAX_VARIABLES)) {
        read = kiln_fail(reader->error, KILN_ERROR_INPUT,
                         "the sparse matrix must be square, with 1 to %d rows", KILN_MAX_VARIABLES);
    }
    reader->n = read ? (uint32_t)shape.items[0] : 0;
    free(shape.items);
    return read;
}

static bool is_inside(const scipy_reader *reader, int64_t row, int64_t column) {
    return row >= 0 && row < reader->n && column >= 0 && column < reader->n;
}

static bool add_next(scipy_reader *reader, int64_t row, int64_t column) {
    kiln_number value;
    return (is_inside(reader, row, column) || damaged(reader, "an index is outside its shape")) &&
           kiln_npy_numbers(&reader->data, &value, 1, reader->error) &&
           (isfinite(value.value) || kiln_fail(reader->error, KILN_ERROR_INPUT,
                                               "the entry that joins %u and %u is not finite",
                                               (uint32_t)row, (uint32_t)column)) &&
           kiln_terms_add(&reader->terms, (uint32_t)row, (uint32_t)column, value, reader->error);
}

static bool read_coordinates(scipy_reader *reader) {
    bool is_joined = find_member(reader->zip, "coords") >= 0;
    if (!read_list(reader, is_joined ? "coords" : "row", &reader->major) ||
        (!is_joined && !read_list(reader, "col", &reader->minor))) {
        return false;
    }
    size_t count = count_of(&reader->data);
    if (reader->major.count != (is_joined ? 2 : 1) * count ||
        (!is_joined && reader->minor.count != count)) {
        return damaged(reader, "it has not one row and one column for each value");
    }
    const int32_t *columns = is_joined ? reader->major.items + count : reader->minor.items;
    for (size_t i = 0; i < count; i++) {
        if (!add_next(reader, reader->major.items[i], columns[i])) {
            return false;
        }
    }
    return true;
}

static bool add_block(scipy_reader *reader, int64_t block_row, int64_t block_column) {
    int64_t height = (int64_t)reader->data.shape[1];
    int64_t width = (int64_t)reader->data.shape[2];
    for (int64_t i = 0; i < height * width; i++) {
        if (!add_next(reader, block_row * height + i / width, block_column * width + i % width)) {
            return false;
        }
    }
    return true;
}

// CSR is BSR with blocks of one entry. CSC is its transpose, which is the same function.
static bool read_compressed(scipy_reader *reader) {
    if (!read_list(reader, "indptr", &reader->major) ||
        !read_list(reader, "indices", &reader->minor)) {
        return false;
    }
    if (reader->data.by_columns) {
        return kiln_fail(reader->error, KILN_ERROR_INPUT,
                         "its blocks are in Fortran's order; save the matrix after tocsr()");
    }
    const int32_t *starts = reader->major.items;
    size_t rows = reader->major.count - 1;
    size_t blocks = reader->minor.count;
    if (reader->major.count == 0 || rows * reader->data.shape[1] != reader->n || starts[0] != 0 ||
        (size_t)starts[rows] != blocks || reader->data.shape[0] != blocks) {
        return damaged(reader, "the sizes of its arrays do not agree");
    }
    for (size_t row = 0; row < rows; row++) {
        if (starts[row + 1] < starts[row] || starts[row + 1] > starts[rows]) {
            return damaged(reader, "indptr does not ascend");
        }
        for (int32_t at = starts[row]; at < starts[row + 1]; at++) {
            if (!add_block(reader, (int64_t)row, reader->minor.items[at])) {
                return false;
            }
        }
    }
    return true;
}

// data[k][j] lies in column j of diagonal k. What falls outside the matrix is padding.
static bool read_diagonals(scipy_reader *reader) {
    if (!read_list(reader, "offsets", &reader->major)) {
        return false;
    }
    size_t diagonals = reader->data.shape[0];
    size_t length = reader->data.shape[1];
    if (reader->data.dimensions != 2 || reader->major.count != diagonals) {
        return damaged(reader, "it has not one offset for each diagonal");
    }
    for (size_t i = 0; i < diagonals * length; i++) {
        bool by_columns = reader->data.by_columns;
        int64_t column = (int64_t)(by_columns ? i / diagonals : i % length);
        int64_t row = column - reader->major.items[by_columns ? i % diagonals : i / length];
        kiln_number padding;
        if (!(is_inside(reader, row, column)
                  ? add_next(reader, row, column)
                  : kiln_npy_numbers(&reader->data, &padding, 1, reader->error))) {
            return false;
        }
    }
    return true;
}

static bool read_entries(scipy_reader *reader) {
    char name[NAME_LENGTH];
    kiln_npy array;
    bool named = kiln_npy_open_member(&array, reader->zip, find_member(reader->zip, "format"),
                                      reader->error) &&
                 kiln_npy_text(&array, name, sizeof name, reader->error);
    kiln_npy_close(&array);
    if (!named) {
        return blame(reader, "format");
    }
    kiln_word format = {name, strlen(name)};
    if (kiln_word_is_listed(format, "csr csc bsr")) {
        return read_compressed(reader);
    }
    if (kiln_word_is_listed(format, "coo dia")) {
        return kiln_word_is(format, "coo") ? read_coordinates(reader) : read_diagonals(reader);
    }
    return kiln_fail(reader->error, KILN_ERROR_INPUT,
                     "the sparse format '%s' is none of csr, csc, bsr, coo and dia",
                     kiln_word_excerpt(format).text);
}

bool kiln_read_scipy_archive(zip_t *zip, kiln_problem *problem, kiln_error *error) {
    scipy_reader reader = {.zip = zip, .error = error};
    bool read = read_shape(&reader) && open_numbers(&reader, "data", &reader.data) &&
                read_entries(&reader) && kiln_npy_finish(&reader.data, error) &&
                kiln_build_qubo(problem, reader.n, &reader.terms, NULL, true, error);
    kiln_npy_close(&reader.data);
    free(reader.major.items);
    free(reader.minor.items);
    kiln_terms_free(&reader.terms);
    return read;
}
