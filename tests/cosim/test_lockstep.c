// The single-flip RTL against the reference model, on seeded random problems and at the corners.
#include <math.h>
#include <stdlib.h>

#include "cosim/rig.h"
#include "device/config.h"
#include "engines/flip/reference.h"

static uint64_t level_at(uint64_t exponent, uint64_t mantissa) {
    return exponent << KILN_LEVEL_FRACTION_BITS | mantissa << (KILN_LEVEL_FRACTION_BITS - 8);
}

RIG_TEST(random_problems) {
    for (int problem = 0; problem < 24; problem++) {
        double scale = rig_load_random(rig, rig_small_size(rig));
        kiln_job job = rig_random_job(rig, 400, scale);
        assert_int_equal(rig_run(rig, &job).iterations, 400);
    }
}

// From one variable up, so that the last group of lanes is filled to every extent.
RIG_TEST(sizes_that_do_not_fill_the_lanes) {
    uint32_t lanes = rig->driver->lanes;
    for (uint32_t size = 1; size <= KILN_MIN(2 * lanes + 1, rig->driver->capacity); size++) {
        if (size <= 33 || (size + 1) % lanes <= 2) {
            double scale = rig_load_random(rig, size);
            kiln_job job = rig_random_job(rig, 50, scale);
            assert_int_equal(rig_run(rig, &job).iterations, 50);
        }
    }
}

RIG_TEST(a_full_core) {
    double scale = rig_load_random(rig, rig->driver->capacity);
    kiln_job job = rig_random_job(rig, 300, scale);
    assert_int_equal(rig_run(rig, &job).iterations, 300);
}

RIG_TEST(an_iteration_costs_its_groups_and_the_latency) {
    uint32_t lanes = rig->driver->lanes;
    const kiln_config *config = kiln_config_find(rig->device->config, NULL);
    for (int problem = 0; problem < 6; problem++) {
        uint32_t size = problem ? rig_small_size(rig) : KILN_MIN(lanes, rig->driver->capacity);
        double scale = rig_load_random(rig, size);
        kiln_job brief = rig_random_job(rig, 0, scale);
        kiln_job longer = rig_random_job(rig, 100, scale);
        uint64_t idle = rig_run(rig, &brief).cycles;
        uint64_t cycles = rig_run(rig, &longer).cycles - idle;

        // The first iteration also brings the pass whose choice is dropped.
        assert_int_equal(cycles % 101, 0);
        assert_int_equal(idle + cycles, (100 + 3) * (cycles / 101) + 2);
        uint64_t latency = cycles / 101 - (size - 1) / lanes;
        assert_in_range(latency, 5, config ? config->latency : log2(lanes) + 6);
        assert_true(!config || latency == config->latency);
    }
}

// Each row and each column wants one 1, and a little noise tells the permutations apart.
static void load_assignment(test_rig *rig, uint32_t side) {
    uint32_t size = side * side;
    int64_t *matrix = rig_zero_matrix(size);
    for (uint32_t i = 0; i < size; i++) {
        matrix[size * size + i] = -3 - (int64_t)rig_below(rig, 3);
        for (uint32_t j = 0; j < i; j++) {
            bool clash = i / side == j / side || i % side == j % side;
            matrix[i * size + j] = matrix[j * size + i] = clash ? 5 : rig_below(rig, 4) == 0;
        }
    }
    rig_load_matrix(rig, size, matrix);
    free(matrix);
}

RIG_TEST(the_best_feasible_state_beats_lower_energies) {
    int passed_over = 0;
    for (uint32_t side = 1; side * side <= rig->driver->capacity && side <= 16;
         side += side < 5 ? 1 : 11) {
        load_assignment(rig, side);
        for (int run = 0; run < (side <= 5 ? 12 : 2); run++) {
            kiln_job job = rig_random_job(rig, 120, 2);
            if (run % 2) {
                uint16_t permutation[16];
                kiln_random_permutation(&rig->random, permutation, side);
                for (uint32_t j = 0; j < side * side; j++) {
                    rig->start[j] = permutation[j / side] == j % side;
                }
                job.start = rig->start;
                job.schedule.iterations = 2 + run;
            }
            kiln_flip_details details = {.one_hot_side = side};
            job.details = &details;
            kiln_outcome outcome = rig_run(rig, &job);
            assert_true(outcome.best_feasible || run % 2 == 0);

            job.has_target = true;
            job.target = outcome.best_energy + 1;
            assert_int_equal(rig_run(rig, &job).stop == KILN_STOP_TARGET, outcome.best_feasible);
        }

        // Negative couplings make crowded, infeasible states the lowest.
        if (side > 1 && side <= 3) {
            for (int run = 0; run < 12; run++) {
                double scale = 4 * rig_load_random(rig, side * side);
                kiln_job job = rig_random_job(rig, 200, scale);
                kiln_flip_details details = {.one_hot_side = side};
                job.details = &details;
                kiln_outcome outcome = rig_run(rig, &job);
                passed_over += outcome.last_energy < outcome.best_energy;
            }
        }
    }
    assert_true(passed_over > 0);
}

