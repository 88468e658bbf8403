#include "serial/link.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "serial/round.h"

// A round sends a window of accesses and learns how many were applied. Windows shrink on a bad
// line, and when a round takes longer than this many seconds.
enum { LARGEST_WINDOW = KILN_ROUND_ACCESSES, SMALLEST_WINDOW = 8, PATH_BYTES = 1024 };
static const double LONGEST_ROUND = 1;

struct kiln_link {
    char path[PATH_BYTES];
    kiln_line line;
    unsigned version;

    size_t queued, window;
    kiln_access queue[LARGEST_WINDOW];
    uint32_t *destinations[LARGEST_WINDOW]; // of the reads in the queue
    uint32_t sequence;                      // of queue[0]
    kiln_round round;

    // Reads that the board has made, whose values have not arrived.
    size_t owed;
    uint32_t *owed_to[KILN_BURST_WORDS];
    uint8_t first_owed; // among the board's results

    kiln_error failure;
    bool was_reset;
};

static bool check_step(kiln_link *link, const kiln_header *reply, size_t *steps) {
    if (!reply->open) {
        link->was_reset = true;
        return kiln_fail(&link->failure, KILN_ERROR_DEVICE, "the device on %s was reset",
                         link->path);
    }
    *steps = (reply->sequence - link->sequence) & KILN_SEQUENCE_MASK;
    return *steps <= link->round.steps ||
           kiln_fail(&link->failure, KILN_ERROR_DEVICE,
                     "the device on %s is out of step; is another program using it?", link->path);
}

static void retire(kiln_link *link, size_t applied) {
    for (size_t i = 0; i < applied; i++) {
        if (!link->queue[i].is_write) {
            link->owed_to[link->owed++] = link->destinations[i];
        }
    }
    link->queued -= applied;
    memmove(link->queue, link->queue + applied, link->queued * sizeof *link->queue);
    memmove(link->destinations, link->destinations + applied,
            link->queued * sizeof *link->destinations);
}

static void deliver(kiln_link *link, const uint32_t *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        *link->owed_to[i] = values[i];
    }
    link->owed -= count;
    link->first_owed += count;
    memmove(link->owed_to, link->owed_to + count, link->owed * sizeof *link->owed_to);
}

// Values that are owed come first, in rounds of their own.
static bool run_round(kiln_link *link) {
    kiln_round *round = &link->round;
    kiln_round_encode(round, link->version, link->sequence, link->queue,
                      link->owed ? 0 : KILN_MIN(link->queued, link->window));
    size_t words = KILN_MAX(KILN_MIN(link->owed + round->reads, link->window), (size_t)1);
    if (link->version > 1) {
        round->question.sequence = (uint32_t)words - 1;
        round->question.address = link->first_owed;
    }

    double began = kiln_now();
    kiln_reply reply;
    size_t steps = 0;
    if (!kiln_line_exchange(&link->line, round->bytes, round->byte_count, round->question, words,
                            &reply, &link->failure) ||
        !check_step(link, &reply.header, &steps)) {
        return false;
    }
    size_t applied = round->accesses_after[steps];
    link->sequence = reply.header.sequence;
    retire(link, applied);
    size_t delivered = reply.has_words ? KILN_MIN(link->owed, words) : 0;
    deliver(link, reply.words, delivered);

    bool went_well = steps == round->steps && reply.has_words && kiln_now() - began < LONGEST_ROUND;
    link->window = went_well ? KILN_MIN(link->window + applied, (size_t)LARGEST_WINDOW)
                             : KILN_MAX(link->window / 2, (size_t)SMALLEST_WINDOW);
    if (applied + delivered > 0) {
        kiln_line_note_progress(&link->line);
    }
    return true;
}

static bool is_healthy(const kiln_link *link, kiln_error *error) {
    return link->failure.status == KILN_OK ||
           kiln_fail(error, link->failure.status, "%s", link->failure.message);
}

bool kiln_link_flush(kiln_link *link, kiln_error *error) {
    kiln_line_note_progress(&link->line);
    while (link->failure.status == KILN_OK && link->queued + link->owed > 0 && run_round(link)) {
    }
    return is_healthy(link, error);
}

bool kiln_link_transfer(kiln_link *link, kiln_access *accesses, size_t count, kiln_error *error) {
    bool reads = false;
    for (size_t i = 0; i < count && link->failure.status == KILN_OK; i++) {
        reads |= !accesses[i].is_write;
        link->destinations[link->queued] = accesses[i].is_write ? NULL : &accesses[i].value;
        link->queue[link->queued++] = accesses[i];
        if (link->queued == LARGEST_WINDOW) {
            kiln_link_flush(link, NULL);
        }
    }
    return reads ? kiln_link_flush(link, error) : is_healthy(link, error);
}

bool kiln_link_is_lost(const kiln_link *link) {
    return link->failure.status != KILN_OK && !link->was_reset;
}

bool kiln_link_start_session(kiln_link *link, kiln_error *error) {
    link->failure.status = KILN_OK;
    link->was_reset = false;
    link->sequence = 0;
    link->queued = link->owed = link->first_owed = 0;
    link->window = SMALLEST_WINDOW;
    kiln_line_note_progress(&link->line);

    // A board of protocol 1 ignores the version, and answers with its own.
    kiln_header request = {.command = KILN_COMMAND_OPEN, .version = KILN_SERIAL_VERSION};
    kiln_reply reply;
    if (!kiln_line_exchange(&link->line, NULL, 0, request, 1, &reply, &link->failure)) {
        return is_healthy(link, error);
    }
    link->version = reply.header.version;
    if (link->version > KILN_SERIAL_VERSION) {
        kiln_set_error(
            &link->failure, KILN_ERROR_DEVICE,
            "the device on %s speaks serial protocol %u, and this Kiln speaks up to %d; use a "
            "bitstream and a command from the same release",
            link->path, reply.header.version, KILN_SERIAL_VERSION);
    }
    return is_healthy(link, error);
}

unsigned kiln_link_protocol(const kiln_link *link) {
    return link->version;
}

const kiln_line *kiln_link_line(const kiln_link *link) {
    return &link->line;
}

kiln_link *kiln_link_open(const char *path, uint64_t baud, kiln_error *error) {
    kiln_link *link = kiln_allocate(1, sizeof *link, error);
    if (!link) {
        return NULL;
    }
    snprintf(link->path, sizeof link->path, "%s", path);
    if (!kiln_port_open(&link->line.port, link->path, baud, error) ||
        !kiln_link_start_session(link, error)) {
        kiln_link_close(link);
        return NULL;
    }
    return link;
}

void kiln_link_close(kiln_link *link) {
    if (link) {
        kiln_link_flush(link, NULL);
        kiln_port_close(&link->line.port);
        free(link);
    }
}
