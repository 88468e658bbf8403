#include "cli/help.h"

#include <string.h>

#include "io/readers.h"

enum { HELP_COLUMN = 26, LINE_LENGTH = 100 };

bool cli_takes_solve_option(const cli_command *command, const char *name) {
    for (size_t i = 0; kiln_option_at(i); i++) {
        if (strcmp(name, kiln_option_at(i)->name) == 0) {
            return kiln_option_listed(command->solve_options, name);
        }
    }
    return false;
}

static void print_entry(FILE *stream, const char *prefix, const char *name, const char *value,
                        const char *help) {
    int width = fprintf(stream, "  %s%s %s", prefix, name, value ? value : "");
    if (width > HELP_COLUMN - 2) {
        fputc('\n', stream);
        width = 0;
    }
    fprintf(stream, "%*s%s\n", HELP_COLUMN - width, "", help);
}

static void print_wrapped(const char *help) {
    while (*help) {
        size_t length = strlen(help);
        while (length > LINE_LENGTH - HELP_COLUMN ||
               (help[length] != ' ' && help[length] != '\0')) {
            length--;
        }
        printf("%*s%.*s\n", HELP_COLUMN, "", (int)length, help);
        help += length + (help[length] == ' ');
    }
}

void cli_print_overview(FILE *stream, const cli_command *const *commands, size_t count) {
    fputs("Usage: kiln COMMAND [OPTIONS]\n\n"
          "Kiln is an open Digital Annealer for QUBO, QAP, TSP and constrained "
          "problems.\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < count; i++) {
        print_entry(stream, "", commands[i]->name, commands[i]->operands, commands[i]->summary);
    }
    fputs("\nkiln COMMAND --help lists a command's options; kiln --version gives the version.\n"
          "Exit status: 0 done, 1 no feasible answer, 2 bad usage or input, 3 device fault.\n",
          stream);
}

void cli_print_help(const cli_command *command) {
    printf("Usage: kiln %s %s%s[OPTIONS]\n\n%s\n\nOptions:\n", command->name, command->operands,
           command->operands[0] ? " " : "", command->summary);
    for (const kiln_option_info *own = command->own_options; own && own->name; own++) {
        print_entry(stdout, "--", own->name, own->value, own->help);
    }
    for (size_t i = 0; kiln_option_at(i); i++) {
        const kiln_option_info *option = kiln_option_at(i);
        if (kiln_option_listed(command->solve_options, option->name)) {
            print_entry(stdout, "--", option->name, option->value, option->help);
        }
    }
    if (command->output_help) {
        print_entry(stdout, "-o, --", "output", "PATH", command->output_help);
    }
    if (command->operands[0]) {
        print_entry(stdout, "--", "format", "NAME", "the format of FILE, where it cannot be told:");
        print_wrapped(KILN_FORMAT_NAMES);
    }
    if (command->solve_options) {
        print_entry(stdout, "--", "verbose", NULL,
                    "tell what the search is doing, on standard error");
    }
    print_entry(stdout, "--", "json", NULL, "print one JSON object");
}
