// The intervals and tests that the studies use. In a sample, NAN stands for an infeasible run.
#ifndef KILN_STUDY_STATISTICS_H
#define KILN_STUDY_STATISTICS_H

#include "base/base.h"

// Intervals have 95% confidence, and tests this level.
#define STUDY_LEVEL 0.05

// The gap from a cost to the reference, in per cent of the reference's magnitude. A reference of 0
// has no per cent, so there the gap is in the file's units.
typedef struct {
    double reference;
    bool maximise;
} study_yardstick;

double study_gap(study_yardstick yardstick, double cost);

// Of the gaps of the feasible runs. What needs more runs than there are is NAN.
typedef struct {
    size_t runs;
    size_t feasible;
    double share_low; // Wilson's interval for the feasible share
    double share_high;
    double mean;
    double margin; // Student's interval is mean +- margin
} study_summary;

study_summary study_summarise(const double *costs, size_t runs, study_yardstick yardstick);

// The t that |T| exceeds with probability STUDY_LEVEL.
double study_student_quantile(size_t freedom);

// Fisher's exact test, two-sided, of two counts of feasible runs out of `runs` each.
double study_fisher_test(size_t first, size_t second, size_t runs);

// The Mann-Whitney test of the feasible runs, two-sided, by the normal approximation with
// corrections for ties and continuity.
typedef struct {
    double p;
    bool first_is_higher;
} study_ranking;

study_ranking study_rank_test(const double *first, const double *second, size_t runs);

typedef struct {
    double p;
    bool worse; // the direction of the difference, however small
} study_difference;

// Both tests together: of the first sample against the second.
study_difference study_differ(const double *first, const double *second, size_t runs,
                              bool maximise);

size_t study_count_feasible(const double *costs, size_t runs);

// The rank test's p-value where all runs are feasible and distinct, and every one beats all of the
// other side.
double study_rank_floor(size_t runs);

// Holm's adjustment of one of a family's p-values.
double study_holm(double p, const double *family, size_t count);

#endif
