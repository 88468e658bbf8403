// The weighted engine on small random models of every shape, against enumeration.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/weighted/anneal.h"
#include "engines/weighted/search.h"
#include "kiln/model.h"
#include "support/solving.h"
#include "support/unit.h"

enum { MOST_VARIABLES = 12, MOST_BITS = 13 };
#define NO_OPTIMUM INT64_MAX

// Huge numbers use most of a double's digits, and are far apart in size.
typedef enum { LINEAR, QUADRATIC, HUGE_LINEAR } cost_kind;

typedef enum { MIXED, GROUPED, SLACKED, CONFLICTING, SHAPES } shape;

typedef struct {
    kiln_random *random;
    kiln_model *model;
    bool huge;
    uint32_t count;
    uint32_t bits;
    int64_t witness[MOST_VARIABLES]; // a state that most rows are built to allow
} builder;

static int64_t between(kiln_random *random, int64_t low, int64_t high) {
    return low + kiln_random_below(random, (uint32_t)(high - low + 1));
}

static double coefficient(builder *build, int64_t low, int64_t high) {
    int64_t small = between(build->random, low, high);
    bool huge = build->huge && between(build->random, 0, 1);
    return (double)(huge ? small * 9999999999971 + between(build->random, 0, 9) : small);
}

static uint32_t add_variable(builder *build, int64_t lower, int64_t upper) {
    assert_ok(kiln_model_add_variable(build->model, NULL, (double)lower, (double)upper, &error));
    build->witness[build->count] = between(build->random, lower, upper);
    build->bits += kiln_bits_for(upper - lower);
    return build->count++;
}

static void add_group(builder *build, uint32_t size) {
    kiln_coefficient terms[MOST_VARIABLES];
    uint32_t chosen = kiln_random_below(build->random, size);
    for (uint32_t k = 0; k < size; k++) {
        terms[k] = (kiln_coefficient){add_variable(build, 0, 1), 1};
        build->witness[terms[k].variable] = k == chosen;
    }
    assert_ok(kiln_model_add_row(build->model, NULL, terms, size, 1, 1, &error));
}

// Over the first `count` variables, and `slack` if that is not one of them. Equalities without a
// slack may miss the witness, so that some models have no feasible state.
static void add_row(builder *build, uint32_t count, uint32_t slack) {
    kiln_random *random = build->random;
    kiln_coefficient terms[MOST_VARIABLES + 1];
    double load = 0;
    for (uint32_t j = 0; j < count; j++) {
        terms[j] = (kiln_coefficient){j, coefficient(build, -4, 7)};
        load += terms[j].value * (double)build->witness[j];
    }
    terms[count] = (kiln_coefficient){slack, between(random, 0, 1) ? 1 : -1};
    int64_t sense = between(random, 0, 3);
    double lower = sense == 0 ? -INFINITY : load - (double)(sense == 3 ? 3 : 0);
    double upper = sense == 1 ? INFINITY : load;
    double miss = sense == 2 ? (double)between(random, 0, 1) : 0;
    assert_ok(kiln_model_add_row(build->model, NULL, terms, count + (slack >= count), lower + miss,
                                 upper + miss, &error));
}

// Each variable has one value that rows forbid, as in an independent set or a vertex cover.
static void add_conflicts(builder *build) {
    for (uint32_t j = 0; j < build->count; j++) {
        for (uint32_t k = 0; k < j; k++) {
            kiln_coefficient terms[] = {{j, j % 3 ? 1 : -1}, {k, k % 3 ? 1 : -1}};
            double upper = (j % 3 != 0) + (k % 3 != 0) - 1;
            if (between(build->random, 0, 2) == 0) {
                assert_ok(
                    kiln_model_add_row(build->model, NULL, terms, 2, -INFINITY, upper, &error));
            }
        }
    }
}

