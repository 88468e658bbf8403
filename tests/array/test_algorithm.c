// Statistical tests that the array is the paper's Algorithm 1, although its replicas share draws.
// They watch the reference, which the tuned model and the RTL are held to bit for bit.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/array/reference.h"
#include "support/chance.h"
#include "support/unit.h"

enum { SIZE = 64, REPLICAS = KILN_ARRAY_REPLICAS, ITERATIONS = 6000 };

// One pass of four tiles, and two passes of two.
static const kiln_array_shape shapes[] = {{64, 16}, {32, 16}};

// The specification's tables move a probability by about this much of itself.
#define TABLE_ERROR 0.012

// Uncoupled variables, held at all zeros, so that every iteration offers the same rises.
typedef struct {
    int32_t rise[SIZE];
    int16_t couplings[SIZE * SIZE];
    kiln_array_image image;
    kiln_array_reference *model;
} bench;

static void start(bench *rig, kiln_array_shape shape, double temperature) {
    rig->image = (kiln_array_image){
        .size = SIZE, .bias = rig->rise, .couplings = rig->couplings, .stride = SIZE};
    kiln_array_job job = {
        .schedule = kiln_schedule_make(1 << 30, temperature, temperature, 1, 0),
        .anneals = 1,
        .key = 0x9A3F51C27D04E6B8,
    };
    assert_ok(rig->model = kiln_array_reference_new(shape, &rig->image, &job, &error));
}

static void step_from_zeros(const bench *rig) {
    for (uint32_t r = 0; r < REPLICAS; r++) {
        memset(rig->model->replicas[r].state, 0, SIZE / 8);
    }
    kiln_array_reference_step(rig->model);
}

static void set_rises(bench *rig, int32_t first, int32_t step, uint32_t period) {
    for (uint32_t j = 0; j < SIZE; j++) {
        rig->rise[j] = first + step * (int32_t)(j % period);
    }
}

static uint32_t count_ones(const uint8_t *flags, uint32_t count) {
    uint32_t ones = 0;
    for (uint32_t j = 0; j < count; j++) {
        ones += flags[j];
    }
    return ones;
}

TEST(every_replica_accepts_by_the_exponential) {
    enum { LEVELS = 8, STEP = 25, TEMPERATURE = 40 };
    bench rig = {0};
    set_rises(&rig, 0, STEP, LEVELS);
    start(&rig, shapes[1], TEMPERATURE);
    uint32_t hits[REPLICAS][LEVELS] = {0};
    for (int n = 0; n < ITERATIONS; n++) {
        step_from_zeros(&rig);
        for (uint32_t k = 0; k < REPLICAS * SIZE; k++) {
            hits[k / SIZE][k % LEVELS] += rig.model->replicas[k / SIZE].accepted[k % SIZE];
        }
    }
    for (uint32_t level = 0; level < LEVELS; level++) {
        double chance = exp(-(double)rig.rise[level] / TEMPERATURE);
        for (uint32_t r = 0; r < REPLICAS; r++) {
            assert_frequency(hits[r][level], (double)ITERATIONS * SIZE / LEVELS, chance,
                             TABLE_ERROR);
        }
    }
    kiln_array_reference_free(rig.model);
}

enum { HISTORY_WORDS = 64, HISTORY = 64 * HISTORY_WORDS, TRIALS = 2 * SIZE };

// For each trial of two iterations in a row, a bit for each such pair of iterations.
typedef uint64_t history[TRIALS][HISTORY_WORDS];

static double both(const uint64_t *first, const uint64_t *second) {
    int count = 0;
    for (size_t word = 0; word < HISTORY_WORDS; word++) {
        count += __builtin_popcountll(first[word] & second[word]);
    }
    return count;
}

