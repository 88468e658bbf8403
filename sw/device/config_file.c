// A configuration as a file of "key = value" lines. rtl/flow/config.sh reads the same format.
#include <errno.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "device/config.h"

enum { FORMAT = 1, LONGEST_LINE = 256, MOST_DIGITS = 6, MOST_ENGINES = 16 };

static const struct {
    const char *name;
    size_t place;
    bool optional;
    uint32_t otherwise;
} keys[] = {
    {"engine", offsetof(kiln_config, capacity.engine), false, 0},
    {"size", offsetof(kiln_config, capacity.size), false, 0},
    {"lanes", offsetof(kiln_config, lanes), false, 0},
    {"weight_bits", offsetof(kiln_config, capacity.widths.weight_bits), false, 0},
    {"bias_bits", offsetof(kiln_config, capacity.widths.bias_bits), false, 0},
    {"field_bits", offsetof(kiln_config, capacity.widths.field_bits), false, 0},
    {"energy_bits", offsetof(kiln_config, capacity.widths.energy_bits), false, 0},
    {"latency", offsetof(kiln_config, latency), false, 0},
    {"replicas", offsetof(kiln_config, replicas), true, 1},
    {"rows", offsetof(kiln_config, rows), true, 0},
    {"mhz", offsetof(kiln_config, mhz), true, 0},
};

enum { ENGINE_KEY = 0, KEYS = KILN_COUNT(keys), CLOCK_KEY = KEYS - 1 };

static uint32_t value_of(const kiln_config *config, size_t key) {
    uint32_t value = 0;
    memcpy(&value, (const char *)config + keys[key].place, sizeof value);
    return value;
}

static void set_value(kiln_config *config, size_t key, uint32_t value) {
    memcpy((char *)config + keys[key].place, &value, sizeof value);
}

typedef struct {
    kiln_config *config;
    unsigned line;
    bool has_format;
    bool given[KEYS];
} reader;

#define refuse_line(self, error, format, ...)                                                      \
    kiln_fail(error, KILN_ERROR_INPUT, "%s:%u: " format, (self)->config->name, (self)->line,       \
              __VA_ARGS__)

static bool take_engine(reader *self, const char *text, kiln_error *error) {
    char known[LONGEST_LINE] = "";
    for (uint32_t engine = 0; engine < MOST_ENGINES; engine++) {
        const char *name = kiln_engine_name(engine);
        if (name && strcmp(name, text) == 0) {
            self->config->capacity.engine = engine;
            return true;
        }
        size_t used = strlen(known);
        if (name) {
            snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", name);
        }
    }
    return refuse_line(self, error, "the engine must be one of %s, not '%s'", known, text);
}

static bool take_format(reader *self, const char *name, const char *text, kiln_error *error) {
    self->has_format = true;
    if (strcmp(name, "format") != 0) {
        return refuse_line(self, error, "a configuration begins with 'format = %d'", FORMAT);
    }
    return (text[0] == '0' + FORMAT && !text[1]) ||
           refuse_line(self, error, "this is format %s, and this Kiln reads format %d", text,
                       FORMAT);
}

static bool take_setting(reader *self, const char *name, const char *text, kiln_error *error) {
    size_t key = 0;
    while (key < KEYS && strcmp(keys[key].name, name) != 0) {
        key++;
    }
    if (key == KEYS) {
        return refuse_line(self, error, "there is no setting '%s'", name);
    }
    if (self->given[key]) {
        return refuse_line(self, error, "%s is set twice", name);
    }
    self->given[key] = true;
    if (key == ENGINE_KEY) {
        return take_engine(self, text, error);
    }
    if (text[strspn(text, "0123456789")] || strlen(text) > MOST_DIGITS) {
        return refuse_line(self, error, "%s must be a whole number below a million, not '%s'", name,
                           text);
    }
    set_value(self->config, key, (uint32_t)strtoul(text, NULL, 10));
    return true;
}

static bool take_line(reader *self, char *line, kiln_error *error) {
    line[strcspn(line, "#")] = '\0';
    if (!line[strspn(line, " \t\r\n")]) {
        return true;
    }
    char name[32];
    char text[32];
    char more = 0;
    if (sscanf(line, " %31[a-z_] = %31[a-z0-9_.+-] %c", name, text, &more) != 2) {
        return refuse_line(self, error, "expected a line like '%s'",
                           self->has_format ? "size = 256" : "format = 1");
    }
    return self->has_format ? take_setting(self, name, text, error)
                            : take_format(self, name, text, error);
}

static bool take_lines(reader *self, FILE *file, kiln_error *error) {
    char *line = NULL;
    size_t room = 0;
    bool taken = true;
    while (taken && getline(&line, &room, file) >= 0) {
        self->line++;
        taken = take_line(self, line, error);
    }
    free(line);
    return taken && (!ferror(file) || kiln_fail(error, KILN_ERROR_INPUT, "cannot read %s: %s",
                                                self->config->name, strerror(errno)));
}

static bool complete(const reader *self, kiln_error *error) {
    for (size_t key = 0; key < KEYS; key++) {
        if (!self->given[key] && !keys[key].optional) {
            return kiln_fail(error, KILN_ERROR_INPUT, "%s does not set %s", self->config->name,
                             keys[key].name);
        }
        if (!self->given[key]) {
            set_value(self->config, key, keys[key].otherwise);
        }
    }
    return true;
}

bool kiln_config_read(const char *path, kiln_config *config, kiln_error *error) {
    FILE *file = fopen(path, "r");
    if (!file) {
        return kiln_fail(error, KILN_ERROR_INPUT, "cannot open the configuration %s: %s", path,
                         strerror(errno));
    }
    *config = (kiln_config){.from_file = true};
    snprintf(config->name, sizeof config->name, "%s", path);
    reader self = {.config = config};
    bool taken = take_lines(&self, file, error);
    fclose(file);
    return taken && complete(&self, error) && kiln_config_check(config, error);
}

void kiln_config_write(const kiln_config *config, FILE *stream) {
    fprintf(stream, "format = %d\nengine = %s\n", FORMAT,
            kiln_engine_name(config->capacity.engine));
    for (size_t key = ENGINE_KEY + 1; key < KEYS; key++) {
        if (!keys[key].optional || value_of(config, key) > keys[key].otherwise) {
            fprintf(stream, "%s = %u\n", keys[key].name, value_of(config, key));
        }
    }
}

kiln_config_tag kiln_config_tag_of(const kiln_config *config) {
    kiln_config_tag tag;
    snprintf(tag.text, sizeof tag.text, "%.64s", config->from_file ? "file" : config->name);
    for (size_t key = 0; config->from_file && key < CLOCK_KEY; key++) {
        size_t used = strlen(tag.text);
        snprintf(tag.text + used, sizeof tag.text - used, "-%u", value_of(config, key));
    }
    return tag;
}
