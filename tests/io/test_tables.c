// Tables as spreadsheets, NumPy, pandas and R save them.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/reading.h"

static kiln_problem *read_as(const char *format, const char *text) {
    return test_parse(test_source("a.csv", text, strlen(text)), format);
}

static void expect_refusal(const char *format, const char *text, const char *message) {
    kiln_source source = test_source("a.csv", text, strlen(text));
    kiln_error error = {0};
    if (kiln_problem_parse(&source, format, &error) || !test_contains(error.message, message)) {
        test_stop(message, error.message, __FILE__, __LINE__);
    }
    kiln_source_free(&source);
}

static void expect_distances(const char *format, const char *text, uint32_t n,
                             const double *wanted) {
    kiln_problem *problem = read_as(format, text);
    bool same = problem->n == n;
    for (uint32_t at = 0; same && at < n * n; at++) {
        same = fabs((double)problem->distance[at] * problem->unit - wanted[at]) < 1e-6;
    }
    if (!same) {
        test_stop("other distances", text, __FILE__, __LINE__);
    }
    kiln_problem_free(problem);
}

TEST(every_layout_of_distances_gives_the_same_matrix) {
    static const double wanted[] = {0, 1.5, 2, 4, 1.5, 0, 8, 16, 2, 8, 0, 32, 4, 16, 32, 0};
    static const char *const tables[] = {
        "0,1.5,2,4\n1.5,0,8,16\n2,8,0,32\n4,16,32,0",
        "0;1,5;2;4\n1,5;0;8;16\n2;8;0;32\n4;16;32;0\n",
        "0\t1,5\t2\t4\n1,5\t0\t8\t16\n2\t8\t0\t32\n4\t16\t32\t0\n",
        "0 1,5 2 4\n1,5 0 8 16\n2 8 0 32\n4 16 32 0\n",
        "\"0\",\"1,5\", 2 ,4\n\"1,5\",0,8,16\n2,8,0,32\n4,16,32,0\n",
        "[[0, 1.5, 2, 4], [1.5, 0, 8, 16], [2, 8, 0, 32], [4, 16, 32, 0]]",
        "[[ 0.  1.5 2.\n  4. ]\n [1.5 0 8 16]\n [2 8 0 32]\n [4 16 32 0]]\n",
        "4\n0 1.5 2 4\n1.5 0 8 16\n2 8 0 32\n4 16 32 0\n",
        "sep=;\nRoads;;;\n;;;\n0;1.5;2;4\n\n1.5;0;8;16\n2;8;0;32\n4;16;32;0\nMap of 2024\n",
        ",,,,,,\n,,A,B,C,D,\n,A,0,1.5,2,4,\n,B,1.5,0,8,16,\n,C,2,8,0,32,\n,D,4,16,32,0,\n",
        "A,B,C,D\n0,1.5,2,4\n1.5,0,8,16\n2,8,0,32\n4,16,32,0\n",
        "\"A\" B C D\n\"A\" 0 1.5 2 4\n\"B\" 1.5 0 8 16\nC 2 8 0 32\nD 4 16 32 0\n",
        "Old Quay 0 1.5 2 4\nB 1.5 0 8 16\nC 2 8 0 32\nD 4 16 32 0\n",
        ",0,1,2,3\n0,0,1.5,2,4\n1,1.5,0,8,16\n2,2,8,0,32\n3,4,16,32,0\n",
        "0,1,2,3\n0,1.5,2,4\n1.5,0,8,16\n2,8,0,32\n4,16,32,0\n",
        "#,70,20,90,55\n70,0,1.5,2,4\n20,1.5,0,8,16\n90,2,8,0,32\n55,4,16,32,0\n",
        ",D,A,B,C\nA,4,0,1.5,2\nB,16,1.5,0,8\nC,32,2,8,0\nD,0,4,16,32\n",
        ",1.5,2,4\n1.5,,8,16\n2,8,,32\n4,16,32,\n",
        "inf 1.5 2 4\n1.5 - 8 16\n2 8 x 32\n4 16 32 9999\n",
        "0,1.5,2,4\n0,0,8,16\n0,0,0,32\n0,0,0,0\n",
        "0,1.5,2,4\n,0,8,16\n,,0,32\n,,,0\n",
        "0 1.5 2 4\n0 8 16\n0 32\n0\n",
        ",1.5,2,4\n,,8,16\n,,,32\n,,,\n",
        "1.5\n2 8\n4 16 32\n",
        "0,1.5,,2,4\n1.5,0,,8,16\n2,8,,0,32\n4,16,,32,0\n",
        "D,C,B,A,stop,remark\n4,2,1.5,0,A,shut\n16,8,0,1.5,B,\n32,0,8,2,C,\n0,32,16,4,D,new\n",
        "0,1,2,3\n,1.5,2,4\n,,8,16\n,,,32\n,,,\n",
        "0,1,2,3\n,,,\n1.5,,,\n2,8,,\n4,16,32,\n",
        "1e6\n1.5 1e6\n2 8 1e6\n4 16 32 1e6\n",
        "Roads\nA,0\nB,1.5,0\nC,2,8,0\nD,4,16,32,0\n",
        "4\nA\nB 1.5\nC 2 8\nD 4 16 32\n",
        "km;A;B;C;D\nA;-;1,5;2;4\nB;;-;8;16\nC;;;-;32\nD;;;;-\n",
        ",1,2,3,4\n1,,,,\n2,1.5,,,\n3,2,8,,\n4,4,16,32,\n",
    };
    for (size_t i = 0; i < KILN_COUNT(tables); i++) {
        expect_distances("distances", tables[i], 4, wanted);
    }
    expect_distances("distances", "0,1\n2,0\n", 2, (double[]){0, 1, 2, 0});
}

