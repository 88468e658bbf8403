// Kiln, an open Digital Annealer: the host library. The bare-metal driver is in kiln/driver.h.
#ifndef KILN_H
#define KILN_H

#include "kiln/base.h"
#include "kiln/model.h"
#include "kiln/problem.h"
#include "kiln/solve.h"

#endif
