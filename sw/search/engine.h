// An engine is one kiln_engine, and one row of solve/engines.def. It turns a task into a plan, and
// a plan into runs.
#ifndef KILN_ENGINE_H
#define KILN_ENGINE_H

#include "search/run.h"

// What was chosen, for the user. Numbers are in the file's units.
typedef struct {
    const char *moves; // the engine's name, which it need not fill in
    const char *search;
    const char *selection; // NULL unless the engine has a choice of rules
    char penalty[32];      // the method's name, "given", or empty if there is no penalty
    double alpha;
    const char *conditioning; // NULL if none
    double fill_bias;
    uint32_t stages; // between which the biases adapt; 0 if they do not
    double t_start;
    double t_end;
    double offset_step;
    uint64_t iterations; // of each run; 0 if only the time limit ends a run
    uint32_t replicas;
    kiln_effort pilots; // spent on choosing these settings
    bool quantised;
    kiln_quantisation quantisation;
} kiln_settings;

// What an engine tells the rest of Kiln. Its own plan starts with this struct; only its `plan`
// function writes it.
typedef struct {
    const kiln_engine *engine;
    const kiln_task *task;
    kiln_settings settings;
    const kiln_image *image; // the quantised Q, if that is what the engine anneals
    kiln_device *device;     // opened and loaded; NULL if the engine is software only

    size_t runs;
    size_t batch;    // one call of `search` makes up to this many runs; 0 is 1
    bool whole_runs; // the time limit drops the later runs, and does not cut every run short
    double seconds;  // if not 0, a time limit of the engine's own
} kiln_plan;

// How well an engine suits a task for which the user named none. The best is chosen.
typedef enum {
    KILN_UNSUITED, // only ever chosen by name, or by the hardware that has it
    KILN_LAST_RESORT,
    KILN_SUITED,
    KILN_WELL_SUITED,
    KILN_MADE_FOR_IT,
    KILN_EXACT,
} kiln_fitness;

struct kiln_engine {
    const char *name;  // for --moves
    const char *title; // for messages: "single flips"

    // The options that it uses, as "penalty stages", beside those that every engine does. Any other
    // gets a note, and the engine does not see it.
    const char *options;

    // Whether it works on a model's groups and rows as they are. If not, it is given the slack
    // encoding, once it has been chosen.
    bool takes_rows;

    // Fails, and says why, if the engine cannot do the task. It takes no time. NULL takes any.
    bool (*accepts)(const kiln_task *task, kiln_error *error);
    kiln_fitness (*fitness)(const kiln_task *task);

    // Fills in `plan_size` bytes, which start zeroed but for `engine` and `task`. `free` releases
    // what they hold, also after a failure.
    size_t plan_size;
    bool (*plan)(kiln_plan *plan, kiln_error *error);
    void (*free)(kiln_plan *plan);

    // Makes one run, or a batch. Several threads may call it at once, unless the device forbids it.
    bool (*search)(const kiln_plan *plan, kiln_run *run, kiln_error *error);

    const kiln_hooks *hooks; // NULL if it is software only
};

#endif
