// One anneal from a random state. Long anneals learn where to spend their time: they cool in
// stages, and quench a copy of the state after each. The quenched energy falls where the problem
// really freezes.
#include "engines/permutation/restarts.h"

#include <inttypes.h>
#include <math.h>

enum {
    STAGES = KILN_PERM_STAGES,
    MOLTEN_STAGES = 3,            // the hottest, which stand for a random state
    STAGED_QUENCHES = 4 * STAGES, // an anneal as long as this many quenches can afford stages
};

static double stage_start(const kiln_perm_plan *plan, int stage) {
    return plan->hottest * pow(plan->coldest / plan->hottest, (double)stage / STAGES);
}

// Most time goes to the stages in which the quenched energy is part of the way down.
static void weigh_stages(const kiln_perm_annealer *self, double weight[STAGES]) {
    double molten = 0;
    double frozen = INFINITY;
    for (int stage = 0; stage < STAGES; stage++) {
        molten += stage < MOLTEN_STAGES ? self->quenched[stage] / MOLTEN_STAGES : 0;
        frozen = fmin(frozen, self->quenched[stage]);
    }
    for (int stage = 0; stage < STAGES; stage++) {
        weight[stage] = 1;
        if (molten > frozen) {
            double middle = (self->quenched[stage] + self->quenched[KILN_MAX(stage - 1, 0)]) / 2;
            double left = fmin((middle - frozen) / (molten - frozen), 1);
            weight[stage] = 0.002 + (0.01 + left) * (1 - left) * (1 - left);
        }
    }
}

static void anneal_in_stages(kiln_perm_annealer *self, kiln_perm_search *search, uint64_t length) {
    double weight[STAGES];
    weigh_stages(self, weight);
    for (int stage = 0; stage < STAGES; stage++) {
        double weight_left = 0;
        for (int later = stage; later < STAGES; later++) {
            weight_left += weight[later];
        }
        // A deadline may have come nearer than was thought.
        length = KILN_MIN(length, kiln_perm_search_left(search));
        uint64_t for_quenches = KILN_MIN(length, (STAGES - stage) * search->quench_length);
        uint64_t share =
            (uint64_t)((double)(length - for_quenches) * (weight[stage] / weight_left));
        length -= KILN_MIN(length, share + search->quench_length);

        kiln_perm_search_job(search, self->state, self->state, stage_start(search->plan, stage),
                             stage_start(search->plan, stage + 1), share);
        uint16_t *result = stage + 1 == STAGES ? self->state : NULL;
        double energy =
            (double)kiln_perm_search_job(search, self->state, result, 0, 0, search->quench_length);
        self->quenched[stage] += (energy - self->quenched[stage]) * (self->has_profile ? 0.25 : 1);
    }
    self->has_profile = true;
}

// Too short for stages: it tries the likely range and the whole range in turn.
static void anneal_evenly(kiln_perm_annealer *self, kiln_perm_search *search, uint64_t length) {
    bool whole_range = self->count % 2 == 1;
    const kiln_perm_plan *plan = search->plan;
    uint64_t quench = KILN_MIN(search->quench_length, length / 4);
    kiln_perm_search_job(search, self->state, self->state,
                         whole_range ? plan->hottest : plan->likely_start, plan->likely_end,
                         length - quench);
    kiln_perm_search_job(search, self->state, self->state, 0, 0, quench);
}

void kiln_perm_anneal_once(kiln_perm_annealer *self, kiln_perm_search *search, uint64_t length) {
    const kiln_perm_plan *plan = search->plan;
    kiln_run_say(search->run, "an anneal of %" PRIu64 " iterations", length);
    kiln_random_permutation(&search->run->random, self->state, search->n);
    if (plan->fixed_cooling) {
        kiln_perm_search_job(search, self->state, self->state, plan->hottest, plan->coldest,
                             length);
    } else if (length >= STAGED_QUENCHES * search->quench_length) {
        anneal_in_stages(self, search, length);
    } else {
        anneal_evenly(self, search, length);
    }
    self->count++;
}
