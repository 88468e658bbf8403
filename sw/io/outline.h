// How a text's numbers fall into lines, which is all that tells some formats apart.
#ifndef KILN_OUTLINE_H
#define KILN_OUTLINE_H

#include "io/text.h"

typedef struct {
    size_t line;
    size_t numbers;
    double values[3]; // the first ones; NaN if malformed or absent
} kiln_line_outline;

// Only lines that start with a number count.
typedef struct {
    kiln_line_outline heads[3];
    size_t lines;
    size_t numbers;
    bool has_title;    // text other than comments comes before them
    bool is_rectangle; // each holds as many numbers as the first

    // Of the lines after the first:
    size_t entries; // those shaped as `i j value`
    double largest_index;
    bool has_diagonal;
} kiln_outline;

kiln_outline kiln_outline_of(kiln_text text);

bool kiln_line_is_entry(const kiln_line_outline *line);

// Whether the first line, `N ENTRIES`, `N N ENTRIES` or `N ENTRIES OFFSET`, counts all the others.
bool kiln_starts_with_size(const kiln_outline *outline);

#endif
