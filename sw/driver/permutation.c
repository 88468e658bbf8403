// Loads the permutation engine. Runs and results are as on the single-flip engine, in driver.c.
#include "kiln/driver.h"

enum { WORD_BITS = 32, PLACE_INDEX_SHIFT = 16 };

static bool require(kiln_driver *driver, bool fits) {
    kiln_driver_require(driver, driver->engine == KILN_CORE_PERMUTATION, KILN_DRIVER_WRONG_ENGINE);
    return kiln_driver_require(driver, fits, KILN_DRIVER_DOES_NOT_FIT);
}

static bool write_wide(kiln_driver *driver, uint8_t word, uint32_t high, uint32_t low) {
    kiln_driver_write(driver, KILN_REG_HIGH, high);
    return kiln_driver_write(driver, word, low);
}

bool kiln_driver_set_kind(kiln_driver *driver, uint32_t kind) {
    require(driver, (kind & ~(KILN_KIND_ASYMMETRIC | KILN_KIND_TOUR)) == 0);
    return kiln_driver_write(driver, KILN_REG_KIND, kind);
}

static bool load_matrix_row(kiln_driver *driver, uint8_t word, uint32_t row, const int64_t *cells) {
    require(driver, row < driver->size);
    for (uint32_t column = 0; column < driver->size; column++) {
        kiln_driver_require_fit(driver, cells[column], driver->weight_bits);
    }
    bool written = kiln_driver_write(driver, KILN_REG_ROW, row);
    for (uint32_t column = 0; written && column < driver->size; column++) {
        written = kiln_driver_write(driver, word, (uint32_t)cells[column]);
    }
    return written;
}

bool kiln_driver_load_distances(kiln_driver *driver, uint32_t row, const int64_t *distances) {
    return load_matrix_row(driver, KILN_REG_DISTANCE, row, distances);
}

bool kiln_driver_load_flows(kiln_driver *driver, uint32_t row, const int64_t *flows) {
    return load_matrix_row(driver, KILN_REG_FLOW, row, flows);
}

bool kiln_driver_load_candidates(kiln_driver *driver, uint32_t city, const uint16_t *candidates,
                                 const int32_t *distances) {
    for (uint32_t k = 0; k < KILN_DRIVER_CANDIDATES; k++) {
        require(driver, city < driver->size && candidates[k] < driver->size);
        kiln_driver_require_fit(driver, distances[k], driver->weight_bits);
    }
    bool written = kiln_driver_write(driver, KILN_REG_ROW, city);
    for (uint32_t k = 0; written && k < KILN_DRIVER_CANDIDATES; k++) {
        written = write_wide(driver, KILN_REG_CANDIDATE, candidates[k], (uint32_t)distances[k]);
    }
    return written;
}

// There is no memory here to mark the entries in.
static bool is_new(const uint16_t *entries, uint32_t index) {
    for (uint32_t earlier = 0; earlier < index; earlier++) {
        if (entries[earlier] == entries[index]) {
            return false;
        }
    }
    return true;
}

bool kiln_driver_set_permutation(kiln_driver *driver, const uint16_t *entries, int64_t energy) {
    bool valid = driver->size > 0;
    for (uint32_t i = 0; valid && i < driver->size; i++) {
        valid = entries[i] < driver->size && is_new(entries, i);
    }
    require(driver, valid);
    kiln_driver_require_fit(driver, energy, driver->energy_bits);
    for (uint32_t i = 0; i < driver->size; i++) {
        kiln_driver_write(driver, KILN_REG_PLACE, i << PLACE_INDEX_SHIFT | entries[i]);
    }
    return write_wide(driver, KILN_REG_PLACED_ENERGY, (uint32_t)((uint64_t)energy >> WORD_BITS),
                      (uint32_t)energy);
}
