// A recipe in the integers of one device: its image, its weights and its schedule.
#ifndef KILN_CONSTRAINED_ANNEALER_H
#define KILN_CONSTRAINED_ANNEALER_H

#include "engines/constrained/recipe.h"

typedef struct {
    kiln_constrained_image *image;
    kiln_quantisation quantisation;
    kiln_row_schedule schedule; // in steps of the integer cost
    kiln_row_weights weights;   // but for their rise and fall, which follow an anneal's length
    bool adapts;

    double row_scale[KILN_MOST_CORE_ROWS]; // steps of the image's load in one of the problem's
    unsigned row_bits;
    uint32_t rounded_rows;
    bool weights_capped; // a fixed weight is more than the device holds
} kiln_row_annealer;

// Exact if the problem fits `widths` and --weight-bits. Otherwise the cost is scaled and rounded,
// and rows are rounded so that whatever they allow, the problem does too. It replaces any image
// that the annealer has.
bool kiln_row_annealer_build(kiln_row_annealer *annealer, const kiln_task *task,
                             const kiln_placement *placement, const kiln_row_recipe *recipe,
                             kiln_widths widths, kiln_error *error);
void kiln_row_annealer_free(kiln_row_annealer *annealer);

// One anneal from all zeros, with no key yet. Its details are put in `weights`.
kiln_job kiln_row_annealer_job(const kiln_row_annealer *annealer, const kiln_tuning *tuning,
                               uint64_t iterations, kiln_row_weights *weights);

// What a level charges, in steps of the integer cost for a step of the row's load.
double kiln_row_annealer_weight(const kiln_row_annealer *annealer, uint32_t row, uint32_t level);

#endif
