#include "study/plot.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "study/files.h"

extern char **environ;

// Okabe and Ito's colours, which colour-blind readers can tell apart, and gnuplot's solid markers.
static const char *const colours[] = {"#0072B2", "#E69F00", "#009E73", "#CC79A7",
                                      "#D55E00", "#000000", "#56B4E9"};
static const int markers[] = {7, 5, 9, 11, 13, 15};

// Between single quotes gnuplot expands nothing; only a quote or a new line could end the string.
static void put_string(FILE *script, const char *text) {
    fputc('\'', script);
    for (; *text; text++) {
        if (*text == '\'') {
            fputc('\'', script);
        }
        fputc((unsigned char)*text < ' ' ? ' ' : *text, script);
    }
    fputc('\'', script);
}

static void put_axis(FILE *script, char axis, const char *label, bool logarithmic) {
    fprintf(script, "set %clabel ", axis);
    put_string(script, label);
    fprintf(script, "\nset %ctics nomirror\nset format %c '%%g'\n", axis, axis);
    if (logarithmic) {
        fprintf(script, "set logscale %c\n", axis);
    }
}

static FILE *script_of(study_plot *plot) {
    if (!plot->script && !plot->failed) {
        plot->script = tmpfile();
        plot->failed = !plot->script;
        if (plot->script) {
            fputs("set encoding utf8\n"
                  "set terminal svg size 640,440 dynamic noenhanced font 'sans-serif,13' "
                  "background 'white'\n"
                  "set key below horizontal Left reverse samplen 2 width 1 height 1\n"
                  "set rmargin 8\n"
                  "set border 3\nset grid ytics linetype 1 linecolor '#dddddd'\n"
                  "set errorbars 0\n",
                  plot->script);
            put_axis(plot->script, 'x', plot->x_label, plot->log_x);
            put_axis(plot->script, 'y', plot->y_label, plot->log_y);
            if (plot->share || plot->from_zero) {
                fputs(plot->share ? "set yrange [-4:104]\n" : "set yrange [0:*]\n", plot->script);
            }
        }
    }
    return plot->script;
}

void study_plot_tick(study_plot *plot, double x, const char *label) {
    FILE *script = script_of(plot);
    if (script) {
        fputs(plot->has_ticks ? "set xtics add (" : "set offsets 0.3, 0.3\nset xtics (", script);
        put_string(script, label);
        fprintf(script, " %.9g)\n", x);
        plot->has_ticks = true;
    }
}

void study_plot_mark(study_plot *plot, double x, const char *label, unsigned row) {
    FILE *script = script_of(plot);
    plot->mark_rows = KILN_MAX(plot->mark_rows, row + 1);
    if (script) {
        fprintf(script,
                "set tmargin %u\n"
                "set arrow from %.12g, graph 0 to %.12g, graph 1 nohead back linecolor '#dddddd'\n"
                "set label ",
                plot->mark_rows + 1, x, x);
        put_string(script, label);
        fprintf(script, " at %.12g, graph 1 center offset 0, %u.6\n", x, row);
    }
}

void study_plot_series(study_plot *plot, study_stroke stroke, const char *format, ...) {
    FILE *script = script_of(plot);
    plot->failed |= plot->series_count == STUDY_PLOT_SERIES;
    if (plot->failed) {
        return;
    }
    size_t index = plot->series_count++;
    fprintf(script, "%s$series%zu << END\n", index > 0 ? "END\n" : "", index);
    plot->series[index].stroke = stroke;
    plot->series[index].colour = plot->colour ? plot->colour - 1 : index;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(plot->series[index].label, sizeof plot->series[index].label, format, arguments);
    va_end(arguments);
}

void study_plot_point(study_plot *plot, double x, double y, double low, double high) {
    if (plot->failed) {
        return;
    }
    if (!isfinite(x) || !isfinite(y) || (plot->log_x && x <= 0) || (plot->log_y && y <= 0)) {
        fputc('\n', plot->script);
        return;
    }
    bool bar = isfinite(low) && isfinite(high) && !(plot->log_y && low <= 0);
    fprintf(plot->script, "%.12g %.12g %.12g %.12g\n", x, y, bar ? low : y, bar ? high : y);
    plot->has_points = true;
}