RIG_TEST(a_run_stops_at_its_target) {
    int stopped_midway = 0;
    for (int problem = 0; problem < 8; problem++) {
        double scale = rig_load_random(rig, rig_small_size(rig));
        kiln_job job = rig_random_job(rig, 80, scale);
        int64_t best = rig_run(rig, &job).best_energy;
        job.has_target = true;

        job.target = best;
        kiln_outcome outcome = rig_run(rig, &job);
        assert_int_equal(outcome.stop, KILN_STOP_TARGET);
        stopped_midway += outcome.iterations > 0 && outcome.iterations < 80;

        job.target = problem % 2 ? best - 1 : INT64_MIN;
        assert_int_equal(rig_run(rig, &job).stop, KILN_STOP_FINISHED);

        job.target = INT64_MAX;
        assert_int_equal(rig_run(rig, &job).iterations, 0);
    }
    assert_true(stopped_midway > 0);
}

// Variable 0 has the largest bias, and the largest coupling to as many others as its field allows.
// Returns that field when all are 1.
static int64_t load_star(test_rig *rig, int sign) {
    const kiln_driver *core = rig->driver;
    uint32_t size = KILN_MIN(core->capacity, 64);
    int64_t *matrix = rig_zero_matrix(size);
    int64_t field = kiln_signed_limit(core->bias_bits);
    for (uint32_t j = 0; j < size; j++) {
        matrix[size * size + j] = sign * kiln_signed_limit(core->bias_bits);
    }
    for (size_t j = 1; j < size; j++) {
        int64_t coupling = KILN_MIN(kiln_signed_limit(core->weight_bits),
                                    kiln_signed_limit(core->field_bits) - field);
        matrix[j] = matrix[j * size] = sign * coupling;
        field += coupling;
    }
    // The others give up their biases, from the last, until the energy fits.
    for (uint32_t biased = size; biased > 0; matrix[size * size + --biased] = 0) {
        kiln_image *image = kiln_image_from_matrix(size, matrix + size * size, matrix, NULL);
        if (image && rig_holds(rig, image)) {
            rig_load(rig, image);
            break;
        }
        kiln_image_free(image);
    }
    free(matrix);
    for (uint32_t j = 0; j < size; j++) {
        rig->start[j] = 1;
    }
    return field;
}

RIG_TEST(extreme_coefficients) {
    for (int sign = -1; sign <= 1; sign += 2) {
        int64_t field = load_star(rig, sign);
        assert_int_equal(rig->image->widths.weight_bits, rig->driver->weight_bits);
        assert_int_equal(rig->image->widths.bias_bits, rig->driver->bias_bits);
        kiln_job job = {
            .schedule = kiln_schedule_make(400, (double)field, (double)field / 64, 400, 1),
            .key = kiln_random_key(&rig->random),
            .start = rig->start,
        };
        assert_int_equal(rig_run(rig, &job).iterations, 400);
    }
}

static bool model_saturates(const test_rig *rig, const kiln_job *job) {
    kiln_reference *model = NULL;
    assert_ok(model = kiln_reference_new(rig->image, job, rig->driver->field_bits, &error));
    bool saturated = false;
    while (!kiln_reference_done(model)) {
        saturated |= kiln_reference_step(model).offset == model->offset_limit;
    }
    kiln_reference_free(model);
    return saturated;
}

RIG_TEST(the_offset_saturates) {
    const kiln_driver *core = rig->driver;
    int64_t limit = kiln_signed_limit(core->field_bits);

    // All ones is a minimum so deep, where the widths allow, that two steps overflow the offset.
    uint32_t size = KILN_MIN(core->capacity, 9);
    int64_t *matrix = rig_zero_matrix(size);
    int64_t bias = kiln_signed_limit(core->bias_bits);
    int64_t coupling = KILN_MIN(kiln_signed_limit(core->weight_bits), (limit - bias) / (size - 1));
    for (uint32_t k = 0; k < size * (size + 1); k++) {
        matrix[k] = k >= size * size ? -bias : k % (size + 1) ? -coupling : 0;
        rig->start[k % size] = 1;
    }
    rig_load_matrix(rig, size, matrix);
    free(matrix);

    kiln_offset depth = bias + (size - 1) * coupling;
    kiln_job job = {.schedule.iterations = 40, .key = 1, .start = rig->start};
    job.schedule.offset_step = (depth - 1) << KILN_OFFSET_FRACTION_BITS;
    assert_true(2 * (depth - 1) <= limit || model_saturates(rig, &job));
    rig_run(rig, &job);

    job.schedule.offset_step = (kiln_offset)1 << 100;
    assert_true(model_saturates(rig, &job));
    rig_run(rig, &job);
}