// Returns how many of the variables may be multiplied together.
static uint32_t add_shape(builder *build, shape kind) {
    kiln_random *random = build->random;
    for (uint32_t g = 0; kind == GROUPED && g < 3; g++) {
        add_group(build, (uint32_t)between(random, 2, 3));
    }
    while (build->bits < (kind == SLACKED ? 6 : 10)) {
        bool integer = kind != CONFLICTING && between(random, 0, 2) == 0;
        int64_t lower = integer ? between(random, -3, 2) : 0;
        add_variable(build, lower,
                     lower + (integer ? between(random, 2, kind == SLACKED ? 3 : 9) : 1));
    }
    uint32_t count = build->count;
    if (kind == CONFLICTING) {
        add_conflicts(build);
        return 2;
    }
    for (int64_t rows = between(random, kind != GROUPED, kind == SLACKED ? 2 : 4); rows > 0;
         rows--) {
        add_row(build, count, kind == SLACKED ? add_variable(build, 0, between(random, 2, 7)) : 0);
    }
    return count;
}

// NULL if the model has a row that no state can meet.
static kiln_problem *random_model(kiln_random *random, shape kind, cost_kind cost) {
    builder build = {.random = random, .huge = cost == HUGE_LINEAR};
    assert_ok(build.model = kiln_model_new(&error));
    uint32_t multiplied = add_shape(&build, kind);
    assert_in_range(build.bits, 1, MOST_BITS);
    kiln_coefficient linear[MOST_VARIABLES];
    kiln_term products[MOST_VARIABLES];
    for (uint32_t j = 0; j < build.count; j++) {
        linear[j] = (kiln_coefficient){j, coefficient(&build, -20, 20)};
        products[j] =
            (kiln_term){kiln_random_below(random, multiplied),
                        kiln_random_below(random, multiplied), (double)between(random, -9, 9)};
    }
    kiln_quadratic square = {
        .terms = products, .count = cost == QUADRATIC ? build.count : 0, .constant = 5};
    kiln_sense sense = between(random, 0, 1) ? KILN_MINIMISE : KILN_MAXIMISE;
    assert_ok(kiln_model_set_objective(build.model, sense, linear, build.count, &square, &error));
    return kiln_problem_from_model(build.model, NULL);
}

// The least feasible cost, and in `best` a state that has it.
static int64_t enumerate(const kiln_problem *problem, uint8_t *best) {
    int64_t least = NO_OPTIMUM;
    uint8_t bits[MOST_BITS];
    for (uint32_t word = 0; word < 1U << problem->variables; word++) {
        test_bits_of(word, bits, problem->variables);
        bool feasible = true;
        for (uint32_t r = 0; feasible && r < problem->model->row_names.count; r++) {
            feasible = kiln_problem_violation(problem, bits, r) == 0;
        }
        int64_t cost = feasible ? kiln_problem_score(problem, bits).cost : NO_OPTIMUM;
        if (cost < least) {
            least = cost;
            memcpy(best, bits, problem->variables);
        }
    }
    return least;
}

typedef struct {
    kiln_problem *problem;
    int64_t optimum;
    uint8_t best[MOST_BITS];
    kiln_compiled compiled;

    // A run that is never out of time.
    kiln_monitor monitor;
    kiln_task task;
    kiln_team team;
    kiln_run run;
    uint8_t answer[MOST_BITS];
} example;

static void for_each_example(uint32_t count, cost_kind cost, void (*check)(example *one)) {
    kiln_random random = kiln_random_stream(count, cost);
    for (uint32_t i = 0; i < count; i++) {
        example one = {.problem = random_model(&random, (shape)(i % SHAPES), cost)};
        if (!one.problem) {
            continue;
        }
        one.optimum = enumerate(one.problem, one.best);
        assert_ok(kiln_compile(one.problem, 0, &one.compiled, &error));
        kiln_monitor_init(&one.monitor, (kiln_listener){0}, INFINITY);
        one.task = (kiln_task){.problem = one.problem,
                               .options = test_options(""),
                               .deadline = INFINITY,
                               .monitor = &one.monitor};
        one.team.task = &one.task;
        one.run =
            (kiln_run){.random = {i}, .deadline = INFINITY, .bits = one.answer, .team = &one.team};
        check(&one);
        kiln_monitor_free(&one.monitor);
        kiln_compiled_free(&one.compiled);
        kiln_problem_free(one.problem);
    }
}

static int64_t cost_of(const kiln_score *score) {
    return score->feasible ? score->cost : NO_OPTIMUM;
}

