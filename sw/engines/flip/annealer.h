// A single-flip device that is loaded with a recipe: what pilots and searches run their jobs on.
#ifndef KILN_FLIP_ANNEALER_H
#define KILN_FLIP_ANNEALER_H

#include "engines/flip/hooks.h"
#include "engines/flip/recipe.h"

// It starts zeroed but for the first three members.
typedef struct {
    const kiln_task *task;
    const kiln_device_options *where;
    bool anneals_in_stages; // false if it only runs the pilots of an engine that does not
    kiln_device *device;
    kiln_image *image;
    kiln_quantisation quantisation;

    kiln_job job; // a whole anneal, without its key, start and details
    uint32_t one_hot_side;
    uint32_t stages;        // the jobs that an anneal is cut into
    uint64_t longest_stage; // a longer anneal has more of them
    bool adapts;            // each stage has biases of its own
    bool follows_clock;
} kiln_flip_annealer;

// Refuses at once what is too large, before any long work on it.
bool kiln_flip_annealer_check_size(const kiln_flip_annealer *annealer, kiln_error *error);

// Opens the device and checks that the variables fit it.
bool kiln_flip_annealer_open(kiln_flip_annealer *annealer, kiln_widths needs, kiln_error *error);

// Quantises the recipe's objective and loads it, opening the device if need be.
bool kiln_flip_annealer_load(kiln_flip_annealer *annealer, const kiln_recipe *recipe,
                             kiln_error *error);
void kiln_flip_annealer_free(kiln_flip_annealer *annealer);

// kiln_recipe_choose(), with the pilots on this annealer.
bool kiln_recipe_choose_on(kiln_flip_annealer *annealer, kiln_recipe *recipe, kiln_error *error);

#endif
