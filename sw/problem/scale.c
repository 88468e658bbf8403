#include "problem/scale.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// A double holds these exactly, so dividing by one rounds as reading the decimal does.
static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

enum { NO_DECIMAL = KILN_COUNT(powers_of_ten), MAX_BINARY_PLACES = 480 };

// Rounded values use a little less than the room, which leaves some for a penalty term.
#define ROUNDING_SHARE 0x1p-4

kiln_number kiln_number_from_integer(int64_t whole) {
    double nearest = (double)whole;
    if (fabs(nearest) < 0x1p53) {
        return (kiln_number){nearest, 0};
    }
    return (kiln_number){nearest, (double)(whole - (kiln_int128)nearest)};
}

int64_t kiln_common_divisor(int64_t a, int64_t b) {
    while (b != 0) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return llabs(a);
}

void kiln_format_real(char *text, size_t size, double value) {
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, size, "%.*g", digits, value == 0 ? 0 : value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
}

static bool has_decimal_places(double value, int places) {
    return round(value * powers_of_ten[places]) / powers_of_ten[places] == value;
}

static bool has_binary_places(double value, int places) {
    double shifted = ldexp(value, places);
    return shifted == floor(shifted);
}

void kiln_survey_add(kiln_survey *survey, double value) {
    value = fabs(value);
    survey->largest = KILN_MAX(survey->largest, value);
    survey->sum += value;
    if (value >= KILN_SUM_LIMIT || (double)(int64_t)value == value) {
        return;
    }
    while (survey->decimal_places < NO_DECIMAL &&
           !has_decimal_places(value, survey->decimal_places)) {
        survey->decimal_places++;
    }
    while (survey->binary_places <= MAX_BINARY_PLACES &&
           !has_binary_places(value, survey->binary_places)) {
        survey->binary_places++;
    }
}

kiln_scale kiln_survey_scale(const kiln_survey *survey, double room) {
    double decimal =
        survey->decimal_places < NO_DECIMAL ? powers_of_ten[survey->decimal_places] : INFINITY;
    double binary =
        survey->binary_places <= MAX_BINARY_PLACES ? ldexp(1, survey->binary_places) : INFINITY;
    double factor = survey->binary_places == 0 ? 1 : fmin(decimal, binary);
    if (factor == 1 || factor * survey->largest <= room) {
        return (kiln_scale){factor, true};
    }
    double places = floor(log2(room * ROUNDING_SHARE / survey->largest));
    return (kiln_scale){ldexp(1, (int)fmax(0, fmin(places, MAX_BINARY_PLACES))), false};
}

int64_t kiln_scaled(kiln_scale scale, double value) {
    return llround(value * scale.factor);
}

void kiln_loss_add(kiln_loss *loss, kiln_scale scale, double value) {
    int64_t whole = kiln_scaled(scale, value);
    loss->largest_error = fmax(loss->largest_error, fabs((double)whole / scale.factor - value));
    loss->vanished += whole == 0 && value != 0;
}

void kiln_note_scale(kiln_notes *notes, const char *what, kiln_scale scale, kiln_loss loss) {
    if (!scale.exact) {
        kiln_notes_add(notes,
                       "fractional %s were scaled by 2^%d and rounded, with an error of at most "
                       "%.2g each; answers are scored from the original values",
                       what, ilogb(scale.factor), loss.largest_error);
    } else if (scale.factor != 1) {
        kiln_notes_add(notes, "fractional %s were scaled by %.15g, with no error", what,
                       scale.factor);
    }
    if (loss.vanished > 0) {
        kiln_notes_add(notes,
                       "%zu of the %s became zero, and the search does not see them; a far larger "
                       "value, such as a constant term, takes up the range",
                       loss.vanished, what);
    }
}
