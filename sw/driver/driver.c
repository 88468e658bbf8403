#include "kiln/driver.h"

// An abort takes an iteration or two, and a poll at least two cycles.
enum { WORD_BITS = 32, PACKED_BITS = 16, POLLS_FOR_ABORT = 1 << 14 };

static bool healthy(const kiln_driver *driver) {
    return driver->fault == KILN_DRIVER_OK;
}

bool kiln_driver_require(kiln_driver *driver, bool condition, kiln_driver_fault fault) {
    if (healthy(driver) && !condition) {
        driver->fault = fault;
    }
    return healthy(driver);
}

bool kiln_driver_write(kiln_driver *driver, uint8_t word, uint32_t value) {
    return healthy(driver) &&
           kiln_driver_require(driver, driver->bus.write(driver->bus.context, word, value),
                               KILN_DRIVER_BUS_FAILED);
}

uint32_t kiln_driver_read(kiln_driver *driver, uint8_t word) {
    uint32_t value = 0;
    if (healthy(driver)) {
        kiln_driver_require(driver, driver->bus.read(driver->bus.context, word, &value),
                            KILN_DRIVER_BUS_FAILED);
    }
    return healthy(driver) ? value : 0;
}

static bool read_as_batch(void *context, uint8_t word, uint32_t *value) {
    const kiln_batch_bus *batches = context;
    kiln_access access = {.word = word};
    bool succeeded = batches->transfer(batches->context, &access, 1);
    *value = access.value;
    return succeeded;
}

static bool write_as_batch(void *context, uint8_t word, uint32_t value) {
    const kiln_batch_bus *batches = context;
    return batches->transfer(batches->context, &(kiln_access){word, true, value}, 1);
}

kiln_bus kiln_bus_of_batches(kiln_batch_bus *batches) {
    return (kiln_bus){read_as_batch, write_as_batch, batches};
}

static bool takes_batches(const kiln_bus *bus) {
    return bus->read == read_as_batch && bus->write == write_as_batch;
}

bool kiln_driver_transfer(kiln_driver *driver, kiln_access *accesses, size_t count) {
    if (healthy(driver) && takes_batches(&driver->bus)) {
        const kiln_batch_bus *batches = driver->bus.context;
        if (batches->transfer(batches->context, accesses, count)) {
            return true;
        }
        driver->fault = KILN_DRIVER_BUS_FAILED;
    }
    // After a fault this only zeroes the reads.
    for (kiln_access *access = accesses; access < accesses + count; access++) {
        if (access->is_write) {
            kiln_driver_write(driver, access->word, access->value);
        } else {
            access->value = kiln_driver_read(driver, access->word);
        }
    }
    return healthy(driver);
}

