#include "solve/options.h"

#include <ctype.h>
#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "qubo/penalty.h"
#include "qubo/quantise.h"

typedef enum { CHOICE, COUNT, NUMBER, TEXT, PENALTY } value_kind;

// A choice's enum counts through its words from `least`.
typedef struct {
    kiln_option_info info;
    value_kind kind;
    size_t place;
    double least;
    double most;
} option;

#define AT(member) offsetof(kiln_options, member)
#define TINY 1e-300
#define VAST 1e300

static const option table[] = {
    {{"backend", "model|float|rtl|cosim|serial", "what anneals (default: model)"},
     CHOICE,
     AT(backend),
     0,
     0},
    {{"preset", "auto|paper", "automatic settings (default), or the paper's"},
     CHOICE,
     AT(preset),
     0,
     0},
    {{"moves", "flip|permutation|sweep", "the kind of move; sweep is software only"},
     CHOICE,
     AT(moves),
     1,
     0},
    {{"penalty", "METHOD",
      "ub, mqc, vlm, momc, moc, another listed by kiln penalty, auto, or a number"},
     PENALTY,
     AT(penalty),
     0,
     0},
    {{"runs", "N", "independent runs"}, COUNT, AT(runs), 1, 1e6},
    {{"seed", "N", "the random seed (default: 1)"}, COUNT, AT(seed), 0, 0x1p64},
    {{"iterations", "N", "iterations of each run (single flips: m squared)"},
     COUNT,
     AT(iterations),
     1,
     0x1p48 - 1},
    {{"time-limit", "S", "seconds for the whole command"}, NUMBER, AT(time_limit), TINY, VAST},
    {{"target", "COST", "stop at an answer this good"}, NUMBER, AT(target), -VAST, VAST},
    {{"optimum", "COST", "the known optimum, to report the gap"}, NUMBER, AT(optimum), -VAST, VAST},
    {{"threads", "N", "threads (default: one a core)"}, COUNT, AT(threads), 1, 1024},
    {{"weight-bits", "B", "width of a coupling, 4 to 48"},
     COUNT,
     AT(weight_bits),
     KILN_MIN_WEIGHT_BITS,
     KILN_MAX_WEIGHT_BITS},
    {{"quantiser", "whole|split|shift", "how Q is rounded"}, CHOICE, AT(quantiser), 1, 0},
    {{"config", "NAME", "a named hardware configuration"}, TEXT, AT(config), 0, 0},
    {{"t0-factor", "F", "start at temperature F x VLM"}, NUMBER, AT(t0_factor), TINY, 1e12},
    {{"t-start", "T", "the starting temperature"}, NUMBER, AT(t_start), TINY, VAST},
    {{"t-end", "T", "the final temperature"}, NUMBER, AT(t_end), TINY, VAST},
    {{"cooling", "run|step", "across the whole run (default), or x 0.999 every iteration"},
     CHOICE,
     AT(cooling),
     0,
     0},
    {{"offset-step", "E", "how much the offset grows when nothing is accepted"},
     NUMBER,
     AT(offset_step),
     0,
     VAST},
    {{"conditioning", "on|off", "take out of the cost what no permutation changes"},
     CHOICE,
     AT(conditioning),
     1,
     0},
    {{"fill-bias", "E", "a bias added to every variable of a permutation problem"},
     NUMBER,
     AT(fill_bias),
     -1e30,
     1e30},
    {{"stages", "N", "how often a run adapts the fill bias (default: up to 512)"},
     COUNT,
     AT(stages),
     1,
     1e6},
    {{"search", "restarts|tempering", "annealing with restarts, or parallel tempering"},
     CHOICE,
     AT(search),
     1,
     0},
    {{"replicas", "N", "temperatures in parallel tempering"}, COUNT, AT(replicas), 2, 256},
    {{"kernel", "fastest|reference|portable|avx2|avx512",
      "the model's code path; all give the same result"},
     CHOICE,
     AT(kernel),
     0,
     0},
    {{"port", "DEVICE", "the serial port of a board"}, TEXT, AT(port), 0, 0},
    {{"baud", "N", "its speed"}, COUNT, AT(baud), 300, 12e6},
    {{"waveform", "FILE", "write a waveform of the simulated RTL"}, TEXT, AT(waveform), 0, 0},
};

const kiln_option_info *kiln_option_at(size_t index) {
    return index < KILN_COUNT(table) ? &table[index].info : NULL;
}

kiln_options kiln_options_default(void) {
    return (kiln_options){.seed = 1};
}

kiln_options *kiln_options_new(kiln_error *error) {
    kiln_options *options = kiln_allocate(1, sizeof *options, error);
    if (options) {
        *options = kiln_options_default();
    }
    return options;
}

