#include <math.h>

#include "base/random.h"
#include "engines/constrained/models.h"

// exp(-REACH) is below the smallest uniform number that a double's 53 bits give.
#define REACH 37.5

// The k-th accepted flip replaces the choice so far with probability 1 / k, which is uniform.
static int32_t choose(const kiln_constrained_reference *model, kiln_random *random) {
    const kiln_schedule *schedule = &model->job.schedule;
    double coldness = 1 / kiln_level_temperature(kiln_schedule_level(schedule, model->iteration));
    double offset = ldexp((double)model->offset, -KILN_OFFSET_FRACTION_BITS);
    double weight_unit = ldexp(1, -(int)model->weights.shift);

    int32_t chosen = KILN_NO_FLIP;
    uint32_t accepted = 0;
    for (uint32_t j = 0; j < model->image->qubo->size; j++) {
        double penalised = (double)kiln_constrained_delta(model, j) +
                           (double)kiln_constrained_penalty(model, j) * weight_unit;
        double barrier = (penalised - offset) * coldness;
        bool accepts =
            barrier <= 0 || (barrier < REACH && kiln_random_unit(random) < exp(-barrier));
        if (accepts && kiln_random_below(random, ++accepted) == 0) {
            chosen = (int32_t)j;
        }
    }
    return chosen;
}

void kiln_constrained_floating(kiln_constrained_reference *model) {
    kiln_random random = {model->job.key};
    while (kiln_constrained_continues(model)) {
        kiln_constrained_apply(model, choose(model, &random));
    }
}
