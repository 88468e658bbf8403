// Turns the first accesses of a queue into the requests of one round trip, in either protocol.
#ifndef KILN_ROUND_H
#define KILN_ROUND_H

#include "kiln/driver.h"
#include "serial/frame.h"

// Far below the range of the sequence numbers.
enum { KILN_ROUND_ACCESSES = 1024 };

typedef struct {
    uint8_t bytes[KILN_ROUND_ACCESSES * (2 * KILN_BLOCK_BYTES + 1)];
    size_t byte_count;

    // A step is what takes one sequence number: an access in protocol 1, a burst in protocol 2.
    // After k steps, accesses_after[k] accesses are done.
    size_t steps;
    uint16_t accesses_after[KILN_ROUND_ACCESSES + 1];
    size_t reads;

    // In protocol 1 a read ends the round, and is the question that gets the reply.
    kiln_header question;
} kiln_round;

// Takes `count` accesses, or fewer if their reads would not fit in one reply.
void kiln_round_encode(kiln_round *round, unsigned version, uint32_t sequence,
                       const kiln_access *accesses, size_t count);

#endif
