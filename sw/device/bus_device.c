// The back ends for a core on a bus: a memory-mapped device, or a program's own functions.
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "device/backends.h"
#include "device/hardware.h"

enum { REGISTER_BYTES = (UINT8_MAX + 1) * sizeof(uint32_t) };

// Seconds. Polls are so quick here that their count says little about a stuck core.
static const double PATIENCE = 5;

typedef struct {
    kiln_hardware hardware;
    int descriptor; // -1 if there is none
    void *mapping;
    size_t mapped_bytes;
} bus_device;

static bool read_mapped(void *registers, uint8_t word, uint32_t *value) {
    *value = ((const volatile uint32_t *)registers)[word];
    return true;
}

static bool write_mapped(void *registers, uint8_t word, uint32_t value) {
    ((volatile uint32_t *)registers)[word] = value;
    return true;
}

static void close_device(kiln_device *device) {
    bus_device *core = (bus_device *)device;
    if (core->mapping) {
        munmap(core->mapping, core->mapped_bytes);
    }
    if (core->descriptor >= 0) {
        close(core->descriptor);
    }
    free(core);
}

static bus_device *new_device(kiln_error *error) {
    bus_device *core = kiln_allocate(1, sizeof *core, error);
    if (core) {
        core->descriptor = -1;
        core->hardware.patience = PATIENCE;
        core->hardware.device.close = close_device;
    }
    return core;
}

static kiln_device *kept_if(bool opened, bus_device *core) {
    if (!opened && core) {
        close_device(&core->hardware.device);
    }
    return opened ? &core->hardware.device : NULL;
}

kiln_device *kiln_bus_open(const kiln_device_options *options, const kiln_demand *demand,
                           kiln_error *error) {
    if (!options->bus.read || !options->bus.write) {
        kiln_set_error(error, KILN_ERROR_INPUT, "the bus needs both a read and a write function");
        return NULL;
    }
    bus_device *core = new_device(error);
    return kept_if(core &&
                       kiln_hardware_open(&core->hardware, demand->hooks, options->bus, error) &&
                       kiln_hardware_is_as_named(&core->hardware, options, "the bus", error),
                   core);
}

// A UIO device maps whole pages, and sysfs says where in the first one its registers begin.
static bool find_uio_offset(dev_t device, size_t *offset) {
    char path[64];
    snprintf(path, sizeof path, "/sys/dev/char/%u:%u/maps/map0/offset", major(device),
             minor(device));
    FILE *file = fopen(path, "re");
    if (!file) {
        return false;
    }
    char text[32];
    bool found = fgets(text, sizeof text, file) != NULL;
    fclose(file);
    *offset = found ? strtoul(text, NULL, 16) : 0;
    return found && *offset % sizeof(uint32_t) == 0;
}

// A regular file serves too, as a PCI device's memory is one in sysfs.
static bool find_registers(int descriptor, size_t *offset) {
    struct stat status;
    *offset = 0;
    return fstat(descriptor, &status) == 0 &&
           (S_ISCHR(status.st_mode) ? find_uio_offset(status.st_rdev, offset)
                                    : S_ISREG(status.st_mode) && status.st_size >= REGISTER_BYTES);
}

static bool map_registers(bus_device *core, const char *path, kiln_bus *bus, kiln_error *error) {
    core->descriptor = open(path, O_RDWR | O_SYNC | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (core->descriptor < 0) {
        return kiln_fail(error, KILN_ERROR_DEVICE, "cannot open %s: %s", path, strerror(errno));
    }
    size_t offset;
    if (!find_registers(core->descriptor, &offset)) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "%s is neither a UIO device nor a file of %d bytes or more", path,
                         REGISTER_BYTES);
    }
    if (flock(core->descriptor, LOCK_EX | LOCK_NB) != 0) {
        return kiln_fail(error, KILN_ERROR_DEVICE, "%s is in use by another program", path);
    }
    core->mapped_bytes = offset + REGISTER_BYTES;
    void *mapping =
        mmap(NULL, core->mapped_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, core->descriptor, 0);
    if (mapping == MAP_FAILED) {
        return kiln_fail(error, KILN_ERROR_DEVICE, "cannot map %s: %s", path, strerror(errno));
    }
    core->mapping = mapping;
    *bus = (kiln_bus){read_mapped, write_mapped, (char *)mapping + offset};
    return true;
}

kiln_device *kiln_uio_open(const kiln_device_options *options, const kiln_demand *demand,
                           kiln_error *error) {
    if (!options->port[0]) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "--backend uio needs --port, such as --port /dev/uio0");
        return NULL;
    }
    bus_device *core = new_device(error);
    if (!core) {
        return NULL;
    }
    core->hardware.sleeps = true;
    kiln_bus bus;
    return kept_if(map_registers(core, options->port, &bus, error) &&
                       kiln_hardware_open(&core->hardware, demand->hooks, bus, error) &&
                       kiln_hardware_is_as_named(&core->hardware, options, options->port, error),
                   core);
}
