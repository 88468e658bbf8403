#include "search/options.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>

bool kiln_option_number(const char *text, double *number) {
    // The decimal point is a full stop whatever locale the calling program has set.
    locale_t plain = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0);
    locale_t previous = uselocale(plain);
    char *end = NULL;
    *number = strtod(text, &end);
    uselocale(previous);
    if (plain) {
        freelocale(plain);
    }
    return end != text && *end == '\0' && isfinite(*number);
}

const char *kiln_option_for_qubos(const kiln_options *options) {
    const struct {
        bool given;
        const char *name;
    } signs[] = {
        {options->preset == KILN_PRESET_PAPER, "--preset paper"},
        {options->device.backend == KILN_BACKEND_FLOAT, "--backend float"},
        {options->penalty[0] != '\0', "--penalty"},
        {options->weight_bits != 0, "--weight-bits"},
        {options->quantiser != KILN_QUANTISER_DEFAULT, "--quantiser"},
        {options->t0_factor.set, "--t0-factor"},
        {options->conditioning != KILN_SWITCH_DEFAULT, "--conditioning"},
        {options->fill_bias.set, "--fill-bias"},
        {options->stages != 0, "--stages"},
    };
    for (size_t i = 0; i < KILN_COUNT(signs); i++) {
        if (signs[i].given) {
            return signs[i].name;
        }
    }
    return NULL;
}

bool kiln_wants_tempering(const kiln_options *options) {
    return options->search == KILN_SEARCH_TEMPERING ||
           (options->search == KILN_SEARCH_DEFAULT && options->replicas);
}
