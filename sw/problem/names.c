#include "problem/names.h"

#include <string.h>

#include "problem/grow.h"

enum { LONGEST_SHOWN = 40 };

// FNV-1a, folded so that the low bits depend on all of it.
static size_t hash(const char *name, size_t length) {
    uint64_t state = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < length; i++) {
        state = (state ^ (uint8_t)name[i]) * UINT64_C(0x100000001b3);
    }
    return (size_t)(state ^ (state >> 32));
}

// The slot that holds the name, or the empty one where it belongs.
static uint32_t *slot_of(const kiln_names *names, const char *name, size_t length) {
    for (size_t at = hash(name, length);; at++) {
        uint32_t *slot = &names->slots[at & (names->slot_count - 1)];
        if (*slot == 0) {
            return slot;
        }
        const char *held = kiln_name(names, *slot - 1);
        if (strncmp(held, name, length) == 0 && held[length] == '\0') {
            return slot;
        }
    }
}

static void enter(kiln_names *names, uint32_t index) {
    const char *name = kiln_name(names, index);
    uint32_t *slot = slot_of(names, name, strlen(name));
    if (*slot == 0) {
        *slot = index + 1;
    }
}

static bool make_slots(kiln_names *names, kiln_error *error) {
    if (2 * (size_t)names->count < names->slot_count) {
        return true;
    }
    size_t count = KILN_MAX(4 * names->slot_count, 64);
    uint32_t *slots = kiln_allocate(count, sizeof *slots, error);
    if (!slots) {
        return false;
    }
    free(names->slots);
    names->slots = slots;
    names->slot_count = count;
    for (uint32_t index = 0; index < names->count; index++) {
        enter(names, index);
    }
    return true;
}

bool kiln_names_add(kiln_names *names, const char *name, size_t length, kiln_error *error) {
    size_t *start =
        kiln_grow(names->start, &names->start_room, (size_t)names->count + 1, sizeof *start, error);
    if (!start) {
        return false;
    }
    names->start = start;
    char *text = kiln_grow(names->text, &names->text_room, names->text_size + length + 1, 1, error);
    if (!text) {
        return false;
    }
    names->text = text;
    if (!make_slots(names, error)) {
        return false;
    }
    start[names->count] = names->text_size;
    memcpy(text + names->text_size, name, length);
    text[names->text_size + length] = '\0';
    names->text_size += length + 1;
    enter(names, names->count++);
    return true;
}

void kiln_names_free(kiln_names *names) {
    free(names->start);
    free(names->text);
    free(names->slots);
    *names = (kiln_names){0};
}

uint32_t kiln_names_find(const kiln_names *names, const char *name, size_t length) {
    return names->count > 0 ? *slot_of(names, name, length) - 1 : KILN_NO_NAME;
}

int kiln_name_shown(const char *name) {
    size_t length = strnlen(name, LONGEST_SHOWN);
    while ((name[length] & 0xC0) == 0x80) {
        length--;
    }
    return (int)length;
}
