// Turns Q = C + alpha G into an image of given widths, and measures what that loses.
#ifndef KILN_QUANTISE_H
#define KILN_QUANTISE_H

#include "qubo/range.h"

typedef enum {
    KILN_QUANTISER_DEFAULT,
    KILN_QUANTISER_WHOLE, // round Q as a whole
    KILN_QUANTISER_SPLIT, // round C and alpha apart, so that G keeps its exact shape
    KILN_QUANTISER_SHIFT, // shift right by whole bits, and saturate
} kiln_quantiser;

// Errors are in the units of the integer cost.
typedef struct {
    const char *quantiser;
    unsigned weight_bits;
    unsigned bias_bits;
    unsigned lossless_bits; // the width that would lose nothing; 0 if no width would
    bool exact;
    double scale;    // image energy for one unit of integer cost
    double constant; // Q(x) is about energy / scale + constant
    double alpha;    // the penalty weight that the image really holds
    double max_error;
    double rms_error;
    double relative_error;      // the error's root mean square over that of C
    uint64_t cost_coefficients; // not zero in C
    uint64_t lost_coefficients; // of those, the ones that leave no trace in the image
    uint64_t saturated;
    uint64_t cost_levels; // image steps that the couplings of C span; 1 means that none is left
    bool cost_erased;
} kiln_quantisation;

// Exact if the objective fits `widths` as it is; otherwise scaled to fill them, and rounded.
kiln_image *kiln_quantise(const kiln_objective *objective, const kiln_range *range,
                          kiln_widths widths, kiln_quantiser quantiser, kiln_quantisation *report,
                          kiln_error *error);

#endif
