// The steps of a design, in order.
#include "design/design.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

enum { MOST_ROUNDS_OF_SYNTHESIS = 6 };

// A core whose estimate is this far beyond the part may still fit.
#define WORTH_A_TRY 1.15

void design_say(const design *self, const char *format, ...) {
    study_line line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line.text, sizeof line.text, format, arguments);
    va_end(arguments);
    self->host.say(self->host.context, line.text);
}

bool design_is_serial(const design *self) {
    return strcmp(self->bus, "serial") == 0;
}

// A Verilog name, after the first problem's.
static void name_top(design *self) {
    const char *name = self->problems[0].problem->name;
    snprintf(self->top, sizeof self->top, "%s%.40s_annealer",
             isalpha((unsigned char)name[0]) ? "" : "problem_", name);
    for (char *at = self->top; *at; at++) {
        *at = isalnum((unsigned char)*at) ? *at : '_';
    }
}

static bool might_fit(const design *self, const design_engine *engine, const design_part *part) {
    kiln_config config = engine->least;
    for (uint32_t lanes = design_fewest_lanes(&config); lanes <= design_most_lanes(&config);
         lanes *= 2) {
        design_set_lanes(&config, lanes, part->family);
        design_area area = design_estimate(&config, part->family, design_is_serial(self));
        if (design_load(part, &area) <= WORTH_A_TRY) {
            return true;
        }
    }
    return false;
}

// An engine is not worth the runs if even its narrowest core is too large.
static bool study_engines_for(design *self, const design_part *part, kiln_error *error) {
    for (design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES; engine++) {
        if (!engine->applies || engine->studied || !might_fit(self, engine, part)) {
            continue;
        }
        if (!design_study(self, engine, error)) {
            return false;
        }
        design_add_cores(self, engine);
    }
    design_set_targets(self);
    return true;
}

static bool survey_engines(design *self, kiln_error *error) {
    bool any = false;
    for (uint32_t number = 0; number < DESIGN_ENGINES; number++) {
        design_engine *engine = &self->engines[number];
        engine->number = number;
        if (self->allowed[number] && !design_survey(self, engine, error)) {
            return false;
        }
        any |= engine->applies;
    }
    return any || kiln_fail(error, KILN_ERROR_INPUT,
                            "--engines: none of these suits every problem; permutation needs a QAP "
                            "or TSP, and constrained a model with inequalities");
}

static design_core *next_to_synthesise(design *self) {
    design_core *best = design_best_core(self);
    const design_core *nearest = design_nearest_core(self);
    if (!best && nearest && design_load(self->part, &nearest->area) <= WORTH_A_TRY) {
        best = &self->cores[nearest - self->cores];
    }
    return best && !best->synthesised ? best : NULL;
}

// Each synthesis corrects the estimates, which can change the choice.
static bool synthesise_until_settled(design *self, kiln_error *error) {
    for (int round = 0; round < MOST_ROUNDS_OF_SYNTHESIS && next_to_synthesise(self); round++) {
        design_core *cores[2] = {next_to_synthesise(self)};
        cores[1] = round == 0 ? design_rival_of(self, cores[0]) : NULL;
        if (!design_synthesise(self, cores, cores[1] ? 2 : 1, error)) {
            return false;
        }
    }
    return true;
}

static bool deliver(design *self, kiln_error *error) {
    kiln_config *config = &self->recommended->config;
    snprintf(config->name, sizeof config->name, "%.1000s/config.kiln", self->folder);
    if (!design_package(self, config, self->folder, error)) {
        return false;
    }
    if (self->estimates_only) {
        return true;
    }
    // Routing may lower the clock.
    return design_cosimulate(self, error) &&
           (!self->routes ||
            (design_route(self, error) && design_package(self, config, self->folder, error)));
}

bool design_make(design *self, kiln_error *error) {
    name_top(self);
    if (!design_check_tools(self, error) || !survey_engines(self, error) ||
        !study_engines_for(self, self->part, error) ||
        (!self->estimates_only && !synthesise_until_settled(self, error))) {
        return false;
    }
    self->recommended = design_best_core(self);
    if (self->recommended) {
        return deliver(self, error);
    }
    for (size_t i = 0; design_part_at(i); i++) {
        if (!study_engines_for(self, design_part_at(i), error)) {
            return false;
        }
    }
    return true;
}

void design_free(design *self) {
    for (size_t i = 0; i < DESIGN_ENGINES; i++) {
        design_engine_free(self, &self->engines[i]);
    }
}
