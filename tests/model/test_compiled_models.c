// Random small models against the enumeration of their values, and the builder's edge cases.
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "kiln/kiln.h"
#include "problem/formulate.h"
#include "problem/slack.h"
#include "support/solving.h"
#include "support/unit.h"

enum { VARIABLES = 3, ROWS = 2, TRIALS = 400, FAR = 12, MOST_BITS = 16 };

// Coefficients are whole numbers of tenths, so that the test's own arithmetic is exact.
typedef struct {
    int lower[VARIABLES], upper[VARIABLES];
    int linear[VARIABLES], product[VARIABLES][VARIABLES], constant;
    int row[ROWS][VARIABLES], row_lower[ROWS], row_upper[ROWS];
    bool maximise;
} example;

enum { NONE = 1000000 };

static int between(kiln_random *random, int least, int most) {
    return least + (int)kiln_random_below(random, (uint32_t)(most - least + 1));
}

static example random_example(kiln_random *random, bool quadratic) {
    example made = {.constant = between(random, -30, 30), .maximise = between(random, 0, 1)};
    int step = between(random, 0, 1) ? 10 : 1;
    for (int v = 0; v < VARIABLES; v++) {
        bool binary = between(random, 0, 1);
        made.lower[v] = binary ? 0 : between(random, -3, 2);
        made.upper[v] = binary ? 1 : made.lower[v] + between(random, 0, 5);
        made.linear[v] = between(random, -20, 20);
        for (int w = 0; quadratic && w <= v; w++) {
            made.product[v][w] = between(random, -9, 9);
        }
    }
    for (int r = 0; r < ROWS; r++) {
        for (int v = 0; v < VARIABLES; v++) {
            made.row[r][v] = step * between(random, -2, 3);
        }
        int bound = between(random, -2 * step, 3 * step);
        int shape = between(random, 0, 3);
        made.row_lower[r] = shape == 0 ? -NONE : bound;
        made.row_upper[r] = shape == 1 ? NONE : bound + (shape == 2) * 2 * step;
    }
    return made;
}

static double bound_of(int value, double unit) {
    return abs(value) == NONE ? copysign(INFINITY, value) : value / unit;
}

static kiln_problem *build(const example *made, kiln_error *fault) {
    kiln_model *model = kiln_model_new(NULL);
    kiln_coefficient terms[VARIABLES];
    kiln_term products[VARIABLES * VARIABLES];
    for (uint32_t v = 0; v < VARIABLES; v++) {
        assert_ok(kiln_model_add_variable(model, NULL, bound_of(made->lower[v], 1),
                                          bound_of(made->upper[v], 1), &error));
        terms[v] = (kiln_coefficient){v, made->linear[v] / 10.0};
        for (uint32_t w = 0; w < VARIABLES; w++) {
            products[v * VARIABLES + w] = (kiln_term){v, w, made->product[v][w] / 10.0};
        }
    }
    kiln_quadratic quadratic = {products, KILN_COUNT(products), made->constant / 10.0};
    assert_ok(kiln_model_set_objective(model, made->maximise ? KILN_MAXIMISE : KILN_MINIMISE, terms,
                                       VARIABLES, &quadratic, &error));
    for (int r = 0; r < ROWS; r++) {
        for (uint32_t v = 0; v < VARIABLES; v++) {
            terms[v].value = made->row[r][v] / 10.0;
        }
        assert_ok(kiln_model_add_row(model, NULL, terms, VARIABLES,
                                     bound_of(made->row_lower[r], 10),
                                     bound_of(made->row_upper[r], 10), &error));
    }
    return kiln_problem_from_model(model, fault);
}

static int violation(const example *made, int r, const int *x) {
    int sum = 0;
    for (int v = 0; v < VARIABLES; v++) {
        sum += made->row[r][v] * x[v];
    }
    return KILN_MAX(sum - made->row_upper[r], 0) + KILN_MIN(sum - made->row_lower[r], 0);
}

