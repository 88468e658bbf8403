// The weights and temperatures for a problem whose constraints have been placed. Numbers are in
// steps of the integer cost, and weights are for a step of a row's load.
#ifndef KILN_CONSTRAINED_RECIPE_H
#define KILN_CONSTRAINED_RECIPE_H

#include "engines/constrained/placement.h"
#include "search/engine.h"

typedef struct {
    double typical; // what a flip tends to change the cost by
    double finest;  // the same for the variable that changes it least
    double weight[KILN_MOST_CORE_ROWS];
    bool adapts;      // the weights are only where the rows start
    bool seeks_alpha; // G's weight is still to be found
    double alpha;
    char penalty[32]; // as in kiln_settings
    bool automatic;   // not the paper's schedule
    double vlm;       // only where the schedule is reckoned from it
} kiln_row_recipe;

typedef struct {
    kiln_temperatures temperatures;
    double offset_step;
    double fall;         // octaves by which a feasible state lowers the weights
    uint64_t iterations; // of one anneal
} kiln_row_schedule;

bool kiln_row_recipe_choose(const kiln_task *task, const kiln_placement *placement,
                            kiln_row_recipe *recipe, kiln_error *error);

// To suit the recipe's present alpha, and the user's options.
kiln_row_schedule kiln_row_schedule_for(const kiln_task *task, const kiln_placement *placement,
                                        const kiln_row_recipe *recipe);

#endif
