// Scales each row to the smallest integers that say the same.
#include <math.h>
#include <stdlib.h>

#include "problem/compile.h"

// A double holds every whole number up to here.
#define LARGEST_COEFFICIENT 0x1p53

// The largest integer that a fraction may be scaled to.
#define FRACTION_ROOM 0x1p44

// A longer decimal is more likely a third or a seventh that was cut short.
#define LONGEST_DECIMAL 1e9
#define LARGEST_DENOMINATOR 1e5
#define RATIO_TOLERANCE 1e-11

// A row with fractions holds within this share of 1, or of its smallest coefficient if that is
// less, and within the rounding of its bound.
#define ROW_TOLERANCE 1e-8
#define BOUND_ROUNDING 1e-15

typedef struct {
    const kiln_coefficient *items;
    size_t count;
} row_terms;

// The least whole number that makes `value` whole, by continued fractions; infinite if it is large.
static double denominator_of(double value) {
    double previous = 0;
    double denominator = 1;
    double rest = value - floor(value);
    while (denominator <= LARGEST_DENOMINATOR) {
        double scaled = value * denominator;
        if (fabs(scaled - round(scaled)) <= fmin(RATIO_TOLERANCE * scaled, ROW_TOLERANCE)) {
            return denominator;
        }
        double quotient = floor(1 / rest);
        double next = quotient * denominator + previous;
        rest = 1 / rest - quotient;
        previous = denominator;
        denominator = next;
    }
    return INFINITY;
}

static double common_denominator(row_terms terms) {
    double common = 1;
    for (size_t i = 0; i < terms.count && common <= LARGEST_DENOMINATOR; i++) {
        common *= denominator_of(fabs(terms.items[i].value) * common);
    }
    return common;
}

static kiln_scale choose_scale(row_terms terms, const kiln_survey *survey) {
    kiln_scale scale = kiln_survey_scale(survey, FRACTION_ROOM);
    if (scale.exact && scale.factor <= LONGEST_DECIMAL) {
        return scale;
    }
    double common = common_denominator(terms);
    bool fits = common <= LARGEST_DENOMINATOR && common * survey->largest <= FRACTION_ROOM;
    return fits ? (kiln_scale){common, true} : scale;
}

static int by_variable(const void *left, const void *right) {
    uint32_t a = ((const kiln_coefficient *)left)->variable;
    uint32_t b = ((const kiln_coefficient *)right)->variable;
    return (a > b) - (a < b);
}

// Appends the scaled terms with repeats added up. False if one is too large.
static bool append_entries(kiln_linear *whole, row_terms sorted, kiln_scale scale) {
    for (size_t i = 0; i < sorted.count;) {
        uint32_t variable = sorted.items[i].variable;
        kiln_int128 sum = 0;
        for (; i < sorted.count && sorted.items[i].variable == variable; i++) {
            sum += kiln_scaled(scale, sorted.items[i].value);
        }
        if (kiln_magnitude(sum) > (int64_t)LARGEST_COEFFICIENT) {
            return false;
        }
        if (sum != 0) {
            whole->column[whole->entries] = variable;
            whole->value[whole->entries++] = (int64_t)sum;
        }
    }
    return true;
}

static int64_t divide_by_common_divisor(kiln_linear *whole, const kiln_linear_row *row) {
    int64_t divisor = 0;
    for (size_t at = row->start; at < row->end && divisor != 1; at++) {
        divisor = kiln_common_divisor(divisor, whole->value[at]);
    }
    for (size_t at = row->start; at < row->end && divisor > 1; at++) {
        whole->value[at] /= divisor;
    }
    return KILN_MAX(divisor, 1);
}

// The largest load that an upper bound allows. `margin` is in scaled steps.
static int64_t load_within(double bound, double factor, double margin, int64_t divisor) {
    if (isinf(bound)) {
        return bound > 0 ? KILN_NO_BOUND : -KILN_NO_BOUND;
    }
    long double scaled = (long double)bound * factor;
    if (bound != floor(bound)) {
        margin += fmin(BOUND_ROUNDING * fabs(bound) * factor, 0.25);
    }
    long double load = floorl((scaled + margin) / divisor);
    return (int64_t)fmaxl(fminl(load, KILN_NO_BOUND), -KILN_NO_BOUND);
}

static bool scale_row(const kiln_compilation *work, uint32_t index, kiln_coefficient *scratch) {
    kiln_model *model = work->model;
    const kiln_stated_row *stated = &model->rows[index];
    row_terms terms = {scratch, stated->end - stated->start};
    kiln_survey survey = {0};
    double smallest = 1;
    for (size_t i = 0; i < terms.count; i++) {
        scratch[i] = model->coefficients[stated->start + i];
        kiln_survey_add(&survey, scratch[i].value);
        smallest = scratch[i].value != 0 ? fmin(smallest, fabs(scratch[i].value)) : smallest;
    }
    qsort(scratch, terms.count, sizeof *scratch, by_variable);
    kiln_scale scale = choose_scale(terms, &survey);

    kiln_linear *whole = &model->whole;
    kiln_linear_row row = {.start = whole->entries, .name = kiln_name(&model->row_names, index)};
    if (survey.largest > LARGEST_COEFFICIENT || !append_entries(whole, terms, scale)) {
        return kiln_compile_fail(work, stated->line,
                                 "row %s has a coefficient beyond the limit of %.3g", row.name,
                                 LARGEST_COEFFICIENT);
    }
    row.end = whole->entries;
    int64_t divisor = divide_by_common_divisor(whole, &row);
    double margin = ROW_TOLERANCE * smallest * scale.factor;
    if (!scale.exact && stated->lower == stated->upper) {
        margin = fmax(margin, (double)terms.count / 2); // each coefficient is off by half a step
    }
    row.lower = -load_within(-stated->lower, scale.factor, margin, divisor);
    row.upper = load_within(stated->upper, scale.factor, margin, divisor);
    row.unit = (double)divisor / scale.factor;
    row.weight = stated->weight * row.unit;
    whole->rows[whole->count++] = row;
    return true;
}

bool kiln_scale_rows(const kiln_compilation *work) {
    kiln_model *model = work->model;
    uint32_t count = model->row_names.count;
    size_t longest = 0;
    for (uint32_t row = 0; row < count; row++) {
        longest = KILN_MAX(longest, model->rows[row].end - model->rows[row].start);
    }
    kiln_coefficient *scratch = kiln_allocate(longest, sizeof *scratch, work->error);
    bool scaled =
        scratch && kiln_linear_init(&model->whole, count, model->coefficient_count, work->error);
    for (uint32_t row = 0; scaled && row < count; row++) {
        scaled = scale_row(work, row, scratch);
    }
    free(scratch);
    return scaled;
}
