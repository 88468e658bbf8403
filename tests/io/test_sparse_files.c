// The sparse formats, and the scaling of their coefficients.
#include <string.h>

#include "support/reading.h"

static void expect_cost(kiln_problem *problem, const char *bits, const char *cost) {
    kiln_score score = test_score_bits(problem, bits);
    assert_true(score.feasible);
    assert_string_equal(score.text, cost);
    kiln_problem_free(problem);
}

TEST(each_format_has_its_own_sense_and_count) {
    expect_cost(test_read_file(SAMPLES "four.qubo", NULL), "1011", "1002.25");
    expect_cost(test_read_file(SAMPLES "four.coo", NULL), "1011", "-5.6");
    expect_cost(test_read_file(SAMPLES "four.sparse", NULL), "1011", "-10");
    expect_cost(test_read_file(SAMPLES "four.mqlib", NULL), "1011", "9");
    expect_cost(test_read_file(SAMPLES "four.gset", NULL), "1011", "6");
    expect_cost(test_read_file(SAMPLES "four.gset", NULL), "1111", "0");
}

TEST(a_maximised_problem_is_negated_inside) {
    kiln_problem *problem = test_read_file(SAMPLES "four.sparse", "mqlib");
    kiln_score score = test_score_bits(problem, "1011");
    assert_true(problem->unit == -1 && score.value == -10 && score.cost == 10);
    assert_true(kiln_problem_beats(problem, 3, 2));
    assert_false(kiln_problem_beats(problem, 2, 2));
    kiln_problem_free(problem);
}

TEST(marks_in_the_text_outweigh_the_extension) {
    expect_cost(test_read("a.dat", "c note\np qubo 0 2 1 1\n0 0 1\n0 1 2\n"), "11", "3");
    expect_cost(test_read("a.qubo", "# made by hand, vartype: spin\n0 1 2\n"), "01", "-2");
    expect_cost(test_read("a.qubo", "c offset : 5\np qubo 0 1 0 0\n"), "1", "5");
}

TEST(a_sign_is_never_guessed) {
    test_refused("a.txt", "2 1\n1 1 3\n", "two formats look like this");
    test_refused("G1.txt", "2 1\n1 2 3\n", "give --format biqmac");
    test_refused("a.dat", "2 1\n1 2 3\n", "give --format biqmac");
    test_refused("a", "3 6\n1 1 1\n1 2 1\n1 3 1\n2 2 1\n2 3 1\n3 3 1\n", "give --format");
    test_refused("a.txt", "0 0 1\n0 1 2\n", "give --format");
    test_refused("a.qubo", "2 1\n1 2 3\n", "for another format, give --format");
}

TEST(coo_without_a_header_is_binary_and_says_so) {
    kiln_problem *problem = test_read("a.coo", "0 1 2\n1 0 3\n");
    test_noted(&problem->notes, "read as binary");
    expect_cost(problem, "11", "5");
    expect_cost(test_parse(test_source("a", "0 0 2", 5), "coo-spin"), "0", "-2");
}

TEST(a_vartype_is_read_however_it_is_typed) {
    expect_cost(test_read("a", "# vartype SPIN\n0 0 2\n"), "0", "-2");
    expect_cost(test_read("a", "vartype=SPIN\n0 0 2\n"), "0", "-2");
    expect_cost(test_read("a", "#vartype = Vartype.SPIN\n0 0 2\n"), "0", "-2");
    expect_cost(test_read("a.coo", "# the vartype is up to you\n0 0 2\n"), "0", "0");
}

TEST(an_offset_that_is_not_added_is_noted) {
    static const char *const files[][2] = {
        {"a.coo", "# vartype=BINARY offset=3\n0 0 2\n"},
        {"a.coo", "# offset = 3 units\n0 0 2\n"},
        {"a.coo", "# offset 3\n0 0 2\n"},
        {"a.sparse", "# the constant is 3\n1 1\n1 1 2\n"},
    };
    for (size_t i = 0; i < KILN_COUNT(files); i++) {
        kiln_problem *problem = test_read(files[i][0], files[i][1]);
        test_noted(&problem->notes, ":1: the offset in this comment is not added");
        expect_cost(problem, "1", "2");
    }
}

