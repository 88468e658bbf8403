// Errors, memory, notes and small numeric helpers that every stage uses.
#ifndef KILN_BASE_INTERNAL_H
#define KILN_BASE_INTERNAL_H

#include "kiln/base.h"

#define KILN_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define KILN_MIN(a, b) ((a) < (b) ? (a) : (b))
#define KILN_MAX(a, b) ((a) > (b) ? (a) : (b))
#define KILN_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

__extension__ typedef __int128 kiln_int128;

KILN_PRINTF(3) void kiln_set_error(kiln_error *error, kiln_status status, const char *format, ...);

// Fills in the error and is false: `return kiln_fail(error, KILN_ERROR_INPUT, "...")`. A macro, so
// that static analysis sees the value.
#define kiln_fail(...) (kiln_set_error(__VA_ARGS__), false)

// For the arguments of a public function: fails, and names the argument, if it is NULL.
#define kiln_given(argument, error)                                                                \
    ((argument) || kiln_fail(error, KILN_ERROR_INPUT, "%s: %s is NULL", __func__, #argument))

// Zeroed memory, released with free(). The aligned form starts on a cache line.
void *kiln_allocate(size_t count, size_t size, kiln_error *error);
void *kiln_allocate_aligned(size_t count, size_t size, kiln_error *error);

// Messages for the user that are not errors. The library collects them; the command prints them.
typedef struct {
    char **lines;
    size_t count;
} kiln_notes;

KILN_PRINTF(2) void kiln_notes_add(kiln_notes *notes, const char *format, ...);
void kiln_notes_free(kiln_notes *notes);

// Seconds on a monotonic clock.
double kiln_now(void);

// The narrowest two's-complement width that holds both `magnitude` and its negative.
unsigned kiln_signed_bits(kiln_int128 magnitude);

static inline kiln_int128 kiln_magnitude(kiln_int128 value) {
    return value < 0 ? -value : value;
}

// The largest magnitude in a signed field of 1 to 64 bits.
static inline int64_t kiln_signed_limit(unsigned bits) {
    return (int64_t)((UINT64_C(1) << (bits - 1)) - 1);
}

#endif
