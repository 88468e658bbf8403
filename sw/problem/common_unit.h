// Recognises fractions that are whole numbers times one real number, such as a penalty function
// that has been divided by 3.
#ifndef KILN_COMMON_UNIT_H
#define KILN_COMMON_UNIT_H

#include "kiln/problem.h"

// If every value is a whole multiple of one unit, to within a double's rounding, replaces each by
// that multiple and returns the unit. Otherwise it changes nothing, and returns 0.
double kiln_take_common_unit(kiln_term *terms, size_t count);

#endif
