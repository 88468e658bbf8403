// The named hardware configurations.
#ifndef KILN_CONFIG_H
#define KILN_CONFIG_H

#include "device/device.h"

typedef struct {
    const char *name;
    kiln_capacity capacity;
    uint32_t lanes;
    uint32_t latency; // a single-flip iteration takes ceil(size / lanes) - 1 + latency cycles
} kiln_config;

// NULL past the last.
const kiln_config *kiln_config_at(size_t index);

// The message for an unknown name lists the known ones.
const kiln_config *kiln_config_find(const char *name, kiln_error *error);

// The value of a SETTING in rtl/configs.def; 0 if the configuration has none.
uint32_t kiln_config_setting(const char *name, const char *parameter);

// An engine's name as --moves takes it; NULL for one that this library does not know.
const char *kiln_engine_name(uint32_t engine);

// Whether `has` is large and wide enough for `needs`.
bool kiln_loses_nothing(const kiln_capacity *has, const kiln_capacity *needs);

// The first that loses nothing. Failing that, the widest that has room, or else the largest.
const kiln_config *kiln_config_choose(const kiln_capacity *needs, kiln_error *error);

#endif
