// Vectors of WIDTH bytes, whose lanes are 1, 2 or 4 bytes wide. Every caller passes a constant
// `bytes`, so each choice below is made at compile time.

#include "engines/sweep/kernel.h"

#define INLINE TARGET static inline __attribute__((always_inline))
#define VECTOR __attribute__((vector_size(WIDTH), may_alias))

typedef uint64_t vector VECTOR;
typedef uint64_t unaligned_vector VECTOR __attribute__((aligned(1)));
typedef int8_t signed8 VECTOR;
typedef int16_t signed16 VECTOR;
typedef int32_t signed32 VECTOR;
typedef uint8_t unsigned8 VECTOR;
typedef uint16_t unsigned16 VECTOR;
typedef uint32_t unsigned32 VECTOR;
typedef float reals VECTOR;

INLINE vector load(const void *base, size_t offset) {
    return *(const unaligned_vector *)((const char *)base + offset);
}

INLINE void store(void *base, size_t offset, vector value) {
    *(vector *)((char *)base + offset) = value;
}

INLINE vector subtract(vector a, vector b, unsigned bytes) {
    return bytes == 1   ? (vector)((unsigned8)a - (unsigned8)b)
           : bytes == 2 ? (vector)((unsigned16)a - (unsigned16)b)
                        : (vector)((unsigned32)a - (unsigned32)b);
}

// All ones in the lanes where a > b.
INLINE vector above(vector a, vector b, unsigned bytes) {
    return bytes == 1   ? (vector)((signed8)a > (signed8)b)
           : bytes == 2 ? (vector)((signed16)a > (signed16)b)
                        : (vector)((signed32)a > (signed32)b);
}

// Negates the lanes where `sign` is all ones.
INLINE vector with_sign(vector value, vector sign, unsigned bytes) {
    return subtract(value ^ sign, sign, bytes);
}

// `chosen` in the lanes where `mask` is all ones.
INLINE vector choose(vector mask, vector chosen, vector other) {
    return (chosen & mask) | (other & ~mask);
}

INLINE vector spread(int32_t value, unsigned bytes) {
    return bytes == 2 ? (vector)((int16_t)value + (signed16){0}) : (vector)(value + (signed32){0});
}
