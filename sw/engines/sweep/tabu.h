// Iterated tabu search. It crosses a penalty's barriers by forced steps, where an anneal would have
// to be so hot that the cost no longer counts.
#ifndef KILN_SWEEP_TABU_H
#define KILN_SWEEP_TABU_H

#include "engines/sweep/sweep.h"

bool kiln_sweep_tabu_suits(const kiln_image *image);

typedef struct kiln_sweep_tabu kiln_sweep_tabu;

// The first walk sets out from `start`, unless that is NULL. `tuning` outlives the search.
kiln_sweep_tabu *kiln_sweep_tabu_new(const kiln_sweep_setup *setup, const kiln_tuning *tuning,
                                     const uint8_t *start, kiln_error *error);
void kiln_sweep_tabu_free(kiln_sweep_tabu *tabu);

// One walk, from near the best state of the walks before it. It ends early at an energy of
// `target`. The outcome's `sweeps` are its moves.
kiln_sweep_outcome kiln_sweep_tabu_walk(kiln_sweep_tabu *tabu, int64_t target, kiln_random *random);

#endif
