// The single-flip engine as the back ends see it. Its image is a kiln_image.
#ifndef KILN_FLIP_HOOKS_H
#define KILN_FLIP_HOOKS_H

#include "device/hooks.h"
#include "engines/flip/job.h"

extern const kiln_hooks kiln_flip_hooks;

#endif
