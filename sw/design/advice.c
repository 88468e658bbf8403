// A design in one sentence, and the command that uses it.
#include <math.h>
#include <string.h>

#include "design/design.h"

study_line design_title_of(const kiln_config *config) {
    study_line title = {""};
    study_append(&title, "the %s engine with %u lanes", kiln_engine_name(config->capacity.engine),
                 config->lanes);
    if (config->rows > 0) {
        study_append(&title, ", %u row%s", config->rows, config->rows > 1 ? "s" : "");
    }
    study_append(&title, " and %u-bit weights", config->capacity.widths.weight_bits);
    return title;
}

study_phrase design_duration(design_time time) {
    static const char *const units[] = {"s", "ms", "µs", "ns"};
    size_t unit = 0;
    for (; time.seconds < 1 && unit + 1 < KILN_COUNT(units); unit++) {
        time.seconds *= 1000;
    }
    study_phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, time.seconds < 10 ? "%s%.1f %s" : "%s%.0f %s",
             time.misses ? "over " : "", time.seconds, units[unit]);
    return phrase;
}

// Without a core that is good enough, the smallest conceivable one shows what is short.
static void find_least(const design *self, design_shortage *shortage) {
    double lightest = INFINITY;
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        kiln_config config = engine->least;
        for (uint32_t lanes = design_fewest_lanes(&config);
             engine->applies && !engine->studied && lanes <= design_most_lanes(&config);
             lanes *= 2) {
            design_set_lanes(&config, lanes, self->part->family);
            design_area area = design_likely_area(self, engine, &config);
            if (design_load(self->part, &area) < lightest) {
                lightest = design_load(self->part, &area);
                *shortage = (design_shortage){.exists = true, .config = config, .area = area};
            }
        }
    }
}

design_shortage design_shortage_of(const design *self) {
    design_shortage shortage = {0};
    const design_core *nearest = design_nearest_core(self);
    if (nearest) {
        shortage = (design_shortage){.exists = true,
                                     .config = nearest->config,
                                     .area = nearest->area,
                                     .synthesised = nearest->synthesised};
    } else {
        find_least(self, &shortage);
    }
    shortage.resource = design_scarcest(self->part, &shortage.area);
    shortage.other_part = design_other_part(self);
    return shortage;
}

static void explain_shortage(const design *self, study_line *line) {
    design_shortage shortage = design_shortage_of(self);
    if (!shortage.exists) {
        study_append(line, "there is no core to build, since no engine solves it well enough.");
        return;
    }
    study_append(line, "nothing fits: the nearest core, %s, needs %s%.0f %s where %.0f can be used",
                 design_title_of(&shortage.config).text,
                 shortage.synthesised ? "" : "an estimated ", shortage.area.of[shortage.resource],
                 design_resource_name(shortage.resource),
                 design_allowance(self->part, shortage.resource));
    if (shortage.other_part) {
        study_append(line, "; --part %s would do.", shortage.other_part->name);
    } else {
        study_append(line, ", and no part that Kiln knows would do.");
    }
}

static void explain_choice(const design *self, study_line *line) {
    const design_core *core = self->recommended;
    const design_problem *first = &self->problems[0];
    const study_cell *cell = &core->engine->chosen->cells[0];
    study_append(line, "build %s", design_title_of(&core->config).text);
    if (self->problem_count == 1 && core->engine->weight_count > 1) {
        study_append(line, ", at α = %s (%s)", study_weight_phrase(cell->alpha).text,
                     study_weight_of(cell->settings.method));
    }
    study_append(line, ": it takes %s%.0f LUTs and %.0f of the %.0f block RAMs, and reaches ",
                 core->synthesised ? "" : "an estimated ", core->area.of[DESIGN_LUTS],
                 core->area.of[DESIGN_BLOCK_RAMS], self->part->has.of[DESIGN_BLOCK_RAMS]);
    if (self->problem_count > 1) {
        study_append(line, "each one's target");
    } else {
        bool optimal = first->optimum_known && study_gap(first->yardstick, first->target) <= 0;
        study_append(line, "%s %.15g", optimal ? "the optimum of" : "a cost of", first->target);
    }
    design_time time = design_time_of(self, core);
    study_append(line, " in %s%s at %u MHz.", time.misses ? "" : "an estimated ",
                 design_duration(time).text, core->config.mhz);
}

study_line design_advice(const design *self) {
    study_line line = {""};
    if (self->problem_count == 1) {
        study_append(&line, "For %s", self->problems[0].problem->name);
    } else {
        study_append(&line, "For these %zu problems", self->problem_count);
    }
    study_append(&line, " on the %s, ", self->part->name);
    (self->recommended ? explain_choice : explain_shortage)(self, &line);
    return line;
}

study_line design_command(const design *self, size_t problem) {
    const design_core *core = self->recommended;
    const study_settings *settings = &core->engine->chosen->cells[problem].settings;
    study_line line = study_solve_command(self->problems[problem].path, self->format);
    study_append(&line, " --config ");
    study_append_word(&line, core->config.name);
    if (!study_is_auto(settings)) {
        study_append(&line, " --penalty %s", study_weight_of(settings->method));
    }
    return line;
}
