#include "device/mismatch.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define ROW "\n%c %-20s %-36s %s"

kiln_value_text kiln_value_format(const char *format, ...) {
    kiln_value_text value;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value.text, sizeof value.text, format, arguments);
    va_end(arguments);
    return value;
}

kiln_value_text kiln_value_integer(int64_t value) {
    return kiln_value_format("%" PRId64, value);
}

kiln_value_text kiln_value_level(uint64_t level) {
    return kiln_value_format("%.6g (level 0x%012" PRIX64 ")", kiln_level_temperature(level), level);
}

kiln_value_text kiln_value_offset(kiln_offset offset) {
    return kiln_value_format("%" PRIu64 " + 0x0.%08" PRIX32,
                             (uint64_t)(offset >> KILN_OFFSET_FRACTION_BITS), (uint32_t)offset);
}

kiln_value_text kiln_value_stop(kiln_stop stop) {
    static const char *const stops[] = {
        [KILN_STOP_FINISHED] = "finished",
        [KILN_STOP_TARGET] = "reached the target",
        [KILN_STOP_ABORTED] = "cut short",
    };
    return kiln_value_format("%s", stops[stop]);
}

kiln_value_text kiln_value_set(const uint8_t *members, uint32_t first, uint32_t count) {
    kiln_value_text list = {""};
    for (uint32_t move = first; move < count; move++) {
        if (!members[move]) {
            continue;
        }
        if (strlen(list.text) > 18) {
            return kiln_value_format("{%s%s ...}", first ? "... " : "", list.text);
        }
        list = kiln_value_format("%s%s%" PRIu32, list.text, list.text[0] ? " " : "", move);
    }
    return kiln_value_format("{%s%s}", first ? "... " : "", list.text);
}

void kiln_mismatch_add(kiln_mismatch *table, const char *what, kiln_value_text rtl,
                       kiln_value_text model) {
    bool differs = strcmp(rtl.text, model.text) != 0;
    size_t used = strlen(table->rows);
    snprintf(table->rows + used, sizeof table->rows - used, ROW, differs ? '*' : ' ', what,
             rtl.text, model.text);
    table->differs = table->differs || differs;
}

void kiln_mismatch_add_integers(kiln_mismatch *table, const char *what, int64_t rtl,
                                int64_t model) {
    kiln_mismatch_add(table, what, kiln_value_integer(rtl), kiln_value_integer(model));
}

bool kiln_mismatch_check(const kiln_mismatch *table, const char *when, kiln_error *error) {
    return !table->differs ||
           kiln_fail(error, KILN_ERROR_DEVICE, "co-simulation mismatch %s" ROW "%s", when, ' ', "",
                     "RTL", "model", table->rows);
}
