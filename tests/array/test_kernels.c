// Every kernel of the array's model against the reference, on seeded images, shapes and jobs.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/array/kernel.h"
#include "engines/array/tuned.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { MOST_VARIABLES = 320, STATE_WORDS = KILN_ARRAY_REPLICAS * MOST_VARIABLES / 32 };

static const kiln_kernel kernels[] = {KILN_KERNEL_PORTABLE, KILN_KERNEL_AVX2, KILN_KERNEL_AVX512};

typedef struct {
    kiln_array_outcome outcome;
    uint32_t states[STATE_WORDS];
} answer;

static void run(kiln_array_shape shape, const kiln_array_image *image, const kiln_array_job *job,
                kiln_kernel kernel, answer *result) {
    memset(result, 0x55, sizeof *result);
    result->outcome.states = result->states;
    assert_ok(kiln_array_model(shape, image, job, kernel, &result->outcome, &error));
}

// Returns the reference's outcome.
static kiln_array_outcome assert_kernels_agree(kiln_array_shape shape,
                                               const kiln_array_image *image,
                                               const kiln_array_job *job) {
    answer wanted;
    run(shape, image, job, KILN_KERNEL_REFERENCE, &wanted);
    for (size_t k = 0; k < KILN_COUNT(kernels); k++) {
        answer got;
        run(shape, image, job, kernels[k], &got);
        assert_int_equal(got.outcome.stop, wanted.outcome.stop);
        assert_int_equal(got.outcome.iterations, wanted.outcome.iterations);
        assert_int_equal(got.outcome.winner, wanted.outcome.winner);
        for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
            assert_int_equal(got.outcome.best[r].energy, wanted.outcome.best[r].energy);
            assert_int_equal(got.outcome.best[r].feasible, wanted.outcome.best[r].feasible);
        }
        assert_memory_equal(got.states, wanted.states, sizeof got.states);
    }
    wanted.outcome.states = NULL;
    return wanted.outcome;
}

static kiln_array_image *converted(kiln_image *image) {
    kiln_array_image *copy = NULL;
    assert_ok(copy = kiln_array_image_new(image, &error));
    kiln_image_free(image);
    return copy;
}

static double log_uniform(kiln_random *random, double low, double high) {
    return low * pow(high / low, kiln_random_unit(random));
}

// `typical` is the size of a field.
static kiln_array_job random_job(kiln_random *random, double typical) {
    uint64_t iterations = 1 + kiln_random_below(random, 60);
    double start = typical * log_uniform(random, 1e-2, 10);
    double offset_step = kiln_random_below(random, 3) ? typical * log_uniform(random, 1e-3, 1) : 0;
    return (kiln_array_job){
        .schedule = kiln_schedule_make(iterations, start, start / 30, 40, offset_step),
        .anneals = 1 + kiln_random_below(random, 3),
        .key = kiln_random_key(random),
        .selection = kiln_random_below(random, 2) ? KILN_ARRAY_SCAN : KILN_ARRAY_UNIFORM,
    };
}

static kiln_array_shape random_shape(kiln_random *random, const kiln_array_image *image) {
    static const uint32_t lanes[] = {16, 32, 48, 64, 128, 256};
    unsigned spare_bits = kiln_random_below(random, 2) * kiln_random_below(random, 12);
    return (kiln_array_shape){
        lanes[kiln_random_below(random, KILN_COUNT(lanes))],
        KILN_MIN(image->widths.field_bits + spare_bits, (unsigned)KILN_ARRAY_MOST_FIELD_BITS),
    };
}

TEST(any_size_width_and_shape) {
    static const uint32_t sizes[] = {1, 2, 15, 16, 17, 31, 32, 33, 48, 63, 64, 65, 100, 128, 257};
    static const int64_t limits[] = {1, 30, 255, 32767};
    kiln_random random = {1};
    for (size_t trial = 0; trial < 3 * KILN_COUNT(sizes) * KILN_COUNT(limits); trial++) {
        uint32_t size = sizes[trial % KILN_COUNT(sizes)];
        int64_t limit = limits[trial % KILN_COUNT(limits)];
        double density = kiln_random_below(&random, 4) ? 1 : 0.05;
        kiln_array_image *image =
            converted(test_uniform_image(&random, size, limit, limit, density));
        kiln_array_job job = random_job(&random, (double)limit * sqrt(size * density));
        assert_kernels_agree(random_shape(&random, image), image, &job);
        free(image);
    }
}

TEST(thresholds_and_offsets_saturate_alike) {
    static const double temperatures[] = {1e-3, 1, 3e3, 1e5, 5e6, 1e8, 1e10, 1e16};
    static const int64_t biases[] = {32767 - 39, 32768, (1 << 30) - 40};
    kiln_random random = {2};
    for (size_t trial = 0; trial < 2 * KILN_COUNT(temperatures) * KILN_COUNT(biases); trial++) {
        int64_t bias_limit = biases[trial % KILN_COUNT(biases)];
        kiln_image *source = test_uniform_image(&random, 40, 1, bias_limit, 1);
        source->bias[0] = bias_limit;
        source->bias[1] = -bias_limit;
        assert_ok(kiln_image_prove(source, &error));
        kiln_array_image *image = converted(source);
        double temperature = temperatures[trial % KILN_COUNT(temperatures)];
        kiln_array_job job = random_job(&random, 1);
        job.schedule = kiln_schedule_make(90, temperature, temperature, 1,
                                          (double)bias_limit * log_uniform(&random, 0.01, 100));
        assert_kernels_agree(random_shape(&random, image), image, &job);
        free(image);
    }
}

