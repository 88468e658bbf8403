// The options that are lists: starting states and fixed variables.
#include <stdlib.h>

#include "problem/grow.h"
#include "solve/options.h"

bool kiln_options_add_start(kiln_options *options, const uint8_t *bits, uint32_t variables,
                            kiln_error *error) {
    if (!kiln_given(options, error) || !kiln_given(bits, error)) {
        return false;
    }
    kiln_starts *starts = &options->starts;
    if (variables == 0 || (starts->count > 0 && variables != starts->variables)) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "start %zu has %u bits; every start needs one for each variable",
                         starts->count + 1, variables);
    }
    for (uint32_t j = 0; j < variables; j++) {
        if (bits[j] > 1) {
            return kiln_fail(error, KILN_ERROR_INPUT, "bit %u of start %zu is %u, not 0 or 1", j,
                             starts->count + 1, bits[j]);
        }
    }
    uint8_t *grown = realloc(starts->bits, (starts->count + 1) * variables);
    if (!grown) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "out of memory after %zu starts", starts->count);
    }
    memcpy(grown + starts->count * variables, bits, variables);
    *starts = (kiln_starts){grown, starts->count + 1, variables};
    return true;
}

bool kiln_options_fix(kiln_options *options, uint32_t variable, int64_t value, kiln_error *error) {
    if (!kiln_given(options, error)) {
        return false;
    }
    kiln_fixing *grown = kiln_grow(options->fixings, &options->fixing_room,
                                   options->fixing_count + 1, sizeof *grown, error);
    if (!grown) {
        return false;
    }
    options->fixings = grown;
    grown[options->fixing_count++] = (kiln_fixing){variable, value};
    return true;
}

void kiln_options_free_lists(kiln_options *options) {
    free(options->starts.bits);
    free(options->fixings);
}
