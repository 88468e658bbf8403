#include "engines/permutation/hooks.h"

#include <stdlib.h>
#include <string.h>

#include "device/hardware.h"
#include "device/lockstep.h"
#include "engines/permutation/reference.h"

static kiln_capacity needs(const void *image) {
    const kiln_matrices *matrices = image;
    return (kiln_capacity){KILN_CORE_PERMUTATION, matrices->n, matrices->widths};
}

static const int64_t *widened_row(const kiln_perm_matrix *matrix, uint32_t row, int64_t *cells) {
    for (uint32_t column = 0; column < matrix->n; column++) {
        cells[column] = kiln_perm_cell(matrix, row, column);
    }
    return cells;
}

static bool load(kiln_driver *driver, const void *image, kiln_error *error) {
    const kiln_matrices *matrices = image;
    int64_t *cells = kiln_allocate(matrices->n, sizeof *cells, error);
    if (!cells) {
        return false;
    }
    kiln_driver_set_kind(driver, matrices->mode);
    for (uint32_t row = 0; row < matrices->n && driver->fault == KILN_DRIVER_OK; row++) {
        kiln_driver_load_distances(driver, row, widened_row(&matrices->distance, row, cells));
        if (kiln_perm_is_tour(matrices)) {
            kiln_driver_load_candidates(driver, row, matrices->candidates[row],
                                        matrices->candidate_distance[row]);
        } else {
            kiln_driver_load_flows(driver, row, widened_row(&matrices->flow, row, cells));
        }
    }
    free(cells);
    return true;
}

static bool run(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error) {
    (void)error;
    kiln_driver *driver = &hardware->driver;
    kiln_driver_set_permutation(driver, job->start, kiln_perm_energy(hardware->image, job->start));
    kiln_hardware_start(hardware, job);
    kiln_hardware_await(hardware, job);
    kiln_hardware_finish(hardware, job, outcome);
    return true;
}

// False also if `state` is no permutation.
static bool has_energy(const kiln_matrices *matrices, const uint16_t *state, int64_t energy) {
    uint8_t seen[KILN_PERM_MAX_SIZE / 8 + 1];
    memset(seen, 0, matrices->n / 8 + 1);
    for (uint32_t i = 0; i < matrices->n; i++) {
        if (state[i] >= matrices->n || (seen[state[i] / 8] >> state[i] % 8) % 2) {
            return false;
        }
        seen[state[i] / 8] |= 1U << state[i] % 8;
    }
    return kiln_perm_energy(matrices, state) == energy;
}

static bool is_consistent(const void *image, const kiln_job *job, const kiln_outcome *outcome) {
    (void)job;
    return has_energy(image, outcome->best, outcome->best_energy) &&
           (!outcome->last || has_energy(image, outcome->last, outcome->last_energy));
}

static void free_model(void *model) {
    kiln_perm_reference_free(model);
}

static bool done(const void *model) {
    return kiln_perm_reference_done(model);
}

static void outcome(const void *model, kiln_outcome *result) {
    kiln_perm_reference_outcome(model, result);
}

static kiln_step step(void *context, int64_t *deltas) {
    kiln_perm_reference *model = context;
    kiln_step result = kiln_perm_reference_step(model);
    memcpy(deltas, model->delta, kiln_perm_move_count(model->matrices) * sizeof *deltas);
    return result;
}

static bool weigh(const void *model, int64_t *energy) {
    *energy = ((const kiln_perm_reference *)model)->energy;
    return true;
}

static void *start_lockstep(const kiln_driver *driver, const void *image, const kiln_job *job,
                            kiln_error *error) {
    static const kiln_stepper stepper = {free_model, done, outcome, step, NULL, weigh};
    kiln_perm_reference *model = kiln_perm_reference_new(image, job, driver->field_bits, error);
    return kiln_lockstep_new(driver, &stepper, model, kiln_perm_move_count(image), error);
}

const kiln_hooks kiln_perm_hooks = {
    .engine = KILN_CORE_PERMUTATION,
    .size_noun = "facilities or cities",
    .weight_noun = "bits a matrix entry",
    .needs = needs,
    .model = kiln_permutation_run,
    .load = load,
    .run = run,
    .is_consistent = is_consistent,
    .checker = {start_lockstep, kiln_lockstep_observe, kiln_lockstep_conclude, kiln_lockstep_free},
};
