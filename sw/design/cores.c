// The candidate cores, their time to solution, and the choice among them.
#include <math.h>

#include "design/design.h"
#include "study/published.h"

#define TOLERANCE 1e-9
#define LUTS_THAT_SYNTHESISE_QUICKLY 6000

// The best cost that a quarter of the cell's runs reach, or else its worst feasible one.
static double attainable_cost(const study_cell *cell, double sign) {
    double attainable = NAN;
    double worst = NAN;
    for (size_t run = 0; run < cell->settings.runs; run++) {
        double cost = sign * cell->costs[run];
        size_t reached = 0;
        for (size_t other = 0; other < cell->settings.runs; other++) {
            reached += sign * cell->costs[other] <= cost;
        }
        attainable = 4 * reached >= cell->settings.runs ? fmin(attainable, cost) : attainable;
        worst = fmax(worst, cost);
    }
    return isnan(attainable) ? worst : attainable;
}

static double lowest_cost(const study_cell *cell, double sign, double so_far) {
    for (size_t run = 0; cell->done && run < cell->settings.runs; run++) {
        so_far = fmin(so_far, sign * cell->costs[run]);
    }
    return so_far;
}

static void set_target(const design *self, design_problem *entry, size_t index) {
    const kiln_problem *problem = entry->problem;
    double sign = problem->unit < 0 ? -1 : 1;
    double best = NAN;
    double target = NAN;
    for (const design_engine *engine = self->engines; engine < self->engines + DESIGN_ENGINES;
         engine++) {
        best = engine->studied ? lowest_cost(&engine->references[index], sign, best) : best;
        for (size_t i = 0; i < engine->width_count; i++) {
            best = lowest_cost(&engine->widths[i].cells[index], sign, best);
        }
        if (engine->chosen) {
            target = fmin(target, attainable_cost(&engine->chosen->cells[index], sign));
        }
    }
    const paper_instance *instance = paper_recognise(problem);
    double known = problem->has_optimum ? problem->optimum : instance ? instance->optimum : NAN;
    entry->optimum_known = !isnan(known);
    entry->yardstick = (study_yardstick){entry->optimum_known ? known : sign * best, sign < 0};
    entry->target = sign * target;
}

void design_set_targets(design *self) {
    for (size_t i = 0; i < self->problem_count; i++) {
        set_target(self, &self->problems[i], i);
    }
}

design_area design_likely_area(const design *self, const design_engine *engine,
                               const kiln_config *config) {
    design_area area = design_estimate(config, self->part->family, design_is_serial(self));
    for (design_resource resource = 0; resource < DESIGN_RESOURCES; resource++) {
        area.of[resource] = fmax(0, area.of[resource] + engine->correction.of[resource]);
    }
    return area;
}

void design_add_cores(design *self, design_engine *engine) {
    if (!engine->chosen) {
        return;
    }
    kiln_config config = engine->chosen->config;
    for (uint32_t lanes = design_fewest_lanes(&config); lanes <= design_most_lanes(&config);
         lanes *= 2) {
        design_set_lanes(&config, lanes, self->part->family);
        self->cores[self->core_count++] = (design_core){
            .engine = engine, .config = config, .area = design_likely_area(self, engine, &config)};
    }
}

void design_learn_from(design *self, const design_core *core) {
    design_engine *engine = core->engine;
    design_area guess = design_estimate(&core->config, self->part->family, design_is_serial(self));
    for (design_resource resource = 0; resource < DESIGN_RESOURCES; resource++) {
        engine->correction.of[resource] = core->area.of[resource] - guess.of[resource];
    }
    for (design_core *other = self->cores; other < self->cores + self->core_count; other++) {
        if (other->engine == engine && !other->synthesised) {
            other->area = design_likely_area(self, engine, &other->config);
        }
    }
}

