#include "qubo/image.h"

#include <stdlib.h>
#include <string.h>

// A scattered update costs about as much as this many cells of a vector update.
enum { SPARSE_COST = 12 };

#define MAX_IMAGE_BYTES 0x1p31

static uint32_t stride_of(uint32_t size) {
    return (size + KILN_ROW_ALIGNMENT - 1) / KILN_ROW_ALIGNMENT * KILN_ROW_ALIGNMENT;
}

static unsigned cell_bytes_of(unsigned weight_bits) {
    return weight_bits <= 16 ? 2 : weight_bits <= 32 ? 4 : 8;
}

static bool is_sparse(uint32_t size, size_t couplings) {
    return couplings * SPARSE_COST < (size_t)size * stride_of(size);
}

bool kiln_image_fits(uint32_t size, unsigned weight_bits, size_t couplings, kiln_error *error) {
    double cell_bytes = cell_bytes_of(weight_bits);
    double bytes = is_sparse(size, couplings) ? (double)couplings * (cell_bytes + sizeof(uint32_t))
                                              : (double)size * stride_of(size) * cell_bytes;
    if (bytes > MAX_IMAGE_BYTES) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "the couplings of %u variables would take %.1f GiB, and the limit is "
                         "%.0f GiB; narrower couplings (--weight-bits 16) or, for a QAP or TSP, "
                         "--moves permutation take less",
                         size, bytes / 0x1p30, MAX_IMAGE_BYTES / 0x1p30);
    }
    return true;
}

static bool allocate_cells(kiln_image *image, size_t couplings, kiln_error *error) {
    size_t dense_cells = (size_t)image->size * image->stride;
    bool sparse = is_sparse(image->size, couplings);
    if (sparse) {
        image->row_start = kiln_allocate(image->size + 1, sizeof *image->row_start, error);
        image->column = kiln_allocate_aligned(couplings, sizeof *image->column, error);
    }
    image->cells =
        kiln_allocate_aligned(sparse ? couplings : dense_cells, image->cell_bytes, error);
    return image->cells && (!sparse || (image->row_start && image->column));
}

kiln_image *kiln_image_new(uint32_t size, unsigned weight_bits, size_t couplings,
                           kiln_error *error) {
    if (!kiln_image_fits(size, weight_bits, couplings, error)) {
        return NULL;
    }
    kiln_image *image = kiln_allocate(1, sizeof *image, error);
    if (!image) {
        return NULL;
    }
    image->size = size;
    image->stride = stride_of(size);
    image->cell_bytes = cell_bytes_of(weight_bits);
    image->bias = kiln_allocate(size, sizeof *image->bias, error);
    if (!image->bias || !allocate_cells(image, couplings, error)) {
        kiln_image_free(image);
        return NULL;
    }
    return image;
}

void kiln_image_free(kiln_image *image) {
    if (image) {
        free(image->bias);
        free(image->cells);
        free(image->row_start);
        free(image->column);
        free(image);
    }
}

static void set_cell(kiln_image *image, size_t index, int64_t value) {
    switch (image->cell_bytes) {
    case sizeof(int16_t):
        ((int16_t *)image->cells)[index] = (int16_t)value;
        break;
    case sizeof(int32_t):
        ((int32_t *)image->cells)[index] = (int32_t)value;
        break;
    default:
        ((int64_t *)image->cells)[index] = value;
    }
}

void kiln_image_set_row(kiln_image *image, uint32_t row, int64_t bias, uint32_t count,
                        const uint32_t *column, const int64_t *value) {
    image->bias[row] = bias;
    if (!image->row_start) {
        for (uint32_t k = 0; k < count; k++) {
            set_cell(image, (size_t)row * image->stride + column[k], value[k]);
        }
        return;
    }
    size_t next = image->row_start[row];
    for (uint32_t k = 0; k < count; k++) {
        if (value[k] != 0) {
            image->column[next] = column[k];
            set_cell(image, next++, value[k]);
        }
    }
    image->row_start[row + 1] = next;
}

static size_t first_cell(const kiln_image *image, uint32_t row) {
    return image->row_start ? image->row_start[row] : (size_t)row * image->stride;
}

void kiln_image_row(const kiln_image *image, uint32_t row, int64_t *couplings) {
    size_t first = first_cell(image, row);
    if (!image->row_start) {
        for (uint32_t j = 0; j < image->size; j++) {
            couplings[j] = kiln_image_cell(image, first + j);
        }
        return;
    }
    memset(couplings, 0, image->size * sizeof *couplings);
    for (size_t k = first; k < image->row_start[row + 1]; k++) {
        couplings[image->column[k]] = kiln_image_cell(image, k);
    }
}

int64_t kiln_image_field(const kiln_image *image, const uint16_t *state, uint32_t variable) {
    int64_t field = image->bias[variable];
    size_t first = first_cell(image, variable);
    size_t end = image->row_start ? image->row_start[variable + 1] : first + image->size;
    for (size_t k = first; k < end; k++) {
        field +=
            state[image->row_start ? image->column[k] : k - first] ? kiln_image_cell(image, k) : 0;
    }
    return field;
}

