// An engine's weight for each problem, and the narrowest core that behaves like float.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "design/design.h"
#include "engines/constrained/placement.h"
#include "engines/permutation/search.h"
#include "problem/slack.h"

enum {
    NARROWEST = 2,
    WIDEST_NARROW_ENGINE = 16, // the array's and the constrained engine's couplings
    PENALTY_BITS = 7,          // of a constrained core's field, which its cost leaves free
};

#define LEANING 0.25 // a p-value

static const unsigned ladder[DESIGN_WIDTHS] = {4, 5, 6, 7, 8, 10, 12, 16, 24, 32};
static const char *const weights[DESIGN_WEIGHTS] = {STUDY_AUTO, "ub", "mqc", "vlm", "momc", "moc"};

bool design_has_float(const design_engine *engine) {
    return engine->number == KILN_CORE_FLIP || engine->number == KILN_CORE_CONSTRAINED;
}

static unsigned widest_of(const design_engine *engine) {
    bool narrow = engine->number == KILN_CORE_ARRAY || engine->number == KILN_CORE_CONSTRAINED;
    return narrow ? WIDEST_NARROW_ENGINE : ladder[DESIGN_WIDTHS - 1];
}

// As `kiln solve` would run it, but that a large QUBO's runs are cut short.
static study_settings settings_for(const design *self, const design_engine *engine, size_t problem,
                                   const char *weight) {
    study_settings settings = {
        .problem = self->problems[problem].problem,
        .auto_schedule = true,
        .bits = engine->number == KILN_CORE_ARRAY ? widest_of(engine) : 0,
        .runs = self->runs,
        .iterations = self->iterations,
        .seed = self->seed,
    };
    bool native = engine->number == KILN_CORE_CONSTRAINED;
    snprintf(settings.method, sizeof settings.method, "%s%s", native ? STUDY_NATIVE : "", weight);
    snprintf(settings.engine, sizeof settings.engine, "%s", kiln_engine_name(engine->number));
    uint32_t m = engine->shapes[problem].size;
    bool is_cut = m > 0 && study_default_iterations(m) < (uint64_t)m * m;
    if (!settings.iterations && is_cut && engine->number != KILN_CORE_PERMUTATION) {
        settings.iterations = study_default_iterations(m);
    }
    return settings;
}

// Fails only if the system does. A problem that the engine does not take leaves the size at 0.
static bool survey_permutation(const design *self, design_engine *engine, size_t problem,
                               kiln_error *error) {
    study_settings settings = settings_for(self, engine, problem, STUDY_AUTO);
    kiln_error refusal = {0};
    kiln_plan *plan = study_plan(&settings, &refusal);
    if (plan) {
        const kiln_matrices *matrices = ((const kiln_perm_plan *)plan)->matrices;
        engine->shapes[problem] = (design_shape){matrices->n, matrices->mode};
    }
    kiln_plan_free(plan);
    return refusal.status != KILN_ERROR_SYSTEM ||
           kiln_fail(error, refusal.status, "%s", refusal.message);
}

static bool survey_rows(const design *self, design_engine *engine, size_t problem,
                        kiln_error *error) {
    kiln_placement placement = {0};
    bool placed = kiln_placement_choose(&placement, self->problems[problem].problem,
                                        KILN_MOST_CORE_ROWS, error);
    if (placed) {
        engine->shapes[problem].size = placement.qubo->variables;
        engine->least.rows = KILN_MAX(engine->least.rows, placement.count);
    }
    kiln_placement_free(&placement);
    return placed;
}

static bool survey_problem(const design *self, design_engine *engine, size_t index,
                           kiln_error *error) {
    const kiln_problem *problem = self->problems[index].problem;
    if (engine->number == KILN_CORE_PERMUTATION) {
        return survey_permutation(self, engine, index, error);
    }
    if (engine->number == KILN_CORE_CONSTRAINED) {
        return survey_rows(self, engine, index, error);
    }
    engine->shapes[index].size = problem->variables + kiln_total_slack_bits(kiln_rows(problem));
    return true;
}

// Widens what kiln_top's rules demand.
static void make_buildable(kiln_config *config, design_family family) {
    kiln_capacity *capacity = &config->capacity;
    kiln_widths *bits = &capacity->widths;
    unsigned above_weight = capacity->engine == KILN_CORE_PERMUTATION ? 4 : 1;
    bits->field_bits = KILN_MAX(bits->field_bits, bits->weight_bits + above_weight);
    bits->field_bits = KILN_MAX(bits->field_bits, bits->bias_bits);
    bits->energy_bits = KILN_MAX(bits->energy_bits, bits->field_bits);
    capacity->size = KILN_MAX(capacity->size, design_fewest_lanes(config));
    if (capacity->engine == KILN_CORE_ARRAY) {
        bits->bias_bits = bits->field_bits;
        capacity->size = UINT32_C(1) << kiln_index_bits(capacity->size);
    } else if (capacity->engine != KILN_CORE_PERMUTATION) {
        bits->bias_bits = KILN_MAX(bits->bias_bits, NARROWEST);
    }
    design_set_lanes(config, design_most_lanes(config), family);
}

