#include "engines/constrained/hooks.h"

#include <stdlib.h>

#include "device/hardware.h"
#include "device/lockstep.h"
#include "device/mismatch.h"
#include "engines/constrained/models.h"
#include "engines/flip/hooks.h"
#include "kiln/driver_rows.h"

static kiln_capacity needs(const void *loaded) {
    const kiln_constrained_image *image = loaded;
    return (kiln_capacity){
        .engine = KILN_CORE_CONSTRAINED,
        .size = image->qubo->size,
        .widths = kiln_constrained_widths(image),
    };
}

static bool run_model(const void *image, const kiln_job *job, unsigned field_bits,
                      kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error) {
    kiln_constrained_reference *model =
        kiln_constrained_reference_new(image, job, field_bits, error);
    bool succeeded = model && kiln_constrained_tuned(model, kernel, error);
    if (succeeded) {
        kiln_constrained_outcome(model, outcome);
    }
    kiln_constrained_reference_free(model);
    return succeeded;
}

static bool run_floating(const void *image, const kiln_job *job, unsigned field_bits,
                         kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error) {
    (void)kernel;
    kiln_constrained_reference *model =
        kiln_constrained_reference_new(image, job, field_bits, error);
    if (!model) {
        return false;
    }
    kiln_constrained_floating(model);
    kiln_constrained_outcome(model, outcome);
    kiln_constrained_reference_free(model);
    return true;
}

static bool load(kiln_driver *driver, const void *loaded, kiln_error *error) {
    const kiln_constrained_image *image = loaded;
    kiln_driver_rows rows = {image->rows, image->stride, image->coefficient, image->bound};
    kiln_driver_load_rows(driver, &rows);
    return kiln_flip_hooks.load(driver, image->qubo, error);
}

static bool run(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error) {
    kiln_driver *driver = &hardware->driver;
    const kiln_constrained_image *image = hardware->image;
    const kiln_row_weights *weights = job->details;
    if (!kiln_constrained_prove(image, weights, driver->field_bits, error)) {
        return false;
    }
    kiln_driver_weights registers = {weights->level, image->rows, weights->shift, weights->rise,
                                     weights->fall};
    kiln_driver_set_weights(driver, &registers);
    kiln_driver_set_state(driver, job->start, 0);
    kiln_hardware_start(hardware, job);
    kiln_hardware_await(hardware, job);

    kiln_row_states *rows = outcome->details;
    if (rows) {
        kiln_driver_read_rows(driver, image->rows, rows->surplus, rows->level);
    }
    kiln_hardware_finish(hardware, job, outcome);
    return true;
}

static bool is_consistent(const void *loaded, const kiln_job *job, const kiln_outcome *outcome) {
    (void)job;
    const kiln_constrained_image *image = loaded;
    bool feasible = true;
    for (uint32_t row = 0; row < image->rows; row++) {
        feasible = feasible && kiln_constrained_surplus(image, row, outcome->best) <= 0;
    }
    return feasible == outcome->best_feasible &&
           kiln_flip_hooks.is_consistent(image->qubo, &(kiln_job){0}, outcome);
}

static void free_model(void *model) {
    kiln_constrained_reference_free(model);
}

static bool done(const void *model) {
    return kiln_constrained_done(model);
}

static void outcome(const void *model, kiln_outcome *result) {
    kiln_constrained_outcome(model, result);
}

static void present_deltas(const void *context, int64_t *deltas) {
    const kiln_constrained_reference *model = context;
    for (uint32_t j = 0; j < model->image->qubo->size; j++) {
        deltas[j] = kiln_constrained_penalised(model, j, kiln_constrained_delta(model, j));
    }
}

static kiln_step step(void *model, int64_t *deltas) {
    present_deltas(model, deltas);
    return kiln_constrained_step(model);
}

static bool weigh(const void *context, int64_t *energy) {
    const kiln_constrained_reference *model = context;
    *energy = model->energy;
    return model->feasible;
}

// The usual lockstep, which owns the model, and a comparison of the rows at the end.
typedef struct {
    void *lockstep;
    const kiln_constrained_reference *model;
} checker;

static void *start_checker(const kiln_driver *driver, const void *image, const kiln_job *job,
                           kiln_error *error) {
    static const kiln_stepper stepper = {free_model, done, outcome, step, present_deltas, weigh};
    kiln_constrained_reference *model =
        kiln_constrained_reference_new(image, job, driver->field_bits, error);
    void *lockstep = kiln_lockstep_new(driver, &stepper, model, driver->size, error);
    checker *both = lockstep ? kiln_allocate(1, sizeof *both, error) : NULL;
    if (!both) {
        kiln_lockstep_free(lockstep);
        return NULL;
    }
    *both = (checker){lockstep, model};
    return both;
}

static bool observe(void *both, const kiln_trace_port *trace, kiln_error *error) {
    return kiln_lockstep_observe(((checker *)both)->lockstep, trace, error);
}

static bool same_row(const kiln_row_states *rtl, const kiln_row_states *model, uint32_t row,
                     kiln_error *error) {
    kiln_mismatch table = {0};
    kiln_mismatch_add_integers(&table, "surplus", rtl->surplus[row], model->surplus[row]);
    kiln_mismatch_add_integers(&table, "weight's level", rtl->level[row], model->level[row]);
    return kiln_mismatch_check(&table, kiln_value_format("in row %u, at the end", row).text, error);
}

static bool conclude(void *context, const kiln_outcome *result, bool aborted, kiln_error *error) {
    const checker *both = context;
    bool same = kiln_lockstep_conclude(both->lockstep, result, aborted, error);
    for (uint32_t row = 0; same && result->details && row < both->model->image->rows; row++) {
        same = same_row(result->details, &both->model->rows, row, error);
    }
    return same;
}

static void free_checker(void *both) {
    if (both) {
        kiln_lockstep_free(((checker *)both)->lockstep);
        free(both);
    }
}

const kiln_hooks kiln_constrained_hooks = {
    .engine = KILN_CORE_CONSTRAINED,
    .size_noun = "variables",
    .weight_noun = "bits a coupling",
    .needs = needs,
    .model = run_model,
    .floating = run_floating,
    .load = load,
    .run = run,
    .is_consistent = is_consistent,
    .checker = {start_checker, observe, conclude, free_checker},
};
