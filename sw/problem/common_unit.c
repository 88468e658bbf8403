#include "problem/common_unit.h"

#include <math.h>

#define TOLERANCE 1e-14   // of a value, against the largest
#define MOST_UNITS 0x1p30 // in the largest value

// The least whole number that makes `ratio` whole, by its continued fraction; 0 if none up to
// `most`.
static double denominator_of(double ratio, double tolerance, double most) {
    double previous = 0;
    double denominator = 1;
    double rest = ratio - floor(ratio);
    while (denominator <= most) {
        double multiple = ratio * denominator;
        if (fabs(multiple - round(multiple)) <= tolerance * denominator) {
            return denominator;
        }
        double whole = floor(1 / rest);
        double next = whole * denominator + previous;
        rest = 1 / rest - whole;
        previous = denominator;
        denominator = next;
    }
    return 0;
}

double kiln_take_common_unit(kiln_term *terms, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = fmax(largest, fabs(terms[i].value));
    }
    double units = 1;
    for (size_t i = 0; i < count && units > 0; i++) {
        double share = fabs(terms[i].value) / largest;
        // A value that would vanish may be the only trace of a constraint.
        units *= share > TOLERANCE
                     ? denominator_of(share * units, TOLERANCE * units, MOST_UNITS / units)
                     : 0;
    }
    for (size_t i = 0; i < count && units > 0; i++) {
        terms[i].value = round(terms[i].value / largest * units);
    }
    return units > 0 ? largest / units : 0;
}
