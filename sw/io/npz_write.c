// Writes upper-triangular matrices as the paper does. Only the deflated archive is held in memory.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/export.h"
#include "io/npz.h"

// Both int64 and float64 are eight bytes. NumPy pads a header to a multiple of 64.
enum { ITEM_SIZE = 8, HEADER_SIZE = 128, PREFIX_SIZE = 10, MAX_ARRAYS = 4, FASTEST_LEVEL = 1 };

// 1 January 1980, the first day that a zip file can state. A fixed date makes output repeatable.
enum { ARCHIVE_TIME = 315576000 };

// One array, made a row at a time as libzip asks for it.
typedef struct {
    const kiln_combination *combination;
    kiln_row *row; // NULL for a constant
    uint32_t side;
    uint32_t next_row;
    uint8_t *chunk; // the header, and then each row in turn
    size_t chunk_size;
    size_t chunk_sent;
} array_stream;

static bool is_whole(const kiln_combination *combination) {
    return (!combination->has_cost || fabs(combination->problem->scale) == 1) &&
           combination->constraint_step == floor(combination->constraint_step);
}

static void make_header(array_stream *array) {
    char shape[32] = "";
    if (array->row) {
        snprintf(shape, sizeof shape, "%u, %u", array->side, array->side);
    }
    char *header = (char *)array->chunk;
    int length =
        snprintf(header, HEADER_SIZE,
                 KILN_NPY_MAGIC "\1%c%c%c{'descr': '<%c8', 'fortran_order': False, "
                                "'shape': (%s), }",
                 0, HEADER_SIZE - PREFIX_SIZE, 0, is_whole(array->combination) ? 'i' : 'f', shape);
    memset(header + length, ' ', (size_t)(HEADER_SIZE - length));
    header[HEADER_SIZE - 1] = '\n';
    array->chunk_size = HEADER_SIZE;
    array->chunk_sent = 0;
    array->next_row = 0;
}

static void store(array_stream *array, uint32_t column, long double value) {
    uint64_t word = (uint64_t)(int64_t)value;
    if (!is_whole(array->combination)) {
        double real = (double)value;
        memcpy(&word, &real, sizeof word);
    }
    for (size_t i = 0; i < ITEM_SIZE; i++) {
        array->chunk[(size_t)column * ITEM_SIZE + i] = (uint8_t)(word >> 8 * i);
    }
}

static void make_row(array_stream *array) {
    const kiln_combination *combination = array->combination;
    kiln_row *row = array->row;
    uint32_t variable = array->next_row++;
    array->chunk_size = (size_t)array->side * ITEM_SIZE;
    array->chunk_sent = 0;
    memset(array->chunk, 0, array->chunk_size);
    if (!row) {
        store(array, 0, kiln_combination_constant(combination));
        return;
    }
    kiln_row_fill(row, combination->problem, variable);
    store(array, variable,
          kiln_combination_value(combination, row->cost_diagonal, row->constraint_diagonal));
    for (uint32_t i = 0; i < row->count; i++) {
        if (row->column[i] > variable) {
            store(array, row->column[i],
                  kiln_combination_value(combination, row->cost[i], row->constraint[i]));
        }
    }
}

static zip_int64_t send_bytes(array_stream *array, void *data, size_t room) {
    if (array->chunk_sent == array->chunk_size && array->next_row < array->side) {
        make_row(array);
    }
    size_t count = KILN_MIN(room, array->chunk_size - array->chunk_sent);
    memcpy(data, array->chunk + array->chunk_sent, count);
    array->chunk_sent += count;
    return (zip_int64_t)count;
}

static zip_int64_t serve(void *context, void *data, zip_uint64_t length, zip_source_cmd_t command) {
    array_stream *array = context;
    switch (command) {
    case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_READABLE;
    case ZIP_SOURCE_OPEN:
        make_header(array);
        return 0;
    case ZIP_SOURCE_READ:
        return send_bytes(array, data, length);
    case ZIP_SOURCE_STAT:
        *(zip_stat_t *)data =
            (zip_stat_t){.valid = ZIP_STAT_SIZE | ZIP_STAT_MTIME,
                         .size = HEADER_SIZE + (uint64_t)array->side * array->side * ITEM_SIZE,
                         .mtime = ARCHIVE_TIME};
        return sizeof(zip_stat_t);
    default:
        return 0;
    }
}

static bool add_array(zip_t *zip, const char *name, array_stream *array) {
    zip_source_t *source = zip_source_function(zip, serve, array);
    zip_int64_t index = source ? zip_file_add(zip, name, source, 0) : -1;
    if (index < 0) {
        zip_source_free(source);
        return false;
    }
    return zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, FASTEST_LEVEL) == 0;
}

static bool pack(zip_source_t *archive, array_stream *arrays, size_t count) {
    static const char *const names[MAX_ARRAYS] = {
        KILN_NPZ_COST ".npy", KILN_NPZ_COST_CONSTANT ".npy", KILN_NPZ_CONSTRAINT ".npy",
        KILN_NPZ_CONSTRAINT_CONSTANT ".npy"};
    zip_t *zip = zip_open_from_source(archive, ZIP_TRUNCATE, NULL);
    if (!zip) {
        return false;
    }
    zip_source_keep(archive);
    bool added = true;
    for (size_t i = 0; added && i < count; i++) {
        added = add_array(zip, names[i], &arrays[i]);
    }
    if (!added || zip_close(zip) != 0) {
        zip_discard(zip);
        return false;
    }
    return true;
}

static bool copy_out(zip_source_t *archive, FILE *stream) {
    if (zip_source_open(archive) != 0) {
        return false;
    }
    char block[BUFSIZ];
    zip_int64_t count = 0;
    while ((count = zip_source_read(archive, block, sizeof block)) > 0) {
        fwrite(block, 1, (size_t)count, stream);
    }
    return zip_source_close(archive) == 0 && count == 0;
}

bool kiln_write_npz(FILE *stream, const kiln_combination *cost, const kiln_combination *constraint,
                    kiln_error *error) {
    uint32_t side = cost->problem->variables;
    kiln_row row;
    if (!kiln_row_init(&row, cost->problem, error)) {
        return false;
    }
    // libzip reads one array after another, so they share the row and the chunk.
    uint8_t *chunk = calloc((size_t)side + HEADER_SIZE, ITEM_SIZE);
    array_stream arrays[MAX_ARRAYS] = {
        {.combination = cost, .row = &row, .side = side, .chunk = chunk},
        {.combination = cost, .side = 1, .chunk = chunk},
        {.combination = constraint, .row = &row, .side = side, .chunk = chunk},
        {.combination = constraint, .side = 1, .chunk = chunk},
    };
    zip_source_t *archive = zip_source_buffer_create(NULL, 0, 0, NULL);
    bool written = chunk && archive && pack(archive, arrays, constraint ? MAX_ARRAYS : 2) &&
                   copy_out(archive, stream);
    zip_source_free(archive);
    free(chunk);
    kiln_row_free(&row);
    return written || kiln_fail(error, KILN_ERROR_SYSTEM, "out of memory for the archive");
}
