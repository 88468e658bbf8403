// A cell is the unit of a study: some runs of one problem with one set of settings.
#ifndef KILN_STUDY_CELL_H
#define KILN_STUDY_CELL_H

#include "device/config.h"
#include "solve/solve.h"
#include "study/text.h"

// Two methods are presets. Any other is a penalty method or a weight.
#define STUDY_AUTO "auto"
#define STUDY_UNPENALISED "paper"

// An engine is what --moves takes, or this: single flips under parallel tempering.
#define STUDY_TEMPERING "tempering"

// A model's rows get the slack encoding, unless the method starts so: then they stay as they are.
#define STUDY_NATIVE "native-"

typedef struct {
    const kiln_problem *problem;
    char method[STUDY_NAME];
    char engine[STUDY_NAME];    // empty for single flips, or the configuration's
    bool auto_schedule;         // for a static weight, in place of the paper's
    char quantiser[STUDY_NAME]; // empty for the default
    unsigned bits;              // 0 for a lossless width
    const kiln_config *config;  // whose model runs a cell that has `bits`; may be NULL
    bool is_float;
    kiln_cooling cooling;
    double t0_factor;
    uint64_t runs;
    uint64_t iterations; // of each run; 0 leaves them to the engine
    uint64_t seed;
} study_settings;

// What quantisation did to the image. Counts are doubles, as they are in JSON.
typedef struct {
    char quantiser[STUDY_NAME];
    bool exact;
    bool cost_erased;
    double relative_error;
    double max_error; // in the file's units
    double lost_share;
    double cost_levels;
    double saturated;
} study_loss;

// NAN where they say nothing: a cost without couplings spans one level at any width.
double study_cost_levels(const study_loss *loss);

typedef struct study_cell study_cell;

struct study_cell {
    study_settings settings;

    // The cell that differs only by fewer bits, if an exact image there is this cell's image too.
    const study_cell *narrower;

    bool done;
    double *costs; // of each run, in the file's units; NAN where it was infeasible
    double alpha;

    // Each run's iterations, in all and until its answer. NULL in a cell that Kiln 1.0.0 stored.
    double *lengths;
    double *arrivals;

    study_loss loss;
    double pilot_iterations; // spent on choosing the settings, once for all runs
    double cpu_seconds;

    char *refusal; // why these settings cannot be run on this problem, or NULL
};

// The method without STUDY_NATIVE.
const char *study_weight_of(const char *method);

bool study_is_native(const study_settings *settings);
bool study_is_auto(const study_settings *settings);
bool study_follows_paper(const study_settings *settings);
const char *study_cooling_name(kiln_cooling cooling);

// The options with which `kiln solve` repeats the cell.
study_line study_describe(const study_settings *settings);

// The same, but a configuration's file is known by what it holds, not by where it is.
study_line study_identify(const study_settings *settings);
bool study_options(const study_settings *settings, kiln_options *options, kiln_error *error);
kiln_plan *study_plan(const study_settings *settings, kiln_error *error);

// m squared, unless that would take more than a moment a run.
uint64_t study_default_iterations(uint32_t variables);

// Flips tried if no iteration is skipped: the measure of a cell's work.
double study_trials(const study_settings *settings);

// Threads and the progress callback come from `host`; they have no bearing on the result.
bool study_cell_run(study_cell *cell, const kiln_options *host, kiln_error *error);

// True if the narrower cell lost nothing, so that running this one would only repeat it.
bool study_cell_repeats(const study_cell *cell);
bool study_cell_copy_narrower(study_cell *cell, kiln_error *error);

void study_cell_clear(study_cell *cell);
void study_cells_free(study_cell *cells, size_t count);

#endif