static void put_plot_command(const study_plot *plot) {
    static const char *const styles[] = {
        [STUDY_LINE_ONLY] = "using 1:2 with lines",
        [STUDY_POINTS_ONLY] = "using 1:2:3:4 with yerrorbars",
        [STUDY_LINE_AND_POINTS] = "using 1:2:3:4 with yerrorlines",
        [STUDY_ESTIMATES] = "using 1:2 with linespoints dashtype 2",
    };
    fputs("END\nplot ", plot->script);
    for (size_t i = 0; i < plot->series_count; i++) {
        study_stroke stroke = plot->series[i].stroke;
        size_t colour = plot->series[i].colour;
        fprintf(plot->script, "%s$series%zu %s linewidth 1.5 linecolor '%s' ", i > 0 ? ", " : "", i,
                styles[stroke], colours[colour % KILN_COUNT(colours)]);
        if (stroke != STUDY_LINE_ONLY) {
            // Each solid marker follows its hollow one.
            int marker = markers[colour % KILN_COUNT(markers)] - (stroke == STUDY_ESTIMATES);
            fprintf(plot->script, "pointtype %d pointsize 0.8 ", marker);
        }
        fputs("title ", plot->script);
        put_string(plot->script, plot->series[i].label);
    }
    fputc('\n', plot->script);
}

static bool run_gnuplot(FILE *script, FILE *drawing, FILE *messages, kiln_error *error) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(drawing), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(messages), STDERR_FILENO);
    char *command[] = {"gnuplot", "--default-settings", NULL};
    pid_t child = 0;
    int cause = posix_spawnp(&child, command[0], &actions, NULL, command, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause != 0) {
        return kiln_fail(error, KILN_ERROR_SYSTEM,
                         "cannot start gnuplot (%s); Debian's package is gnuplot-nox",
                         strerror(cause));
    }
    int status = 0;
    if (waitpid(child, &status, 0) == child && status == 0) {
        return true;
    }
    rewind(messages);
    char *text = study_read_stream(messages);
    kiln_set_error(error, KILN_ERROR_SYSTEM, "gnuplot failed: %s", text ? text : "");
    free(text);
    return false;
}

// Leaves out the XML declaration, so that the element can stand inside a page too.
static char *read_element(FILE *drawing, kiln_error *error) {
    rewind(drawing);
    char *text = study_read_stream(drawing);
    const char *element = text ? strstr(text, "<svg") : NULL;
    if (!element || !strstr(element, "</svg>")) {
        kiln_set_error(error, KILN_ERROR_SYSTEM, "gnuplot drew no whole SVG");
        free(text);
        return NULL;
    }
    return memmove(text, element, strlen(element) + 1);
}

char *study_plot_svg(study_plot *plot, kiln_error *error) {
    FILE *files[] = {script_of(plot), tmpfile(), tmpfile()};
    char *svg = NULL;
    if (plot->failed || !files[1] || !files[2]) {
        kiln_set_error(error, KILN_ERROR_SYSTEM, "no temporary file, or more than %d series",
                       STUDY_PLOT_SERIES);
    } else if (!plot->has_points) {
        svg = kiln_allocate(1, 1, error);
    } else {
        put_plot_command(plot);
        if (fflush(plot->script) != 0 || lseek(fileno(plot->script), 0, SEEK_SET) != 0) {
            kiln_set_error(error, KILN_ERROR_SYSTEM, "cannot write a plot: %s", strerror(errno));
        } else if (run_gnuplot(files[0], files[1], files[2], error)) {
            svg = read_element(files[1], error);
        }
    }
    for (size_t i = 0; i < KILN_COUNT(files); i++) {
        if (files[i]) {
            fclose(files[i]);
        }
    }
    plot->script = NULL;
    return svg;
}

void study_plot_into(study_document *document, study_plot *plot, const char *caption) {
    char *svg = study_plot_svg(plot, &document->plot_error);
    if (!svg) {
        study_paragraph(document, "A plot is missing: %s.", document->plot_error.message);
    } else if (svg[0]) {
        study_figure(document, svg, caption);
    }
    free(svg);
}
