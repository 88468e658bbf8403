#include "engines/permutation/pilot.h"

#include "base/random.h"
#include "engines/permutation/hooks.h"
#include "engines/permutation/reference.h"

#include <math.h>

enum { QAP_SWEEPS = 6, TOUR_SWEEPS = 24, QAP_SAMPLES = 768, TOUR_ITERATIONS = 192 };

// A stream that no run has.
#define PILOT_STREAM UINT64_MAX

// Cells of the field that the descent of a large QAP may update.
#define QAP_DESCENT_WORK 2e9

static bool may_continue(void *task, uint64_t iterations_done) {
    (void)iterations_done;
    return kiln_task_continues(task);
}

// The tuned kernels spend n moves' work on their fields before the first iteration.
static uint64_t descent_length(const kiln_matrices *matrices) {
    double n = matrices->n;
    double iterations = kiln_perm_is_tour(matrices)
                            ? TOUR_SWEEPS * n
                            : fmin(QAP_SWEEPS * n, QAP_DESCENT_WORK / (n * n) - n);
    return (uint64_t)fmax(iterations, 0);
}

static void sample(kiln_perm_reference *model, kiln_random *random, kiln_perm_pilot *pilot) {
    uint32_t n = model->matrices->n;
    pilot->iterations = kiln_perm_is_tour(model->matrices) ? KILN_MIN(2 * n, TOUR_ITERATIONS)
                                                           : KILN_MIN(n, QAP_SAMPLES / n + 2);
    for (uint32_t k = 0; k < pilot->iterations; k++) {
        kiln_perm_reference_weigh(model, k * n / pilot->iterations, kiln_random_key(random));
        for (uint32_t j = 0; j < kiln_perm_move_count(model->matrices); j++) {
            kiln_rises_add(&pilot->rises, (double)model->delta[j]);
        }
    }
}

// So that even a descent that is stopped at once leaves a fair tour.
static void walk_to_nearest(const kiln_perm_matrix *distance, uint16_t *tour) {
    for (uint32_t k = 1; k < distance->n; k++) {
        uint32_t nearest = k;
        int64_t least = INT64_MAX;
        for (uint32_t later = k; later < distance->n; later++) {
            int64_t length = kiln_perm_cell(distance, tour[k - 1], tour[later]);
            nearest = length < least ? later : nearest;
            least = KILN_MIN(least, length);
        }
        uint16_t city = tour[nearest];
        tour[nearest] = tour[k];
        tour[k] = city;
    }
}

bool kiln_perm_pilot_run(const kiln_task *task, const kiln_matrices *matrices,
                         kiln_perm_pilot *pilot, uint16_t *state, kiln_error *error) {
    kiln_random random = kiln_random_stream(task->options.seed, PILOT_STREAM);
    if (matrices->mode != KILN_PERM_ATSP) {
        kiln_random_permutation(&random, state, matrices->n);
    }
    if (matrices->mode == KILN_PERM_TSP) {
        walk_to_nearest(&matrices->distance, state);
    }
    kiln_job job = {
        .schedule = {.iterations = descent_length(matrices)},
        .key = kiln_random_key(&random),
        .start = state,
        .keep_going = may_continue,
        .context = (void *)task,
    };
    kiln_outcome outcome = {.best = state};
    unsigned field_bits = matrices->widths.field_bits;
    if (!kiln_permutation_run(matrices, &job, field_bits, KILN_KERNEL_FASTEST, &outcome, error)) {
        return false;
    }
    kiln_perm_reference *model = kiln_perm_reference_new(matrices, &job, field_bits, error);
    if (!model) {
        return false;
    }
    *pilot = (kiln_perm_pilot){.rises = kiln_rises_of_integers(),
                               .descent_iterations = outcome.iterations};
    sample(model, &random, pilot);
    kiln_perm_reference_free(model);
    return true;
}

double kiln_perm_pilot_temperature(const kiln_perm_pilot *pilot, double rate, double share) {
    double share_at_rate = rate * pilot->iterations / fmax(pilot->rises.total, 1);
    return kiln_rises_temperature(&pilot->rises, fmin(share_at_rate, share));
}
