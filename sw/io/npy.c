#include "io/npy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/text.h"

enum { MAGIC_LENGTH = sizeof KILN_NPY_MAGIC - 1, MAX_HEADER_LENGTH = 4096, MAX_TEXT_LENGTH = 64 };

// Makes sure that at least `size` bytes, which the buffer can hold, are at hand.
static bool fetch(kiln_npy *array, size_t size, kiln_error *error) {
    size_t held = (size_t)(array->end - array->at);
    if (held < size && array->member) {
        memmove(array->buffer, array->at, held);
        zip_int64_t count = zip_fread(array->member, array->buffer + held, KILN_NPY_BUFFER - held);
        if (count < 0) {
            return kiln_fail(error, KILN_ERROR_INPUT, "damaged: %s",
                             zip_file_strerror(array->member));
        }
        held += (size_t)count;
        array->at = array->buffer;
        array->end = array->buffer + held;
    }
    return held >= size || kiln_fail(error, KILN_ERROR_INPUT, "damaged: the data is truncated");
}

static bool read_exactly(kiln_npy *array, void *bytes, size_t size, kiln_error *error) {
    if (!fetch(array, size, error)) {
        return false;
    }
    memcpy(bytes, array->at, size);
    array->at += size;
    return true;
}

static uint64_t load(const uint8_t *bytes, unsigned size, bool big_endian) {
    uint64_t word = 0;
    for (unsigned i = 0; i < size; i++) {
        word = word << 8 | bytes[big_endian ? i : size - 1 - i];
    }
    return word;
}

// The text after `key` in the header's dictionary, or an empty one.
static const char *find_value(const char *dictionary, const char *key) {
    const char *found = strstr(dictionary, key);
    const char *colon = found ? strchr(found, ':') : NULL;
    return colon ? colon + 1 + strspn(colon + 1, " ") : "";
}

static bool parse_type(const char *value, kiln_npy *array, kiln_error *error) {
    static const char *const types[] = {"b1", "i1", "i2", "i4", "i8", "u1",
                                        "u2", "u4", "u8", "f2", "f4", "f8"};
    if (value[0] != '\'' && value[0] != '"') {
        return kiln_fail(error, KILN_ERROR_INPUT, "not a plain array of numbers");
    }
    kiln_word type = {value + 1, strcspn(value + 1, "'\"")};
    if (type.length >= 2 && type.start[1] == 'O') {
        return kiln_fail(
            error, KILN_ERROR_INPUT,
            "an object array, which is refused because it holds pickled code; save "
            "a dense array of integers or floats, or a sparse one with scipy.sparse.save_npz");
    }
    array->big_endian = type.start[0] == '>';
    if (type.length >= 3 && (type.start[1] == 'S' || type.start[1] == 'U')) {
        unsigned long length = KILN_MIN(strtoul(type.start + 2, NULL, 10), MAX_TEXT_LENGTH);
        array->kind = type.start[1];
        array->item_size = (unsigned)length * (array->kind == 'U' ? 4 : 1);
        return true;
    }
    for (size_t i = 0; i < KILN_COUNT(types) && type.length == 3; i++) {
        if (strchr("<>|", type.start[0]) && memcmp(type.start + 1, types[i], 2) == 0) {
            array->kind = types[i][0];
            array->item_size = (unsigned)(types[i][1] - '0');
            return true;
        }
    }
    return kiln_fail(error, KILN_ERROR_INPUT,
                     "the type '%s' is not supported; use integers or floats of up to 64 bits",
                     kiln_word_excerpt(type).text);
}

static bool parse_shape(const char *value, kiln_npy *array, kiln_error *error) {
    const char *at = value + (value[0] == '(');
    for (at += strspn(at, " "); *at >= '0' && *at <= '9'; at += strspn(at, "L, ")) {
        if (array->dimensions == KILN_NPY_DIMENSIONS) {
            return kiln_fail(error, KILN_ERROR_INPUT, "has more than three dimensions");
        }
        char *end = NULL;
        array->shape[array->dimensions++] = strtoull(at, &end, 10);
        at = end;
    }
    return (value[0] == '(' && *at == ')') ||
           kiln_fail(error, KILN_ERROR_INPUT, "damaged: its header has no valid shape");
}

static bool read_header(kiln_npy *array, kiln_error *error) {
    uint8_t start[MAGIC_LENGTH + 2];
    if (!read_exactly(array, start, sizeof start, error)) {
        return false;
    }
    uint8_t version = start[MAGIC_LENGTH];
    if (memcmp(start, KILN_NPY_MAGIC, MAGIC_LENGTH) != 0 || version < 1 || version > 3) {
        return kiln_fail(error, KILN_ERROR_INPUT, "not a NumPy array of version 1, 2 or 3");
    }
    uint8_t length_bytes[4];
    unsigned length_size = version == 1 ? 2 : 4;
    if (!read_exactly(array, length_bytes, length_size, error)) {
        return false;
    }
    uint64_t length = load(length_bytes, length_size, false);
    if (length > MAX_HEADER_LENGTH) {
        return kiln_fail(error, KILN_ERROR_INPUT, "its header is longer than the limit of %d bytes",
                         MAX_HEADER_LENGTH);
    }
    char dictionary[MAX_HEADER_LENGTH + 1] = "";
    if (!read_exactly(array, dictionary, length, error)) {
        return false;
    }
    array->by_columns = find_value(dictionary, "fortran_order")[0] == 'T';
    array->data_start = sizeof start + length_size + length;
    for (size_t i = 0; i < KILN_NPY_DIMENSIONS; i++) {
        array->shape[i] = 1;
    }
    return parse_type(find_value(dictionary, "descr"), array, error) &&
           parse_shape(find_value(dictionary, "shape"), array, error);
}

