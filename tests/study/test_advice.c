// Verdicts and advice, on runs that are made up so that the right answer is known.
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>

#include "study/comparison.h"

enum { RUNS = 20, FLOAT_CELL = 0, FOUR, EIGHT, SIXTEEN, SECOND_METHOD, CITIES = 7 };

static comparison *new_study(uint64_t runs) {
    static const int64_t distance[CITIES * CITIES];
    comparison *study = NULL;
    assert_ok(study = kiln_allocate(1, sizeof *study, &error));
    *study = (comparison){.common = {.runs = runs, .iterations = 1, .t0_factor = 1},
                          .methods = {{"moc", "vlm"}, 2},
                          .quantisers = {{""}, 1},
                          .widths = {4, 8, 16},
                          .width_count = 3};
    assert_ok(study->common.problem = kiln_problem_tsp(CITIES, distance, &error));
    assert_ok(compare_lay_out(study, &error));
    for (size_t i = 0; i < study->cell_count; i++) {
        study_cell *cell = &study->cells[i];
        assert_ok(cell->costs = kiln_allocate(runs, sizeof *cell->costs, &error));
        cell->done = true;
        for (size_t run = 0; run < runs; run++) {
            cell->costs[run] = 1000.0 + (double)run;
        }
    }
    return study;
}

static void change(comparison *study, size_t cell, double shift, size_t feasible) {
    for (size_t run = 0; run < study->common.runs; run++) {
        study->cells[cell].costs[run] += run < feasible ? shift : NAN;
    }
}

static void free_study(comparison *study) {
    kiln_problem_free((kiln_problem *)study->common.problem);
    compare_free(study);
    free(study);
}

TEST(a_width_is_advised_only_if_all_wider_ones_behave_too) {
    comparison *study = new_study(RUNS);
    change(study, EIGHT, 50, RUNS);
    change(study, SECOND_METHOD + FOUR, -50, RUNS);
    assert_ok(compare_analyse(study, &error));
    assert_int_equal(study->findings[FOUR].verdict, COMPARE_SAME);
    assert_int_equal(study->findings[EIGHT].verdict, COMPARE_WORSE);
    assert_int_equal(study->findings[SECOND_METHOD + FOUR].verdict, COMPARE_BETTER);
    assert_int_equal(compare_narrowest(study, &study->series[0], true), SIXTEEN);
    assert_int_equal(compare_narrowest(study, &study->series[1], false), SECOND_METHOD + EIGHT);
    assert_int_equal(compare_narrowest(study, &study->series[1], true), SECOND_METHOD + FOUR);
    assert_int_equal(compare_best(study, 1, true), SECOND_METHOD + EIGHT);
    assert_false(compare_level_with(study, EIGHT, SECOND_METHOD + EIGHT));
    assert_true(compare_level_with(study, SIXTEEN, SECOND_METHOD + SIXTEEN));
    free_study(study);
}

TEST(a_few_cheap_answers_do_not_make_up_for_lost_feasibility) {
    comparison *study = new_study(RUNS);
    change(study, FOUR, -50, 8);
    change(study, EIGHT, 0, 0);
    change(study, SIXTEEN, -50, 14);
    assert_ok(compare_analyse(study, &error));
    assert_int_equal(study->findings[FOUR].verdict, COMPARE_WORSE);
    assert_int_equal(study->findings[EIGHT].verdict, COMPARE_WORSE);
    assert_int_equal(compare_best(study, 0, true), SECOND_METHOD + FOUR);
    assert_int_equal(compare_best(study, 2, true), SIXTEEN);
    free_study(study);
}

// A shift of 5 gives p = 0.02 alone, and 0.1 among these six tests.
TEST(an_unclear_width_is_not_advised_but_rules_out_no_other) {
    comparison *study = new_study(RUNS);
    change(study, FOUR, 5, RUNS);
    change(study, SECOND_METHOD + FOUR, -5, RUNS);
    change(study, SECOND_METHOD + SIXTEEN, 5, RUNS);
    assert_ok(compare_analyse(study, &error));
    assert_int_equal(study->findings[FOUR].verdict, COMPARE_UNCLEAR);
    assert_int_equal(compare_narrowest(study, &study->series[0], true), EIGHT);
    assert_int_equal(compare_narrowest(study, &study->series[1], false), SECOND_METHOD + EIGHT);
    assert_int_equal(compare_narrowest(study, &study->series[1], true), SECOND_METHOD + FOUR);
    free_study(study);
}

TEST(two_cells_with_no_feasible_run_get_no_verdict) {
    comparison *study = new_study(RUNS);
    change(study, FLOAT_CELL, 0, 0);
    change(study, FOUR, 0, 0);
    assert_ok(compare_analyse(study, &error));
    assert_int_equal(study->findings[FOUR].verdict, COMPARE_NO_VERDICT);
    assert_int_equal(study->findings[EIGHT].verdict, COMPARE_BETTER);
    assert_int_equal(study->tests, 5);
    free_study(study);
}

TEST(a_cell_whose_cost_is_erased_is_neither_better_nor_advised) {
    comparison *study = new_study(RUNS);
    change(study, FOUR, -50, RUNS);
    study->cells[FOUR].loss.cost_erased = true;
    assert_ok(compare_analyse(study, &error));
    assert_int_equal(study->findings[FOUR].verdict, COMPARE_ERASED);
    assert_int_equal(compare_best(study, 0, true), SECOND_METHOD + FOUR);
    assert_int_equal(study->choice.cell, EIGHT);
    free_study(study);
}

TEST(too_few_runs_give_no_advice) {
    comparison *study = new_study(3);
    change(study, FOUR, 500, 3);
    assert_ok(compare_analyse(study, &error));
    assert_int_equal(study->findings[FOUR].verdict, COMPARE_UNTESTED);
    assert_int_equal(compare_narrowest(study, &study->series[0], true), COMPARE_NONE);
    free_study(study);
}

// Tested one by one at 5%, about a quarter of these studies would raise an alarm.
TEST(noise_alone_raises_an_alarm_in_under_one_study_in_twenty) {
    enum { STUDIES = 400 };
    kiln_random random = {1};
    size_t alarms = 0;
    for (size_t trial = 0; trial < STUDIES; trial++) {
        comparison *study = new_study(RUNS);
        for (size_t i = 0; i < study->cell_count * RUNS; i++) {
            double cost = 100 - log(1 - kiln_random_unit(&random));
            study->cells[i / RUNS].costs[i % RUNS] = trial % 2 && cost > 101 ? NAN : cost;
        }
        assert_ok(compare_analyse(study, &error));
        bool alarmed = false;
        for (size_t i = 0; i < study->cell_count; i++) {
            compare_verdict verdict = study->findings[i].verdict;
            alarmed |= verdict == COMPARE_WORSE || verdict == COMPARE_BETTER;
        }
        alarms += alarmed;
        free_study(study);
    }
    assert_in_range(alarms, 1, STUDIES / 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_width_is_advised_only_if_all_wider_ones_behave_too),
        cmocka_unit_test(a_few_cheap_answers_do_not_make_up_for_lost_feasibility),
        cmocka_unit_test(an_unclear_width_is_not_advised_but_rules_out_no_other),
        cmocka_unit_test(two_cells_with_no_feasible_run_get_no_verdict),
        cmocka_unit_test(a_cell_whose_cost_is_erased_is_neither_better_nor_advised),
        cmocka_unit_test(too_few_runs_give_no_advice),
        cmocka_unit_test(noise_alone_raises_an_alarm_in_under_one_study_in_twenty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
