#include "solve/options.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "qubo/penalty.h"
#include "solve/engines.h"
#include "solve/tuning.h"

typedef enum { CHOICE, COUNT, NUMBER, TEXT, CONFIG, PENALTY, ENGINE, TUNING } value_kind;
typedef enum { ANY, TIED, LISTED } option_use;

typedef struct {
    kiln_option_info info;
    value_kind kind;
    option_use use;
    size_t place;
    size_t size;
    double least;
    double most;
} option;

#define TINY 1e-300
#define VAST 1e300

static const char engine_names[] =
#define ENGINE(name) "|" #name
#include "solve/engines.def"
#undef ENGINE
    ;

static const option table[] = {
#define OPTION(name, value, kind, member, least, most, use, help)                                  \
    {{name, value, help},                                                                          \
     kind,                                                                                         \
     use,                                                                                          \
     offsetof(kiln_options, member),                                                               \
     sizeof(__typeof__(((kiln_options *)0)->member)),                                              \
     least,                                                                                        \
     most},
#include "solve/options.def"
#undef OPTION
};

_Static_assert(KILN_COUNT(table) <= 64, "kiln_options.stated has a bit for each option");

const kiln_option_info *kiln_option_at(size_t index) {
    return index < KILN_COUNT(table) ? &table[index].info : NULL;
}

kiln_options kiln_options_default(void) {
    return (kiln_options){.seed = 1, .tuning = kiln_tuning_default()};
}

kiln_options *kiln_options_new(kiln_error *error) {
    kiln_options *options = kiln_allocate(1, sizeof *options, error);
    if (options) {
        *options = kiln_options_default();
    }
    return options;
}

void kiln_options_free(kiln_options *options) {
    if (options) {
        kiln_options_free_lists(options);
    }
    free(options);
}

void kiln_options_on_progress(kiln_options *options, kiln_progress_fn *progress, void *context) {
    if (!options) {
        return;
    }
    options->listener.progress = progress;
    options->listener.progress_context = context;
}

void kiln_options_on_log(kiln_options *options, kiln_log_fn *log, void *context) {
    if (!options) {
        return;
    }
    options->listener.log = log;
    options->listener.log_context = context;
}

