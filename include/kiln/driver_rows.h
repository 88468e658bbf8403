// Drives the rows of a core with the constrained engine; kiln/driver.h does the rest. Like it, this
// needs no C library. docs/constrained-core.md defines the values.
#ifndef KILN_DRIVER_ROWS_H
#define KILN_DRIVER_ROWS_H

#include "kiln/driver.h"

// Row r holds if the sum of coefficient[r x stride + j] x[j] is at most bound[r].
typedef struct {
    uint32_t count;
    uint32_t stride;
    const int32_t *coefficient;
    const int64_t *bound; // from one below the row's least load, up to its greatest
} kiln_driver_rows;

// The caller sees to it that every change of energy, with its penalty, fits a field.
typedef struct {
    const uint32_t *level; // of each row's weight
    uint32_t count;        // as was loaded
    uint32_t shift;        // the weights' fraction bits
    uint32_t rise, fall;   // 0 keeps the weights fixed
} kiln_driver_weights;

// The most rows that the core holds; 0 if it has another engine.
KILN_API uint32_t kiln_driver_row_capacity(kiln_driver *driver);

// After kiln_driver_set_size() and before kiln_driver_set_state(), even if there are no rows.
KILN_API bool kiln_driver_load_rows(kiln_driver *driver, const kiln_driver_rows *rows);

// Before the first run. Without it, a later run goes on with the weights that the last one left.
KILN_API bool kiln_driver_set_weights(kiln_driver *driver, const kiln_driver_weights *weights);

// For each of the first `count` rows: the present state's load less the bound, and the weight's
// level.
KILN_API bool kiln_driver_read_rows(kiln_driver *driver, uint32_t count, int64_t *surplus,
                                    uint32_t *level);

#endif
