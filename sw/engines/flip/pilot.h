// Short runs that settle a recipe's penalty weight.
#ifndef KILN_FLIP_PILOT_H
#define KILN_FLIP_PILOT_H

#include "engines/flip/annealer.h"

// For a conditioned one-hot grid. It also settles the biases.
bool kiln_pilot_conditioned(kiln_flip_annealer *annealer, kiln_recipe *recipe,
                            bool may_raise_weight, kiln_error *error);

// For any other constraint.
bool kiln_pilot_weight(kiln_flip_annealer *annealer, kiln_recipe *recipe, kiln_error *error);

#endif
