// A study's findings are written once, as headings, paragraphs and tables, and come out as plain
// text (which is also Markdown) or as HTML. Whatever is passed in stays text.
#ifndef KILN_STUDY_DOCUMENT_H
#define KILN_STUDY_DOCUMENT_H

#include <stdio.h>

#include "base/base.h"

typedef struct {
    FILE *stream;
    bool html;
    bool incomplete;       // memory ran out
    kiln_error plot_error; // why a figure was left out
    bool begun;

    // The table being built.
    kiln_notes entries;
    size_t entries_added;
    size_t columns;
} study_document;

// Opens and closes a whole document; in HTML, one that needs no other file.
void study_begin(study_document *document, const char *title);
bool study_end(study_document *document, kiln_error *error);

void study_heading(study_document *document, const char *text);
KILN_PRINTF(2) void study_paragraph(study_document *document, const char *format, ...);

// The paragraph that matters most, and a command, which is never broken across lines.
void study_lead(study_document *document, const char *text);
void study_code(study_document *document, const char *text);

// A table is its entries in reading order. The first row holds the headings.
KILN_PRINTF(2) void study_entry(study_document *document, const char *format, ...);
void study_headings(study_document *document, const char *headings); // a whole row, as "a|b|c"
void study_end_row(study_document *document);
void study_end_table(study_document *document);

// In HTML only. `svg` is markup, and is trusted.
void study_figure(study_document *document, const char *svg, const char *caption);

// "6.40 ± 0.52"; without the margin if that is NAN, and "-" if the mean is.
typedef struct {
    char text[64];
} study_phrase;

study_phrase study_estimate(double mean, double margin);

// A penalty weight, to four digits or as a whole number.
study_phrase study_weight_phrase(double alpha);

// A CSV field after its comma; empty for NAN.
void study_csv_number(FILE *stream, double value);

#endif
