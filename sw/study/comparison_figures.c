// The plots of a comparison's report.
#include <math.h>

#include "study/comparison.h"
#include "study/plot.h"
#include "study/trace.h"

enum { TRACED_BITS = 16, WIDTHS_AGAINST_ALPHA = 3 };

#define LABEL_SPACING 0.6 // in the natural logarithm of a weight

typedef enum { SHOW_GAP, SHOW_FEASIBILITY } measure;

static study_plot plot_of(const comparison *study, measure shown, const char *x_label) {
    const char *gap = study->yardstick.reference == 0 ? "mean gap" : "ARPD (%)";
    bool share = shown == SHOW_FEASIBILITY;
    return (study_plot){
        .x_label = x_label, .y_label = share ? "feasible runs (%)" : gap, .share = share};
}

static void add_cell(study_plot *plot, const comparison *study, measure shown, double x,
                     size_t cell) {
    const study_summary *summary = &study->findings[cell].summary;
    if (shown == SHOW_GAP) {
        study_plot_point(plot, x, summary->mean, summary->mean - summary->margin,
                         summary->mean + summary->margin);
    } else {
        study_plot_point(plot, x, 100.0 * (double)summary->feasible / (double)summary->runs,
                         100 * summary->share_low, 100 * summary->share_high);
    }
}

static void plot_against_width(const comparison *study, study_document *document, measure shown) {
    study_plot plot = plot_of(study, shown, "coupling bits");
    for (size_t width = 0; width < study->width_count; width++) {
        study_phrase label;
        snprintf(label.text, sizeof label.text, "%u", study->widths[width]);
        study_plot_tick(&plot, (double)width, label.text);
    }
    study_plot_tick(&plot, (double)study->width_count, "float");
    for (size_t s = 0; s < study->series_count; s++) {
        const compare_series *series = &study->series[s];
        // Side by side, so that equal values do not hide each other.
        double shift = 0.4 * (((double)s + 0.5) / (double)study->series_count - 0.5);
        study_plot_series(&plot, STUDY_LINE_AND_POINTS, "%s", series->label);
        for (size_t width = 0; width < study->width_count; width++) {
            add_cell(&plot, study, shown, (double)width + shift, series->first_cell + width);
        }
        study_plot_point(&plot, NAN, NAN, NAN, NAN);
        add_cell(&plot, study, shown, (double)study->width_count + shift, series->float_cell);
    }
    study_plot_into(document, &plot,
                    shown == SHOW_GAP ? "Quality against width, with 95% intervals. A cell with no "
                                        "feasible run has no point."
                                      : "Feasibility against width, with 95% intervals.");
}

// Whether the cell's weight multiplies G, as on the plots against the weight.
static bool weighs_penalty(const study_cell *cell) {
    return !study_is_auto(&cell->settings) && !study_is_native(&cell->settings);
}

// The static methods under the first quantiser, at one width or, past the last, in float.
static void add_methods(study_plot *plot, const comparison *study, measure shown, size_t width) {
    for (size_t s = 0; s < study->series_count; s += study->quantisers.count) {
        const compare_series *series = &study->series[s];
        size_t cell = width < study->width_count ? series->first_cell + width : series->float_cell;
        if (weighs_penalty(&study->cells[cell])) {
            add_cell(plot, study, shown, study->cells[cell].alpha, cell);
        }
    }
}

// The weight of the static method that a series begins, if the plot has a point there; else NAN.
static double plotted_weight(const comparison *study, size_t series, measure shown) {
    size_t index = study->series[series].float_cell;
    const study_cell *cell = &study->cells[index];
    bool plotted = series % study->quantisers.count == 0 && cell->done && cell->alpha > 0 &&
                   weighs_penalty(cell) &&
                   (shown == SHOW_FEASIBILITY || study->findings[index].summary.feasible > 0);
    return plotted ? cell->alpha : NAN;
}

// Weights too close for a label each share one.
static void mark_methods(study_plot *plot, const comparison *study, measure shown) {
    bool named[STUDY_NAMES * STUDY_NAMES] = {false};
    for (size_t first = 0; first < study->series_count; first++) {
        double weight = plotted_weight(study, first, shown);
        study_line names = {""};
        for (size_t s = first; !isnan(weight) && s < study->series_count; s++) {
            if (!named[s] && fabs(log(plotted_weight(study, s, shown) / weight)) < LABEL_SPACING) {
                study_append(&names, "%s%s", names.text[0] ? ", " : "",
                             study->cells[study->series[s].float_cell].settings.method);
                named[s] = true;
            }
        }
        if (names.text[0]) {
            study_plot_mark(plot, weight, names.text);
        }
    }
}

