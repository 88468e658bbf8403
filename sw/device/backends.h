// The back ends, which kiln_device_open() chooses among.
#ifndef KILN_BACKENDS_H
#define KILN_BACKENDS_H

#include "device/device.h"

typedef kiln_device *kiln_backend_fn(const kiln_device_options *options, const kiln_demand *demand,
                                     kiln_error *error);

kiln_backend_fn kiln_model_open;
kiln_backend_fn kiln_float_open;
kiln_backend_fn kiln_rtl_open; // serves both `rtl` and `cosim`
kiln_backend_fn kiln_serial_open;
kiln_backend_fn kiln_uio_open;
kiln_backend_fn kiln_bus_open;

// Checks the part of the demand that no scaling can mend.
bool kiln_device_meets(const kiln_device *device, const kiln_demand *demand, kiln_error *error);

#endif
