#include "constrained/images.h"

#include "support/random_image.h"
#include "support/unit.h"

static void add_random_row(kiln_random *random, kiln_constrained_image *image, int32_t limit) {
    int64_t sign = (int64_t)kiln_random_below(random, 3) - 1; // 0 mixes the signs
    uint32_t one_in = kiln_random_below(random, 4) ? 1 : 3;
    int64_t reach = kiln_random_below(random, 2)
                        ? limit
                        : 1 + (int32_t)kiln_random_below(random, (uint32_t)limit);

    // The bound is near the load of some state, so that runs cross it often.
    int32_t coefficient[TEST_MOST_VARIABLES];
    int64_t bound = test_signed_below(random, 1);
    for (uint32_t j = 0; j < image->qubo->size; j++) {
        int64_t value = kiln_random_below(random, one_in) ? 0 : test_signed_below(random, reach);
        coefficient[j] = (int32_t)(sign ? sign * (int64_t)kiln_magnitude(value) : value);
        bound += kiln_random_below(random, 2) ? coefficient[j] : 0;
    }
    if (kiln_random_below(random, 12) == 0) {
        bound = kiln_random_below(random, 2) ? INT64_MAX : INT64_MIN;
    }
    kiln_constrained_add_row(image, coefficient, bound);
}

kiln_constrained_image *test_image_with_rows(kiln_random *random, kiln_image *qubo, uint32_t rows,
                                             int32_t coefficient_limit) {
    kiln_constrained_image *image = NULL;
    assert_in_range(qubo->size, 1, TEST_MOST_VARIABLES);
    assert_ok(image = kiln_constrained_image_new(qubo, rows, &error));
    while (image->rows < rows) {
        add_random_row(random, image, coefficient_limit);
    }
    return image;
}

static uint32_t random_rate(kiln_random *random) {
    return kiln_random_below(random, 2U << kiln_random_below(random, KILN_PENALTY_LEVEL_BITS));
}

kiln_row_weights test_row_weights(kiln_random *random, const kiln_constrained_image *image,
                                  unsigned field_bits) {
    kiln_row_weights weights = {.shift = kiln_random_below(random, 20)};
    for (uint32_t row = 0; row < image->rows; row++) {
        weights.level[row] = kiln_random_below(random, KILN_TOP_WEIGHT_LEVEL + 1);
    }
    if (kiln_random_below(random, 4)) {
        weights.rise = random_rate(random);
        weights.fall = random_rate(random);
    }
    test_fit_weights(&weights, image, field_bits);
    return weights;
}

void test_fit_weights(kiln_row_weights *weights, const kiln_constrained_image *image,
                      unsigned field_bits) {
    while (kiln_constrained_field_bits(image, weights) > field_bits) {
        assert_in_range(++weights->shift, 0, KILN_MOST_WEIGHT_SHIFT);
    }
}
