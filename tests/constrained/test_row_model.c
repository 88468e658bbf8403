// The reference against the specification's own terms, and the other models against the reference.
#include <math.h>
#include <string.h>

#include "constrained/images.h"
#include "engines/constrained/hooks.h"
#include "engines/constrained/reference.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { FIELD_BITS = 64 };

typedef struct {
    kiln_outcome outcome;
    kiln_row_states rows;
    uint16_t best[TEST_MOST_VARIABLES], last[TEST_MOST_VARIABLES];
} results;

static void run(kiln_model_fn *model, const kiln_constrained_image *image, const kiln_job *job,
                kiln_kernel kernel, results *room) {
    *room = (results){.outcome = {.best = room->best, .last = room->last, .details = &room->rows}};
    assert_ok(model(image, job, FIELD_BITS, kernel, &room->outcome, &error));
}

static kiln_job job_around(kiln_random *random, double scale, uint64_t iterations,
                           const kiln_row_weights *weights) {
    double hot = scale * exp2(8 * kiln_random_unit(random) - 6);
    double step = kiln_random_below(random, 5) ? scale * exp2(-8 * kiln_random_unit(random)) : 0;
    return (kiln_job){
        .schedule = kiln_schedule_make(iterations, hot, hot / 100, (double)iterations, step),
        .key = kiln_random_key(random),
        .details = weights,
    };
}

TEST(every_whole_weight_has_a_level) {
    for (uint32_t weight = 1; weight <= KILN_TOP_WEIGHT; weight++) {
        assert_int_equal(kiln_weight_at(kiln_weight_level(weight)), weight);
    }
    assert_int_equal(kiln_weight_at(0), 1);
    assert_int_equal(kiln_weight_at(0x98000), 768);
    assert_int_equal(kiln_weight_at(KILN_TOP_WEIGHT_LEVEL), KILN_TOP_WEIGHT);
    assert_int_equal(kiln_weight_at(kiln_weight_level(-3)), 1);
    assert_int_equal(kiln_weight_at(kiln_weight_level(1e30)), KILN_TOP_WEIGHT);
}

// The example in docs/constrained-core.md.
TEST(the_manual_s_example) {
    static const int64_t bias[] = {-60, -50, -40};
    static const int64_t couplings[9] = {0};
    kiln_constrained_image *image = NULL;
    assert_ok(image = kiln_constrained_image_new(kiln_image_from_matrix(3, bias, couplings, &error),
                                                 1, &error));
    kiln_constrained_add_row(image, (int32_t[]){5, 4, 1}, 7);
    kiln_row_weights weights = {.level = {0x54000}, .shift = 2};
    kiln_job job = {.key = 1, .start = (uint16_t[]){1, 1, 0}, .details = &weights};

    kiln_constrained_reference *model = NULL;
    assert_ok(model = kiln_constrained_reference_new(image, &job, FIELD_BITS, &error));
    static const int64_t tried[] = {40, 30, -30};
    for (uint32_t j = 0; j < 3; j++) {
        assert_int_equal(kiln_constrained_penalised(model, j, kiln_constrained_delta(model, j)),
                         tried[j]);
    }
    kiln_constrained_reference_free(model);
    kiln_constrained_image_free(image);
}

static int64_t weighted_excess(const kiln_constrained_reference *model, const uint16_t *state) {
    int64_t sum = 0;
    for (uint32_t row = 0; row < model->image->rows; row++) {
        int64_t surplus = kiln_constrained_surplus(model->image, row, state);
        sum += kiln_weight_at(model->rows.level[row]) * KILN_MAX(surplus, 0);
    }
    return sum;
}

static void check_every_flip(const kiln_constrained_reference *model, int64_t limit) {
    const kiln_image *qubo = model->image->qubo;
    uint16_t flipped[TEST_MOST_VARIABLES];
    for (uint32_t j = 0; j < qubo->size; j++) {
        memcpy(flipped, model->state, qubo->size * sizeof *flipped);
        flipped[j] ^= 1;
        int64_t delta = test_image_energy(qubo, flipped) - test_image_energy(qubo, model->state);
        assert_int_equal(kiln_constrained_delta(model, j), delta);
        assert_int_equal(kiln_constrained_penalty(model, j),
                         weighted_excess(model, flipped) - weighted_excess(model, model->state));
        assert_true(kiln_magnitude(kiln_constrained_penalised(model, j, delta)) <= limit);
    }
}

