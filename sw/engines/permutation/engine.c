// The permutation engine's part in the hardware back ends.
#include "device/engine.h"
#include "engines/permutation/reference.h"

#include <string.h>

static void write_wide(kiln_driver *driver, uint8_t word, uint32_t high, uint32_t low) {
    kiln_driver_write(driver, KILN_REG_HIGH, high);
    kiln_driver_write(driver, word, low);
}

static void load_row(kiln_driver *driver, uint8_t word, const kiln_perm_matrix *matrix,
                     uint32_t row) {
    kiln_driver_write(driver, KILN_REG_ROW, row);
    for (uint32_t column = 0; column < matrix->n; column++) {
        kiln_driver_write(driver, word, (uint32_t)kiln_perm_cell(matrix, row, column));
    }
}

static void load_candidates(kiln_driver *driver, const kiln_matrices *matrices, uint32_t city) {
    kiln_driver_write(driver, KILN_REG_ROW, city);
    for (uint32_t k = 0; k < KILN_PERM_CANDIDATES; k++) {
        write_wide(driver, KILN_REG_CANDIDATE, matrices->candidates[city][k],
                   (uint32_t)matrices->candidate_distance[city][k]);
    }
}

static bool load(kiln_driver *driver, const kiln_image *image, kiln_error *error) {
    (void)error;
    const kiln_matrices *matrices = image->matrices;
    kiln_driver_write(driver, KILN_REG_KIND, matrices->mode);
    for (uint32_t row = 0; row < matrices->n && driver->fault == KILN_DRIVER_OK; row++) {
        load_row(driver, KILN_REG_DISTANCE, &matrices->distance, row);
        if (kiln_perm_is_tour(matrices)) {
            load_candidates(driver, matrices, row);
        } else {
            load_row(driver, KILN_REG_FLOW, &matrices->flow, row);
        }
    }
    return true;
}

static bool set_state(kiln_driver *driver, const kiln_image *image, const kiln_job *job) {
    for (uint32_t i = 0; i < image->size; i++) {
        kiln_driver_write(driver, KILN_REG_PLACE, i << 16 | job->start[i]);
    }
    uint64_t energy = (uint64_t)kiln_perm_energy(image->matrices, job->start);
    write_wide(driver, KILN_REG_PLACED_ENERGY, (uint32_t)(energy >> 32), (uint32_t)energy);
    return driver->fault == KILN_DRIVER_OK;
}

static bool read_state(kiln_driver *driver, uint8_t fetch, uint16_t *state) {
    uint32_t word = 0;
    for (uint32_t i = 0; i < driver->size; i++, word >>= 16) {
        if (i % 2 == 0) {
            kiln_driver_write(driver, fetch, i);
            word = kiln_driver_read(driver, KILN_REG_FETCHED);
        }
        state[i] = (uint16_t)word;
    }
    return driver->fault == KILN_DRIVER_OK;
}

static bool read_best(kiln_driver *driver, uint16_t *state) {
    return read_state(driver, KILN_REG_FETCH_BEST, state);
}

static bool read_last(kiln_driver *driver, uint16_t *state) {
    return read_state(driver, KILN_REG_FETCH_LAST, state);
}

static bool has_energy(const kiln_image *image, const kiln_job *job, const uint16_t *state,
                       int64_t energy) {
    (void)job;
    uint8_t seen[KILN_PERM_MAX_SIZE / 8 + 1];
    memset(seen, 0, image->size / 8 + 1);
    for (uint32_t i = 0; i < image->size; i++) {
        if (state[i] >= image->size || (seen[state[i] / 8] >> state[i] % 8) % 2) {
            return false;
        }
        seen[state[i] / 8] |= 1U << state[i] % 8;
    }
    return kiln_perm_energy(image->matrices, state) == energy;
}

static uint32_t move_count(const kiln_image *image) {
    return kiln_perm_move_count(image->matrices);
}

static void *new_model(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                       kiln_error *error) {
    return kiln_perm_reference_new(image, job, field_bits, error);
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

const kiln_engine_hooks kiln_perm_hooks = {
    .load = load,
    .set_state = set_state,
    .read_best = read_best,
    .read_last = read_last,
    .has_energy = has_energy,
    .move_count = move_count,
    .new_model = new_model,
    .free_model = free_model,
    .done = done,
    .outcome = outcome,
    .step = step,
    .weigh = weigh,
};
