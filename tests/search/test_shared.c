// The parts that every engine's search shares.
#include <math.h>
#include <string.h>

#include "permutation/problems.h"
#include "search/tempering.h"
#include "support/reading.h"
#include "support/solving.h"
#include "support/unit.h"

static const char *const engines[] = {"moves=flip", "moves=permutation", "moves=sweep"};

static kiln_problem *small_qap(void) {
    return test_permutation_problem(&(kiln_random){7}, TEST_SYMMETRIC_QAP, TEST_POSITIVE, 8, 99);
}

// Two states of fixed energy, on rungs at temperatures 4 and 1.
static double rung_temperature(void *context, uint32_t rung) {
    (void)context;
    return rung == 0 ? 4 : 1;
}

static double energy_gap(void *context, uint32_t hot, uint32_t judge) {
    (void)judge;
    const double *energy = context;
    return energy[hot] - energy[hot + 1];
}

static void swap_energies(void *context, uint32_t hot) {
    double *energy = context;
    double was_hot = energy[hot];
    energy[hot] = energy[hot + 1];
    energy[hot + 1] = was_hot;
}

TEST(exchanges_leave_states_in_boltzmann_proportions) {
    enum { ROUNDS = 40000 };
    double energy[] = {0, 2};
    kiln_ladder ladder = {2, energy, rung_temperature, energy_gap, swap_energies};
    kiln_random random = {1};
    double low_state_cold = 0;
    for (int round = 0; round < ROUNDS; round++) {
        kiln_ladder_exchange(&ladder, 0, &random);
        low_state_cold += energy[1] == 0;
        assert_int_equal(kiln_ladder_exchange(&ladder, 1, &random), 0); // an odd round has no pair
    }
    double odds = exp(-2.0 / 4) / exp(-2.0 / 1);
    assert_float_equal(low_state_cold / ROUNDS, odds / (1 + odds), 0.01);
}

TEST(a_run_keeps_the_best_answer_offered) {
    kiln_problem *problem = test_read("two.coo", "# vartype=BINARY\n0 0 -1\n1 1 -2\n0 1 9\n");
    kiln_monitor monitor = {0};
    kiln_task task = {.problem = problem, .monitor = &monitor};
    kiln_team team = {.task = &task};
    uint8_t kept[2];
    kiln_run run = {.bits = kept, .team = &team};
    const uint8_t offers[][2] = {{1, 0}, {0, 1}, {1, 1}};
    for (size_t i = 0; i < KILN_COUNT(offers); i++) {
        kiln_run_offer(&run, offers[i]);
    }
    assert_int_equal(run.score.cost, -2);
    assert_memory_equal(kept, offers[1], sizeof kept);
    kiln_problem_free(problem);
}

static bool refuse_once(void *context, double done) {
    (void)done;
    int *calls = context;
    return ++*calls > 1;
}

TEST(one_refusal_stops_every_engine_for_good) {
    kiln_problem *problem = small_qap();
    for (size_t k = 0; k < KILN_COUNT(engines); k++) {
        kiln_options options = test_options(engines[k]);
        options.runs = 3;
        options.iterations = 1000000;
        int calls = 0;
        kiln_options_on_progress(&options, refuse_once, &calls);
        kiln_result *result = NULL;
        options.threads = 1;
        assert_ok(result = kiln_solve(problem, &options, &error));
        assert_int_equal(calls, 1);
        assert_int_equal(result->run_count, 1);
        assert_true(result->runs[0].iterations < options.iterations);
        kiln_result_free(result);
    }
    kiln_problem_free(problem);
}

