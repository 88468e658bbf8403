// The state of one replica.
#include <stdlib.h>
#include <string.h>

#include "engines/sweep/kernel.h"

bool kiln_scan_init(kiln_scan *scan, const kiln_image *image, kiln_error *error) {
    scan->image = image;
    scan->bytes = image->widths.field_bits <= 16 && image->cell_bytes == 2 ? 2 : 4;
    scan->field = kiln_allocate_aligned(image->stride, scan->bytes, error);
    scan->sign = kiln_allocate_aligned(image->stride, scan->bytes, error);
    return scan->field && scan->sign;
}

void kiln_scan_free(kiln_scan *scan) {
    free(scan->field);
    free(scan->sign);
}

void kiln_scan_clear(kiln_scan *scan, uint32_t one_hot_side) {
    const kiln_image *image = scan->image;
    // The padding is given a field so high that its flips are hardly ever looked at.
    int64_t highest = kiln_signed_limit(8 * scan->bytes);
    for (uint32_t j = 0; j < image->stride; j++) {
        kiln_cell_set(scan->field, j, scan->bytes,
                      (int32_t)(j < image->size ? image->bias[j] : highest));
    }
    memset(scan->sign, 0, (size_t)image->stride * scan->bytes);
    scan->energy = 0;
    scan->one_hot = kiln_one_hot_empty(one_hot_side);
}

void kiln_scan_aim(const kiln_scan *scan, const uint8_t *bits, void *thresholds) {
    const kiln_image *image = scan->image;
    int32_t highest = (int32_t)kiln_signed_limit(8 * scan->bytes);
    for (uint32_t j = 0; j < image->stride; j++) {
        bool differs = j < image->size && bits[j] != -kiln_cell_at(scan->sign, j, scan->bytes);
        kiln_cell_set(thresholds, j, scan->bytes, differs ? highest : -highest - 1);
    }
}

// The inner loop's fixed length lets the compiler vectorise it at -O2.
static inline void copy_bits(uint8_t *restrict bits, const void *restrict signs, size_t stride,
                             unsigned bytes) {
    for (size_t block = 0; block < stride; block += KILN_ROW_ALIGNMENT) {
        for (size_t j = 0; j < KILN_ROW_ALIGNMENT; j++) {
            bits[block + j] = kiln_cell_at(signs, block + j, bytes) & 1;
        }
    }
}

void kiln_scan_keep(const kiln_scan *scan, kiln_sweep_best *best) {
    bool feasible = scan->one_hot.violations == 0;
    if (!kiln_beats_best(feasible, scan->energy, best->feasible, best->energy)) {
        return;
    }
    best->feasible = feasible;
    best->energy = scan->energy;
    if (scan->bytes == 2) {
        copy_bits(best->bits, scan->sign, scan->image->stride, 2);
    } else {
        copy_bits(best->bits, scan->sign, scan->image->stride, 4);
    }
}
