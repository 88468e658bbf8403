// Statistical tests of acceptance and selection. Keys are fixed, and every bound is five standard
// deviations.
#include <math.h>

#include "base/random.h"
#include "engines/flip/floating.h"
#include "engines/flip/reference.h"
#include "support/chance.h"
#include "support/unit.h"

enum { LANES = 16 };

TEST(acceptance_follows_the_exponential) {
    static const double temperatures[] = {0.7, 13, 5000, 3e11};
    static const double rises[] = {-1, 0, 0.1, 0.7, 2, 5, 9};
    enum { ITERATIONS = 20000 };
    uint64_t key = 1;
    for (size_t t = 0; t < KILN_COUNT(temperatures); t++) {
        kiln_temperature temperature = kiln_temperature_at(kiln_level_of(temperatures[t]));
        double offset = 0.3 * temperatures[t];
        for (size_t r = 0; r < KILN_COUNT(rises); r++) {
            int64_t delta = llround(rises[r] * temperatures[t] + offset);
            double hits = 0;
            for (int i = 0; i < ITERATIONS; i++, key = kiln_next_key(key)) {
                for (uint32_t j = 0; j < LANES; j++) {
                    hits += kiln_margin(key, j, delta, (kiln_offset)ldexp(offset, 32),
                                        temperature) >= 0;
                }
            }
            double exponent = fmax(((double)delta - offset) / temperatures[t], 0);
            assert_frequency(hits, ITERATIONS * LANES, exp(-exponent),
                             exponent > 0 ? 0.005 + 0.002 * exponent : 0);
        }
    }
}

// Counted over every draw, since sampling would take 10^9 trials.
TEST(the_tail_is_resolved_to_one_in_two_to_the_24) {
    for (uint32_t bits = 1; bits <= 24; bits++) {
        uint32_t points = 0;
        while (kiln_log(points << 8) >= bits << KILN_LOG_FRACTION_BITS) {
            points++;
        }
        assert_float_equal(ldexp(points, (int)bits - 24), 1, 0.001);
    }
}

// Uncoupled variables whose flips are accepted with very different probabilities.
static kiln_image *graded_image(void) {
    static const int64_t couplings[LANES * LANES];
    int64_t bias[LANES];
    for (int j = 0; j < LANES; j++) {
        bias[j] = 25 * (int64_t)(j * 7 % LANES) - 50;
    }
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(LANES, bias, couplings, &error));
    return image;
}

static kiln_job one_iteration(kiln_random *random) {
    return (kiln_job){.schedule = kiln_schedule_make(1, 100, 100, 1, 0),
                      .key = kiln_random_key(random)};
}

TEST(selection_is_uniform_among_the_accepted) {
    kiln_image *image = graded_image();
    kiln_random random = {1};
    double chosen[LANES] = {0};
    double expected[LANES] = {0};
    for (int i = 0; i < 100000; i++) {
        kiln_job job = one_iteration(&random);
        kiln_reference *model = NULL;
        assert_ok(model = kiln_reference_new(image, &job, 64, &error));
        kiln_step step = kiln_reference_step(model);
        assert_true(step.chosen >= 0 && step.accepted[step.chosen]);
        double accepted = 0;
        for (int j = 0; j < LANES; j++) {
            accepted += step.accepted[j];
        }
        for (int j = 0; j < LANES; j++) {
            expected[j] += step.accepted[j] / accepted;
        }
        chosen[step.chosen]++;
        kiln_reference_free(model);
    }
    for (int j = 0; j < LANES; j++) {
        assert_frequency(chosen[j], 100000, expected[j] / 100000, 0);
    }
    kiln_image_free(image);
}

TEST(the_float_back_end_chooses_as_the_model_does) {
    kiln_image *image = graded_image();
    kiln_random random = {2};
    double flips[2][LANES] = {0};
    for (int i = 0; i < 60000; i++) {
        uint16_t best[LANES];
        uint16_t last[LANES];
        kiln_outcome outcome = {.best = best, .last = last};
        kiln_job job = one_iteration(&random);
        assert_ok(i % 2 ? kiln_floating_run(image, &job, &outcome, &error)
                        : kiln_reference_run(image, &job, 64, &outcome, &error));
        for (int j = 0; j < LANES; j++) {
            flips[i % 2][j] += last[j];
        }
    }
    double statistic = 0;
    for (int j = 0; j < LANES; j++) {
        statistic += pow(flips[0][j] - flips[1][j], 2) / (flips[0][j] + flips[1][j]);
    }
    assert_chi_squared(statistic, LANES - 1);
    kiln_image_free(image);
}

// Whether the top four bits of two draws are independent and uniform.
static void check_pair(uint32_t first, uint32_t second, bool an_iteration_apart) {
    enum { SAMPLES = 1 << 16, CELLS = 256 };
    double counts[CELLS] = {0};
    uint64_t key = 0x123456789ABCDEF + first;
    for (int i = 0; i < SAMPLES; i++) {
        uint64_t next = kiln_next_key(key);
        counts[(kiln_draw(key, first) >> 28) * 16 +
               (kiln_draw(an_iteration_apart ? next : key, second) >> 28)]++;
        key = kiln_next_key(next);
    }
    double statistic = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        statistic += pow(counts[cell] - (double)SAMPLES / CELLS, 2) * CELLS / SAMPLES;
    }
    assert_chi_squared(statistic, CELLS - 1);
}

TEST(lanes_are_independent) {
    for (uint32_t apart = 1; apart <= 70; apart++) {
        check_pair(apart * 5, apart * 6, false);
    }
    for (uint32_t apart = 128; apart <= 1 << 16; apart *= 2) {
        check_pair(3, 3 + apart, false);
    }
}

TEST(iterations_are_independent) {
    for (uint32_t lane = 0; lane < 20; lane++) {
        check_pair(lane, lane, true);
        check_pair(lane, lane + 1, true);
    }
}

// Pairs can look independent while larger sets do not.
TEST(the_number_accepted_is_binomial) {
    enum { VARIABLES = 256, ITERATIONS = 40000, COUNTS = 6 };
    double probability = 1.0 / 128;
    double seen[COUNTS + 1] = {0};
    uint64_t key = 99;
    for (int i = 0; i < ITERATIONS; i++, key = kiln_next_key(key)) {
        int accepted = 0;
        for (uint32_t j = 0; j < VARIABLES; j++) {
            accepted += kiln_draw(key, j) >> 25 == 0;
        }
        seen[KILN_MIN(accepted, COUNTS)]++;
    }
    double binomial = pow(1 - probability, VARIABLES);
    for (int k = 0; k < COUNTS; k++) {
        assert_frequency(seen[k], ITERATIONS, binomial, 0);
        binomial *= (VARIABLES - k) / (k + 1.0) * probability / (1 - probability);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(acceptance_follows_the_exponential),
        cmocka_unit_test(the_tail_is_resolved_to_one_in_two_to_the_24),
        cmocka_unit_test(selection_is_uniform_among_the_accepted),
        cmocka_unit_test(the_float_back_end_chooses_as_the_model_does),
        cmocka_unit_test(lanes_are_independent),
        cmocka_unit_test(iterations_are_independent),
        cmocka_unit_test(the_number_accepted_is_binomial),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
