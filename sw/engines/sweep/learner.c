#include "engines/sweep/learner.h"

#include <math.h>

#include "search/restarts.h"

static double draw_factor(const kiln_options *options, kiln_optional given, kiln_random *random) {
    double sign = kiln_random_next(random) >> 63 ? 1 : -1;
    return given.set ? 1 : exp2(sign * options->tuning.adaptive_probe);
}

// Neither end passes the other.
static kiln_temperatures along_probe(const kiln_learner *learner, double distance) {
    double start = learner->guess.start * pow(learner->probe.start, distance);
    double end = learner->guess.end * pow(learner->probe.end, distance);
    return learner->options->t_end.set ? (kiln_temperatures){fmax(start, end), end}
                                       : (kiln_temperatures){start, fmin(start, end)};
}

kiln_temperatures kiln_learner_propose(kiln_learner *learner, kiln_random *random) {
    const kiln_options *options = learner->options;
    if (learner->awaits_second) {
        return along_probe(learner, -1);
    }
    learner->probe.start = draw_factor(options, options->t_start, random);
    learner->probe.end = draw_factor(options, options->t_end, random);
    return along_probe(learner, 1);
}

void kiln_learner_report(kiln_learner *learner, int64_t energy) {
    const kiln_tuning *tuning = &learner->options->tuning;
    if (learner->awaits_second) {
        int direction = (learner->first_energy < energy) - (learner->first_energy > energy);
        learner->guess = along_probe(learner, direction * tuning->adaptive_learning);
        learner->length = kiln_restart_grow(learner->length, tuning->adaptive_growth);
    }
    learner->first_energy = energy;
    learner->awaits_second = !learner->awaits_second;
}