static bool is_feasible(const example *made, const int *x) {
    bool within = true;
    for (int v = 0; v < VARIABLES; v++) {
        within = within && x[v] >= made->lower[v] && x[v] <= made->upper[v];
    }
    return within && violation(made, 0, x) == 0 && violation(made, 1, x) == 0;
}

static int objective(const example *made, const int *x) {
    int sum = made->constant;
    for (int v = 0; v < VARIABLES; v++) {
        sum += made->linear[v] * x[v];
        for (int w = 0; w < VARIABLES; w++) {
            sum += made->product[v][w] * x[v] * x[w];
        }
    }
    return sum;
}

// Minimised, in tenths, over values up to FAR in magnitude; NONE if none is feasible.
static int best_by_values(const example *made) {
    int best = NONE;
    int x[VARIABLES];
    for (x[0] = -FAR; x[0] <= FAR; x[0]++) {
        for (x[1] = made->lower[1]; x[1] <= made->upper[1]; x[1]++) {
            for (x[2] = made->lower[2]; x[2] <= made->upper[2]; x[2]++) {
                int cost = made->maximise ? -objective(made, x) : objective(made, x);
                best = is_feasible(made, x) ? KILN_MIN(best, cost) : best;
            }
        }
    }
    return best;
}

// The same over the problem's bits, each state of which must read as the model says.
static int best_by_bits(const example *made, const kiln_problem *problem) {
    int best = NONE;
    uint8_t bits[MOST_BITS];
    for (uint32_t word = 0; word < 1U << problem->variables; word++) {
        test_bits_of(word, bits, problem->variables);
        int x[VARIABLES];
        for (uint32_t v = 0; v < VARIABLES; v++) {
            x[v] = (int)kiln_problem_value(problem, bits, v);
        }
        kiln_score score = kiln_problem_score(problem, bits);
        assert_int_equal(score.feasible, is_feasible(made, x));
        assert_true(score.value == objective(made, x) / 10.0);
        for (int r = 0; r < ROWS; r++) {
            assert_float_equal(kiln_problem_violation(problem, bits, (uint32_t)r),
                               violation(made, r, x) / 10.0, 1e-6);
        }
        int cost = made->maximise ? -objective(made, x) : objective(made, x);
        best = score.feasible ? KILN_MIN(best, cost) : best;
    }
    return best;
}

TEST(bits_say_what_the_values_say) {
    kiln_random random = {0};
    int solved = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        example made = random_example(&random, true);
        kiln_error fault = {0};
        kiln_problem *problem = build(&made, &fault);
        assert_true(problem || test_contains(fault.message, "no state can meet row R"));
        assert_int_equal(problem ? best_by_bits(&made, problem) : NONE, best_by_values(&made));
        solved += best_by_values(&made) != NONE;
        kiln_problem_free(problem);
    }
    assert_in_range(solved, TRIALS / 8, TRIALS * 7 / 8);
}

TEST(inferred_bounds_keep_the_optimum) {
    kiln_random random = {0};
    int inferred = 0;
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
        example made = random_example(&random, trial % 4 == 0);
        made.upper[0] = NONE;
        made.lower[0] = trial % 3 ? made.lower[0] : -NONE;
        kiln_error fault = {0};
        kiln_problem *problem = build(&made, &fault);
        if (!problem) {
            assert_true(test_contains(fault.message, "the integer x1 has no") ||
                        best_by_values(&made) == NONE);
        } else if (problem->model->variables[0].lower > -FAR &&
                   problem->model->variables[0].upper < FAR) {
            assert_int_equal(best_by_bits(&made, problem), best_by_values(&made));
            inferred++;
        }
        kiln_problem_free(problem);
    }
    assert_true(inferred > TRIALS / 2);
}

