#include "engines/array/origin.h"

#include <stdlib.h>

// Returns the number of couplings that are not zero.
static size_t follow_external_fields(const kiln_image *image, int64_t *row, uint16_t *bits) {
    size_t couplings = 0;
    for (uint32_t i = 0; i < image->size; i++) {
        kiln_image_row(image, i, row);
        int64_t twice_field = 2 * image->bias[i];
        for (uint32_t j = 0; j < image->size; j++) {
            twice_field += row[j];
            couplings += row[j] != 0;
        }
        bits[i] = twice_field < 0;
    }
    return couplings;
}

// A variable's new bias is what flipping it costs at the origin.
static void move_rows(const kiln_image *image, int64_t *row, const uint32_t *columns,
                      kiln_array_origin *origin) {
    const uint16_t *bits = origin->bits;
    int64_t twice_energy = 0;
    for (uint32_t i = 0; i < image->size; i++) {
        int64_t field = kiln_image_field(image, bits, i);
        twice_energy += bits[i] ? image->bias[i] + field : 0;
        kiln_image_row(image, i, row);
        for (uint32_t j = 0; j < image->size; j++) {
            row[j] = bits[i] == bits[j] ? row[j] : -row[j];
        }
        kiln_image_set_row(origin->image, i, bits[i] ? -field : field, image->size, columns, row);
    }
    origin->energy = twice_energy / 2;
}

static bool move(const kiln_image *image, int64_t *row, uint32_t *columns,
                 kiln_array_origin *origin, kiln_error *error) {
    size_t couplings = follow_external_fields(image, row, origin->bits);
    origin->image = kiln_image_new(image->size, image->widths.weight_bits, couplings, error);
    if (!origin->image) {
        return false;
    }
    for (uint32_t j = 0; j < image->size; j++) {
        columns[j] = j;
    }
    move_rows(image, row, columns, origin);
    return kiln_image_prove(origin->image, error);
}

bool kiln_array_origin_choose(const kiln_image *image, kiln_array_origin *origin,
                              kiln_error *error) {
    uint32_t size = image->size;
    *origin = (kiln_array_origin){.bits = kiln_allocate(size, sizeof *origin->bits, error)};
    int64_t *row = kiln_allocate(size, sizeof *row, error);
    uint32_t *columns = kiln_allocate(size, sizeof *columns, error);
    bool moved = origin->bits && row && columns && move(image, row, columns, origin, error);
    free(row);
    free(columns);
    return moved;
}

void kiln_array_origin_free(kiln_array_origin *origin) {
    kiln_image_free(origin->image);
    free(origin->bits);
    *origin = (kiln_array_origin){0};
}
