#include "cli/cli.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "problem/printable.h"

static atomic_bool interrupted;

void cli_print_text(FILE *stream, const char *text) {
    for (const char *end = text + strlen(text); text < end;) {
        size_t length =
            *text == '\n' || *text == '\t' ? 1 : kiln_printable_length(text, (size_t)(end - text));
        fwrite(length > 0 ? text : "?", 1, KILN_MAX(length, 1), stream);
        text += KILN_MAX(length, 1);
    }
}

static void print_message(const char *prefix, const char *text) {
    cli_clear_progress();
    fflush(stdout);
    fputs(prefix, stderr);
    cli_print_text(stderr, text);
    fputc('\n', stderr);
}

cli_status cli_report(const kiln_error *error) {
    print_message("kiln: ", error->message);
    return error->status == KILN_ERROR_DEVICE ? CLI_DEVICE_FAULT : CLI_BAD_INPUT;
}

void cli_note(const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    print_message("note: ", text);
}

void cli_print_notes(const kiln_notes *notes) {
    for (size_t i = 0; i < notes->count; i++) {
        cli_note("%s", notes->lines[i]);
    }
}

void cli_log(void *context, const char *line) {
    (void)context;
    print_message("", line);
}

kiln_problem *cli_read_problem(const cli_arguments *arguments, kiln_error *error) {
    cli_begin_step("reading");
    kiln_problem *problem = kiln_problem_read(arguments->operands[0], arguments->format, error);
    cli_clear_progress();
    if (!problem) {
        return NULL;
    }
    cli_print_notes(&problem->notes);
    if (arguments->options.optimum.set) {
        problem->has_optimum = true;
        problem->optimum = arguments->options.optimum.value;
    }
    return problem;
}

static void on_interrupt(int signal_number) {
    (void)signal_number;
    interrupted = true;
}

void cli_catch_interrupt(void) {
    struct sigaction action = {.sa_handler = on_interrupt,
                               .sa_flags = (int)SA_RESETHAND | SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

bool cli_interrupted(void) {
    return interrupted;
}

void cli_json_add_integer(cJSON *object, const char *key, int64_t value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%" PRId64, value);
    cJSON_AddRawToObject(object, key, digits);
}

void cli_print_json(cJSON *object) {
    char *text = cJSON_PrintUnformatted(object);
    cJSON_Delete(object);
    if (!text) {
        print_message("kiln: ", "out of memory while writing JSON");
        _exit(CLI_BAD_INPUT);
    }
    puts(text);
    cJSON_free(text);
}
