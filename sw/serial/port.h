// A raw 8N1 serial port on which nothing blocks past a deadline. It uses termios, because
// libserialport refuses pseudo-terminals, and with them simulators and socat.
#ifndef KILN_PORT_H
#define KILN_PORT_H

#include "base/base.h"

typedef struct {
    int descriptor;
    uint64_t baud;
    const char *path;
    bool has_low_latency;
} kiln_port;

// Takes the port for this caller alone. `path` must outlive it.
bool kiln_port_open(kiln_port *port, const char *path, uint64_t baud, kiln_error *error);
void kiln_port_close(kiln_port *port);

// Deadlines are on the clock of kiln_now(). A write that misses its deadline fails; a read that
// does stores a count of 0.
bool kiln_port_write(kiln_port *port, const uint8_t *bytes, size_t count, double deadline,
                     kiln_error *error);
bool kiln_port_read(kiln_port *port, uint8_t *bytes, size_t capacity, size_t *count,
                    double deadline, kiln_error *error);

// The time that `count` bytes spend on the wire.
double kiln_port_seconds(const kiln_port *port, size_t count);

#endif