TEST(constants_and_scales_in_comments_are_applied) {
    static const char *const files[][3] = {
        {"a", "c Constant term of objective = 310.25\np qubo 0 1 1 0\n0 0 -1\n", "309.25"},
        {"a", "c scale : 0.25\nc offset : 6.0\np qubo 0 1 1 0\n0 0 -1\n", "1.25"},
        {"a", "p qubo 0 1 1 0\n0 0 3\nc scale=0.1\n", "0.3"},
        {"a.coo", "# Constant term of objective = -2\n0 0 3\n", "1"},
        {"a.mqlib", "# scale : 2.0\n# offset : 1.5\n1 1\n1 1 3\n", "9"},
        {"a", "# ObjectiveOffset 57\n# Vars Non-zeros\n1 1\n1 1 -9\n", "48"},
        {"a", "c ObjectiveOffset -7\nc Vars Non-zeros\np 1 1\n1 1 -9\n", "-16"},
        {"a.sparse", "# ObjectiveOffset 57\n1 1\n1 1 -9\n", "48"},
        {"a", "%%MatrixMarket matrix array real general\n%offset=1\n%scale=2\n1 1\n4\n", "10"},
    };
    for (size_t i = 0; i < KILN_COUNT(files); i++) {
        expect_cost(test_read(files[i][0], files[i][1]), "1", files[i][2]);
    }
    expect_cost(test_read_file(SAMPLES "four.qs", NULL), "1011", "47");
    kiln_problem *problem = test_read("a.gset", "# scale: 2\n2 1\n1 2 3\n");
    test_noted(&problem->notes, ":1: the scale in this comment is not applied");
    expect_cost(problem, "01", "3");
    test_refused("a", "c scale : 0\np qubo 0 1 0 0\n", "a:1: a scale of 0");
    test_refused("a", "c scale : 2\nc scale : 3\np qubo 0 1 0 0\n",
                 "a:2: the scale is given twice");
}

TEST(in_qbsolv_the_last_repeat_wins) {
    kiln_problem *problem =
        test_read("a", "p qubo 0 2 2 4\n0 0 1\n0 1 10\n0 0 2\n0 1 20\n1 0 100\n0 1 40\n");
    test_noted(&problem->notes,
               "a:4: the pair 0 0 is also on line 2; of repeated entries the last");
    test_noted(&problem->notes, "the other way round; repeats are added up");
    expect_cost(problem, "11", "142");
}

TEST(a_size_line_is_never_an_entry) {
    test_refused("a.coo", "3 3 2\n1 1 5\n2 3 -1\n", "a.coo:1: this line looks like a size");
    test_refused("a.coo", "3 2\n1 1 5\n2 3 -1\n", "a.coo:1: this line is a size");
    test_refused("a", "3 3 1\n1 1 5\n", "a size followed by entries");
    expect_cost(test_read("a", "# vartype=BINARY\n1 1 1\n0 0 4\n"), "11", "5");
    expect_cost(test_read_file(SAMPLES "four.mtx", "coo"), "1011", "-10");
}

TEST(a_graph_read_as_a_qubo_gets_a_hint) {
    static const char *const files[][2] = {{"a.sparse", "all zeros"}, {"a.mqlib", "all ones"}};
    for (size_t i = 0; i < KILN_COUNT(files); i++) {
        kiln_problem *problem = test_read(files[i][0], "3 2\n1 2 1\n2 3 4\n");
        test_noted(&problem->notes, files[i][1]);
        kiln_problem_free(problem);
        problem = test_read(files[i][0], "3 2\n1 2 1\n2 3 -4\n");
        assert_int_equal(problem->notes.count, 0);
        kiln_problem_free(problem);
    }
}

#define BANNER "%%MatrixMarket matrix "

