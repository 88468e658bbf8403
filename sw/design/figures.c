// The plots of a design's report. Dashed lines and hollow points are estimates.
#include <math.h>

#include "design/design.h"
#include "study/plot.h"

static unsigned bits_of(const kiln_config *config) {
    return config->capacity.widths.weight_bits;
}

static void add_gap(study_plot *plot, const design_problem *problem, const study_cell *cell,
                    double x) {
    study_summary summary =
        study_summarise(cell->costs, cell->done ? cell->settings.runs : 0, problem->yardstick);
    study_plot_point(plot, x, summary.mean, summary.mean - summary.margin,
                     summary.mean + summary.margin);
}

// Marks the widths that were tried, and returns a place beyond them.
static double add_width_ticks(const design *self, study_plot *plot) {
    unsigned widest = 0;
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        for (size_t i = 0; i < engine->width_count; i++) {
            study_phrase label;
            unsigned bits = bits_of(&engine->widths[i].config);
            snprintf(label.text, sizeof label.text, "%u", bits);
            study_plot_tick(plot, bits, label.text);
            widest = KILN_MAX(widest, bits);
        }
    }
    return widest + 2.0;
}

static void plot_quality(const design *self, study_document *document, size_t index) {
    const design_problem *problem = &self->problems[index];
    study_plot plot = {.x_label = "bits a weight",
                       .y_label = problem->yardstick.reference == 0 ? "mean gap" : "mean gap (%)"};
    double beyond = add_width_ticks(self, &plot);
    study_plot_tick(&plot, beyond, "ref.");
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        if (engine->width_count == 0) {
            continue;
        }
        double shift = 0.08 * ((double)engine->number - 1.5);
        plot.colour = engine->number + 1;
        study_plot_series(&plot, STUDY_LINE_AND_POINTS, "%s", kiln_engine_name(engine->number));
        for (size_t i = 0; i < engine->width_count; i++) {
            const design_width *width = &engine->widths[i];
            add_gap(&plot, problem, &width->cells[index], bits_of(&width->config) + shift);
        }
        study_plot_point(&plot, NAN, NAN, NAN, NAN);
        add_gap(&plot, problem, &engine->references[index], beyond + shift);
    }
    study_line caption = {""};
    study_append(&caption,
                 "Quality against bits on %s, measured on each core's model, with 95%% intervals. "
                 "The reference is float, or the engine's widest where it has no float model.",
                 problem->problem->name);
    study_plot_into(document, &plot, caption.text);
}

static void plot_resource(const design *self, study_document *document, design_resource resource) {
    study_plot plot = {
        .x_label = "bits a weight", .y_label = design_resource_name(resource), .from_zero = true};
    add_width_ticks(self, &plot);
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        const design_core *core = design_core_of(self, engine);
        if (!core) {
            continue;
        }
        const char *name = kiln_engine_name(engine->number);
        plot.colour = engine->number + 1;
        study_plot_series(&plot, STUDY_ESTIMATES, "%s, %u lanes, estimated", name,
                          core->config.lanes);
        for (size_t i = 0; i < engine->width_count; i++) {
            design_area area = design_area_at(self, core, &engine->widths[i]);
            study_plot_point(&plot, bits_of(&engine->widths[i].config), area.of[resource], NAN,
                             NAN);
        }
        if (core->synthesised) {
            study_plot_series(&plot, STUDY_POINTS_ONLY, "%s, synthesised", name);
            study_plot_point(&plot, bits_of(&core->config), core->area.of[resource], NAN, NAN);
        }
    }
    study_line caption = {""};
    study_append(&caption, "%s against bits. The %s has %.0f.",
                 resource == DESIGN_LUTS ? "LUTs" : "Block RAMs", self->part->name,
                 self->part->has.of[resource]);
    study_plot_into(document, &plot, caption.text);
}

static void add_times(const design *self, study_plot *plot, const design_engine *engine,
                      bool only_synthesised) {
    bool begun = false;
    for (const design_core *core = self->cores; core < self->cores + self->core_count; core++) {
        if (core->engine != engine || !design_is_worth_showing(self, core) ||
            (only_synthesised && !core->synthesised)) {
            continue;
        }
        design_time time = design_time_of(self, core);
        if (!begun) {
            study_plot_series(plot, only_synthesised ? STUDY_POINTS_ONLY : STUDY_ESTIMATES,
                              "%s, %s%s", kiln_engine_name(engine->number),
                              only_synthesised ? "synthesised" : "estimated",
                              time.misses ? " (time at least)" : "");
            begun = true;
        }
        study_plot_point(plot, core->area.of[DESIGN_LUTS], 1000 * time.seconds, NAN, NAN);
    }
}

static void plot_time(const design *self, study_document *document) {
    study_plot plot = {
        .x_label = "LUTs", .y_label = "estimated time to solution (ms)", .log_y = true};
    if (self->recommended) {
        study_plot_mark(&plot, self->recommended->area.of[DESIGN_LUTS], "recommended", 0);
    }
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        plot.colour = engine->number + 1;
        add_times(self, &plot, engine, false);
        add_times(self, &plot, engine, true);
    }
    study_plot_into(document, &plot,
                    "Time to solution against area. Each engine is at its chosen width, and its "
                    "lanes double from point to point.");
}

void design_write_figures(const design *self, study_document *document) {
    study_heading(document, "Bits, area and time");
    for (size_t i = 0; i < self->problem_count; i++) {
        plot_quality(self, document, i);
    }
    plot_time(self, document);
    plot_resource(self, document, DESIGN_LUTS);
    plot_resource(self, document, DESIGN_BLOCK_RAMS);
}
