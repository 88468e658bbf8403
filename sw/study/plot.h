// Line plots with error bars, drawn as SVG by gnuplot. Labels may hold any text.
#ifndef KILN_STUDY_PLOT_H
#define KILN_STUDY_PLOT_H

#include <stdio.h>

#include "study/document.h"

enum { STUDY_PLOT_SERIES = 64 };

typedef enum {
    STUDY_LINE_ONLY,
    STUDY_POINTS_ONLY,
    STUDY_LINE_AND_POINTS,
    STUDY_ESTIMATES, // a dashed line, and hollow points
} study_stroke;

// Set the fields before the blank line, and leave the rest zero.
typedef struct {
    const char *x_label;
    const char *y_label;
    bool log_x;
    bool log_y;
    bool share; // y runs from 0 to 100
    bool from_zero;
    size_t colour; // if not 0, that of the next series; otherwise each has its own

    FILE *script;
    bool failed;
    bool has_ticks;
    bool has_points;
    unsigned mark_rows;
    size_t series_count;
    struct {
        char label[80];
        study_stroke stroke;
        size_t colour;
    } series[STUDY_PLOT_SERIES];
} study_plot;

// Names a place on the x axis, which then has no other ticks. Call it before the first series.
void study_plot_tick(study_plot *plot, double x, const char *label);

// Draws an upright line, with a label in the given row above the plot. Call it before the first
// series.
void study_plot_mark(study_plot *plot, double x, const char *label, unsigned row);

// Begins the series that the next points belong to.
KILN_PRINTF(3)
void study_plot_series(study_plot *plot, study_stroke stroke, const char *format, ...);

// A NAN `y` leaves a gap in the line, and a NAN `low` or `high` no bar.
void study_plot_point(study_plot *plot, double x, double y, double low, double high);

// Ends the plot. The result is an <svg> element from malloc, or "" if there was nothing to draw.
char *study_plot_svg(study_plot *plot, kiln_error *error);

// Ends the plot, and adds it to a page if it has points. A failure is kept in the document.
void study_plot_into(study_document *document, study_plot *plot, const char *caption);

#endif
