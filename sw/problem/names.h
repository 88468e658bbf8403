// A list of names that can be searched.
#ifndef KILN_NAMES_H
#define KILN_NAMES_H

#include "base/base.h"

#define KILN_NO_NAME UINT32_MAX

// It starts zeroed, which is empty.
typedef struct {
    uint32_t count;
    size_t *start; // of each name in `text`
    char *text;
    size_t text_size;
    size_t start_room, text_room;
    uint32_t *slots; // a hash table of indices plus one, at most half full
    size_t slot_count;
} kiln_names;

// Adding may move the names that are there.
bool kiln_names_add(kiln_names *names, const char *name, size_t length, kiln_error *error);
void kiln_names_free(kiln_names *names);

// The first index with this name, or KILN_NO_NAME.
uint32_t kiln_names_find(const kiln_names *names, const char *name, size_t length);

static inline const char *kiln_name(const kiln_names *names, uint32_t index) {
    return names->text + names->start[index];
}

// How many bytes of a name fit a list in a message, without cutting a character: for "%.*s".
int kiln_name_shown(const char *name);

#endif
