// Seeded random images and jobs for the model's tests and benchmarks.
#ifndef KILN_TEST_RANDOM_IMAGE_H
#define KILN_TEST_RANDOM_IMAGE_H

#include "base/random.h"
#include "qubo/image.h"

// Uniform on -limit .. limit.
int64_t test_signed_below(kiln_random *random, int64_t limit);

// Each coupling is present with probability `density`. Biases reach `bias_limit`.
kiln_image *test_uniform_image(kiln_random *random, uint32_t size, int64_t weight_limit,
                               int64_t bias_limit, double density);

// Worked out from the coefficients alone.
int64_t test_image_energy(const kiln_image *image, const uint16_t *state);

#endif
