#include "cli/hints.h"

#include <errno.h>
#include <stdlib.h>

#include "io/solution.h"

static bool read_start(const char *path, const kiln_problem *problem, kiln_options *options,
                       kiln_error *error) {
    kiln_verdict verdict;
    bool read = kiln_solution_check(&verdict, path, problem, error);
    if (read && !verdict.bits) {
        read = kiln_fail(error, KILN_ERROR_INPUT, "%s is no state to start from: %s", path,
                         verdict.score.violated);
    }
    if (read && !verdict.score.feasible) {
        kiln_notes_add(&verdict.notes, "the start is infeasible: %s", verdict.score.violated);
    }
    read = read && kiln_options_add_start(options, verdict.bits, problem->variables, error);
    cli_print_notes(&verdict.notes);
    kiln_verdict_free(&verdict);
    return read;
}

static bool parse_whole(const char *text, int64_t *number) {
    char *end = NULL;
    errno = 0;
    *number = strtoll(text, &end, 10);
    return errno == 0 && end != text && end[strspn(end, " \t")] == '\0';
}

// A facility and its location, or a stop and its city. A tour starts at city 1.
static bool fix_assignment(const kiln_problem *problem, int64_t item, int64_t place,
                           kiln_options *options, kiln_error *error) {
    int64_t side = kiln_grid_side(problem);
    int64_t first = problem->n - side + 1;
    if (item < first || item > problem->n || place < first || place > problem->n) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "--fix takes %s, each from %d to %u, not %lld=%lld",
                         problem->kind == KILN_TSP ? "STOP=CITY (the tour starts at city 1)"
                                                   : "FACILITY=LOCATION",
                         (int)first, problem->n, (long long)item, (long long)place);
    }
    return kiln_options_fix(options, (uint32_t)((item - first) * side + place - first), 1, error);
}

static bool fix_one(const kiln_problem *problem, char *entry, kiln_options *options,
                    kiln_error *error) {
    char *equals = strrchr(entry, '=');
    int64_t value = 0;
    if (!equals || !parse_whole(equals + 1, &value)) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "--fix takes NAME=VALUE with a whole value, not '%s'", entry);
    }
    while (equals > entry && equals[-1] == ' ') {
        equals--;
    }
    *equals = '\0';
    int64_t variable = KILN_NO_NAME;
    if (problem->model) {
        variable = kiln_names_find(&problem->model->variable_names, entry, strlen(entry));
    } else if (!parse_whole(entry, &variable)) {
        variable = KILN_NO_NAME;
    }
    if (variable < 0 || variable >= KILN_NO_NAME) {
        return kiln_fail(error, KILN_ERROR_INPUT, "--fix: the problem has no variable '%s'%s",
                         entry, problem->model ? "" : "; it has numbers, and no names");
    }
    return problem->kind == KILN_QUBO ? kiln_options_fix(options, (uint32_t)variable, value, error)
                                      : fix_assignment(problem, variable, value, options, error);
}

// An entry ends at a line's end, or at the first comma after its '=': a name may hold commas.
static bool fix_each(const kiln_problem *problem, char *text, kiln_options *options,
                     kiln_error *error) {
    for (text += strspn(text, " \t\n"); *text; text += strspn(text, " \t\n")) {
        char *end = text + strcspn(text, "=\n");
        end += strcspn(end, ",\n");
        char *next = end + (*end != '\0');
        *end = '\0';
        if (!fix_one(problem, text, options, error)) {
            return false;
        }
        text = next;
    }
    return true;
}

static bool read_fixings(const char *given, const kiln_problem *problem, kiln_options *options,
                         kiln_error *error) {
    kiln_source source = {0};
    bool read = false;
    if (strchr(given, '=')) {
        source.bytes = kiln_allocate(strlen(given) + 1, 1, error);
        read = source.bytes && memcpy(source.bytes, given, strlen(given) + 1);
    } else {
        read = kiln_source_load(&source, given, error) && kiln_source_decode(&source, error);
    }
    read = read && fix_each(problem, source.bytes, options, error);
    kiln_source_free(&source);
    return read;
}

bool cli_read_hints(cli_arguments *arguments, const kiln_problem *problem, kiln_error *error) {
    const char *start = cli_own_option(arguments, "start");
    const char *fixings = cli_own_option(arguments, "fix");
    return (!start || read_start(start, problem, &arguments->options, error)) &&
           (!fixings || read_fixings(fixings, problem, &arguments->options, error));
}
