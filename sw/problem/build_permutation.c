// QAPs and TSPs from their matrices.
#include <math.h>
#include <stdlib.h>

#include "problem/build.h"

// The largest integer that a fractional distance, or product of flow and distance, may scale to.
#define COEFFICIENT_ROOM 0x1p44

static size_t entry_count(uint32_t n) {
    return (size_t)n * n;
}

bool kiln_matrix_init(kiln_matrix *matrix, uint32_t n, kiln_error *error) {
    *matrix = (kiln_matrix){.n = n, .whole = kiln_allocate(entry_count(n), sizeof(int64_t), error)};
    return matrix->whole != NULL;
}

void kiln_matrix_free(kiln_matrix *matrix) {
    free(matrix->whole);
    free(matrix->real);
    *matrix = (kiln_matrix){0};
}

static bool add_reals(kiln_matrix *matrix, kiln_error *error) {
    if (!matrix->real) {
        matrix->real = kiln_allocate(entry_count(matrix->n), sizeof(double), error);
        for (size_t i = 0; matrix->real && i < entry_count(matrix->n); i++) {
            matrix->real[i] = (double)matrix->whole[i];
        }
    }
    return matrix->real != NULL;
}

bool kiln_matrix_set(kiln_matrix *matrix, uint32_t row, uint32_t column, kiln_number number,
                     kiln_error *error) {
    if (!(fabs(number.value) < KILN_SUM_LIMIT)) {
        return kiln_fail(error, KILN_ERROR_INPUT, "%.3g would overflow: the limit is %.3g",
                         number.value, KILN_SUM_LIMIT);
    }
    size_t at = (size_t)row * matrix->n + column;
    int64_t whole = (int64_t)number.value;
    matrix->whole[at] = whole + (int64_t)number.excess;
    if ((double)whole != number.value && !add_reals(matrix, error)) {
        return false;
    }
    if (matrix->real) {
        matrix->real[at] = number.value;
    }
    return true;
}

static kiln_scale scale_matrix(kiln_matrix *matrix, double room, const char *what,
                               kiln_notes *notes) {
    if (!matrix->real) {
        return (kiln_scale){1, true};
    }
    kiln_survey survey = {0};
    for (size_t i = 0; i < entry_count(matrix->n); i++) {
        kiln_survey_add(&survey, matrix->real[i]);
    }
    kiln_scale scale = kiln_survey_scale(&survey, room);
    kiln_loss loss = {0};
    for (size_t i = 0; i < entry_count(matrix->n); i++) {
        matrix->whole[i] = kiln_scaled(scale, matrix->real[i]);
        kiln_loss_add(&loss, scale, matrix->real[i]);
    }
    kiln_note_scale(notes, what, scale, loss);
    return scale;
}

static void hand_over(kiln_matrix *matrix, bool exact, int64_t **whole, double **original) {
    *whole = matrix->whole;
    matrix->whole = NULL;
    if (!exact) {
        *original = matrix->real;
        matrix->real = NULL;
    }
    kiln_matrix_free(matrix);
}

static bool is_symmetric(const int64_t *matrix, uint32_t n) {
    for (size_t band = 0; band < n; band += KILN_MATRIX_BAND) {
        for (size_t column = band; column < n; column++) {
            for (size_t row = band; row < KILN_MIN(band + KILN_MATRIX_BAND, column); row++) {
                if (matrix[row * n + column] != matrix[column * n + row]) {
                    return false;
                }
            }
        }
    }
    return true;
}

static kiln_survey magnitudes(const int64_t *matrix, uint32_t n) {
    kiln_survey survey = {0};
    for (size_t i = 0; i < entry_count(n); i++) {
        double magnitude = fabs((double)matrix[i]);
        survey.largest = KILN_MAX(survey.largest, magnitude);
        survey.sum += magnitude;
    }
    return survey;
}

static bool finish(kiln_problem *problem, uint32_t side, double scale, double largest_cost,
                   kiln_error *error) {
    problem->variables = side * side;
    kiln_add_constraint(problem, KILN_GRID)->side = side;
    problem->scale = scale;
    problem->unit = 1 / scale;
    // The margin covers the rounding of the bound itself.
    return largest_cost * (1 + 1e-6) < KILN_SUM_LIMIT ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "a cost could overflow: it may reach %.3g, and the limit is %.3g; divide the "
                     "entries by a common factor",
                     largest_cost / scale, KILN_SUM_LIMIT / scale);
}

// A fractional matrix takes half of the room for a product, or all that a whole partner leaves.
static double room_beside(const kiln_matrix *partner) {
    double room = fmin(COEFFICIENT_ROOM, KILN_SUM_LIMIT / 2 / (double)entry_count(partner->n));
    return partner->real ? sqrt(room)
                         : room / fmax(1, magnitudes(partner->whole, partner->n).largest);
}

bool kiln_build_qap(kiln_problem *problem, kiln_matrix *flow, kiln_matrix *distance,
                    kiln_error *error) {
    uint32_t n = flow->n;
    kiln_scale flows = scale_matrix(flow, room_beside(distance), "flows", &problem->notes);
    kiln_scale distances = scale_matrix(distance, room_beside(flow), "distances", &problem->notes);
    bool exact = flows.exact && distances.exact;
    bool kept = exact || (add_reals(flow, error) && add_reals(distance, error));
    hand_over(flow, exact, &problem->flow, &problem->original_flow);
    hand_over(distance, exact, &problem->distance, &problem->original_distance);

    problem->kind = KILN_QAP;
    problem->n = n;
    problem->symmetric = is_symmetric(problem->flow, n) && is_symmetric(problem->distance, n);
    double largest_cost = fmax(1, magnitudes(problem->flow, n).sum) *
                          fmax(1, magnitudes(problem->distance, n).largest);
    return kept && finish(problem, n, flows.factor * distances.factor, largest_cost, error);
}

bool kiln_build_tsp(kiln_problem *problem, kiln_matrix *distance, kiln_error *error) {
    uint32_t n = distance->n;
    for (uint32_t city = 0; city < n; city++) {
        kiln_matrix_set(distance, city, city, (kiln_number){0, 0}, error);
    }
    kiln_scale scale = scale_matrix(distance, COEFFICIENT_ROOM, "distances", &problem->notes);
    hand_over(distance, scale.exact, &problem->distance, &problem->original_distance);

    problem->kind = KILN_TSP;
    problem->n = n;
    problem->symmetric = is_symmetric(problem->distance, n);
    return finish(problem, n - 1, scale.factor, n * magnitudes(problem->distance, n).largest,
                  error);
}
