// A design in words and tables.
#include <math.h>
#include <string.h>

#include "design/design.h"

static const char *name_of(const design_engine *engine) {
    return kiln_engine_name(engine->number);
}

static void write_core(const design *self, study_document *document) {
    const design_core *core = self->recommended;
    const kiln_config *config = &core->config;
    kiln_widths bits = config->capacity.widths;
    study_heading(document, "The core");
    study_line text = {""};
    study_append(&text, "It holds %u %s", config->capacity.size,
                 bits.bias_bits ? "variables" : "facilities or cities");
    if (config->replicas > 1) {
        study_append(&text, ", in %u replicas", config->replicas);
    }
    study_append(&text, ". The range proofs give it %u bits a field", bits.field_bits);
    if (bits.bias_bits) {
        study_append(&text, ", %u a bias", bits.bias_bits);
    }
    study_paragraph(document, "%s and %u of energy.", text.text, bits.energy_bits);
    for (size_t i = 0; self->cosimulated && i < self->problem_count; i++) {
        const design_problem *problem = &self->problems[i];
        study_line answer = {""};
        study_append(&answer, isnan(problem->cosimulation.cost) ? "is infeasible" : "costs %.15g",
                     problem->cosimulation.cost);
        study_paragraph(document,
                        "Simulated on %s, its RTL agreed with the model through %.0f iterations in "
                        "%.0f cycles. That run's answer %s.",
                        problem->problem->name, problem->cosimulation.iterations,
                        problem->cosimulation.cycles, answer.text);
    }
    if (self->fmax > 0) {
        study_paragraph(document,
                        "Placed and routed, it takes %.0f of the %.0f logic cells and can run at "
                        "%.1f MHz. Its clock is set to %u MHz.",
                        core->area.of[DESIGN_CELLS], self->part->has.of[DESIGN_CELLS], self->fmax,
                        config->mhz);
    } else {
        study_paragraph(document, "%sThe clock is an assumption, which --route checks.",
                        self->estimates_only ? "It was neither synthesised nor simulated. " : "");
    }
    study_paragraph(document,
                    "%s.v is its top, with the %s wrapper, and %s.core its FuseSoC core. This runs "
                    "its model; add --backend cosim for its RTL, or serial or uio for a device:",
                    self->top, self->bus, self->top);
    for (size_t i = 0; i < self->problem_count; i++) {
        study_code(document, design_command(self, i).text);
    }
}

static bool is_shown(const design *self, design_resource resource) {
    return self->part->has.of[resource] > 0;
}

static void core_row(const design *self, study_document *document, const design_core *core) {
    study_entry(document, "%s", name_of(core->engine));
    study_entry(document, "%u", core->config.lanes);
    study_entry(document, "%u", core->config.capacity.widths.weight_bits);
    for (design_resource resource = 0; resource < DESIGN_RESOURCES; resource++) {
        bool routed = core == self->recommended && self->fmax > 0;
        bool counted = core->synthesised && (resource != DESIGN_CELLS || routed);
        if (is_shown(self, resource)) {
            study_entry(document, "%s%.0f", counted ? "" : "~", core->area.of[resource]);
        }
    }
    design_time time = design_time_of(self, core);
    study_entry(document, "%s%s", time.misses ? "" : "~", design_duration(time).text);
    if (core == self->recommended || design_fits(self, core)) {
        study_entry(document, core == self->recommended ? "recommended" : "fits");
    } else {
        study_entry(document, "too many %s",
                    design_resource_name(design_scarcest(self->part, &core->area)));
    }
}

static void write_candidates(const design *self, study_document *document) {
    static const char *const goals[] = {
        [DESIGN_BALANCED] = "the least product of time and logic cells",
        [DESIGN_FASTEST] = "the least time",
        [DESIGN_SMALLEST] = "the fewest logic cells",
    };
    study_entry(document, "engine");
    study_entry(document, "lanes");
    study_entry(document, "bits");
    for (design_resource resource = 0; resource < DESIGN_RESOURCES; resource++) {
        if (is_shown(self, resource)) {
            study_entry(document, "%s", design_resource_name(resource));
        }
    }
    study_entry(document, "time to solution");
    study_entry(document, "on this part");
    study_end_row(document);
    for (size_t i = 0; i < self->core_count; i++) {
        if (design_is_worth_showing(self, &self->cores[i])) {
            core_row(self, document, &self->cores[i]);
        }
    }
    study_end_table(document);
    study_paragraph(document,
                    "~ marks an estimate; other figures were counted by the tools. Areas include "
                    "the %s wrapper. A core may take %.0f%% of the logic cells, so that it can be "
                    "routed. Of those that fit, the choice has %s; --goal changes that.",
                    self->bus, 100 * self->part->routable, goals[self->goal]);
    study_paragraph(document,
                    "Time to solution is the model's mean iterations to the target, at the core's "
                    "cycles and clock%s. It leaves out the host and the bus%s.",
                    self->problem_count > 1 ? ", as a geometric mean over the problems" : "",
                    design_is_serial(self) ? ", and over a serial line those set the pace" : "");
}

