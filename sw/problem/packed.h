// An array of signed integers that is no wider than its values need.
#ifndef KILN_PACKED_H
#define KILN_PACKED_H

#include "base/base.h"

typedef struct {
    void *items;
    unsigned bytes; // of each: 2, 4 or 8
} kiln_packed;

static inline int64_t kiln_packed_at(kiln_packed array, size_t at) {
    switch (array.bytes) {
    case sizeof(int16_t):
        return ((const int16_t *)array.items)[at];
    case sizeof(int32_t):
        return ((const int32_t *)array.items)[at];
    default:
        return ((const int64_t *)array.items)[at];
    }
}

// The value must fit.
static inline void kiln_packed_set(kiln_packed array, size_t at, int64_t value) {
    switch (array.bytes) {
    case sizeof(int16_t):
        ((int16_t *)array.items)[at] = (int16_t)value;
        break;
    case sizeof(int32_t):
        ((int32_t *)array.items)[at] = (int32_t)value;
        break;
    default:
        ((int64_t *)array.items)[at] = value;
    }
}

#endif
