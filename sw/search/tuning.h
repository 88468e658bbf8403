// The searches' heuristic constants, which tuning.def lists and --tune overrides.
#ifndef KILN_TUNING_H
#define KILN_TUNING_H

typedef struct {
#define COUNT(name, value, least, most, meaning) int name;
#define NUMBER(name, value, least, most, meaning) double name;
#include "search/tuning.def"
#undef COUNT
#undef NUMBER
} kiln_tuning;

#endif