// Runs follow each other until one gets there: all their iterations, over the runs that did.
static double iterations_to_target(const study_cell *cell, const design_problem *problem,
                                   size_t *misses) {
    double iterations = 0;
    double arrived = 0;
    study_yardstick to_target = {problem->target, problem->yardstick.maximise};
    for (size_t run = 0; cell->lengths && run < cell->settings.runs; run++) {
        bool arrives = study_gap(to_target, cell->costs[run]) <= TOLERANCE;
        iterations += fmax(1, arrives ? cell->arrivals[run] : cell->lengths[run]);
        arrived += arrives;
    }
    *misses += arrived == 0;
    return iterations / fmax(arrived, 1);
}

design_time design_time_of(const design *self, const design_core *core) {
    design_time time = {0};
    double logarithms = 0;
    for (size_t i = 0; i < self->problem_count; i++) {
        double iterations =
            iterations_to_target(&core->engine->chosen->cells[i], &self->problems[i], &time.misses);
        double cycles = design_cycles_an_iteration(&core->config, core->engine->shapes[i]);
        logarithms += log(iterations * cycles / (core->config.mhz * 1e6));
    }
    time.seconds = exp(logarithms / (double)self->problem_count);
    return time;
}

bool design_fits(const design *self, const design_core *core) {
    return design_load(self->part, &core->area) <= 1;
}

bool design_is_worth_showing(const design *self, const design_core *core) {
    bool is_first = core == self->cores || core[-1].engine != core->engine;
    return is_first || design_fits(self, core) || design_fits(self, core - 1) ||
           core == design_nearest_core(self);
}

const design_core *design_core_of(const design *self, const design_engine *engine) {
    const design_core *found = NULL;
    for (const design_core *core = self->cores; core < self->cores + self->core_count; core++) {
        if (core->engine == engine && (!found || design_fits(self, core))) {
            found = core;
        }
    }
    return self->recommended && self->recommended->engine == engine ? self->recommended : found;
}

design_area design_area_at(const design *self, const design_core *core, const design_width *width) {
    kiln_config config = width->config;
    design_set_lanes(&config, core->config.lanes, self->part->family);
    return design_likely_area(self, core->engine, &config);
}

static double score_of(const design *self, const design_core *core, double seconds) {
    double cells = core->area.of[DESIGN_CELLS];
    return self->goal == DESIGN_FASTEST    ? seconds
           : self->goal == DESIGN_SMALLEST ? cells
                                           : seconds * cells;
}

static bool ranks_above(const design *self, const design_core *core, const design_core *other) {
    design_time time = design_time_of(self, core);
    design_time other_time = design_time_of(self, other);
    if (time.misses != other_time.misses) {
        return time.misses < other_time.misses;
    }
    return score_of(self, core, time.seconds) < score_of(self, other, other_time.seconds);
}

static design_core *best_among(design *self, const design_core *but, double most_luts) {
    design_core *best = NULL;
    for (design_core *core = self->cores; core < self->cores + self->core_count; core++) {
        if (core != but && design_fits(self, core) && core->area.of[DESIGN_LUTS] <= most_luts &&
            (!best || ranks_above(self, core, best))) {
            best = core;
        }
    }
    return best;
}

design_core *design_best_core(design *self) {
    return best_among(self, NULL, INFINITY);
}

design_core *design_rival_of(design *self, const design_core *best) {
    return best_among(self, best, LUTS_THAT_SYNTHESISE_QUICKLY);
}

const design_core *design_nearest_core(const design *self) {
    const design_core *nearest = NULL;
    for (const design_core *core = self->cores; core < self->cores + self->core_count; core++) {
        if (!nearest ||
            design_load(self->part, &core->area) < design_load(self->part, &nearest->area)) {
            nearest = core;
        }
    }
    return nearest;
}

const design_part *design_other_part(const design *self) {
    for (size_t i = 0; design_part_at(i); i++) {
        const design_part *part = design_part_at(i);
        for (size_t k = 0; part != self->part && k < self->core_count; k++) {
            const design_core *core = &self->cores[k];
            design_area area =
                part->family == self->part->family
                    ? core->area
                    : design_estimate(&core->config, part->family, design_is_serial(self));
            if (design_load(part, &area) <= 1) {
                return part;
            }
        }
    }
    return NULL;
}
