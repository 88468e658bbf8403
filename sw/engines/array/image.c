#include <stdlib.h>

#include "engines/array/array.h"

enum { CACHE_LINE = 64 };

static size_t rounded_up(size_t count, size_t multiple) {
    return (count + multiple - 1) / multiple * multiple;
}

kiln_array_image *kiln_array_image_new(const kiln_image *image, kiln_error *error) {
    if (image->widths.weight_bits > KILN_ARRAY_MOST_WEIGHT_BITS ||
        image->widths.field_bits > KILN_ARRAY_MOST_FIELD_BITS) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "an array holds couplings of up to %d bits and fields of up to %d",
                       KILN_ARRAY_MOST_WEIGHT_BITS, KILN_ARRAY_MOST_FIELD_BITS);
        return NULL;
    }
    uint32_t size = image->size;
    size_t stride = rounded_up(size, KILN_ARRAY_ROW_ALIGNMENT);
    size_t couplings_at = rounded_up(sizeof(kiln_array_image), CACHE_LINE);
    size_t bias_at = couplings_at + size * stride * sizeof(int16_t);
    char *block = kiln_allocate_aligned(bias_at + size * sizeof(int32_t), 1, error);
    int64_t *row = block ? kiln_allocate(size, sizeof *row, error) : NULL;
    if (!row) {
        free(block);
        return NULL;
    }
    int16_t *couplings = (int16_t *)(block + couplings_at);
    int32_t *bias = (int32_t *)(block + bias_at);
    for (uint32_t i = 0; i < size; i++) {
        bias[i] = (int32_t)image->bias[i];
        kiln_image_row(image, i, row);
        for (uint32_t j = 0; j < size; j++) {
            couplings[i * stride + j] = (int16_t)row[j];
        }
    }
    free(row);
    kiln_array_image *copy = (kiln_array_image *)block;
    *copy = (kiln_array_image){size, bias, couplings, stride, image->widths};
    return copy;
}