static void check_encoding(const kiln_problem *problem, const kiln_problem *encoded) {
    uint32_t slack_bits = encoded->variables - problem->variables;
    assert_int_equal(slack_bits, kiln_total_slack_bits(kiln_rows(problem)));
    const kiln_qubo *penalty = &kiln_find_constraint(encoded, KILN_QUADRATIC)->function;
    uint8_t bits[MOST_BITS];
    for (uint32_t word = 0; word < 1U << problem->variables; word++) {
        int64_t least = INT64_MAX;
        for (uint32_t slack = 0; slack < 1U << slack_bits; slack++) {
            test_bits_of(word | slack << problem->variables, bits, encoded->variables);
            least = KILN_MIN(least, kiln_qubo_value(penalty, encoded->variables, bits));
        }
        kiln_score score = kiln_problem_score(problem, bits);
        assert_true(score.feasible ? least == 0 : least > 0);
        assert_true(kiln_problem_score(encoded, bits).value == score.value);
    }
}

TEST(some_slack_makes_g_zero_exactly_where_the_rows_hold) {
    kiln_random random = {0};
    int checked = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        example made = random_example(&random, true);
        kiln_problem *problem = build(&made, NULL);
        kiln_problem *encoded = NULL;
        if (problem && kiln_has_rows(problem)) {
            assert_ok(encoded = kiln_encode_rows(problem, NULL, &error));
        }
        if (encoded && encoded->variables <= 12) {
            check_encoding(problem, encoded);
            checked++;
        }
        kiln_problem_free(encoded);
        kiln_problem_free(problem);
    }
    assert_true(checked > TRIALS / 4);
}

static kiln_model *binaries(uint32_t count) {
    kiln_model *model = kiln_model_new(NULL);
    for (uint32_t v = 0; v < count; v++) {
        assert_ok(kiln_model_add_variable(model, NULL, 0, 1, &error));
    }
    return model;
}

static kiln_problem *one_row(double a, double b, double c, double lower, double upper) {
    kiln_model *model = binaries(3);
    kiln_coefficient terms[] = {{0, a}, {1, b}, {2, c}};
    assert_ok(kiln_model_add_row(model, "r", terms, 3, lower, upper, &error));
    return kiln_problem_from_model(model, NULL);
}

static bool all_set_is_feasible(kiln_problem *problem) {
    bool feasible = problem && kiln_problem_score(problem, (uint8_t[]){1, 1, 1}).feasible;
    kiln_problem_free(problem);
    return feasible;
}

TEST(fractions_are_met_as_they_were_meant) {
    double pi = acos(-1);
    assert_true(all_set_is_feasible(one_row(0.1, 0.2, 0.3, 0.6, 0.6)));
    assert_true(all_set_is_feasible(one_row(0.1 + 0.2, 1, 1, -INFINITY, 2.3)));
    assert_true(all_set_is_feasible(one_row(0.333333333, 0.333333333, 0.333333333, 1, 1)));
    assert_true(all_set_is_feasible(one_row(pi, exp(1), -pi - exp(1), 0, 0)));
    assert_false(all_set_is_feasible(one_row(1.0000001, 1, 1, -INFINITY, 3)));
    assert_false(all_set_is_feasible(one_row(1e-9, 1e-9, 1e-9, -INFINITY, 2e-9)));
    assert_false(all_set_is_feasible(one_row(1e15, 1e15, 1, -INFINITY, 2e15)));
    assert_false(all_set_is_feasible(one_row(12345678.91, 0.01, 0.01, -INFINITY, 12345678.92)));

    kiln_problem *problem = one_row(1.0 / 3, 2.0 / 7, 1, -INFINITY, 1.1);
    assert_memory_equal(kiln_rows(problem)->value, ((int64_t[]){7, 6, 21}), 3 * sizeof(int64_t));
    assert_int_equal(kiln_rows(problem)->rows[0].upper, 23);
    kiln_problem_free(problem);
}

