// Lagrange multipliers for the lines (rows and columns) of a one-hot grid.
//
// Single flips get from one permutation to another through states in which some lines are empty.
// With too few empty lines the state freezes; with too many, or always the same ones, it is never
// feasible. So each line has a multiplier, which is taken off the bias of each of its variables. It
// rises while the line is found empty, and otherwise decays. Every permutation gains the sum of all
// the multipliers, so the permutations keep their order.
#ifndef KILN_MULTIPLIERS_H
#define KILN_MULTIPLIERS_H

#include "qubo/image.h"
#include "search/tuning.h"

// Arrays of lines hold the rows, then the columns. Energies are in the image's units.
typedef struct {
    const kiln_image *image;
    const kiln_tuning *tuning;
    uint32_t side;
    double *value;
    double *gain;  // of each line's step, which grows while the line stays wrong
    int64_t *bias; // the image's, less the multipliers
} kiln_multipliers;

bool kiln_multipliers_init(kiln_multipliers *multipliers, const kiln_image *image, uint32_t side,
                           const kiln_tuning *tuning, kiln_error *error);
void kiln_multipliers_free(kiln_multipliers *multipliers);
void kiln_multipliers_reset(kiln_multipliers *multipliers);

// Counts the 1s of each line.
void kiln_count_line_ones(uint32_t side, const uint16_t *state, uint32_t *ones);

// `ones` describes the state after a stage, and `saw_feasible` the whole of the stage.
void kiln_multipliers_update(kiln_multipliers *multipliers, const uint32_t *ones, bool saw_feasible,
                             double temperature);

// Sets them so that clearing any one 1 of this permutation matrix costs `binding`.
void kiln_multipliers_bind(kiln_multipliers *multipliers, const uint16_t *permutation,
                           double binding);

// What they take off the energy of a state with these counts.
int64_t kiln_multipliers_total(const kiln_multipliers *multipliers, const uint32_t *ones);

#endif
