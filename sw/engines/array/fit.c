// Fits a recipe to an array's narrow widths.
#include <math.h>
#include <stdio.h>

#include "device/config.h"
#include "engines/array/plan.h"

// The model with no configuration takes any size, in passes of this many lanes.
enum { MODEL_LANES = 256 };

static bool open_device(kiln_array_plan *self, const kiln_device_options *where, uint32_t size,
                        kiln_error *error) {
    kiln_demand demand = {.hooks = &kiln_array_hooks,
                          .size = size,
                          .least_weight_bits = (unsigned)self->plan.task->options.weight_bits};
    const kiln_config *config = where->config[0] ? kiln_given_config(where, NULL) : NULL;
    self->job.lanes = config ? config->lanes : MODEL_LANES;
    self->plan.device = kiln_device_open(where, &demand, error);
    if (self->plan.device && config) {
        // Every iteration takes the same time, so even the model knows a core's cycles.
        self->plan.device->has_cycles = true;
    }
    return self->plan.device != NULL;
}

// The larger arrays differ in width, so the message names only those that would serve: exactly, if
// that can be known before a weight is chosen, or else as well as this one.
static bool refuse_size(const kiln_array_plan *self, kiln_error *error) {
    const kiln_problem *problem = self->plan.task->problem;
    const kiln_device *device = self->plan.device;
    kiln_capacity needs = {.engine = KILN_CORE_ARRAY,
                           .size = problem->variables,
                           .widths.weight_bits = device->capacity.widths.weight_bits};
    kiln_range range;
    if (!kiln_is_constrained(problem) &&
        kiln_range_measure(&(kiln_objective){.problem = problem}, &range, NULL) &&
        range.exact_scale != 0) {
        kiln_widths exact = kiln_range_widths(&range, range.exact_scale);
        needs.widths = exact.weight_bits <= KILN_ARRAY_MOST_WEIGHT_BITS ? exact : needs.widths;
    }
    return kiln_capacity_holds(device, &needs, error);
}

bool kiln_array_open_named(kiln_array_plan *plan, kiln_error *error) {
    const kiln_device_options *where = &plan->plan.task->options.device;
    uint32_t size = plan->plan.task->problem->variables;
    if (!kiln_names_hardware(where)) {
        return kiln_image_fits(size, KILN_ARRAY_MOST_WEIGHT_BITS, (size_t)size * size, error);
    }
    return open_device(plan, where, 0, error) &&
           (size <= plan->plan.device->capacity.size || refuse_size(plan, error));
}

// Exactness if Q is whole, and otherwise enough steps in the final temperature.
static kiln_capacity wanted_capacity(const kiln_array_plan *self, const kiln_range *range) {
    const kiln_options *options = &self->plan.task->options;
    const kiln_tuning *tuning = &options->tuning;
    double steps =
        self->recipe.conditioning ? tuning->array_grid_resolution : tuning->flip_resolution;
    double scale = range->exact_scale;
    if (scale == 0) {
        scale = fmin(steps / self->recipe.t_end, 0x1p64);
    }
    unsigned given = (unsigned)options->weight_bits;
    if (given) {
        scale = fmin(scale, (double)kiln_signed_limit(given) / range->coupling);
    }
    kiln_widths widths = kiln_range_widths(range, scale);
    widths.weight_bits = given ? given : widths.weight_bits;
    return (kiln_capacity){.engine = KILN_CORE_ARRAY, .size = range->variables, .widths = widths};
}

// Every back end makes the same choice, so that they give the same answer.
static bool open_suitable(kiln_array_plan *self, const kiln_range *range, kiln_error *error) {
    kiln_device_options where = self->plan.task->options.device;
    kiln_capacity wanted = wanted_capacity(self, range);
    const kiln_config *config = kiln_config_choose(&wanted, NULL);
    if (config && config->capacity.size >= wanted.size) {
        snprintf(where.config, sizeof where.config, "%s", config->name);
    }
    return open_device(self, &where, wanted.size, error);
}

static kiln_widths image_widths(const kiln_array_plan *self) {
    kiln_widths widths = self->plan.device->capacity.widths;
    unsigned given = (unsigned)self->plan.task->options.weight_bits;
    widths.weight_bits = KILN_MIN(widths.weight_bits, given ? given : KILN_ARRAY_MOST_WEIGHT_BITS);
    widths.field_bits = KILN_MIN(widths.field_bits, (unsigned)KILN_ARRAY_MOST_FIELD_BITS);
    widths.bias_bits = KILN_MIN(widths.bias_bits, widths.field_bits);
    if (given) {
        widths.bias_bits = KILN_MIN(widths.bias_bits, given + KILN_EXTRA_BIAS_BITS);
    }
    return widths;
}

static void note_needless_rounding(const kiln_array_plan *self, const kiln_range *range) {
    const kiln_task *task = self->plan.task;
    if (self->plan.settings.quantisation.exact || range->exact_scale == 0 ||
        task->options.weight_bits) {
        return;
    }
    kiln_capacity exact = wanted_capacity(self, range);
    const kiln_config *config = kiln_config_choose(&exact, NULL);
    bool would_fit = config && kiln_loses_nothing(&config->capacity, &exact);
    kiln_notes_add(task->notes,
                   "Q is rounded to fit the array: it needs %u bits a coupling and %u a field, "
                   "which %s%s would hold",
                   exact.widths.weight_bits, exact.widths.field_bits,
                   would_fit ? "--config " : "--moves flip", would_fit ? config->name : "");
}

// The paper starts from all zeros, and a constraint's pilots did. Moving the origin leaves every
// field's range as it is, but the energy may then need a bit that the device lacks.
static bool choose_origin(kiln_array_plan *self, kiln_error *error) {
    if (!self->recipe.automatic || kiln_is_constrained(self->plan.task->problem)) {
        return true;
    }
    if (!kiln_array_origin_choose(self->quantised, &self->origin, error)) {
        return false;
    }
    kiln_capacity needs = {.widths = self->origin.image->widths};
    if (!kiln_loses_nothing(&self->plan.device->capacity, &needs)) {
        kiln_array_origin_free(&self->origin);
    }
    return true;
}

bool kiln_array_load_recipe(kiln_array_plan *plan, kiln_error *error) {
    const kiln_task *task = plan->plan.task;
    kiln_quantisation *report = &plan->plan.settings.quantisation;
    kiln_range range;
    if (!kiln_range_measure(&plan->recipe.objective, &range, error) ||
        (!plan->plan.device && !open_suitable(plan, &range, error))) {
        return false;
    }
    plan->quantised = kiln_quantise(&plan->recipe.objective, &range, image_widths(plan),
                                    task->options.quantiser, report, error);
    if (!plan->quantised || !choose_origin(plan, error)) {
        return false;
    }
    plan->image =
        kiln_array_image_new(plan->origin.image ? plan->origin.image : plan->quantised, error);
    if (!plan->image || !kiln_device_load(plan->plan.device, plan->image, error)) {
        return false;
    }
    plan->plan.image = plan->quantised;
    plan->plan.settings.quantised = true;
    note_needless_rounding(plan, &range);
    return true;
}
