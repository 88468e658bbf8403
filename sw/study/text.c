#include "study/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void study_append(study_line *line, const char *format, ...) {
    size_t length = strlen(line->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line->text + length, sizeof line->text - length, format, arguments);
    va_end(arguments);
}

void study_append_word(study_line *line, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@";
    const char *quote = word[0] && !word[strspn(word, plain)] ? "" : "'";
    study_append(line, "%s", quote);
    for (; *word; word++) {
        study_append(line, *word == '\'' ? "'\\'%c" : "%c", *word);
    }
    study_append(line, "%s", quote);
}

study_line study_solve_command(const char *path, const char *format) {
    study_line line = {"kiln solve "};
    study_append(&line, "%s", path[0] == '-' && path[1] ? "./" : "");
    study_append_word(&line, path);
    if (format) {
        study_append(&line, " --format ");
        study_append_word(&line, format);
    }
    return line;
}

bool study_names_hold(const study_names *names, const char *name) {
    for (size_t i = 0; i < names->count; i++) {
        if (strcmp(names->items[i], name) == 0) {
            return true;
        }
    }
    return false;
}
