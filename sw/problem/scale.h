// Turns a file's numbers into integers: exactly where a power of ten or two does so, and otherwise
// by rounding.
#ifndef KILN_SCALE_H
#define KILN_SCALE_H

#include "base/base.h"

// No sum of magnitudes may reach this, so that differences of sums fit in int64_t.
#define KILN_SUM_LIMIT 0x1p62

// A finite number. `excess` is what a double cannot hold of a whole number beyond 2^53.
typedef struct {
    double value;
    double excess;
} kiln_number;

kiln_number kiln_number_from_integer(int64_t whole);

// The greatest common divisor; 0 only of two zeros.
int64_t kiln_common_divisor(int64_t a, int64_t b);

// Writes the shortest text that reads back as `value`.
void kiln_format_real(char *text, size_t size, double value);

// What has been seen of a set of values. It starts zeroed.
typedef struct {
    int decimal_places;
    int binary_places;
    double largest;
    double sum; // of magnitudes
} kiln_survey;

void kiln_survey_add(kiln_survey *survey, double value);

typedef struct {
    double factor; // integer = value x factor, to the nearest; at least 1
    bool exact;
} kiln_scale;

// The smallest exact factor that keeps every integer within `room`, or else a power of two.
kiln_scale kiln_survey_scale(const kiln_survey *survey, double room);

int64_t kiln_scaled(kiln_scale scale, double value);

// What rounding has done to a set of values. It starts zeroed.
typedef struct {
    double largest_error;
    size_t vanished;
} kiln_loss;

void kiln_loss_add(kiln_loss *loss, kiln_scale scale, double value);

// Tells the user that `what` was scaled, and at what loss. Says nothing of whole numbers.
void kiln_note_scale(kiln_notes *notes, const char *what, kiln_scale scale, kiln_loss loss);

#endif
