// The bytes of the serial protocol, as docs/serial.md defines them.
#ifndef KILN_FRAME_H
#define KILN_FRAME_H

#include "base/base.h"

enum {
    KILN_SERIAL_VERSION = 2,
    KILN_BLOCK_BYTES = 7,
    KILN_BURST_WORDS = 64, // at most
    KILN_BURST_BYTES = 4 * (KILN_BURST_WORDS + 1),
    KILN_SEQUENCE_MASK = 0xFFF,
    KILN_TAG_MASK = 0x3F,
};

typedef enum {
    KILN_COMMAND_STATUS,
    KILN_COMMAND_OPEN,
    KILN_COMMAND_READ,
    KILN_COMMAND_WRITE,
} kiln_command;

// A request of protocol 1 has version 0.
typedef struct {
    uint32_t sequence;
    bool open; // of a reply
    unsigned version;
    kiln_command command;
    unsigned tag;
    uint8_t address;
    bool ascending; // of a request, in the same bit as `open`
} kiln_header;

// Each writes one block and returns the byte after it. Sequence numbers and tags wrap.
uint8_t *kiln_frame_put_header(uint8_t *bytes, const kiln_header *header);
uint8_t *kiln_frame_put_data(uint8_t *bytes, uint32_t data, uint32_t sequence);

// Each reads one block, and is false if it is not intact.
bool kiln_frame_get_header(const uint8_t *bytes, kiln_header *header);
bool kiln_frame_get_data(const uint8_t *bytes, uint32_t sequence, uint32_t *data);

// Protocol 2's words under one CRC.
size_t kiln_frame_burst_bytes(size_t words);
uint8_t *kiln_frame_put_burst(uint8_t *bytes, const uint32_t *words, size_t count,
                              uint32_t sequence);
bool kiln_frame_get_burst(const uint8_t *bytes, uint32_t sequence, uint32_t *words, size_t count);

// Finds headers in a stream of bytes. It starts zeroed.
typedef struct {
    uint8_t recent[KILN_BLOCK_BYTES];
} kiln_header_finder;

// True if `byte` completes an intact header.
bool kiln_header_find(kiln_header_finder *finder, uint8_t byte, kiln_header *header);

#endif
