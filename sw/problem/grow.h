// Arrays that grow as a file is read.
#ifndef KILN_GROW_H
#define KILN_GROW_H

#include <stdlib.h>

#include "base/base.h"

// The array with room for `count` items, of which there is at least one. After a failure it
// returns NULL, and `items` is as it was.
static inline void *kiln_grow(void *items, size_t *room, size_t count, size_t size,
                              kiln_error *error) {
    if (count <= *room) {
        return items;
    }
    size_t wanted = count + count / 2 + 16;
    void *grown = realloc(items, wanted * size);
    if (!grown) {
        kiln_set_error(error, KILN_ERROR_SYSTEM, "out of memory after %zu items", *room);
        return NULL;
    }
    *room = wanted;
    return grown;
}

#endif
