// A table of distances that is being read, which may give only one of each pair's two directions.
#ifndef KILN_DISTANCES_H
#define KILN_DISTANCES_H

#include "problem/build.h"

typedef struct {
    kiln_matrix matrix;
    uint8_t *given; // for each entry
    bool in_use[2]; // whether anything but zero lies below, and above, the diagonal
    bool has_negative;
} kiln_distances;

bool kiln_distances_init(kiln_distances *distances, uint32_t n, kiln_error *error);
void kiln_distances_free(kiln_distances *distances);
bool kiln_distances_set(kiln_distances *distances, uint32_t from, uint32_t to, kiln_number length,
                        kiln_error *error);

// Fills each gap from the other direction, and builds the TSP. `name` is for notes.
bool kiln_distances_build(kiln_distances *distances, const char *name, kiln_problem *problem,
                          kiln_error *error);

#endif
