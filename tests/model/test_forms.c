// QAPs, TSPs and one-hot groups are recognised, whatever the order of the variables.
#include <math.h>
#include <stdio.h>

#include "base/random.h"
#include "problem/group_form.h"
#include "problem/permutation_form.h"
#include "support/solving.h"
#include "support/unit.h"

enum { N = 6, CELLS = N * N, PERMUTATIONS = 30 };

// The cost is flow[i][j] distance[k][l] over all pairs of set bits (i, k) and (j, l), plus `extra`.
typedef struct {
    double flow[N][N];
    double distance[N][N];
    double extra[N][N];
    double stray; // one more coupling
    kiln_sense sense;
    bool columns_first;
    bool fixes_a_bit;
} example;

static void fill(kiln_random *random, double matrix[N][N], bool symmetric, double step) {
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            matrix[i][j] =
                symmetric && j < i ? matrix[j][i] : step * (1 + kiln_random_below(random, 20));
        }
    }
}

static uint32_t scrambled(uint32_t line, uint32_t place) {
    return (line * N + place) * 11 % CELLS;
}

static void add_lines(kiln_model *model, bool columns_first) {
    for (uint32_t line = 0; line < 2 * N; line++) {
        kiln_coefficient terms[N];
        for (uint32_t at = 0; at < N; at++) {
            bool is_row = line % 2 == columns_first;
            terms[at] =
                (kiln_coefficient){is_row ? scrambled(line / 2, at) : scrambled(at, line / 2), 1};
        }
        assert_ok(kiln_model_add_row(model, NULL, terms, N, 1, 1, &error));
    }
}

static kiln_problem *build(const example *made) {
    kiln_model *model = kiln_model_new(NULL);
    kiln_coefficient linear[CELLS];
    kiln_term products[CELLS * CELLS + 1] = {{scrambled(0, 1), scrambled(3, 4), made->stray}};
    for (uint32_t a = 0; a < CELLS; a++) {
        assert_ok(kiln_model_add_variable(model, NULL, 0, 1, &error));
        linear[a] = (kiln_coefficient){scrambled(a / N, a % N), made->extra[a / N][a % N]};
        for (uint32_t b = 0; b < CELLS; b++) {
            products[1 + a * CELLS + b] =
                (kiln_term){scrambled(a / N, a % N), scrambled(b / N, b % N),
                            made->flow[a / N][b / N] * made->distance[a % N][b % N]};
        }
    }
    kiln_quadratic quadratic = {products, KILN_COUNT(products), 17};
    assert_ok(kiln_model_set_objective(model, made->sense, linear, CELLS, &quadratic, &error));
    add_lines(model, made->columns_first);
    if (made->fixes_a_bit) {
        assert_ok(kiln_model_add_row(model, NULL, &(kiln_coefficient){scrambled(2, 1), 1}, 1, 1, 1,
                                     &error));
    }
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_from_model(model, &error));
    assert_int_equal(kiln_grid_side(problem), N - made->fixes_a_bit);
    return problem;
}

// `kind` is KILN_QUBO where there is no form.
static void check(const example *made, kiln_kind kind) {
    kiln_problem *grid = build(made);
    kiln_permutation_form form;
    assert_ok(kiln_find_permutation_form(grid, &form, &error));
    assert_int_equal(form.problem ? form.problem->kind : KILN_QUBO, kind);
    kiln_random random = {0};
    for (int i = 0; form.problem && i < PERMUTATIONS; i++) {
        uint8_t state[CELLS];
        uint8_t bits[CELLS];
        test_random_grid(&random, state, kiln_grid_side(form.problem));
        kiln_permutation_form_bits(&form, state, bits);
        kiln_score score = kiln_problem_score(grid, bits);
        assert_true(score.feasible);
        double cost = kiln_problem_score(form.problem, state).value + form.offset;
        assert_true(fabs((made->sense == KILN_MAXIMISE ? -cost : cost) - score.value) < 1e-7);
    }
    kiln_permutation_form_free(&form);
    kiln_problem_free(grid);
}

TEST(flows_and_distances_are_recovered) {
    kiln_random random = {0};
    const double steps[] = {1, 0.25, -3, acos(-1)};
    for (unsigned variant = 0; variant < 32; variant++) {
        example made = {.sense = variant / 4 % 2, .columns_first = variant % 3 == 0};
        fill(&random, made.flow, variant & 1, 1);
        fill(&random, made.distance, variant & 2, steps[variant / 8]);
        for (int i = 0; i < CELLS; i++) {
            int line = i / N;
            made.extra[line][i % N] = 5 * line * line - 3 * (i % N);
        }
        check(&made, KILN_QAP);
    }
}

static example tour(kiln_random *random, unsigned variant, bool closed) {
    static const int line_at[N] = {2, 5, 0, 3, 1, 4};
    example made = {.sense = variant / 4 % 2, .columns_first = variant & 2};
    fill(random, made.distance, variant & 1, variant & 8 ? sqrt(2) : 1);
    for (int stop = 0; stop < N; stop++) {
        made.flow[line_at[stop]][line_at[(stop + 1) % N]] = closed || stop + 1 < N;
        made.extra[line_at[0]][stop] = closed ? 0 : kiln_random_below(random, 30);
        made.extra[line_at[N - 1]][stop] = closed ? 0 : kiln_random_below(random, 30);
    }
    return made;
}

