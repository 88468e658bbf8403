// A recipe says what QUBO to anneal, and how hot: the weight, the conditioning and the schedule.
// Any engine that flips bits can start from one. docs/automatic.md explains the choices.
#ifndef KILN_RECIPE_H
#define KILN_RECIPE_H

#include "search/engine.h"

// The first Digital Annealer's, and the least that the automatic settings round to.
enum { KILN_USUAL_WEIGHT_BITS = 16 };

// The options that shape a recipe, for an engine's list.
#define KILN_RECIPE_OPTIONS                                                                        \
    "penalty iterations weight-bits quantiser t0-factor t-start t-end conditioning fill-bias"

// Energies and temperatures are in the units of the integer cost.
typedef struct {
    kiln_objective objective;
    kiln_conditioning *conditioning; // the objective's, which the recipe owns; NULL if none
    char penalty[32];                // as in kiln_settings
    double vlm;                      // only where the schedule is reckoned from it
    double t_start;
    double t_end;
    double offset_step;
    uint64_t iterations;   // of one anneal
    bool automatic;        // not the paper's settings
    uint32_t one_hot_side; // if not 0, the best permutation is kept, not the lowest energy
    bool light_weight;     // the lowest energy may be infeasible, so answers are taken often
    kiln_effort pilots;
} kiln_recipe;

// An automatic weight is settled by short pilot runs of single flips on the model. Free the recipe
// also after a failure.
bool kiln_recipe_choose(const kiln_task *task, kiln_recipe *recipe, kiln_error *error);
void kiln_recipe_free(kiln_recipe *recipe);

// Sets the temperatures and the offset step to suit the objective, and the user's options.
bool kiln_recipe_schedule(const kiln_task *task, kiln_recipe *recipe, kiln_error *error);

// One anneal of this length, on an image whose energy is `scale` times the cost.
kiln_schedule kiln_recipe_anneal(const kiln_task *task, const kiln_recipe *recipe,
                                 uint64_t iterations, double scale);

// Notes the options of a recipe that mean nothing for this problem. Choosing one does it too.
void kiln_recipe_note_unused(const kiln_task *task);

// Fills in the settings that the recipe decides.
void kiln_recipe_describe(const kiln_recipe *recipe, kiln_settings *settings);

// For a static method whose weight, in the file's units, is not positive.
void kiln_note_powerless_method(const kiln_task *task, const char *name, double weight);

#endif
