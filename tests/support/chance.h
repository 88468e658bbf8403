// Assertions for statistical tests. Every bound is five standard deviations.
#ifndef KILN_TEST_CHANCE_H
#define KILN_TEST_CHANCE_H

// `slack` is the relative error that the fixed-point format is allowed.
void assert_frequency(double hits, double trials, double probability, double slack);

void assert_chi_squared(double statistic, double degrees);

#endif
