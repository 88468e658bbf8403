// LP and MPS files, and solution files of names and values.
#include <stdio.h>

#include "io/solution.h"
#include "support/reading.h"
#include "support/solving.h"

#define BINARY "\nBinary\n x y z\nEnd\n"

static kiln_verdict judge(const kiln_problem *problem, const char *answer) {
    kiln_source source = test_source("answer", answer, strlen(answer));
    kiln_verdict verdict;
    assert_ok(kiln_solution_parse(&verdict, &source, problem, &error));
    kiln_source_free(&source);
    return verdict;
}

// `expected` is the cost of a feasible answer, or else what it breaks.
static void scores(const kiln_problem *problem, const char *answer, const char *expected) {
    kiln_verdict verdict = judge(problem, answer);
    assert_string_equal(verdict.score.feasible ? verdict.score.text : verdict.score.violated,
                        expected);
    kiln_verdict_free(&verdict);
}

static void lp_scores(const char *text, const char *answer, const char *expected) {
    kiln_problem *problem = test_read("model", text);
    scores(problem, answer, expected);
    kiln_problem_free(problem);
}

static void lp_optimum(const char *text, double expected) {
    const char *const ways[] = {"", "moves=flip",
                                "preset=paper penalty=20 t-start=100 iterations=3000"};
    kiln_problem *problem = test_read("model", text);
    for (size_t i = 0; i < KILN_COUNT(ways); i++) {
        kiln_result *result = test_solve(problem, ways[i]);
        size_t best = 0;
        assert_true(kiln_result_best(result, &best));
        assert_float_equal(kiln_result_cost(result, best), expected, 0);
        kiln_result_free(result);
    }
    kiln_problem_free(problem);
}

TEST(each_writers_dialect_gives_the_same_model) {
    const char *const dialects[] = {
        // dimod
        "Minimize\n obj: + 2.0 x - 1.0 n + [ + 6.0 x * n - 1.0 n * n ]/2 + 7.0 \n\nSubject To \n"
        " cap: + 1.5 x + 1.0 n  <= 4.0\n\nBounds\n -2.0 <= n <= 9007199254740991.0\n\nBinary\n x\n"
        "General\n n\nEnd",
        // HiGHS
        "\\ File written\nmin\n obj: +2 x -1 n + [ +6 x * n -1 n * n  ]/2  +7\nst\n"
        " cap: +1.5 x +1 n <= +4\n spare: >= -1\nbounds\n x <= 1\n -2 <= n <= +inf\nbin\n x\ngen\n"
        " n\nsemi\nend\n",
        // Gurobi
        "Minimize\n  2 x - n + 7 Constant + [ 6 x * n - n ^2 ] / 2 \nSubject To\nLazy Constraints\n"
        " cap: 1.5 x + n + Rgcap = 4\nBounds\n n >= -2\n Rgcap <= 100\n Constant = 1\nBinaries\n "
        "x\n"
        "Generals\n n\nEnd\n",
        // Zimpl
        "\\Problem name: m\nMinimize\n cost:  +2 x - n +7 @@Offset\n  + [ +6 x * n - n^2 ] / 2\n"
        "Subject to\n cap:\n  + n +1.5 x <= 4\nBounds\n 0 <= x <= 1\n -2 <= n <= +inf\n"
        " @@Offset = 1\nGeneral\n x\n n\nEnd\n",
        // By hand
        ("A title\nMINIMISE 2x-n-[n^2-6x*n]/2+7\ns.t.\ncap : 5 >= 1.5*x+n+1\nBOUND\n-2=<n\n"
         "INTEGERS n\nBIN x\nEND"),
    };
    for (size_t i = 0; i < KILN_COUNT(dialects); i++) {
        kiln_problem *problem = test_read("model", dialects[i]);
        scores(problem, "x 1\nn 2", "11");
        scores(problem, "x 0\nn -1", "7.5");
        scores(problem, "x 1\nn 3", "row cap is over by 0.5");
        assert_int_equal(problem->variables, 4);
        kiln_problem_free(problem);
    }
}

TEST(mps_and_lp_give_the_same_model) {
    kiln_problem *lp = test_read_file(SAMPLES "crates.lp", NULL);
    kiln_problem *mps = test_read_file(SAMPLES "crates.mps", NULL);
    scores(lp, "a 1\nn 4", "-5");
    scores(lp, "c 1\nn 2", "row load is under by 1");
    assert_int_equal(lp->variables, mps->variables);
    uint8_t bits[8];
    for (uint32_t word = 0; word < 1U << lp->variables; word++) {
        test_bits_of(word, bits, lp->variables);
        assert_string_equal(kiln_problem_score(lp, bits).text, kiln_problem_score(mps, bits).text);
        assert_string_equal(kiln_problem_score(lp, bits).violated,
                            kiln_problem_score(mps, bits).violated);
    }
    kiln_problem_free(lp);
    kiln_problem_free(mps);
}

