// Loads the array, and reads its replicas' bests. The biases, the start and the result are as on
// the single-flip engine, in driver.c.
#include "kiln/driver.h"

enum { WORD_BITS = 32, NARROWEST_PACKING = 2 };

// The words of a replica in ARRAY_BESTS.
enum { FEASIBLE, ENERGY_LOW, ENERGY_HIGH, STATE };

static bool require(kiln_driver *driver, bool fits) {
    kiln_driver_require(driver, driver->engine == KILN_CORE_ARRAY, KILN_DRIVER_WRONG_ENGINE);
    return kiln_driver_require(driver, fits, KILN_DRIVER_DOES_NOT_FIT);
}

static uint32_t narrowest_packing(const int16_t *couplings, size_t stride, uint32_t size) {
    uint32_t magnitudes = 0;
    for (uint32_t row = 0; row < size; row++) {
        for (uint32_t column = row + 1; column < size; column++) {
            int32_t coupling = couplings[row * stride + column];
            magnitudes |= (uint32_t)(coupling < 0 ? -coupling : coupling);
        }
    }
    uint32_t bits = NARROWEST_PACKING;
    while (magnitudes >> (bits - 1) != 0) {
        bits++;
    }
    return bits;
}

bool kiln_driver_load_couplings(kiln_driver *driver, const int16_t *couplings, size_t stride) {
    uint32_t bits = narrowest_packing(couplings, stride, driver->size);
    require(driver, driver->size > 0 && bits <= driver->weight_bits);
    bool written = kiln_driver_write(driver, KILN_REG_ARRAY_PACKING, bits);

    uint64_t pending = 0;
    uint32_t pending_bits = 0;
    for (uint32_t row = 0; written && row < driver->size; row++) {
        for (uint32_t column = row + 1; column < driver->size; column++) {
            uint32_t coupling = (uint16_t)couplings[row * stride + column];
            pending = pending << bits | (coupling & ((1U << bits) - 1));
            pending_bits += bits;
            if (pending_bits >= WORD_BITS) {
                pending_bits -= WORD_BITS;
                written = kiln_driver_write(driver, KILN_REG_ARRAY_COUPLINGS,
                                            (uint32_t)(pending >> pending_bits));
            }
        }
    }
    return pending_bits == 0 ? written
                             : kiln_driver_write(driver, KILN_REG_ARRAY_COUPLINGS,
                                                 (uint32_t)(pending << (WORD_BITS - pending_bits)));
}

bool kiln_driver_set_search(kiln_driver *driver, const kiln_driver_search *search) {
    uint64_t side = search->one_hot_side;
    require(driver, search->anneal_iterations >> KILN_ITERATION_BITS == 0 &&
                        (side == 0 || side * side == driver->size));
    kiln_driver_write(driver, KILN_REG_ARRAY_ANNEAL, (uint32_t)search->anneal_iterations);
    kiln_driver_write(driver, KILN_REG_ARRAY_ANNEAL + 1,
                      (uint32_t)(search->anneal_iterations >> WORD_BITS));
    return kiln_driver_write(driver, KILN_REG_ARRAY_MODE,
                             search->one_hot_side | (search->scan ? KILN_ARRAY_MODE_SCAN : 0));
}

// Where the next word of ARRAY_BESTS belongs.
typedef struct {
    kiln_driver_bests *bests;
    uint32_t *state;
    uint32_t words_each, replica, word;
} best_cursor;

static void take_word(best_cursor *at, uint32_t value) {
    int64_t *energy = &at->bests->energy[at->replica];
    if (at->word == FEASIBLE) {
        at->bests->feasible[at->replica] = value != 0;
    } else if (at->word == ENERGY_LOW) {
        *energy = value;
    } else if (at->word == ENERGY_HIGH) {
        *energy = (int64_t)((uint64_t)value << WORD_BITS | (uint64_t)*energy);
    } else {
        *at->state++ = value;
    }
    if (++at->word == at->words_each) {
        at->word = 0;
        at->replica++;
    }
}

bool kiln_driver_read_bests(kiln_driver *driver, kiln_driver_bests *bests, uint32_t *states) {
    require(driver, driver->size > 0);
    best_cursor at = {.bests = bests, .words_each = STATE + (driver->size - 1) / WORD_BITS + 1};
    at.state = states;
    bool succeeded = kiln_driver_write(driver, KILN_REG_ARRAY_REPLICA, 0);

    // The winner rides along with the first batch.
    kiln_access reads[KILN_DRIVER_BATCH];
    reads[0] = (kiln_access){.word = KILN_REG_ARRAY_WINNER};
    size_t first = 1;
    for (size_t left = (size_t)KILN_DRIVER_REPLICAS * at.words_each; succeeded && left > 0;) {
        size_t end = first;
        for (; end < KILN_DRIVER_BATCH && left > 0; end++, left--) {
            reads[end] = (kiln_access){.word = KILN_REG_ARRAY_BESTS};
        }
        succeeded = kiln_driver_transfer(driver, reads, end);
        if (first > 0) {
            bests->winner = reads[0].value % KILN_DRIVER_REPLICAS;
        }
        for (size_t i = first; i < end; i++) {
            take_word(&at, reads[i].value);
        }
        first = 0;
    }
    return succeeded;
}
