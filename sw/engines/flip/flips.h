// Single-flip plans: a recipe says what to anneal and how, flip_plan.c loads it, and a search runs
// it.
#ifndef KILN_FLIPS_H
#define KILN_FLIPS_H

#include "anneal/one_hot.h"
#include "solve/solve.h"

// The first Digital Annealer's, and the least that the automatic settings round to.
enum { KILN_USUAL_WEIGHT_BITS = 16 };

// Energies and temperatures are in the units of the integer cost.
typedef struct {
    kiln_objective objective;
    double vlm; // only where the schedule is reckoned from it
    double t_start;
    double t_end;
    double offset_step;
    uint64_t iterations; // of one anneal
    bool automatic;      // not the paper's settings
    bool keeps_feasible; // the device keeps the best feasible state, not the lowest energy
} kiln_recipe;

// A plan's `strategy`.
typedef struct {
    kiln_job job;    // a whole anneal, without its key and start
    uint32_t stages; // the jobs that an anneal is cut into
    bool adapts;     // each stage has biases of its own
    bool follows_clock;
} kiln_flip_strategy;

// What the options ask single flips to anneal. Pilot runs may leave a device and an image in the
// plan.
bool kiln_flip_recipe(kiln_plan *plan, kiln_recipe *recipe, kiln_error *error);

// Sets the recipe's temperatures and offset step to suit its objective, and the user's options.
bool kiln_recipe_schedule(const kiln_plan *plan, kiln_recipe *recipe, kiln_error *error);

// Short runs that settle the weight: of a conditioned problem, with its biases; and of any other.
bool kiln_pilot_conditioned(kiln_plan *plan, kiln_recipe *recipe, bool may_raise_weight,
                            kiln_error *error);
bool kiln_pilot_weight(kiln_plan *plan, kiln_recipe *recipe, kiln_error *error);

// Opens the plan's device and checks that the variables fit it.
bool kiln_plan_open_flips(kiln_plan *plan, kiln_widths needs, kiln_error *error);

// Quantises the recipe's objective, loads it (opening the device if need be), and makes the recipe
// the plan's strategy and settings.
bool kiln_plan_adopt(kiln_plan *plan, const kiln_recipe *recipe, kiln_error *error);

bool kiln_search_restarts(const kiln_plan *plan, kiln_run *run, kiln_error *error);
bool kiln_search_tempering(const kiln_plan *plan, kiln_run *run, kiln_error *error);

#endif