static void plot_against_alpha(const comparison *study, study_document *document, measure shown) {
    study_plot plot = plot_of(study, shown, "penalty weight α");
    plot.log_x = true;
    mark_methods(&plot, study, shown);
    if (study->sweep_count > 0) {
        study_plot_series(&plot, STUDY_LINE_AND_POINTS, "lossless");
        for (size_t i = study->cell_count - study->sweep_count; i < study->cell_count; i++) {
            add_cell(&plot, study, shown, study->cells[i].alpha, i);
        }
    }
    study_plot_series(&plot, STUDY_POINTS_ONLY, "float");
    add_methods(&plot, study, shown, study->width_count);
    size_t stride = study->width_count / (WIDTHS_AGAINST_ALPHA + 1) + (study->width_count < 8);
    for (size_t i = 0; i < WIDTHS_AGAINST_ALPHA && i * stride < study->width_count; i++) {
        study_plot_series(&plot, STUDY_POINTS_ONLY, "%u bits", study->widths[i * stride]);
        add_methods(&plot, study, shown, i * stride);
    }
    study_plot_into(document, &plot,
                    shown == SHOW_GAP
                        ? "Quality against the weight. The loose points are the static "
                          "methods; auto weighs another C, and is left out."
                        : "Feasibility against the weight.");
}

static void plot_samples(study_plot *plot, const study_trace *trace, const char *label,
                         size_t field) {
    study_plot_series(plot, STUDY_LINE_ONLY, "%s", label);
    for (const study_sample *at = trace->samples; at < trace->samples + trace->count; at++) {
        const double *value = (const double *)((const char *)at + field);
        study_plot_point(plot, at->iteration, *value, NAN, NAN);
    }
}

// A hot start would flatten the rest of the run on a linear axis.
static bool spans_decades(const study_trace *trace) {
    double low = INFINITY;
    double high = 0;
    for (const study_sample *at = trace->samples; at < trace->samples + trace->count; at++) {
        low = fmin(low, fmin(at->energy, at->answer));
        high = fmax(high, at->energy);
    }
    return low > 0 && high > 10 * low;
}

static void describe_run(const comparison *study, study_document *document,
                         const study_settings *settings, const study_trace *trace) {
    study_line text = {"The cell's first run"};
    if (settings->iterations < study->common.iterations) {
        study_append(&text, ", with its schedule shortened");
    }
    if (trace->stages > 0) {
        study_append(&text,
                     ". The biases adapt between its %u stages; the energy is drawn with those "
                     "that it began with",
                     trace->stages);
    }
    if (study->yardstick.maximise) {
        study_append(&text, ". The problem is maximised, so its costs are drawn negated");
    }
    study_paragraph(document, "%s.", text.text);
}

static void plot_run(const comparison *study, study_document *document, size_t cell) {
    study_settings settings = study->cells[cell].settings;
    if (study_is_native(&settings)) {
        return; // only plain single flips can be followed
    }
    // The scalar reference is slow, so a long run is drawn with its schedule shortened.
    settings.iterations =
        KILN_MIN(settings.iterations, study_default_iterations(settings.problem->variables));
    settings.runs = 1;
    study_line heading = {""};
    study_append(&heading, "One run of %s at %u bits", compare_series_of(study, cell)->label,
                 settings.bits);
    study_heading(document, heading.text);
    study_trace trace;
    if (!study_trace_run(&settings, &trace, &document->plot_error)) {
        study_paragraph(document, "It cannot be traced: %s.", document->plot_error.message);
        return;
    }
    describe_run(study, document, &settings, &trace);
    study_plot energy = {
        .x_label = "iteration", .y_label = "energy", .log_y = spans_decades(&trace)};
    plot_samples(&energy, &trace, "energy", offsetof(study_sample, energy));
    plot_samples(&energy, &trace, "answer", offsetof(study_sample, answer));
    study_plot_into(
        document, &energy,
        "The energy that the annealer minimises, penalty included, scaled back to the "
        "file's units; and the exact cost of the answer so far, while that is feasible.");

    study_plot escape = {.x_label = "iteration", .y_label = "in units of energy", .log_y = true};
    plot_samples(&escape, &trace, "temperature", offsetof(study_sample, temperature));
    plot_samples(&escape, &trace, "offset", offsetof(study_sample, offset));
    study_plot_into(
        document, &escape,
        "Temperature, and the highest offset since the last point. The offset grows while "
        "no flip is accepted; where it stays 0 it is not drawn.");
}

// The best static method and auto, at the width nearest the first DA's.
static void plot_runs(const comparison *study, study_document *document) {
    size_t width = 0;
    while (width + 1 < study->width_count && study->widths[width] < TRACED_BITS) {
        width++;
    }
    size_t best_static = compare_best(study, width, false);
    if (best_static != COMPARE_NONE) {
        plot_run(study, document, best_static);
    }
    for (size_t s = 0; s < study->series_count; s += study->quantisers.count) {
        size_t cell = study->series[s].first_cell + width;
        bool stands_in = best_static == COMPARE_NONE && s == 0;
        if (study->cells[cell].done && (stands_in || study_is_auto(&study->cells[cell].settings))) {
            plot_run(study, document, cell);
        }
    }
}

void compare_write_figures(const comparison *study, study_document *document) {
    bool constrained = kiln_is_constrained(study->common.problem);
    study_heading(document, constrained ? "Width and weight" : "Width");
    plot_against_width(study, document, SHOW_GAP);
    if (constrained) {
        plot_against_width(study, document, SHOW_FEASIBILITY);
        plot_against_alpha(study, document, SHOW_GAP);
        plot_against_alpha(study, document, SHOW_FEASIBILITY);
    }
    plot_runs(study, document);
}