TEST(a_qubo_counts_each_cell_once) {
    static const char *const tables[] = {
        "-1,2,4\n0,8,16\n0,0,32\n",
        "-1 1 2\n1 8 8\n2 8 32\n",
        "-1,2,4\n,8,16\n,,32\n",
        "-1\n2 8\n4 16 32\n",
        "-1,,4\n2,8,\n,16,32\n",
        "1\n3\n-1 2 4\n0 8 16\n0 0 32\n",
        "3 3\n-1 2 4\n0 8 16\n0 0 32.5e0\n# offset=-0.5\n",
        "# scale = 2\n-0.5 1 2\n0 4 8\n0 0 16\n",
        ",x,y,z\nx,-1,2,4\ny,,8,16\nz,,,32\n",
        "   0  1  2\n0 -1  2  4\n1  0  8 16\n2  0  0 32\n",
    };
    for (size_t i = 0; i < KILN_COUNT(tables); i++) {
        kiln_problem *problem = read_as(NULL, tables[i]);
        assert_string_equal(test_score_bits(problem, "101").text, "35");
        assert_string_equal(test_score_bits(problem, "111").text, "61");
        kiln_problem_free(problem);
    }
}

TEST(the_whole_table_settles_its_decimal_mark) {
    expect_distances("distances", "0;1.234,5\n2.000;0\n", 2, (double[]){0, 1234.5, 2000, 0});
    expect_distances("distances", "0,\"1,234\"\n0.5,0\n", 2, (double[]){0, 1234, 0.5, 0});
    expect_distances("distances", "0,0;1,234\n1 000;0\n", 2, (double[]){0, 1.234, 1000, 0});
    expect_refusal("distances", "0;1,234\n5;0\n", ":1: the comma in '1,234' may mark decimals or");
    expect_refusal("distances", "0;1.5\n2,5;0\n", ":2: '2,5' needs a decimal comma, but '1.5'");
}

TEST(coordinates_are_not_rounded) {
    const double wanted[] = {0, sqrt(2), 2.5, sqrt(2), 0, sqrt(3.25), 2.5, sqrt(3.25), 0};
    static const char *const tables[] = {
        "0,0\n1,1\n2.5,0\n",
        "3\n1 0 0\n2 1 1\n3 2.5 0\n",
        "Old Quay 0 0\nB 1 1\nC 2.5 0\n",
        "0,0,7\n1,1,7\n2.5,0,7\n",
        "Sites by x and y\n\nY (km);demand;X (km)\n0;5;0\n1;6;1\n0;7;2,5\nThe end\n",
        ",x_coord,y_coord\n0,0,0\n1,1,1\n2,2.5,0\n",
        "name\tx\ty\n\"A\tB\"\t0\t0\nB\t1\t1\nC\t2.5\t0\n",
        "  x y\n0 0 0\n1 1 1\n2 2.5 0\n",
    };
    for (size_t i = 0; i < KILN_COUNT(tables); i++) {
        expect_distances("coordinates", tables[i], 3, wanted);
    }
    double quarter = 6371.0088 * M_PI / 2;
    expect_distances(NULL, "stop_lon,stop_lat,height\n170,0,1\n-100,0,2\n", 2,
                     (double[]){0, quarter, quarter, 0});
}

TEST(labels_are_kept) {
    kiln_problem *problem = test_read_file(SAMPLES "four.csv", NULL);
    assert_string_equal(kiln_problem_variable_name(problem, 3), "lamp");
    kiln_problem_free(problem);
    problem = read_as(NULL, "id,city,x,y\n1,\"\"\"A\"\",\nB\",0,0\n2,K\xF6ln\x1B,1,1\n");
    assert_string_equal(kiln_problem_city_name(problem, 1), "\"A\", B");
    assert_null(kiln_problem_city_name(problem, 3));
    assert_string_equal(kiln_problem_city_name(problem, 2), "K\xC3\xB6ln?");
    kiln_problem_free(problem);
}

TEST(a_table_that_may_be_two_things_names_both) {
    expect_refusal(NULL, "0,1\n1,0\n", "give --format matrix or --format distances");
    expect_refusal(NULL, "x,y\n-1,2\n3,4\n", "give --format coordinates or --format matrix");
    expect_refusal(NULL, "1,2\n3,4\n5,6\n7,8\n", "--format coordinates");
    expect_refusal(NULL, "i,j,value\n0,0,-1\n0,1,2\n1,1,3\n", "a list of pairs");
    expect_refusal(NULL, "0 0 -1\n0 1 2\n1 1 3\n", "for a 3 by 3 QUBO, --format matrix");
}