TEST(an_option_that_the_engine_does_not_use_gets_a_note) {
    const char *const cases[][2] = {
        {"moves=permutation cooling=step", "--cooling has no effect on permutation moves"},
        {"moves=permutation weight-bits=8", "--weight-bits has no effect on permutation moves"},
        {"moves=permutation replicas=8 search=restarts", "--replicas has no effect"},
        {"moves=flip replicas=8 search=restarts", "--replicas has no effect"},
        {"moves=flip search=tempering cooling=step", "--cooling has no effect on tempering"},
        {"moves=sweep offset-step=0", "--offset-step has no effect on sweeps"},
        {"moves=sweep stages=7", "--stages has no effect on sweeps"},
    };
    kiln_problem *problem = small_qap();
    for (size_t k = 0; k < KILN_COUNT(cases); k++) {
        kiln_plan *plan = test_plan(problem, cases[k][0]);
        assert_int_equal(plan->task->notes->count, 1);
        test_noted(plan->task->notes, cases[k][1]);
        assert_true(plan->engine == &kiln_flip_engine || plan->settings.stages == 0);
        kiln_plan_free(plan);
    }
    kiln_plan *plan = test_plan(problem, "moves=flip cooling=step stages=7 offset-step=1");
    assert_int_equal(plan->task->notes->count, 0);
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

TEST(engines_list_only_options_that_exist) {
    for (size_t k = 0; kiln_engine_at(k); k++) {
        const char *list = kiln_engine_at(k)->options;
        size_t words = list[0] != '\0';
        for (const char *c = list; *c; c++) {
            words += *c == ' ';
        }
        for (size_t i = 0; kiln_option_at(i); i++) {
            words -= kiln_option_listed(list, kiln_option_at(i)->name);
        }
        assert_int_equal(words, 0);
    }
}

TEST(a_constant_can_be_overridden_within_its_range) {
    kiln_problem *problem = small_qap();
    kiln_plan *plan = test_plan(problem, "moves=flip tune=default_runs=7,grid_stages=3");
    assert_int_equal(plan->runs, 7);
    assert_int_equal(plan->settings.stages, 3);
    kiln_plan_free(plan);
    kiln_problem_free(problem);

    kiln_options options = kiln_options_default();
    assert_fails(kiln_options_set(&options, "tune", "default_runs=9,nothing=1", &error),
                 "knows no 'nothing'");
    assert_fails(kiln_options_set(&options, "tune", "default_runs=0", &error), "from 1 to 1000");
    assert_fails(kiln_options_set(&options, "tune", "default_runs=2.5", &error), "whole number");
    assert_fails(kiln_options_set(&options, "tune", "default_runs", &error), "NAME=VALUE");
    assert_int_equal(options.tuning.default_runs, kiln_options_default().tuning.default_runs);
}

static void keep_line(void *context, const char *line) {
    kiln_notes_add(context, "%s", line);
}

TEST(the_log_tells_each_phase_and_changes_no_answer) {
    kiln_problem *problem = small_qap();
    for (size_t k = 0; k < KILN_COUNT(engines); k++) {
        kiln_notes lines = {0};
        kiln_options options = test_options(engines[k]);
        kiln_options_on_log(&options, keep_line, &lines);
        kiln_result *logged = NULL;
        assert_ok(logged = kiln_solve(problem, &options, &error));
        kiln_result *quiet = test_solve(problem, engines[k]);
        assert_memory_equal(logged->runs[1].bits, quiet->runs[1].bits, problem->variables);
        const char *const phases[] = {"engine: ", "plan: ", "run 2: an anneal", "run 2: cost ",
                                      "run 2: ended"};
        for (size_t phase = 0; phase < KILN_COUNT(phases); phase++) {
            test_noted(&lines, phases[phase]);
        }
        kiln_notes_free(&lines);
        kiln_result_free(logged);
        kiln_result_free(quiet);
    }
    kiln_problem_free(problem);
}

TEST(a_whole_target_keeps_every_digit) {
    kiln_problem *problem = small_qap();
    kiln_task task = {.problem = problem, .options = test_options("target=-9007199254740997")};
    assert_true(kiln_target_cost(problem, task.options.target) == -9007199254740997);
    assert_true(kiln_target_energy(&task, 2, 10, 64).energy == -18014398509482014);
    assert_false(kiln_target_energy(&task, 1, 0, 32).set);
    kiln_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exchanges_leave_states_in_boltzmann_proportions),
        cmocka_unit_test(a_run_keeps_the_best_answer_offered),
        cmocka_unit_test(one_refusal_stops_every_engine_for_good),
        cmocka_unit_test(an_option_that_the_engine_does_not_use_gets_a_note),
        cmocka_unit_test(engines_list_only_options_that_exist),
        cmocka_unit_test(a_constant_can_be_overridden_within_its_range),
        cmocka_unit_test(the_log_tells_each_phase_and_changes_no_answer),
        cmocka_unit_test(a_whole_target_keeps_every_digit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
