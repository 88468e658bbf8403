#include "solve/tuning.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "search/options.h"

static const kiln_constant constants[] = {
#define COUNT(name, value, least, most, meaning)                                                   \
    {#name, value, least, most, meaning, true, offsetof(kiln_tuning, name)},
#define NUMBER(name, value, least, most, meaning)                                                  \
    {#name, value, least, most, meaning, false, offsetof(kiln_tuning, name)},
#include "search/tuning.def"
#undef COUNT
#undef NUMBER
};

const kiln_constant *kiln_constant_at(size_t index) {
    return index < KILN_COUNT(constants) ? &constants[index] : NULL;
}

static void store(kiln_tuning *tuning, const kiln_constant *constant, double value) {
    void *place = (char *)tuning + constant->place;
    if (constant->whole) {
        *(int *)place = (int)value;
    } else {
        *(double *)place = value;
    }
}

kiln_tuning kiln_tuning_default(void) {
    kiln_tuning tuning = {0};
    for (size_t i = 0; i < KILN_COUNT(constants); i++) {
        store(&tuning, &constants[i], constants[i].value);
    }
    return tuning;
}

static bool assign(kiln_tuning *tuning, const char *name, const char *text, kiln_error *error) {
    for (size_t i = 0; i < KILN_COUNT(constants); i++) {
        const kiln_constant *constant = &constants[i];
        if (strcmp(name, constant->name) != 0) {
            continue;
        }
        double value = 0;
        if (!kiln_option_number(text, &value) || value < constant->least ||
            value > constant->most || (constant->whole && value != floor(value))) {
            return kiln_fail(
                error, KILN_ERROR_INPUT, "--tune %s takes a %snumber from %g to %g, not '%s'", name,
                constant->whole ? "whole " : "", constant->least, constant->most, text);
        }
        store(tuning, constant, value);
        return true;
    }
    return kiln_fail(error, KILN_ERROR_INPUT, "--tune knows no '%s'; kiln tuning lists the names",
                     name);
}

bool kiln_tuning_set(kiln_tuning *tuning, const char *assignments, kiln_error *error) {
    kiln_tuning changed = *tuning;
    const char *rest = assignments;
    do {
        int length = (int)strcspn(rest, ",");
        char name[KILN_OPTION_TEXT];
        snprintf(name, sizeof name, "%.*s", length, rest);
        char *equals = strchr(name, '=');
        if (!equals) {
            return kiln_fail(error, KILN_ERROR_INPUT, "--tune takes NAME=VALUE, not '%s'", name);
        }
        *equals = '\0';
        if (!assign(&changed, name, equals + 1, error)) {
            return false;
        }
        rest += length;
    } while (*rest++ == ',');
    *tuning = changed;
    return true;
}
