#include "search/tempering.h"

#include <math.h>

void kiln_choose_search(kiln_plan *plan, int usual_replicas) {
    const kiln_options *options = &plan->task->options;
    plan->settings.search = "restarts";
    if (options->search == KILN_SEARCH_EVOLUTION) {
        kiln_notes_add(
            plan->task->notes,
            "--search evolution has no effect: it needs permutation moves on a symmetric tour");
    }
    if (options->search == KILN_SEARCH_ADAPTIVE) {
        kiln_notes_add(plan->task->notes, "--search adaptive has no effect: it needs sweeps");
    }
    if (kiln_wants_tempering(options)) {
        plan->settings.search = "tempering";
        plan->settings.replicas =
            options->replicas ? (uint32_t)options->replicas : (uint32_t)usual_replicas;
    }
}

static double gap_in_temperatures(const kiln_ladder *ladder, uint32_t hot, uint32_t judge) {
    return ladder->energy_gap(ladder->context, hot, judge) /
           ladder->temperature(ladder->context, judge);
}

uint32_t kiln_ladder_exchange(const kiln_ladder *ladder, uint32_t round, kiln_random *random) {
    uint32_t exchanges = 0;
    for (uint32_t hot = round % 2; hot + 1 < ladder->rungs; hot += 2) {
        double rise =
            gap_in_temperatures(ladder, hot, hot + 1) - gap_in_temperatures(ladder, hot, hot);
        if (kiln_random_unit(random) < exp(-rise)) {
            ladder->swap(ladder->context, hot);
            exchanges++;
        }
    }
    return exchanges;
}
