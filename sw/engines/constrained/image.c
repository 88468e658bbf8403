#include "engines/constrained/image.h"

#include <math.h>
#include <stdlib.h>

uint32_t kiln_weight_level(double weight) {
    double whole = fmin(fmax(round(weight), 1), KILN_TOP_WEIGHT);
    int octave = ilogb(whole);
    return (uint32_t)((octave + ldexp(whole, -octave) - 1) * KILN_WEIGHT_OCTAVE);
}

kiln_constrained_image *kiln_constrained_image_new(kiln_image *qubo, uint32_t rows,
                                                   kiln_error *error) {
    kiln_constrained_image *image = qubo ? kiln_allocate(1, sizeof *image, error) : NULL;
    if (!image) {
        kiln_image_free(qubo);
        return NULL;
    }
    image->qubo = qubo;
    image->stride = (qubo->size + KILN_ROW_ALIGNMENT - 1) / KILN_ROW_ALIGNMENT * KILN_ROW_ALIGNMENT;
    image->coefficient =
        kiln_allocate((size_t)rows * image->stride, sizeof *image->coefficient, error);
    if (!image->coefficient) {
        kiln_constrained_image_free(image);
        return NULL;
    }
    return image;
}

void kiln_constrained_image_free(kiln_constrained_image *image) {
    if (image) {
        kiln_image_free(image->qubo);
        free(image->coefficient);
        free(image);
    }
}

void kiln_constrained_add_row(kiln_constrained_image *image, const int32_t *coefficient,
                              int64_t bound) {
    uint32_t row = image->rows++;
    int64_t least = 0;
    int64_t most = 0;
    for (uint32_t j = 0; j < image->qubo->size; j++) {
        image->coefficient[(size_t)row * image->stride + j] = coefficient[j];
        image->largest[row] = KILN_MAX(image->largest[row], abs(coefficient[j]));
        least += KILN_MIN(coefficient[j], 0);
        most += KILN_MAX(coefficient[j], 0);
    }
    image->bound[row] = KILN_MIN(KILN_MAX(bound, least - 1), most);
}

int64_t kiln_constrained_surplus(const kiln_constrained_image *image, uint32_t row,
                                 const uint16_t *state) {
    const int32_t *coefficient = kiln_constrained_row(image, row);
    int64_t load = 0;
    for (uint32_t j = 0; j < image->qubo->size; j++) {
        load += state[j] ? coefficient[j] : 0;
    }
    return load - image->bound[row];
}

kiln_widths kiln_constrained_widths(const kiln_constrained_image *image) {
    kiln_widths widths = image->qubo->widths;
    for (uint32_t row = 0; row < image->rows; row++) {
        widths.weight_bits = KILN_MAX(widths.weight_bits, kiln_signed_bits(image->largest[row]));
    }
    return widths;
}

unsigned kiln_constrained_field_bits(const kiln_constrained_image *image,
                                     const kiln_row_weights *weights) {
    // A flip changes a row's excess by no more than its coefficient.
    int64_t sum = 0;
    for (uint32_t row = 0; row < image->rows; row++) {
        int64_t weight = weights->rise ? KILN_TOP_WEIGHT : kiln_weight_at(weights->level[row]);
        sum += weight * image->largest[row];
    }
    int64_t penalty = -(-sum >> weights->shift);
    int64_t field = kiln_signed_limit(image->qubo->widths.field_bits);
    return penalty > INT64_MAX - field ? 65 : kiln_signed_bits(field + penalty);
}

bool kiln_constrained_prove(const kiln_constrained_image *image, const kiln_row_weights *weights,
                            unsigned field_bits, kiln_error *error) {
    unsigned needed = kiln_constrained_field_bits(image, weights);
    return needed <= field_bits ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "the core holds %u bits a field, and these weights need %u", field_bits,
                     needed);
}
