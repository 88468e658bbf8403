#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "problem/build.h"
#include "problem/printable.h"

enum { MAX_NAME_LENGTH = 200 };

kiln_problem *kiln_problem_new(kiln_error *error) {
    kiln_problem *problem = kiln_allocate(1, sizeof *problem, error);
    if (!problem || !kiln_problem_set_name(problem, "problem", strlen("problem"), error)) {
        free(problem);
        return NULL;
    }
    problem->unit = problem->constraint_unit = problem->scale = 1;
    return problem;
}

bool kiln_problem_set_name(kiln_problem *problem, const char *name, size_t length,
                           kiln_error *error) {
    length = KILN_MIN(length, (size_t)MAX_NAME_LENGTH);
    char *copy = kiln_allocate(length + 1, 1, error);
    if (!copy) {
        return false;
    }
    kiln_copy_printable(copy, name, length);
    free(problem->name);
    problem->name = copy;
    return true;
}

void kiln_problem_free(kiln_problem *problem) {
    if (!problem) {
        return;
    }
    free(problem->name);
    kiln_names_free(&problem->city_names);
    free(problem->flow);
    free(problem->distance);
    free(problem->original_flow);
    free(problem->original_distance);
    kiln_qubo_free(&problem->cost);
    kiln_drop_constraints(problem);
    kiln_model_free(problem->model);
    kiln_terms_free(&problem->original_cost);
    kiln_notes_free(&problem->notes);
    free(problem);
}

uint32_t kiln_problem_variables(const kiln_problem *problem) {
    return problem ? problem->variables : 0;
}

uint32_t kiln_problem_permutation_length(const kiln_problem *problem) {
    return problem ? kiln_grid_side(problem) + (problem->kind == KILN_TSP) : 0;
}

const char *kiln_problem_city_name(const kiln_problem *problem, uint32_t city) {
    bool is_named = problem && city >= 1 && city <= problem->city_names.count;
    return is_named ? kiln_name(&problem->city_names, city - 1) : NULL;
}

const char *kiln_problem_note(const kiln_problem *problem, size_t index) {
    return problem && index < problem->notes.count ? problem->notes.lines[index] : NULL;
}

static bool check_size(const char *what, uint32_t size, uint32_t least, uint32_t most,
                       kiln_error *error) {
    return (size >= least && size <= most) ||
           kiln_fail(error, KILN_ERROR_INPUT, "the number of %s must be from %u to %u, not %u",
                     what, least, most, size);
}

static kiln_problem *keep_if(bool built, kiln_problem *problem) {
    if (!built) {
        kiln_problem_free(problem);
        return NULL;
    }
    return problem;
}

static bool copy_matrix(kiln_matrix *matrix, uint32_t n, const int64_t *entries,
                        kiln_error *error) {
    if (!entries) {
        return kiln_fail(error, KILN_ERROR_INPUT, "a matrix is missing");
    }
    if (!kiln_matrix_init(matrix, n, error)) {
        return false;
    }
    memcpy(matrix->whole, entries, (size_t)n * n * sizeof *entries);
    return true;
}

kiln_problem *kiln_problem_qap(uint32_t n, const int64_t *flow, const int64_t *distance,
                               kiln_error *error) {
    kiln_matrix flows = {0};
    kiln_matrix distances = {0};
    kiln_problem *problem = kiln_problem_new(error);
    bool built = problem && check_size("facilities", n, 1, KILN_MAX_FACILITIES, error) &&
                 copy_matrix(&flows, n, flow, error) &&
                 copy_matrix(&distances, n, distance, error) &&
                 kiln_build_qap(problem, &flows, &distances, error);
    kiln_matrix_free(&flows);
    return keep_if(built, problem);
}

kiln_problem *kiln_problem_tsp(uint32_t n, const int64_t *distance, kiln_error *error) {
    kiln_matrix distances = {0};
    kiln_problem *problem = kiln_problem_new(error);
    bool built = problem && check_size("cities", n, 2, KILN_MAX_CITIES, error) &&
                 copy_matrix(&distances, n, distance, error) &&
                 kiln_build_tsp(problem, &distances, error);
    return keep_if(built, problem);
}

static bool copy_terms(kiln_terms *terms, uint32_t variables, const kiln_quadratic *function,
                       const char *what, kiln_error *error) {
    if (!function || (function->count > 0 && !function->terms)) {
        return kiln_fail(error, KILN_ERROR_INPUT, "the %s's terms are missing", what);
    }
    for (size_t i = 0; i < function->count; i++) {
        kiln_term term = function->terms[i];
        if (term.row >= variables || term.column >= variables) {
            return kiln_fail(error, KILN_ERROR_INPUT,
                             "%s term %zu is at (%u, %u), but the variables are 0 to %u", what, i,
                             term.row, term.column, variables - 1);
        }
        if (!isfinite(term.value)) {
            return kiln_fail(error, KILN_ERROR_INPUT, "the %s term at (%u, %u) is not finite", what,
                             term.row, term.column);
        }
        if (!kiln_terms_add(terms, term.row, term.column, (kiln_number){term.value, 0}, error)) {
            return false;
        }
    }
    if (!isfinite(function->constant)) {
        return kiln_fail(error, KILN_ERROR_INPUT, "the %s's constant is not finite", what);
    }
    kiln_number constant = {function->constant, 0};
    return kiln_terms_add(terms, KILN_CONSTANT, KILN_CONSTANT, constant, error);
}

kiln_problem *kiln_problem_qubo(uint32_t variables, const kiln_quadratic *cost,
                                const kiln_quadratic *constraint, kiln_error *error) {
    kiln_terms costs = {0};
    kiln_terms constraints = {0};
    kiln_problem *problem = kiln_problem_new(error);
    bool built =
        problem && check_size("variables", variables, 1, KILN_MAX_VARIABLES, error) &&
        copy_terms(&costs, variables, cost, "cost", error) &&
        (!constraint || copy_terms(&constraints, variables, constraint, "constraint", error)) &&
        kiln_build_qubo(problem, variables, &costs, constraint ? &constraints : NULL, true, error);
    kiln_terms_free(&costs);
    kiln_terms_free(&constraints);
    return keep_if(built, problem);
}
