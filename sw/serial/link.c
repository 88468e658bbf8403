#include "serial/link.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "serial/frame.h"
#include "serial/port.h"

// A round sends a window of accesses and learns how many were applied. Windows shrink on a bad
// or slow line, and stay far below the range of the sequence numbers.
enum { LARGEST_WINDOW = 1024, SMALLEST_WINDOW = 8, PATH_BYTES = 1024 };

// Seconds. The first wait allows for a USB adapter's latency, and doubles up to the longest.
static const double FIRST_WAIT = 0.03, LONGEST_WAIT = 0.25, PATIENCE = 5;

typedef struct {
    kiln_command command;
    uint8_t address;
    uint32_t value;
} bus_access;

struct kiln_link {
    char path[PATH_BYTES];
    kiln_port port;
    kiln_reply_finder finder;
    size_t bytes_heard; // since the last progress
    double give_up_at;
    unsigned tag;

    uint32_t sequence; // of queue[0]
    size_t queued, window;
    bus_access queue[LARGEST_WINDOW]; // only the last may be a read
    uint32_t last_read;
    uint8_t outgoing[(2 * LARGEST_WINDOW + 1) * KILN_BLOCK_BYTES];

    kiln_error failure;
    bool was_reset;
};

static void note_progress(kiln_link *link) {
    link->give_up_at = kiln_now() + PATIENCE;
    link->bytes_heard = 0;
}

static bool give_up(kiln_link *link) {
    return kiln_fail(&link->failure, KILN_ERROR_DEVICE, "%s on %s for %g s at %" PRIu64 " baud; %s",
                     link->bytes_heard ? "nothing got through intact" : "the device was silent",
                     link->path, PATIENCE, link->port.baud,
                     link->bytes_heard ? "check --baud and the cable"
                                       : "check that it is powered and holds a Kiln bitstream, and "
                                         "that --port and --baud are right");
}

// Listens until a reply carries this round's tag, or until the deadline.
static bool listen_for_reply(kiln_link *link, double deadline, kiln_reply *reply, bool *found) {
    *found = false;
    size_t count;
    do {
        uint8_t bytes[KILN_REPLY_BYTES];
        if (!kiln_port_read(&link->port, bytes, sizeof bytes, &count, deadline, &link->failure)) {
            return false;
        }
        link->bytes_heard += count;
        for (size_t i = 0; i < count && !*found; i++) {
            // Version 0 is a request: a line that echoes.
            *found = kiln_reply_find(&link->finder, bytes[i], reply) &&
                     reply->header.tag == link->tag && reply->header.version != 0;
        }
    } while (count > 0 && !*found);
    return true;
}

// Sends `count` bytes of `outgoing`, which ask for a reply, then repeats `reminder` until one
// comes.
static bool exchange(kiln_link *link, size_t count, kiln_command reminder, kiln_reply *reply) {
    double wait = FIRST_WAIT;
    while (kiln_now() < link->give_up_at) {
        double on_wire = kiln_port_seconds(&link->port, count + KILN_REPLY_BYTES);
        bool found;
        if (!kiln_port_write(&link->port, link->outgoing, count, kiln_now() + on_wire + PATIENCE,
                             &link->failure) ||
            !listen_for_reply(link, kiln_now() + on_wire + wait, reply, &found)) {
            return false;
        }
        if (found) {
            link->tag = (link->tag + 1) & KILN_TAG_MASK;
            return true;
        }
        kiln_frame_put_header(link->outgoing,
                              &(kiln_header){.command = reminder, .tag = link->tag});
        count = KILN_BLOCK_BYTES;
        wait = KILN_MIN(2 * wait, LONGEST_WAIT);
    }
    return give_up(link);
}

// Writes to one address share a header. Returns the number of bytes.
static size_t encode_round(kiln_link *link, size_t accesses) {
    uint8_t *end = link->outgoing;
    kiln_header header = {.command = KILN_COMMAND_STATUS, .tag = link->tag};
    for (size_t i = 0; i < accesses; i++) {
        const bus_access *next = &link->queue[i];
        header.sequence = link->sequence + (uint32_t)i;
        if (next->command != header.command || next->address != header.address) {
            header.command = next->command;
            header.address = next->address;
            end = kiln_frame_put_header(end, &header);
        }
        if (next->command == KILN_COMMAND_WRITE) {
            end = kiln_frame_put_data(end, next->value, header.sequence);
        }
    }
    if (header.command == KILN_COMMAND_WRITE) {
        header.command = KILN_COMMAND_STATUS;
        end = kiln_frame_put_header(end, &header);
    }
    return (size_t)(end - link->outgoing);
}

