// A design for other programs. No text of the user's files reaches the CSV.
#include <math.h>

#include "design/design.h"

enum { FORMAT = 1 }; // of the JSON

void design_write_csv(const design *self, FILE *stream) {
    fputs("engine,size,lanes,weight_bits", stream);
    for (design_resource resource = 0; resource < DESIGN_RESOURCES; resource++) {
        fprintf(stream, ",%s", design_resource_key(resource));
    }
    fputs(",seconds_to_solution,targets_missed,synthesised,fits,recommended\n", stream);
    for (const design_core *core = self->cores; core < self->cores + self->core_count; core++) {
        const kiln_capacity *capacity = &core->config.capacity;
        fprintf(stream, "%s,%u,%u,%u", kiln_engine_name(capacity->engine), capacity->size,
                core->config.lanes, capacity->widths.weight_bits);
        for (design_resource resource = 0; resource < DESIGN_RESOURCES; resource++) {
            study_csv_number(stream, core->area.of[resource]);
        }
        design_time time = design_time_of(self, core);
        study_csv_number(stream, time.seconds);
        fprintf(stream, ",%zu,%d,%d,%d\n", time.misses, core->synthesised, design_fits(self, core),
                core == self->recommended);
    }
}

static void add_widths(cJSON *object, const kiln_config *config) {
    kiln_widths bits = config->capacity.widths;
    study_json_add_number(object, "weight_bits", bits.weight_bits);
    study_json_add_number(object, "bias_bits", bits.bias_bits);
    study_json_add_number(object, "field_bits", bits.field_bits);
    study_json_add_number(object, "energy_bits", bits.energy_bits);
}

static void add_area(cJSON *object, const design_area *area) {
    for (design_resource resource = 0; resource < DESIGN_RESOURCES; resource++) {
        study_json_add_number(object, design_resource_key(resource), area->of[resource]);
    }
}

static void add_core(const design *self, cJSON *object, const design_core *core) {
    const kiln_config *config = &core->config;
    study_json_add_text(object, "engine", kiln_engine_name(config->capacity.engine));
    study_json_add_number(object, "size", config->capacity.size);
    study_json_add_number(object, "lanes", config->lanes);
    study_json_add_number(object, "replicas", config->replicas);
    study_json_add_number(object, "rows", config->rows);
    add_widths(object, config);
    study_json_add_number(object, "latency", config->latency);
    study_json_add_number(object, "mhz", config->mhz);
    add_area(object, &core->area);
    study_json_add_number(object, "registers", core->synthesised ? core->registers : NAN);
    cJSON_AddBoolToObject(object, "synthesised", core->synthesised);
    cJSON_AddBoolToObject(object, "fits", design_fits(self, core));
    design_time time = design_time_of(self, core);
    study_json_add_number(object, "seconds_to_solution", time.seconds);
    study_json_add_number(object, "targets_missed", (double)time.misses);
}

static void add_recommended(const design *self, cJSON *object) {
    add_core(self, object, self->recommended);
    study_json_add_text(object, "config", self->recommended->config.name);
    study_json_add_text(object, "top", self->top);
    study_json_add_number(object, "fmax", self->fmax > 0 ? self->fmax : NAN);
    cJSON_AddBoolToObject(object, "cosimulated", self->cosimulated);
}

static void add_shortage(const design *self, cJSON *object) {
    design_shortage shortage = design_shortage_of(self);
    if (shortage.exists) {
        object = cJSON_AddObjectToObject(object, "shortage");
        study_json_add_text(object, "resource", design_resource_key(shortage.resource));
        study_json_add_number(object, "needed", shortage.area.of[shortage.resource]);
        study_json_add_number(object, "usable", design_allowance(self->part, shortage.resource));
        study_json_add_text(object, "part_that_would_do",
                            shortage.other_part ? shortage.other_part->name : NULL);
    }
}

