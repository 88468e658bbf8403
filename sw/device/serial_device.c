// A board on a serial port. The link mends lost and damaged bytes; this file mends a board that
// has lost its problem, by loading it again. A run repeats exactly, so the answer is the same.
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "device/backends.h"
#include "device/config.h"
#include "device/hardware.h"
#include "serial/link.h"

enum { ATTEMPTS = 3 };

// The host sleeps between polls for this share of the run so far, and at most this many seconds.
static const double NAP_SHARE = 0.05, LONGEST_NAP = 0.01;

typedef struct {
    kiln_hardware hardware;
    kiln_link *link;
    double run_began;
    uint16_t *start; // a run may overwrite its job's
} serial_device;

static bool read_word(void *context, uint8_t word, uint32_t *value) {
    serial_device *serial = context;
    return kiln_link_read(serial->link, word, value, &serial->hardware.bus_error);
}

static bool write_word(void *context, uint8_t word, uint32_t value) {
    serial_device *serial = context;
    return kiln_link_write(serial->link, word, value, &serial->hardware.bus_error);
}

static void nap(kiln_hardware *hardware) {
    serial_device *serial = (serial_device *)hardware;
    double seconds = fmin(NAP_SHARE * (kiln_now() - serial->run_began), LONGEST_NAP);
    nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
}

static bool identify(serial_device *serial, kiln_error *error) {
    return kiln_hardware_open(&serial->hardware, serial->hardware.device.hooks,
                              (kiln_bus){read_word, write_word, serial}, error);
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

static bool anneal(serial_device *serial, const kiln_job *job, kiln_outcome *outcome,
                   kiln_error *error) {
    serial->run_began = kiln_now();
    return kiln_hardware_run(&serial->hardware.device, job, outcome, error) &&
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
            (!job || anneal(serial, job, outcome, &fault))) {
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

static bool is_as_named(const kiln_device *device, const kiln_device_options *options,
                        kiln_error *error) {
    return !options->config[0] || strcmp(options->config, device->config) == 0 ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "the board on %s holds %s%s, not %s; leave out --config to use it as it is",
                     options->port, device->config[0] ? "configuration " : "a custom configuration",
                     device->config, options->config);
}

kiln_device *kiln_serial_open(const kiln_device_options *options, const kiln_demand *demand,
                              kiln_error *error) {
    if (!options->port[0]) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "--backend serial needs --port, such as --port /dev/ttyUSB1");
        return NULL;
    }
    if (options->config[0] && !kiln_config_find(options->config, error)) {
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
    if (!serial->link || !identify(serial, error) || !is_as_named(device, options, error)) {
        close_device(device);
        return NULL;
    }
    serial->hardware.wait = nap;
    device->load = load;
    device->run = run;
    device->close = close_device;
    return device;
}
