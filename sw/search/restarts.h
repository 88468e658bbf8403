// Anneals of growing length, so that a fair answer comes early and a good one later.
#ifndef KILN_RESTARTS_H
#define KILN_RESTARTS_H

#include "search/run.h"

// More iterations than any run makes, and still few enough for a core to count.
#define KILN_ENDLESS 0x1p47

// The iterations that the run's time is likely to allow yet, at its speed so far.
double kiln_iterations_in_time(const kiln_run *run);

// How long to make an anneal that would be `length`: it takes all that is `left` if one `growth`
// times longer could not follow it.
uint64_t kiln_restart_length(double length, double growth, double left);

// The next length after this one.
double kiln_restart_grow(double length, double growth);

#endif
