#include "serial/frame.h"

#include <string.h>

enum {
    HEADER_SEED = 0x1FFFF,
    DATA_SEED = 0x10000,
    PAYLOAD_BITS = 7,
    MARKER = 1,
};

// CAN FD's CRC-17 and Ethernet's CRC-32, reflected.
static const uint32_t BLOCK_POLYNOMIAL = 0x1B42D, BURST_POLYNOMIAL = 0xEDB88320;

static uint32_t add_to_crc(uint32_t crc, uint32_t word, uint32_t polynomial) {
    for (unsigned bit = 0; bit < 32; bit++) {
        crc = (crc >> 1) ^ ((crc ^ (word >> bit)) & 1 ? polynomial : 0);
    }
    return crc;
}

static uint32_t data_seed(uint32_t sequence) {
    return DATA_SEED | (sequence & KILN_SEQUENCE_MASK);
}

static uint8_t *put_block(uint8_t *bytes, uint32_t word, uint32_t seed) {
    uint64_t block = (uint64_t)add_to_crc(seed, word, BLOCK_POLYNOMIAL) << 32 | word;
    for (unsigned i = 0; i < KILN_BLOCK_BYTES; i++) {
        bytes[i] = (uint8_t)(block >> (PAYLOAD_BITS * i) << 1);
    }
    if (seed == HEADER_SEED) {
        bytes[0] |= MARKER;
    }
    return bytes + KILN_BLOCK_BYTES;
}

// A block is intact if its word encodes to the same bytes.
static bool get_block(const uint8_t *bytes, uint32_t seed, uint32_t *word) {
    uint64_t block = 0;
    for (unsigned i = 0; i < KILN_BLOCK_BYTES; i++) {
        block |= (uint64_t)(bytes[i] >> 1) << (PAYLOAD_BITS * i);
    }
    *word = (uint32_t)block;
    uint8_t intact[KILN_BLOCK_BYTES];
    put_block(intact, *word, seed);
    return memcmp(bytes, intact, sizeof intact) == 0;
}

uint8_t *kiln_frame_put_header(uint8_t *bytes, const kiln_header *header) {
    uint32_t word = (header->sequence & KILN_SEQUENCE_MASK) |
                    (uint32_t)(header->open || header->ascending) << 12 | header->version << 13 |
                    (uint32_t)header->command << 16 | (header->tag & KILN_TAG_MASK) << 18 |
                    (uint32_t)header->address << 24;
    return put_block(bytes, word, HEADER_SEED);
}

uint8_t *kiln_frame_put_data(uint8_t *bytes, uint32_t data, uint32_t sequence) {
    return put_block(bytes, data, data_seed(sequence));
}

bool kiln_frame_get_header(const uint8_t *bytes, kiln_header *header) {
    uint32_t word;
    if (!get_block(bytes, HEADER_SEED, &word)) {
        return false;
    }
    *header = (kiln_header){
        .sequence = word & KILN_SEQUENCE_MASK,
        .open = (word >> 12) & 1,
        .version = (word >> 13) & 7,
        .command = (kiln_command)((word >> 16) & 3),
        .tag = (word >> 18) & KILN_TAG_MASK,
        .address = (uint8_t)(word >> 24),
        .ascending = (word >> 12) & 1,
    };
    return true;
}

bool kiln_frame_get_data(const uint8_t *bytes, uint32_t sequence, uint32_t *data) {
    return get_block(bytes, data_seed(sequence), data);
}

size_t kiln_frame_burst_bytes(size_t words) {
    return sizeof(uint32_t) * (words + 1);
}

static uint8_t *put_word(uint8_t *bytes, uint32_t word) {
    for (unsigned shift = 0; shift < 32; shift += 8) {
        *bytes++ = (uint8_t)(word >> shift);
    }
    return bytes;
}

static uint32_t get_word(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

uint8_t *kiln_frame_put_burst(uint8_t *bytes, const uint32_t *words, size_t count,
                              uint32_t sequence) {
    uint32_t crc = data_seed(sequence);
    for (size_t i = 0; i < count; i++) {
        bytes = put_word(bytes, words[i]);
        crc = add_to_crc(crc, words[i], BURST_POLYNOMIAL);
    }
    return put_word(bytes, crc);
}

bool kiln_frame_get_burst(const uint8_t *bytes, uint32_t sequence, uint32_t *words, size_t count) {
    uint32_t crc = data_seed(sequence);
    for (size_t i = 0; i < count; i++, bytes += sizeof *words) {
        words[i] = get_word(bytes);
        crc = add_to_crc(crc, words[i], BURST_POLYNOMIAL);
    }
    return crc == get_word(bytes);
}

bool kiln_header_find(kiln_header_finder *finder, uint8_t byte, kiln_header *header) {
    memmove(finder->recent, finder->recent + 1, KILN_BLOCK_BYTES - 1);
    finder->recent[KILN_BLOCK_BYTES - 1] = byte;
    return kiln_frame_get_header(finder->recent, header);
}