static void solves_and_proves(example *one) {
    uint64_t budget = one->compiled.program->quadratic ? 300000 : 10000000;
    assert_ok(kiln_weighted_run(&one->compiled, &one->run, budget, NULL, &error));
    assert_int_equal(cost_of(&one->run.score), one->optimum);
    assert_true(one->run.proved || one->compiled.program->quadratic);
}

TEST(linear_models_are_solved_and_proved) {
    for_each_example(240, LINEAR, solves_and_proves);
}

TEST(quadratic_models_are_solved) {
    for_each_example(120, QUADRATIC, solves_and_proves);
}

static void anneals_to_the_optimum(example *one) {
    one->task.options.tuning.weighted_tree_share = 0;
    one->task.options.tuning.weighted_group_tabu_share = 0;
    one->task.options.tuning.weighted_bit_tabu_share = 0;
    assert_ok(kiln_weighted_run(&one->compiled, &one->run, 500000, NULL, &error));
    assert_int_equal(cost_of(&one->run.score), one->optimum);
}

TEST(anneals_alone_find_the_optimum) {
    for_each_example(80, LINEAR, anneals_to_the_optimum);
}

static void keeps_its_start(example *one) {
    if (one->optimum != NO_OPTIMUM) {
        assert_ok(kiln_weighted_run(&one->compiled, &one->run, 1, one->best, &error));
        assert_int_equal(cost_of(&one->run.score), one->optimum);
        assert_int_equal(one->run.iterations_to_best, 0);
    }
}

TEST(a_run_is_no_worse_than_its_start) {
    for_each_example(40, QUADRATIC, keeps_its_start);
}

static int64_t score_values(const example *one, int64_t *values) {
    uint8_t bits[MOST_BITS];
    kiln_compiled_bits(&one->compiled, values, bits);
    kiln_score score = kiln_problem_score(one->problem, bits);
    return cost_of(&score);
}

static void tree_descends_to_the_optimum(example *one) {
    const kiln_program *program = one->compiled.program;
    if (program->quadratic) {
        return;
    }
    kiln_tree *tree = NULL;
    assert_ok(tree = kiln_tree_new(program, &error));
    int64_t values[MOST_VARIABLES];
    int64_t best = NO_OPTIMUM;
    uint64_t work = 0;
    kiln_tree_status status = KILN_TREE_PAUSED;
    // The slices are so short that the simplex method is often paused too.
    while (status == KILN_TREE_PAUSED || status == KILN_TREE_FOUND) {
        status = kiln_tree_search(tree, best - 1, 100, &work, values);
        if (status == KILN_TREE_FOUND) {
            int64_t cost = score_values(one, values);
            assert_true(cost < best);
            best = cost;
        }
    }
    assert_int_equal(status, KILN_TREE_EXHAUSTED);
    assert_int_equal(best, one->optimum);
    kiln_tree_free(tree);
}

TEST(a_tree_alone_finds_the_optimum) {
    for_each_example(241, LINEAR, tree_descends_to_the_optimum);
}

static void bounds_hold_at_the_optimum(example *one) {
    const kiln_program *program = one->compiled.program;
    if (one->optimum == NO_OPTIMUM) {
        return;
    }
    assert_true(kiln_program_floor(program) <= one->optimum);
    int64_t values[MOST_VARIABLES];
    kiln_compiled_values(&one->compiled, one->best, values);
    assert_int_equal(kiln_program_merit(program, values).cost, one->optimum);
    for (int64_t work = 1000; !program->quadratic && work <= 1000000; work *= 1000) {
        kiln_relaxation relaxation;
        assert_ok(kiln_relax(program, values, (double)work, &one->run, &relaxation, &error));
        double bound = relaxation.bound;
        for (uint32_t j = 0; j < program->variable_count; j++) {
            bound += relaxation.reduced_cost[j] * (double)llabs(values[j] - relaxation.favoured[j]);
        }
        assert_true(bound <= (double)one->optimum);
        kiln_relaxation_free(&relaxation);
    }
}

TEST(no_bound_cuts_off_the_optimum) {
    for_each_example(120, LINEAR, bounds_hold_at_the_optimum);
    for_each_example(40, QUADRATIC, bounds_hold_at_the_optimum);
}

