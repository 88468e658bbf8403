// Finds the command, and parses its arguments.
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/cli.h"
#include "cli/help.h"

static const cli_command *const commands[] = {
    &cli_solve, &cli_penalty, &cli_quantise, &cli_compare, &cli_design,
    &cli_paper, &cli_check,   &cli_convert,  &cli_tuning,
};

static int own_option_index(const cli_command *command, const char *name) {
    for (int i = 0; command->own_options && command->own_options[i].name; i++) {
        if (strcmp(name, command->own_options[i].name) == 0) {
            return i;
        }
    }
    return -1;
}

const char *cli_own_option(const cli_arguments *arguments, const char *name) {
    int index = own_option_index(arguments->command, name);
    return index < 0 ? NULL : arguments->own_values[index];
}

// False if `name` is none of the flags that the commands share.
static bool apply_common_flag(cli_arguments *arguments, const char *name) {
    if (strcmp(name, "json") == 0) {
        arguments->json = true;
    } else if (strcmp(name, "verbose") == 0 && arguments->command->solve_options) {
        kiln_options_on_log(&arguments->options, cli_log, NULL);
    } else {
        return false;
    }
    return true;
}

// `value` is NULL if the arguments ran out. Stores whether the option takes one.
static bool apply_option(cli_arguments *arguments, const char *name, const char *value,
                         bool *takes_value, kiln_error *error) {
    if (apply_common_flag(arguments, name)) {
        *takes_value = false;
        return true;
    }
    const cli_command *command = arguments->command;
    int own = own_option_index(command, name);
    bool is_output = strcmp(name, "output") == 0 && command->output_help;
    bool is_format = strcmp(name, "format") == 0;
    *takes_value = own < 0 || command->own_options[own].value != NULL;
    if (own < 0 && !is_output && !is_format && !cli_takes_solve_option(command, name)) {
        return kiln_fail(error, KILN_ERROR_INPUT, "kiln %s has no option --%s; see kiln %s --help",
                         command->name, name, command->name);
    }
    if (*takes_value && !value) {
        return kiln_fail(error, KILN_ERROR_INPUT, "--%s needs a value", name);
    }

    if (own >= 0) {
        arguments->own_values[own] = *takes_value ? value : "";
    } else if (is_output) {
        arguments->output = value;
    } else if (is_format) {
        arguments->format = value;

    } else {
        return kiln_options_set(&arguments->options, name, value, error);
    }
    return true;
}

// Takes "--name value", "--name=value" or "-o value", and moves past it.
static bool parse_option(cli_arguments *arguments, char ***words, kiln_error *error) {
    const char *word = *(*words)++;
    if (word[1] != '-' && strcmp(word, "-o") != 0) {
        return kiln_fail(error, KILN_ERROR_INPUT, "there is no option %s; see kiln %s --help", word,
                         arguments->command->name);
    }
    const char *joined = strchr(word, '=');
    char name[64] = "output";
    if (word[1] == '-') {
        snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
    }
    bool takes_value = false;
    if (!apply_option(arguments, name, joined ? joined + 1 : **words, &takes_value, error)) {
        return false;
    }
    if (joined && !takes_value) {
        return kiln_fail(error, KILN_ERROR_INPUT, "--%s takes no value", name);
    }
    *words += takes_value && !joined;
    return true;
}

static size_t count_words(const char *text) {
    size_t count = text[0] != '\0';
    for (; *text; text++) {
        count += *text == ' ';
    }
    return count;
}

