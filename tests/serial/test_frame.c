// The serial protocol's bytes: their layout, and which faults the CRC is sure to catch.
#include "support/unit.h"

#include <string.h>
#include <zlib.h>

#include "base/random.h"
#include "serial/frame.h"

enum { BLOCK_BITS = 8 * KILN_BLOCK_BYTES };

static void flip(uint8_t *bytes, unsigned bit) {
    bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
}

// The example in docs/serial.md, worked out apart from this code by polynomial division.
TEST(blocks_match_the_manual) {
    static const uint8_t expected[] = {0x0B, 0x00, 0x38, 0x00, 0xA2, 0x20, 0x9C,
                                       0xF0, 0x58, 0xA2, 0x22, 0xC2, 0x72, 0x14};
    kiln_header header = {.sequence = 5, .command = KILN_COMMAND_WRITE, .tag = 1, .address = 0x10};
    uint8_t bytes[2 * KILN_BLOCK_BYTES];
    kiln_frame_put_data(kiln_frame_put_header(bytes, &header), 0x12345678, header.sequence);
    assert_memory_equal(bytes, expected, sizeof expected);
}

TEST(any_one_damaged_byte_is_caught) {
    kiln_random random = {1};
    for (unsigned round = 0; round < 20; round++) {
        uint32_t word = (uint32_t)kiln_random_next(&random), found;
        uint8_t bytes[KILN_BLOCK_BYTES];
        kiln_frame_put_data(bytes, word, round);
        for (unsigned i = 0; i < KILN_BLOCK_BYTES; i++) {
            for (unsigned damage = 1; damage <= UINT8_MAX; damage++) {
                bytes[i] ^= (uint8_t)damage;
                assert_false(kiln_frame_get_data(bytes, round, &found));
                bytes[i] ^= (uint8_t)damage;
            }
        }
        assert_true(kiln_frame_get_data(bytes, round, &found));
        assert_int_equal(found, word);
    }
}

// NOLINTNEXTLINE(misc-no-recursion): one level for each flip
static bool survives_flips(uint8_t *bytes, unsigned first_bit, unsigned flips_left) {
    bool survives = false;
    for (unsigned bit = first_bit; bit < BLOCK_BITS && flips_left > 0; bit++) {
        uint32_t word;
        flip(bytes, bit);
        survives |=
            kiln_frame_get_data(bytes, 0, &word) || survives_flips(bytes, bit + 1, flips_left - 1);
        flip(bytes, bit);
    }
    return survives;
}

// The code is linear, so one word stands for all.
TEST(up_to_five_wrong_bits_are_caught) {
    uint8_t bytes[KILN_BLOCK_BYTES];
    kiln_frame_put_data(bytes, 0, 0);
    assert_false(survives_flips(bytes, 0, 5));
}

TEST(a_data_block_is_valid_in_one_place_only) {
    uint8_t bytes[KILN_BLOCK_BYTES];
    kiln_frame_put_data(bytes, 0, 7);
    for (uint32_t sequence = 0; sequence <= KILN_SEQUENCE_MASK; sequence++) {
        uint32_t word;
        assert_int_equal(kiln_frame_get_data(bytes, sequence, &word), sequence == 7);
    }
    kiln_header header;
    assert_false(kiln_frame_get_header(bytes, &header));
}

// The manual's second example. zlib's CRC-32 differs only by inverting the first and last values.
TEST(a_burst_matches_the_manual_and_zlib) {
    const uint32_t words[] = {0x12345678, 0x9ABCDEF0};
    static const uint8_t expected[] = {0x0B, 0x40, 0x3A, 0x00, 0x62, 0x5C, 0xFE, 0x78, 0x56, 0x34,
                                       0x12, 0xF0, 0xDE, 0xBC, 0x9A, 0x43, 0x9F, 0x1C, 0x60};
    kiln_header header = {.sequence = 5,
                          .version = 2,
                          .command = KILN_COMMAND_WRITE,
                          .tag = 1,
                          .address = 0x10,
                          .ascending = true};
    uint8_t bytes[sizeof expected];
    uint8_t *burst = kiln_frame_put_header(bytes, &header);
    assert_ptr_equal(kiln_frame_put_burst(burst, words, 2, 5), bytes + sizeof bytes);
    assert_memory_equal(bytes, expected, sizeof expected);
    assert_int_equal(crc32(~UINT32_C(0x10005), burst, sizeof words + 4), UINT32_MAX);
}

TEST(a_burst_with_a_damaged_or_lost_byte_is_caught) {
    kiln_random random = {3};
    uint32_t words[KILN_BURST_WORDS], found[KILN_BURST_WORDS];
    for (size_t i = 0; i < KILN_BURST_WORDS; i++) {
        words[i] = (uint32_t)kiln_random_next(&random);
    }
    uint8_t sound[KILN_BURST_BYTES], bytes[KILN_BURST_BYTES];
    kiln_frame_put_burst(sound, words, KILN_BURST_WORDS, 9);
    assert_false(kiln_frame_get_burst(sound, 10, found, KILN_BURST_WORDS));
    for (size_t i = 0; i < sizeof sound; i++) {
        memcpy(bytes, sound, sizeof sound);
        bytes[i] ^= (uint8_t)(1 + kiln_random_below(&random, UINT8_MAX));
        assert_false(kiln_frame_get_burst(bytes, 9, found, KILN_BURST_WORDS));
        memcpy(bytes + i, sound + i + 1, sizeof sound - i - 1);
        bytes[sizeof bytes - 1] = 0;
        assert_false(kiln_frame_get_burst(bytes, 9, found, KILN_BURST_WORDS));
    }
    assert_true(kiln_frame_get_burst(sound, 9, found, KILN_BURST_WORDS));
    assert_memory_equal(found, words, sizeof words);
}

TEST(a_header_is_found_after_noise_and_a_cut_header) {
    kiln_header header = {KILN_SEQUENCE_MASK, true, 1,   KILN_COMMAND_READ,
                          KILN_TAG_MASK,      0xA5, true};
    enum { CUT = KILN_BLOCK_BYTES - 1, NOISE = 100 };
    uint8_t stream[NOISE + CUT + KILN_BLOCK_BYTES];
    kiln_random random = {2};
    for (size_t i = 0; i < NOISE; i++) {
        stream[i] = (uint8_t)kiln_random_next(&random);
    }
    kiln_frame_put_header(stream + NOISE, &header);
    kiln_frame_put_header(stream + NOISE + CUT, &header);

    kiln_header_finder finder = {0};
    kiln_header found;
    for (size_t i = 0; i < sizeof stream; i++) {
        assert_int_equal(kiln_header_find(&finder, stream[i], &found), i == sizeof stream - 1);
    }
    assert_int_equal(found.sequence, header.sequence);
    assert_true(found.open);
    assert_int_equal(found.version, header.version);
    assert_int_equal(found.command, header.command);
    assert_int_equal(found.tag, header.tag);
    assert_int_equal(found.address, header.address);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_match_the_manual),
        cmocka_unit_test(any_one_damaged_byte_is_caught),
        cmocka_unit_test(up_to_five_wrong_bits_are_caught),
        cmocka_unit_test(a_data_block_is_valid_in_one_place_only),
        cmocka_unit_test(a_burst_matches_the_manual_and_zlib),
        cmocka_unit_test(a_burst_with_a_damaged_or_lost_byte_is_caught),
        cmocka_unit_test(a_header_is_found_after_noise_and_a_cut_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
