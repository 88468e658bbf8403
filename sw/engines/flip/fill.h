// Feedback on the biases of a one-hot grid. A permutation changes by way of holes: lines with no 1.
// Too few, and the state freezes; too many, or always in the same lines, and it is never feasible.
// So each line has a reward for being filled, which rises while it is found empty and otherwise
// decays. Every permutation earns all the rewards, so their order is not changed.
#ifndef KILN_FILL_H
#define KILN_FILL_H

#include "qubo/image.h"

// Arrays of lines hold the rows, then the columns. Energies are in the image's units.
typedef struct {
    const kiln_image *image;
    uint32_t side;
    double *reward;
    double *urgency; // grows while a line stays wrong
    int64_t *bias;   // the image's, less the rewards
    double holes;    // the number to aim for
} kiln_fill;

bool kiln_fill_init(kiln_fill *fill, const kiln_image *image, uint32_t side, kiln_error *error);
void kiln_fill_free(kiln_fill *fill);
void kiln_fill_reset(kiln_fill *fill);

// Counts the 1s of each line.
void kiln_fill_count(uint32_t side, const uint16_t *state, uint32_t *ones);

// `ones` describes the state after a stage, and `saw_feasible` the whole of the stage.
void kiln_fill_adapt(kiln_fill *fill, const uint32_t *ones, bool saw_feasible, double temperature);

// Sets the rewards so that clearing any one 1 of this permutation matrix costs `binding`.
void kiln_fill_bind(kiln_fill *fill, const uint16_t *permutation, double binding);

// What the rewards take off the energy of a state with these counts.
int64_t kiln_fill_earned(const kiln_fill *fill, const uint32_t *ones);

#endif
