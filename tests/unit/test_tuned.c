// Every tuned code path against the scalar reference.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/flip/reference.h"
#include "engines/flip/tuned.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { MAX_SIZE = 200, BANDED_SIZE = 2100 };

typedef struct {
    kiln_outcome outcome;
    uint16_t best[BANDED_SIZE];
    uint16_t last[BANDED_SIZE];
} answer;

static kiln_outcome *prepared(answer *place) {
    *place = (answer){.outcome = {.best = place->best, .last = place->last}};
    return &place->outcome;
}

static double log_uniform(kiln_random *random, double low, double high) {
    return low * pow(high / low, kiln_random_unit(random));
}

static int64_t job_energy(const kiln_image *image, const kiln_job *job, const uint16_t *state) {
    int64_t energy = test_image_energy(image, state);
    for (uint32_t j = 0; j < image->size; j++) {
        energy += state[j] * (kiln_flip_bias(job, image)[j] - image->bias[j]);
    }
    return energy;
}

static void assert_paths_agree(const kiln_image *image, const kiln_job *job, unsigned field_bits) {
    answer expected;
    assert_ok(kiln_reference_run(image, job, field_bits, prepared(&expected), &error));
    assert_int_equal(expected.outcome.best_energy, job_energy(image, job, expected.best));
    assert_int_equal(expected.outcome.last_energy, job_energy(image, job, expected.last));

    for (kiln_kernel kernel = KILN_KERNEL_PORTABLE; kernel <= KILN_KERNEL_AVX512; kernel++) {
        answer tuned;
        assert_ok(kiln_tuned_run(image, job, field_bits, kiln_loops_for(kernel), prepared(&tuned),
                                 &error));
        assert_int_equal(tuned.outcome.stop, expected.outcome.stop);
        assert_int_equal(tuned.outcome.iterations, expected.outcome.iterations);
        assert_int_equal(tuned.outcome.best_energy, expected.outcome.best_energy);
        assert_int_equal(tuned.outcome.best_feasible, expected.outcome.best_feasible);
        assert_int_equal(tuned.outcome.last_energy, expected.outcome.last_energy);
        assert_memory_equal(tuned.best, expected.best, sizeof tuned.best);
        assert_memory_equal(tuned.last, expected.last, sizeof tuned.last);
    }
}

static void check_random_case(kiln_random *random, uint32_t size, uint64_t iterations) {
    static const unsigned widths[] = {2, 4, 8, 16, 17, 24, 32, 33, 44, 48};
    int64_t limit = kiln_signed_limit(widths[kiln_random_below(random, KILN_COUNT(widths))]);
    double density = kiln_random_below(random, 3) == 0 ? 0.04 : 1;
    kiln_image *image = test_uniform_image(random, size, limit, 4 * limit, density);

    double scale = (double)limit;
    double start = scale * log_uniform(random, 1e-7, 30);
    double end = start * log_uniform(random, 1e-6, 1);
    double step = kiln_random_below(random, 4) == 0 ? 0 : scale * log_uniform(random, 1e-6, 300);
    image->bias_slack = kiln_random_below(random, 3) == 0 ? 8 * limit : 0;
    assert_ok(kiln_image_prove(image, &error));
    uint16_t state[MAX_SIZE];
    int64_t bias[MAX_SIZE];
    for (uint32_t j = 0; j < size; j++) {
        bias[j] = image->bias[j] + test_signed_below(random, image->bias_slack);
        state[j] = (uint16_t)kiln_random_below(random, 2);
    }
    uint32_t side = (uint32_t)sqrt(size);
    kiln_flip_details details = {side * side == size ? side : 0, image->bias_slack ? bias : NULL};
    kiln_job job = {
        .schedule = kiln_schedule_make(iterations, start, end,
                                       (double)iterations * log_uniform(random, 0.1, 2), step),
        .key = kiln_random_key(random),
        .start = kiln_random_below(random, 2) ? state : NULL,
        .details = &details,
        .has_target = kiln_random_below(random, 4) == 0,
        .target = -limit * (int64_t)kiln_random_below(random, 4 * size),
    };
    assert_paths_agree(image, &job, kiln_random_below(random, 2) ? 64 : image->widths.field_bits);
    kiln_image_free(image);
}