TEST(words_are_split_as_the_format_has_it) {
    lp_scores("min\n 0x + 2e1y + 3e + 1e+1 z"
              "\nBinary\n x y e z\nEnd",
              "x 1\ny 1\ne 1\nz 1", "33");
    lp_scores("min\n 1\n x\n -\n2\n y + [ 4\n x\n *\n z ]\n/\n2" BINARY, "x 1\ny 1\nz 1", "1");
    lp_scores("min\n bin + 2\tend#1 + x[a,-1]\nst\n max: bin\n + end#1 <= 1\n a-b: x[a,-1] = 0\n"
              "binary\n bin\n end#1 x[a,-1]\nend",
              "bin 1\nend#1 1\nx[a,-1] 1", "row max is over by 1, row a-b is over by 1");
    lp_scores("min\n 9007199254740993 x + y" BINARY, "x 1", "9007199254740993");
    lp_scores("min\n x\nst\n x + x - y + y >= 2\n - z >= -0" BINARY, "y 1\nz 1",
              "row R1 is under by 2, row R2 is under by 1");
}

TEST(other_projects_traps_are_avoided) {
    lp_optimum("Maximize\n x + 2 y - z\nst\n x + y + z <= 2" BINARY, 3);
    lp_optimum("min\n [ -4 x * y\n - 2 y * x + 2 z ^ 2 ] / 2\nst\n z >= 1" BINARY, -2);
    lp_optimum("min\n x + 2 y + 4 z\nst\n 5 <= 2 x + 3 y + 5 z <= 5" BINARY, 3);
    lp_optimum("max\n x + y + z\nst\n 2 x + 3 y + 4 z <= 0" BINARY, 0);
    lp_optimum("min\n x + y + z\nst\n 3 x + 4 y + 5 z <= 8" BINARY, 0);
    lp_optimum("Subject To\n 2 x + 3 y + 4 z = 7" BINARY, 0);
    lp_optimum("min\n - 10 n + [ 2 n ^ 2 ] / 2\nbounds\n 3 <= n <= 9\ngeneral\n n\nend", -25);
    lp_optimum("min\n 2 x + 3 y + 4 z\nst\n 2 x + 3 y + 4 z >= 5" BINARY, 5);
    lp_optimum("min\n k + 3\nbounds\n k = 4\nend", 7);
}

TEST(what_kiln_cannot_solve_is_refused_by_name_and_line) {
    test_refused("a.lp", "min\n x\nst\n c: x + w <= 1" BINARY,
                 "a.lp:4: the variable w is continuous");
    test_refused("a.lp", "min\n x\nst\n\n q: x + [ x * y ] <= 1" BINARY,
                 "a.lp:5: row q is quadratic");
    test_refused("a.lp", "min\n x\nst\n i: x = 1 -> y >= 1" BINARY,
                 "a.lp:4: row i is an indicator");
    test_refused("a.lp", "min\n [ x * y * z ] / 2" BINARY,
                 "a.lp:2: the term in x has more than two");
    test_refused("a.lp", "min\n x\nSOS\n s1: S1:: x:1 y:2" BINARY,
                 "a.lp:4: s1 is in the section 'SOS'");
    test_refused("a.lp", "min\n x\nSemi-continuous\n y" BINARY, "a.lp:4: y is in the section");
    test_refused("a.lp", "min\n x\nGeneral Constraints\n g: z = MAX ( x , y )" BINARY,
                 "a.lp:4: g is in the section 'General Constraints'");
    test_refused("a.lp", "max\n n\nst\n n - x >= 1\ngeneral\n n" BINARY,
                 "a.lp:2: the integer n has no upper bound");
    test_refused("a.mps", "ROWS\n N o\nCOLUMNS\n w o 1\nENDATA",
                 "a.mps:4: the variable w is continuous");
    test_refused("a.mps", "ROWS\n L q\nCOLUMNS\n w q 1\nQCMATRIX q\n w w 1\nENDATA",
                 "a.mps:6: row q is quadratic");
}

TEST(a_row_that_no_state_can_meet_is_reported) {
    test_refused(
        "a.lp", "min\n x\nst\n need: x + 1.5 y >= 3" BINARY,
        "a.lp:4: no state can meet row need: its sum is at most 2.5, and must be at least 3");
    test_refused("a.lp", "min\n x\nst\n odd: 2 x + 4 y = 3" BINARY,
                 "row odd: its sum is a multiple of 2");
    test_refused("a.lp", "min\n x\nst\n none: >= 1" BINARY, "no state can meet row none");
    test_refused("a.lp", "min\n n\nst\n a: n <= 2\n b: n - x >= 3\ngeneral\n n" BINARY,
                 "a.lp:5: no state can meet row b along with the other rows");
    test_refused("a.lp", "min\n x\nbounds\n x >= 2" BINARY, "within the bounds of x");
}