RIG_TEST(every_temperature) {
    const uint64_t hottest = (UINT64_C(1) << KILN_LEVEL_BITS) - 1;
    const kiln_schedule schedules[] = {
        {2100, hottest, 0, level_at(0, 8) + 12345, 1 << 28}, // overshoots zero
        {10, hottest, 5, hottest, 0},
        {10, 7, 3, hottest, 1},
        {10, level_at(12, 0), level_at(12, 0), 1, 0},
        {10, level_at(12, 0), level_at(11, 0), 0, 0},
        {10, level_at(12, 0), level_at(8, 0), level_at(1, 0), 0}, // lands on its end
    };
    rig_load_random(rig, KILN_MIN(rig->driver->capacity, 7));
    for (size_t i = 0; i < KILN_COUNT(schedules); i++) {
        kiln_job job = {.schedule = schedules[i], .key = kiln_random_key(&rig->random)};
        assert_int_equal(rig_run(rig, &job).iterations, schedules[i].iterations);
    }
}

// Random runs seldom reach the logarithm's tail, or notice an error in its last place. Here each
// draw is chosen, and the rise is the largest that it accepts, then one more.
RIG_TEST(acceptance_at_its_very_edge) {
    uint32_t size = KILN_MIN(rig->driver->capacity, 4);
    uint32_t bias_bits = KILN_MIN(rig->driver->bias_bits, rig->driver->energy_bits - 2);
    int64_t *matrix = rig_zero_matrix(size);
    int64_t *bias = matrix + size * size;
    for (uint32_t trial = 0; trial < 512; trial++) {
        uint32_t variable = rig_below(rig, size);
        uint32_t draw = (0x80000000U | trial / 4 << 24 | rig_below(rig, 1 << 24)) >> trial % 25;
        kiln_job job = {.schedule.iterations = 1};
        job.key = rig_key_that_draws(draw, variable, 1 + rig_below(rig, UINT32_MAX));
        assert_int_equal(kiln_draw(job.key, variable), draw);

        // Under this exponent the edge fits a bias.
        uint32_t top = bias_bits + 1;
        uint32_t exponent = top <= 20 || trial % 2 ? KILN_MIN(top, 20) : 1 + rig_below(rig, top);
        job.schedule.level_start = job.schedule.level_end = level_at(exponent, trial / 2);
        kiln_int128 noise = kiln_noise(kiln_log(draw), kiln_temperature_at(job.schedule.level_end));
        int64_t edge = (int64_t)((((noise + 1) << exponent) - 1) >> KILN_EXCESS_FRACTION_BITS);

        for (int beyond = 0; beyond <= 1; beyond++) {
            for (uint32_t j = 0; j < size; j++) {
                bias[j] = j == variable ? edge + beyond : kiln_signed_limit(bias_bits);
            }
            rig_load_matrix(rig, size, matrix);
            rig_run(rig, &job);
            assert_int_equal(rig->last[variable], !beyond);
        }
    }
    free(matrix);
}

// Two variables whose draws agree in every bit that counts have equal margins.
RIG_TEST(a_tie_goes_to_the_lowest_index) {
    uint32_t size = KILN_MIN(rig->driver->capacity, rig->driver->lanes + 1);
    int64_t *matrix = rig_zero_matrix(size);
    for (uint32_t rival = 1; rival < size; rival *= 2) {
        for (uint32_t j = 0; j < size; j++) {
            matrix[size * size + j] = j != 0 && j != rival;
        }
        rig_load_matrix(rig, size, matrix);
        kiln_job job = {.schedule.iterations = 1};
        do {
            job.key = kiln_random_key(&rig->random);
        } while (kiln_log(kiln_draw(job.key, 0)) != kiln_log(kiln_draw(job.key, rival)));
        rig_run(rig, &job);
        assert_int_equal(rig->last[0], 1);
    }
    free(matrix);
}