static void outcome_entry(study_document *document, const design_problem *problem,
                          const study_cell *cell) {
    if (!cell->done) {
        study_entry(document, "refused");
        return;
    }
    study_summary summary = study_summarise(cell->costs, cell->settings.runs, problem->yardstick);
    study_entry(document, "%s, %zu/%zu", study_estimate(summary.mean, summary.margin).text,
                summary.feasible, summary.runs);
}

static void write_weights(const design *self, study_document *document, size_t problem) {
    bool begun = false;
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        for (size_t i = 0; engine->weight_count > 1 && i < engine->weight_count; i++) {
            const study_cell *cell = &engine->weights[problem * engine->weight_count + i];
            if (!cell->done || cell->alpha <= 0) {
                continue;
            }
            if (!begun) {
                study_headings(document, "engine|weight|α|gap, feasible runs|choice");
                begun = true;
            }
            study_entry(document, "%s", name_of(engine));
            study_entry(document, "%s", study_weight_of(cell->settings.method));
            study_entry(document, "%s", study_weight_phrase(cell->alpha).text);
            outcome_entry(document, &self->problems[problem], cell);
            bool chosen =
                strcmp(cell->settings.method, engine->references[problem].settings.method) == 0;
            study_entry(document, chosen ? "chosen" : "-");
        }
    }
    if (begun) {
        study_end_table(document);
    }
}

const char *design_verdict(const design_engine *engine, const design_width *width) {
    if (width == engine->chosen) {
        return "chosen";
    }
    if (!width->usable || width->worse_p < STUDY_LEVEL) {
        return width->usable ? "worse" : "unusable";
    }
    return engine->chosen && width > engine->chosen ? "no worse" : "doubtful";
}

static void write_widths(const design *self, study_document *document, size_t problem) {
    study_headings(document, "engine|bits|gap, feasible runs|verdict");
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        if (!engine->studied) {
            continue;
        }
        study_entry(document, "%s", name_of(engine));
        study_entry(document, design_has_float(engine) ? "float" : "widest");
        outcome_entry(document, &self->problems[problem], &engine->references[problem]);
        study_entry(document, "reference");
        for (const design_width *width = engine->widths;
             width < engine->widths + engine->width_count; width++) {
            study_entry(document, "%s", name_of(engine));
            study_entry(document, "%u%s", width->config.capacity.widths.weight_bits,
                        width->exact ? ", exact" : "");
            outcome_entry(document, &self->problems[problem], &width->cells[problem]);
            study_entry(document, "%s", design_verdict(engine, width));
        }
    }
    study_end_table(document);
}

static void write_problem(const design *self, study_document *document, size_t index) {
    const design_problem *problem = &self->problems[index];
    study_line text = {""};
    study_append(&text, "Weights and widths for %s", problem->problem->name);
    study_heading(document, text.text);
    text = (study_line){""};
    study_append(
        &text, "A gap is the feasible runs' mean distance from %.15g, %s, %s ± its 95%% interval.",
        problem->yardstick.reference,
        problem->optimum_known ? "the known optimum" : "the best cost found here",
        problem->yardstick.reference == 0 ? "in the file's units" : "in per cent");
    if (!isnan(problem->target)) {
        study_append(&text,
                     " The target is %.15g, the best that a quarter of some engine's runs reach.",
                     problem->target);
    }
    study_paragraph(document, "%s", text.text);
    write_weights(self, document, index);
    write_widths(self, document, index);
}

void design_write_findings(const design *self, study_document *document) {
    study_line title = {""};
    study_append(&title, "A core for %s%s", self->problems[0].problem->name,
                 self->problem_count > 1 ? " and others" : "");
    study_begin(document, title.text);
    study_lead(document, design_advice(self).text);
    if (self->recommended) {
        write_core(self, document);
    }
    if (document->html && self->core_count > 0) {
        design_write_figures(self, document);
    }
    study_heading(document, "Candidates");
    if (self->core_count > 0) {
        write_candidates(self, document);
    }
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        if (engine->applies && !engine->chosen) {
            study_paragraph(document, "The %s engine is left out: %s.", name_of(engine),
                            engine->dismissal.text);
        }
    }
    // A terminal gets the choice, and the page also the evidence.
    for (size_t i = 0; document->html && self->core_count > 0 && i < self->problem_count; i++) {
        write_problem(self, document, i);
    }
}
