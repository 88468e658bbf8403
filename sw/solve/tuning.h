// The table of search/tuning.def, by name.
#ifndef KILN_SOLVE_TUNING_H
#define KILN_SOLVE_TUNING_H

#include "base/base.h"
#include "search/tuning.h"

typedef struct {
    const char *name;
    double value; // the default
    double least;
    double most;
    const char *meaning;
    bool whole;
    size_t place;
} kiln_constant;

// NULL past the last.
const kiln_constant *kiln_constant_at(size_t index);

kiln_tuning kiln_tuning_default(void);

// `assignments` is "name=value", or several with commas between. A failure changes nothing.
bool kiln_tuning_set(kiln_tuning *tuning, const char *assignments, kiln_error *error);

#endif
