// Reading .sln files, tours and bits.
#include <string.h>

#include "io/solution.h"
#include "support/reading.h"

#define QAP SAMPLES "office4.dat"
#define TSP SAMPLES "kite5.tsp"
#define QUBO SAMPLES "four.sparse"

static bool judge(const char *path, const char *text, kiln_verdict *verdict, kiln_error *error) {
    kiln_problem *problem = test_read_file(path, NULL);
    kiln_source source = test_source("answer", text, strlen(text));
    bool read = kiln_solution_parse(verdict, &source, problem, error);
    kiln_source_free(&source);
    kiln_problem_free(problem);
    return read;
}

// `note` is NULL where there must be none.
static void expect_cost(const char *path, const char *text, const char *cost, const char *note) {
    kiln_verdict verdict;
    assert_ok(judge(path, text, &verdict, &error));
    assert_true(verdict.score.feasible);
    assert_string_equal(verdict.score.text, cost);
    if (note) {
        test_noted(&verdict.notes, note);
    } else {
        assert_int_equal(verdict.notes.count, 0);
    }
    kiln_verdict_free(&verdict);
}

static void expect_infeasible(const char *path, const char *text, const char *violated) {
    kiln_verdict verdict;
    assert_ok(judge(path, text, &verdict, &error));
    assert_false(verdict.score.feasible);
    assert_string_equal(verdict.score.violated, violated);
    kiln_verdict_free(&verdict);
}

static void expect_refusal(const char *path, const char *text, const char *message) {
    kiln_verdict verdict;
    kiln_error error = {0};
    if (judge(path, text, &verdict, &error) || !test_contains(error.message, message)) {
        test_stop(message, error.message, __FILE__, __LINE__);
    }
    kiln_verdict_free(&verdict);
}

TEST(assignments_come_with_or_without_a_header) {
    static const char *const texts[] = {
        "4 1165\n2 3 4 1\n", "4 1165 2 3 4 1", "4\n1165\n2\n3\n4\n1\n", "4\n2 3 4 1\n",
        "2 3 4 1",           "[2, 3, 4, 1]",   "4 1165\n2,3,\n4,1\n",   "0100001000011000\n"};
    for (size_t i = 0; i < KILN_COUNT(texts); i++) {
        expect_cost(QAP, texts[i], "1165", NULL);
    }
}

TEST(the_quirks_of_qaplib_are_told) {
    expect_cost(QAP, "4 1165\n1 2 3 0\n", "1165", "count from 0");
    expect_cost(QAP, "4 1165\n4 1 2 3\n", "1165", "read inverted");
    expect_cost(QAP, "4 7\n2 3 4 1\n", "1165", "states 7, but it evaluates to 1165");
}

TEST(tours_start_anywhere) {
    expect_cost(TSP, "TYPE: TOUR\nTOUR_SECTION\n3 4 5 1 2\n-1\n-1\nEOF\n", "2502", NULL);
    expect_cost(TSP, "tour_section\n1 2 3 4 5", "2502", NULL);
    expect_cost(TSP, "5\n0 1 2 3 4\n", "2502", "count from 0");
    expect_cost(TSP, "TOUR_SECTION\n1 2 3 4 5 1 -1", "2502", "first city again");
    expect_cost(TSP, "1 2 3 4 5 1", "2502", "first city again");
    expect_cost(TSP, "COMMENT : Length = 9\nTOUR_SECTION\n1 2 3 4 5", "2502", "states 9");
}

TEST(bits_may_be_spaced_or_spins) {
    expect_cost(QUBO, "1011", "-10", NULL);
    expect_cost(QUBO, "1 0\n1 1.0\n", "-10", NULL);
    expect_cost(QUBO, "[+1, -1, 1, 1]", "-10", NULL);
}

TEST(a_list_with_repeats_is_infeasible) {
    expect_infeasible(QAP, "2 2 4 1",
                      "location 2 appears more than once, and location 3 is missing");
    expect_infeasible(TSP, "2 3 4 5 2", "city 2 appears more than once, and city 1 is missing");
}

TEST(faults_name_line_and_cause) {
    expect_refusal(QAP, "5 9\n1 2 3 4 5\n", "answer:1: this solution has size 5");
    expect_refusal(QAP, "4 9\n1 2 3\n", "answer:2: the list is truncated");
    expect_refusal(QAP, "4\n1 2 3\n", "truncated");
    expect_refusal(QAP, "4 1\n2 3\n", "truncated");
    expect_refusal(QAP, "4 9\n1 2 3 4 1\n", "an extra number");
    expect_refusal(QAP, "4 9\n1 2 3 5\n", "answer:2: an entry is 5");
    expect_refusal(QAP, "4 9\n0 2 3 4\n", "an entry is 4");
    expect_refusal(QAP, "1 2 3", "has size 3");
    expect_refusal(QAP, "TYPE: TOUR\n", "no TSP");
    expect_refusal(TSP, "DIMENSION: 6\n", "has size 6");
    expect_refusal(TSP, "TYPE: TSP\n", "a solution has TYPE TOUR");
    expect_refusal(TSP, "TOUR_SECTION\n1 2 3 4\n-1\n", "answer:3: the list is truncated");
    expect_refusal(TSP, "TOUR_SECTION\n1 2 3 4 5 -1\n5 4 3 2 1 -1\n", "answer:3: an extra number");
    expect_refusal(QUBO, "10110", "there are 5 bits, but the problem has 4");
    expect_refusal(QUBO, "1 0 2 1", "'2' is no bit");
    expect_refusal(QUBO, "1 0 -1 1", "both 0 and -1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(assignments_come_with_or_without_a_header),
        cmocka_unit_test(the_quirks_of_qaplib_are_told),
        cmocka_unit_test(tours_start_anywhere),
        cmocka_unit_test(bits_may_be_spaced_or_spins),
        cmocka_unit_test(a_list_with_repeats_is_infeasible),
        cmocka_unit_test(faults_name_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
