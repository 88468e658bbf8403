// A QUBO in integers of known width: what the engines that flip bits anneal.
#ifndef KILN_IMAGE_H
#define KILN_IMAGE_H

#include "anneal/widths.h"
#include "base/base.h"

// Dense rows are padded with zeros to a multiple of this, so that vector loops need no tail.
enum { KILN_ROW_ALIGNMENT = 32 };

typedef struct {
    uint32_t size;      // variables
    kiln_widths widths; // the narrowest that the host has proved to hold every state

    // E(x) = sum bias[j] x[j] + sum over i < j of W[i][j] x[i] x[j]. W is symmetric
    // with a zero diagonal; read it with kiln_image_row() unless speed matters.
    int64_t *bias;
    int64_t bias_slack;  // `widths` also hold with any bias moved this far either way
    unsigned cell_bytes; // 2, 4 or 8
    void *cells;
    uint32_t stride;   // dense: cells in a row
    size_t *row_start; // sparse: size + 1 entries; NULL if dense
    uint32_t *column;  // sparse

} kiln_image;

// Fails if such an image would take too much memory.
bool kiln_image_fits(uint32_t size, unsigned weight_bits, size_t couplings, kiln_error *error);

// An image with room for `couplings` non-zero entries (both triangles) of up to
// `weight_bits`. It is stored densely or sparsely, whichever anneals faster. Set every row in
// ascending order, then call kiln_image_prove().
kiln_image *kiln_image_new(uint32_t size, unsigned weight_bits, size_t couplings,
                           kiln_error *error);
void kiln_image_set_row(kiln_image *image, uint32_t row, int64_t bias, uint32_t count,
                        const uint32_t *column, const int64_t *value);

// Works out `widths` from the coefficients. Fails if some state would overflow 64 bits.
bool kiln_image_prove(kiln_image *image, kiln_error *error);

// All three steps, from a full symmetric size x size matrix.
kiln_image *kiln_image_from_matrix(uint32_t size, const int64_t *bias, const int64_t *couplings,
                                   kiln_error *error);
void kiln_image_free(kiln_image *image);

// Writes the row's `size` couplings.
void kiln_image_row(const kiln_image *image, uint32_t row, int64_t *couplings);

// A variable's bias plus its couplings to the variables that are set in `state`.
int64_t kiln_image_field(const kiln_image *image, const uint16_t *state, uint32_t variable);

static inline int64_t kiln_image_cell(const kiln_image *image, size_t index) {
    switch (image->cell_bytes) {
    case sizeof(int16_t):
        return ((const int16_t *)image->cells)[index];
    case sizeof(int32_t):
        return ((const int32_t *)image->cells)[index];
    default:
        return ((const int64_t *)image->cells)[index];
    }
}

#endif
