// What the hardware back ends must do differently for each engine.
#ifndef KILN_ENGINE_H
#define KILN_ENGINE_H

#include "anneal/job.h"
#include "kiln/driver.h"
#include "qubo/image.h"

// In place of a change of energy that need not be compared, such as that of a move not allowed.
#define KILN_ANY_DELTA INT64_MIN

typedef struct {
    // Through the driver, which keeps any fault. `load` follows kiln_driver_set_size(), and is
    // false only for a failure of its own.
    bool (*load)(kiln_driver *driver, const kiln_image *image, kiln_error *error);
    bool (*set_state)(kiln_driver *driver, const kiln_image *image, const kiln_job *job);
    bool (*read_best)(kiln_driver *driver, uint16_t *state);
    bool (*read_last)(kiln_driver *driver, uint16_t *state);

    // From the coefficients alone, to check what a device returns. False if `state` is not one at
    // all.
    bool (*has_energy)(const kiln_image *image, const kiln_job *job, const uint16_t *state,
                       int64_t energy);

    // The reference model, for lockstep.
    uint32_t (*move_count)(const kiln_image *image);
    void *(*new_model)(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                       kiln_error *error);
    void (*free_model)(void *model);
    bool (*done)(const void *model);
    void (*outcome)(const void *model, kiln_outcome *outcome);

    // Also gives each move's change of energy, as the iteration saw it.
    kiln_step (*step)(void *model, int64_t *deltas);

    // If not NULL: the RTL ends a run by showing the last state's changes of energy, and these are
    // the model's.
    void (*final_deltas)(const void *model, int64_t *deltas);

    // The present state's energy. Returns whether it is feasible.
    bool (*weigh)(const void *model, int64_t *energy);
} kiln_engine_hooks;

extern const kiln_engine_hooks kiln_flip_hooks;
extern const kiln_engine_hooks kiln_perm_hooks;

// NULL for an engine that this library does not know.
static inline const kiln_engine_hooks *kiln_hooks_of(uint32_t engine) {
    return engine == KILN_ENGINE_FLIP          ? &kiln_flip_hooks
           : engine == KILN_ENGINE_PERMUTATION ? &kiln_perm_hooks
                                               : NULL;
}

#endif
