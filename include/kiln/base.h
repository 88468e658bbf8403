// The version, and how every Kiln function reports a failure.
#ifndef KILN_BASE_H
#define KILN_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KILN_VERSION "1.0.0"

#if defined(__GNUC__)
#define KILN_VISIBLE __attribute__((visibility("default")))
#else
#define KILN_VISIBLE
#endif

#ifdef __cplusplus
#define KILN_API extern "C" KILN_VISIBLE
#else
#define KILN_API KILN_VISIBLE
#endif

typedef enum {
    KILN_OK = 0,
    KILN_ERROR_INPUT = 1,  // a bad file or option, or a problem that does not fit
    KILN_ERROR_SYSTEM = 2, // no memory, a full disk
    KILN_ERROR_DEVICE = 3, // a device fault, or a co-simulation mismatch
} kiln_status;

// A function that can fail returns false or NULL and fills this in. It may be passed as NULL.
// Any other NULL argument is such a failure, unless it is said to be allowed. A function that
// cannot fail takes a NULL problem or result for an empty one.
typedef struct {
    kiln_status status;
    char message[2044];
} kiln_error;

// The version of the library in use, which may be newer than KILN_VERSION.
KILN_API const char *kiln_version(void);

#endif
