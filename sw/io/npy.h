// One array in NumPy's .npy format, read a number at a time. Messages name the cause but not the
// file.
#ifndef KILN_NPY_H
#define KILN_NPY_H

#include <zip.h>

#include "problem/scale.h"

#define KILN_NPY_MAGIC "\x93NUMPY"

enum { KILN_NPY_DIMENSIONS = 3, KILN_NPY_BUFFER = 1 << 14 };

typedef struct {
    char kind; // 'b', 'i', 'u' or 'f'; 'S' or 'U' for text
    unsigned item_size;
    bool big_endian;
    bool by_columns;
    unsigned dimensions;
    uint64_t shape[KILN_NPY_DIMENSIONS]; // 1 past the last dimension
    uint64_t data_start;
    uint64_t size; // of the whole file

    zip_file_t *member; // NULL if all the bytes are in memory
    const uint8_t *at;  // the bytes at hand
    const uint8_t *end;
    uint8_t buffer[KILN_NPY_BUFFER];
} kiln_npy;

// These read the header. The caller closes the array, also after a failure.
bool kiln_npy_open(kiln_npy *array, const void *bytes, size_t size, kiln_error *error);
bool kiln_npy_open_member(kiln_npy *array, zip_t *zip, int64_t member, kiln_error *error);
void kiln_npy_close(kiln_npy *array);

// Checks that the array holds numbers, and exactly as many as its shape says.
bool kiln_npy_check_numbers(const kiln_npy *array, kiln_error *error);

// The next `count` numbers in the order of the file. They may be infinite or NaN.
bool kiln_npy_numbers(kiln_npy *array, kiln_number *numbers, size_t count, kiln_error *error);

// The one short ASCII string that the array holds.
bool kiln_npy_text(kiln_npy *array, char *text, size_t size, kiln_error *error);

// Tests an archive's checksum, once every number has been read.
bool kiln_npy_finish(kiln_npy *array, kiln_error *error);

#endif
