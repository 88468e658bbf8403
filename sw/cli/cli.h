// What the commands share: arguments, messages, progress and JSON.
#ifndef KILN_CLI_H
#define KILN_CLI_H

#include <cjson/cJSON.h>
#include <stdio.h>

#include "problem/problem.h"
#include "solve/options.h"

typedef enum {
    CLI_DONE = 0,
    CLI_INFEASIBLE = 1,
    CLI_BAD_INPUT = 2,
    CLI_DEVICE_FAULT = 3
} cli_status;

enum { CLI_MAX_OPERANDS = 16, CLI_MAX_OWN_OPTIONS = 16 };

typedef struct cli_command cli_command;

typedef struct {
    const cli_command *command;
    const char *operands[CLI_MAX_OPERANDS];
    const char *output; // -o
    const char *format;
    bool json;
    double started; // on kiln_now()
    kiln_options options;
    const char *own_values[CLI_MAX_OWN_OPTIONS];
} cli_arguments;

struct cli_command {
    const char *name;
    const char
        *operands; // their names, such as "FILE SOLUTION"; each must be given; "FILE..." repeats
    const char *summary;
    const char *output_help; // what -o writes; NULL if the command takes no -o

    // The options of kiln_options_set() that it takes, as "seed runs"; "*" is all of them.
    const char *solve_options;

    // Its own options, ending with a NULL name. One with a NULL `value` is a flag.
    const kiln_option_info *own_options;

    cli_status (*run)(cli_arguments *arguments);
};

extern const cli_command cli_solve;
extern const cli_command cli_penalty;
extern const cli_command cli_quantise;
extern const cli_command cli_compare;
extern const cli_command cli_design;
extern const cli_command cli_paper;
extern const cli_command cli_check;
extern const cli_command cli_convert;
extern const cli_command cli_tuning;

// The value of one of the command's own options: NULL if it was not given, "" for a given flag.
const char *cli_own_option(const cli_arguments *arguments, const char *name);

// Prints text that may come from a file, with anything that could steer a terminal replaced.
void cli_print_text(FILE *stream, const char *text);

// Prints the error, and returns the exit status that goes with it.
cli_status cli_report(const kiln_error *error);
KILN_PRINTF(1) void cli_note(const char *format, ...);
void cli_print_notes(const kiln_notes *notes);

// What --verbose prints with.
kiln_log_fn cli_log;

// Reads the first operand, prints the reader's notes, and applies --optimum to the problem.
kiln_problem *cli_read_problem(const cli_arguments *arguments, kiln_error *error);

// Catches Ctrl-C and SIGTERM once; a second one ends the process.
void cli_catch_interrupt(void);
bool cli_interrupted(void);

// One line with the share done and the time left, on a terminal only.
void cli_show_progress(const char *label, double done, double seconds_so_far);

// The same with the time so far, for a step of unknown length, until the line is next changed.
void cli_begin_step(const char *label);
void cli_clear_progress(void);

// cJSON holds numbers as doubles; this keeps every digit.
void cli_json_add_integer(cJSON *object, const char *key, int64_t value);

// Prints the object on standard output, and deletes it.
void cli_print_json(cJSON *object);

#endif
