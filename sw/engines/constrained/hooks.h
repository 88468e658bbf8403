// The constrained engine's part in the back ends. Its image is a kiln_constrained_image.
#ifndef KILN_CONSTRAINED_HOOKS_H
#define KILN_CONSTRAINED_HOOKS_H

#include "device/hooks.h"
#include "engines/constrained/image.h"

extern const kiln_hooks kiln_constrained_hooks;

#endif
