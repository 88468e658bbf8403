// The QAPLIB and TSPLIB readers.
#include <stdio.h>
#include <string.h>

#include "support/reading.h"

#define POINTS(n, type) "DIMENSION: " #n "\nEDGE_WEIGHT_TYPE: " type "\nNODE_COORD_SECTION\n"
#define WEIGHTS(n, layout)                                                                         \
    "DIMENSION: " #n "\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: " layout                   \
    "\nEDGE_WEIGHT_SECTION\n"

static void expect_identity_cost(const char *name, const char *text, const char *cost) {
    kiln_problem *problem = test_read(name, text);
    kiln_score score = test_score_identity(problem);
    assert_true(score.feasible);
    assert_string_equal(score.text, cost);
    kiln_problem_free(problem);
}

TEST(qaplib_keeps_asymmetry_and_diagonals) {
    kiln_problem *problem = test_read_file(SAMPLES "office4.dat", NULL);
    assert_string_equal(problem->name, "office4");
    assert_false(problem->symmetric);
    assert_int_equal(problem->variables, 16);
    assert_int_equal(test_score_identity(problem).cost, 1101);
    kiln_problem_free(problem);
}

TEST(qaplib_headers_may_state_an_optimum) {
    static const struct {
        const char *text;
        double optimum;
    } cases[] = {{"1 6\n2 3", 6}, {"1 6 6\n2 3", 6}, {"1 -5 6\n2 3", 0}, {"1\n2 3", 0}};
    for (size_t i = 0; i < KILN_COUNT(cases); i++) {
        kiln_problem *problem = test_read("a.qap", cases[i].text);
        assert_int_equal(problem->has_optimum, cases[i].optimum != 0);
        assert_true(problem->optimum == cases[i].optimum);
        assert_int_equal(test_score_identity(problem).cost, 6);
        kiln_problem_free(problem);
    }
}

TEST(qaplib_is_recognised_without_an_extension) {
    expect_identity_cost("a", "2\n0 1\n2 0\n0 3\n4 0\n", "11");
    expect_identity_cost("a", "2 10\n0 1\n2 0\n0 3\n4 0\n", "11");
    expect_identity_cost("a", "2 0 1 2 0 0 3 4 0", "11");
    expect_identity_cost("a", "A title\n2\n0 1e0\n+2. 0\n0 3.0\n.4E1 0\nThe end\n", "11");
}

TEST(qaplib_faults_name_line_and_cause) {
    test_refused("a.dat", "2\n0 1\n2 0\n0 3\n400\n\n", "a.dat:5: the file is truncated");
    test_refused("a.dat", "2 9\n0 1\n2 0\n0 3\n400\n", "truncated");
    test_refused("a.dat", "2\n0 1\n2 0\n0 3\n4 0\n5\n", "a.dat:6: an extra number, '5'");
    test_refused("a.dat", "2\n0 1\n2 x\n0 3\n4 0\n", "a.dat:3: entry 4 of the 4 in the first");
    test_refused("a.dat", "2\n0 1\n2 nan\n0 3\n4 0\n", "not finite");
    test_refused("a.dat", "2\n0 1\n2 1e999\n0 3\n4 0\n", "not finite");
    test_refused("a.dat", "2\n0 1\n2 0x10\n0 3\n4 0\n", "not a number");
    test_refused("a.dat", "2\n0 1,5\n2 0\n0 3\n4 0\n", "a point for decimals");
    test_refused("a.dat", "2000\n1 2 3\n", "it has 3 of the 8000000 numbers");
    test_refused("a.dat", "99999999999\n1\n", "from 1 to 2048");
    test_refused("a.dat", "0\n", "from 1 to 2048");
    test_refused("a.dat", "1\n4e9\n4e9\n", "overflow");
    test_refused("a.dat", "1\n1e300\n0\n", "a.dat:2: 1e+300 would overflow");
    test_refused("a.dat", " \n\n", "empty");
}

TEST(large_and_fractional_entries_are_exact) {
    expect_identity_cost("a.dat", "1\n9007199254740993\n3\n", "27021597764222979");
    expect_identity_cost("a.dat", "1\n0.1\n0.3\n", "0.03");
    expect_identity_cost("a.tsp", WEIGHTS(3, "UPPER_ROW") "0.1 0.2 0.4\n", "0.7");
}

TEST(rounded_matrices_are_scored_from_their_originals) {
    kiln_problem *problem = test_read("a.dat", "1\n0.33333333333333331\n3\n");
    test_noted(&problem->notes, "rounded, with an error of at most");
    assert_true(test_score_identity(problem).value == 1);
    kiln_problem_free(problem);
    expect_identity_cost("a.tsp", WEIGHTS(2, "UPPER_ROW") "3.141592653589793\n",
                         "6.283185307179586");
}