typedef struct {
    kiln_int128 sum;
    kiln_int128 sum_of_magnitudes;
    int64_t largest;
} row_summary;

// Cells of 16 bits are read in blocks. So many of them cannot overflow a 32-bit sum.
enum { BLOCK = 8, MOST_BLOCKS = 1 << 15 };

// Each place in a block has its own sums, which lets the compiler vectorise the loop at -O2.
static row_summary summarise_short_cells(const int16_t *cells, size_t blocks) {
    int32_t sums[BLOCK] = {0};
    uint32_t magnitudes[BLOCK] = {0};
    uint16_t largest[BLOCK] = {0};
    for (const int16_t *end = cells + blocks * BLOCK; cells < end; cells += BLOCK) {
        for (size_t k = 0; k < BLOCK; k++) {
            int16_t negated = (int16_t)-cells[k];
            uint16_t magnitude = (uint16_t)(cells[k] > negated ? cells[k] : negated);
            sums[k] += cells[k];
            magnitudes[k] += magnitude;
            largest[k] = magnitude > largest[k] ? magnitude : largest[k];
        }
    }
    int64_t sum = 0;
    int64_t sum_of_magnitudes = 0;
    int64_t most = 0;
    for (size_t k = 0; k < BLOCK; k++) {
        sum += sums[k];
        sum_of_magnitudes += magnitudes[k];
        most = KILN_MAX(most, largest[k]);
    }
    return (row_summary){sum, sum_of_magnitudes, most};
}

static row_summary summarise_row(const kiln_image *image, uint32_t row) {
    size_t first = first_cell(image, row);
    size_t end = first_cell(image, row + 1);
    size_t blocks =
        image->cell_bytes == sizeof(int16_t) ? KILN_MIN((end - first) / BLOCK, MOST_BLOCKS) : 0;
    row_summary summary = summarise_short_cells((const int16_t *)image->cells + first, blocks);
    for (size_t k = first + blocks * BLOCK; k < end; k++) {
        int64_t cell = kiln_image_cell(image, k);
        summary.sum += cell;
        summary.sum_of_magnitudes += llabs(cell);
        summary.largest = KILN_MAX(summary.largest, llabs(cell));
    }
    return summary;
}

bool kiln_image_prove(kiln_image *image, kiln_error *error) {
    kiln_int128 weight = 0;
    kiln_int128 bias = 0;
    kiln_int128 field = 0;
    kiln_int128 twice_highest = 0;
    kiln_int128 twice_lowest = 0;
    for (uint32_t row = 0; row < image->size; row++) {
        row_summary cells = summarise_row(image, row);
        weight = KILN_MAX(weight, cells.largest);
        kiln_int128 high = (kiln_int128)image->bias[row] + image->bias_slack;
        kiln_int128 low = (kiln_int128)image->bias[row] - image->bias_slack;
        kiln_int128 positive = (cells.sum_of_magnitudes + cells.sum) / 2;
        kiln_int128 negative = cells.sum - positive;
        bias = KILN_MAX(bias, KILN_MAX(high, -low));
        field = KILN_MAX(field, KILN_MAX(high + positive, -(low + negative)));

        // A set variable adds its bias and half of its couplings to other set variables.
        twice_highest += KILN_MAX(2 * high + positive, 0);
        twice_lowest += KILN_MIN(2 * low + negative, 0);
    }
    image->widths = (kiln_widths){
        .weight_bits = kiln_signed_bits(weight),
        .bias_bits = kiln_signed_bits(bias),
        .field_bits = kiln_signed_bits(field),
        .energy_bits = kiln_signed_bits(KILN_MAX(twice_highest, -twice_lowest) / 2),
    };
    unsigned widest = KILN_MAX(image->widths.field_bits, image->widths.energy_bits);
    if (widest > 64) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "the energy could need %u bits, and 64 is the most; use fewer "
                         "--weight-bits",
                         widest);
    }
    return true;
}

kiln_image *kiln_image_from_matrix(uint32_t size, const int64_t *bias, const int64_t *couplings,
                                   kiln_error *error) {
    size_t count = 0;
    int64_t largest = 0;
    for (size_t k = 0; k < (size_t)size * size; k++) {
        count += couplings[k] != 0;
        largest = KILN_MAX(largest, llabs(couplings[k]));
    }
    uint32_t *columns = kiln_allocate(size, sizeof *columns, error);
    kiln_image *image =
        columns ? kiln_image_new(size, kiln_signed_bits(largest), count, error) : NULL;
    for (uint32_t j = 0; image && j < size; j++) {
        columns[j] = j;
    }
    for (uint32_t row = 0; image && row < size; row++) {
        kiln_image_set_row(image, row, bias[row], size, columns, couplings + (size_t)row * size);
    }
    free(columns);
    if (image && !kiln_image_prove(image, error)) {
        kiln_image_free(image);
        return NULL;
    }
    return image;
}
