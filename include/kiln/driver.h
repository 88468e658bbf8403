// Drives a Kiln core through two callbacks. With the files of sw/driver it needs no C library, heap
// or operating system. docs/registers.md has an example, and docs/arithmetic.md defines the values.
#ifndef KILN_DRIVER_H
#define KILN_DRIVER_H

#include "kiln/base.h"
#include "kiln/registers.h"

// `word` is a KILN_REG_ address: a byte offset of 4 x word. A callback returns false if it failed.
typedef struct {
    bool (*read)(void *context, uint8_t word, uint32_t *value);
    bool (*write)(void *context, uint8_t word, uint32_t value);
    void *context;
} kiln_bus;

// A bus on which an answer is slow to come, such as a serial line, can take many accesses at once.
typedef struct {
    uint8_t word;
    bool is_write;
    uint32_t value; // a read fills this in
} kiln_access;

// `transfer` makes the accesses in order. It may put off writes, until the next read at the latest.
typedef struct {
    bool (*transfer)(void *context, kiln_access *accesses, size_t count);
    void *context;
} kiln_batch_bus;

// The driver hands such a bus all that it can in one call. `batches` must outlive the result.
KILN_API kiln_bus kiln_bus_of_batches(kiln_batch_bus *batches);

typedef enum {
    KILN_DRIVER_OK,
    KILN_DRIVER_BUS_FAILED,
    KILN_DRIVER_NOT_KILN,
    KILN_DRIVER_WRONG_VERSION,
    KILN_DRIVER_STUCK,
    KILN_DRIVER_DOES_NOT_FIT,
    KILN_DRIVER_WAS_RESET,
    KILN_DRIVER_DISTURBED,
    KILN_DRIVER_WRONG_ENGINE,
} kiln_driver_fault;

// The first fault sticks: every later call is false and leaves the bus alone, until the next open.
typedef struct {
    kiln_bus bus;
    kiln_driver_fault fault;

    // What the core says of itself.
    uint32_t engine; // a KILN_CORE_ number
    uint32_t capacity, lanes;
    uint32_t weight_bits, bias_bits, field_bits, energy_bits;

    uint32_t size; // of the loaded problem
} kiln_driver;

typedef struct {
    uint64_t iterations;
    uint64_t key;
    uint64_t level_start, level_end, level_step;
    uint64_t offset_step; // the whole part; clamped to what the core holds
    uint32_t offset_step_fraction;
    bool has_target;
    int64_t target;
} kiln_driver_job;

typedef struct {
    bool reached_target, best_feasible;
    uint64_t iterations_left, cycles;
    int64_t best_energy, last_energy;
} kiln_driver_result;

// Identifies the core, and ends any run that it is in.
KILN_API bool kiln_driver_open(kiln_driver *driver, kiln_bus bus);
KILN_API const char *kiln_driver_fault_text(kiln_driver_fault fault);

// Loading begins with the size, on every engine.
KILN_API bool kiln_driver_set_size(kiln_driver *driver, uint32_t size);

// Single flips: each variable's bias and its `size` couplings. The caller sees to it that the
// couplings are symmetric, and that every field and energy fits.
KILN_API bool kiln_driver_load_row(kiln_driver *driver, uint32_t row, int64_t bias,
                                   const int64_t *couplings);

// Replaces all `size` biases, and leaves the couplings.
KILN_API bool kiln_driver_load_biases(kiln_driver *driver, const int64_t *biases);

// A run starts from the present state, so set one after loading. NULL is all zeros.
KILN_API bool kiln_driver_set_state(kiln_driver *driver, const uint16_t *bits,
                                    uint32_t one_hot_side);

// Permutations: `kind` is made of KILN_KIND_ flags. Load each row of the distances, and either each
// row of the flows (QAP) or each city's candidates for a neighbour in the tour, with the distances
// to them (TSP). The caller sees to it that every change of energy fits.
enum { KILN_DRIVER_CANDIDATES = 16 };
KILN_API bool kiln_driver_set_kind(kiln_driver *driver, uint32_t kind);
KILN_API bool kiln_driver_load_distances(kiln_driver *driver, uint32_t row,
                                         const int64_t *distances);