// As replica exchange does it: each job starts from the one before's last state.
RIG_TEST(runs_back_to_back) {
    double scale = rig_load_random(rig, rig_small_size(rig));
    for (uint64_t run = 0; run < 20; run++) {
        kiln_job job = rig_random_job(rig, run % 5, scale);
        job.start = run ? rig->last : NULL;
        int64_t energy = run ? test_image_energy(rig->image, rig->last) : 0;
        kiln_outcome outcome = rig_run(rig, &job);
        assert_true(outcome.best_energy <= energy);
        assert_true(outcome.iterations > 0 || outcome.last_energy == energy);
    }
}

// Every third job has none of its own, and must get the image's back.
RIG_TEST(a_job_brings_its_own_biases) {
    uint32_t size = KILN_MIN(rig->driver->capacity, 2 * rig->driver->lanes + 1);
    kiln_image *image = test_uniform_image(&rig->random, size, 3, 3, 1);
    image->bias_slack = kiln_signed_limit(rig->driver->bias_bits) / size;
    assert_ok(kiln_image_prove(image, &error));
    rig_load(rig, image);

    int64_t biases[RIG_MAX_SIZE];
    for (int run = 0; run < 9; run++) {
        for (uint32_t j = 0; j < size; j++) {
            biases[j] = image->bias[j] + test_signed_below(&rig->random, image->bias_slack);
        }
        kiln_job job = rig_random_job(rig, 20, (double)image->bias_slack + 1);
        kiln_flip_details details = {.bias = run % 3 == 2 ? NULL : biases};
        job.details = &details;
        assert_int_equal(rig_run(rig, &job).iterations, 20);
    }
}

// The waits differ, so that aborts and resets fall on every stage of an iteration.
static void wait_a_little(kiln_hardware *hardware) {
    test_rig *rig = (test_rig *)hardware;
    kiln_harness_wait(&rig->core.harness, rig_below(rig, 200));
}

static bool give_up(void *context, uint64_t iterations_done) {
    (void)context;
    return iterations_done < 3;
}

RIG_TEST(an_aborted_run_has_valid_results) {
    rig->core.hardware.wait = wait_a_little;
    double scale = rig_load_random(rig, KILN_MIN(rig->driver->capacity, 17));
    for (int run = 0; run < 30; run++) {
        kiln_job job = rig_random_job(rig, 100, scale);
        job.schedule.iterations = run % 2 ? (UINT64_C(1) << 48) - 1 : (UINT64_C(1) << 32) + 2;
        job.keep_going = give_up;
        kiln_outcome outcome = rig_run(rig, &job);
        assert_int_equal(outcome.stop, KILN_STOP_ABORTED);
        assert_in_range(outcome.iterations, 3, 200);
    }
}

static bool press_reset(void *context, uint64_t iterations_done) {
    (void)iterations_done;
    test_rig *rig = context;
    wait_a_little(&rig->core.hardware);
    rig->core.harness.observe = NULL;
    kiln_harness_reset(&rig->core.harness);
    return true;
}

RIG_TEST(a_reset_in_a_run_is_noticed_and_survived) {
    rig->core.hardware.wait = wait_a_little;
    for (int run = 0; run < 16; run++) {
        double scale = rig_load_random(rig, KILN_MIN(rig->driver->capacity, 17));
        kiln_job job = rig_random_job(rig, 30, scale);
        assert_int_equal(rig_run(rig, &job).iterations, 30);

        job.schedule.iterations = 100000;
        job.keep_going = press_reset;
        job.context = rig;
        kiln_outcome outcome = {.best = rig->best};
        assert_fails(rig->device->run(rig->device, &job, &outcome, &error), "reset during a run");
        assert_true(kiln_driver_open(rig->driver, kiln_harness_bus(&rig->core.harness)));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(sizes_that_do_not_fill_the_lanes),
        rig_test(a_tie_goes_to_the_lowest_index),
        rig_test(the_offset_saturates),
        rig_test(extreme_coefficients),
        rig_test(runs_back_to_back),
        rig_test(a_job_brings_its_own_biases),
        rig_test(a_run_stops_at_its_target),
        rig_test(every_temperature),
        rig_test(an_iteration_costs_its_groups_and_the_latency),
        rig_test(an_aborted_run_has_valid_results),
        rig_test(a_reset_in_a_run_is_noticed_and_survived),
        rig_test(acceptance_at_its_very_edge),
        rig_test(the_best_feasible_state_beats_lower_energies),
        rig_test(random_problems),
        rig_test(a_full_core),
    };
    return rig_main(&kiln_flip_hooks, "tiny parallel icebreaker standard", tests,
                    KILN_COUNT(tests));
}
