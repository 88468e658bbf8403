#include "study/statistics.h"

#include <math.h>

#define NORMAL_QUANTILE 1.959963984540054

double study_gap(study_yardstick yardstick, double cost) {
    double gap = yardstick.maximise ? yardstick.reference - cost : cost - yardstick.reference;
    return yardstick.reference == 0 ? gap : 100 * gap / fabs(yardstick.reference);
}

// P(|T| < sqrt(freedom) tan(angle)), which for whole degrees of freedom is a finite series.
static double student_within(double angle, size_t freedom) {
    bool odd = freedom % 2;
    double cosine = cos(angle);
    double term = odd ? cosine : 1;
    double sum = 0;
    for (size_t k = odd ? 3 : 2; k <= freedom; k += 2) {
        sum += term;
        term *= cosine * cosine * (double)(k - 1) / (double)k;
    }
    return odd ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

double study_student_quantile(size_t freedom) {
    double low = 0;
    double high = M_PI_2;
    for (int halving = 0; halving < 50; halving++) {
        double middle = (low + high) / 2;
        *(student_within(middle, freedom) < 1 - STUDY_LEVEL ? &low : &high) = middle;
    }
    return sqrt((double)freedom) * tan(low);
}

static void add_wilson_interval(study_summary *summary) {
    double runs = (double)summary->runs;
    double feasible = (double)summary->feasible;
    double square = NORMAL_QUANTILE * NORMAL_QUANTILE;
    double centre = feasible + square / 2;
    double reach = NORMAL_QUANTILE * sqrt(feasible * (runs - feasible) / runs + square / 4);
    summary->share_low = feasible == 0 ? 0 : (centre - reach) / (runs + square);
    summary->share_high = feasible == runs ? 1 : (centre + reach) / (runs + square);
}

study_summary study_summarise(const double *costs, size_t runs, study_yardstick yardstick) {
    study_summary summary = {.runs = runs, .margin = NAN};
    double squares = 0;
    for (size_t run = 0; run < runs; run++) {
        if (!isnan(costs[run])) {
            double gap = study_gap(yardstick, costs[run]);
            double step = gap - summary.mean;
            summary.mean += step / (double)++summary.feasible;
            squares += step * (gap - summary.mean);
        }
    }
    if (summary.feasible == 0) {
        summary.mean = NAN;
    } else if (summary.feasible > 1) {
        size_t freedom = summary.feasible - 1;
        double standard_error = sqrt(squares / (double)freedom / (double)summary.feasible);
        summary.margin = study_student_quantile(freedom) * standard_error;
    }
    add_wilson_interval(&summary);
    return summary;
}

static double log_choose(size_t n, size_t k) {
    return lgamma((double)n + 1) - lgamma((double)k + 1) - lgamma((double)(n - k) + 1);
}

// With samples of one size the distribution is symmetric, so one tail is doubled.
double study_fisher_test(size_t first, size_t second, size_t runs) {
    size_t total = first + second;
    double tail = 0;
    for (size_t k = KILN_MAX(first, second); k <= KILN_MIN(runs, total); k++) {
        tail +=
            exp(log_choose(runs, k) + log_choose(runs, total - k) - log_choose(2 * runs, total));
    }
    return fmin(1, 2 * tail);
}

// Adds how many of the sample's values lie below `value`, and how many equal it.
static void count_around(const double *sample, size_t runs, double value, double *below,
                         double *equal) {
    for (size_t run = 0; run < runs; run++) {
        *below += sample[run] < value;
        *equal += sample[run] == value;
    }
}

// `excess` is the first sample's sum of ranks less its mean; `ties` sums t^3 - t over equal values.
static double rank_p(double excess, double first_size, double second_size, double ties) {
    if (fabs(excess) <= 0.5) {
        return 1;
    }
    double total = first_size + second_size;
    double variance = first_size * second_size / 12 * (total + 1 - ties / (total * (total - 1)));
    return erfc((fabs(excess) - 0.5) / sqrt(2 * variance));
}

study_ranking study_rank_test(const double *first, const double *second, size_t runs) {
    double sizes[2] = {0, 0};
    double first_ranks = 0;
    double ties = 0;
    for (size_t i = 0; i < 2 * runs; i++) {
        double value = i < runs ? first[i] : second[i - runs];
        if (!isnan(value)) {
            double below = 0;
            double equal = 0;
            count_around(first, runs, value, &below, &equal);
            count_around(second, runs, value, &below, &equal);
            sizes[i >= runs]++;
            first_ranks += i < runs ? below + (equal + 1) / 2 : 0;
            ties += equal * equal - 1;
        }
    }
    double excess = first_ranks - sizes[0] * (sizes[0] + sizes[1] + 1) / 2;
    return (study_ranking){rank_p(excess, sizes[0], sizes[1], ties), excess > 0};
}

double study_rank_floor(size_t runs) {
    double size = (double)runs;
    return rank_p(size * size / 2, size, size, 0);
}

double study_holm(double p, const double *family, size_t count) {
    double adjusted = 0;
    for (size_t i = 0; i < count; i++) {
        size_t not_smaller = 0;
        for (size_t j = 0; j < count; j++) {
            not_smaller += family[j] >= family[i];
        }
        if (family[i] <= p) {
            adjusted = fmax(adjusted, family[i] * (double)not_smaller);
        }
    }
    return fmin(1, adjusted);
}

size_t study_count_feasible(const double *costs, size_t runs) {
    size_t feasible = 0;
    for (size_t run = 0; run < runs; run++) {
        feasible += !isnan(costs[run]);
    }
    return feasible;
}

// Feasibility and cost are tested apart, so that a gain in one cannot hide a loss in the other. If
// all runs of both are feasible, there is only one test to pay for.
study_difference study_differ(const double *first, const double *second, size_t runs,
                              bool maximise) {
    size_t feasible = study_count_feasible(first, runs);
    size_t other_feasible = study_count_feasible(second, runs);
    double share_p = study_fisher_test(feasible, other_feasible, runs);
    study_ranking ranking = study_rank_test(first, second, runs);
    bool by_share = share_p < fmax(ranking.p, feasible < other_feasible ? STUDY_LEVEL : 0);
    double tests = feasible + other_feasible == 2 * runs ? 1 : 2;
    return (study_difference){
        .p = fmin(1, tests * fmin(share_p, ranking.p)),
        .worse = by_share ? feasible < other_feasible : ranking.first_is_higher != maximise,
    };
}
