// What `kiln paper` and `kiln compare` share: running and resuming cells, and writing results.
#ifndef KILN_CLI_STUDY_H
#define KILN_CLI_STUDY_H

#include "cli/cli.h"
#include "study/cell.h"
#include "study/document.h"

// The last of a study command's own options.
// clang-format off
#define CLI_STUDY_OPTIONS                                                                          \
    {"csv", NULL, "print a line for each cell, in place of the tables"},                           \
    {"cells", "DIR", "keep finished cells here and resume from them (default: cells/ under -o)"},  \
    {"list", NULL, "list the cells: number, state, problem and the options of kiln solve"},        \
    {"cell", "N", "run and keep only cell N, as one job of GNU parallel or a Slurm array"},        \
    {"stored", NULL, "run nothing: report the cells that are finished"},                           \
    {NULL, NULL, NULL}
// clang-format on

// Leaves `value` alone if the option was not given.
bool cli_own_count(const cli_arguments *arguments, const char *name, uint64_t low, uint64_t high,
                   uint64_t *value, kiln_error *error);
bool cli_parse_count(const char *name, const char *text, uint64_t low, uint64_t high,
                     uint64_t *value, kiln_error *error);

// Splits one of the command's own options, or else `fallback`, at its commas.
bool cli_own_list(const cli_arguments *arguments, const char *name, const char *fallback,
                  study_names *list, kiln_error *error);

// --runs, or the paper's twenty.
bool cli_study_runs(const cli_arguments *arguments, uint64_t *runs, kiln_error *error);

// False under --list and --cell, which leave the report to a later command.
bool cli_study_reports(const cli_arguments *arguments);

// Loads the cells that are stored, then runs and stores the rest.
bool cli_study_run(const cli_arguments *arguments, study_cell *cells, size_t count,
                   kiln_error *error);

// The same for cells that follow from earlier results. It prints only its progress, under `label`,
// and lets every cell be refused.
bool cli_study_run_stage(const cli_arguments *arguments, const char *label, study_cell *cells,
                         size_t count, kiln_error *error);

typedef struct {
    const void *study;
    void (*write_findings)(const void *study, study_document *document);
    void (*write_csv)(const void *study, FILE *stream);
    cJSON *(*as_json)(const void *study);
} cli_findings;

// Prints the form that was asked for, and writes every form under -o.
bool cli_study_publish(const cli_arguments *arguments, const cli_findings *findings,
                       kiln_error *error);

#endif