TEST(tours_are_recovered_with_or_without_a_fixed_city) {
    kiln_random random = {0};
    for (unsigned variant = 0; variant < 32; variant++) {
        example made = tour(&random, variant, variant & 16);
        check(&made, KILN_TSP);
        made.fixes_a_bit = true;
        check(&made, KILN_TSP);
    }
}

TEST(one_stray_term_rules_a_form_out) {
    kiln_random random = {0};
    example assignment = {0};
    fill(&random, assignment.flow, false, 1);
    fill(&random, assignment.distance, false, 1);
    const example examples[] = {assignment, tour(&random, 0, true), tour(&random, 0, false)};
    for (size_t i = 0; i < KILN_COUNT(examples); i++) {
        example made = examples[i];
        made.stray = 1;
        check(&made, KILN_QUBO);
        // This cancels a coupling, so that no stored one is wrong.
        made.stray = -made.flow[0][3] * made.distance[1][4] - made.flow[3][0] * made.distance[4][1];
        assert_true(made.stray != 0);
        check(&made, KILN_QUBO);
        made.stray = 0;
        made.extra[0][2] += 1;
        made.extra[3][1] += 1;
        check(&made, KILN_QUBO);
    }
}

TEST(answers_and_targets_are_in_the_users_terms) {
    kiln_random random = {0};
    example made = tour(&random, 4, false);
    kiln_problem *grid = build(&made);
    int64_t optimum = -test_optimum(grid);
    for (int beyond = 0; beyond <= 1; beyond++) {
        char words[64];
        snprintf(words, sizeof words, "iterations=2000 target=%d", (int)optimum + beyond);
        kiln_result *result = test_solve(grid, words);
        assert_string_equal(result->settings.moves, "permutation");
        assert_int_equal(result->reached_target, !beyond);
        assert_true(kiln_result_cost(result, 0) == (double)optimum);
        assert_true(kiln_problem_score(grid, kiln_result_bits(result, 0)).value == (double)optimum);
        kiln_result_free(result);
    }
    kiln_plan *plan = test_plan(grid, "penalty=moc");
    assert_ptr_equal(plan->task->problem->cost.diagonal, grid->cost.diagonal);
    kiln_plan_free(plan);
    kiln_problem_free(grid);
}

// The example's cost as C, with its first `lines` rows and columns in G under unequal weights.
static kiln_problem *as_matrices(const example *made, uint32_t lines, double stray) {
    kiln_term costs[CELLS * CELLS];
    for (uint32_t a = 0; a < CELLS; a++) {
        for (uint32_t b = 0; b < CELLS; b++) {
            costs[a * CELLS + b] =
                (kiln_term){scrambled(a / N, a % N), scrambled(b / N, b % N),
                            made->flow[a / N][b / N] * made->distance[a % N][b % N]};
        }
    }
    kiln_term squares[2 * N * CELLS + 1] = {{3, 3, stray}};
    kiln_quadratic penalty = {squares, 1, 0};
    for (uint32_t line = 0; line < lines; line++) {
        double weight = 0.5 * (1 + line % 3);
        penalty.constant += weight;
        for (uint32_t pair = 0; pair < CELLS; pair++) {
            uint32_t one = line < N ? scrambled(line, pair / N) : scrambled(pair / N, line - N);
            uint32_t other = line < N ? scrambled(line, pair % N) : scrambled(pair % N, line - N);
            squares[penalty.count++] = (kiln_term){one, other, one == other ? -weight : weight};
        }
    }
    kiln_quadratic cost = {costs, KILN_COUNT(costs), 17};
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_qubo(CELLS, &cost, &penalty, &error));
    return problem;
}

TEST(groups_are_recovered_from_a_penalty) {
    kiln_random random = {0};
    example made = {0};
    fill(&random, made.flow, false, 1);
    fill(&random, made.distance, false, 0.1);
    for (int stray = 0; stray <= 1; stray++) {
        kiln_problem *problem = as_matrices(&made, N, stray);
        kiln_problem *form = NULL;
        assert_ok(kiln_find_group_form(problem, &form, &error));
        assert_int_equal(form ? kiln_groups(form)->count : 0, stray ? 0 : N);
        kiln_problem_free(form);
        kiln_problem_free(problem);
    }

    kiln_problem *grid = build(&made);
    kiln_problem *problem = as_matrices(&made, 2 * N, 0);
    assert_int_equal(kiln_grid_side(problem), 0);
    kiln_result *result = test_solve(problem, "runs=1 threads=1");
    assert_string_equal(result->settings.moves, "permutation");
    assert_true(kiln_result_feasible(result, 0));
    assert_true(fabs(kiln_result_cost(result, 0) - (double)test_optimum(grid) * grid->unit) < 1e-6);
    kiln_result_free(result);
    kiln_problem_free(problem);
    kiln_problem_free(grid);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flows_and_distances_are_recovered),
        cmocka_unit_test(tours_are_recovered_with_or_without_a_fixed_city),
        cmocka_unit_test(one_stray_term_rules_a_form_out),
        cmocka_unit_test(groups_are_recovered_from_a_penalty),
        cmocka_unit_test(answers_and_targets_are_in_the_users_terms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
