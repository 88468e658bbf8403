// The .npz reader, on archives made here. tests/python tries it against NumPy itself.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "io/npz.h"
#include "problem/formulate.h"
#include "support/reading.h"

enum { HEADER_SIZE = 128 };

typedef struct {
    char bytes[512];
    size_t size;
} npy_file;

static npy_file npy(const char *type, const char *shape, const void *data, size_t size) {
    npy_file file = {.size = HEADER_SIZE + size};
    memcpy(file.bytes, KILN_NPY_MAGIC "\1\0\166", 9);
    snprintf(file.bytes + 10, HEADER_SIZE - 10,
             "{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", type, shape);
    memcpy(file.bytes + HEADER_SIZE, data, size);
    return file;
}

static kiln_source cost_only(npy_file cost) {
    test_member member = {KILN_NPZ_COST ".npy", cost.bytes, cost.size};
    return test_archive(&member, 1, false);
}

// A cost of 1, 2, 4 and 8 on the diagonal. `constant` may be NULL.
static kiln_source constrained(const double *constraint, const double *constant) {
    static const int8_t diagonal[16] = {[0] = 1, [5] = 2, [10] = 4, [15] = 8};
    npy_file c = npy("|i1", "4, 4", diagonal, sizeof diagonal);
    npy_file g = npy("<f8", "4, 4", constraint, 16 * sizeof(double));
    npy_file k = npy("<f8", "", constant ? constant : constraint, sizeof(double));
    test_member members[] = {{KILN_NPZ_COST ".npy", c.bytes, c.size},
                             {KILN_NPZ_CONSTRAINT ".npy", g.bytes, g.size},
                             {KILN_NPZ_CONSTRAINT_CONSTANT ".npy", k.bytes, k.size}};
    return test_archive(members, constant ? 3 : 2, true);
}

static const double one_hot[16] = {-2, 2, 2, 0, 0, -2, 0, 2, 0, 0, -2, 2, 0, 0, 0, -2};

TEST(number_types_and_byte_orders_are_decoded) {
    static const struct {
        const char *type;
        const char *bytes;
        const char *cost;
    } cases[] = {
        {"|b1", "\1", "1"},
        {"|i1", "\xFE", "-2"},
        {"|u1", "\xFE", "254"},
        {">i2", "\xFF\x01", "-255"},
        {"<u4", "\1\0\0\x80", "2147483649"},
        {"<i8", "\1\0\0\0\0\0\0\x10", "1152921504606846977"},
        {"<f2", "\0\xBE", "-1.5"},
        {">f4", "\x3E\x80\0\0", "0.25"},
        {">f8", "\x3F\xB9\x99\x99\x99\x99\x99\x9A", "0.1"},
    };
    for (size_t i = 0; i < KILN_COUNT(cases); i++) {
        npy_file cost = npy(cases[i].type, "1, 1", cases[i].bytes, (size_t)cases[i].type[2] - '0');
        kiln_problem *problem = test_parse(cost_only(cost), NULL);
        kiln_score score = test_score_bits(problem, "1");
        assert_string_equal(score.text, cases[i].cost);
        kiln_problem_free(problem);
    }
}

TEST(any_positive_multiple_of_one_hot_is_recognised) {
    static const double factors[] = {1, 0.5, 7, 0.1, 1 / 3.0};
    for (size_t i = 0; i < KILN_COUNT(factors); i++) {
        double constraint[16];
        for (size_t at = 0; at < 16; at++) {
            constraint[at] = one_hot[at] * factors[i];
        }
        double constant = 4 * factors[i];
        kiln_problem *problem = test_parse(constrained(constraint, &constant), NULL);
        assert_int_equal(kiln_grid_side(problem), 2);
        assert_int_equal(kiln_constraint_constant(problem), 4);
        assert_true(fabs(problem->constraint_unit - factors[i]) < 1e-11);
        assert_true(test_score_bits(problem, "0110").feasible);
        assert_false(test_score_bits(problem, "1100").feasible);
        kiln_problem_free(problem);
    }
}

TEST(a_missing_or_wrong_constant_is_noted) {
    kiln_problem *problem = test_parse(constrained(one_hot, NULL), NULL);
    assert_int_equal(kiln_grid_side(problem), 2);
    test_noted(&problem->notes, "taken as 4");
    kiln_problem_free(problem);

    problem = test_parse(constrained(one_hot, &(double){5}), NULL);
    assert_int_equal(kiln_grid_side(problem), 0);
    test_noted(&problem->notes, "with the constant 4, but has 5");
    kiln_problem_free(problem);
}

