#include "engines/enumerate/rows.h"

enum { DIGIT_BITS = 6, DIGIT_VALUES = 1 << DIGIT_BITS, DIGITS = KILN_MOST_TABULATED / DIGIT_BITS };

typedef struct {
    int64_t lower;
    int64_t upper;
    int64_t load[DIGITS][DIGIT_VALUES]; // of each value of each digit of the state
} tabled_row;

struct kiln_row_checks {
    uint32_t count;
    uint32_t last_broken; // states come in order, so it is likely to break again
    tabled_row rows[];
};

static void add_rows(kiln_row_checks *checks, const kiln_linear *linear) {
    for (uint32_t index = 0; index < linear->count; index++) {
        const kiln_linear_row *row = &linear->rows[index];
        tabled_row *tabled = &checks->rows[checks->count++];
        tabled->lower = row->lower;
        tabled->upper = row->upper;
        for (size_t k = row->start; k < row->end; k++) {
            uint32_t bit = linear->column[k];
            for (uint32_t digit = 0; digit < DIGIT_VALUES; digit++) {
                tabled->load[bit / DIGIT_BITS][digit] +=
                    (digit >> bit % DIGIT_BITS & 1) * linear->value[k];
            }
        }
    }
}

kiln_row_checks *kiln_row_checks_new(const kiln_problem *problem, kiln_error *error) {
    size_t count = (size_t)kiln_groups(problem)->count + kiln_rows(problem)->count;
    kiln_row_checks *checks = kiln_allocate(1, sizeof *checks + count * sizeof(tabled_row), error);
    if (checks) {
        add_rows(checks, kiln_groups(problem));
        add_rows(checks, kiln_rows(problem));
    }
    return checks;
}

static bool holds(const tabled_row *row, uint32_t state) {
    int64_t load = 0;
    for (uint32_t digit = 0; digit < DIGITS; digit++) {
        load += row->load[digit][state >> digit * DIGIT_BITS & (DIGIT_VALUES - 1)];
    }
    return row->lower <= load && load <= row->upper;
}

bool kiln_rows_hold(kiln_row_checks *checks, uint32_t state) {
    if (checks->count > 0 && !holds(&checks->rows[checks->last_broken], state)) {
        return false;
    }
    for (uint32_t k = 0; k < checks->count; k++) {
        if (!holds(&checks->rows[k], state)) {
            checks->last_broken = k;
            return false;
        }
    }
    return true;
}
