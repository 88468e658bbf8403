// Register accesses over a serial port, each applied exactly once and in order, however many bytes
// the line loses or damages. Every call returns within a few seconds of the last progress.
#ifndef KILN_LINK_H
#define KILN_LINK_H

#include "kiln/driver.h"
#include "serial/exchange.h"

enum { KILN_DEFAULT_BAUD = 2000000 };

typedef struct kiln_link kiln_link;

// Opens the port and a session on it, in the newest protocol that the board speaks.
kiln_link *kiln_link_open(const char *path, uint64_t baud, kiln_error *error);
void kiln_link_close(kiln_link *link);

// Writes are queued, and travel in bursts. A read, a flush or closing the link completes them.
bool kiln_link_transfer(kiln_link *link, kiln_access *accesses, size_t count, kiln_error *error);
bool kiln_link_flush(kiln_link *link, kiln_error *error);

// After a failure, every access fails alike until a new session starts. That mends a reset of the
// device; after any other failure the link is lost.
bool kiln_link_is_lost(const kiln_link *link);
bool kiln_link_start_session(kiln_link *link, kiln_error *error);

unsigned kiln_link_protocol(const kiln_link *link);

// The port, and what has gone through it.
const kiln_line *kiln_link_line(const kiln_link *link);

#endif