TEST(matrix_market_has_two_layouts_and_two_symmetries) {
    expect_cost(test_read("a", BANNER "coordinate real general\n2 2 2\n1 2 1\n2 1 4\n"), "11", "5");
    expect_cost(test_read("a", BANNER "coordinate pattern symmetric\n2 2 1\n2 1\n"), "11", "2");
    expect_cost(test_read("a", BANNER "array integer general\n2 2\n1\n2\n4\n8\n"), "01", "8");
    const char *lower = BANNER "array real symmetric\n3 3\n1\n2\n4\n8\n16\n32\n";
    expect_cost(test_read("a", lower), "101", "41");
    const char *graph = BANNER "coordinate pattern symmetric\n3 3 2\n2 1\n3 1\n";
    expect_cost(test_parse(test_source("a", graph, strlen(graph)), "gset"), "100", "2");

    test_refused("a", BANNER "coordinate complex general\n", "the banner has 'complex'");
    test_refused("a", BANNER "array real skew-symmetric\n", "general or symmetric");
    test_refused("a", BANNER "array real general\n2 3\n", "must be square");
    test_refused("a", BANNER "array real general\n9000 9000\n1\n", "1 of the 81000000");
    test_refused("a", BANNER "array real symmetric\n2 2\n1\n2\n2\n3\n", "a:6: an extra number");
    test_refused("a", BANNER "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "list it once");
}

TEST(one_problem_is_picked_from_an_orlib_file) {
    expect_cost(test_read_file(SAMPLES "two.orlib", "orlib:1"), "11", "-3");
    kiln_problem *problem = test_read_file(SAMPLES "two.orlib", "orlib:2");
    assert_true(problem->unit < 0);
    expect_cost(problem, "101", "13");
    expect_cost(test_read("bqp.txt", "1\n2 2\n1 1 5\n1 2 -4\n"), "11", "-3");
    assert_fails(kiln_problem_read(SAMPLES "two.orlib", NULL, &error),
                 "--format orlib:1 to orlib:2");
    assert_fails(kiln_problem_read(SAMPLES "two.orlib", "orlib:3", &error), "no problem 3");
    assert_fails(kiln_problem_read(SAMPLES "two.orlib", "orlib:0", &error), "from 1");
    assert_fails(kiln_problem_read(SAMPLES "two.orlib", "gset:1", &error), "is none of");
    test_refused("a", "1\n2 3\n1 1 50\n1 2 -40\n", "truncated");
}

TEST(a_dimacs_edge_counts_once_however_often_it_is_listed) {
    expect_cost(test_read_file(SAMPLES "four.dimacs", NULL), "1011", "3");
    expect_cost(test_read("a", "p edge 3 2\ne 1 2 5\ne 3 1 -2\n"), "100", "3");
    kiln_problem *problem = test_read("a", "p col 2 3\nn 1 7\ne 1 2\ne 2 1\ne 2 2\n");
    test_noted(&problem->notes, "a:4: the edge 1 2 is also on line 3");
    expect_cost(problem, "01", "1");
    test_refused("a", "p edge 3 3\ne 1 2\ne 1 3\n", "it has 2 edges, not 3");
    test_refused("a", "p edge 2 2\ne 1 2 1\ne 2 1 3\n", "another weight on line 2");
    test_refused("a", "p edge 2 1\ne 1 3\n", "a:2: the second node is 3");
    test_refused("a", "p cnf 2 1\n1 -2 0\n", "of the kind 'cnf'");
}

TEST(rows_are_sorted_merged_and_free_of_zeros) {
    kiln_problem *problem = test_read("a.coo", "3 0 1\n0 2 5\n1 0 2\n0 3 3\n2 0 -5\n");
    static const size_t starts[] = {0, 2, 3, 3, 4};
    static const uint32_t columns[] = {1, 3, 0, 0};
    static const int64_t values[] = {2, 4, 2, 4};
    assert_memory_equal(problem->cost.row_start, starts, sizeof starts);
    assert_memory_equal(problem->cost.column, columns, sizeof columns);
    for (size_t at = 0; at < KILN_COUNT(values); at++) {
        assert_int_equal(kiln_qubo_coupling(&problem->cost, at), values[at]);
    }
    kiln_problem_free(problem);
}

TEST(decimal_and_binary_fractions_are_exact) {
    static const struct {
        const char *text;
        double scale;
        const char *cost;
    } cases[] = {
        {"0 0 0.1\n1 1 0.2\n", 10, "0.3"},
        {"0 0 0.5\n1 1 -0.125\n", 8, "0.375"},
        {"0 0 1e-9\n1 1 12.5\n", 1e9, "12.500000001"},
        {"0 1 1.5\n1 0 1.5\n", 1, "3"},
        {"0 1 0.15\n1 0 0.15\n", 10, "0.3"},
        {"0 0 1e5\n1 1 2.\n", 1, "100002"},
        {"0 0 1152921504606846977\n1 1 2\n", 1, "1152921504606846979"},
    };
    for (size_t i = 0; i < KILN_COUNT(cases); i++) {
        kiln_problem *problem = test_read("a.coo", cases[i].text);
        assert_true(problem->scale == cases[i].scale);
        assert_null(problem->original_cost.items);
        expect_cost(problem, "11", cases[i].cost);
    }
}

TEST(other_fractions_are_rounded_reported_and_rescored) {
    const char *text = "# vartype=SPIN\n0 1 3.141592653589793\n0 0 1e-30\n";
    kiln_problem *problem = test_read("a", text);
    test_noted(&problem->notes, "rounded, with an error of at most");
    test_noted(&problem->notes, "1 of the coefficients became zero");
    assert_float_equal((double)test_score_bits(problem, "01").cost * problem->unit, -3.14159, 1e-5);
    expect_cost(problem, "01", "-3.141592653589793");
}

TEST(repeats_are_noted_or_refused) {
    kiln_problem *problem = test_read("a.gset", "2 2 J\n1 2 1\n1 2 1\n");
    test_noted(&problem->notes, "a.gset:1: ignored the text 'J'");
    test_noted(&problem->notes, "a.gset:3: the pair 1 2 is also on line 2");
    expect_cost(problem, "01", "2");
    test_refused("a.sparse", "2 2\n1 2 1\n2 1 1\n", "a.sparse:3: the pair 1 2 is also on line 2");
}

TEST(faults_name_line_and_cause) {
    test_refused("a.sparse", "2 2\n1 2 100000\n", "a.sparse:2: the file is truncated");
    test_refused("a.sparse", "2 1\n1 2 1\n2 2 1\n", "a.sparse:3: there are more entries");
    test_refused("a.sparse", "2 1\n0 1 1\n", "a.sparse:2: the first index is 0");
    test_refused("a.sparse", "2 1\n1 1.5 1\n", "a whole number from 1 to 2");
    test_refused("a.sparse", "2 1\n1 2 1 4\n", "an extra number, '4'");
    test_refused("a.sparse", "2 1\n1 2 -inf\n", "not finite");
    test_refused("a.sparse", "2 1\n1 2 1e308\n", "overflow");
    test_refused("a.sparse", "2 99999999\n1 2 1\n", "its header is wrong");
    test_refused("a.sparse", "4000000000 1\n1 2 1\n", "from 1 to 10000000");
    test_refused("a.gset", "\"2 1\"\n\"1 2 1\"\n", "a.gset:1: the number of variables is '\"2'");
    test_refused("a.gset", "2 1\n1 1 1\n", "joins node 1 to itself");
    test_refused("a", "p qubo 0 2 2 0\n0 0 1\n0 1 1\n", "states 2 nodes, but there are 1");
    test_refused("a", "p qubo 0 2 1 0\n2 2 1\n", "a:2: the first index is 2");
    test_refused("a", "# vartype=INTEGER\n0 0 1\n", "'INTEGER' is not supported");
    test_refused("a", "# vartype=SPIN\n0 0 1\n# vartype=BINARY\n", "a:3: vartype BINARY");
    test_refused("a.coo", "0 0 1\nx y 2\n", "a.coo:2: the first index is 'x'");
    test_refused("a.coo", "0 0 1\n0-1 2\n", "a.coo:2: the first index is '0-1'");
    test_refused("a.coo", "0 0 1\n0 1", "a.coo:2: the line ends where the value");
    test_refused("a.coo", "0 10000000 1\n", "from 0 to 9999999");
    test_refused("a.coo", "0 0 3e18\n1 1 3e18\n", "overflow");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_has_its_own_sense_and_count),
        cmocka_unit_test(a_maximised_problem_is_negated_inside),
        cmocka_unit_test(marks_in_the_text_outweigh_the_extension),
        cmocka_unit_test(a_sign_is_never_guessed),
        cmocka_unit_test(coo_without_a_header_is_binary_and_says_so),
        cmocka_unit_test(a_vartype_is_read_however_it_is_typed),
        cmocka_unit_test(an_offset_that_is_not_added_is_noted),
        cmocka_unit_test(constants_and_scales_in_comments_are_applied),
        cmocka_unit_test(in_qbsolv_the_last_repeat_wins),
        cmocka_unit_test(a_size_line_is_never_an_entry),
        cmocka_unit_test(a_graph_read_as_a_qubo_gets_a_hint),
        cmocka_unit_test(matrix_market_has_two_layouts_and_two_symmetries),
        cmocka_unit_test(one_problem_is_picked_from_an_orlib_file),
        cmocka_unit_test(a_dimacs_edge_counts_once_however_often_it_is_listed),
        cmocka_unit_test(rows_are_sorted_merged_and_free_of_zeros),
        cmocka_unit_test(decimal_and_binary_fractions_are_exact),
        cmocka_unit_test(other_fractions_are_rounded_reported_and_rescored),
        cmocka_unit_test(repeats_are_noted_or_refused),
        cmocka_unit_test(faults_name_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
