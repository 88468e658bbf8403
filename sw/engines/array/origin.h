// Every anneal on the array starts from all zeros. Replacing some variables by their complements
// makes that a better state, and costs the device nothing.
#ifndef KILN_ARRAY_ORIGIN_H
#define KILN_ARRAY_ORIGIN_H

#include "qubo/image.h"

// The moved image's state x stands for the original's x ^ bits, whose energy is `energy` higher.
typedef struct {
    kiln_image *image;
    uint16_t *bits;
    int64_t energy;
} kiln_array_origin;

// Sets each variable that would lower the energy if all of the others were one half: in Ising form,
// each spin follows its own external field. Free the origin also after a failure.
bool kiln_array_origin_choose(const kiln_image *image, kiln_array_origin *origin,
                              kiln_error *error);
void kiln_array_origin_free(kiln_array_origin *origin);

#endif
