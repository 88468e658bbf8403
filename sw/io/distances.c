#include "io/distances.h"

#include <stdlib.h>

bool kiln_distances_init(kiln_distances *distances, uint32_t n, kiln_error *error) {
    *distances = (kiln_distances){0};
    if (n < 2 || n > KILN_MAX_CITIES) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "the number of cities must be from 2 to %d, not %u", KILN_MAX_CITIES, n);
    }
    distances->given = kiln_allocate(n, n, error);
    return distances->given && kiln_matrix_init(&distances->matrix, n, error);
}

void kiln_distances_free(kiln_distances *distances) {
    kiln_matrix_free(&distances->matrix);
    free(distances->given);
    *distances = (kiln_distances){0};
}

bool kiln_distances_set(kiln_distances *distances, uint32_t from, uint32_t to, kiln_number length,
                        kiln_error *error) {
    distances->given[(size_t)from * distances->matrix.n + to] = true;
    distances->in_use[to > from] |= length.value != 0;
    distances->has_negative |= length.value < 0;
    return kiln_matrix_set(&distances->matrix, from, to, length, error);
}

// A triangle of nothing but zeros, as numpy.triu() leaves, is a gap too.
static bool is_gap(const kiln_distances *distances, uint32_t from, uint32_t to) {
    return !distances->given[(size_t)from * distances->matrix.n + to] ||
           (!distances->in_use[to > from] && distances->in_use[to < from]);
}

static void copy_from_opposite(kiln_matrix *matrix, size_t from, size_t to) {
    matrix->whole[from * matrix->n + to] = matrix->whole[to * matrix->n + from];
    if (matrix->real) {
        matrix->real[from * matrix->n + to] = matrix->real[to * matrix->n + from];
    }
}

bool kiln_distances_build(kiln_distances *distances, const char *name, kiln_problem *problem,
                          kiln_error *error) {
    size_t gaps = 0;
    for (uint32_t from = 0; from < distances->matrix.n; from++) {
        for (uint32_t to = 0; to < distances->matrix.n; to++) {
            if (from == to || !is_gap(distances, from, to)) {
                continue;
            }
            if (is_gap(distances, to, from)) {
                return kiln_fail(error, KILN_ERROR_INPUT,
                                 "there is no distance between cities %u and %u, either way; for a "
                                 "road that must not be used, give a large number",
                                 from + 1, to + 1);
            }
            copy_from_opposite(&distances->matrix, from, to);
            gaps++;
        }
    }
    if (gaps > 0) {
        kiln_notes_add(&problem->notes,
                       "%s: %zu of the distances are blank, or in a triangle of zeros; each is "
                       "taken from the opposite direction",
                       name, gaps);
    }
    if (distances->has_negative) {
        kiln_notes_add(&problem->notes,
                       "%s: some distances are negative, and are taken as they are", name);
    }
    return kiln_build_tsp(problem, &distances->matrix, error);
}
