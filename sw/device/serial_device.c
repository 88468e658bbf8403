// A board on a serial port. The link mends lost and damaged bytes; this file mends a board that
// has lost its problem, by loading it again. A run repeats exactly, so the answer is the same.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "device/backends.h"
#include "device/config.h"
#include "device/hardware.h"
#include "serial/link.h"

enum { ATTEMPTS = 3 };

typedef struct {
    kiln_hardware hardware;
    kiln_link *link;
    kiln_batch_bus bus;
    uint16_t *start; // a run may overwrite its job's
} serial_device;

static bool transfer(void *context, kiln_access *accesses, size_t count) {
    serial_device *serial = context;
    return kiln_link_transfer(serial->link, accesses, count, &serial->hardware.bus_error);
}

static bool identify(serial_device *serial, kiln_error *error) {
    serial->bus = (kiln_batch_bus){transfer, serial};
    return kiln_hardware_open(&serial->hardware, serial->hardware.device.hooks,
                              kiln_bus_of_batches(&serial->bus), error);
}

// The board may have been given another bitstream meanwhile.
static bool reconnect(serial_device *serial, kiln_error *error) {
    kiln_device *device = &serial->hardware.device;
    kiln_device before = *device;
    bool connected = kiln_link_start_session(serial->link, error) && identify(serial, error);
    bool same = memcmp(&device->capacity, &before.capacity, sizeof before.capacity) == 0;
    *device = before;
    return connected && (same || kiln_fail(error, KILN_ERROR_DEVICE,
                                           "the board came back with another configuration"));
}

static bool send_image(serial_device *serial, kiln_error *error) {
    return kiln_hardware_load(&serial->hardware.device, serial->hardware.image, error) &&
           kiln_link_flush(serial->link, error);
}

// Runs the job, or with none just loads the image.
static bool persist(serial_device *serial, const kiln_job *job, kiln_outcome *outcome,
                    kiln_error *error) {
    kiln_error fault = {0};
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        bool again = attempt > 0;
        if ((!again || reconnect(serial, &fault)) &&
            ((job && !again) || send_image(serial, &fault)) &&
            (!job || kiln_hardware_run(&serial->hardware.device, job, outcome, &fault))) {
            return true;
        }
        if (fault.status != KILN_ERROR_DEVICE || kiln_link_is_lost(serial->link)) {
            return kiln_fail(error, fault.status, "%s", fault.message);
        }
    }
    return kiln_fail(error, KILN_ERROR_DEVICE, "%s; gave up after %d attempts", fault.message,
                     ATTEMPTS);
}

static bool load(kiln_device *device, const void *image, kiln_error *error) {
    serial_device *serial = (serial_device *)device;
    serial->hardware.image = image;
    free(serial->start);
    serial->start = kiln_allocate(device->hooks->needs(image).size, sizeof *serial->start, error);
    return serial->start && persist(serial, NULL, NULL, error);
}

static bool run(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                kiln_error *error) {
    serial_device *serial = (serial_device *)device;
    kiln_job repeatable = *job;
    if (job->start) {
        repeatable.start =
            memcpy(serial->start, job->start,
                   device->hooks->needs(serial->hardware.image).size * sizeof *job->start);
    }
    return persist(serial, &repeatable, outcome, error);
}

static void close_device(kiln_device *device) {
    serial_device *serial = (serial_device *)device;
    kiln_link_close(serial->link);
    free(serial->start);
    free(serial);
}

static void report(const kiln_device *device, kiln_monitor *monitor, kiln_notes *notes) {
    const kiln_link *link = ((const serial_device *)device)->link;
    const kiln_line *line = kiln_link_line(link);
    kiln_say(monitor,
             "serial protocol %u: %" PRIu64 " round trips, %" PRIu64 " bytes, %.3f s on the wire",
             kiln_link_protocol(link), line->traffic.round_trips, line->traffic.bytes,
             kiln_port_seconds(&line->port, line->traffic.bytes));
    if (!line->port.has_low_latency) {
        kiln_notes_add(notes,
                       "%s refused low latency, so each of the %" PRIu64
                       " round trips may have waited for "
                       "the adapter's timer (16 ms on FTDI's); see latency_timer in docs/serial.md",
                       line->port.path, line->traffic.round_trips);
    }
}

kiln_device *kiln_serial_open(const kiln_device_options *options, const kiln_demand *demand,
                              kiln_error *error) {
    if (!options->port[0]) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "--backend serial needs --port, such as --port /dev/ttyUSB1");
        return NULL;
    }
    if (options->config[0] && !kiln_given_config(options, error)) {
        return NULL;
    }
    serial_device *serial = kiln_allocate(1, sizeof *serial, error);
    if (!serial) {
        return NULL;
    }
    kiln_device *device = &serial->hardware.device;
    device->hooks = demand->hooks;
    serial->link =
        kiln_link_open(options->port, options->baud ? options->baud : KILN_DEFAULT_BAUD, error);
    if (!serial->link || !identify(serial, error) ||
        !kiln_hardware_is_as_named(&serial->hardware, options, options->port, error)) {
        close_device(device);
        return NULL;
    }
    serial->hardware.sleeps = true;
    device->load = load;
    device->run = run;
    device->close = close_device;
    device->report = report;
    return device;
}
