// kiln design: from problems and an FPGA to the core that they need.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/study.h"
#include "design/design.h"

// Two batches of the array. With fewer than the least, no loss at a narrow width could show.
enum { USUAL_RUNS = 32, FEWEST_RUNS = 8, LONGEST_FOLDER = 1000 };

_Static_assert((int)CLI_MAX_OPERANDS <= DESIGN_PROBLEMS, "every operand is a problem");

static bool run_cells(void *context, const char *label, study_cell *cells, size_t count,
                      kiln_error *error) {
    return cli_study_run_stage(context, label, cells, count, error);
}

static void say(void *context, const char *text) {
    const cli_arguments *arguments = context;
    long seconds = (long)(kiln_now() - arguments->started);
    study_line line = {""};
    study_append(&line, "[%ld:%02ld] %s", seconds / 60, seconds % 60, text);
    cli_log(NULL, line.text);
}

// The option's place among `words`; the first if it was not given.
static bool choose(const cli_arguments *arguments, const char *name, const char *const words[3],
                   size_t *index, kiln_error *error) {
    const char *given = cli_own_option(arguments, name);
    for (*index = 0; *index < 3; ++*index) {
        if (!given || strcmp(given, words[*index]) == 0) {
            return true;
        }
    }
    return kiln_fail(error, KILN_ERROR_INPUT, "--%s takes %s, %s or %s, not '%s'", name, words[0],
                     words[1], words[2], given);
}

static bool choose_engines(const cli_arguments *arguments, design *self, kiln_error *error) {
    study_names names;
    if (!cli_own_list(arguments, "engines", NULL, &names, error)) {
        return false;
    }
    size_t known = 0;
    for (uint32_t engine = 0; engine < DESIGN_ENGINES; engine++) {
        bool named = study_names_hold(&names, kiln_engine_name(engine));
        self->allowed[engine] = named || names.count == 0;
        known += named;
    }
    return known == names.count ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "--engines takes any of flip,permutation,array,constrained");
}

static bool check_clashes(const cli_arguments *arguments, const design *self, kiln_error *error) {
    const struct {
        bool happens;
        const char *message;
    } clashes[] = {
        {!self->folder || !self->folder[0],
         "kiln design needs a folder for its output: add -o DIR"},
        {self->folder && strlen(self->folder) > LONGEST_FOLDER, "-o: the path is too long"},
        {self->runs < FEWEST_RUNS, "--runs: it takes at least 8 to tell widths apart"},
        {self->routes && self->estimates_only, "give only one of --route and --estimate"},
        {self->routes && !design_is_serial(self),
         "--route needs --bus serial, as the others have more ports than a package has pins"},
        {arguments->options.optimum.set && arguments->operands[1],
         "--optimum is for one problem, and there are several"},
    };
    for (size_t i = 0; i < KILN_COUNT(clashes); i++) {
        if (clashes[i].happens) {
            return kiln_fail(error, KILN_ERROR_INPUT, "%s", clashes[i].message);
        }
    }
    return true;
}

static bool pose(cli_arguments *arguments, design *self, kiln_error *error) {
    static const char *const buses[] = {"serial", "axil", "wishbone"};
    static const char *const goals[] = {"balanced", "fastest", "smallest"};
    kiln_options *options = &arguments->options;
    options->runs = options->runs ? options->runs : USUAL_RUNS;
    size_t bus = 0;
    size_t goal = 0;
    self->part = design_part_find(cli_own_option(arguments, "part"), error);
    if (!self->part || !choose(arguments, "bus", buses, &bus, error) ||
        !choose(arguments, "goal", goals, &goal, error) ||
        !choose_engines(arguments, self, error) || !cli_study_runs(arguments, &self->runs, error)) {
        return false;
    }
    self->bus = buses[bus];
    self->goal = (design_goal)goal;
    self->iterations = options->iterations;
    self->seed = options->seed;
    self->estimates_only = cli_own_option(arguments, "estimate");
    self->routes = cli_own_option(arguments, "route");
    self->folder = arguments->output;
    self->format = arguments->format;
    size_t threads = options->threads ? options->threads : (size_t)sysconf(_SC_NPROCESSORS_ONLN);
    self->host = (design_host){run_cells, say, arguments, threads};
    return check_clashes(arguments, self, error);
}

static bool read_problems(const cli_arguments *arguments, design *self, kiln_error *error) {
    for (size_t i = 0; i < CLI_MAX_OPERANDS && arguments->operands[i]; i++) {
        cli_arguments one = *arguments;
        one.operands[0] = arguments->operands[i];
        kiln_problem *problem = cli_read_problem(&one, error);
        if (!problem) {
            return false;
        }
        self->problems[self->problem_count++] =
            (design_problem){.path = one.operands[0], .problem = problem};
    }
    return true;
}

static void write_findings(const void *self, study_document *document) {
    design_write_findings(self, document);
}

static void write_csv(const void *self, FILE *stream) {
    design_write_csv(self, stream);
}

static cJSON *as_json(const void *self) {
    return design_as_json(self);
}

static cli_status run(cli_arguments *arguments) {
    kiln_error error = {0};
    design *self = kiln_allocate(1, sizeof *self, &error);
    if (!self) {
        return cli_report(&error);
    }
    cli_findings findings = {self, write_findings, write_csv, as_json};
    bool done = pose(arguments, self, &error) && read_problems(arguments, self, &error) &&
                study_make_folder(self->folder, &error) && design_make(self, &error) &&
                cli_study_publish(arguments, &findings, &error);
    cli_status status = !done ? cli_report(&error) : self->recommended ? CLI_DONE : CLI_INFEASIBLE;
    design_free(self);
    for (size_t i = 0; i < self->problem_count; i++) {
        kiln_problem_free((kiln_problem *)self->problems[i].problem);
    }
    free(self);
    return status;
}

static const kiln_option_info own_options[] = {
    {"part", "PART", "the FPGA: ice40-up5k, ecp5-25f, ecp5-45f or ecp5-85f"},
    {"goal", "balanced|fastest|smallest", "the least time x area (default), time, or area"},
    {"bus", "serial|axil|wishbone", "the wrapper of the Verilog top (default: serial)"},
    {"engines", "LIST", "any of flip,permutation,array,constrained (all that apply)"},
    {"route", NULL, "also place and route the core, and check its clock"},
    {"estimate", NULL, "only estimate: run neither Yosys nor Verilator"},
    {NULL, NULL, NULL},
};

const cli_command cli_design = {
    .name = "design",
    .operands = "FILE...",
    .summary = "size, synthesise and co-simulate a core for your problems and FPGA",
    .output_help = "a folder for the report, the configuration and the Verilog",
    .solve_options = "runs iterations seed optimum threads",
    .own_options = own_options,
    .run = run,
};