static bool run_round(kiln_link *link) {
    size_t sent = KILN_MIN(link->queued, link->window);
    double began = kiln_now();
    kiln_reply reply = {0};
    if (!exchange(link, encode_round(link, sent), KILN_COMMAND_STATUS, &reply)) {
        return false;
    }
    if (!reply.header.open) {
        link->was_reset = true;
        return kiln_fail(&link->failure, KILN_ERROR_DEVICE, "the device on %s was reset",
                         link->path);
    }
    size_t applied = (reply.header.sequence - link->sequence) & KILN_SEQUENCE_MASK;
    if (applied > sent) {
        return kiln_fail(&link->failure, KILN_ERROR_DEVICE,
                         "the device on %s is out of step; is another program using it?",
                         link->path);
    }
    bool went_well = applied == sent && kiln_now() - began < LONGEST_WAIT;
    link->window = went_well ? KILN_MIN(link->window + sent, (size_t)LARGEST_WINDOW)
                             : KILN_MAX(link->window / 2, (size_t)SMALLEST_WINDOW);
    link->sequence = reply.header.sequence;
    link->last_read = reply.data;
    link->queued -= applied;
    memmove(link->queue, link->queue + applied, link->queued * sizeof *link->queue);
    if (applied > 0) {
        note_progress(link);
    }
    return true;
}

static bool is_healthy(const kiln_link *link, kiln_error *error) {
    return link->failure.status == KILN_OK ||
           kiln_fail(error, link->failure.status, "%s", link->failure.message);
}

bool kiln_link_flush(kiln_link *link, kiln_error *error) {
    note_progress(link);
    while (link->failure.status == KILN_OK && link->queued > 0 && run_round(link)) {
    }
    return is_healthy(link, error);
}

static bool enqueue(kiln_link *link, bus_access next, kiln_error *error) {
    if (!is_healthy(link, error)) {
        return false;
    }
    link->queue[link->queued++] = next;
    bool must_flush = link->queued == LARGEST_WINDOW || next.command == KILN_COMMAND_READ;
    return !must_flush || kiln_link_flush(link, error);
}

bool kiln_link_write(kiln_link *link, uint8_t address, uint32_t value, kiln_error *error) {
    return enqueue(link, (bus_access){KILN_COMMAND_WRITE, address, value}, error);
}

bool kiln_link_read(kiln_link *link, uint8_t address, uint32_t *value, kiln_error *error) {
    if (!enqueue(link, (bus_access){KILN_COMMAND_READ, address, 0}, error)) {
        return false;
    }
    *value = link->last_read;
    return true;
}

bool kiln_link_is_lost(const kiln_link *link) {
    return link->failure.status != KILN_OK && !link->was_reset;
}

bool kiln_link_start_session(kiln_link *link, kiln_error *error) {
    link->failure.status = KILN_OK;
    link->was_reset = false;
    link->sequence = 0;
    link->queued = 0;
    link->window = SMALLEST_WINDOW;
    note_progress(link);

    // A reply that an earlier session left on the line may carry the same tag.
    kiln_header request = {.command = KILN_COMMAND_OPEN};
    kiln_reply reply;
    do {
        request.tag = link->tag;
        kiln_frame_put_header(link->outgoing, &request);
        if (!exchange(link, KILN_BLOCK_BYTES, KILN_COMMAND_OPEN, &reply)) {
            return is_healthy(link, error);
        }
    } while (reply.header.command != KILN_COMMAND_OPEN);

    if (reply.header.version != KILN_SERIAL_VERSION) {
        kiln_set_error(&link->failure, KILN_ERROR_DEVICE,
                       "the device on %s speaks serial protocol %u, and this Kiln speaks %d; use a "
                       "bitstream and a command from the same release",
                       link->path, reply.header.version, KILN_SERIAL_VERSION);
    }
    return is_healthy(link, error);
}

kiln_link *kiln_link_open(const char *path, uint64_t baud, kiln_error *error) {
    kiln_link *link = kiln_allocate(1, sizeof *link, error);
    if (!link) {
        return NULL;
    }
    snprintf(link->path, sizeof link->path, "%s", path);
    if (!kiln_port_open(&link->port, link->path, baud, error) ||
        !kiln_link_start_session(link, error)) {
        kiln_link_close(link);
        return NULL;
    }
    return link;
}

void kiln_link_close(kiln_link *link) {
    if (link) {
        kiln_port_close(&link->port);
        free(link);
    }
}