TEST(what_could_be_misread_is_refused) {
    test_refused("a.lp", "Maximze\n x\nSubject To\n x <= 1" BINARY, "a.lp:1: expected Minimize or");
    test_refused("a.lp", "min\n [ x * y ]" BINARY, "doubled coefficients");
    test_refused("a.lp", "min\n x * y" BINARY, "a.lp:2: a product must stand within");
    test_refused("a.lp", "min\n 2,5 x" BINARY, "a.lp:2: '2,5' is not a number");
    test_refused("a.lp", "min\n x y" BINARY, "a.lp:2: expected +, - or Subject To, but found 'y'");
    test_refused("a.lp", "min\n x\nst\n x <= y\n z >= 1" BINARY,
                 "a.lp:4: expected a number, with all");
    test_refused("a.lp", "min\n x\nst\n x <= 1 - y\n + z >= 1" BINARY,
                 "a.lp:4: expected the end of");
    test_refused("a.lp", "min\n x\nst\n 0 <= x + y >= 1" BINARY, "a range needs");
    test_refused("a.lp", "min\n x\nst\n c: x + y", "a.lp:4: the file is truncated");
    test_refused("a.lp", "min\n 1e999 x" BINARY, "too large");
    test_refused("a.lp", "min\n x\nmax\n y" BINARY, "a.lp:3: there may be one objective");
    test_refused("a.mps", "ROWS\n N o\nCOLUMNS\n w p 1\n", "a.mps:4: there is no row 'p'");
    test_refused("a.mps", "ROWS\n N o\nCOLUMNS\n w o 1\n", "a.mps:4: the file is truncated");
}

TEST(other_solvers_solution_files_are_scored) {
    kiln_problem *problem = test_read_file(SAMPLES "crates.lp", NULL);
    scores(problem, "# Objective value = 3\na 0\nb[1,2] 0.9999999\nn 1\nc -0\nRgload 0.5\n", "3");
    scores(problem, "objective value:  3\nb[1,2]    1 \t(obj:3)\nn    1 \t(obj:-0.5)\n", "3");
    scores(problem,
           "Model status\nOptimal\n\nObjective 3\n# Columns 2\nb[1,2] 1\nn 1\n# Rows 1\none 1\n",
           "3");
    scores(problem, "b[1,2],1\nn = 1\n", "3");
    scores(problem, "a 2\nc -1\nn 3",
           "a is 2, not 0 or 1, c is -1, not 0 or 1, row load is over by 1");

    const char *const faults[][2] = {{"a 1\nm 1", "answer:2: the problem has no variable 'm'"},
                                     {"a 1\na 0", "answer:2: a is given a second value"},
                                     {"a 0.5", "must be a whole number"},
                                     {"a 1\nn", "answer:2: 'n' should end with a value"},
                                     {"100000", "no line names one of the model's variables"}};
    for (size_t i = 0; i < KILN_COUNT(faults); i++) {
        kiln_source source = test_source("answer", faults[i][0], strlen(faults[i][0]));
        kiln_verdict verdict;
        kiln_error error = {0};
        assert_false(kiln_solution_parse(&verdict, &source, problem, &error));
        assert_true(test_contains(error.message, faults[i][1]));
        kiln_verdict_free(&verdict);
        kiln_source_free(&source);
    }
    kiln_problem_free(problem);
}

TEST(a_value_beyond_an_inferred_bound_may_be_feasible) {
    lp_scores("min\n 2 n\nst\n n + x >= 3\ngeneral\n n" BINARY, "n 50", "100");
}

TEST(the_public_instances_have_their_structure) {
    const char *const expected[][2] = {
        {"gap_b05100", "100 one-hot groups, 5 linear rows"},
        {"had12", "two-way one-hot"},
        {"queen8_8_9", "64 one-hot groups"},
        {"C125-9", "787 linear rows"},
        {"ms_03_050_002", "3 linear rows"},
    };
    for (size_t i = 0; i < KILN_COUNT(expected); i++) {
        kiln_problem *problem =
            test_read_file(test_shared_path("data/lp/%s.lp.gz", expected[i][0]), NULL);
        char text[100];
        kiln_describe_constraints(problem, text, sizeof text);
        assert_string_equal(text, expected[i][1]);
        kiln_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_writers_dialect_gives_the_same_model),
        cmocka_unit_test(mps_and_lp_give_the_same_model),
        cmocka_unit_test(words_are_split_as_the_format_has_it),
        cmocka_unit_test(other_projects_traps_are_avoided),
        cmocka_unit_test(what_kiln_cannot_solve_is_refused_by_name_and_line),
        cmocka_unit_test(a_row_that_no_state_can_meet_is_reported),
        cmocka_unit_test(what_could_be_misread_is_refused),
        cmocka_unit_test(other_solvers_solution_files_are_scored),
        cmocka_unit_test(a_value_beyond_an_inferred_bound_may_be_feasible),
        cmocka_unit_test(the_public_instances_have_their_structure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
