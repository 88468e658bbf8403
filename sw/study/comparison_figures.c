// The plots of a comparison's report.
#include <math.h>
#include <string.h>

#include "qubo/condition.h"
#include "study/comparison.h"
#include "study/plot.h"
#include "study/trace.h"

enum { TRACED_BITS = 16 };

#define LABEL_SPACING 0.12 // of the axis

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

static bool is_on(const compare_series *series, const char *engine) {
    return strcmp(series->variant->engine, engine) == 0;
}

static void name_engine(const comparison *study, study_line *caption, const char *engine) {
    if (study->engines.count > 1) {
        study_append(caption, " on the %s engine", engine);
    }
}

static void plot_against_width(const comparison *study, study_document *document,
                               const char *engine, measure shown) {
    study_plot plot = plot_of(study, shown, "coupling bits");
    for (size_t width = 0; width < study->width_count; width++) {
        study_phrase label;
        snprintf(label.text, sizeof label.text, "%u", study->widths[width]);
        study_plot_tick(&plot, (double)width, label.text);
    }
    bool has_float = strcmp(engine, COMPARE_FLIP) == 0 || strcmp(engine, STUDY_TEMPERING) == 0;
    study_plot_tick(&plot, (double)study->width_count, has_float ? "float" : "widest");
    bool has_gaps = false;
    for (size_t s = 0; s < study->series_count; s++) {
        const compare_series *series = &study->series[s];
        if (!is_on(series, engine)) {
            continue;
        }
        // Side by side, so that equal values do not hide each other.
        double shift = 0.4 * (((double)s + 0.5) / (double)study->series_count - 0.5);
        study_plot_series(&plot, STUDY_LINE_AND_POINTS, "%s", series->label);
        for (size_t width = 0; width < study->width_count; width++) {
            add_cell(&plot, study, shown, (double)width + shift, series->first_cell + width);
            has_gaps |= study->findings[series->first_cell + width].summary.feasible == 0;
        }
        study_plot_point(&plot, NAN, NAN, NAN, NAN);
        add_cell(&plot, study, shown, (double)study->width_count + shift, series->float_cell);
    }
    study_line caption = {""};
    study_append(&caption, "%s against width", shown == SHOW_GAP ? "Quality" : "Feasibility");
    name_engine(study, &caption, engine);
    study_append(&caption, ", with 95%% intervals.%s",
                 shown == SHOW_GAP && has_gaps ? " A cell with no feasible run has no point." : "");
    study_plot_into(document, &plot, caption.text);
}

// Whether the series' float cell has a point on the plot against the weight. Its α must multiply G
// beside the cost as it stands.
static bool has_point(const comparison *study, const compare_series *series, const char *engine,
                      measure shown) {
    const study_cell *cell = &study->cells[series->float_cell];
    bool conditioned = study_is_auto(&cell->settings) && kiln_can_condition(study->common.problem);
    bool has_schedule = study->schedules.count == 0 ||
                        study_names_hold(&study->schedules, compare_schedule_name(&cell->settings));
    return has_schedule && is_on(series, engine) && series->first_cell == series->float_cell + 1 &&
           cell->done && cell->alpha > 0 && !conditioned && !study_is_native(&cell->settings) &&
           (shown == SHOW_FEASIBILITY || study->findings[series->float_cell].summary.feasible > 0);
}

// A label goes above those that are near it.
static void mark_methods(study_plot *plot, const comparison *study, const char *engine,
                         measure shown) {
    double lightest = INFINITY;
    double heaviest = 0;
    for (const study_cell *cell = study->cells; cell < study->cells + study->cell_count; cell++) {
        lightest = cell->done && cell->alpha > 0 ? fmin(lightest, cell->alpha) : lightest;
        heaviest = fmax(heaviest, cell->alpha);
    }
    double spacing = LABEL_SPACING * (1 + log(heaviest / lightest));
    study_names named = {0};
    double weights[STUDY_NAMES];
    unsigned rows[STUDY_NAMES];
    for (size_t s = 0; s < study->series_count && named.count < STUDY_NAMES; s++) {
        const study_cell *cell = &study->cells[study->series[s].float_cell];
        if (!has_point(study, &study->series[s], engine, shown) ||
            study_names_hold(&named, cell->settings.method)) {
            continue;
        }
        unsigned row = 0;
        for (size_t i = 0; i < named.count; i++) {
            row = fabs(log(weights[i] / cell->alpha)) < spacing ? KILN_MAX(row, rows[i] + 1) : row;
        }
        study_plot_mark(plot, cell->alpha, cell->settings.method, row);
        weights[named.count] = cell->alpha;
        rows[named.count] = row;
        snprintf(named.items[named.count++], STUDY_NAME, "%s", cell->settings.method);
    }
}

