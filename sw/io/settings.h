// The settings that files keep in comments: the vartype, an offset and a scale.
#ifndef KILN_SETTINGS_H
#define KILN_SETTINGS_H

#include "io/text.h"
#include "problem/terms.h"

typedef struct {
    bool takes_vartype;
    bool has_vartype;
    bool has_offset;
    double scale; // 0 if none was given
    unsigned lookalikes;
} kiln_file_settings;

// Whether the rest of this line gives a vartype, known or not.
bool kiln_line_gives_vartype(kiln_text line);

// Applies what the rest of a comment's line says to `terms`, but only records a scale.
bool kiln_read_settings(kiln_file_settings *settings, kiln_text comment, kiln_terms *terms);

// Multiplies the listed terms by `scale`, unless it is 0.
void kiln_apply_scale(kiln_terms *terms, double scale);

#endif
