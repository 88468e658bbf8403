// The array's RTL against the reference model, on seeded random problems and at the corners.
#include <math.h>

#include "array/array_rig.h"

static array_result result;

static uint64_t level_at(uint64_t exponent, uint64_t mantissa) {
    return exponent << KILN_LEVEL_FRACTION_BITS | mantissa << (KILN_LEVEL_FRACTION_BITS - 8);
}

static uint32_t any_size(test_rig *rig) {
    return 1 + rig_below(rig, rig->driver->capacity);
}

static int64_t best_energy(const kiln_array_outcome *outcome) {
    return outcome->best[outcome->winner].energy;
}

RIG_TEST(random_problems) {
    for (int problem = 0; problem < 8; problem++) {
        double scale = array_load_random(rig, any_size(rig));
        kiln_array_job job = array_random_job(rig, 60, scale);
        job.anneals = 1 + rig_below(rig, 3);
        const kiln_array_outcome *outcome = array_run(rig, &job, &result);
        assert_int_equal(outcome->iterations, 60 * job.anneals);
        assert_int_equal(outcome->stop, KILN_STOP_FINISHED);
    }
}

RIG_TEST(sizes_around_a_tile_and_a_pass) {
    uint32_t lanes = rig->driver->lanes;
    const uint32_t sizes[] = {1, 2, 3, 15, 16, 17, 31, 33, lanes - 1, lanes, lanes + 1};
    for (size_t i = 0; i < KILN_COUNT(sizes); i++) {
        double scale = array_load_random(rig, KILN_MIN(sizes[i], rig->driver->capacity));
        kiln_array_job job = array_random_job(rig, 20, scale);
        assert_int_equal(array_run(rig, &job, &result)->iterations, 20);
    }
}

RIG_TEST(a_full_core_with_each_selection) {
    double scale = array_load_random(rig, rig->driver->capacity);
    for (int scan = 0; scan < 2; scan++) {
        kiln_array_job job = array_random_job(rig, 200, scale);
        job.schedule = kiln_schedule_make(200, 4 * scale, scale / 200, 150, scan ? 0 : scale / 20);
        job.selection = scan ? KILN_ARRAY_SCAN : KILN_ARRAY_UNIFORM;
        assert_true(best_energy(array_run(rig, &job, &result)) < 0);
    }
}

// The formula of docs/array-hardware.md.
RIG_TEST(an_iteration_costs_a_cycle_for_each_pass) {
    uint32_t lanes = rig->driver->lanes;
    for (uint32_t side = 0; side < 6; side += 2) {
        uint32_t size = side ? side * side : rig->driver->capacity;
        kiln_array_job job =
            array_random_job(rig, 1 + rig_below(rig, 30), array_load_random(rig, size));
        job.anneals = 1 + rig_below(rig, 3);
        job.one_hot_side = side;
        uint64_t passes = (size + lanes - 1) / lanes;
        uint64_t phases = passes * (job.schedule.iterations + lanes / 16 + 3) + side + 3;
        assert_int_equal(array_run(rig, &job, &result)->cycles, 16 * phases * job.anneals + 4);
    }
}

RIG_TEST(jobs_with_nothing_to_do) {
    double scale = array_load_random(rig, any_size(rig));
    for (int kind = 0; kind < 3; kind++) {
        kiln_array_job earlier = array_random_job(rig, 10, scale);
        array_run(rig, &earlier, &result);

        kiln_array_job job = array_random_job(rig, kind == 0 ? 0 : 10, scale);
        job.anneals = kind == 1 ? 0 : 2;
        job.has_target = kind == 2;
        const kiln_array_outcome *outcome = array_run(rig, &job, &result);
        assert_int_equal(outcome->iterations, 0);
        assert_int_equal(best_energy(outcome), 0);
        assert_int_equal(outcome->stop, kind == 2 ? KILN_STOP_TARGET : KILN_STOP_FINISHED);
    }
}

RIG_TEST(anneals_of_one_and_two_iterations) {
    double scale = array_load_random(rig, any_size(rig));
    for (uint64_t iterations = 1; iterations <= 2; iterations++) {
        kiln_array_job job = array_random_job(rig, iterations, scale);
        job.anneals = 5;
        assert_int_equal(array_run(rig, &job, &result)->iterations, 5 * iterations);
    }
}

// Short anneals, so that targets are met in the first, the last and every other iteration of one.
RIG_TEST(a_target_ends_the_job) {
    int cut_short = 0;
    double scale = array_load_random(rig, KILN_MIN(rig->driver->lanes + 9, rig->driver->capacity));
    for (int trial = 0; trial < 12; trial++) {
        kiln_array_job job = array_random_job(rig, 3 + rig_below(rig, 4), scale);
        job.anneals = 3;
        int64_t best = best_energy(array_run(rig, &job, &result));
        job.has_target = true;
        job.target = best - 1;
        assert_int_equal(array_run(rig, &job, &result)->stop, KILN_STOP_FINISHED);

        job.target = trial % 2 ? best : best * (1 + trial) / 12;
        const kiln_array_outcome *outcome = array_run(rig, &job, &result);
        assert_int_equal(outcome->stop, KILN_STOP_TARGET);
        cut_short += outcome->iterations < job.anneals * job.schedule.iterations;
    }
    assert_true(cut_short >= 6);
}