void kiln_options_use_bus(kiln_options *options, kiln_bus bus) {
    if (!options) {
        return;
    }
    options->device.backend = KILN_BACKEND_BUS;
    options->device.bus = bus;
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

static bool set_engine(const option *entry, const char *value, const kiln_engine **place,
                       kiln_error *error) {
    unsigned index = 0;
    if (!set_choice(entry, value, &index, error)) {
        return false;
    }
    *place = kiln_engine_at(index);
    return true;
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
    char *end = NULL;
    errno = 0;
    long long whole = strtoll(value, &end, 10);
    double excess = *end == '\0' && errno == 0 ? kiln_number_from_integer(whole).excess : 0;
    *place = (kiln_optional){true, number, excess};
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

// A file is read here, once. An unknown name is left for the back end to refuse.
static bool set_config(const option *entry, const char *value, kiln_device_options *device,
                       kiln_error *error) {
    bool is_path =
        !kiln_config_find(value, NULL) && (strpbrk(value, "./") || access(value, F_OK) == 0);
    kiln_config file = {0};
    if ((is_path && !kiln_config_read(value, &file, error)) ||
        !set_text(entry, value, device->config, error)) {
        return false;
    }
    device->file = file;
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

static bool set_value(const option *entry, const char *value, void *place, kiln_error *error) {
    switch (entry->kind) {
    case CHOICE:
        return set_choice(entry, value, place, error);
    case COUNT:
        return set_count(entry, value, place, error);
    case NUMBER:
        return set_number(entry, value, place, error);
    case CONFIG:
        return set_config(entry, value, place, error);
    case PENALTY:
        return set_penalty(entry, value, place, error);
    case ENGINE:
        return set_engine(entry, value, place, error);
    case TUNING:
        return kiln_tuning_set(place, value, error);
    default:
        return set_text(entry, value, place, error);
    }
}

bool kiln_options_set(kiln_options *options, const char *name, const char *value,
                      kiln_error *error) {
    if (!kiln_given(options, error) || !kiln_given(name, error) || !kiln_given(value, error)) {
        return false;
    }
    for (size_t i = 0; i < KILN_COUNT(table); i++) {
        if (strcmp(name, table[i].info.name) == 0) {
            bool set = set_value(&table[i], value, (char *)options + table[i].place, error);
            options->stated |= (uint64_t)set << i;
            return set;
        }
    }
    return kiln_fail(error, KILN_ERROR_INPUT, "there is no option --%s", name);
}

bool kiln_option_listed(const char *list, const char *name) {
    while (list && *list) {
        size_t length = strcspn(list, " ");
        if (*list == '*' || (length == strlen(name) && strncmp(list, name, length) == 0)) {
            return true;
        }
        list += length + (list[length] == ' ');
    }
    return false;
}

bool kiln_options_agree(const kiln_options *options, kiln_error *error) {
    const kiln_device_options *device = &options->device;
    const struct {
        bool happens;
        const char *message;
    } clashes[] = {
        {device->waveform[0] && !kiln_is_simulated(device->backend),
         "--waveform needs --backend rtl or --backend cosim"},
        {(device->baud || (device->port[0] && device->backend != KILN_BACKEND_UIO)) &&
             device->backend != KILN_BACKEND_SERIAL,
         "--port and --baud need --backend serial; --port also serves --backend uio"},
        {options->t0_factor.set && options->t_start.set,
         "--t0-factor and --t-start both set the starting temperature; give one of them"},
        {options->t_start.set && options->t_end.set &&
             options->t_end.value > options->t_start.value,
         "--t-end is above --t-start, and a run can only cool"},
    };
    for (size_t i = 0; i < KILN_COUNT(clashes); i++) {
        if (clashes[i].happens) {
            return kiln_fail(error, KILN_ERROR_INPUT, "%s", clashes[i].message);
        }
    }
    return true;
}

// `value` is the option's place in a kiln_options.
static bool asks_for_something(const option *entry, const void *value, const void *usual) {
    switch (entry->kind) {
    case NUMBER:
        return ((const kiln_optional *)value)->set;
    case CONFIG:
        return ((const kiln_device_options *)value)->config[0] != '\0';
    case TEXT:
    case PENALTY:
        return *(const char *)value != '\0';
    default:
        return memcmp(value, usual, entry->size) != 0;
    }
}

bool kiln_options_leave_choice(const kiln_options *options) {
    kiln_options defaults = kiln_options_default();
    for (size_t i = 0; i < KILN_COUNT(table); i++) {
        const option *entry = &table[i];
        bool given = (options->stated >> i & 1) ||
                     asks_for_something(entry, (const char *)options + entry->place,
                                        (char *)&defaults + entry->place);
        if (given && entry->use != ANY) {
            return false;
        }
    }
    return true;
}

void kiln_options_drop_unused(kiln_options *options, const kiln_engine *engine, kiln_notes *notes) {
    kiln_options defaults = kiln_options_default();
    for (const option *entry = table; entry < table + KILN_COUNT(table); entry++) {
        void *value = (char *)options + entry->place;
        const void *usual = (char *)&defaults + entry->place;
        if (entry->use == LISTED && !kiln_option_listed(engine->options, entry->info.name) &&
            asks_for_something(entry, value, usual)) {
            kiln_notes_add(notes, "--%s has no effect on %s", entry->info.name, engine->title);
            memcpy(value, usual, entry->size);
        }
    }
    if (options->replicas && !kiln_wants_tempering(options)) {
        kiln_notes_add(notes, "--replicas has no effect without --search tempering");
        options->replicas = 0;
    }
    if (options->cooling == KILN_COOLING_STEP && kiln_wants_tempering(options)) {
        kiln_notes_add(notes, "--cooling has no effect on tempering, whose temperatures are fixed");
    }
    if (options->device.kernel != KILN_KERNEL_FASTEST &&
        options->device.backend != KILN_BACKEND_MODEL) {
        kiln_notes_add(notes, "--kernel has no effect without --backend model");
    }
}