static bool parse_arguments(cli_arguments *arguments, char **words, kiln_error *error) {
    const cli_command *command = arguments->command;
    size_t wanted = count_words(command->operands);
    size_t most = strstr(command->operands, "...") ? CLI_MAX_OPERANDS : wanted;
    size_t given = 0;
    bool options_ended = false;
    while (*words) {
        if (!options_ended && strcmp(*words, "--") == 0) {
            options_ended = true;
            words++;
        } else if (!options_ended && (*words)[0] == '-' && (*words)[1] != '\0') {
            if (!parse_option(arguments, &words, error)) {
                return false;
            }
        } else if (given < most) {
            arguments->operands[given++] = *words++;
        } else {
            return kiln_fail(error, KILN_ERROR_INPUT, "'%s' is one too many: kiln %s %s [OPTIONS]",
                             *words, command->name, command->operands);
        }
    }
    if (given < wanted) {
        return kiln_fail(error, KILN_ERROR_INPUT, "usage: kiln %s %s [OPTIONS]; see kiln %s --help",
                         command->name, command->operands, command->name);
    }
    return true;
}

static bool is_same_file(const char *first, const char *second) {
    struct stat a;
    struct stat b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool spares_the_input(const cli_arguments *arguments, kiln_error *error) {
    const char *outputs[] = {arguments->output, arguments->options.device.waveform};
    for (size_t i = 0; i < CLI_MAX_OPERANDS && arguments->operands[i]; i++) {
        const char *input = arguments->operands[i];
        for (size_t k = 0; k < KILN_COUNT(outputs); k++) {
            if (outputs[k] && is_same_file(strcmp(input, "-") ? input : "/dev/stdin", outputs[k])) {
                return kiln_fail(error, KILN_ERROR_INPUT,
                                 "%s is the input, and would be overwritten; name another file",
                                 outputs[k]);
            }
        }
    }
    return true;
}

static bool mentions(char **words, const char *flag, const char *short_flag) {
    for (; *words && strcmp(*words, "--") != 0; words++) {
        if (strcmp(*words, flag) == 0 || strcmp(*words, short_flag) == 0) {
            return true;
        }
    }
    return false;
}

static const cli_command *find_command(const char *name) {
    name = strcmp(name, "quantize") == 0 ? "quantise" : name;
    for (size_t i = 0; i < KILN_COUNT(commands); i++) {
        if (strcmp(name, commands[i]->name) == 0) {
            return commands[i];
        }
    }
    return NULL;
}

static cli_status dispatch(char **words) {
    if (!words[0]) {
        cli_print_overview(stderr, commands, KILN_COUNT(commands));
        return CLI_BAD_INPUT;
    }
    cli_arguments arguments = {
        .command = find_command(words[0]),
        .started = kiln_now(),
        .options = kiln_options_default(),
    };
    kiln_error error = {0};
    if (mentions(words, "--version", "-V")) {
        printf("kiln %s\n", kiln_version());
    } else if (mentions(words, "--help", "-h") && arguments.command) {
        cli_print_help(arguments.command);
    } else if (mentions(words, "--help", "-h") || strcmp(words[0], "help") == 0) {
        cli_print_overview(stdout, commands, KILN_COUNT(commands));
    } else if (!arguments.command) {
        kiln_set_error(&error, KILN_ERROR_INPUT, "there is no command '%s'; see kiln --help",
                       words[0]);
        return cli_report(&error);
    } else if (parse_arguments(&arguments, words + 1, &error) &&
               spares_the_input(&arguments, &error)) {
        return arguments.command->run(&arguments);
    } else {
        return cli_report(&error);
    }
    return CLI_DONE;
}

static volatile sig_atomic_t reader_left;

static void on_closed_pipe(int signal_number) {
    (void)signal_number;
    reader_left = true;
}

int main(int argc, char **argv) {
    // A closed pipe ends the command only once its files are written.
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = on_closed_pipe, .sa_flags = SA_RESTART},
              NULL);
    cli_status status = dispatch(argv + (argc > 0));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        if (reader_left) {
            signal(SIGPIPE, SIG_DFL);
            raise(SIGPIPE);
        }
        kiln_error error;
        kiln_set_error(&error, KILN_ERROR_SYSTEM, "cannot write to standard output: %s",
                       strerror(errno));
        status = cli_report(&error);
    }
    return (int)status;
}
