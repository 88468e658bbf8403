#include <stdlib.h>

#include "io/output.h"
#include "io/solution.h"
#include "io/values.h"

static void write_tour(FILE *stream, const kiln_problem *problem, const uint32_t *tour,
                       const kiln_score *score) {
    fprintf(stream, "NAME : %s.tour\nCOMMENT : Length = %s\nTYPE : TOUR\nDIMENSION : %u\n",
            problem->name, score->text, problem->n);
    fputs("TOUR_SECTION\n", stream);
    for (uint32_t stop = 0; stop < problem->n; stop++) {
        fprintf(stream, "%u\n", tour[stop]);
    }
    fputs("-1\nEOF\n", stream);
}

static void write_assignment(FILE *stream, uint32_t n, const uint32_t *permutation,
                             const kiln_score *score) {
    fprintf(stream, "%u %s\n", n, score->text);
    for (uint32_t i = 0; i < n; i++) {
        fprintf(stream, "%u%c", permutation[i], i + 1 < n ? ' ' : '\n');
    }
}

static void write_bits(FILE *stream, uint32_t variables, const uint8_t *bits) {
    for (uint32_t i = 0; i < variables; i++) {
        fputc('0' + bits[i], stream);
    }
    fputc('\n', stream);
}

bool kiln_solution_write(const char *path, const kiln_problem *problem, const uint8_t *bits,
                         kiln_error *error) {
    kiln_score score = kiln_problem_score(problem, bits);
    if (!score.feasible) {
        return kiln_fail(error, KILN_ERROR_INPUT, "%s was not written: %s", path, score.violated);
    }
    uint32_t length = kiln_problem_permutation_length(problem);
    uint32_t *permutation = kiln_allocate(length, sizeof *permutation, error);
    kiln_output output;
    if (!permutation || !kiln_output_open(&output, path, error)) {
        free(permutation);
        return false;
    }
    kiln_problem_decode(problem, bits, permutation);
    if (problem->model) {
        kiln_write_values(output.stream, problem, bits, &score);
    } else if (problem->kind == KILN_TSP) {
        write_tour(output.stream, problem, permutation, &score);
    } else if (length > 0) {
        write_assignment(output.stream, length, permutation, &score);
    } else {
        write_bits(output.stream, problem->variables, bits);
    }
    free(permutation);
    return kiln_output_commit(&output, error);
}