bool kiln_driver_write_burst(kiln_driver *driver, uint8_t word, const uint32_t *values,
                             size_t count) {
    for (size_t i = 0; i < count && kiln_driver_write(driver, word, values[i]); i++) {
    }
    return healthy(driver);
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool read_many(kiln_driver *driver, uint8_t word, size_t stride, uint32_t *values,
                      size_t count) {
    kiln_access reads[KILN_DRIVER_BATCH];
    for (size_t done = 0; done < count; done += KILN_DRIVER_BATCH) {
        size_t batch = smaller(count - done, KILN_DRIVER_BATCH);
        for (size_t i = 0; i < batch; i++) {
            reads[i] = (kiln_access){.word = (uint8_t)(word + (done + i) * stride)};
        }
        kiln_driver_transfer(driver, reads, batch);
        for (size_t i = 0; i < batch; i++) {
            values[done + i] = reads[i].value;
        }
    }
    return healthy(driver);
}

bool kiln_driver_read_burst(kiln_driver *driver, uint8_t word, uint32_t *values, size_t count) {
    return read_many(driver, word, 0, values, count);
}

bool kiln_driver_read_range(kiln_driver *driver, uint8_t first_word, uint32_t *values,
                            size_t count) {
    return read_many(driver, first_word, 1, values, count);
}

static void write_long(kiln_driver *driver, uint8_t word, uint64_t value) {
    kiln_driver_write(driver, word, (uint32_t)value);
    kiln_driver_write(driver, word + 1, (uint32_t)(value >> WORD_BITS));
}

static uint64_t joined(uint32_t low, uint32_t high) {
    return (uint64_t)high << WORD_BITS | low;
}

static int64_t limit_of(uint32_t bits) {
    return bits ? (int64_t)((UINT64_C(1) << (bits - 1)) - 1) : 0;
}

bool kiln_driver_require_fit(kiln_driver *driver, int64_t value, uint32_t bits) {
    return kiln_driver_require(driver, value <= limit_of(bits) && value >= -limit_of(bits),
                               KILN_DRIVER_DOES_NOT_FIT);
}

bool kiln_driver_open(kiln_driver *driver, kiln_bus bus) {
    if (!driver) {
        return false;
    }
    driver->bus = bus;
    driver->fault = bus.read && bus.write ? KILN_DRIVER_OK : KILN_DRIVER_BUS_FAILED;
    driver->size = 0;
    kiln_driver_require(driver, kiln_driver_read(driver, KILN_REG_IDENTITY) == KILN_IDENTITY,
                        KILN_DRIVER_NOT_KILN);
    uint32_t words[KILN_REG_WIDTHS + 1];
    kiln_driver_read_range(driver, KILN_REG_VERSION, words + KILN_REG_VERSION, KILN_REG_WIDTHS);
    kiln_driver_require(driver, words[KILN_REG_VERSION] == KILN_MAP_VERSION,
                        KILN_DRIVER_WRONG_VERSION);

    uint32_t capacity = words[KILN_REG_CAPACITY];
    uint32_t widths = words[KILN_REG_WIDTHS];
    driver->engine = KILN_FIELD(capacity, KILN_CAPACITY_ENGINE);
    driver->capacity = KILN_FIELD(capacity, KILN_CAPACITY_SIZE);
    driver->lanes = KILN_FIELD(capacity, KILN_CAPACITY_LANES);
    driver->weight_bits = KILN_FIELD(widths, KILN_WIDTHS_WEIGHT);
    driver->bias_bits = KILN_FIELD(widths, KILN_WIDTHS_BIAS);
    driver->field_bits = KILN_FIELD(widths, KILN_WIDTHS_FIELD);
    driver->energy_bits = KILN_FIELD(widths, KILN_WIDTHS_ENERGY);
    kiln_driver_require(driver,
                        driver->weight_bits > 0 && driver->weight_bits <= driver->field_bits &&
                            driver->bias_bits <= driver->field_bits && driver->field_bits <= 64 &&
                            driver->energy_bits > 0 && driver->energy_bits <= 64,
                        KILN_DRIVER_NOT_KILN);

    kiln_driver_abort(driver);
    for (int polls = 0; kiln_driver_read(driver, KILN_REG_STATUS) & KILN_STATUS_RUNNING; polls++) {
        kiln_driver_require(driver, polls < POLLS_FOR_ABORT, KILN_DRIVER_STUCK);
    }
    return kiln_driver_write(driver, KILN_REG_STATUS, KILN_STATUS_DONE | KILN_STATUS_REFUSED);
}

const char *kiln_driver_fault_text(kiln_driver_fault fault) {
    switch (fault) {
    case KILN_DRIVER_OK:
        return "no fault";
    case KILN_DRIVER_BUS_FAILED:
        return "a register access failed";
    case KILN_DRIVER_NOT_KILN:
        return "the device is not a Kiln core";
    case KILN_DRIVER_WRONG_VERSION:
        return "the core has another version of the register map; rebuild it from these sources";
    case KILN_DRIVER_STUCK:
        return "the core is in a run that makes no progress; reset it";
    case KILN_DRIVER_DOES_NOT_FIT:
        return "a size or value does not fit the core";
    case KILN_DRIVER_WAS_RESET:
        return "the core was reset during a run";
    case KILN_DRIVER_DISTURBED:
        return "the core refused a write; something else may be using it";
    case KILN_DRIVER_WRONG_ENGINE:
        return "the core has another engine than this call is for";
    }
    return "an unknown fault";
}

bool kiln_driver_set_size(kiln_driver *driver, uint32_t size) {
    if (kiln_driver_require(driver, size >= 1 && size <= driver->capacity,
                            KILN_DRIVER_DOES_NOT_FIT)) {
        driver->size = size;
    }
    return kiln_driver_write(driver, KILN_REG_SIZE, size);
}

static void write_coefficient(kiln_driver *driver, uint8_t word, int64_t value, uint32_t bits) {
    if (bits > WORD_BITS) {
        kiln_driver_write(driver, KILN_REG_HIGH, (uint32_t)((uint64_t)value >> WORD_BITS));
    }
    kiln_driver_write(driver, word, (uint32_t)value);
}

static void require_biases(kiln_driver *driver) {
    kiln_driver_require(driver, driver->bias_bits > 0, KILN_DRIVER_WRONG_ENGINE);
}

// The array has other registers for its couplings and its states.
static void require_one_replica(kiln_driver *driver) {
    kiln_driver_require(driver, driver->engine != KILN_CORE_ARRAY, KILN_DRIVER_WRONG_ENGINE);
}

bool kiln_driver_load_row(kiln_driver *driver, uint32_t row, int64_t bias,
                          const int64_t *couplings) {
    require_biases(driver);
    require_one_replica(driver);
    kiln_driver_require(driver, row < driver->size && couplings[row] == 0,
                        KILN_DRIVER_DOES_NOT_FIT);
    kiln_driver_require_fit(driver, bias, driver->bias_bits);
    for (uint32_t j = 0; j < driver->size; j++) {
        kiln_driver_require_fit(driver, couplings[j], driver->weight_bits);
    }
    kiln_driver_write(driver, KILN_REG_ROW, row);
    write_coefficient(driver, KILN_REG_BIAS, bias, driver->bias_bits);

    for (uint32_t j = 0; j < driver->size; j++) {
        if (driver->weight_bits > PACKED_BITS) {
            write_coefficient(driver, KILN_REG_COUPLING, couplings[j], driver->weight_bits);
        } else if (j % 2 == 0) {
            uint32_t second = j + 1 < driver->size ? (uint32_t)couplings[j + 1] : 0;
            kiln_driver_write(driver, KILN_REG_COUPLING,
                              second << PACKED_BITS | (uint16_t)couplings[j]);
        }
    }
    return healthy(driver);
}

bool kiln_driver_load_biases(kiln_driver *driver, const int64_t *biases) {
    require_biases(driver);
    for (uint32_t j = 0; j < driver->size; j++) {
        kiln_driver_require_fit(driver, biases[j], driver->bias_bits);
    }
    kiln_driver_write(driver, KILN_REG_ROW, 0);
    for (uint32_t j = 0; j < driver->size; j++) {
        write_coefficient(driver, KILN_REG_BIAS, biases[j], driver->bias_bits);
    }
    return healthy(driver);
}

bool kiln_driver_set_state(kiln_driver *driver, const uint16_t *bits, uint32_t one_hot_side) {
    require_biases(driver);
    require_one_replica(driver);
    kiln_driver_require(driver,
                        one_hot_side == 0 || (uint64_t)one_hot_side * one_hot_side == driver->size,
                        KILN_DRIVER_DOES_NOT_FIT);
    kiln_driver_write(driver, KILN_REG_CLEAR, one_hot_side);
    for (uint32_t j = 0; bits && j < driver->size; j++) {
        if (bits[j]) {
            kiln_driver_write(driver, KILN_REG_SET, j);
        }
    }
    return healthy(driver);
}

bool kiln_driver_start(kiln_driver *driver, const kiln_driver_job *job) {
    kiln_driver_require(driver,
                        job->iterations >> KILN_ITERATION_BITS == 0 &&
                            (job->level_start | job->level_step) >> KILN_LEVEL_BITS == 0 &&
                            job->level_end <= job->level_start && job->key != 0,
                        KILN_DRIVER_DOES_NOT_FIT);
    write_long(driver, KILN_REG_ITERATIONS, job->iterations);
    write_long(driver, KILN_REG_KEY, job->key);
    write_long(driver, KILN_REG_LEVEL, job->level_start);
    write_long(driver, KILN_REG_LEVEL_END, job->level_end);
    write_long(driver, KILN_REG_LEVEL_STEP, job->level_step);

    bool saturates = job->offset_step > (uint64_t)limit_of(driver->field_bits);
    kiln_driver_write(driver, KILN_REG_OFFSET_STEP,
                      saturates ? UINT32_MAX : job->offset_step_fraction);
    write_long(driver, KILN_REG_OFFSET_STEP + 1, saturates ? UINT64_MAX : job->offset_step);

    // No energy is below minus the limit, so a target there is as good as none.
    int64_t limit = limit_of(driver->energy_bits);
    bool use_target = job->has_target && job->target >= -limit;
    if (use_target) {
        write_long(driver, KILN_REG_TARGET, (uint64_t)(job->target < limit ? job->target : limit));
    }
    return kiln_driver_write(driver, KILN_REG_CONTROL,
                             KILN_CONTROL_START | (use_target ? KILN_CONTROL_USE_TARGET : 0));
}

// Returns whether the run is done.
static bool judge_status(kiln_driver *driver, uint32_t status) {
    kiln_driver_require(driver, status & (KILN_STATUS_RUNNING | KILN_STATUS_DONE),
                        KILN_DRIVER_WAS_RESET);
    kiln_driver_require(driver, !(status & KILN_STATUS_REFUSED), KILN_DRIVER_DISTURBED);
    return status & KILN_STATUS_DONE;
}

bool kiln_driver_poll(kiln_driver *driver, bool *done) {
    *done = judge_status(driver, kiln_driver_read(driver, KILN_REG_STATUS));
    return healthy(driver);
}

// From reads of the high word, the low word and the high word again. If the low word borrowed
// between them, this is the count just before it did.
static uint64_t running_count(const kiln_access *reads) {
    return joined(reads[0].value == reads[2].value ? reads[1].value : 0, reads[0].value);
}

bool kiln_driver_iterations_left(kiln_driver *driver, uint64_t *left) {
    kiln_access reads[] = {
        {.word = KILN_REG_ITERATIONS + 1},
        {.word = KILN_REG_ITERATIONS},
        {.word = KILN_REG_ITERATIONS + 1},
    };
    kiln_driver_transfer(driver, reads, sizeof reads / sizeof *reads);
    *left = running_count(reads);
    return healthy(driver);
}

bool kiln_driver_progress(kiln_driver *driver, bool *done, uint64_t *left) {
    kiln_access reads[] = {
        {.word = KILN_REG_STATUS},
        {.word = KILN_REG_ITERATIONS + 1},
        {.word = KILN_REG_ITERATIONS},
        {.word = KILN_REG_ITERATIONS + 1},
    };
    kiln_driver_transfer(driver, reads, sizeof reads / sizeof *reads);
    *done = judge_status(driver, reads[0].value);
    *left = running_count(reads + 1);
    return healthy(driver);
}

bool kiln_driver_abort(kiln_driver *driver) {
    return kiln_driver_write(driver, KILN_REG_CONTROL, KILN_CONTROL_ABORT);
}

// The words from ITERATIONS to ENERGY, and then STATUS, so that a reset during the others shows.
enum { RESULT_WORDS = KILN_REG_ENERGY + 2 - KILN_REG_ITERATIONS, RESULT_READS = RESULT_WORDS + 1 };

static void ask_for_result(kiln_access *reads) {
    for (unsigned i = 0; i < RESULT_WORDS; i++) {
        reads[i] = (kiln_access){.word = (uint8_t)(KILN_REG_ITERATIONS + i)};
    }
    reads[RESULT_WORDS] = (kiln_access){.word = KILN_REG_STATUS};
}

static uint64_t result_at(const kiln_access *reads, uint8_t word) {
    const kiln_access *low = &reads[word - KILN_REG_ITERATIONS];
    return joined(low[0].value, low[1].value);
}

static bool take_result(kiln_driver *driver, const kiln_access *reads, kiln_driver_result *result) {
    uint32_t status = reads[RESULT_WORDS].value;
    judge_status(driver, status);
    result->reached_target = status & KILN_STATUS_REACHED;
    result->best_feasible = status & KILN_STATUS_FEASIBLE;
    result->iterations_left = result_at(reads, KILN_REG_ITERATIONS);
    result->cycles = result_at(reads, KILN_REG_CYCLES);
    result->best_energy = (int64_t)result_at(reads, KILN_REG_BEST_ENERGY);
    result->last_energy = (int64_t)result_at(reads, KILN_REG_ENERGY);
    return kiln_driver_write(driver, KILN_REG_STATUS, KILN_STATUS_DONE);
}

// The words of a state, or of two in a row. Each takes a write to fetch it, and a read.
typedef struct {
    uint16_t *best, *last;
    uint32_t entry_bits, per_word, best_words, words;
} fetches;

static fetches fetches_of(const kiln_driver *driver, uint16_t *best, uint16_t *last) {
    uint32_t entry_bits = driver->engine == KILN_CORE_PERMUTATION ? PACKED_BITS : 1;
    uint32_t per_word = WORD_BITS / entry_bits;
    uint32_t each = (driver->size * entry_bits + WORD_BITS - 1) / WORD_BITS;
    uint32_t best_words = best ? each : 0;
    return (fetches){best, last, entry_bits, per_word, best_words, best_words + (last ? each : 0)};
}

static kiln_access fetch_of(const fetches *all, uint32_t word) {
    return word < all->best_words
               ? (kiln_access){KILN_REG_FETCH_BEST, true, word * all->per_word}
               : (kiln_access){KILN_REG_FETCH_LAST, true, (word - all->best_words) * all->per_word};
}

static void unpack(const fetches *all, uint32_t size, kiln_access fetch, uint32_t fetched) {
    uint16_t *state = fetch.word == KILN_REG_FETCH_BEST ? all->best : all->last;
    for (uint32_t k = 0; state && k < all->per_word && fetch.value + k < size; k++) {
        state[fetch.value + k] =
            (uint16_t)((fetched >> k * all->entry_bits) & ((1U << all->entry_bits) - 1));
    }
}

bool kiln_driver_read_outcome(kiln_driver *driver, kiln_driver_result *result, uint16_t *best,
                              uint16_t *last) {
    enum { WORDS_AT_ONCE = KILN_DRIVER_BATCH / 2 };
    fetches all = fetches_of(driver, best, last);
    if (all.words > 0) {
        require_one_replica(driver);
    }
    kiln_access accesses[2 * WORDS_AT_ONCE + RESULT_READS];
    for (uint32_t first = 0;; first += WORDS_AT_ONCE) {
        uint32_t end = (uint32_t)smaller(all.words, first + WORDS_AT_ONCE);
        size_t count = 0;
        for (uint32_t word = first; word < end; word++) {
            accesses[count++] = fetch_of(&all, word);
            accesses[count++] = (kiln_access){.word = KILN_REG_FETCHED};
        }
        bool with_result = result && end == all.words;
        ask_for_result(accesses + count);
        kiln_driver_transfer(driver, accesses, count + (with_result ? RESULT_READS : 0));
        for (size_t i = 0; i < count; i += 2) {
            unpack(&all, driver->size, accesses[i], accesses[i + 1].value);
        }
        if (end == all.words) {
            return with_result ? take_result(driver, accesses + count, result) : healthy(driver);
        }
    }
}

bool kiln_driver_read_result(kiln_driver *driver, kiln_driver_result *result) {
    return kiln_driver_read_outcome(driver, result, NULL, NULL);
}

bool kiln_driver_read_best(kiln_driver *driver, uint16_t *state) {
    return kiln_driver_read_outcome(driver, NULL, state, NULL);
}

bool kiln_driver_read_last(kiln_driver *driver, uint16_t *state) {
    return kiln_driver_read_outcome(driver, NULL, NULL, state);
}
