// What the back ends need in order to run the array.
#include <stdlib.h>

#include "device/hardware.h"
#include "engines/array/lockstep.h"
#include "engines/array/tuned.h"

_Static_assert((int)KILN_DRIVER_REPLICAS == KILN_ARRAY_REPLICAS, "the driver reads every replica");

static kiln_capacity needs(const void *image) {
    const kiln_array_image *own = image;
    return (kiln_capacity){.engine = KILN_CORE_ARRAY, .size = own->size, .widths = own->widths};
}

static bool run_model(const void *image, const kiln_job *job, unsigned field_bits,
                      kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error) {
    kiln_array_job own = *(const kiln_array_job *)job->details;
    own.keep_going = job->keep_going;
    own.context = job->context;
    kiln_array_shape shape = {own.lanes,
                              KILN_MIN(field_bits, (unsigned)KILN_ARRAY_MOST_FIELD_BITS)};
    kiln_array_outcome *details = outcome->details;
    if (!kiln_array_model(shape, image, &own, kernel, details, error)) {
        return false;
    }
    outcome->stop = details->stop;
    outcome->iterations = details->iterations;
    outcome->cycles = kiln_array_cycles(shape, needs(image).size, &own, details->iterations);
    return true;
}

static bool load(kiln_driver *driver, const void *loaded, kiln_error *error) {
    const kiln_array_image *image = loaded;
    int64_t *biases = kiln_allocate(image->size, sizeof *biases, error);
    if (!biases) {
        return false;
    }
    for (uint32_t j = 0; j < image->size; j++) {
        biases[j] = image->bias[j];
    }
    kiln_driver_load_biases(driver, biases);
    kiln_driver_load_couplings(driver, image->couplings, image->stride);
    free(biases);
    return true;
}

static bool run(kiln_hardware *hardware, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error) {
    (void)error;
    const kiln_array_job *own = job->details;
    kiln_driver *driver = &hardware->driver;
    kiln_driver_search search = {
        .anneal_iterations = own->schedule.iterations,
        .one_hot_side = own->one_hot_side,
        .scan = own->selection == KILN_ARRAY_SCAN,
    };
    kiln_job whole = {
        .schedule = own->schedule,
        .key = own->key,
        .has_target = own->has_target,
        .target = own->target,
        .keep_going = job->keep_going,
        .context = job->context,
    };
    bool overflows =
        __builtin_mul_overflow(own->schedule.iterations, own->anneals, &whole.schedule.iterations);
    kiln_driver_require(driver, !overflows, KILN_DRIVER_DOES_NOT_FIT);

    kiln_driver_set_search(driver, &search);
    kiln_hardware_start(hardware, &whole);
    kiln_hardware_await(hardware, &whole);

    kiln_array_outcome *details = outcome->details;
    kiln_driver_bests bests = {0};
    kiln_driver_read_bests(driver, &bests, details->states);
    kiln_hardware_finish(hardware, &whole, outcome);

    details->stop = outcome->stop;
    details->iterations = outcome->iterations;
    details->cycles = outcome->cycles;
    details->winner = bests.winner;
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        details->best[r] = (kiln_array_best){bests.energy[r], bests.feasible[r]};
    }
    return true;
}

static int64_t energy_of(const kiln_array_image *image, const uint32_t *state) {
    int64_t energy = 0;
    for (uint32_t i = 0; i < image->size; i++) {
        if (!kiln_array_state_bit(state, i)) {
            continue;
        }
        energy += image->bias[i];
        for (uint32_t j = 0; j < i; j++) {
            energy += kiln_array_state_bit(state, j) ? image->couplings[i * image->stride + j] : 0;
        }
    }
    return energy;
}

static bool is_consistent(const void *loaded, const kiln_job *job, const kiln_outcome *outcome) {
    (void)job;
    const kiln_array_image *image = loaded;
    const kiln_array_outcome *details = outcome->details;
    size_t words = kiln_array_state_words(image->size);
    bool consistent = details->best[details->winner].energy == outcome->best_energy;
    for (uint32_t r = 0; consistent && r < KILN_ARRAY_REPLICAS; r++) {
        consistent = energy_of(image, &details->states[r * words]) == details->best[r].energy;
    }
    return consistent;
}

const kiln_hooks kiln_array_hooks = {
    .engine = KILN_CORE_ARRAY,
    .size_noun = "variables",
    .weight_noun = "bits a coupling",
    .needs = needs,
    .model = run_model,
    .load = load,
    .run = run,
    .is_consistent = is_consistent,
    .checker = {kiln_array_lockstep_new, kiln_array_lockstep_observe, kiln_array_lockstep_conclude,
                kiln_array_lockstep_free},
};
