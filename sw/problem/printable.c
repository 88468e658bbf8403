#include "problem/printable.h"

#include <stdint.h>
#include <string.h>

// The length of the printable UTF-8 character at `bytes`, or 0.
static size_t character_length(const uint8_t *bytes, size_t available) {
    static const uint32_t lowest_code[] = {0, 0, 0xA0, 0x800, 0x10000};
    if (bytes[0] < 0xC0) {
        return bytes[0] >= ' ' && bytes[0] <= '~';
    }
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    if (length > available) {
        return 0;
    }
    uint32_t code = bytes[0] & (0xFFU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3F);
    }
    bool surrogate = code >= 0xD800 && code < 0xE000;
    return code >= lowest_code[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

void kiln_copy_printable(char *copy, const char *text, size_t length) {
    memcpy(copy, text, length);
    copy[length] = '\0';
    for (size_t at = 0; at < length;) {
        size_t step = character_length((const uint8_t *)text + at, length - at);
        if (step == 0) {
            copy[at++] = '?';
        }
        at += step;
    }
}

bool kiln_is_printable(const char *text, size_t length) {
    for (size_t at = 0; at < length;) {
        size_t step = character_length((const uint8_t *)text + at, length - at);
        if (step == 0) {
            return false;
        }
        at += step;
    }
    return true;
}
