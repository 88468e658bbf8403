#include "device/config.h"

#include <stdio.h>
#include <string.h>

static const kiln_config configs[] = {
#define CONFIG(name, engine, size, lanes, weight, bias, field, energy, latency, purpose)           \
    {name, {KILN_CORE_##engine, size, {weight, bias, field, energy}}, lanes, latency},
#include "../../rtl/configs.def"
};

uint32_t kiln_config_setting(const char *name, const char *parameter) {
    static const struct {
        const char *name;
        const char *parameter;
        uint32_t value;
    } settings[] = {
#undef CONFIG
#undef SETTING
#define CONFIG(...)
#define SETTING(name, parameter, value) {name, #parameter, value},
#include "../../rtl/configs.def"
    };
    for (size_t i = 0; i < KILN_COUNT(settings); i++) {
        if (strcmp(settings[i].name, name) == 0 && strcmp(settings[i].parameter, parameter) == 0) {
            return settings[i].value;
        }
    }
    return 0;
}

const char *kiln_engine_name(uint32_t engine) {
    static const char *const names[] = {
#define ENGINE(name, number, folder) [number] = (folder),
#include "../../rtl/engines.def"
#undef ENGINE
    };
    return engine < KILN_COUNT(names) ? names[engine] : NULL;
}

const kiln_config *kiln_config_at(size_t index) {
    return index < KILN_COUNT(configs) ? &configs[index] : NULL;
}

const kiln_config *kiln_config_find(const char *name, kiln_error *error) {
    char known[512] = "";
    for (size_t i = 0; i < KILN_COUNT(configs); i++) {
        if (strcmp(name, configs[i].name) == 0) {
            return &configs[i];
        }
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", configs[i].name);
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
    for (const kiln_config *config = configs; config < configs + KILN_COUNT(configs); config++) {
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