static void add_variant(study_plot *plot, const comparison *study, const compare_variant *variant,
                        measure shown) {
    const char *schedule = variant->auto_schedule ? "automatic schedule" : "paper's schedule";
    plot->colour = 1 + variant->auto_schedule;
    if (variant->swept_count > 0) {
        study_plot_series(plot, STUDY_LINE_AND_POINTS, "sweep, %s", schedule);
    }
    for (size_t i = 0; i < variant->swept_count; i++) {
        add_cell(plot, study, shown, study->cells[variant->swept[i]].alpha, variant->swept[i]);
    }
    bool begun = false;
    for (size_t s = 0; s < study->series_count; s++) {
        const compare_series *series = &study->series[s];
        const study_cell *cell = &study->cells[series->float_cell];
        if (!has_point(study, series, variant->engine, shown) ||
            study_follows_paper(&cell->settings) == variant->auto_schedule) {
            continue;
        }
        if (!begun) {
            plot->colour += 2;
            study_plot_series(plot, STUDY_POINTS_ONLY, "methods, %s", schedule);
            begun = true;
        }
        add_cell(plot, study, shown, cell->alpha, series->float_cell);
    }
}

static void plot_against_alpha(const comparison *study, study_document *document,
                               const char *engine, measure shown) {
    study_plot plot = plot_of(study, shown, "penalty weight α");
    plot.log_x = true;
    mark_methods(&plot, study, engine, shown);
    for (size_t v = 0; v < study->variant_count; v++) {
        if (strcmp(study->variants[v].engine, engine) == 0) {
            add_variant(&plot, study, &study->variants[v], shown);
        }
    }
    study_line caption = {""};
    study_append(&caption, "%s against the weight", shown == SHOW_GAP ? "Quality" : "Feasibility");
    name_engine(study, &caption, engine);
    study_append(&caption, ", with no rounding.");
    if (study_names_hold(&study->methods, STUDY_AUTO) &&
        kiln_can_condition(study->common.problem)) {
        study_append(&caption, " auto weighs a conditioned C, and is left out.");
    }
    study_plot_into(document, &plot, caption.text);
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
    if (study_is_native(&settings) || settings.engine[0]) {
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
    study_line caption = {""};
    study_append(&caption, "The energy that the annealer minimises,%s in the file's units",
                 kiln_is_constrained(settings.problem) ? " penalty included," : "");
    if (!isnan(trace.samples[trace.count - 1].answer)) {
        plot_samples(&energy, &trace, "answer", offsetof(study_sample, answer));
        study_append(&caption, "; and the exact cost of the best feasible answer so far");
    }
    study_append(&caption, ".");
    study_plot_into(document, &energy, caption.text);

    study_plot escape = {.x_label = "iteration", .y_label = "in units of energy", .log_y = true};
    plot_samples(&escape, &trace, "temperature", offsetof(study_sample, temperature));
    bool has_offset = false;
    for (size_t i = 0; i < trace.count; i++) {
        has_offset |= trace.samples[i].offset > 0;
    }
    if (has_offset) {
        plot_samples(&escape, &trace, "offset", offsetof(study_sample, offset));
    }
    study_plot_into(document, &escape,
                    has_offset ? "Temperature, and the highest offset since the last point. The "
                                 "offset grows while no flip is accepted, and 0 is not drawn."
                               : "Temperature. The offset stayed at 0.");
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
    study_heading(document, constrained ? "Weight and width" : "Width");
    for (size_t v = 0; v < study->variant_count; v++) {
        const char *engine = study->variants[v].engine;
        if (!study->variants[v].is_first_schedule) {
            continue;
        }
        if (constrained) {
            plot_against_alpha(study, document, engine, SHOW_GAP);
            plot_against_alpha(study, document, engine, SHOW_FEASIBILITY);
        }
        plot_against_width(study, document, engine, SHOW_GAP);
        if (constrained) {
            plot_against_width(study, document, engine, SHOW_FEASIBILITY);
        }
    }
    plot_runs(study, document);
}