TEST(short_runs_of_any_size_and_width) {
    kiln_random random = {1};
    for (int i = 0; i < 400; i++) {
        uint32_t size = 1 + kiln_random_below(&random, i % 2 ? 9 : MAX_SIZE);
        check_random_case(&random, size, kiln_random_below(&random, 1500));
    }
}

TEST(long_runs_with_idle_stretches) {
    kiln_random random = {2};
    for (int i = 0; i < 80; i++) {
        check_random_case(&random, 1 + kiln_random_below(&random, 36), 40000);
    }
}

// Rows like a tour's: stretches of neighbouring columns, and single ones far apart.
static kiln_image *banded_image(kiln_random *random, int64_t limit) {
    enum { BAND = 40, SPACING = 53 };
    const size_t size = BANDED_SIZE;
    int64_t *couplings = NULL;
    assert_ok(couplings = kiln_allocate(size * (size + 1), sizeof *couplings, &error));
    int64_t *bias = couplings + size * size;
    for (size_t i = 0; i < size; i++) {
        bias[i] = test_signed_below(random, 4 * limit);
        for (size_t apart = 1; apart <= i; apart += apart < BAND ? 1 : SPACING) {
            couplings[i * size + i - apart] = test_signed_below(random, limit);
            couplings[(i - apart) * size + i] = couplings[i * size + i - apart];
        }
    }
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(BANDED_SIZE, bias, couplings, &error));
    free(couplings);
    return image;
}

TEST(large_sparse_images_from_hot_to_frozen) {
    kiln_random random = {3};
    for (unsigned bits = 12; bits <= 22; bits += 10) {
        int64_t limit = kiln_signed_limit(bits);
        kiln_image *image = banded_image(&random, limit);
        assert_non_null(image->row_start);
        double scale = (double)limit;
        // The second job holds its temperature, so its barrier scores are never renewed as a whole.
        kiln_job jobs[] = {
            {.schedule = kiln_schedule_make(4000, 20 * scale, scale / 1000, 2000, scale / 50)},
            {.schedule = kiln_schedule_make(4000, scale / 4, scale / 4, 1, scale / 20)},
        };
        for (size_t k = 0; k < KILN_COUNT(jobs); k++) {
            jobs[k].key = kiln_random_key(&random);
            assert_paths_agree(image, &jobs[k], 64);
        }
        kiln_image_free(image);
    }
}

TEST(ties_go_the_same_way) {
    static const int64_t zeros[MAX_SIZE * MAX_SIZE];
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(MAX_SIZE, zeros, zeros, &error));
    kiln_job job = {.schedule = kiln_schedule_make(50000, 1, 1, 1, 0), .key = 7};
    assert_paths_agree(image, &job, 64);
    kiln_image_free(image);
}

TEST(a_skipped_key_is_the_stepped_key) {
    uint64_t key = 1;
    for (uint64_t steps = 0; steps < 70000; steps++, key = kiln_next_key(key)) {
        if (steps % 97 == 0) {
            assert_int_equal(kiln_skip_keys(1, steps), key);
        }
    }
    assert_int_equal(kiln_skip_keys(12345, UINT64_MAX), 12345); // the generator's period
}

TEST(the_longest_idle_run_ends) {
    const int64_t bias = 1000;
    const int64_t coupling = 0;
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(1, &bias, &coupling, &error));
    uint64_t iterations = (UINT64_C(1) << KILN_ITERATION_BITS) - 1;
    kiln_job job = {.schedule = kiln_schedule_make(iterations, 1, 1, 1, 0), .key = 1};
    answer tuned;
    assert_ok(kiln_tuned_run(image, &job, 64, kiln_loops_for(KILN_KERNEL_FASTEST), prepared(&tuned),
                             &error));
    assert_int_equal(tuned.outcome.iterations, iterations);
    assert_int_equal(tuned.outcome.last_energy, 0);
    kiln_image_free(image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_runs_of_any_size_and_width),
        cmocka_unit_test(long_runs_with_idle_stretches),
        cmocka_unit_test(large_sparse_images_from_hot_to_frozen),
        cmocka_unit_test(ties_go_the_same_way),
        cmocka_unit_test(a_skipped_key_is_the_stepped_key),
        cmocka_unit_test(the_longest_idle_run_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
