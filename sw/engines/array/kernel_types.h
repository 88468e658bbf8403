// Vectors of VECTOR_BYTES, for one instruction set's kernel.
#include <string.h>

#include "engines/array/kernel.h"

#define PRIMITIVE TARGET static inline __attribute__((always_inline))

enum {
    BLOCK = KILN_ARRAY_ROW_ALIGNMENT,
    TILE = KILN_ARRAY_TILE_LANES,
    SHORTS = VECTOR_BYTES / 2,
    INTS = VECTOR_BYTES / 4,
};

typedef int16_t shorts __attribute__((vector_size(VECTOR_BYTES), may_alias, aligned(2)));
typedef int16_t few_shorts __attribute__((vector_size(VECTOR_BYTES / 2), may_alias, aligned(2)));
typedef int32_t ints __attribute__((vector_size(VECTOR_BYTES), may_alias, aligned(4)));
typedef uint32_t words __attribute__((vector_size(VECTOR_BYTES), may_alias, aligned(4)));
typedef float floats __attribute__((vector_size(VECTOR_BYTES)));
