#include "kiln/driver_rows.h"

enum { COEFFICIENT_FIELD_BITS = 16, ROWS_A_TRANSFER = 16, ACCESSES_A_ROW = 3 };

uint32_t kiln_driver_row_capacity(kiln_driver *driver) {
    bool has_rows = driver->engine == KILN_CORE_CONSTRAINED;
    return has_rows ? kiln_driver_read(driver, KILN_REG_CONSTRAINTS) : 0;
}

static int32_t coefficient_at(const kiln_driver_rows *rows, uint32_t row, uint32_t variable) {
    return row < rows->count ? rows->coefficient[(size_t)row * rows->stride + variable] : 0;
}

// A bound within the range of the loads keeps every surplus within the core's register.
static bool row_fits(const kiln_driver *driver, const kiln_driver_rows *rows, uint32_t row) {
    int32_t limit = (INT32_C(1) << (driver->weight_bits - 1)) - 1;
    int64_t least = 0;
    int64_t most = 0;
    for (uint32_t j = 0; j < driver->size; j++) {
        int32_t coefficient = coefficient_at(rows, row, j);
        if (coefficient > limit || coefficient < -limit) {
            return false;
        }
        *(coefficient < 0 ? &least : &most) += coefficient;
    }
    return rows->bound[row] >= least - 1 && rows->bound[row] <= most;
}

// The core keeps a column's entries from one variable to the next, so only changes are sent.
static void load_column(kiln_driver *driver, const kiln_driver_rows *rows, uint32_t capacity,
                        uint32_t variable) {
    for (uint32_t row = 0; row < capacity; row++) {
        int32_t coefficient = coefficient_at(rows, row, variable);
        if (variable == 0 || coefficient != coefficient_at(rows, row, variable - 1)) {
            kiln_driver_write(driver, KILN_REG_COEFFICIENT,
                              row << COEFFICIENT_FIELD_BITS | (uint16_t)coefficient);
        }
    }
    kiln_driver_write(driver, KILN_REG_COLUMN, variable);
}

bool kiln_driver_load_rows(kiln_driver *driver, const kiln_driver_rows *rows) {
    uint32_t capacity = kiln_driver_row_capacity(driver);
    bool fits =
        capacity > 0 && rows->count <= capacity && driver->weight_bits <= COEFFICIENT_FIELD_BITS;
    for (uint32_t row = 0; fits && row < rows->count; row++) {
        fits = row_fits(driver, rows, row);
    }
    if (!kiln_driver_require(driver, fits, KILN_DRIVER_DOES_NOT_FIT)) {
        return false;
    }
    // A spare row is 0 <= 0, which always holds.
    for (uint32_t row = 0; row < capacity; row++) {
        kiln_driver_write(driver, KILN_REG_CONSTRAINT, row);
        kiln_driver_write(driver, KILN_REG_BOUND,
                          row < rows->count ? (uint32_t)rows->bound[row] : 0);
    }
    for (uint32_t j = 0; j < driver->size; j++) {
        load_column(driver, rows, capacity, j);
    }
    return driver->fault == KILN_DRIVER_OK;
}

bool kiln_driver_set_weights(kiln_driver *driver, const kiln_driver_weights *weights) {
    uint32_t level_bits = weights->rise | weights->fall;
    for (uint32_t row = 0; row < weights->count; row++) {
        level_bits |= weights->level[row];
    }
    bool fits = driver->engine == KILN_CORE_CONSTRAINED &&
                level_bits >> KILN_PENALTY_LEVEL_BITS == 0 &&
                weights->shift >> KILN_PENALTY_SHIFT_BITS == 0;
    kiln_driver_require(driver, fits, KILN_DRIVER_DOES_NOT_FIT);

    for (uint32_t row = 0; row < weights->count; row++) {
        kiln_driver_write(driver, KILN_REG_CONSTRAINT, row);
        kiln_driver_write(driver, KILN_REG_PENALTY_LEVEL, weights->level[row]);
    }
    kiln_driver_write(driver, KILN_REG_PENALTY_SHIFT, weights->shift);
    kiln_driver_write(driver, KILN_REG_PENALTY_RISE, weights->rise);
    return kiln_driver_write(driver, KILN_REG_PENALTY_FALL, weights->fall);
}

bool kiln_driver_read_rows(kiln_driver *driver, uint32_t count, int64_t *surplus, uint32_t *level) {
    for (uint32_t first = 0; first < count; first += ROWS_A_TRANSFER) {
        size_t rows = count - first < ROWS_A_TRANSFER ? count - first : ROWS_A_TRANSFER;
        kiln_access accesses[ROWS_A_TRANSFER * ACCESSES_A_ROW];
        for (size_t k = 0; k < rows; k++) {
            kiln_access *access = accesses + ACCESSES_A_ROW * k;
            access[0] = (kiln_access){
                .word = KILN_REG_CONSTRAINT, .is_write = true, .value = first + (uint32_t)k};
            access[1] = (kiln_access){.word = KILN_REG_SURPLUS};
            access[2] = (kiln_access){.word = KILN_REG_PENALTY_LEVEL};
        }
        kiln_driver_transfer(driver, accesses, ACCESSES_A_ROW * rows);
        for (size_t k = 0; k < rows; k++) {
            surplus[first + k] = (int32_t)accesses[ACCESSES_A_ROW * k + 1].value;
            level[first + k] = accesses[ACCESSES_A_ROW * k + 2].value;
        }
    }
    return driver->fault == KILN_DRIVER_OK;
}
