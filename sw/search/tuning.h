// The searches' heuristic constants, which tuning.def lists and --tune overrides.
#ifndef KILN_TUNING_H
#define KILN_TUNING_H

// The numbers come first and then the counts, which leaves no padding.
typedef struct {
#define COUNT(name, value, least, most, meaning)
#define NUMBER(name, value, least, most, meaning) double name;
#include "search/tuning.def"
#undef COUNT
#undef NUMBER
#define COUNT(name, value, least, most, meaning) int name;
#define NUMBER(name, value, least, most, meaning)
#include "search/tuning.def" // NOLINT(readability-duplicate-include)
#undef COUNT
#undef NUMBER
} kiln_tuning;

#endif