// A threshold that is out by one seldom changes a decision, so they are also compared directly.
TEST(every_threshold_is_exact) {
    enum { TILE = KILN_ARRAY_TILE_LANES, TILES = 16, BITS = KILN_ARRAY_MOST_FIELD_BITS };
    int32_t windows[TILES][KILN_ARRAY_WINDOW];
    kiln_array_pipeline pipeline = {.wide = true,
                                    .tiles = TILES,
                                    .cell_limit = (int32_t)kiln_signed_limit(BITS),
                                    .windows = windows};
    kiln_random random = {6};
    for (uint32_t trial = 0; trial < 6000; trial++) {
        uint64_t key = kiln_random_key(&random);
        kiln_temperature temperature =
            kiln_temperature_at(kiln_random_next(&random) >> (64 - KILN_LEVEL_BITS));
        kiln_array_loops_for(kernels[trial % KILN_COUNT(kernels)])
            ->draw(&pipeline, 0, key, temperature);
        for (uint32_t lane = 0; lane < TILES * TILE; lane++) {
            assert_int_equal(windows[lane / TILE][TILE + lane % TILE],
                             kiln_array_threshold(kiln_draw(key, lane), temperature, BITS));
        }
    }
}

// Random couplings, under a penalty for two 1s in a line and a reward for each 1.
static kiln_array_image *grid_image(kiln_random *random, uint32_t side) {
    enum { MOST_CELLS = 36, PENALTY = 40 };
    int64_t bias[MOST_CELLS];
    int64_t couplings[MOST_CELLS * MOST_CELLS] = {0};
    uint32_t size = side * side;
    for (uint32_t i = 0; i < size; i++) {
        bias[i] = -PENALTY / 2;
        for (uint32_t j = 0; j < i; j++) {
            bool clash = i / side == j / side || i % side == j % side;
            int64_t coupling = clash ? PENALTY : test_signed_below(random, 5);
            couplings[i * size + j] = couplings[j * size + i] = coupling;
        }
    }
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(size, bias, couplings, &error));
    return converted(image);
}

TEST(grids_and_targets) {
    kiln_random random = {3};
    size_t feasible = 0;
    size_t stopped_early = 0;
    for (uint32_t trial = 0; trial < 60; trial++) {
        uint32_t side = 1 + trial % 6;
        kiln_array_image *image = grid_image(&random, side);
        kiln_array_shape shape = random_shape(&random, image);
        kiln_array_job job = random_job(&random, 10);
        job.one_hot_side = trial % 5 ? side : 0;
        kiln_array_outcome whole = assert_kernels_agree(shape, image, &job);
        feasible += job.one_hot_side && whole.best[0].feasible;

        job.has_target = true;
        job.target = trial % 7 ? whole.best[trial % KILN_ARRAY_REPLICAS].energy : 0;
        stopped_early += assert_kernels_agree(shape, image, &job).iterations < whole.iterations;
        free(image);
    }
    assert_in_range(feasible, 20, 47);
    assert_in_range(stopped_early, 30, 60);
}

TEST(an_empty_job_returns_all_zeros) {
    kiln_random random = {4};
    kiln_array_image *image = grid_image(&random, 4);
    kiln_array_job job = random_job(&random, 10);
    job.anneals = 0;
    assert_int_equal(assert_kernels_agree((kiln_array_shape){32, 16}, image, &job).iterations, 0);
    job.anneals = UINT32_MAX;
    job.schedule.iterations = 0;
    assert_int_equal(assert_kernels_agree((kiln_array_shape){32, 16}, image, &job).iterations, 0);
    free(image);
}

static bool refuse(void *context, uint64_t iterations) {
    *(uint64_t *)context = iterations;
    return false;
}

TEST(an_aborted_job_is_the_start_of_the_whole_one) {
    kiln_random random = {5};
    kiln_array_image *image = converted(test_uniform_image(&random, 300, 50, 50, 1));
    kiln_array_shape shape = {256, 16};
    uint64_t asked_at = 0;
    kiln_array_job job = {.schedule = kiln_schedule_make(1 << 30, 150, 150, 1, 0),
                          .anneals = 2,
                          .key = 1,
                          .keep_going = refuse,
                          .context = &asked_at};
    answer aborted;
    run(shape, image, &job, KILN_KERNEL_FASTEST, &aborted);
    assert_int_equal(aborted.outcome.stop, KILN_STOP_ABORTED);
    assert_int_equal(aborted.outcome.iterations, asked_at);

    job = (kiln_array_job){.schedule = job.schedule, .anneals = 1, .key = 1};
    job.schedule.iterations = asked_at;
    answer whole;
    run(shape, image, &job, KILN_KERNEL_REFERENCE, &whole);
    assert_memory_equal(aborted.states, whole.states, sizeof whole.states);
    free(image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_size_width_and_shape),
        cmocka_unit_test(thresholds_and_offsets_saturate_alike),
        cmocka_unit_test(every_threshold_is_exact),
        cmocka_unit_test(grids_and_targets),
        cmocka_unit_test(an_empty_job_returns_all_zeros),
        cmocka_unit_test(an_aborted_job_is_the_start_of_the_whole_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
