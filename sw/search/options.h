// Everything that a user can set for a solve. solve/options.c parses it.
#ifndef KILN_OPTIONS_H
#define KILN_OPTIONS_H

#include "base/monitor.h"
#include "device/device.h"
#include "kiln/solve.h"
#include "problem/restrict.h"
#include "qubo/quantise.h"
#include "search/tuning.h"

typedef struct kiln_engine kiln_engine;

typedef enum { KILN_PRESET_AUTO, KILN_PRESET_PAPER } kiln_preset;
typedef enum { KILN_COOLING_RUN, KILN_COOLING_STEP } kiln_cooling;
typedef enum {
    KILN_SEARCH_DEFAULT,
    KILN_SEARCH_RESTARTS,
    KILN_SEARCH_TEMPERING,
    KILN_SEARCH_EVOLUTION,
    KILN_SEARCH_ADAPTIVE,
} kiln_search;
typedef enum { KILN_SELECTION_DEFAULT, KILN_SELECTION_UNIFORM, KILN_SELECTION_SCAN } kiln_selection;
typedef enum { KILN_SWITCH_DEFAULT, KILN_SWITCH_ON, KILN_SWITCH_OFF } kiln_switch;

typedef struct {
    bool set;
    double value;
    double excess; // what `value` cannot hold of a whole number beyond 2^53
} kiln_optional;

// States to start from, one after another. The runs take them in turn.
typedef struct {
    uint8_t *bits;
    size_t count;
    uint32_t variables;
} kiln_starts;

// NULL if there are none.
static inline const uint8_t *kiln_start_for(const kiln_starts *starts, size_t run) {
    return starts->count ? starts->bits + run % starts->count * starts->variables : NULL;
}

// It may be copied; copies share the starts and the fixings. Counts are 0 and texts empty where the
// user gave none. Temperatures, weights and costs are in the file's units.
struct kiln_options {
    kiln_device_options device;
    const kiln_engine *engine; // --moves; NULL leaves the choice to Kiln
    kiln_preset preset;
    kiln_cooling cooling;
    kiln_search search;
    kiln_selection selection;
    kiln_switch conditioning;
    kiln_quantiser quantiser;

    char penalty[KILN_OPTION_TEXT]; // a method's name, "auto", or a number

    uint64_t weight_bits;
    uint64_t runs;
    uint64_t seed;
    uint64_t iterations; // of each run
    uint64_t replicas;
    uint64_t stages;
    uint64_t threads;
    uint64_t answers;

    kiln_optional t0_factor;
    kiln_optional t_start;
    kiln_optional t_end;
    kiln_optional offset_step;
    kiln_optional fill_bias;
    kiln_optional time_limit;
    kiln_optional target;
    kiln_optional optimum;

    kiln_starts starts;
    kiln_fixing *fixings;
    size_t fixing_count;
    size_t fixing_room;

    kiln_tuning tuning;
    kiln_listener listener;
    uint64_t stated; // a bit for each option that was set by name, if only to its default
};

// True if all of `text` is one finite number.
bool kiln_option_number(const char *text, double *number);

// The first option given that only means something where a QUBO is annealed, or NULL.
const char *kiln_option_for_qubos(const kiln_options *options);

// Whether the options ask for parallel tempering, by name or by giving replicas.
bool kiln_wants_tempering(const kiln_options *options);

#endif
