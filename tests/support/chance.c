#include "support/chance.h"

#include <math.h>

#include "support/unit.h"

#define DEVIATIONS 5.0

void assert_frequency(double hits, double trials, double probability, double slack) {
    double expected = trials * probability;
    double allowed = DEVIATIONS * sqrt(expected * (1 - probability)) + slack * expected;
    if (fabs(hits - expected) > allowed) {
        fail_msg("%.0f hits where %.1f +- %.1f were expected", hits, expected, allowed);
    }
}

void assert_chi_squared(double statistic, double degrees) {
    if (fabs(statistic - degrees) > DEVIATIONS * sqrt(2 * degrees)) {
        fail_msg("chi squared is %.1f with %.0f degrees of freedom", statistic, degrees);
    }
}
