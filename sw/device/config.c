#include "device/config.h"

#include <stdio.h>
#include <string.h>

// Each CONFIG closes the row before it and leaves its own open, so that a SETTING can add to it.
// clang-format off
static const kiln_config rows[] = {{.name = "",
#define CONFIG(title, engine, size, lane_count, weight, bias, field, energy, cycles, purpose)      \
    }, {title, {KILN_CORE_##engine, size, {weight, bias, field, energy}}, lane_count, .latency = (cycles),
#define SETTING(name, parameter, value) SET_##parameter(value)
#define SET_REPLICAS(value) .replicas = (value),
#define SET_ROWS(value) .rows = (value),
#define SET_MHZ(value) .mhz = (value),
#define SET_RECORD_BITS(value)
#include "../../rtl/configs.def"
}};
// clang-format on

static const kiln_config *const configs = rows + 1;
enum { CONFIGS = KILN_COUNT(rows) - 1 };

const char *kiln_engine_name(uint32_t engine) {
    static const char *const names[] = {
#define ENGINE(name, number, folder) [number] = (folder),
#include "../../rtl/engines.def"
#undef ENGINE
    };
    return engine < KILN_COUNT(names) ? names[engine] : NULL;
}

const kiln_config *kiln_config_at(size_t index) {
    return index < CONFIGS ? &configs[index] : NULL;
}

const kiln_config *kiln_config_find(const char *name, kiln_error *error) {
    char known[512] = "";
    for (size_t i = 0; i < CONFIGS; i++) {
        if (strcmp(name, configs[i].name) == 0) {
            return &configs[i];
        }
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%.32s", used ? ", " : "", configs[i].name);
    }
    kiln_set_error(error, KILN_ERROR_INPUT, "no configuration is named '%s'; there are %s", name,
                   known);
    return NULL;
}

bool kiln_loses_nothing(const kiln_capacity *has, const kiln_capacity *needs) {
    return has->size >= needs->size && kiln_widths_hold(has->widths, needs->widths);
}

static bool comes_closer(const kiln_capacity *has, const kiln_capacity *rival, uint32_t size) {
    return rival->size < size
               ? has->size > rival->size
               : has->size >= size && has->widths.weight_bits > rival->widths.weight_bits;
}

const kiln_config *kiln_config_choose(const kiln_capacity *needs, kiln_error *error) {
    const kiln_config *closest = NULL;
    for (const kiln_config *config = configs; config < configs + CONFIGS; config++) {
        if (config->capacity.engine != needs->engine) {
            continue;
        }
        if (kiln_loses_nothing(&config->capacity, needs)) {
            return config;
        }
        if (!closest || comes_closer(&config->capacity, &closest->capacity, needs->size)) {
            closest = config;
        }
    }
    if (!closest) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "no configuration has an engine for these moves; use --backend model");
    }
    return closest;
}
