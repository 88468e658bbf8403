// From problems and an FPGA to the core that they need. docs/design.md gives the method.
#ifndef KILN_DESIGN_H
#define KILN_DESIGN_H

#include <cjson/cJSON.h>

#include "design/estimate.h"
#include "study/cell.h"
#include "study/document.h"
#include "study/files.h"
#include "study/statistics.h"

enum {
    DESIGN_PROBLEMS = 16,
    DESIGN_ENGINES = 4, // in the order of their numbers
    DESIGN_WIDTHS = 10,
    DESIGN_WEIGHTS = 6, // auto, and then the paper's five
    DESIGN_CORES = 8 * DESIGN_ENGINES,
};

typedef enum { DESIGN_BALANCED, DESIGN_FASTEST, DESIGN_SMALLEST } design_goal;

typedef struct {
    const char *path;
    const kiln_problem *problem;
    study_yardstick yardstick;
    bool optimum_known;
    double target; // the cost that counts as a solution

    // Of the recommended core's run in lockstep with the model.
    struct {
        double iterations;
        double cycles;
        double cost; // NAN if it was infeasible
    } cosimulation;
} design_problem;

// One engine at one width of its couplings, with every other width as its problems need.
typedef struct {
    kiln_config config;
    study_cell *cells; // one for each problem
    bool exact;
    bool usable;    // every problem keeps its cost, and has a feasible run
    double worse_p; // that chance alone made it as much worse than the reference as it is
} design_width;

typedef struct {
    uint32_t number;
    bool applies;
    bool studied;
    study_line dismissal; // why it has no core, if it applies and has none
    kiln_config least;    // no core of it that holds the problems is smaller
    design_shape shapes[DESIGN_PROBLEMS];

    size_t weight_count;
    study_cell *weights;    // `weight_count` for each problem
    study_cell *references; // for each problem, its chosen weight in float or at the widest
    design_width widths[DESIGN_WIDTHS];
    size_t width_count;
    const design_width *chosen; // the narrowest that behaves like the reference; may be NULL

    design_area correction; // what synthesis found, less the estimate
} design_engine;

typedef struct {
    design_engine *engine;
    kiln_config config;
    design_area area;
    bool synthesised; // if not, the area is an estimate
    double registers;
} design_core;

// What the command does for a design.
typedef struct {
    bool (*run_cells)(void *context, const char *label, study_cell *cells, size_t count,
                      kiln_error *error);
    void (*say)(void *context, const char *text);
    void *context;
    size_t threads;
} design_host;

typedef struct {
    // The question.
    design_problem problems[DESIGN_PROBLEMS];
    size_t problem_count;
    const char *format; // of the files, if the user gave it
    const design_part *part;
    const char *bus; // serial, axil or wishbone
    design_goal goal;
    bool allowed[DESIGN_ENGINES];
    uint64_t runs;
    uint64_t iterations; // 0 leaves them to each engine
    uint64_t seed;
    bool estimates_only;
    bool routes;
    const char *folder;
    design_host host;

    // The answer.
    design_engine engines[DESIGN_ENGINES];
    design_core cores[DESIGN_CORES];
    size_t core_count;
    design_core *recommended; // NULL if nothing fits
    char top[64];
    bool cosimulated;
    double fmax; // 0 unless it was placed and routed
} design;

bool design_make(design *self, kiln_error *error);
void design_free(design *self);

KILN_PRINTF(2) void design_say(const design *self, const char *format, ...);
bool design_is_serial(const design *self);

// widths.c: which engines apply, and their weights and widths.
bool design_survey(design *self, design_engine *engine, kiln_error *error);
bool design_study(design *self, design_engine *engine, kiln_error *error);
void design_engine_free(const design *self, design_engine *engine);

// Whether the engine's widths are held against float, and not against its own widest.
bool design_has_float(const design_engine *engine);

// cores.c: the candidates, and the choice among them.
void design_set_targets(design *self);
void design_add_cores(design *self, design_engine *engine);

// The estimate, corrected by what synthesis found for the engine.
design_area design_likely_area(const design *self, const design_engine *engine,
                               const kiln_config *config);
void design_learn_from(design *self, const design_core *core);

typedef struct {
    double seconds; // the mean time to a problem's target; for several, the geometric mean
    size_t misses;  // problems on which no run got there, so that it is only a lower bound
} design_time;

design_time design_time_of(const design *self, const design_core *core);
bool design_fits(const design *self, const design_core *core);

// All that fit, and of each engine the first that is too large.
bool design_is_worth_showing(const design *self, const design_core *core);

// The engine's recommended core, or else the one with the most lanes that fits. It may have none.
const design_core *design_core_of(const design *self, const design_engine *engine);

// The likely area of a core like this one at another width.
design_area design_area_at(const design *self, const design_core *core, const design_width *width);

// These give NULL if there is none. The rival is the next best that is quick to synthesise.
design_core *design_best_core(design *self);
design_core *design_rival_of(design *self, const design_core *best);

// The core that comes nearest to fitting the part.
const design_core *design_nearest_core(const design *self);

// The smallest part that some core would fit, by its estimate.
const design_part *design_other_part(const design *self);

// tools.c: Yosys, Verilator and nextpnr.
bool design_check_tools(const design *self, kiln_error *error);
bool design_synthesise(design *self, design_core *const *cores, size_t count, kiln_error *error);
bool design_package(const design *self, const kiln_config *config, const char *folder,
                    kiln_error *error);
bool design_cosimulate(design *self, kiln_error *error);
bool design_route(design *self, kiln_error *error);

// Why nothing fits.
typedef struct {
    bool exists; // false if no engine is good enough, whatever the part
    kiln_config config;
    design_area area;
    bool synthesised;
    design_resource resource;
    const design_part *other_part; // NULL if none would do
} design_shortage;

design_shortage design_shortage_of(const design *self);

// The report.
study_phrase design_duration(design_time time);
const char *design_verdict(const design_engine *engine, const design_width *width);
study_line design_title_of(const kiln_config *config); // "the flip engine with 8 lanes and ..."
study_line design_advice(const design *self);
study_line design_command(const design *self, size_t problem);
void design_write_findings(const design *self, study_document *document);
void design_write_figures(const design *self, study_document *document);
void design_write_csv(const design *self, FILE *stream);
cJSON *design_as_json(const design *self);

#endif