static void check_adaptation(const kiln_constrained_reference *model,
                             const kiln_row_states *before) {
    bool feasible = weighted_excess(model, model->state) == 0;
    assert_int_equal(model->feasible, feasible);
    for (uint32_t row = 0; row < model->image->rows; row++) {
        int64_t level = before->level[row];
        level +=
            kiln_constrained_surplus(model->image, row, model->state) > 0 ? model->weights.rise : 0;
        level -= feasible ? model->weights.fall : 0;
        assert_int_equal(model->rows.level[row],
                         KILN_MIN(KILN_MAX(level, 0), KILN_TOP_WEIGHT_LEVEL));
    }
}

TEST(each_iteration_follows_from_the_coefficients) {
    kiln_random random = {1};
    int feasible_states = 0;
    for (int problem = 0; problem < 40; problem++) {
        kiln_image *qubo = test_uniform_image(&random, 1 + problem % 9, 20, 50, 1);
        kiln_constrained_image *image = test_image_with_rows(&random, qubo, problem % 4, 30);
        kiln_row_weights weights = test_row_weights(&random, image, FIELD_BITS);
        kiln_job job = job_around(&random, 100, 60, &weights);
        unsigned proved_bits = kiln_constrained_field_bits(image, &weights);

        kiln_constrained_reference *model = NULL;
        assert_ok(model = kiln_constrained_reference_new(image, &job, proved_bits, &error));
        while (!kiln_constrained_done(model)) {
            check_every_flip(model, kiln_signed_limit(proved_bits));
            kiln_row_states before = model->rows;
            kiln_constrained_step(model);
            check_adaptation(model, &before);
            assert_true(!model->feasible ||
                        (model->best_feasible && model->best_energy <= model->energy));
            feasible_states += model->feasible;
        }
        assert_int_equal(model->best_energy, test_image_energy(qubo, model->best));
        assert_fails(kiln_constrained_reference_new(image, &job, proved_bits - 1, &error),
                     "bits a field, and these weights need");
        kiln_constrained_reference_free(model);
        kiln_constrained_image_free(image);
    }
    assert_in_range(feasible_states, 600, 40 * 60 - 300);
}

static void check_kernels(const kiln_constrained_image *image, const kiln_job *job) {
    static results wanted;
    static results got;
    run(kiln_constrained_hooks.model, image, job, KILN_KERNEL_REFERENCE, &wanted);
    for (kiln_kernel kernel = KILN_KERNEL_PORTABLE; kernel <= KILN_KERNEL_AVX512; kernel++) {
        run(kiln_constrained_hooks.model, image, job, kernel, &got);
        assert_int_equal(got.outcome.best_energy, wanted.outcome.best_energy);
        assert_int_equal(got.outcome.last_energy, wanted.outcome.last_energy);
        assert_memory_equal(got.best, wanted.best, sizeof got.best);
        assert_memory_equal(got.last, wanted.last, sizeof got.last);
        assert_memory_equal(&got.rows, &wanted.rows, sizeof got.rows);
    }
}

// Widths go from one bit, where a rounded penalty decides, to more than a float holds.
TEST(every_kernel_makes_the_reference_s_decisions) {
    kiln_random random = {2};
    for (int problem = 0; problem < 240; problem++) {
        uint32_t size = 1 + kiln_random_below(&random, problem % 8 ? 70 : 300);
        int64_t limit = kiln_signed_limit(2 + kiln_random_below(&random, problem % 3 ? 15 : 50));
        unsigned row_bits = 2 + kiln_random_below(&random, KILN_MOST_COEFFICIENT_BITS - 1);
        uint32_t rows = problem % 40 ? kiln_random_below(&random, 7) : KILN_MOST_CORE_ROWS;
        kiln_image *qubo = test_uniform_image(&random, size, limit, limit, problem % 4 ? 1 : 0.02);
        kiln_constrained_image *image =
            test_image_with_rows(&random, qubo, rows, (int32_t)kiln_signed_limit(row_bits));
        kiln_row_weights weights = test_row_weights(&random, image, FIELD_BITS);
        kiln_job job = job_around(&random, (double)limit * sqrt(size), 200, &weights);
        check_kernels(image, &job);
        kiln_constrained_image_free(image);
    }
}

