#include "serial/exchange.h"

#include <inttypes.h>
#include <math.h>

// Seconds. The first wait allows for a USB adapter's latency, and doubles up to the longest.
static const double FIRST_WAIT = 0.03, LONGEST_WAIT = 0.25, PATIENCE = 5;

// A simulated board is far slower than its baud rate. The host waits this many times longer than
// it expects, and forgets a slow round trip by this factor with each quicker one.
static const double WAIT_MARGIN = 2, SLOWNESS_DECAY = 0.9;

// A question has an even tag, and its reminders the next. After a few of them the bridge may be
// waiting for the rest of a burst, so later ones follow enough padding to end any.
enum { REMINDER = 1, REMINDERS_WITHOUT_PADDING = 2 };

void kiln_line_note_progress(kiln_line *line) {
    line->give_up_at = kiln_now() + PATIENCE;
    line->bytes_heard = 0;
}

static bool give_up(const kiln_line *line, kiln_error *error) {
    return kiln_fail(error, KILN_ERROR_DEVICE, "%s on %s for %g s at %" PRIu64 " baud; %s",
                     line->bytes_heard ? "nothing got through intact" : "the device was silent",
                     line->port.path, PATIENCE, line->port.baud,
                     line->bytes_heard ? "check --baud and the cable"
                                       : "check that it is powered and holds a Kiln bitstream, and "
                                         "that --port and --baud are right");
}

static double seconds_allowed(const kiln_line *line, size_t bytes) {
    return WAIT_MARGIN * fmax(line->slowness, 1) * kiln_port_seconds(&line->port, bytes);
}

static bool send_bytes(kiln_line *line, const uint8_t *bytes, size_t count, kiln_error *error) {
    line->traffic.bytes += count;
    double deadline = kiln_now() + kiln_port_seconds(&line->port, count) + PATIENCE;
    return kiln_port_write(&line->port, bytes, count, deadline, error);
}

static bool ask(kiln_line *line, const kiln_header *question, kiln_error *error) {
    uint8_t bytes[KILN_BLOCK_BYTES];
    kiln_frame_put_header(bytes, question);
    line->traffic.round_trips++;
    return send_bytes(line, bytes, sizeof bytes, error);
}

typedef enum { HEARD, TIMED_OUT, PORT_FAILED } hearing;

static hearing hear_byte(kiln_line *line, double deadline, uint8_t *byte, kiln_error *error) {
    if (line->next_incoming == line->incoming_count) {
        line->next_incoming = 0;
        if (!kiln_port_read(&line->port, line->incoming, sizeof line->incoming,
                            &line->incoming_count, deadline, error)) {
            return PORT_FAILED;
        }
        if (line->incoming_count == 0) {
            return TIMED_OUT;
        }
        line->bytes_heard += line->incoming_count;
        line->traffic.bytes += line->incoming_count;
    }
    *byte = line->incoming[line->next_incoming++];
    return HEARD;
}

// A line that only echoes gives back a request: version 0, or an open that has opened nothing.
static bool answers(const kiln_header *header, const kiln_header *question) {
    return (header->tag | REMINDER) == (question->tag | REMINDER) && header->version != 0 &&
           (question->command != KILN_COMMAND_OPEN ||
            (header->command == KILN_COMMAND_OPEN && header->open));
}

static hearing hear_header(kiln_line *line, const kiln_header *question, double deadline,
                           kiln_header *header, kiln_error *error) {
    kiln_header_finder finder = {0};
    for (;;) {
        uint8_t byte = 0;
        hearing heard = hear_byte(line, deadline, &byte, error);
        if (heard != HEARD ||
            (kiln_header_find(&finder, byte, header) && answers(header, question))) {
            return heard;
        }
    }
}

// The board is deaf until it has sent these, so the host waits for them even if it needs none.
static bool hear_words(kiln_line *line, size_t words, kiln_reply *reply, kiln_error *error) {
    bool is_burst = reply->header.version > 1;
    size_t count = is_burst ? kiln_frame_burst_bytes(words) : KILN_BLOCK_BYTES;
    double deadline = kiln_now() + FIRST_WAIT + seconds_allowed(line, count);
    uint8_t bytes[KILN_BURST_BYTES];
    hearing heard = HEARD;
    for (size_t i = 0; i < count && heard == HEARD; i++) {
        heard = hear_byte(line, deadline, &bytes[i], error);
    }
    uint32_t sequence = reply->header.sequence;
    reply->has_words =
        heard == HEARD && (is_burst ? kiln_frame_get_burst(bytes, sequence, reply->words, words)
                                    : kiln_frame_get_data(bytes, sequence, reply->words));
    return heard != PORT_FAILED;
}

// A read of protocol 1 is not asked again: a status request returns its value.
static bool remind(kiln_line *line, kiln_header question, unsigned earlier, kiln_error *error) {
    static const uint8_t padding[KILN_BURST_BYTES] = {0};
    question.tag |= REMINDER;
    if (question.command == KILN_COMMAND_READ) {
        question.command = KILN_COMMAND_STATUS;
    }
    bool pads = question.version > 1 && earlier >= REMINDERS_WITHOUT_PADDING;
    return send_bytes(line, padding, pads ? sizeof padding : 0, error) &&
           ask(line, &question, error);
}

static void learn_slowness(kiln_line *line, size_t bytes, double seconds) {
    double slowness = (seconds - FIRST_WAIT / WAIT_MARGIN) / kiln_port_seconds(&line->port, bytes);
    line->slowness = fmax(slowness, SLOWNESS_DECAY * line->slowness);
}

bool kiln_line_exchange(kiln_line *line, const uint8_t *requests, size_t count,
                        kiln_header question, size_t words, kiln_reply *reply, kiln_error *error) {
    line->tag = (line->tag + 2) & KILN_TAG_MASK;
    question.tag = line->tag;
    size_t bytes = count + (size_t)2 * KILN_BLOCK_BYTES;
    double began = kiln_now();
    if (began >= line->give_up_at) {
        return give_up(line, error);
    }
    if (!send_bytes(line, requests, count, error) || !ask(line, &question, error)) {
        return false;
    }

    // However slow the device has been, there must be time left for a reminder.
    double wait = FIRST_WAIT;
    double deadline = kiln_now() + wait + fmin(seconds_allowed(line, bytes), PATIENCE / 2);
    for (unsigned reminders = 0;; reminders++) {
        hearing heard = hear_header(line, &question, deadline, &reply->header, error);
        if (heard == HEARD) {
            break;
        }
        if (heard == TIMED_OUT && kiln_now() >= line->give_up_at) {
            return give_up(line, error);
        }
        if (heard == PORT_FAILED || !remind(line, question, reminders, error)) {
            return false;
        }
        wait = fmin(2 * wait, LONGEST_WAIT);
        deadline = kiln_now() + wait;
    }
    if (reply->header.tag == question.tag) {
        learn_slowness(line, bytes, kiln_now() - began);
    }
    return hear_words(line, words, reply, error);
}