// A shared draw would give one pair a correlation near 1, and a weak hash many pairs a small one.
static void assert_uncorrelated(history seen) {
    double statistic = 0;
    for (size_t i = 0; i < TRIALS; i++) {
        double p = both(seen[i], seen[i]) / HISTORY;
        for (size_t j = 0; j < i; j++) {
            double q = both(seen[j], seen[j]) / HISTORY;
            double covariance = both(seen[i], seen[j]) / HISTORY - p * q;
            statistic += HISTORY * covariance * covariance / (p * (1 - p) * q * (1 - q));
        }
    }
    assert_chi_squared(statistic, TRIALS * (TRIALS - 1) / 2.0);
}

TEST(the_trials_of_a_replica_are_independent) {
    for (size_t s = 0; s < KILN_COUNT(shapes); s++) {
        bench rig = {0};
        set_rises(&rig, 100, 0, 1);
        start(&rig, shapes[s], 100);
        history *seen = calloc(REPLICAS, sizeof *seen);
        assert_non_null(seen);
        for (uint32_t n = 0; n < 2 * HISTORY; n++) {
            step_from_zeros(&rig);
            for (uint32_t k = 0; k < REPLICAS * SIZE; k++) {
                uint64_t accepted = rig.model->replicas[k / SIZE].accepted[k % SIZE];
                seen[k / SIZE][n % 2 * SIZE + k % SIZE][n / 128] |= accepted << (n / 2 % 64);
            }
        }
        for (uint32_t r = 0; r < REPLICAS; r++) {
            assert_uncorrelated(seen[r]);
        }
        free(seen);
        kiln_array_reference_free(rig.model);
    }
}

TEST(the_number_accepted_is_binomial) {
    enum { COUNTS = 6, REPLICA = 7 };
    bench rig = {0};
    set_rises(&rig, 350, 0, 1);
    start(&rig, shapes[0], 100);
    double seen[COUNTS + 1] = {0};
    for (int n = 0; n < ITERATIONS; n++) {
        step_from_zeros(&rig);
        uint32_t count = count_ones(rig.model->replicas[REPLICA].accepted, SIZE);
        seen[KILN_MIN(count, (uint32_t)COUNTS)]++;
    }
    double chance = exp(-3.5);
    double binomial = pow(1 - chance, SIZE);
    for (int k = 0; k < COUNTS; k++) {
        assert_frequency(seen[k], ITERATIONS, binomial, 2 * TABLE_ERROR);
        binomial *= (SIZE - k) / (k + 1.0) * chance / (1 - chance);
    }
    kiln_array_reference_free(rig.model);
}

// Neither a flip's place nor its rise may sway the choice.
TEST(the_choice_is_uniform_among_the_accepted) {
    for (size_t s = 0; s < KILN_COUNT(shapes); s++) {
        bench rig = {0};
        set_rises(&rig, 100, 60, 5);
        start(&rig, shapes[s], 100);
        double excess[SIZE] = {0};
        double variance[SIZE] = {0};
        for (int n = 0; n < ITERATIONS; n++) {
            step_from_zeros(&rig);
            for (uint32_t r = 0; r < REPLICAS; r++) {
                const kiln_array_replica *replica = &rig.model->replicas[r];
                uint32_t count = count_ones(replica->accepted, SIZE);
                for (uint32_t j = 0; j < SIZE; j++) {
                    double fair = replica->accepted[j] ? 1.0 / count : 0;
                    excess[j] += (replica->chosen == (int32_t)j) - fair;
                    variance[j] += fair * (1 - fair);
                }
            }
        }
        double statistic = 0;
        for (uint32_t j = 0; j < SIZE; j++) {
            statistic += excess[j] * excess[j] / variance[j];
        }
        assert_chi_squared(statistic, SIZE - 1);
        kiln_array_reference_free(rig.model);
    }
}

// Algorithm 1 on four coupled variables, as a Markov chain on the state and the idle iterations.
enum { FEW = 4, STATES = 1 << FEW, STEPS = 12, OFFSET_STEP = 10, CHAIN_TEMPERATURE = 25 };