bool kiln_npy_open(kiln_npy *array, const void *bytes, size_t size, kiln_error *error) {
    *array = (kiln_npy){.size = size, .at = bytes, .end = (const uint8_t *)bytes + size};
    return read_header(array, error);
}

bool kiln_npy_open_member(kiln_npy *array, zip_t *zip, int64_t member, kiln_error *error) {
    *array = (kiln_npy){.at = array->buffer, .end = array->buffer};
    zip_stat_t status;
    if (zip_stat_index(zip, (zip_uint64_t)member, 0, &status) == 0) {
        array->size = status.size;
        array->member = zip_fopen_index(zip, (zip_uint64_t)member, 0);
    }
    return (array->member || kiln_fail(error, KILN_ERROR_INPUT, "%s", zip_strerror(zip))) &&
           read_header(array, error);
}

void kiln_npy_close(kiln_npy *array) {
    if (array->member) {
        zip_fclose(array->member);
        array->member = NULL;
    }
}

static bool holds_text(const kiln_npy *array) {
    return array->kind == 'S' || array->kind == 'U';
}

bool kiln_npy_check_numbers(const kiln_npy *array, kiln_error *error) {
    if (holds_text(array)) {
        return kiln_fail(error, KILN_ERROR_INPUT, "holds text, not numbers");
    }
    double wanted = array->item_size;
    for (unsigned i = 0; i < array->dimensions; i++) {
        wanted *= (double)array->shape[i];
    }
    wanted += (double)array->data_start;
    return (double)array->size == wanted ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "truncated or damaged: its shape calls for %.0f bytes, but it has %llu",
                     wanted, (unsigned long long)array->size);
}

static double decode_float(uint64_t word, unsigned size) {
    if (size == sizeof(double)) {
        double value = 0;
        memcpy(&value, &word, sizeof value);
        return value;
    }
    if (size == sizeof(float)) {
        uint32_t narrow = (uint32_t)word;
        float value = 0;
        memcpy(&value, &narrow, sizeof value);
        return value;
    }
    // Half precision: a sign, five bits of exponent and ten of fraction.
    int exponent = (int)(word >> 10 & 0x1F);
    double fraction = (double)(word & 0x3FF);
    double magnitude = exponent == 0x1F ? INFINITY
                       : exponent == 0  ? ldexp(fraction, -24)
                                        : ldexp(0x400 + fraction, exponent - 25);
    return word >> 15 ? -magnitude : magnitude;
}

static kiln_number decode(const kiln_npy *array, const uint8_t *bytes) {
    uint64_t word = load(bytes, array->item_size, array->big_endian);
    if (array->kind == 'f') {
        return (kiln_number){decode_float(word, array->item_size), 0};
    }
    if (array->kind == 'i') {
        uint64_t sign = UINT64_C(1) << (8 * array->item_size - 1);
        return kiln_number_from_integer((int64_t)((word ^ sign) - sign));
    }
    return word > INT64_MAX ? (kiln_number){(double)word, 0}
                            : kiln_number_from_integer((int64_t)word);
}

bool kiln_npy_numbers(kiln_npy *array, kiln_number *numbers, size_t count, kiln_error *error) {
    while (count > 0) {
        if (!fetch(array, array->item_size, error)) {
            return false;
        }
        size_t batch = KILN_MIN(count, (size_t)(array->end - array->at) / array->item_size);
        for (size_t i = 0; i < batch; i++, array->at += array->item_size) {
            *numbers++ = decode(array, array->at);
        }
        count -= batch;
    }
    return true;
}

bool kiln_npy_text(kiln_npy *array, char *text, size_t size, kiln_error *error) {
    unsigned width = array->kind == 'U' ? 4 : 1;
    if (!holds_text(array) || array->item_size / width >= size) {
        return kiln_fail(error, KILN_ERROR_INPUT, "must be a short word");
    }
    if (!fetch(array, array->item_size, error)) {
        return false;
    }
    for (unsigned at = 0; at < array->item_size; at += width) {
        *text++ = (char)load(array->at + at, width, array->big_endian);
    }
    *text = '\0';
    return true;
}

// The checksum is tested only by a read that meets the end.
bool kiln_npy_finish(kiln_npy *array, kiln_error *error) {
    uint8_t extra = 0;
    return (array->at == array->end &&
            (!array->member || zip_fread(array->member, &extra, 1) == 0)) ||
           kiln_fail(error, KILN_ERROR_INPUT, "damaged: its checksum or size is wrong");
}
