// Short texts and lists of names, held by value.
#ifndef KILN_STUDY_TEXT_H
#define KILN_STUDY_TEXT_H

#include "base/base.h"

enum { STUDY_NAME = 32, STUDY_NAMES = 48, STUDY_LINE = 2048 };

typedef struct {
    char text[STUDY_LINE];
} study_line;

// What does not fit is cut off.
KILN_PRINTF(2) void study_append(study_line *line, const char *format, ...);

// Appends `word` so that a shell reads it back as one word.
void study_append_word(study_line *line, const char *word);

// "kiln solve FILE", with --format if that is not NULL.
study_line study_solve_command(const char *path, const char *format);

typedef struct {
    char items[STUDY_NAMES][STUDY_NAME];
    size_t count;
} study_names;

bool study_names_hold(const study_names *names, const char *name);

#endif
