// The permutation engine as the back ends see it. Its image is a kiln_matrices.
#ifndef KILN_PERM_HOOKS_H
#define KILN_PERM_HOOKS_H

#include "device/hooks.h"
#include "engines/permutation/matrices.h"

extern const kiln_hooks kiln_perm_hooks;

// Its model, on the fastest kernel that it may use.
kiln_model_fn kiln_permutation_run;

#endif
