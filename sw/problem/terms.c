#include "problem/terms.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "problem/common_unit.h"
#include "problem/dense.h"

// The largest integer that a fraction may be scaled to: the widest coupling holds it.
#define COEFFICIENT_ROOM 0x1p46

#define DENSE_CELL_LIMIT 0x1p30

// A term of 1 in each basis, as binary terms.
typedef struct {
    int64_t coupling;
    int64_t row;
    int64_t column;
    int64_t constant;
} expansion;

static const expansion pair_expansions[] = {
    [KILN_BASIS_BINARY] = {.coupling = 1},
    [KILN_BASIS_SPIN] = {.coupling = 4, .row = -2, .column = -2, .constant = 1},
    [KILN_BASIS_CUT] = {.coupling = -2, .row = 1, .column = 1},
};

static const expansion single_expansions[] = {
    [KILN_BASIS_BINARY] = {.row = 1},
    [KILN_BASIS_SPIN] = {.row = 2, .constant = -1},
    [KILN_BASIS_CUT] = {0},
};

static bool append(kiln_terms *terms, kiln_term term, kiln_error *error) {
    if (terms->count == terms->capacity) {
        if (terms->count >= KILN_MAX_TERMS) {
            return kiln_fail(error, KILN_ERROR_INPUT, "more than the limit of %d coefficients",
                             KILN_MAX_TERMS);
        }
        size_t capacity = KILN_MIN(terms->capacity * 2 + 64, (size_t)KILN_MAX_TERMS);
        kiln_term *items = realloc(terms->items, capacity * sizeof *items);
        if (!items) {
            return kiln_fail(error, KILN_ERROR_SYSTEM, "out of memory after %zu coefficients",
                             terms->count);
        }
        terms->items = items;
        terms->capacity = capacity;
    }
    terms->items[terms->count++] = term;
    return true;
}

// Repeats add, so a whole number too long for one double is held exactly by two terms.
bool kiln_terms_add(kiln_terms *terms, uint32_t row, uint32_t column, kiln_number number,
                    kiln_error *error) {
    if (kiln_terms_are_dense(terms) && row != column && number.value != 0 &&
        fabs(number.value) < DENSE_CELL_LIMIT && (int32_t)number.value == number.value) {
        return kiln_dense_set(terms, row, column, (int32_t)number.value, error);
    }
    return (number.value == 0 || append(terms, (kiln_term){row, column, number.value}, error)) &&
           (number.excess == 0 || append(terms, (kiln_term){row, column, number.excess}, error));
}

void kiln_terms_free(kiln_terms *terms) {
    free(terms->items);
    free(terms->square.items);
    *terms = (kiln_terms){0};
}

static expansion expand(const kiln_terms *terms, const kiln_term *term) {
    return (term->row == term->column ? single_expansions : pair_expansions)[terms->basis];
}

double kiln_terms_value(const kiln_terms *terms, const uint8_t *bits, double *magnitude) {
    long double sum = 0;
    *magnitude = 0;
    for (size_t i = 0; i < terms->count; i++) {
        const kiln_term *term = &terms->items[i];
        double value = term->value;
        if (term->row != KILN_CONSTANT) {
            expansion parts = expand(terms, term);
            int64_t x = bits[term->row];
            int64_t y = bits[term->column];
            value *= (double)(parts.coupling * x * y + parts.row * x + parts.column * y +
                              parts.constant);
        }
        sum += value;
        *magnitude += fabs(value);
    }
    return (double)sum;
}

static bool choose_scale(const kiln_terms *terms, const char *what, kiln_scale *scale,
                         kiln_error *error) {
    kiln_survey survey = {.largest = (double)terms->square_largest,
                          .sum = (double)terms->square_sum};
    for (size_t i = 0; i < terms->count; i++) {
        kiln_survey_add(&survey, terms->items[i].value);
    }
    expansion parts = pair_expansions[terms->basis];
    int64_t growth = llabs(parts.coupling) + 2 * llabs(parts.row) + llabs(parts.constant);
    // The margin covers the rounding of this sum, and of each term.
    double sum = survey.sum * (double)growth * (1 + 1e-6);
    if (sum >= KILN_SUM_LIMIT) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "the %s would overflow: their magnitudes add up to %.3g, and the limit is "
                         "%.3g; divide them by a common factor",
                         what, sum, KILN_SUM_LIMIT);
    }
    double room = sum > 0 ? survey.largest / sum * KILN_SUM_LIMIT / 2 : COEFFICIENT_ROOM;
    *scale = kiln_survey_scale(&survey, fmin(room, COEFFICIENT_ROOM));
    return true;
}

