// The sweeps against brute force, the Metropolis rule, and each other.
#include <math.h>
#include <stdlib.h>

#include "engines/sweep/kernel.h"
#include "solve/tuning.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { MAX_SIZE = 300 };

// One of each way to hold an image.
static const struct {
    uint32_t size;
    int32_t weight;
    double density;
    uint32_t replicas;
} shapes[] = {
    {1, 9, 1, 64},      {33, 100, 1, 1},      {70, 30000, 1, 1},     {45, 1000000, 1, 1},
    {300, 3, 0.02, 64}, {290, 500, 0.02, 32}, {130, 30000, 0.04, 1}, {130, 1000000, 0.04, 1},
};

static kiln_image *image_of_shape(size_t shape) {
    kiln_random random = {shape};
    return test_uniform_image(&random, shapes[shape].size, shapes[shape].weight,
                              shapes[shape].weight, shapes[shape].density);
}

typedef struct {
    uint16_t state[MAX_SIZE];
    kiln_sweep_outcome outcome;
} answer;

static answer anneal(kiln_sweep_setup setup, kiln_sweep_job job, uint64_t seed) {
    kiln_sweeper *sweeper = NULL;
    assert_ok(sweeper = kiln_sweeper_new(&setup, &error));
    answer found = {.outcome = kiln_sweeper_anneal(sweeper, &job, &(kiln_random){seed})};
    for (uint32_t j = 0; j < setup.image->size; j++) {
        found.state[j] = found.outcome.bits[j];
    }
    kiln_sweeper_free(sweeper);
    assert_int_equal(found.outcome.energy, test_image_energy(setup.image, found.state));
    return found;
}

static kiln_sweep_job automatic_job(kiln_sweep_setup setup, uint64_t sweeps) {
    kiln_sweep_job job = {.sweeps = sweeps};
    kiln_tuning tuning = kiln_tuning_default();
    assert_ok(kiln_sweep_temperatures(&setup, &tuning, &job, &error));
    return job;
}

TEST(every_instruction_set_gives_the_same_answer) {
    for (size_t shape = 0; shape < KILN_COUNT(shapes); shape++) {
        kiln_image *image = image_of_shape(shape);
        kiln_sweep_setup setup = {.image = image};
        assert_int_equal(kiln_sweep_replicas(&setup), shapes[shape].replicas);
        kiln_sweep_job job = automatic_job(setup, 20);
        for (int single = 0; single < 2; single++) {
            setup = (kiln_sweep_setup){image, KILN_KERNEL_PORTABLE, .one_replica = single};
            answer portable = anneal(setup, job, shape);
            for (setup.kernel++; setup.kernel <= KILN_KERNEL_AVX512; setup.kernel++) {
                assert_memory_equal(anneal(setup, job, shape).state, portable.state,
                                    sizeof portable.state);
            }
        }
        kiln_image_free(image);
    }
}

static int64_t lowest_energy(const kiln_image *image) {
    int64_t lowest = 0;
    for (uint32_t bits = 0; bits >> image->size == 0; bits++) {
        uint16_t state[MAX_SIZE];
        for (uint32_t j = 0; j < image->size; j++) {
            state[j] = bits >> j & 1;
        }
        int64_t energy = test_image_energy(image, state);
        lowest = KILN_MIN(lowest, energy);
    }
    return lowest;
}

TEST(small_problems_are_solved_exactly) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        kiln_image *image = test_uniform_image(&(kiln_random){seed}, 11, seed % 3 ? 20 : 5000000,
                                               20, seed % 2 ? 1 : 0.15);
        kiln_sweep_setup setup = {.image = image};
        kiln_sweep_job job = automatic_job(setup, 200);
        int64_t lowest = INT64_MAX;
        for (uint64_t run = 0; run < 4; run++) {
            int64_t energy = anneal(setup, job, run).outcome.energy;
            lowest = KILN_MIN(lowest, energy);
        }
        assert_int_equal(lowest, lowest_energy(image));
        kiln_image_free(image);
    }
}

