// Seeded images and weights for the constrained engine's tests.
#ifndef KILN_TEST_CONSTRAINED_IMAGES_H
#define KILN_TEST_CONSTRAINED_IMAGES_H

#include "base/random.h"
#include "engines/constrained/image.h"

enum { TEST_MOST_VARIABLES = 512 };

// Adds rows of several kinds: of one sign or both, dense or sparse, tight or loose, or impossible.
// It takes over `qubo`.
kiln_constrained_image *test_image_with_rows(kiln_random *random, kiln_image *qubo, uint32_t rows,
                                             int32_t coefficient_limit);

// Random levels and rates, with a shift that keeps every change of energy within `field_bits`.
kiln_row_weights test_row_weights(kiln_random *random, const kiln_constrained_image *image,
                                  unsigned field_bits);

// Raises the shift as little as will do that.
void test_fit_weights(kiln_row_weights *weights, const kiln_constrained_image *image,
                      unsigned field_bits);

#endif