TEST(every_explicit_layout_gives_the_same_matrix) {
    static const char *const texts[] = {
        WEIGHTS(4, "FULL_MATRIX") "9 1 2 3\n1 9 4 5\n2 4 9 6\n3 5 6 1e30\n",
        WEIGHTS(4, "UPPER_ROW") "1 2 3 4 5 6",
        WEIGHTS(4, "LOWER_COL") "1 2 3 4 5 6",
        WEIGHTS(4, "LOWER_ROW") "1 2 4 3 5 6",
        WEIGHTS(4, "UPPER_COL") "1 2 4 3 5 6",
        WEIGHTS(4, "UPPER_DIAG_ROW") "0 1 2 3 0 4 5 0 6 0",
        WEIGHTS(4, "LOWER_DIAG_COL") "0 1 2 3 0 4 5 0 6 0",
        WEIGHTS(4, "LOWER_DIAG_ROW") "0 1 0 2 4 0 3 5 6 0",
        WEIGHTS(4, "UPPER_DIAG_COL") "0 1 0 2 4 0 3 5 6 0",
    };
    static const int64_t wanted[] = {0, 1, 2, 3, 1, 0, 4, 5, 2, 4, 0, 6, 3, 5, 6, 0};
    for (size_t i = 0; i < KILN_COUNT(texts); i++) {
        kiln_problem *problem = test_read("a", texts[i]);
        assert_memory_equal(problem->distance, wanted, sizeof wanted);
        assert_true(problem->symmetric);
        kiln_problem_free(problem);
    }
}

TEST(each_metric_rounds_in_its_own_way) {
    expect_identity_cost("a", POINTS(2, "EUC_2D") "1 0 0\n2 10 2\n", "20");
    expect_identity_cost("a", POINTS(2, "EUC_2D") "1 0 0\n2 2.5 0\n", "6");
    expect_identity_cost("a", POINTS(2, "CEIL_2D") "1 0 0\n2 10 2\n", "22");
    expect_identity_cost("a", POINTS(2, "ATT") "1 0 0\n2 10 2\n", "8");
    // 50 minutes of the equator, each side of zero, are 185.5 km.
    expect_identity_cost("a", POINTS(2, "GEO") "1 0 -0.50\n2 0 0.50\n", "372");
}

TEST(distances_lost_to_rounding_are_noted) {
    kiln_problem *problem = test_read("a", POINTS(2, "EUC_2D") "1 0.1 0.2\n2 0.9 0.7\n");
    test_noted(&problem->notes, "the longest is only 1;");
    kiln_problem_free(problem);
}

TEST(tsplib_keywords_are_forgiving) {
    expect_identity_cost("a",
                         "name kite\ntype=tsp (mine)\nDimension:3\nedge_weight_type\teuc_2d\n\n"
                         "Node_Coord_Section:\n3 0 4 home\n1 0 0\n2 3 0\neof\nthanks\n",
                         "12");
    expect_identity_cost("a", POINTS(3, "EUC_2D") "0 0 0\n1 3 0\n2 0 4\n", "12");
}

TEST(whatever_is_skipped_is_noted) {
    kiln_problem *problem = test_read_file(SAMPLES "ring4.atsp", NULL);
    test_noted(&problem->notes, "ring4.atsp:12: skipped");
    assert_int_equal(test_score_identity(problem).cost, 10);
    kiln_problem_free(problem);

    problem = test_read("a", "TYPE: TSP\nAUTHOR: me\n" WEIGHTS(2, "FULL_MATRIX") "0 1 2 0\n");
    test_noted(&problem->notes, "a:2: ignored the text 'AUTHOR: me'");
    test_noted(&problem->notes, "asymmetric");
    kiln_problem_free(problem);
}

TEST(tsplib_faults_name_line_and_cause) {
    test_refused("a", "NAME: a\nTYPE: CVRP\n", "a:2: TYPE 'CVRP' is not supported");
    test_refused("a.tsp", "1 0 0\n2 1 1\n", "a.tsp:1: '1' is in no section");
    test_refused("a", POINTS(2, "ATT") "1 0 0\n2 1 1\n3,2,2\n", "a:6: an extra number");
    test_refused("a", "TYPE: TOUR\n", "a solution, not a problem");
    test_refused("a", POINTS(2, "XRAY1"), "'XRAY1' is not supported");
    test_refused("a", WEIGHTS(2, "DIAGONAL"), "'DIAGONAL' is none of");
    test_refused("a", "DIMENSION: 2\nFIXED_EDGES_SECTION\n", "FIXED_EDGES_SECTION is not");
    test_refused("a", POINTS(1, "ATT"), "DIMENSION is 1, but must be a whole number from 2");
    test_refused("a", POINTS(2000000000, "ATT"), "to 8192");
    test_refused("a", "DIMENSION: 3\n" POINTS(2, "ATT"), "a:2: DIMENSION is given twice");
    test_refused("a", POINTS(3, "ATT") "1 0 0\n2 1 1\nEOF\n", "it has 2 of the 3 cities");
    test_refused("a", POINTS(2, "ATT") "1 0 0\n2 1\n", "a:5: the line ends where the y");
    test_refused("a", POINTS(2, "ATT") "1 0 0\n1 1 1\n", "a:5: city 1 is listed twice");
    test_refused("a", POINTS(2, "ATT") "0 0 0\n2 1 1\n", "a:5: a city's number is 2");
    test_refused("a", POINTS(2, "ATT") "1 0 0\n2 1 1\n3 2 2\n", "a:6: an extra number");
    test_refused("a", POINTS(2, "ATT") "1 0 0 0\n2 1 1 1\n", "a:4: an extra number");
    test_refused("a", POINTS(2, "ATT") "1 0 0\n2 1e300 1\n", "city 1 to city 2 would overflow");
    test_refused("a", POINTS(2, "GEO") "1 0 0\n2 1e308 1\n", "city 1 to city 2 would overflow");
    test_refused("a", WEIGHTS(3, "UPPER_ROW") "10 20\nEOF\n", "a:6: the file is truncated");
    test_refused("a", WEIGHTS(8000, "FULL_MATRIX") "1\n", "1 of the 64000000");
    test_refused("a", "DIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n", "no EDGE_WEIGHT_TYPE");
    test_refused("a", "NAME: a\nDIMENSION: 2\n", "no EDGE_WEIGHT_SECTION");
}