KILN_API bool kiln_driver_load_flows(kiln_driver *driver, uint32_t row, const int64_t *flows);
KILN_API bool kiln_driver_load_candidates(kiln_driver *driver, uint32_t city,
                                          const uint16_t *candidates, const int32_t *distances);

// The state that a run starts from, and its energy. Entries count from 0.
KILN_API bool kiln_driver_set_permutation(kiln_driver *driver, const uint16_t *entries,
                                          int64_t energy);

// The array: load the biases as above, and the couplings, of which only those above the diagonal
// are read. Row i starts at i x stride. The caller sees to it that every field and energy fits.
KILN_API bool kiln_driver_load_couplings(kiln_driver *driver, const int16_t *couplings,
                                         size_t stride);

// On the array, a job's `iterations` are each replica's, over all of its anneals.
typedef struct {
    uint64_t anneal_iterations; // after these every replica starts again; 0 for never
    uint32_t one_hot_side;
    bool scan;
} kiln_driver_search;

KILN_API bool kiln_driver_set_search(kiln_driver *driver, const kiln_driver_search *search);

enum { KILN_DRIVER_REPLICAS = 16 };
typedef struct {
    uint32_t winner;
    int64_t energy[KILN_DRIVER_REPLICAS];
    bool feasible[KILN_DRIVER_REPLICAS];
} kiln_driver_bests;

// Once a run is done. `states` takes each replica's best in turn, as (size + 31) / 32 words with
// variable 0 in the lowest bit.
KILN_API bool kiln_driver_read_bests(kiln_driver *driver, kiln_driver_bests *bests,
                                     uint32_t *states);

KILN_API bool kiln_driver_start(kiln_driver *driver, const kiln_driver_job *job);
KILN_API bool kiln_driver_poll(kiln_driver *driver, bool *done);
KILN_API bool kiln_driver_iterations_left(kiln_driver *driver, uint64_t *left);

// The two above, in one transfer.
KILN_API bool kiln_driver_progress(kiln_driver *driver, bool *done, uint64_t *left);
KILN_API bool kiln_driver_abort(kiln_driver *driver);

// Once a run is done. Reading the result also clears the interrupt. A state has `size` bits, or
// `size` entries of a permutation.
KILN_API bool kiln_driver_read_result(kiln_driver *driver, kiln_driver_result *result);
KILN_API bool kiln_driver_read_best(kiln_driver *driver, uint16_t *state);
KILN_API bool kiln_driver_read_last(kiln_driver *driver, uint16_t *state);

// All three, in one transfer if they fit. What is NULL is not read.
KILN_API bool kiln_driver_read_outcome(kiln_driver *driver, kiln_driver_result *result,
                                       uint16_t *best, uint16_t *last);

// Any one register. A read gives 0 after a fault.
KILN_API bool kiln_driver_write(kiln_driver *driver, uint8_t word, uint32_t value);
KILN_API uint32_t kiln_driver_read(kiln_driver *driver, uint8_t word);

// Many accesses: any at all, to one register again and again, or to consecutive words. On a
// kiln_batch_bus, reads go KILN_DRIVER_BATCH to a transfer.
enum { KILN_DRIVER_BATCH = 64 };
KILN_API bool kiln_driver_transfer(kiln_driver *driver, kiln_access *accesses, size_t count);
KILN_API bool kiln_driver_write_burst(kiln_driver *driver, uint8_t word, const uint32_t *values,
                                      size_t count);
KILN_API bool kiln_driver_read_burst(kiln_driver *driver, uint8_t word, uint32_t *values,
                                     size_t count);
KILN_API bool kiln_driver_read_range(kiln_driver *driver, uint8_t first_word, uint32_t *values,
                                     size_t count);

// For code that extends the driver. Each records a fault unless its condition holds, and is true
// while there is none. A value fits if it and its negation do, in `bits` bits with the sign.
KILN_API bool kiln_driver_require(kiln_driver *driver, bool condition, kiln_driver_fault fault);
KILN_API bool kiln_driver_require_fit(kiln_driver *driver, int64_t value, uint32_t bits);

#endif
