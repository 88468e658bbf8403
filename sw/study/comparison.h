// Penalty methods crossed with coupling widths and quantisers, each against the float back end.
#ifndef KILN_STUDY_COMPARISON_H
#define KILN_STUDY_COMPARISON_H

#include <cjson/cJSON.h>

#include "study/cell.h"
#include "study/document.h"
#include "study/enumerate.h"
#include "study/statistics.h"

typedef enum {
    COMPARE_NO_VERDICT, // a float cell, a swept weight, or a side is missing
    COMPARE_SAME,
    COMPARE_WORSE,
    COMPARE_BETTER,
    COMPARE_UNCLEAR,  // it differs when tested alone, but not after Holm's adjustment
    COMPARE_UNTESTED, // there are too few runs for any difference to show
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

// One method under one quantiser: a cell for each width, and the method's float cell.
typedef struct {
    char label[2 * STUDY_NAME];
    size_t float_cell;
    size_t first_cell;
} compare_series;

typedef struct {
    // The question.
    study_settings common; // problem, t0_factor, cooling, runs, iterations and seed
    study_names methods;
    study_names quantisers;       // one empty name for the default
    unsigned widths[STUDY_NAMES]; // ascending
    size_t width_count;
    uint64_t sweep_count; // further weights, at a lossless width

    compare_series *series;
    size_t series_count;
    study_cell *cells; // the swept weights come last
    size_t cell_count;

    // The answer.
    study_truth truth;
    study_yardstick yardstick; // its reference is NAN if no run was feasible
    compare_source source;
    double best_found;
    compare_finding *findings; // one for each cell
    size_t tests;
} comparison;

bool compare_lay_out(comparison *study, kiln_error *error);
bool compare_analyse(comparison *study, kiln_error *error);
void compare_free(comparison *study);

// NULL for COMPARE_NO_VERDICT.
const char *compare_verdict_name(compare_verdict verdict);
const char *compare_source_name(compare_source source);

// The advice. These return an index into `cells`, or COMPARE_NONE.
#define COMPARE_NONE SIZE_MAX

// The series' narrowest cell that is the same as float or, if `or_better`, no worse, and from which
// on no width clearly fails that.
size_t compare_narrowest(const comparison *study, const compare_series *series, bool or_better);

// The lowest ARPD among cells with at least half of their runs feasible, else the most feasible.
size_t compare_best(const comparison *study, size_t width_index, bool with_auto);

// True if `cell` has costs, and its runs cannot be told from those of the best at its width.
bool compare_level_with(const comparison *study, size_t cell, size_t best);

// The series that a cell of some width belongs to.
const compare_series *compare_series_of(const comparison *study, size_t cell);

void compare_write_findings(const comparison *study, study_document *document);
void compare_write_figures(const comparison *study, study_document *document);
void compare_write_csv(const comparison *study, FILE *stream);
cJSON *compare_as_json(const comparison *study);

#endif
