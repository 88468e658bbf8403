// Improves a tour by warming a copy, cooling it again and splicing the two. Every region that came
// out better is kept and every other undone, so the gains in a long tour add up.
#include "engines/permutation/moves.h"
#include "engines/permutation/restarts.h"

#include <math.h>
#include <string.h>

// Splices `tour` with the copy both ways round, and keeps the shorter result.
static int64_t splice(kiln_perm_polisher *self, kiln_perm_search *search, uint16_t *tour,
                      uint32_t *differing) {
    *differing = kiln_splice(self->splicer, tour, self->copy);
    kiln_splice(self->splicer, self->copy, tour);
    int64_t energy = kiln_perm_energy(search->matrices, tour);
    int64_t other = kiln_perm_energy(search->matrices, self->copy);
    if (other <= energy) {
        memcpy(tour, self->copy, search->n * sizeof *tour);
        energy = other;
    }
    kiln_perm_search_keep(search, tour, energy);
    return energy;
}

static int64_t warm_and_splice(kiln_perm_polisher *self, kiln_perm_search *search, uint16_t *tour) {
    kiln_random *random = &search->run->random;
    double from = self->temperature * exp2(kiln_random_unit(random) - 0.5);
    double sweeps = search->tuning->tour_polish_sweeps *
                    exp2(search->tuning->tour_polish_octaves * kiln_random_unit(random));
    memcpy(self->copy, tour, search->n * sizeof *tour);
    kiln_perm_search_job(search, self->copy, self->copy, from,
                         from / search->tuning->tour_polish_fall, (uint64_t)(sweeps * search->n));
    kiln_perm_search_quench(search, self->copy);
    if (search->failed) {
        return INT64_MAX;
    }
    uint32_t differing = 0;
    int64_t energy = splice(self, search, tour, &differing);
    double factor = exp(search->tuning->tour_polish_gain *
                        (search->tuning->tour_polish_disturbed - (double)differing / search->n));
    self->temperature = kiln_perm_in_range(search->plan, self->temperature * factor);
    return energy;
}

void kiln_perm_polish(kiln_perm_polisher *self, kiln_perm_search *search, uint16_t *tour,
                      uint64_t patience) {
    int64_t lowest = INT64_MAX;
    uint64_t last_gain = search->run->iterations;
    while (search->run->iterations - last_gain < patience && kiln_perm_search_left(search) > 0) {
        int64_t energy = warm_and_splice(self, search, tour);
        if (energy < lowest) {
            lowest = energy;
            last_gain = search->run->iterations;
        }
    }
    if (lowest < INT64_MAX && !search->failed) {
        uint32_t differing = 0;
        memcpy(self->copy, search->best, search->n * sizeof *self->copy);
        splice(self, search, tour, &differing);
    }
}
