// What the tests of the array's RTL share. Every run is compared with the model in lockstep.
#ifndef KILN_TEST_ARRAY_RIG_H
#define KILN_TEST_ARRAY_RIG_H

#include "cosim/rig.h"
#include "engines/array/array.h"

typedef struct {
    kiln_array_outcome outcome; // its `states` point below, while the struct stays where it is
    uint32_t states[KILN_ARRAY_REPLICAS * RIG_MAX_SIZE / 32];
} array_result;

// The couplings, and then the biases, as from rig_zero_matrix(). It frees them.
void array_load_matrix(test_rig *rig, uint32_t size, int64_t *matrix);

// Coefficients of a random width and density. Returns about how large a change of energy is.
double array_load_random(test_rig *rig, uint32_t size);

// A grid that wants one 1 in each row and column. Returns a temperature at which it nearly has.
double array_load_assignment(test_rig *rig, uint32_t side);

// One anneal through temperatures around `scale`, with either selection.
kiln_array_job array_random_job(test_rig *rig, uint64_t iterations, double scale);
const kiln_array_outcome *array_run(test_rig *rig, const kiln_array_job *job, array_result *result);

#endif
