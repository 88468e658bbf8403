// Replica exchange: states stand on a ladder of fixed temperatures, and neighbours swap rungs by
// the Metropolis rule. Rung 0 is the hottest.
#ifndef KILN_TEMPERING_H
#define KILN_TEMPERING_H

#include "search/engine.h"

// Sets the plan's `search` and `replicas` as the options ask. Restarts have no replicas.
void kiln_choose_search(kiln_plan *plan, int usual_replicas);

typedef struct {
    uint32_t rungs;
    void *context;
    double (*temperature)(void *context, uint32_t rung);

    // The energy of the state on rung `hot` less that of the state on the next, as rung `judge`
    // reckons them. Rungs may have biases of their own.
    double (*energy_gap)(void *context, uint32_t hot, uint32_t judge);

    // Exchanges the states on rung `hot` and the next.
    void (*swap)(void *context, uint32_t hot);
} kiln_ladder;

// Offers an exchange to every other pair of neighbours, the even and the odd ones in alternate
// rounds. Returns how many were made.
uint32_t kiln_ladder_exchange(const kiln_ladder *ladder, uint32_t round, kiln_random *random);

#endif