TEST(faults_name_line_and_cause) {
    expect_refusal("matrix", "1,2,3\n4,5\n6,7,8\n", ":2: this row has 2 cells and line 1 has 3");
    expect_refusal("matrix", "5,2,3\n4,5,6\n", "2 rows of numbers and 3 columns");
    expect_refusal("matrix", "4\n5,2,3\n4,5,6\n7,8,9\n", "states the size 4");
    expect_refusal("matrix", "1,2,3\n4,five,6\n7,8,9\n", ":2: column 2 is 'five', which is not a");
    expect_refusal("matrix", "1,2\n4,1e999\n", "'1e999', which is not finite");
    expect_refusal("matrix", ",1,2\n,,3\n,,\n", "leave no diagonal blank");
    expect_refusal("matrix", "a,a\n1,2\n3,4\n", "the label 'a' is given twice");
    expect_refusal("matrix", ",a,b,c\nb,1,2,3\na,4,5,6\nd,7,8,9\n", "partly the rows'");
    expect_refusal("matrix", ",a,b,Total\na,1,2,3\nb,4,5,9\nTotal,5,7,12\n", "looks like a sum");
    expect_refusal("distances", "0,inf,1\n1,0,1\n1,1,0\n", ":1: column 2 is 'inf'");
    expect_refusal("distances", "0,,1\n,0,1\n1,1,0\n", "no distance between cities 1 and 2");
    expect_refusal("distances", ",A,B,C\nA,0,1,2\nB,1,0,3\n", "no square matrix");
    expect_refusal(NULL, "name,x,y\nA,1,2\nB,3,4\nC,5,6\nD,7,\n", ":5: column 3 is empty");
    expect_refusal(NULL, "x,y\n1,2\n3,5,4\n5,6\n", ":3: this row has 3 cells");
    expect_refusal(NULL, "lat,lon\n1,2\n120,4\n5,6\n", ":3: 120 cannot be a latitude");
    expect_refusal("coordinates", "#REF!,2\n3,4\n5,6\n", ":1: column 1 is '#REF!'");
    expect_refusal(NULL, "1,(2)\n3,4\n", ":1: column 2 is '(2)'");
    expect_refusal("distances",
                   "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 5\n2 3 4\n",
                   "only as a QUBO");
    expect_refusal("coordinates", "5,2,3,4\n5,6,7,8\n", "head them x and y");
}

// The matrix crosses the point where the list gives way to the square, and its last entries cross
// each width.
TEST(a_dense_matrix_equals_the_list_of_its_terms) {
    enum { N = 40 };
    static const double last_entries[] = {1, 16383, 16384, 0x1p30, 0x1p40, 0.5, 0.1, M_PI};
    for (size_t i = 0; i < KILN_COUNT(last_entries); i++) {
        static char table[N * N * 24];
        kiln_term terms[N * N];
        size_t length = 0;
        for (uint32_t at = 0; at < N * N; at++) {
            bool is_special = at == N * N - 2 || at == N * N - N - 1;
            double value = is_special ? last_entries[i] : (double)(at * 7919 % 11) - 5;
            terms[at] = (kiln_term){at / N, at % N, value};
            length +=
                (size_t)sprintf(table + length, "%.17g%c", value, at % N == N - 1 ? '\n' : ',');
        }
        kiln_problem *dense = read_as("matrix", table);
        kiln_problem *listed =
            kiln_problem_qubo(N, &(kiln_quadratic){terms, KILN_COUNT(terms), 0}, NULL, NULL);
        assert_non_null(listed);
        assert_true(dense->scale == listed->scale);
        assert_true(i > 1 || dense->cost.couplings.bytes == sizeof(int16_t));
        assert_int_equal(dense->original_cost.count, listed->original_cost.count);
        assert_memory_equal(dense->cost.diagonal, listed->cost.diagonal, N * sizeof(int64_t));
        assert_memory_equal(dense->cost.row_start, listed->cost.row_start,
                            (N + 1) * sizeof(size_t));
        for (size_t at = 0; at < dense->cost.row_start[N]; at++) {
            assert_int_equal(dense->cost.column[at], listed->cost.column[at]);
            assert_int_equal(kiln_qubo_coupling(&dense->cost, at),
                             kiln_qubo_coupling(&listed->cost, at));
        }
        kiln_problem_free(dense);
        kiln_problem_free(listed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_of_distances_gives_the_same_matrix),
        cmocka_unit_test(a_qubo_counts_each_cell_once),
        cmocka_unit_test(the_whole_table_settles_its_decimal_mark),
        cmocka_unit_test(coordinates_are_not_rounded),
        cmocka_unit_test(labels_are_kept),
        cmocka_unit_test(a_table_that_may_be_two_things_names_both),
        cmocka_unit_test(faults_name_line_and_cause),
        cmocka_unit_test(a_dense_matrix_equals_the_list_of_its_terms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