TEST(cooling_beats_a_quench_from_the_same_heat) {
    kiln_image *image = test_uniform_image(&(kiln_random){1}, MAX_SIZE, 3, 3, 0.02);
    kiln_sweep_setup setup = {.image = image};
    kiln_sweep_job cooled = {.sweeps = 200, .t_start = 30, .t_end = 0.3};
    kiln_sweep_job quenched = {.sweeps = 200, .t_start = 30, .t_end = 30};
    assert_true(anneal(setup, cooled, 1).outcome.energy <
                anneal(setup, quenched, 1).outcome.energy);
    kiln_image_free(image);
}

TEST(thresholds_accept_a_rise_with_the_metropolis_probability) {
    enum { LINES = 2048, TEMPERATURE = 10 };
    void *pool = NULL;
    assert_ok(pool = kiln_allocate_aligned(LINES, KILN_SWEEP_LINE, &error));
    for (unsigned bytes = 1; bytes <= 4; bytes *= 2) {
        kiln_sweep_portable.draw(pool, LINES, bytes, TEMPERATURE, 0x123456789ABCDEFU * bytes);
        size_t count = LINES * KILN_SWEEP_LINE / bytes;
        for (int32_t rise = 0; rise <= 6 * TEMPERATURE; rise += 5) {
            double accepted = 0;
            for (size_t i = 0; i < count; i++) {
                accepted +=
                    rise <= (bytes == 1 ? ((int8_t *)pool)[i] : kiln_cell_at(pool, i, bytes));
            }
            double expected = (double)count * exp(-rise / (double)TEMPERATURE);
            assert_true(fabs(accepted - expected) <= 4 * sqrt(expected) + 0.006 * expected);
        }
    }
    free(pool);
}

TEST(extreme_temperatures_keep_the_energy_right) {
    for (size_t shape = 0; shape < KILN_COUNT(shapes); shape++) {
        kiln_image *image = image_of_shape(shape);
        kiln_sweep_setup setup = {.image = image};
        anneal(setup, (kiln_sweep_job){.sweeps = 9, .t_start = 1e300, .t_end = 1e300}, 1);
        anneal(setup, (kiln_sweep_job){.sweeps = 1, .t_start = 1e-300, .t_end = 1e-300}, 1);
        kiln_image_free(image);
    }
}

static bool refuse(void *context, uint64_t sweeps_done) {
    *(uint64_t *)context = sweeps_done;
    return false;
}

TEST(a_target_or_the_caller_ends_an_anneal) {
    for (size_t shape = 1; shape < KILN_COUNT(shapes); shape += 3) {
        kiln_image *image = image_of_shape(shape);
        kiln_sweep_setup setup = {.image = image};
        kiln_sweep_job job = automatic_job(setup, 100);
        job.target = anneal(setup, job, 1).outcome.energy * 9 / 10;
        job.has_target = true;
        kiln_sweep_outcome outcome = anneal(setup, job, 1).outcome;
        assert_true(outcome.energy <= job.target);
        assert_in_range(outcome.sweeps, 1, 97);

        uint64_t asked_at = 0;
        job = (kiln_sweep_job){.sweeps = 1000000, .keep_going = refuse, .context = &asked_at};
        outcome = anneal(setup, job, 1).outcome;
        assert_int_equal(outcome.sweeps, asked_at);
        kiln_image_free(image);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_gives_the_same_answer),
        cmocka_unit_test(small_problems_are_solved_exactly),
        cmocka_unit_test(cooling_beats_a_quench_from_the_same_heat),
        cmocka_unit_test(thresholds_accept_a_rise_with_the_metropolis_probability),
        cmocka_unit_test(extreme_temperatures_keep_the_energy_right),
        cmocka_unit_test(a_target_or_the_caller_ends_an_anneal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