bool design_survey(design *self, design_engine *engine, kiln_error *error) {
    kiln_config *least = &engine->least;
    *least = (kiln_config){.name = "candidate",
                           .capacity = {engine->number, 0, {.weight_bits = NARROWEST}},
                           .from_file = true};
    engine->applies = true;
    for (size_t i = 0; i < self->problem_count; i++) {
        if (!survey_problem(self, engine, i, error)) {
            return false;
        }
        engine->applies &= engine->shapes[i].size > 0;
        least->capacity.size = KILN_MAX(least->capacity.size, engine->shapes[i].size);
    }
    engine->applies &= engine->number != KILN_CORE_CONSTRAINED || least->rows > 0;
    make_buildable(least, self->part->family);
    study_append(&engine->dismissal, "even at %d bits it is too large", NARROWEST);
    return true;
}

static bool run_cells(const design *self, const design_engine *engine, const char *what,
                      study_cell *cells, size_t count, kiln_error *error) {
    study_line label = {""};
    study_append(&label, "%s engine, %s", kiln_engine_name(engine->number), what);
    return self->host.run_cells(self->host.context, label.text, cells, count, error);
}

static study_difference difference_of(const study_cell *cell, const study_cell *other) {
    return study_differ(cell->costs, other->costs, cell->settings.runs,
                        cell->settings.problem->unit < 0);
}

// auto, unless a static weight is clearly better.
static const study_cell *best_weight(const study_cell *cells, size_t count) {
    const study_cell *best = cells;
    for (const study_cell *cell = cells + 1; cell < cells + count; cell++) {
        if (!cell->done || cell->alpha <= 0) {
            continue;
        }
        study_difference found = best->done ? difference_of(cell, best) : (study_difference){0};
        best = !found.worse && found.p * (double)(count - 1) < STUDY_LEVEL ? cell : best;
    }
    return best;
}

static bool needs_weights(const design *self, const design_engine *engine) {
    bool constrained = false;
    for (size_t i = 0; i < self->problem_count; i++) {
        constrained |= kiln_is_constrained(self->problems[i].problem);
    }
    return constrained && engine->number != KILN_CORE_PERMUTATION;
}

static bool choose_weights(const design *self, design_engine *engine, kiln_error *error) {
    size_t each = engine->weight_count = needs_weights(self, engine) ? DESIGN_WEIGHTS : 1;
    size_t count = each * self->problem_count;
    engine->weights = kiln_allocate(count, sizeof *engine->weights, error);
    engine->references = kiln_allocate(self->problem_count, sizeof *engine->references, error);
    if (!engine->weights || !engine->references) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        engine->weights[i].settings = settings_for(self, engine, i / each, weights[i % each]);
    }
    if (each > 1 && !run_cells(self, engine, "weights", engine->weights, count, error)) {
        return false;
    }
    for (size_t i = 0; i < self->problem_count; i++) {
        study_settings *settings = &engine->references[i].settings;
        *settings = best_weight(engine->weights + i * each, each)->settings;
        settings->is_float = design_has_float(engine);
    }
    return run_cells(self, engine, design_has_float(engine) ? "float" : "widest",
                     engine->references, self->problem_count, error);
}

// What the range proofs say that the plan's image needs at this width.
static bool proven_widths(const kiln_plan *plan, unsigned bits, kiln_widths *widths, bool *exact,
                          kiln_error *error) {
    uint32_t engine = plan->device->used.engine;
    *widths = plan->device->used.widths;
    *exact = plan->settings.quantisation.exact;
    if (engine == KILN_CORE_CONSTRAINED) {
        widths->field_bits += PENALTY_BITS;
        *exact = false; // more bits also make its penalties finer
    }
    if (engine != KILN_CORE_PERMUTATION) {
        return true;
    }
    *exact = widths->weight_bits <= bits;
    kiln_matrices *rounded = kiln_perm_image(plan->task->problem, bits, error);
    if (!rounded) {
        return false;
    }
    *widths = rounded->widths;
    free(rounded);
    return true;
}

static void widen(kiln_widths *widths, kiln_widths needs) {
    widths->weight_bits = KILN_MAX(widths->weight_bits, needs.weight_bits);
    widths->bias_bits = KILN_MAX(widths->bias_bits, needs.bias_bits);
    widths->field_bits = KILN_MAX(widths->field_bits, needs.field_bits);
    widths->energy_bits = KILN_MAX(widths->energy_bits, needs.energy_bits);
}