TEST(a_general_constraint_holds_where_it_is_zero) {
    static const double units[] = {1, 1 / 3.0};
    for (size_t i = 0; i < KILN_COUNT(units); i++) {
        // (x0 + x1 + x2 + x3 - 2)^2, as a full symmetric matrix
        double constraint[16];
        for (size_t at = 0; at < 16; at++) {
            constraint[at] = (at % 5 == 0 ? -3 : 1) * units[i];
        }
        kiln_problem *problem = test_parse(constrained(constraint, &(double){4 * units[i]}), NULL);
        assert_true(kiln_is_constrained(problem) && kiln_grid_side(problem) == 0);
        assert_true(test_score_bits(problem, "1100").feasible);
        kiln_score score = test_score_bits(problem, "1110");
        assert_true(!score.feasible && score.value == 7);
        assert_true(test_contains(score.violated, i == 0 ? "is 1, not 0" : "is 0.333"));
        kiln_problem_free(problem);
    }
}

TEST(faults_name_array_and_cause) {
    static const double data[4] = {0, 0, NAN, 0};
    test_refused_source(cost_only(npy("|O", "2, 2", data, 32)), "an object array");
    test_refused_source(cost_only(npy("<c16", "1, 1", data, 16)), "'<c16' is not supported");
    test_refused_source(cost_only(npy("<f8", "2, 2", data, 32)),
                        "test.npz: cost_function_qubo: the entry at [1, 0] is not finite");
    test_refused_source(cost_only(npy("<f8", "4,", data, 32)), "square matrix");
    test_refused_source(cost_only(npy("<f8", "1, 2", data, 16)), "square matrix");
    test_refused_source(cost_only(npy("<f8", "1, 1, 1", data, 8)), "two dimensions");
    test_refused_source(cost_only(npy("<f8", "9000, 9000", data, 8)), "calls for 648000128 bytes");
    test_refused_source(cost_only(npy("<f8", "4294967297, 4294967297", data, 8)), "is 10000");
    test_refused_source(cost_only(npy("<u8", "1, 1", "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF", 8)),
                        "overflow");
    test_member two[] = {{"Q.npy", "", 0}, {"offset.npy", "", 0}};
    test_refused_source(test_archive(two, 2, false), "no array cost_function_qubo");
    test_refused_source(test_archive(&(test_member){"xl/workbook.xml", "", 0}, 1, false),
                        "a spreadsheet workbook; save the sheet as CSV");
    test_refused_source(test_archive(&(test_member){"a.tsp", "", 0}, 1, false), "unpack it first");
    test_refused("a.npz", "1\n2 3\n", "no .npz file");
}

static kiln_source lone_array(npy_file file) {
    return test_source("a.npy", file.bytes, file.size);
}

TEST(an_array_may_stand_alone_as_a_qubo_distances_or_points) {
    static const int8_t entries[9] = {0, 3, 4, 0, 0, 5, 8, 1, -2};
    npy_file square = npy("|i1", "3, 3", entries, 9);
    test_member member = {"arr_0.npy", square.bytes, square.size};
    kiln_problem *problems[] = {
        test_parse(lone_array(square), NULL), test_parse(test_archive(&member, 1, true), "matrix"),
        test_parse(lone_array(square), "distances"),
        test_parse(lone_array(npy("|i1", "2, 2", entries + 2, 4)), "coordinates")};
    assert_int_equal(test_score_bits(problems[0], "101").cost, 10);
    assert_int_equal(test_score_bits(problems[1], "011").cost, 4);
    assert_int_equal(test_score_identity(problems[2]).cost, 16);
    assert_float_equal(test_score_identity(problems[3]).value, 2 * sqrt(41), 1e-6);
    for (size_t i = 0; i < KILN_COUNT(problems); i++) {
        kiln_problem_free(problems[i]);
    }
    test_refused_source(lone_array(npy("|i1", "4, 2", entries, 8)), "--format coordinates");
    test_refused_source(lone_array(npy("|i1", "3, 3", entries, 8)), "a.npy: truncated");
    test_refused_source(lone_array(npy("|S1", "3, 3", entries, 9)), "holds text");
}

