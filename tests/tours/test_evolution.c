// Edge assembly crossover, and the genetic search of tours that it serves.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/permutation/assembly.h"
#include "permutation/problems.h"
#include "support/reading.h"
#include "support/solving.h"
#include "support/unit.h"

enum { MOST_CITIES = 400 };

static uint32_t edges_not_in(const kiln_links *own, const kiln_links *other, uint32_t n) {
    uint32_t ends = 0;
    for (uint32_t city = 0; city < n; city++) {
        for (int k = 0; k < 2; k++) {
            uint16_t next = own[city].next_to[k];
            ends += next != other[city].next_to[0] && next != other[city].next_to[1];
        }
    }
    return ends / 2;
}

// The second parent is the first with some stretches reversed, so that they share edges.
static void make_parents(kiln_random *random, uint32_t n, kiln_links parents[2][MOST_CITIES]) {
    uint16_t tour[MOST_CITIES];
    kiln_random_permutation(random, tour, n);
    kiln_links_from_tour(parents[0], tour, n);
    for (uint32_t left = kiln_random_below(random, n); left > 0; left--) {
        uint32_t last = kiln_random_below(random, n);
        for (uint32_t first = kiln_random_below(random, last + 1); first < last; first++, last--) {
            uint16_t city = tour[first];
            tour[first] = tour[last];
            tour[last] = city;
        }
    }
    kiln_links_from_tour(parents[1], tour, n);
}

static int64_t length_of(const kiln_problem *problem, const kiln_links *links) {
    uint16_t tour[MOST_CITIES];
    kiln_links_to_tour(links, tour, problem->n);
    test_assert_permutation(tour, problem->n);
    return test_permutation_cost(problem, tour);
}

static void check_children(kiln_random *random, const kiln_problem *problem) {
    uint32_t n = problem->n;
    kiln_matrices *matrices = NULL;
    kiln_cycle_finder *finder = NULL;
    kiln_assembler *assembler = NULL;
    assert_ok(matrices = kiln_perm_image(problem, 64, &error));
    assert_ok(finder = kiln_cycle_finder_new(n, &error));
    assert_ok(assembler = kiln_assembler_new(matrices, &error));
    kiln_links parents[2][MOST_CITIES];
    make_parents(random, n, parents);
    int64_t parent_length = length_of(problem, parents[0]);

    uint32_t count = 0;
    uint32_t edges = 0;
    kiln_alternating_cycle *cycles =
        kiln_find_cycles(finder, parents[0], parents[1], random, &count);
    kiln_assembler_set_parent(assembler, parents[0]);
    for (uint32_t k = 0; k < count; k++) {
        kiln_relink relinks[4 * MOST_CITIES];
        kiln_child child = {.relinks = relinks};
        kiln_assemble(assembler, cycles[k], &child);
        assert_in_range(child.count, 4, kiln_most_relinks(n));
        kiln_links links[MOST_CITIES];
        memcpy(links, parents[0], n * sizeof *links);
        kiln_links_change(links, &child);
        assert_int_equal(length_of(problem, links), parent_length + child.change);
        edges += cycles[k].length;
    }
    assert_int_equal(edges, 2 * edges_not_in(parents[0], parents[1], n));
    kiln_assembler_free(assembler);
    kiln_cycle_finder_free(finder);
    free(matrices);
}

TEST(every_child_is_a_tour_of_the_length_that_it_claims) {
    kiln_random random = {1};
    for (uint32_t k = 0; k < 600; k++) {
        uint32_t n = 8 + kiln_random_below(&random, 50);
        kiln_problem *problem =
            test_permutation_problem(&random, TEST_TSP, k % TEST_SPREADS, n, 1000);
        check_children(&random, problem);
        kiln_problem_free(problem);
    }
}

// Cities on a lattice of even side, with a step of 100, have a tour of single steps.
static kiln_problem *lattice(uint32_t side) {
    uint32_t n = side * side;
    int64_t *distance = NULL;
    assert_ok(distance = kiln_allocate((size_t)n * n, sizeof *distance, &error));
    for (int i = 0; i < (int)n; i++) {
        for (int j = 0; j < (int)n; j++) {
            div_t one = div(i, (int)side);
            div_t other = div(j, (int)side);
            distance[i * (int)n + j] =
                llround(100 * hypot(one.quot - other.quot, one.rem - other.rem));
        }
    }
    kiln_problem *problem = NULL;
    assert_ok(problem = kiln_problem_tsp(n, distance, &error));
    free(distance);
    return problem;
}

TEST(breeding_comes_within_half_a_per_cent_from_poor_members) {
    kiln_problem *problem = lattice(20);
    kiln_result *result =
        test_solve(problem, "search=evolution runs=1 iterations=600000 "
                            "tune=evolution_sweeps=1,tour_quench_sweeps=2,evolution_first_size=40");
    assert_in_range(result->runs[0].score.cost, 40000, 40200);
    kiln_result_free(result);
    kiln_problem_free(problem);
}

TEST(a_run_keeps_to_any_budget) {
    kiln_problem *problem = lattice(4);
    for (uint64_t iterations = 1; iterations < 100000; iterations = 3 * iterations + 1) {
        kiln_options options = test_options("search=evolution runs=1");
        options.iterations = iterations;
        kiln_result *result = NULL;
        assert_ok(result = kiln_solve(problem, &options, &error));
        assert_int_equal(result->runs[0].iterations, iterations);
        assert_true(result->runs[0].score.feasible);
        kiln_result_free(result);
    }
    kiln_problem_free(problem);
}

TEST(it_is_the_default_for_a_large_tour_until_an_option_ties_the_search) {
    const char *const cases[][2] = {
        {"", "evolution"},
        {"runs=3 time-limit=50 seed=4", "evolution"},
        {"moves=permutation", "restarts"},
        {"backend=model", "restarts"},
        {"iterations=5", "restarts"},
    };
    kiln_problem *problem = lattice(10);
    for (size_t k = 0; k < KILN_COUNT(cases); k++) {
        kiln_plan *plan = test_plan(problem, cases[k][0]);
        assert_string_equal(plan->settings.search, cases[k][1]);
        kiln_plan_free(plan);
    }
    kiln_plan *plan = test_plan(problem, "search=evolution moves=flip");
    test_noted(plan->task->notes, "--search evolution has no effect");
    kiln_plan_free(plan);
    kiln_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_child_is_a_tour_of_the_length_that_it_claims),
        cmocka_unit_test(breeding_comes_within_half_a_per_cent_from_poor_members),
        cmocka_unit_test(a_run_keeps_to_any_budget),
        cmocka_unit_test(it_is_the_default_for_a_large_tour_until_an_option_ties_the_search),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
