// NOLINTNEXTLINE(bugprone-reserved-identifier): for cfmakeraw, flock and the fast baud rates
#define _DEFAULT_SOURCE
#include "serial/port.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <linux/serial.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { BITS_PER_BYTE = 10 };

static const struct {
    uint64_t baud;
    speed_t speed;
} speeds[] = {
#define RATE(baud) {baud, B##baud},
#include "serial/rates.def"
};

static bool find_speed(uint64_t baud, speed_t *speed, kiln_error *error) {
    char known[KILN_COUNT(speeds) * 12] = "";
    for (size_t i = 0; i < KILN_COUNT(speeds); i++) {
        if (speeds[i].baud == baud) {
            *speed = speeds[i].speed;
            return true;
        }
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%" PRIu64, i ? ", " : "", speeds[i].baud);
    }
    return kiln_fail(error, KILN_ERROR_INPUT, "--baud %" PRIu64 " is not one of %s", baud, known);
}

static bool port_fault(const kiln_port *port, const char *action, kiln_error *error) {
    return kiln_fail(error, KILN_ERROR_DEVICE, "cannot %s %s: %s%s", action, port->path,
                     strerror(errno), errno == EACCES ? " (are you in the dialout group?)" : "");
}

// FTDI adapters otherwise hold back each reply for 16 ms. A driver may ignore the flag in silence.
static bool ask_for_low_latency(int descriptor) {
    struct serial_struct settings;
    if (ioctl(descriptor, TIOCGSERIAL, &settings) != 0) {
        return false;
    }
    settings.flags |= ASYNC_LOW_LATENCY;
    return ioctl(descriptor, TIOCSSERIAL, &settings) == 0 &&
           ioctl(descriptor, TIOCGSERIAL, &settings) == 0 && (settings.flags & ASYNC_LOW_LATENCY);
}

static bool configure(kiln_port *port, speed_t speed, kiln_error *error) {
    struct termios settings;
    if (tcgetattr(port->descriptor, &settings) != 0) {
        return kiln_fail(error, KILN_ERROR_INPUT, "%s is not a serial port", port->path);
    }
    if (flock(port->descriptor, LOCK_EX | LOCK_NB) != 0) {
        return kiln_fail(error, KILN_ERROR_DEVICE, "%s is in use by another program", port->path);
    }
    cfmakeraw(&settings);
    settings.c_iflag &= ~(tcflag_t)IXOFF;
    settings.c_cflag &= ~(tcflag_t)(CSTOPB | CRTSCTS);
    settings.c_cflag |= CLOCAL | CREAD;
    if (cfsetspeed(&settings, speed) != 0 || tcsetattr(port->descriptor, TCSANOW, &settings) != 0 ||
        tcflush(port->descriptor, TCIFLUSH) != 0) {
        return port_fault(port, "set up", error);
    }
    port->has_low_latency = ask_for_low_latency(port->descriptor);
    return true;
}

bool kiln_port_open(kiln_port *port, const char *path, uint64_t baud, kiln_error *error) {
    *port = (kiln_port){.descriptor = -1, .baud = baud, .path = path};
    speed_t speed;
    if (!find_speed(baud, &speed, error)) {
        return false;
    }
    port->descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->descriptor < 0) {
        return port_fault(port, "open", error);
    }
    if (!configure(port, speed, error)) {
        kiln_port_close(port);
        return false;
    }
    return true;
}

void kiln_port_close(kiln_port *port) {
    if (port->descriptor >= 0) {
        close(port->descriptor);
        port->descriptor = -1;
    }
}

// False once the deadline has passed. A signal only ends the wait early.
static bool wait_for(const kiln_port *port, short event, double deadline) {
    double left = deadline - kiln_now();
    if (left <= 0) {
        return false;
    }
    struct pollfd watched = {.fd = port->descriptor, .events = event};
    poll(&watched, 1, (int)ceil(left * 1000));
    return true;
}

static bool would_block(void) {
    return errno == EAGAIN || errno == EINTR;
}

bool kiln_port_write(kiln_port *port, const uint8_t *bytes, size_t count, double deadline,
                     kiln_error *error) {
    while (count > 0) {
        ssize_t written = write(port->descriptor, bytes, count);
        if (written > 0) {
            bytes += written;
            count -= (size_t)written;
        } else if (written < 0 && !would_block()) {
            return port_fault(port, "write to", error);
        } else if (!wait_for(port, POLLOUT, deadline)) {
            return kiln_fail(error, KILN_ERROR_DEVICE, "%s has stopped taking data", port->path);
        }
    }
    return true;
}

bool kiln_port_read(kiln_port *port, uint8_t *bytes, size_t capacity, size_t *count,
                    double deadline, kiln_error *error) {
    *count = 0;
    while (wait_for(port, POLLIN, deadline)) {
        ssize_t got = read(port->descriptor, bytes, capacity);
        if (got > 0) {
            *count = (size_t)got;
            break;
        }
        if (got == 0) {
            return kiln_fail(error, KILN_ERROR_DEVICE, "%s was disconnected", port->path);
        }
        if (!would_block()) {
            return port_fault(port, "read from", error);
        }
    }
    return true;
}

double kiln_port_seconds(const kiln_port *port, size_t count) {
    return (double)(count * BITS_PER_BYTE) / (double)port->baud;
}
