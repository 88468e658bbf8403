// Chooses temperatures by how often they would lift a state out of a local minimum.
#ifndef KILN_RISES_H
#define KILN_RISES_H

#include "qubo/objective.h"
#include "search/tuning.h"

enum { KILN_RISE_BINS = 640 };

// A histogram of what moves would add to the energy.
typedef struct {
    int bins_an_octave;
    double coldest_octave; // the range in which a temperature is sought
    double hottest_octave;
    int bisections;

    double count[KILN_RISE_BINS];
    double sum[KILN_RISE_BINS];
    double total;
} kiln_rises;

// Empty histograms: for rises of any size, and a coarser one for whole numbers of up to 64 bits.
kiln_rises kiln_rises_of_reals(void);
kiln_rises kiln_rises_of_integers(void);

// Moves that do not go up are left out.
void kiln_rises_add(kiln_rises *rises, double rise);

// The rises at the end of a greedy descent. It depends on no seed.
bool kiln_rises_after_descent(const kiln_objective *objective, kiln_rises *rises,
                              kiln_error *error);

// The temperature that accepts this share of the rises; 1 if there are none.
double kiln_rises_temperature(const kiln_rises *rises, double share);

// The temperature at which an anneal from `start` should end.
double kiln_rises_final_temperature(const kiln_rises *rises, double start,
                                    const kiln_tuning *tuning);

#endif
