#include "support/reading.h"

#include <stdlib.h>
#include <string.h>

kiln_problem *test_parse(kiln_source source, const char *format) {
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_parse(&source, format, &error));
    kiln_source_free(&source);
    return problem;
}

void test_refused_source(kiln_source source, const char *message) {
    kiln_error error = {0};
    if (kiln_problem_parse(&source, NULL, &error) || !test_contains(error.message, message)) {
        test_stop(message, error.message, __FILE__, __LINE__);
    }
    assert_int_equal(error.status, KILN_ERROR_INPUT);
    kiln_source_free(&source);
}

kiln_problem *test_read(const char *name, const char *text) {
    return test_parse(test_source(name, text, strlen(text)), NULL);
}

kiln_problem *test_read_file(const char *path, const char *format) {
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_read(path, format, &error));
    return problem;
}

void test_refused(const char *name, const char *text, const char *message) {
    test_refused_source(test_source(name, text, strlen(text)), message);
}

kiln_score test_score_bits(const kiln_problem *problem, const char *bits) {
    uint8_t values[64] = {0};
    assert_int_equal(strlen(bits), problem->variables);
    for (size_t i = 0; i < KILN_MIN(strlen(bits), sizeof values); i++) {
        values[i] = bits[i] == '1';
    }
    return kiln_problem_score(problem, values);
}

kiln_score test_score_identity(const kiln_problem *problem) {
    uint8_t *bits = NULL;
    assert_ok(bits = kiln_allocate(problem->variables, 1, &error));
    for (size_t row = 0; row < kiln_grid_side(problem); row++) {
        bits[row * kiln_grid_side(problem) + row] = 1;
    }
    kiln_score score = kiln_problem_score(problem, bits);
    free(bits);
    return score;
}

void test_noted(const kiln_notes *notes, const char *part) {
    for (size_t i = 0; i < notes->count; i++) {
        if (test_contains(notes->lines[i], part)) {
            return;
        }
    }
    test_stop(part, notes->count ? notes->lines[0] : "no notes", __FILE__, __LINE__);
}
