// Moving the origin renames the states, and changes no difference in energy.
#include "engines/array/origin.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { SIZE = 70 };

TEST(every_state_keeps_its_energy_and_its_fields) {
    static const double densities[] = {1, 0.02};
    kiln_random random = {1};
    for (size_t k = 0; k < KILN_COUNT(densities); k++) {
        kiln_image *image = test_uniform_image(&random, SIZE, 200, 500, densities[k]);
        kiln_array_origin origin;
        assert_ok(kiln_array_origin_choose(image, &origin, &error));
        assert_true(origin.energy < 0);
        assert_int_equal(origin.image->widths.weight_bits, image->widths.weight_bits);
        assert_int_equal(origin.image->widths.field_bits, image->widths.field_bits);
        for (int trial = 0; trial < 50; trial++) {
            uint16_t moved[SIZE];
            uint16_t original[SIZE];
            for (uint32_t j = 0; j < SIZE; j++) {
                moved[j] = (uint16_t)kiln_random_below(&random, 2);
                original[j] = moved[j] ^ origin.bits[j];
            }
            assert_int_equal(test_image_energy(origin.image, moved) + origin.energy,
                             test_image_energy(image, original));
        }
        kiln_array_origin_free(&origin);
        kiln_image_free(image);
    }
}

TEST(a_variable_is_set_if_its_bias_and_half_its_couplings_are_negative) {
    const int64_t bias[] = {3, 3, -1};
    const int64_t couplings[] = {0, -8, 1, -8, 0, 2, 1, 2, 0};
    kiln_image *image = NULL;
    assert_ok(image = kiln_image_from_matrix(3, bias, couplings, &error));
    kiln_array_origin origin;
    assert_ok(kiln_array_origin_choose(image, &origin, &error));
    assert_memory_equal(origin.bits, ((uint16_t[]){1, 0, 0}), 3 * sizeof(uint16_t));
    assert_int_equal(origin.energy, 3);
    kiln_array_origin_free(&origin);
    kiln_image_free(image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_keeps_its_energy_and_its_fields),
        cmocka_unit_test(a_variable_is_set_if_its_bias_and_half_its_couplings_are_negative),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
