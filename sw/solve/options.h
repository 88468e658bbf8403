// The options by name: parsing them, listing them, and finding those that an engine does not use.
#ifndef KILN_SOLVE_OPTIONS_H
#define KILN_SOLVE_OPTIONS_H

#include "search/options.h"

kiln_options kiln_options_default(void);

// Frees the starts and the fixings.
void kiln_options_free_lists(kiln_options *options);

// For help texts.
typedef struct {
    const char *name;
    const char *value; // "N", or the choices as "a|b|c"
    const char *help;
} kiln_option_info;

// NULL past the last.
const kiln_option_info *kiln_option_at(size_t index);

// Whether a list such as "seed runs" has the name. "*" has every name.
bool kiln_option_listed(const char *list, const char *name);

// Fails if two options contradict each other.
bool kiln_options_agree(const kiln_options *options, kiln_error *error);

// Whether no option is given that is tied to an engine, not even at its default value.
bool kiln_options_leave_choice(const kiln_options *options);

// Puts each option that the engine does not use back to its default, with a note.
void kiln_options_drop_unused(kiln_options *options, const kiln_engine *engine, kiln_notes *notes);

#endif
