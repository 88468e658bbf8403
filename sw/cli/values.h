// A model's variables and rows by name. Nothing is shown for a problem without names.
#ifndef KILN_CLI_VALUES_H
#define KILN_CLI_VALUES_H

#include "cli/cli.h"

// Adds `values`: every named variable, with its value.
void cli_add_values_json(cJSON *object, const kiln_problem *problem, kiln_model_state state);

// Adds `broken_rows`: each one's name, and by what amount it is over or under.
void cli_add_broken_rows_json(cJSON *object, const kiln_problem *problem, kiln_model_state state);

// The variables that are not 0.
void cli_print_values(const kiln_problem *problem, kiln_model_state state);

// For a TSP whose cities have names: adds `labels`, or prints them, in the order of the tour.
void cli_add_labels_json(cJSON *object, const kiln_problem *problem, const uint32_t *tour);
void cli_print_labels(const kiln_problem *problem, const uint32_t *tour);

// A line for each broken row, up to `most`.
void cli_print_broken_rows(const kiln_problem *problem, kiln_model_state state, uint32_t most);

// Applies a list such as "cap=2.5,shift_*=10". NULL is an empty one.
bool cli_weigh_rows(kiln_problem *problem, const char *list, kiln_error *error);

#endif
