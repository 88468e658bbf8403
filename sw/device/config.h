// Hardware configurations: the named ones of rtl/configs.def, and those that a file describes.
#ifndef KILN_CONFIG_H
#define KILN_CONFIG_H

#include <stdio.h>

#include "device/hooks.h"

enum { KILN_OPTION_TEXT = 1024 };

typedef struct {
    char name[KILN_OPTION_TEXT]; // or the file's path
    kiln_capacity capacity;
    uint32_t lanes;
    uint32_t latency;  // a single-flip iteration takes ceil(size / lanes) - 1 + latency cycles
    uint32_t replicas; // 0 is 1
    uint32_t rows;
    uint32_t mhz; // the default clock on a board; 0 if it has none
    bool from_file;
} kiln_config;

// NULL past the last.
const kiln_config *kiln_config_at(size_t index);

// The message for an unknown name lists the known ones.
const kiln_config *kiln_config_find(const char *name, kiln_error *error);

// An engine's name as --moves takes it; NULL for one that this library does not know.
const char *kiln_engine_name(uint32_t engine);

// Whether `has` is large and wide enough for `needs`.
bool kiln_loses_nothing(const kiln_capacity *has, const kiln_capacity *needs);

// The first that loses nothing. Failing that, the widest that has room, or else the largest.
const kiln_config *kiln_config_choose(const kiln_capacity *needs, kiln_error *error);

// The file format is in docs/hardware.md. Reading applies kiln_config_check().
bool kiln_config_read(const char *path, kiln_config *config, kiln_error *error);
void kiln_config_write(const kiln_config *config, FILE *stream);

// Fails, and gives the rule, if kiln_top would refuse these parameters.
bool kiln_config_check(const kiln_config *config, kiln_error *error);

// Verilog's $clog2.
uint32_t kiln_index_bits(uint32_t count);

// What sim/build.sh calls the configuration: its name or, for a file's, all of its parameters.
typedef struct {
    char text[128];
} kiln_config_tag;

kiln_config_tag kiln_config_tag_of(const kiln_config *config);

#endif
