// --start and --fix, which can be read only once the problem is known.
#ifndef KILN_CLI_HINTS_H
#define KILN_CLI_HINTS_H

#include "cli/cli.h"

// Adds both to the options. The caller then calls kiln_options_free_lists(), also after a failure.
bool cli_read_hints(cli_arguments *arguments, const kiln_problem *problem, kiln_error *error);

#endif