static void add_problem(const design *self, cJSON *object, size_t index) {
    const design_problem *problem = &self->problems[index];
    study_json_add_text(object, "name", problem->problem->name);
    study_json_add_number(object, "reference", problem->yardstick.reference);
    cJSON_AddBoolToObject(object, "optimum_known", problem->optimum_known);
    study_json_add_number(object, "target", problem->target);
    if (self->recommended) {
        study_json_add_text(object, "command", design_command(self, index).text);
    }
    if (self->cosimulated) {
        cJSON *run = cJSON_AddObjectToObject(object, "cosimulation");
        study_json_add_number(run, "iterations", problem->cosimulation.iterations);
        study_json_add_number(run, "cycles", problem->cosimulation.cycles);
        study_json_add_number(run, "cost", problem->cosimulation.cost);
    }
}

// `each` cells for each problem.
static void add_cells(const design *self, cJSON *parent, const char *key, const study_cell *cells,
                      size_t each) {
    cJSON *array = cJSON_AddArrayToObject(parent, key);
    for (size_t i = 0; cells && i < each * self->problem_count; i++) {
        const study_cell *cell = &cells[i];
        size_t problem = i / each;
        study_summary summary = study_summarise(cell->costs, cell->done ? self->runs : 0,
                                                self->problems[problem].yardstick);
        cJSON *object = study_json_append(array);
        study_json_add_number(object, "problem", (double)problem);
        study_json_add_text(object, "weight", study_weight_of(cell->settings.method));
        study_json_add_number(object, "alpha", cell->done ? cell->alpha : NAN);
        study_json_add_number(object, "feasible", (double)summary.feasible);
        study_json_add_number(object, "arpd", summary.mean);
        study_json_add_number(object, "arpd_margin", summary.margin);
    }
}

static void add_engine(const design *self, cJSON *object, const design_engine *engine) {
    study_json_add_text(object, "engine", kiln_engine_name(engine->number));
    study_json_add_text(object, "left_out", engine->chosen ? NULL : engine->dismissal.text);
    add_cells(self, object, "weights", engine->weights,
              engine->weight_count > 1 ? engine->weight_count : 0);
    add_cells(self, object, "references", engine->references, 1);
    cJSON *widths = cJSON_AddArrayToObject(object, "widths");
    const design_core *core = design_core_of(self, engine);
    for (const design_width *width = engine->widths; width < engine->widths + engine->width_count;
         width++) {
        cJSON *entry = study_json_append(widths);
        add_widths(entry, &width->config);
        cJSON_AddBoolToObject(entry, "exact", width->exact);
        study_json_add_text(entry, "verdict", design_verdict(engine, width));
        add_cells(self, entry, "quality", width->cells, 1);
        if (core) {
            design_area area = design_area_at(self, core, width);
            cJSON *estimate = cJSON_AddObjectToObject(entry, "estimate");
            study_json_add_number(estimate, "lanes", core->config.lanes);
            add_area(estimate, &area);
        }
    }
}

cJSON *design_as_json(const design *self) {
    cJSON *object = cJSON_CreateObject();
    study_json_add_number(object, "format", FORMAT);
    study_json_add_text(object, "advice", design_advice(self).text);
    study_json_add_text(object, "part", self->part->name);
    study_json_add_text(object, "bus", self->bus);
    study_json_add_number(object, "runs", (double)self->runs);
    if (self->recommended) {
        add_recommended(self, cJSON_AddObjectToObject(object, "recommended"));
    } else {
        cJSON_AddNullToObject(object, "recommended");
        add_shortage(self, object);
    }
    cJSON *problems = cJSON_AddArrayToObject(object, "problems");
    for (size_t i = 0; i < self->problem_count; i++) {
        add_problem(self, study_json_append(problems), i);
    }
    cJSON *cores = cJSON_AddArrayToObject(object, "candidates");
    for (size_t i = 0; i < self->core_count; i++) {
        add_core(self, study_json_append(cores), &self->cores[i]);
    }
    cJSON *engines = cJSON_AddArrayToObject(object, "engines");
    for (size_t i = 0; i < DESIGN_ENGINES; i++) {
        if (self->engines[i].applies) {
            add_engine(self, study_json_append(engines), &self->engines[i]);
        }
    }
    return object;
}