// Fails with KILN_ERROR_INPUT where no core of this width takes the problems.
static bool size_width(const design *self, const design_engine *engine, unsigned bits,
                       design_width *width, kiln_error *error) {
    *width = (design_width){.config = engine->least, .exact = true};
    kiln_widths *widths = &width->config.capacity.widths;
    for (size_t i = 0; i < self->problem_count; i++) {
        study_settings settings = engine->references[i].settings;
        settings.is_float = false;
        settings.bits = engine->number == KILN_CORE_PERMUTATION ? 0 : bits;
        kiln_plan *plan = study_plan(&settings, error);
        kiln_widths needs = {0};
        bool exact = false;
        bool proven = plan && proven_widths(plan, bits, &needs, &exact, error);
        kiln_plan_free(plan);
        if (!proven) {
            return false;
        }
        widen(widths, needs);
        width->exact &= exact;
    }
    unsigned past_the_last =
        engine->width_count ? width[-1].config.capacity.widths.weight_bits + 1 : NARROWEST;
    widths->weight_bits = width->exact ? KILN_MAX(widths->weight_bits, past_the_last) : bits;
    make_buildable(&width->config, self->part->family);
    return kiln_config_check(&width->config, error);
}

static void judge_width(const design *self, const design_engine *engine, design_width *width) {
    width->usable = true;
    width->worse_p = 1;
    for (size_t i = 0; i < self->problem_count; i++) {
        const study_cell *cell = &width->cells[i];
        size_t feasible = cell->done ? study_count_feasible(cell->costs, self->runs) : 0;
        width->usable &= feasible > 0 && !cell->loss.cost_erased;
        if (cell->done && !width->exact) {
            study_difference found = difference_of(cell, &engine->references[i]);
            double p = found.worse ? found.p * (double)self->problem_count : 1;
            width->worse_p = fmin(width->worse_p, p);
        }
    }
}

// The runs are made with the core's own arithmetic, which its lanes do not change.
static bool try_width(const design *self, design_engine *engine, design_width *width,
                      kiln_error *error) {
    width->cells = kiln_allocate(self->problem_count, sizeof *width->cells, error);
    if (!width->cells) {
        return false;
    }
    engine->width_count++;
    unsigned bits = width->config.capacity.widths.weight_bits;
    for (size_t i = 0; i < self->problem_count; i++) {
        study_settings *settings = &width->cells[i].settings;
        *settings = engine->references[i].settings;
        settings->is_float = false;
        settings->config = &width->config;
        settings->bits = bits;
    }
    char label[STUDY_NAME];
    snprintf(label, sizeof label, "%u bits", bits);
    if (!run_cells(self, engine, label, width->cells, self->problem_count, error)) {
        return false;
    }
    judge_width(self, engine, width);
    return true;
}

// Too narrow a width is the dearer mistake, so one that is worse when tested alone is never chosen.
// Chance does that to one in forty, so only a clear loss rules out the narrower ones as well. After
// a doubtful one, they must not even lean that way.
static const design_width *narrowest_adequate(const design_engine *engine) {
    const design_width *narrowest = NULL;
    double level = STUDY_LEVEL;
    for (size_t i = engine->width_count; i-- > 0;) {
        const design_width *width = &engine->widths[i];
        bool fails = !width->usable || width->worse_p * (double)engine->width_count < STUDY_LEVEL;
        if (fails && narrowest) {
            break;
        }
        narrowest = !fails && width->worse_p >= level ? width : narrowest;
        level = width->worse_p < STUDY_LEVEL ? LEANING : level;
    }
    return narrowest;
}

static bool climb_ladder(const design *self, design_engine *engine, kiln_error *error) {
    for (size_t i = 0; i < DESIGN_WIDTHS && ladder[i] <= widest_of(engine); i++) {
        design_width *width = &engine->widths[engine->width_count];
        if (!size_width(self, engine, ladder[i], width, error)) {
            if (error->status != KILN_ERROR_INPUT) {
                return false;
            }
            continue;
        }
        if (!try_width(self, engine, width, error)) {
            return false;
        }
        engine->chosen = narrowest_adequate(engine);
        if (width->exact || (engine->chosen && ladder[i] >= WIDEST_NARROW_ENGINE)) {
            break;
        }
    }
    return true;
}

static bool references_are_feasible(const design *self, design_engine *engine) {
    for (size_t i = 0; i < self->problem_count; i++) {
        const study_cell *cell = &engine->references[i];
        if (!cell->done || study_count_feasible(cell->costs, self->runs) == 0) {
            study_append(&engine->dismissal, "on %s, %s", cell->settings.problem->name,
                         cell->refusal ? cell->refusal : "none of its runs was feasible");
            return false;
        }
    }
    return true;
}

bool design_study(design *self, design_engine *engine, kiln_error *error) {
    design_say(self, "finding the %s engine's widths", kiln_engine_name(engine->number));
    engine->studied = true;
    engine->dismissal = (study_line){""};
    if (!choose_weights(self, engine, error)) {
        return false;
    }
    if (!references_are_feasible(self, engine)) {
        return true;
    }
    if (!climb_ladder(self, engine, error)) {
        return false;
    }
    if (!engine->chosen) {
        study_append(&engine->dismissal, "no width up to %u bits behaves like %s",
                     widest_of(engine), design_has_float(engine) ? "float" : "the widest");
    }
    return true;
}

void design_engine_free(const design *self, design_engine *engine) {
    study_cells_free(engine->weights, engine->weight_count * self->problem_count);
    study_cells_free(engine->references, self->problem_count);
    for (size_t i = 0; i < engine->width_count; i++) {
        study_cells_free(engine->widths[i].cells, self->problem_count);
    }
}