// A gain and a penalty of 2^36 all but cancel, far below the last digit of a float.
TEST(cancellation_does_not_mislead_the_kernels) {
    enum { SIZE = 40, COEFFICIENT = 1 << 21, WEIGHT = 1 << 15 };
    static const int64_t couplings[SIZE * SIZE] = {0};
    kiln_random random = {3};
    int64_t bias[SIZE];
    int32_t coefficient[SIZE];
    for (size_t j = 0; j < SIZE; j++) {
        coefficient[j] = COEFFICIENT + (int32_t)kiln_random_below(&random, 1000);
        bias[j] = -(int64_t)WEIGHT * coefficient[j] + test_signed_below(&random, 100);
    }
    kiln_constrained_image *image = NULL;
    assert_ok(image = kiln_constrained_image_new(
                  kiln_image_from_matrix(SIZE, bias, couplings, &error), 1, &error));
    kiln_constrained_add_row(image, coefficient, 0);
    kiln_row_weights weights = {.level = {kiln_weight_level(WEIGHT)}};
    for (int job_number = 0; job_number < 10; job_number++) {
        kiln_job job = job_around(&random, 300, 300, &weights);
        check_kernels(image, &job);
    }
    kiln_constrained_image_free(image);
}

static int64_t least_feasible_energy(const kiln_constrained_image *image) {
    int64_t least = INT64_MAX;
    uint16_t state[TEST_MOST_VARIABLES];
    for (uint32_t bits = 0; bits < 1U << image->qubo->size; bits++) {
        for (uint32_t j = 0; j < image->qubo->size; j++) {
            state[j] = bits >> j & 1;
        }
        bool feasible = true;
        for (uint32_t row = 0; row < image->rows; row++) {
            feasible = feasible && kiln_constrained_surplus(image, row, state) <= 0;
        }
        least = feasible ? KILN_MIN(least, test_image_energy(image->qubo, state)) : least;
    }
    return least;
}

// The weights start far too low, so they have to adapt.
TEST(both_models_find_the_best_feasible_state) {
    static results got;
    kiln_model_fn *models[] = {kiln_constrained_hooks.model, kiln_constrained_hooks.floating};
    kiln_random random = {4};
    int solvable = 0;
    for (int problem = 0; problem < 20; problem++) {
        kiln_image *qubo = test_uniform_image(&random, 12, 100, 100, 1);
        kiln_constrained_image *image = test_image_with_rows(&random, qubo, 3, 100);
        kiln_row_weights weights = {.shift = 6, .rise = 1000, .fall = 4000};
        kiln_job job = {.schedule = kiln_schedule_make(10000, 300, 30, 10000, 10),
                        .key = kiln_random_key(&random),
                        .details = &weights};
        int64_t least = least_feasible_energy(image);
        solvable += least != INT64_MAX;
        for (size_t i = 0; i < KILN_COUNT(models); i++) {
            run(models[i], image, &job, KILN_KERNEL_FASTEST, &got);
            assert_int_equal(got.outcome.best_feasible ? got.outcome.best_energy : INT64_MAX,
                             least);
        }
        kiln_constrained_image_free(image);
    }
    assert_in_range(solvable, 12, 19);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_whole_weight_has_a_level),
        cmocka_unit_test(the_manual_s_example),
        cmocka_unit_test(each_iteration_follows_from_the_coefficients),
        cmocka_unit_test(every_kernel_makes_the_reference_s_decisions),
        cmocka_unit_test(cancellation_does_not_mislead_the_kernels),
        cmocka_unit_test(both_models_find_the_best_feasible_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
