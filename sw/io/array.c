// A dense NumPy array as a QUBO, as distances or as coordinates.
#include <math.h>
#include <stdlib.h>

#include "io/distances.h"
#include "io/npz.h"
#include "io/points.h"

// Takes a run of entries: a row of the matrix, or a column where the array is by columns.
typedef bool line_taker(void *target, const kiln_npy *array, uint32_t line,
                        const kiln_number *numbers, kiln_error *error);

static bool read_lines(kiln_npy *array, line_taker *take, void *target, kiln_error *error) {
    if (!kiln_npy_check_numbers(array, error)) {
        return false;
    }
    uint64_t length = array->shape[!array->by_columns];
    kiln_number *numbers = kiln_allocate(length, sizeof *numbers, error);
    bool read = numbers != NULL;
    for (uint32_t line = 0; read && line < array->shape[array->by_columns]; line++) {
        read = kiln_npy_numbers(array, numbers, length, error) &&
               take(target, array, line, numbers, error);
    }
    free(numbers);
    return read && kiln_npy_finish(array, error);
}

typedef struct {
    uint32_t row;
    uint32_t column;
} position;

static position position_of(const kiln_npy *array, uint32_t line, uint32_t index) {
    return array->by_columns ? (position){index, line} : (position){line, index};
}

static bool check_finite(kiln_number number, position at, kiln_error *error) {
    return isfinite(number.value) ||
           kiln_fail(error, KILN_ERROR_INPUT, "the entry at [%u, %u] is not finite", at.row,
                     at.column);
}

static bool check_square(const kiln_npy *array, unsigned most, kiln_error *error) {
    unsigned long long rows = array->shape[0];
    if (array->dimensions > 2) {
        return kiln_fail(error, KILN_ERROR_INPUT, "has more than two dimensions");
    }
    if (array->dimensions != 2 || rows != array->shape[1] || rows == 0) {
        bool may_be_points = array->shape[1] == 2 || array->shape[1] == 3;
        return kiln_fail(error, KILN_ERROR_INPUT, "must be a square matrix, but is %llu by %llu%s",
                         rows, (unsigned long long)array->shape[1],
                         may_be_points ? "; for points, give --format coordinates" : "");
    }
    return rows <= most ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "has %llu rows, and the limit for such a dense matrix is %u", rows, most);
}

// The array's order does not matter: a matrix and its transpose are the same function.
static bool take_terms(void *terms, const kiln_npy *array, uint32_t line,
                       const kiln_number *numbers, kiln_error *error) {
    for (uint32_t i = 0; i < array->shape[0]; i++) {
        if (numbers[i].value != 0 &&
            !(check_finite(numbers[i], position_of(array, line, i), error) &&
              kiln_terms_add(terms, line, i, numbers[i], error))) {
            return false;
        }
    }
    return true;
}

bool kiln_add_dense_array(kiln_npy *array, uint32_t *variables, kiln_terms *terms,
                          kiln_error *error) {
    if (!check_square(array, KILN_MAX_DENSE_VARIABLES, error)) {
        return false;
    }
    *variables = terms->side = (uint32_t)array->shape[0];
    return read_lines(array, take_terms, terms, error);
}

static bool read_qubo(kiln_npy *array, kiln_problem *problem, kiln_error *error) {
    kiln_terms terms = {0};
    uint32_t variables = 0;
    bool read = kiln_add_dense_array(array, &variables, &terms, error) &&
                kiln_build_qubo(problem, variables, &terms, NULL, true, error);
    kiln_terms_free(&terms);
    return read;
}

static bool take_distances(void *distances, const kiln_npy *array, uint32_t line,
                           const kiln_number *numbers, kiln_error *error) {
    for (uint32_t i = 0; i < array->shape[0]; i++) {
        position at = position_of(array, line, i);
        if (i != line && !(check_finite(numbers[i], at, error) &&
                           kiln_distances_set(distances, at.row, at.column, numbers[i], error))) {
            return false;
        }
    }
    return true;
}

static bool read_distances(kiln_npy *array, const char *name, kiln_problem *problem,
                           kiln_error *error) {
    kiln_distances distances = {0};
    bool read = check_square(array, KILN_MAX_CITIES, error) &&
                kiln_npy_check_numbers(array, error) &&
                kiln_distances_init(&distances, (uint32_t)array->shape[0], error) &&
                read_lines(array, take_distances, &distances, error) &&
                kiln_distances_build(&distances, name, problem, error);
    kiln_distances_free(&distances);
    return read;
}

static bool take_points(void *target, const kiln_npy *array, uint32_t line,
                        const kiln_number *numbers, kiln_error *error) {
    kiln_point *points = target;
    for (uint32_t i = 0; i < array->shape[!array->by_columns]; i++) {
        position at = position_of(array, line, i);
        if (!check_finite(numbers[i], at, error)) {
            return false;
        }
        double *axes[] = {&points[at.row].x, &points[at.row].y, &points[at.row].z};
        *axes[at.column] = numbers[i].value;
    }
    return true;
}

static bool read_points(kiln_npy *array, kiln_problem *problem, kiln_error *error) {
    uint64_t n = array->shape[0];
    if (array->dimensions != 2 || n < 2 || n > KILN_MAX_CITIES || array->shape[1] < 2 ||
        array->shape[1] > 3) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "coordinates must have 2 to %d rows, and 2 or 3 columns", KILN_MAX_CITIES);
    }
    kiln_point *points = kiln_allocate(n, sizeof *points, error);
    bool read =
        points && read_lines(array, take_points, points, error) &&
        kiln_build_tsp_of_points(problem, points, (uint32_t)n, kiln_straight_distance, error);
    free(points);
    return read;
}

bool kiln_read_array(kiln_npy *array, kiln_array_use use, const char *name, kiln_problem *problem,
                     kiln_error *error) {
    if (use == KILN_AS_DISTANCES) {
        return read_distances(array, name, problem, error);
    }
    return use == KILN_AS_QUBO ? read_qubo(array, problem, error)
                               : read_points(array, problem, error);
}

bool kiln_read_npy(const kiln_source *source, kiln_array_use use, kiln_problem *problem,
                   kiln_error *error) {
    kiln_npy array;
    kiln_error cause;
    return (kiln_npy_open(&array, source->bytes, source->size, &cause) &&
            kiln_read_array(&array, use, source->name, problem, &cause)) ||
           kiln_fail(error, cause.status, "%s: %s", source->name, cause.message);
}
