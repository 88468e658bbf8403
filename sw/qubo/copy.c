#include "qubo/copy.h"

#include <string.h>

// Of some couplings, and 0.
typedef struct {
    int64_t lowest;
    int64_t highest;
} extremes;

// Whole blocks let the compiler vectorise the loop at -O2.
static extremes extremes_of_short(const int16_t *values, size_t blocks) {
    int16_t lowest = 0;
    int16_t highest = 0;
    for (size_t k = 0; k < blocks * KILN_ROW_ALIGNMENT; k++) {
        lowest = (int16_t)KILN_MIN(lowest, values[k]);
        highest = (int16_t)KILN_MAX(highest, values[k]);
    }
    return (extremes){lowest, highest};
}

static extremes extremes_of(kiln_packed values, size_t count) {
    size_t blocks = values.bytes == sizeof(int16_t) ? count / KILN_ROW_ALIGNMENT : 0;
    extremes found = extremes_of_short(values.items, blocks);
    for (size_t at = blocks * KILN_ROW_ALIGNMENT; at < count; at++) {
        found.lowest = KILN_MIN(found.lowest, kiln_packed_at(values, at));
        found.highest = KILN_MAX(found.highest, kiln_packed_at(values, at));
    }
    return found;
}

// Every caller passes a constant `bytes`, so that the loop has no choice to make.
static inline void scatter(kiln_image *image, const kiln_qubo *cost, unsigned bytes) {
    kiln_packed from = {cost->couplings.items, bytes};
    const uint32_t *column = cost->column;
    for (uint32_t row = 0; row < image->size; row++) {
        kiln_packed to = {(char *)image->cells + (size_t)row * image->stride * bytes, bytes};
#pragma GCC unroll 4
        for (size_t at = cost->row_start[row], end = cost->row_start[row + 1]; at < end; at++) {
            kiln_packed_set(to, column[at], kiln_packed_at(from, at));
        }
    }
}

static void fill_image(kiln_image *image, const kiln_qubo *cost) {
    size_t couplings = cost->row_start[image->size];
    memcpy(image->bias, cost->diagonal, image->size * sizeof *image->bias);
    if (!image->row_start && image->cell_bytes == sizeof(int16_t)) {
        scatter(image, cost, sizeof(int16_t));
    } else if (!image->row_start) {
        scatter(image, cost, sizeof(int32_t));
    } else if (couplings > 0) {
        memcpy(image->row_start, cost->row_start, (image->size + 1) * sizeof *image->row_start);
        memcpy(image->column, cost->column, couplings * sizeof *image->column);
        memcpy(image->cells, cost->couplings.items, couplings * image->cell_bytes);
    }
}

static kiln_quantisation report_on(const kiln_image *image, const kiln_qubo *cost,
                                   kiln_widths widths, extremes couplings) {
    uint64_t coefficients = cost->row_start[image->size] / 2;
    for (uint32_t j = 0; j < image->size; j++) {
        coefficients += cost->diagonal[j] != 0;
    }
    return (kiln_quantisation){
        .quantiser = "whole",
        .weight_bits = widths.weight_bits,
        .bias_bits = widths.bias_bits,
        .lossless_bits = kiln_lossless_bits(image->widths),
        .exact = true,
        .scale = 1,
        .constant = (double)cost->constant,
        .cost_coefficients = coefficients,
        .cost_levels = (uint64_t)(couplings.highest - couplings.lowest) + 1,
    };
}

static bool is_plain(const kiln_objective *objective) {
    return !kiln_is_constrained(objective->problem) && !objective->biases_move &&
           objective->alpha == 0 && objective->fill_bias == 0;
}

kiln_image *kiln_copy_qubo(const kiln_objective *objective, kiln_widths widths,
                           kiln_quantisation *report) {
    const kiln_problem *problem = objective->problem;
    const kiln_qubo *cost = &problem->cost;
    if (!is_plain(objective) || cost->couplings.bytes > sizeof(int32_t)) {
        return NULL;
    }
    size_t count = cost->row_start[problem->variables];
    extremes couplings = extremes_of(cost->couplings, count);
    unsigned weight_bits = kiln_signed_bits(KILN_MAX(couplings.highest, -couplings.lowest));
    kiln_image *image = kiln_image_new(problem->variables, weight_bits, count, NULL);
    if (image && image->cell_bytes == cost->couplings.bytes) {
        fill_image(image, cost);
        if (kiln_image_prove(image, NULL) && kiln_widths_hold(widths, image->widths)) {
            *report = report_on(image, cost, widths, couplings);
            return image;
        }
    }
    kiln_image_free(image);
    return NULL;
}