static kiln_source csr(const char *format, const char *pointers, const char *indices) {
    npy_file files[] = {npy("|S3", "", format, 3), npy("|i1", "2,", "\2\2", 2),
                        npy("|i1", "3,", "\1\2\xFC", 3), npy("|i1", "3,", pointers, 3),
                        npy("|i1", "3,", indices, 3)};
    test_member members[] = {{.name = "format.npy"},
                             {.name = "shape.npy"},
                             {.name = "data.npy"},
                             {.name = "indptr.npy"},
                             {.name = "indices.npy"}};
    for (size_t i = 0; i < KILN_COUNT(files); i++) {
        members[i].bytes = files[i].bytes;
        members[i].size = files[i].size;
    }
    return test_archive(members, KILN_COUNT(members), false);
}

TEST(a_sparse_archive_must_agree_with_itself) {
    kiln_problem *problem = test_parse(csr("csr", "\0\2\3", "\0\1\1"), NULL);
    assert_int_equal(test_score_bits(problem, "01").cost, -4);
    assert_int_equal(test_score_bits(problem, "11").cost, -1);
    kiln_problem_free(problem);
    test_refused_source(csr("csr", "\0\2\3", "\0\2\1"), "an index is outside its shape");
    test_refused_source(csr("csr", "\0\7\3", "\0\1\1"), "indptr does not ascend");
    test_refused_source(csr("csr", "\0\2\2", "\0\1\1"), "do not agree");
    test_refused_source(csr("coo", "\0\2\3", "\0\1\1"), "row: is missing");
    test_refused_source(csr("lil", "\0\2\3", "\0\1\1"), "'lil' is none of");
}

TEST(damage_is_found) {
    kiln_source source = cost_only(npy("|i1", "2, 2", "WXYZ", 4));
    char *data = memchr(source.bytes + HEADER_SIZE, 'W', source.size - HEADER_SIZE);
    assert_non_null(data);
    data[1]++;
    test_refused_source(source, "damaged");

    source = cost_only(npy("|i1", "2, 2", "WXYZ", 4));
    source.size -= 30;
    test_refused_source(source, "truncated");
}

static void expect_same_matrices(const char *archive, const char *instance) {
    kiln_problem *problems[2] = {test_read_file(test_shared_path("data/%s", archive), NULL)};
    problems[1] = test_read_file(test_shared_path("data/%s", instance), NULL);
    assert_int_equal(kiln_grid_side(problems[0]), kiln_grid_side(problems[1]));
    assert_int_equal(kiln_cost_constant(problems[0]), kiln_cost_constant(problems[1]));
    assert_int_equal(kiln_constraint_constant(problems[0]), kiln_constraint_constant(problems[1]));
    kiln_row a;
    kiln_row b;
    assert_ok(kiln_row_init(&a, problems[0], &error) && kiln_row_init(&b, problems[1], &error));
    for (uint32_t variable = 0; variable < problems[0]->variables; variable++) {
        kiln_row_fill(&a, problems[0], variable);
        kiln_row_fill(&b, problems[1], variable);
        assert_int_equal(a.cost_diagonal, b.cost_diagonal);
        assert_int_equal(a.constraint_diagonal, b.constraint_diagonal);
        assert_int_equal(a.count, b.count);
        assert_memory_equal(a.column, b.column, a.count * sizeof *a.column);
        assert_memory_equal(a.cost, b.cost, a.count * sizeof *a.cost);
        assert_memory_equal(a.constraint, b.constraint, a.count * sizeof *a.constraint);
    }
    kiln_row_free(&a);
    kiln_row_free(&b);
    kiln_problem_free(problems[0]);
    kiln_problem_free(problems[1]);
}

TEST(the_papers_archives_equal_what_is_built_from_the_instances) {
    expect_same_matrices("npz/had12.npz", "qaplib/had12.dat");
    expect_same_matrices("npz/gr17.npz", "tsplib/gr17.tsp");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(number_types_and_byte_orders_are_decoded),
        cmocka_unit_test(any_positive_multiple_of_one_hot_is_recognised),
        cmocka_unit_test(a_missing_or_wrong_constant_is_noted),
        cmocka_unit_test(a_general_constraint_holds_where_it_is_zero),
        cmocka_unit_test(faults_name_array_and_cause),
        cmocka_unit_test(an_array_may_stand_alone_as_a_qubo_distances_or_points),
        cmocka_unit_test(a_sparse_archive_must_agree_with_itself),
        cmocka_unit_test(damage_is_found),
        cmocka_unit_test(the_papers_archives_equal_what_is_built_from_the_instances),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
