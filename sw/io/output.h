// Output files that appear whole or not at all.
#ifndef KILN_OUTPUT_H
#define KILN_OUTPUT_H

#include <stdio.h>

#include "base/base.h"

typedef struct {
    FILE *stream; // write here; errors are found when the file is committed
    char *path;
    char *temporary_path; // room for one; NULL if the destination is written in place
} kiln_output;

// "-" is standard output. Only a regular file is ever replaced: a pipe or a device is written in
// place, and a link is followed.
bool kiln_output_open(kiln_output *output, const char *path, kiln_error *error);

// Flushes, and moves the file into place. On failure any older file at the path is untouched.
bool kiln_output_commit(kiln_output *output, kiln_error *error);
void kiln_output_discard(kiln_output *output);

#endif
