// Chooses temperatures by how often they would lift a variable out of a local minimum.
#ifndef KILN_RISES_H
#define KILN_RISES_H

#include "qubo/objective.h"

enum { KILN_RISE_BINS_PER_OCTAVE = 4, KILN_RISE_OCTAVES = 160 };

// A histogram of what single flips would add to the energy. It starts zeroed.
typedef struct {
    double count[KILN_RISE_BINS_PER_OCTAVE * KILN_RISE_OCTAVES];
    double sum[KILN_RISE_BINS_PER_OCTAVE * KILN_RISE_OCTAVES];
    double total;
} kiln_rises;

// Flips that do not go up are left out.
void kiln_rises_add(kiln_rises *rises, double rise);

// The rises at the end of a greedy descent. It depends on no seed.
bool kiln_rises_after_descent(const kiln_objective *objective, kiln_rises *rises,
                              kiln_error *error);

// The temperature that accepts this share of the rises; 1 if there are none.
double kiln_rises_temperature(const kiln_rises *rises, double share);

#endif