TEST(tsplib_keywords_may_follow_their_sections) {
    expect_identity_cost(
        "a", "EDGE_WEIGHT_SECTION\n1 2\n4\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nDIMENSION: 3\n", "7");
    expect_identity_cost(
        "a", "NODE_COORD_SECTION\n1 0 0\n2 30 40\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nEOF\n",
        "100");
    test_refused("a", "EDGE_WEIGHT_SECTION\n1\n2\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nDIMENSION: 2\n",
                 "a:3: an extra number");
    test_refused("a", "EDGE_WEIGHT_SECTION\n1\nDIMENSION: 2\n", "needs an EDGE_WEIGHT_FORMAT");
}

TEST(a_latitude_past_the_pole_gets_a_warning) {
    kiln_problem *problem = test_read("a", POINTS(2, "GEO") "1 10 20\n2 -412 20\n");
    test_noted(&problem->notes, "city 2 has the first coordinate -412, which cannot be a latitude");
    kiln_problem_free(problem);
    problem = test_read("a", POINTS(2, "GEO") "1 90 170\n2 -90 20\n");
    assert_int_equal(problem->notes.count, 0);
    kiln_problem_free(problem);
}

TEST(a_leading_number_does_not_make_a_qaplib_file) {
    test_refused("a", "2\n0 1\n2 0\n0 3\n", "a QAPLIB file would have 8, and a matrix 4");
    test_refused("a", "1 5\n2 3\n", "--format matrix or --format distances");
    test_refused("a.dat", "2\n0 1\n2 0\n", "--format matrix or --format distances");
    test_refused("a", "3 3 1\n0 0 1\n0 1 1\n0 2 1\n1 1 1\n1 2 1\n2 2 1\n", "--format coo-spin");
}

TEST(names_and_excerpts_cannot_drive_a_terminal) {
    kiln_problem *problem =
        test_read("a", "NAME: K\xC3\xB6ln\x1B[2J\xC2\x9B\xFF\n" WEIGHTS(2, "UPPER_ROW") "1");
    assert_string_equal(problem->name, "K\xC3\xB6ln?[2J???");
    kiln_problem_free(problem);
    problem =
        test_read("a", "NAME: a\xE2\x80\xAEz\xE2\x80\xAC\xD7\x90\n" WEIGHTS(2, "UPPER_ROW") "1");
    assert_string_equal(problem->name, "a???z???\xD7\x90");
    kiln_problem_free(problem);
    test_refused("a", "TYPE: \x1B[2J\n", "TYPE '?[2J'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(qaplib_keeps_asymmetry_and_diagonals),
        cmocka_unit_test(qaplib_headers_may_state_an_optimum),
        cmocka_unit_test(qaplib_is_recognised_without_an_extension),
        cmocka_unit_test(qaplib_faults_name_line_and_cause),
        cmocka_unit_test(large_and_fractional_entries_are_exact),
        cmocka_unit_test(rounded_matrices_are_scored_from_their_originals),
        cmocka_unit_test(every_explicit_layout_gives_the_same_matrix),
        cmocka_unit_test(each_metric_rounds_in_its_own_way),
        cmocka_unit_test(distances_lost_to_rounding_are_noted),
        cmocka_unit_test(tsplib_keywords_are_forgiving),
        cmocka_unit_test(whatever_is_skipped_is_noted),
        cmocka_unit_test(tsplib_faults_name_line_and_cause),
        cmocka_unit_test(tsplib_keywords_may_follow_their_sections),
        cmocka_unit_test(a_latitude_past_the_pole_gets_a_warning),
        cmocka_unit_test(a_leading_number_does_not_make_a_qaplib_file),
        cmocka_unit_test(names_and_excerpts_cannot_drive_a_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
