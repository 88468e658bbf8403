// Holds a QAP just above freezing, where it visits the most deep minima. That band is about a tenth
// of the temperature wide, so feedback finds it: a turn that displaces most facilities cools the
// next, and one that leaves many in place warms it.
#include "engines/permutation/restarts.h"

#include <math.h>
#include <string.h>

uint64_t kiln_perm_hold_length(uint32_t n) {
    return (uint64_t)ceil(n * n * sqrt(n) / 2);
}

void kiln_perm_hold_once(kiln_perm_holder *self, kiln_perm_search *search) {
    const kiln_perm_plan *plan = search->plan;
    uint32_t n = search->n;
    if (self->temperature == 0) {
        self->temperature = pow(plan->likely_start, 0.7) * pow(plan->likely_end, 0.3);
        kiln_random_permutation(&search->run->random, self->state, n);
    }
    memcpy(self->spare, self->state, n * sizeof *self->spare);
    kiln_perm_search_job(search, self->spare, self->state, self->temperature, self->temperature,
                         kiln_perm_hold_length(n));
    double displaced = (double)kiln_perm_distance(n, self->spare, self->state) / n;
    double factor =
        exp(search->tuning->qap_hold_gain * (search->tuning->qap_hold_displaced - displaced));
    self->temperature = kiln_perm_in_range(plan, self->temperature * factor);

    memcpy(self->spare, search->job_best, n * sizeof *self->spare);
    kiln_perm_search_quench(search, self->spare);
}