static bool allocate_rows(kiln_qubo *rows, uint32_t variables, size_t entries, kiln_error *error) {
    rows->row_start = kiln_allocate((size_t)variables + 1, sizeof *rows->row_start, error);
    rows->column = kiln_allocate(entries, sizeof *rows->column, error);
    rows->couplings =
        (kiln_packed){kiln_allocate(entries, sizeof(int64_t), error), sizeof(int64_t)};
    return rows->row_start && rows->column && rows->couplings.items;
}

// Sets each row_start[row] to the row's end; place() then fills the rows from the back.
static void find_row_ends(kiln_qubo *rows, uint32_t variables, const kiln_terms *terms) {
    for (size_t i = 0; i < terms->count; i++) {
        const kiln_term *term = &terms->items[i];
        if (term->row != term->column) {
            rows->row_start[term->row]++;
            rows->row_start[term->column]++;
        }
    }
    for (uint32_t row = 0; row < variables; row++) {
        rows->row_start[row + 1] += rows->row_start[row];
    }
}

static void place(kiln_qubo *rows, uint32_t row, uint32_t column, int64_t value) {
    size_t at = --rows->row_start[row];
    rows->column[at] = column;
    kiln_packed_set(rows->couplings, at, value);
}

// Adds the linear parts to `qubo` and the couplings to `unsorted`.
static kiln_loss spread(kiln_qubo *qubo, kiln_qubo *unsorted, const kiln_terms *terms,
                        kiln_scale scale) {
    kiln_loss loss = {0};
    for (size_t i = 0; i < terms->count; i++) {
        const kiln_term *term = &terms->items[i];
        int64_t value = kiln_scaled(scale, terms->maximise ? -term->value : term->value);
        if (!scale.exact) {
            kiln_loss_add(&loss, scale, term->value);
        }
        if (term->row == KILN_CONSTANT) {
            qubo->constant += value;
            continue;
        }
        expansion parts = expand(terms, term);
        qubo->constant += parts.constant * value;
        qubo->diagonal[term->row] += parts.row * value;
        qubo->diagonal[term->column] += parts.column * value;
        if (term->row != term->column) {
            place(unsorted, term->row, term->column, parts.coupling * value);
            place(unsorted, term->column, term->row, parts.coupling * value);
        }
    }
    return loss;
}

// The matrix is symmetric, so transposing it sorts every row in linear time.
static void sort_rows(kiln_qubo *qubo, const kiln_qubo *unsorted, uint32_t variables) {
    memcpy(qubo->row_start, unsorted->row_start + 1, variables * sizeof *qubo->row_start);
    qubo->row_start[variables] = unsorted->row_start[variables];
    for (uint32_t row = variables; row-- > 0;) {
        for (size_t at = unsorted->row_start[row]; at < unsorted->row_start[row + 1]; at++) {
            place(qubo, unsorted->column[at], row, kiln_qubo_coupling(unsorted, at));
        }
    }
}

static void merge_repeats(kiln_qubo *qubo, uint32_t variables) {
    size_t kept = 0;
    size_t at = 0;
    for (uint32_t row = 0; row < variables; row++) {
        size_t end = qubo->row_start[row + 1];
        qubo->row_start[row] = kept;
        while (at < end) {
            uint32_t column = qubo->column[at];
            int64_t sum = 0;
            for (; at < end && qubo->column[at] == column; at++) {
                sum += kiln_qubo_coupling(qubo, at);
            }
            qubo->column[kept] = column;
            kiln_packed_set(qubo->couplings, kept, sum);
            kept += sum != 0;
        }
    }
    qubo->row_start[variables] = kept;
}

static bool divides_all(int64_t divisor, kiln_packed values, size_t count) {
    size_t at = 0;
    while (at < count && kiln_packed_at(values, at) % divisor == 0) {
        at++;
    }
    return at == count;
}

static void divide_all(int64_t divisor, kiln_packed values, size_t count) {
    for (size_t at = 0; at < count; at++) {
        kiln_packed_set(values, at, kiln_packed_at(values, at) / divisor);
    }
}

// Fractions may add up to whole numbers, as the halves in a full symmetric matrix do. The same
// function must give the same integers however it is listed.
static void cancel_factor(kiln_qubo *qubo, uint32_t variables, int64_t prime, kiln_scale *scale) {
    size_t entries = qubo->row_start[variables];
    kiln_packed diagonal = {qubo->diagonal, sizeof *qubo->diagonal};
    while (scale->exact && fmod(scale->factor, (double)prime) == 0 && qubo->constant % prime == 0 &&
           divides_all(prime, diagonal, variables) &&
           divides_all(prime, qubo->couplings, entries)) {
        scale->factor /= (double)prime;
        qubo->constant /= prime;
        divide_all(prime, diagonal, variables);
        divide_all(prime, qubo->couplings, entries);
    }
}

