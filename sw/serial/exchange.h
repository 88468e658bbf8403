// One round trip on a serial port: requests go out, and the host asks again until a reply comes.
#ifndef KILN_EXCHANGE_H
#define KILN_EXCHANGE_H

#include "serial/frame.h"
#include "serial/port.h"

typedef struct {
    uint64_t round_trips, bytes; // the bytes of both directions
} kiln_traffic;

// It starts zeroed, with an open port.
typedef struct {
    kiln_port port;
    kiln_traffic traffic;

    unsigned tag;
    double slowness; // how many times longer than its baud rate says the device takes
    double give_up_at;
    size_t bytes_heard; // since the last progress

    uint8_t incoming[KILN_BURST_BYTES];
    size_t next_incoming, incoming_count;
} kiln_line;

typedef struct {
    kiln_header header;
    bool has_words; // they can be damaged after an intact header
    uint32_t words[KILN_BURST_WORDS];
} kiln_reply;

// An exchange fails once there has been no progress for a few seconds.
void kiln_line_note_progress(kiln_line *line);

// Sends `count` bytes of requests that get no reply, and then `question` with a tag of its own. In
// protocol 2 the reply has `words` words; in protocol 1 it has one.
bool kiln_line_exchange(kiln_line *line, const uint8_t *requests, size_t count,
                        kiln_header question, size_t words, kiln_reply *reply, kiln_error *error);

#endif