RIG_TEST(one_hot_grids) {
    uint32_t longest = (uint32_t)sqrt(rig->driver->capacity);
    const uint32_t sides[] = {longest, 1, 2, 3, 6, longest - 1};
    for (size_t i = 0; i < KILN_COUNT(sides); i++) {
        double scale = array_load_assignment(rig, sides[i]);
        kiln_array_job job = array_random_job(rig, 120, scale);
        job.schedule = kiln_schedule_make(120, 2 * scale, scale / 4, 60, 0.25);
        job.anneals = 2;
        job.one_hot_side = sides[i];
        const kiln_array_outcome *outcome = array_run(rig, &job, &result);
        assert_true(outcome->best[outcome->winner].feasible);

        // Every state meets this target's energy, so only feasibility holds it back.
        job.has_target = true;
        job.target = INT64_MAX;
        assert_in_range(array_run(rig, &job, &result)->iterations, sides[i], 239);
    }
}

// A line's count must hold the whole side.
RIG_TEST(a_grid_that_fills_with_ones) {
    uint32_t side = (uint32_t)sqrt(rig->driver->capacity);
    uint32_t size = side * side;
    int64_t *matrix = rig_zero_matrix(size);
    for (uint32_t j = 0; j < size; j++) {
        matrix[size * size + j] = -3;
    }
    array_load_matrix(rig, size, matrix);
    kiln_array_job job = array_random_job(rig, size, 1);
    job.schedule = kiln_schedule_make(size, 0, 0, 1, 0);
    job.selection = KILN_ARRAY_SCAN;
    job.one_hot_side = side;
    assert_int_equal(best_energy(array_run(rig, &job, &result)), -3 * (int64_t)size);
}

RIG_TEST(every_exponent_and_mantissa) {
    kiln_array_job job = array_random_job(rig, 300, array_load_random(rig, 32));
    job.schedule.level_start = level_at(63, 255);
    job.schedule.level_end = 0;
    job.schedule.level_step = level_at(0, 61);
    assert_int_equal(array_run(rig, &job, &result)->iterations, 300);

    job.schedule.level_start = level_at(rig->driver->field_bits + 6, 255);
    job.schedule.level_end = level_at(rig->driver->field_bits + 5, 250) + 12345;
    job.schedule.level_step = level_at(0, 1);
    assert_int_equal(array_run(rig, &job, &result)->iterations, 300);
}

RIG_TEST(the_smallest_and_largest_draws) {
    array_load_random(rig, 32);
    for (uint32_t zeros = 0; zeros <= 26; zeros++) {
        kiln_array_job job = array_random_job(rig, 1, 1);
        // The hottest levels tell the smallest logarithms apart, and cooler ones the largest.
        uint64_t exponent = rig->driver->field_bits + (zeros ? 2 : 19);
        job.schedule.level_start = job.schedule.level_end = level_at(exponent, 0);
        job.key = rig_key_that_draws(UINT32_MAX >> zeros, rig_below(rig, 32), 1 + zeros);
        assert_int_equal(array_run(rig, &job, &result)->iterations, 1);
    }
}

// Nothing moves until the offset has climbed to its very limit.
RIG_TEST(the_largest_fields_and_offsets) {
    int64_t most = kiln_signed_limit(rig->driver->field_bits);
    int64_t weight = kiln_signed_limit(rig->driver->weight_bits);
    for (int sign = -1; sign <= 1; sign += 2) {
        int64_t *matrix = rig_zero_matrix(3);
        matrix[1] = matrix[3] = -sign * weight;
        matrix[9] = matrix[10] = matrix[11] = sign * most;
        array_load_matrix(rig, 3, matrix);
        kiln_array_job job = array_random_job(rig, 60, 1);
        job.schedule = kiln_schedule_make(60, 0, 0, 1, (double)most / 2.3);
        array_run(rig, &job, &result);
        assert_int_equal(best_energy(&result.outcome), sign < 0 ? weight - 3 * most : 0);
    }
}

RIG_TEST(a_threshold_and_an_offset_that_are_both_large) {
    int64_t most = kiln_signed_limit(rig->driver->field_bits);
    int64_t *matrix = rig_zero_matrix(1);
    matrix[1] = most;
    array_load_matrix(rig, 1, matrix);
    kiln_array_job job = array_random_job(rig, 30, 1);
    job.schedule = kiln_schedule_make(30, (double)most, (double)most, 1, 0.8 * (double)most);
    assert_int_equal(array_run(rig, &job, &result)->iterations, 30);
}

static bool give_up(void *context, uint64_t iterations_done) {
    (void)context;
    return iterations_done < 20;
}

RIG_TEST(an_abort_leaves_the_bests) {
    double scale = array_load_random(rig, any_size(rig));
    for (uint64_t length = 1; length <= 1000000; length *= 100) {
        kiln_array_job job = array_random_job(rig, length, scale);
        job.anneals = 1000000;
        job.keep_going = give_up;
        const kiln_array_outcome *outcome = array_run(rig, &job, &result);
        assert_int_equal(outcome->stop, KILN_STOP_ABORTED);
        assert_in_range(outcome->iterations, 20, 1000);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(random_problems),
        rig_test(sizes_around_a_tile_and_a_pass),
        rig_test(a_full_core_with_each_selection),
        rig_test(an_iteration_costs_a_cycle_for_each_pass),
        rig_test(jobs_with_nothing_to_do),
        rig_test(anneals_of_one_and_two_iterations),
        rig_test(a_target_ends_the_job),
        rig_test(one_hot_grids),
        rig_test(a_grid_that_fills_with_ones),
        rig_test(every_exponent_and_mantissa),
        rig_test(the_smallest_and_largest_draws),
        rig_test(the_largest_fields_and_offsets),
        rig_test(a_threshold_and_an_offset_that_are_both_large),
        rig_test(an_abort_leaves_the_bests),
    };
    return rig_main(&kiln_array_hooks, "tiny_array", tests, KILN_COUNT(tests));
}