// Rounded terms are kept to score answers by, and for that they must all be in the list.
static bool list_the_square(kiln_terms *terms, kiln_error *error) {
    for (uint32_t row = 0; terms->square.items && row < terms->side; row++) {
        for (uint32_t column = 0; column < terms->side; column++) {
            double value =
                (double)kiln_packed_at(terms->square, (size_t)row * terms->side + column);
            if (value != 0 && !append(terms, (kiln_term){row, column, value}, error)) {
                return false;
            }
        }
    }
    free(terms->square.items);
    terms->square = (kiln_packed){0};
    return true;
}

static bool build_from_list(kiln_qubo *qubo, uint32_t variables, const kiln_terms *terms,
                            kiln_scale scale, kiln_loss *loss, kiln_error *error) {
    kiln_qubo unsorted = {0};
    bool allocated = allocate_rows(qubo, variables, 2 * terms->count, error) &&
                     allocate_rows(&unsorted, variables, 2 * terms->count, error);
    if (allocated) {
        find_row_ends(&unsorted, variables, terms);
        *loss = spread(qubo, &unsorted, terms, scale);
        sort_rows(qubo, &unsorted, variables);
        merge_repeats(qubo, variables);
    }
    kiln_qubo_free(&unsorted);
    return allocated;
}

// With no memory for the copy, the couplings stay as they are.
static void narrow_couplings(kiln_qubo *qubo, size_t count) {
    int64_t largest = 0;
    for (size_t at = 0; at < count; at++) {
        largest = KILN_MAX(largest, llabs(kiln_qubo_coupling(qubo, at)));
    }
    unsigned bytes = largest <= INT16_MAX ? 2 : largest <= INT32_MAX ? 4 : 8;
    kiln_packed narrow = {bytes < qubo->couplings.bytes ? kiln_allocate(count, bytes, NULL) : NULL,
                          bytes};
    if (narrow.items) {
        for (size_t at = 0; at < count; at++) {
            kiln_packed_set(narrow, at, kiln_qubo_coupling(qubo, at));
        }
        free(qubo->couplings.items);
        qubo->couplings = narrow;
    }
}

bool kiln_terms_make_whole(kiln_terms *terms, double *unit, kiln_error *error) {
    kiln_scale scale;
    *unit = 1;
    if (choose_scale(terms, "", &scale, NULL) && scale.exact) {
        return true;
    }
    if (!list_the_square(terms, error)) {
        return false;
    }
    double common = kiln_take_common_unit(terms->items, terms->count);
    *unit = common > 0 ? common : 1;
    return true;
}

bool kiln_qubo_build(kiln_qubo *qubo, uint32_t variables, kiln_terms *terms, const char *what,
                     kiln_scale *scale, kiln_notes *notes, kiln_error *error) {
    qubo->diagonal = kiln_allocate(variables, sizeof *qubo->diagonal, error);
    if (!qubo->diagonal || !choose_scale(terms, what, scale, error)) {
        return false;
    }
    kiln_loss loss = {0};
    bool built = kiln_terms_are_dense(terms) && scale->exact
                     ? kiln_dense_build(qubo, terms, scale->factor, error)
                     : list_the_square(terms, error) &&
                           build_from_list(qubo, variables, terms, *scale, &loss, error);
    if (built) {
        cancel_factor(qubo, variables, 2, scale);
        cancel_factor(qubo, variables, 5, scale);
        if (qubo->couplings.bytes == sizeof(int64_t)) {
            narrow_couplings(qubo, qubo->row_start[variables]);
        }
        kiln_note_scale(notes, what, *scale, loss);
    }
    return built;
}

void kiln_qubo_free(kiln_qubo *qubo) {
    free(qubo->diagonal);
    free(qubo->row_start);
    free(qubo->column);
    free(qubo->couplings.items);
    *qubo = (kiln_qubo){0};
}

int64_t kiln_qubo_value(const kiln_qubo *qubo, uint32_t variables, const uint8_t *bits) {
    int64_t sum = qubo->constant;
    for (uint32_t row = 0; row < variables; row++) {
        if (!bits[row]) {
            continue;
        }
        sum += qubo->diagonal[row];
        size_t end = qubo->row_start[row + 1];
        for (size_t at = qubo->row_start[row]; at < end && qubo->column[at] < row; at++) {
            sum += kiln_qubo_coupling(qubo, at) * bits[qubo->column[at]];
        }
    }
    return sum;
}