TEST(a_one_hot_group_is_found_however_it_is_scaled) {
    const double factors[] = {1, -1, 0.25, -3};
    for (size_t i = 0; i < KILN_COUNT(factors); i++) {
        double f = factors[i];
        kiln_problem *problem = one_row(f, f, f, f, f);
        assert_int_equal(kiln_groups(problem)->count, 1);
        assert_int_equal(kiln_rows(problem)->count, 0);
        kiln_problem_free(problem);
    }
    kiln_problem *problem = one_row(1, 1, 2, 1, 1);
    assert_int_equal(kiln_groups(problem)->count, 0);
    kiln_problem_free(problem);
}

TEST(a_weight_is_given_in_the_users_units) {
    kiln_model *model = binaries(2);
    kiln_coefficient terms[] = {{0, 0.5}, {1, 1.5}};
    assert_ok(kiln_model_set_objective(model, KILN_MAXIMISE, terms, 2, NULL, &error));
    assert_ok(kiln_model_add_row(model, "cap", (kiln_coefficient[]){{0, 30}, {1, 20}}, 2, -INFINITY,
                                 45, &error));
    assert_ok(kiln_model_set_weight(model, 0, 7, &error));
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_from_model(model, &error));
    // A step of the row is 10 of its units, and a unit of the cost is 2 steps.
    assert_true(kiln_rows(problem)->rows[0].weight == 7 * 10 * 2);
    assert_true(kiln_weigh_rows(problem, "c*", 2, 3));
    assert_true(kiln_rows(problem)->rows[0].weight == 3 * 10 * 2);
    assert_false(kiln_weigh_rows(problem, "ca", 2, 3));
    kiln_problem_free(problem);
}

TEST(the_builder_refuses_what_is_malformed_and_stays_usable) {
    kiln_model *model = binaries(2);
    kiln_coefficient terms[] = {{0, 1}, {2, 1}, {1, NAN}};
    assert_fails(kiln_model_add_variable(model, "x2", 0, 1, &error), "two variables have the name");
    assert_fails(kiln_model_add_variable(model, "y", NAN, 1, &error), "is not a number");
    assert_fails(kiln_model_add_variable(model, "\033[2J", 0, 1, &error), "a control character");
    assert_fails(kiln_model_add_row(model, NULL, terms, 2, 0, 1, &error), "uses variable 2");
    assert_fails(kiln_model_add_row(model, "\n", terms, 1, 0, 1, &error), "a control character");
    assert_fails(kiln_model_set_objective(model, KILN_MINIMISE, terms + 2, 1, NULL, &error),
                 "a coefficient of x2 is not finite");
    assert_fails(kiln_model_set_weight(model, 0, 1, &error), "there is no row 0");
    assert_ok(kiln_model_add_row(model, NULL, terms, 1, 1, 1, &error));
    assert_fails(kiln_model_set_weight(model, 0, -1, &error), "must be positive");

    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_from_model(model, &error));
    assert_string_equal(kiln_problem_variable_name(problem, 1), "x2");
    assert_null(kiln_problem_variable_name(problem, 2));
    assert_string_equal(kiln_problem_row_name(problem, 0), "R1");
    assert_null(kiln_problem_row_name(problem, 1));
    assert_true(kiln_problem_violation(problem, (uint8_t[]){1, 0}, 0) == 0);
    kiln_problem_free(problem);
    assert_fails(kiln_problem_from_model(binaries(0), &error), "no variables");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bits_say_what_the_values_say),
        cmocka_unit_test(inferred_bounds_keep_the_optimum),
        cmocka_unit_test(some_slack_makes_g_zero_exactly_where_the_rows_hold),
        cmocka_unit_test(fractions_are_met_as_they_were_meant),
        cmocka_unit_test(a_one_hot_group_is_found_however_it_is_scaled),
        cmocka_unit_test(a_weight_is_given_in_the_users_units),
        cmocka_unit_test(the_builder_refuses_what_is_malformed_and_stays_usable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
