#include "search/rises.h"

#include <math.h>
#include <stdlib.h>

#include "base/random.h"

enum { DESCENT_SWEEPS = 4, LOWEST_OCTAVE = -20 };

kiln_rises kiln_rises_of_reals(void) {
    return (kiln_rises){
        .bins_an_octave = 4, .coldest_octave = -24, .hottest_octave = 140, .bisections = 12};
}

kiln_rises kiln_rises_of_integers(void) {
    return (kiln_rises){
        .bins_an_octave = 2, .coldest_octave = -4, .hottest_octave = 64, .bisections = 16};
}

void kiln_rises_add(kiln_rises *rises, double rise) {
    if (rise > ldexp(1, LOWEST_OCTAVE)) {
        size_t bin = (size_t)((log2(rise) - LOWEST_OCTAVE) * rises->bins_an_octave);
        bin = KILN_MIN(bin, KILN_COUNT(rises->count) - 1);
        rises->count[bin]++;
        rises->sum[bin] += rise;
        rises->total++;
    }
}

static double rise_of(const kiln_objective *objective, const uint8_t *state, uint32_t variable,
                      kiln_real_row *row) {
    kiln_objective_row(objective, variable, row);
    double field = row->cost_diagonal + objective->alpha * row->constraint_diagonal;
    for (uint32_t k = 0; k < row->count; k++) {
        field += state[row->column[k]] * (row->cost[k] + objective->alpha * row->constraint[k]);
    }
    return state[variable] ? -field : field;
}

bool kiln_rises_after_descent(const kiln_objective *objective, kiln_rises *rises,
                              kiln_error *error) {
    uint32_t variables = objective->problem->variables;
    kiln_real_row row;
    if (!kiln_real_row_init(&row, objective->problem, error)) {
        return false;
    }
    uint8_t *state = kiln_allocate(variables, sizeof *state, error);
    kiln_random random = {0};
    for (uint32_t j = 0; state && j < variables; j++) {
        state[j] = kiln_random_next(&random) >> 63;
    }
    for (int sweep = 1; state && sweep <= DESCENT_SWEEPS; sweep++) {
        for (uint32_t j = 0;
             j < variables && kiln_row_walk_continues(&row.source, objective->problem, error);
             j++) {
            double rise = rise_of(objective, state, j, &row);
            state[j] ^= rise < 0;
            if (sweep == DESCENT_SWEEPS) {
                kiln_rises_add(rises, fabs(rise));
            }
        }
    }
    bool descended = state && !row.source.stopped;
    free(state);
    kiln_real_row_free(&row);
    return descended;
}

static double accepted_share(const kiln_rises *rises, double temperature) {
    double accepted = 0;
    double seen = 0;
    for (size_t bin = 0; seen < rises->total && bin < KILN_COUNT(rises->count); bin++) {
        if (rises->count[bin] > 0) {
            double rise = rises->sum[bin] / rises->count[bin];
            accepted += rises->count[bin] * exp(-rise / temperature);
            seen += rises->count[bin];
        }
    }
    return accepted / rises->total;
}

double kiln_rises_temperature(const kiln_rises *rises, double share) {
    if (rises->total == 0) {
        return 1;
    }
    double low = rises->coldest_octave;
    double high = rises->hottest_octave;
    for (int k = 0; k < rises->bisections; k++) {
        double middle = (low + high) / 2;
        *(accepted_share(rises, exp2(middle)) < share ? &low : &high) = middle;
    }
    return exp2(high);
}

double kiln_rises_final_temperature(const kiln_rises *rises, double start,
                                    const kiln_tuning *tuning) {
    return fmin(start / tuning->least_cooling, kiln_rises_temperature(rises, tuning->cold_share));
}
