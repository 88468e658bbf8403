// What the constrained engine anneals: a QUBO, dense inequalities, and a weight for each of those.
// docs/constrained-core.md defines the arithmetic.
#ifndef KILN_CONSTRAINED_IMAGE_H
#define KILN_CONSTRAINED_IMAGE_H

#include "kiln/registers.h"
#include "qubo/image.h"

enum {
    KILN_MOST_CORE_ROWS = 64,        // of any core, and of the model
    KILN_MOST_COEFFICIENT_BITS = 32, // in the model
    KILN_WEIGHT_OCTAVE_BITS = 16,    // a level's fraction
    KILN_WEIGHT_OCTAVE = 1 << KILN_WEIGHT_OCTAVE_BITS,
    KILN_TOP_WEIGHT_LEVEL = (1 << KILN_PENALTY_LEVEL_BITS) - 1,
    KILN_TOP_WEIGHT = (1 << KILN_PENALTY_WEIGHT_BITS) - 1,
    KILN_MOST_WEIGHT_SHIFT = (1 << KILN_PENALTY_SHIFT_BITS) - 1,
};

// Row r holds if the sum of coefficient[r x stride + j] x[j] is at most bound[r].
typedef struct {
    kiln_image *qubo;
    uint32_t rows;
    uint32_t stride; // a multiple of KILN_ROW_ALIGNMENT; the padding is zeros
    int32_t *coefficient;
    int64_t bound[KILN_MOST_CORE_ROWS];
    int32_t largest[KILN_MOST_CORE_ROWS]; // each row's largest magnitude
} kiln_constrained_image;

// A job's `details`. A step of excess in row r costs kiln_weight_at(level[r]) / 2^shift.
typedef struct {
    uint32_t level[KILN_MOST_CORE_ROWS];
    uint32_t shift;
    uint32_t rise; // both 0 to keep the weights fixed
    uint32_t fall;
} kiln_row_weights;

// An outcome's `details`, which may be NULL: the rows as the run left them.
typedef struct {
    int64_t surplus[KILN_MOST_CORE_ROWS]; // the load less the bound
    uint32_t level[KILN_MOST_CORE_ROWS];
} kiln_row_states;

// From 1 to KILN_TOP_WEIGHT. It doubles with each KILN_WEIGHT_OCTAVE, and is linear in between.
static inline uint32_t kiln_weight_at(uint32_t level) {
    uint32_t mantissa = KILN_WEIGHT_OCTAVE + level % KILN_WEIGHT_OCTAVE;
    return (mantissa << level / KILN_WEIGHT_OCTAVE) >> KILN_WEIGHT_OCTAVE_BITS;
}

// The level of the nearest weight that there is.
uint32_t kiln_weight_level(double weight);

// An image with no rows yet, and room for `rows`. It takes over `qubo`, also when it fails. A NULL
// `qubo` has already failed.
kiln_constrained_image *kiln_constrained_image_new(kiln_image *qubo, uint32_t rows,
                                                   kiln_error *error);
void kiln_constrained_image_free(kiln_constrained_image *image);

// A bound beyond the loads that there are is moved to their edge, which changes no state's
// feasibility.
void kiln_constrained_add_row(kiln_constrained_image *image, const int32_t *coefficient,
                              int64_t bound);

static inline const int32_t *kiln_constrained_row(const kiln_constrained_image *image,
                                                  uint32_t row) {
    return image->coefficient + (size_t)row * image->stride;
}

int64_t kiln_constrained_surplus(const kiln_constrained_image *image, uint32_t row,
                                 const uint16_t *state);

// The QUBO's widths, with couplings wide enough for the rows' coefficients too.
kiln_widths kiln_constrained_widths(const kiln_constrained_image *image);

// The width that holds every change of energy with its penalty, whatever the weights adapt to.
unsigned kiln_constrained_field_bits(const kiln_constrained_image *image,
                                     const kiln_row_weights *weights);

// Fails unless that is at most `field_bits`. No job runs without this proof.
bool kiln_constrained_prove(const kiln_constrained_image *image, const kiln_row_weights *weights,
                            unsigned field_bits, kiln_error *error);

#endif
