// What the formats share that list one coefficient on each line, as `i j value`.
#ifndef KILN_SPARSE_H
#define KILN_SPARSE_H

#include "io/readers.h"
#include "io/settings.h"

#define KILN_UNCOUNTED UINT32_MAX

// What it means if a file lists `j i` as well as `i j`.
typedef enum {
    KILN_MIRROR_NOTED,   // they add up, with a note
    KILN_MIRROR_USUAL,   // they add up
    KILN_MIRROR_IMPLIED, // an error, since either stands for both
} kiln_mirror_rule;

typedef struct {
    const char *name;
    const char *comment_marks; // a line that starts with one of these is a comment
    uint32_t first_index;
    double coupling_factor; // how often an entry off the diagonal counts
    kiln_basis basis;
    kiln_mirror_rule mirror;
    bool maximise;
    bool last_repeat_wins;
    bool has_no_values; // each entry is 1
} kiln_dialect;

typedef struct kiln_listing kiln_listing;

typedef struct {
    kiln_text *text;
    const kiln_dialect *dialect;
    uint32_t variables; // as the header states; without one, as many as have been seen
    uint32_t stated_entries;
    uint32_t entries;
    uint32_t diagonal_entries;
    bool more_follows; // the file goes on after the stated entries
    kiln_file_settings settings;
    kiln_terms terms;
    kiln_listing *listings; // one for each entry, where the header counts them
} kiln_sparse;

kiln_sparse kiln_sparse_start(kiln_text *text, const kiln_dialect *dialect);

// Moves to the next line of data, or to the end, reading the comments on the way.
bool kiln_sparse_skip_comments(kiln_sparse *reader);

// Whether this line is prose, to be skipped with a note.
bool kiln_sparse_at_text(const kiln_sparse *reader);

bool kiln_sparse_read_entries(kiln_sparse *reader);

// Ends the header's line, reads as many entries as it states, and settles repeats.
bool kiln_sparse_read_counted(kiln_sparse *reader);

// Builds the problem if all was `read`, and frees the reader either way.
bool kiln_sparse_finish(kiln_sparse *reader, bool read, kiln_problem *problem);

#endif
