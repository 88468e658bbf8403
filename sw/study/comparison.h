// Penalty weights crossed with engines, schedules, widths and quantisers, each against float.
#ifndef KILN_STUDY_COMPARISON_H
#define KILN_STUDY_COMPARISON_H

#include <cjson/cJSON.h>

#include "study/cell.h"
#include "study/document.h"
#include "study/enumerate.h"
#include "study/statistics.h"

#define COMPARE_FLIP "flip"
#define COMPARE_PAPER "paper"

enum {
    COMPARE_VARIANTS = 8, // four engines, under two schedules
    COMPARE_LONGEST_SWEEP = 64,
    COMPARE_MORE_WEIGHTS = 14, // by which a sweep can grow
};

typedef enum {
    COMPARE_NO_VERDICT, // a float cell, a swept weight, a side is missing, or neither is feasible
    COMPARE_SAME,
    COMPARE_WORSE,
    COMPARE_BETTER,
    COMPARE_UNCLEAR,  // it differs when tested alone, but not after Holm's adjustment
    COMPARE_UNTESTED, // there are too few runs for any difference to show
    COMPARE_ERASED,   // it did better, but only by chance or by being feasible: its cost is gone
} compare_verdict;

typedef struct {
    study_summary summary;
    double p; // against float, after Holm's adjustment
    compare_verdict verdict;
    bool leans_worse; // the direction of the difference, however small
    study_ground ground;
} compare_finding;

typedef enum {
    COMPARE_STATED,
    COMPARE_PUBLISHED,
    COMPARE_ENUMERATED,
    COMPARE_FOUND
} compare_source;

// One engine under one schedule.
typedef struct {
    const char *engine;
    bool auto_schedule;
    bool is_first_engine;
    bool is_first_schedule;

    size_t swept[COMPARE_LONGEST_SWEEP + COMPARE_MORE_WEIGHTS]; // its cells, from the lightest
    size_t swept_count;
    bool is_settled; // the best lies inside the sweep, and has been looked at more closely
} compare_variant;

typedef struct {
    size_t cell; // COMPARE_NONE if none is of any use
    unsigned bits;
    bool is_poor;
} compare_choice;

// One method under one variant and quantiser: a cell for each width, and the method's float cell.
// For an engine with no float model, that is its widest.
typedef struct {
    char label[4 * STUDY_NAME];
    const compare_variant *variant;
    size_t float_cell;
    size_t first_cell;
} compare_series;

typedef struct {
    // The question.
    study_settings common; // problem, t0_factor, cooling, runs, iterations and seed
    study_line command;    // "kiln solve FILE"
    study_names methods;
    study_line powerless; // the methods that were left out, as their weight is not positive
    study_names engines;  // these two may be empty
    study_names schedules;
    study_names quantisers;       // one empty name for the default
    unsigned widths[STUDY_NAMES]; // ascending
    size_t width_count;
    uint64_t sweep_count; // further weights, at a lossless width

    compare_variant variants[COMPARE_VARIANTS];
    size_t variant_count;
    compare_series *series;
    size_t series_count;
    study_cell *cells; // with room for what compare_extend() adds
    size_t cell_count;
    bool is_complete;

    // The answer.
    study_truth truth;
    study_yardstick yardstick; // its reference is NAN if no run was feasible
    compare_source source;
    double best_found;
    compare_finding *findings; // one for each cell
    size_t tests;
    compare_choice choice;
} comparison;

bool compare_lay_out(comparison *study, kiln_error *error);

// Adds the cells that the results so far call for. False once there are none.
bool compare_extend(comparison *study);
bool compare_analyse(comparison *study, kiln_error *error);
void compare_free(comparison *study);

// The steps of those.
study_cell *compare_add_cell(comparison *study, const compare_variant *variant, const char *method);
void compare_add_method(comparison *study, const compare_variant *variant, const char *method);
bool compare_begin_sweep(comparison *study, kiln_error *error);
bool compare_choose(comparison *study, kiln_error *error);

// Where the best weight is in `variant->swept`.
size_t compare_best_place(const comparison *study, const compare_variant *variant);

const char *compare_engine_name(const study_settings *settings);
const char *compare_schedule_name(const study_settings *settings);

// NULL for COMPARE_NO_VERDICT.
const char *compare_verdict_name(compare_verdict verdict);
const char *compare_source_name(compare_source source);

// The advice. These return an index into `cells`, or COMPARE_NONE.
#define COMPARE_NONE SIZE_MAX

// The series' narrowest cell that is the same as float or, if `or_better`, no worse, and from which
// on no width clearly fails that.
size_t compare_narrowest(const comparison *study, const compare_series *series, bool or_better);

// The series' widest cell that was run and kept its cost.
size_t compare_widest(const comparison *study, const compare_series *series);

// By ARPD if both have at least half of their runs feasible, and otherwise by feasibility.
bool compare_ranks_above(const study_summary *first, const study_summary *second);

// The highest in that order, of the cells that kept their cost.
size_t compare_best(const comparison *study, size_t width_index, bool with_auto);

// True if `cell` has costs, and its runs cannot be told from those of the best at its width.
bool compare_level_with(const comparison *study, size_t cell, size_t best);

// The series that a cell belongs to; NULL for a swept weight.
const compare_series *compare_series_of(const comparison *study, size_t cell);

// The command that repeats the chosen cell.
study_line compare_command(const comparison *study);

void compare_write_choice(const comparison *study, study_document *document);
void compare_write_findings(const comparison *study, study_document *document);
void compare_write_figures(const comparison *study, study_document *document);
void compare_write_csv(const comparison *study, FILE *stream);
cJSON *compare_as_json(const comparison *study);

#endif
