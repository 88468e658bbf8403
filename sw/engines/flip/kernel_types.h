// Vectors of WIDTH lanes, for one instruction set's kernel.

#include <string.h>

#include "anneal/arithmetic.h"
#include "engines/flip/kernel.h"

enum { BLOCK = KILN_ROW_ALIGNMENT, VECTORS = BLOCK / WIDTH };

#define PRIMITIVE TARGET static inline __attribute__((always_inline))

typedef uint32_t words __attribute__((vector_size(WIDTH * 4), may_alias));
typedef int32_t ints __attribute__((vector_size(WIDTH * 4), may_alias));
typedef int32_t unaligned_ints __attribute__((vector_size(WIDTH * 4), may_alias, aligned(4)));
typedef float floats __attribute__((vector_size(WIDTH * 4), may_alias));