static const int32_t few_biases[FEW] = {-90, 40, -20, 70};
static const int16_t few_couplings[FEW][KILN_ARRAY_ROW_ALIGNMENT] = {
    {0, 60, 110, -30}, {60, 0, -80, 20}, {110, -80, 0, -50}, {-30, 20, -50, 0}};

static double chance_of_acceptance(uint32_t state, uint32_t idle, uint32_t j) {
    double field = few_biases[j];
    for (uint32_t i = 0; i < FEW; i++) {
        field += (state >> i & 1) ? few_couplings[j][i] : 0;
    }
    double change = (state >> j & 1) ? -field : field;
    return exp(fmin(0, -(change - idle * OFFSET_STEP) / CHAIN_TEMPERATURE));
}

typedef struct {
    double of[STATES][STEPS + 1];
} distribution;

static distribution after_an_iteration(const distribution *before) {
    distribution after = {0};
    for (uint32_t k = 0; k < STATES * STEPS * STATES; k++) {
        uint32_t state = k % STATES;
        uint32_t idle = k / STATES % STEPS;
        uint32_t accepted = k / STATES / STEPS;
        double chance = before->of[state][idle];
        for (uint32_t j = 0; j < FEW; j++) {
            double own = chance_of_acceptance(state, idle, j);
            chance *= (accepted >> j & 1) ? own : 1 - own;
        }
        after.of[state][idle + 1] += accepted ? 0 : chance;
        for (uint32_t j = 0; j < FEW; j++) {
            if (accepted >> j & 1) {
                after.of[state ^ 1U << j][0] += chance / __builtin_popcount(accepted);
            }
        }
    }
    return after;
}

TEST(states_and_offsets_follow_the_exact_chain) {
    enum { ANNEALS = 4000 };
    distribution exact = {.of[0][0] = 1};
    for (int n = 0; n < STEPS; n++) {
        exact = after_an_iteration(&exact);
    }
    kiln_array_image image = {.size = FEW,
                              .bias = few_biases,
                              .couplings = few_couplings[0],
                              .stride = KILN_ARRAY_ROW_ALIGNMENT};
    kiln_array_job job = {
        .schedule = kiln_schedule_make(STEPS, CHAIN_TEMPERATURE, CHAIN_TEMPERATURE, 1, OFFSET_STEP),
        .anneals = ANNEALS,
        .key = 0x51C27D04E6B89A3F,
    };
    kiln_array_reference *model = NULL;
    assert_ok(model = kiln_array_reference_new((kiln_array_shape){16, 16}, &image, &job, &error));
    distribution seen[REPLICAS] = {0};
    while (!kiln_array_reference_done(model)) {
        kiln_array_reference_step(model);
        for (uint32_t r = 0; model->iteration == 0 && r < REPLICAS; r++) {
            const kiln_array_replica *replica = &model->replicas[r];
            seen[r].of[replica->state[0]][replica->offset / job.schedule.offset_step]++;
        }
    }
    kiln_array_reference_free(model);

    double with_offset = 0;
    for (uint32_t k = 0; k < REPLICAS * STATES * STEPS; k++) {
        uint32_t state = k % STATES;
        uint32_t idle = k / STATES % STEPS;
        double count = seen[k / STATES / STEPS].of[state][idle];
        // The floor keeps the normal bound fair to an outcome that is all but impossible.
        assert_frequency(count, ANNEALS, fmax(exact.of[state][idle], 1.0 / ANNEALS), TABLE_ERROR);
        with_offset += idle > 0 ? count : 0;
    }
    assert_true(with_offset > REPLICAS * ANNEALS / 4.0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_replica_accepts_by_the_exponential),
        cmocka_unit_test(the_trials_of_a_replica_are_independent),
        cmocka_unit_test(the_number_accepted_is_binomial),
        cmocka_unit_test(the_choice_is_uniform_among_the_accepted),
        cmocka_unit_test(states_and_offsets_follow_the_exact_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
