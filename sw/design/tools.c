// Runs the scripts of rtl/flow, and reads what they leave. They skip work that is already done.
#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "design/design.h"
#include "io/output.h"
#include "sim/loader.h"

extern char **environ;

enum { SECONDS_BETWEEN_SIGNS_OF_LIFE = 30, MOST_WORDS = 8, SLOWEST_MHZ = 12 };

// A simulated cycle's cost grows with the lanes. This many take a few seconds.
#define LANE_CYCLES_TO_COSIMULATE 8e6

// Starts a script of rtl/flow with the words after `script`, up to a NULL.
static bool start(pid_t *child, const char *script, const char *const *words, kiln_error *error) {
    study_filename file;
    if (!kiln_find_source(study_path("rtl/flow/%s", script).text, file.text, sizeof file.text,
                          error)) {
        return false;
    }
    char *arguments[MOST_WORDS] = {"bash", file.text};
    for (size_t i = 0; words[i]; i++) {
        arguments[i + 2] = (char *)words[i];
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    int cause = posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause == 0 ||
           kiln_fail(error, KILN_ERROR_SYSTEM, "cannot run %s: %s", file.text, strerror(cause));
}

// The script has said what went wrong, on standard error.
static bool finish(const design *self, pid_t child, const char *work, kiln_error *error) {
    double started = kiln_now();
    int signs = 1;
    int status = 0;
    pid_t ended = 0;
    while ((ended = waitpid(child, &status, WNOHANG)) == 0) {
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
        if (kiln_now() - started >= signs * SECONDS_BETWEEN_SIGNS_OF_LIFE) {
            design_say(self, "%s has taken %d s so far", work,
                       signs++ * SECONDS_BETWEEN_SIGNS_OF_LIFE);
        }
    }
    return (ended == child && status == 0) ||
           kiln_fail(error, KILN_ERROR_SYSTEM, "%s failed; the same command goes on from here",
                     work);
}

static study_phrase clock_of(const kiln_config *config) {
    study_phrase mhz;
    snprintf(mhz.text, sizeof mhz.text, "%u", config->mhz);
    return mhz;
}

bool design_check_tools(const design *self, kiln_error *error) {
    const char *words[] = {"check", self->part->name, "", "", self->routes ? "1" : NULL, NULL};
    pid_t child = 0;
    return self->estimates_only ||
           (start(&child, "measure.sh", words, error) &&
            (finish(self, child, "", NULL) ||
             kiln_fail(error, KILN_ERROR_SYSTEM, "a tool is missing; --estimate needs none")));
}

static bool write_config(const kiln_config *config, const char *path, kiln_error *error) {
    kiln_output output;
    if (!kiln_output_open(&output, path, error)) {
        return false;
    }
    kiln_config_write(config, output.stream);
    return kiln_output_commit(&output, error);
}

bool design_package(const design *self, const kiln_config *config, const char *folder,
                    kiln_error *error) {
    study_filename file = study_path("%s/config.kiln", folder);
    const char *words[] = {file.text, self->bus, self->top, folder, NULL};
    pid_t child = 0;
    return study_make_folder(folder, error) && write_config(config, file.text, error) &&
           start(&child, "package.sh", words, error) &&
           finish(self, child, "writing the Verilog", error);
}

static study_filename folder_of(const design *self, const design_core *core) {
    const kiln_config *config = &core->config;
    return study_path("%s/synthesis/%s-%u-lanes-%u-bits", self->folder,
                      kiln_engine_name(config->capacity.engine), config->lanes,
                      config->capacity.widths.weight_bits);
}

static cJSON *read_result(const design *self, const design_core *core, const char *name) {
    char *text = study_read_file(study_path("%s/%s", folder_of(self, core).text, name).text);
    cJSON *object = text ? cJSON_Parse(text) : NULL;
    free(text);
    return object;
}

static double count_of(const cJSON *cells, const char *prefix) {
    double count = 0;
    for (const cJSON *cell = cells ? cells->child : NULL; cell; cell = cell->next) {
        count += strncmp(cell->string, prefix, strlen(prefix)) == 0 ? cell->valuedouble : 0;
    }
    return count;
}

// Logic cells are only known once packed. On the iCE40, about a third of the registers get no LUT.
static bool read_area(const design *self, design_core *core, kiln_error *error) {
    cJSON *object = read_result(self, core, "cells.json");
    const cJSON *cells =
        cJSON_GetObjectItem(cJSON_GetObjectItem(object, "design"), "num_cells_by_type");
    double *of = core->area.of;
    core->registers = count_of(cells, "SB_DFF") + count_of(cells, "TRELLIS_FF");
    of[DESIGN_LUTS] = count_of(cells, "SB_LUT4") + count_of(cells, "LUT4");
    of[DESIGN_CELLS] = of[DESIGN_LUTS] + round(0.35 * count_of(cells, "SB_DFF")) +
                       2 * count_of(cells, "CCU2C") +
                       DESIGN_CELLS_A_LUT_RAM * count_of(cells, "TRELLIS_DPR");
    of[DESIGN_BLOCK_RAMS] =
        count_of(cells, "SB_RAM40") + count_of(cells, "DP16KD") + count_of(cells, "PDPW16KD");
    of[DESIGN_SPRAMS] = count_of(cells, "SB_SPRAM");
    of[DESIGN_DSPS] = count_of(cells, "SB_MAC16") + count_of(cells, "MULT18X18D");
    cJSON_Delete(object);
    core->synthesised = of[DESIGN_LUTS] > 0;
    return core->synthesised ||
           kiln_fail(error, KILN_ERROR_SYSTEM, "%s/cells.json counts no LUTs; remove that folder",
                     folder_of(self, core).text);
}

static bool start_synthesis(const design *self, const design_core *core, pid_t *child,
                            kiln_error *error) {
    design_say(self, "synthesising %s", design_title_of(&core->config).text);
    study_filename folder = folder_of(self, core);
    const char *words[] = {"synthesise", self->part->name, folder.text, self->top, NULL};
    return design_package(self, &core->config, folder.text, error) &&
           start(child, "measure.sh", words, error);
}

static bool finish_synthesis(design *self, design_core *core, pid_t child, kiln_error *error) {
    if (!finish(self, child, "synthesis", error) || !read_area(self, core, error)) {
        return false;
    }
    design_learn_from(self, core);
    return true;
}

// The first core comes last, so that its figures correct the estimates.
bool design_synthesise(design *self, design_core *const *cores, size_t count, kiln_error *error) {
    pid_t first = 0;
    pid_t second = 0;
    bool together = count > 1 && self->host.threads > 1;
    if (together && !start_synthesis(self, cores[0], &first, error)) {
        return false;
    }
    if (count > 1 && !(start_synthesis(self, cores[1], &second, error) &&
                       finish_synthesis(self, cores[1], second, error))) {
        if (together) {
            finish(self, first, "synthesis", NULL);
        }
        return false;
    }
    return (together || start_synthesis(self, cores[0], &first, error)) &&
           finish_synthesis(self, cores[0], first, error);
}

static bool cosimulate(const design *self, design_problem *problem, size_t index,
                       kiln_error *error) {
    const design_core *core = self->recommended;
    const study_cell *cell = &core->engine->chosen->cells[index];
    study_settings settings = cell->settings;
    double cycles = core->config.replicas *
                    design_cycles_an_iteration(&core->config, core->engine->shapes[index]);
    double affordable = ceil(LANE_CYCLES_TO_COSIMULATE / core->config.lanes / cycles);
    if (!cell->lengths || cell->lengths[0] > affordable) {
        settings.iterations = (uint64_t)affordable;
    }
    settings.config = &core->config;
    settings.runs = core->config.replicas;
    kiln_options options;
    if (!study_options(&settings, &options, error)) {
        return false;
    }
    options.device.backend = KILN_BACKEND_COSIM;
    kiln_result *result = kiln_solve(problem->problem, &options, error);
    if (!result) {
        return false;
    }
    problem->cosimulation.cost = NAN;
    for (size_t run = 0; run < result->run_count; run++) {
        double cost = kiln_result_feasible(result, run) ? kiln_result_cost(result, run) : NAN;
        problem->cosimulation.cost =
            (problem->yardstick.maximise ? fmax : fmin)(problem->cosimulation.cost, cost);
        problem->cosimulation.iterations += (double)result->runs[run].iterations;
        problem->cosimulation.cycles += (double)result->runs[run].busy_cycles;
    }
    kiln_result_free(result);
    return true;
}

bool design_cosimulate(design *self, kiln_error *error) {
    for (size_t i = 0; i < self->problem_count; i++) {
        design_say(self, "co-simulating %s on %s", design_title_of(&self->recommended->config).text,
                   self->problems[i].problem->name);
        if (!cosimulate(self, &self->problems[i], i, error)) {
            return false;
        }
    }
    self->cosimulated = true;
    return true;
}

static void read_route(design *self, design_core *core) {
    cJSON *object = read_result(self, core, "timing.json");
    const cJSON *clocks = cJSON_GetObjectItem(object, "fmax");
    double slowest = NAN;
    for (const cJSON *clock = clocks ? clocks->child : NULL; clock; clock = clock->next) {
        slowest = fmin(slowest, cJSON_GetNumberValue(cJSON_GetObjectItem(clock, "achieved")));
    }
    self->fmax = isnan(slowest) ? 0 : slowest;
    const char *name = self->part->family == DESIGN_ICE40 ? "ICESTORM_LC" : "TRELLIS_COMB";
    const cJSON *cells = cJSON_GetObjectItem(cJSON_GetObjectItem(object, "utilization"), name);
    double used = cJSON_GetNumberValue(cJSON_GetObjectItem(cells, "used"));
    core->area.of[DESIGN_CELLS] = isnan(used) ? core->area.of[DESIGN_CELLS] : used;
    cJSON_Delete(object);
}

bool design_route(design *self, kiln_error *error) {
    design_core *core = self->recommended;
    study_filename folder = folder_of(self, core);
    study_phrase mhz = clock_of(&core->config);
    const char *words[] = {"route", self->part->name, folder.text, self->top, mhz.text, NULL};
    pid_t child = 0;
    design_say(self, "placing and routing it; the log is %s/nextpnr.log", folder.text);
    if (!start(&child, "measure.sh", words, error) || !finish(self, child, "routing", error)) {
        return false;
    }
    read_route(self, core);
    // The serial line needs an even number of MHz.
    core->config.mhz = KILN_MIN(core->config.mhz, (uint32_t)(self->fmax / 2) * 2);
    return core->config.mhz >= SLOWEST_MHZ ||
           kiln_fail(error, KILN_ERROR_SYSTEM, "%s/timing.json gives no clock of %d MHz or more",
                     folder.text, SLOWEST_MHZ);
}
