// dimod's JSON and bqpjson, and what is said of files that Kiln cannot read.
#include <string.h>

#include "support/reading.h"

#define DIMOD(labels, linear, heads)                                                               \
    "{\"version\": {\"bqm_schema\": \"3.0.0\"}, \"variable_type\": \"BINARY\", \"offset\": 0, "    \
    "\"variable_labels\": [" labels "], \"linear_biases\": [" linear "], "                         \
    "\"quadratic_biases\": [1], \"quadratic_tail\": [1], \"quadratic_head\": [" heads "]}"

#define BQPJSON(keys, term)                                                                        \
    "{\"variable_ids\": [4, 9], \"variable_domain\": \"spin\", \"offset\": 0, " keys               \
    "\"linear_terms\": [], \"quadratic_terms\": [{\"id_tail\": 4, " term "}]}"

TEST(dimod_keeps_its_labels_spins_and_offset) {
    kiln_problem *problem = test_read_file(SAMPLES "four.json", NULL);
    assert_string_equal(test_score_bits(problem, "1011").text, "-1.6");
    assert_string_equal(kiln_problem_variable_name(problem, 2), "[\"c\",1]");
    assert_int_equal(kiln_problem_value(problem, (uint8_t[]){1, 0, 1, 1}, 1), -1);
    kiln_problem_free(problem);
}

TEST(bqpjson_scales_its_offset_too) {
    kiln_problem *problem = test_read_file(SAMPLES "four.bqpjson", NULL);
    assert_string_equal(test_score_bits(problem, "1011").text, "-0.6");
    assert_string_equal(kiln_problem_variable_name(problem, 3), "40");
    kiln_problem_free(problem);
}

TEST(an_integer_that_a_double_cannot_hold_is_noted) {
    kiln_problem *problem =
        test_read("a", "```\n" DIMOD("0, 1", "9007199254740993, 0", "0") "\n```");
    test_noted(&problem->notes, "may have lost its last digits");
    kiln_problem_free(problem);
}

TEST(faults_name_key_and_cause) {
    test_refused("a", DIMOD("0, 1", "1", "0"), "\"linear_biases\" has 1 items, where 2");
    test_refused("a", DIMOD("0, 1", "1, null", "0"), "\"linear_biases\"[1] must be a finite");
    test_refused("a", DIMOD("0, 1", "1, 1", "2"), "\"quadratic_head\"[0] and");
    test_refused("a", DIMOD("0, 0", "1, 1", "0"), "the label '0' is given twice");
    test_refused("a", "\n" DIMOD("0, 1", "1, NaN", "0"), "'NaN' is not finite");
    test_refused("a", "\n{\"a\": [1, 2,]}", "a:2: column 13: the JSON is malformed");
    test_refused("a", DIMOD("0, 1", "1, 1", "0") "\n{\"b\": 1}", "a second JSON object");
    test_refused("a", BQPJSON("", "\"id_head\": 9"), "the key \"scale\" is missing");
    test_refused("a", BQPJSON("\"scale\": 1, \"scale\": 2, ", "\"id_head\": 9"), "is given twice");
    test_refused(
        "a", BQPJSON("\"scale\": 1, ", "\"id_head\": 5"),
        "\"id_head\" is 5, which \"variable_ids\" does not list, in \"quadratic_terms\"[0]");
    char deep[2000] = "{\"a\":";
    memset(deep + strlen(deep), '[', sizeof deep / 2 + 100);
    test_refused("a", deep, "nested past the limit of 1000");
}

TEST(a_file_that_cannot_be_read_is_told_what_it_is) {
    test_refused("a", "{\"(0, 1)\": 2}", "JSON, but neither dimod's");
    test_refused("a", "{(0, 0): 1, (0, 1): 7}\n", "Python package");
    test_refused("a", "Q = {\n  ('a', 'b'): 2,\n}\n", "a Python dictionary");
    test_refused("a.qs.xz", "\3757zXZ", "xz data; unpack it first");
    test_refused("a", "BZh61AY&SY..", "bzip2 data");
    test_refused("a.xls", "\xD0\xCF\x11\xE0", "a spreadsheet workbook");
    test_refused("a", "\x80\4\x95", "a Python pickle");
    test_refused("a.rudy", "# fields\n0 0 -4\n2 2 7\n", "--format coo-spin if they are spins");
    test_refused("a.qubo", "0 0 -4\n2 2 7\n", "--format coo-spin if they are spins");
    test_refused("a", "5 3\n1 2 1\n2 3 1\n", "states 3 entries, and there are 2");
    test_refused("a", "Dear all,\nhere it is.\n", "cannot tell the format");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dimod_keeps_its_labels_spins_and_offset),
        cmocka_unit_test(bqpjson_scales_its_offset_too),
        cmocka_unit_test(an_integer_that_a_double_cannot_hold_is_noted),
        cmocka_unit_test(faults_name_key_and_cause),
        cmocka_unit_test(a_file_that_cannot_be_read_is_told_what_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