void kiln_options_free(kiln_options *options) {
    free(options);
}

void kiln_options_on_progress(kiln_options *options, kiln_progress_fn *progress, void *context) {
    options->progress = progress;
    options->progress_context = context;
}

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

// Digits, or an exact form such as 1e6.
static bool parse_count(const char *text, uint64_t *count) {
    char *end = NULL;
    errno = 0;
    *count = strtoull(text, &end, 10);
    if (isdigit((unsigned char)text[0]) && *end == '\0') {
        return errno == 0;
    }
    double number = 0;
    if (!kiln_option_number(text, &number) || number < 0 || number > 0x1p53 ||
        number != floor(number)) {
        return false;
    }
    *count = (uint64_t)number;
    return true;
}

static bool set_choice(const option *entry, const char *value, void *place, kiln_error *error) {
    unsigned index = (unsigned)entry->least;
    for (const char *word = entry->info.value; *word; index++) {
        size_t length = strcspn(word, "|");
        if (strlen(value) == length && strncasecmp(word, value, length) == 0) {
            memcpy(place, &index, sizeof index);
            return true;
        }
        word += length + (word[length] == '|');
    }
    return kiln_fail(error, KILN_ERROR_INPUT, "--%s takes one of %s, not '%s'", entry->info.name,
                     entry->info.value, value);
}

static bool set_count(const option *entry, const char *value, uint64_t *place, kiln_error *error) {
    uint64_t count = 0;
    if (!parse_count(value, &count) || (double)count < entry->least ||
        (double)count > entry->most) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "--%s takes a whole number from %.0f to %llu, not '%s'", entry->info.name,
                         entry->least,
                         entry->most < 0x1p64 ? (unsigned long long)entry->most : ~0ULL, value);
    }
    *place = count;
    return true;
}

static bool set_number(const option *entry, const char *value, kiln_optional *place,
                       kiln_error *error) {
    double number = 0;
    if (!kiln_option_number(value, &number) || (number < entry->least && entry->least >= 0)) {
        return kiln_fail(error, KILN_ERROR_INPUT, "--%s takes a number%s, not '%s'",
                         entry->info.name,
                         entry->least > 0    ? " above 0"
                         : entry->least == 0 ? " from 0 up"
                                             : "",
                         value);
    }
    if (fabs(number) > entry->most) {
        return kiln_fail(error, KILN_ERROR_INPUT, "--%s takes magnitudes up to %g, not '%s'",
                         entry->info.name, entry->most, value);
    }
    *place = (kiln_optional){true, number};
    return true;
}

static bool set_text(const option *entry, const char *value, char *place, kiln_error *error) {
    if (value[0] == '\0' || strlen(value) >= KILN_OPTION_TEXT) {
        return kiln_fail(error, KILN_ERROR_INPUT, "--%s takes from 1 to %d characters",
                         entry->info.name, KILN_OPTION_TEXT - 1);
    }
    snprintf(place, KILN_OPTION_TEXT, "%s", value);
    return true;
}

static bool set_penalty(const option *entry, const char *value, char *place, kiln_error *error) {
    char lower[KILN_OPTION_TEXT] = "";
    for (size_t i = 0; value[i] && i + 1 < sizeof lower; i++) {
        lower[i] = (char)tolower((unsigned char)value[i]);
    }
    double number = 0;
    if (strcmp(lower, "auto") == 0 || kiln_method_named(lower) != KILN_METHODS ||
        (kiln_option_number(lower, &number) && number >= 0 && number <= 1e30)) {
        return set_text(entry, lower, place, error);
    }
    char names[256] = "";
    for (size_t i = 0; kiln_penalty_method_name(i); i++) {
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s, ", kiln_penalty_method_name(i));
    }
    return kiln_fail(error, KILN_ERROR_INPUT,
                     "--penalty takes %sauto, or a number from 0 to 1e30, not '%s'", names, value);
}

bool kiln_options_set(kiln_options *options, const char *name, const char *value,
                      kiln_error *error) {
    for (const option *entry = table; entry < table + KILN_COUNT(table); entry++) {
        if (strcmp(name, entry->info.name) != 0) {
            continue;
        }
        void *place = (char *)options + entry->place;
        switch (entry->kind) {
        case CHOICE:
            return set_choice(entry, value, place, error);
        case COUNT:
            return set_count(entry, value, place, error);
        case NUMBER:
            return set_number(entry, value, place, error);
        case TEXT:
            return set_text(entry, value, place, error);
        case PENALTY:
            return set_penalty(entry, value, place, error);
        }
    }
    return kiln_fail(error, KILN_ERROR_INPUT, "there is no option --%s", name);
}
