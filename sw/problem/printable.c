#include "problem/printable.h"

#include <stdint.h>
#include <string.h>

// Unicode's marks, embeddings, overrides and isolates of direction, and its breaks of lines. They
// can make what follows them on a terminal read as something else.
static bool rearranges_text(uint32_t code) {
    return code == 0x061C || code == 0x200E || code == 0x200F ||
           (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

size_t kiln_printable_length(const char *text, size_t available) {
    const uint8_t *bytes = (const uint8_t *)text;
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
    return code >= lowest_code[length] && code <= 0x10FFFF && !surrogate && !rearranges_text(code)
               ? length
               : 0;
}

void kiln_copy_printable(char *copy, const char *text, size_t length) {
    memcpy(copy, text, length);
    copy[length] = '\0';
    for (size_t at = 0; at < length;) {
        size_t step = kiln_printable_length(text + at, length - at);
        if (step == 0) {
            copy[at++] = '?';
        }
        at += step;
    }
}

bool kiln_is_printable(const char *text, size_t length) {
    for (size_t at = 0; at < length;) {
        size_t step = kiln_printable_length(text + at, length - at);
        if (step == 0) {
            return false;
        }
        at += step;
    }
    return true;
}