TEST(huge_coefficients_mislead_no_proof) {
    for_each_example(400, HUGE_LINEAR, solves_and_proves);
    for_each_example(100, HUGE_LINEAR, bounds_hold_at_the_optimum);
}

static void assert_merit(kiln_merit kept, const kiln_program *program, const int64_t *values) {
    kiln_merit merit = kiln_program_merit(program, values);
    assert_int_equal(kept.broken, merit.broken);
    assert_int_equal(kept.cost, merit.cost);
}

static void assert_sides(const kiln_walk *walk, uint32_t r) {
    const kiln_program *program = walk->program;
    const kiln_sides *sides = &walk->sides[r];
    for (uint32_t place = sides->start; place < sides->end; place++) {
        kiln_member member = walk->members[place];
        bool lowers = (program->columns.value[member.entry] > 0) == walk->values[member.variable];
        assert_int_equal(program->columns.index[member.entry], r);
        assert_true(program->variables[member.variable].range > 1 ||
                    lowers == (place < sides->split));
    }
}

static void walk_stays_true(example *one) {
    const kiln_program *program = one->compiled.program;
    int64_t values[MOST_VARIABLES];
    kiln_compiled_values(&one->compiled, one->answer, values);
    kiln_walk *walk = NULL;
    assert_ok(walk = kiln_walk_new(program, values, one->run.random, &error));
    double weights[MOST_VARIABLES * MOST_VARIABLES] = {0};
    kiln_anneal anneal = {.run = &one->run,
                          .tuning = &one->task.options.tuning,
                          .temperatures = {100, 10},
                          .work = 20000,
                          .links = KILN_MOST_LINKS,
                          .repairs = 1,
                          .goal = INT64_MIN,
                          .weights = weights};
    kiln_anneal_walk(walk, &anneal);
    assert_true(walk->accepted > 0);
    assert_merit(walk->merit, program, walk->values);
    assert_merit(walk->best_merit, program, walk->best);
    for (uint32_t j = 0; j < program->variable_count; j++) {
        assert_in_range(walk->values[j], 0, program->variables[j].range);
        assert_int_equal(walk->field[j], kiln_program_field(program, j, walk->values));
    }
    for (uint32_t g = 0; g < program->groups.lines; g++) {
        assert_int_equal(kiln_lines_product(&program->groups, g, walk->values), 1);
    }
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        assert_int_equal(walk->loads[r].excess, kiln_program_excess(program, r, walk->values));
        assert_sides(walk, r);
    }
    kiln_walk_free(walk);
}

TEST(a_walk_keeps_its_sums_through_chains) {
    for_each_example(60, QUADRATIC, walk_stays_true);
}

TEST(presolving_finds_each_structure) {
    kiln_random random = {1};
    size_t found[SHAPES] = {0};
    for (uint32_t i = 0; i < 10 * SHAPES; i++) {
        kiln_problem *problem = random_model(&random, (shape)(i % SHAPES), LINEAR);
        kiln_compiled compiled = {0};
        if (problem) {
            assert_ok(kiln_compile(problem, 0, &compiled, &error));
            found[GROUPED] += compiled.program->groups.lines >= 3;
            found[SLACKED] += compiled.presolved.slack_count > 0;
            found[CONFLICTING] +=
                compiled.presolved.conflict_count > 0 && compiled.program->pairwise;
        }
        kiln_compiled_free(&compiled);
        kiln_problem_free(problem);
    }
    assert_true(found[GROUPED] >= 8 && found[SLACKED] >= 3 && found[CONFLICTING] == 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(linear_models_are_solved_and_proved),
        cmocka_unit_test(huge_coefficients_mislead_no_proof),
        cmocka_unit_test(quadratic_models_are_solved),
        cmocka_unit_test(anneals_alone_find_the_optimum),
        cmocka_unit_test(a_run_is_no_worse_than_its_start),
        cmocka_unit_test(a_tree_alone_finds_the_optimum),
        cmocka_unit_test(no_bound_cuts_off_the_optimum),
        cmocka_unit_test(a_walk_keeps_its_sums_through_chains),
        cmocka_unit_test(presolving_finds_each_structure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
