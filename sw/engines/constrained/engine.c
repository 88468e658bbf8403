// Single flips with inequalities that the core follows itself. See docs/constrained-core.md.
#include <math.h>
#include <stdio.h>

#include "device/config.h"
#include "device/hardware.h"
#include "engines/constrained/hooks.h"
#include "engines/constrained/plan.h"
#include "engines/flip/recipe.h"
#include "kiln/driver_rows.h"
#include "qubo/penalty.h"

// The first configuration with room for these variables and rows, or NULL.
static const char *core_that_holds(uint32_t variables, uint32_t rows) {
    for (size_t i = 0; kiln_config_at(i); i++) {
        const kiln_config *config = kiln_config_at(i);
        if (config->capacity.engine == KILN_CORE_CONSTRAINED &&
            config->capacity.size >= variables && config->rows >= rows) {
            return config->name;
        }
    }
    return NULL;
}

// It is the hardware's engine for a model with rows. On the processor, others search better.
static kiln_fitness fitness(const kiln_task *task) {
    kiln_backend backend = task->options.device.backend;
    if (!kiln_has_rows(task->problem)) {
        return KILN_UNSUITED;
    }
    bool suits = backend == KILN_BACKEND_FLOAT ||
                 (backend != KILN_BACKEND_MODEL && core_that_holds(task->problem->variables, 0));
    return suits ? KILN_WELL_SUITED : KILN_LAST_RESORT;
}

static bool open_device(kiln_plan *plan, kiln_error *error) {
    const kiln_task *task = plan->task;
    bool narrows = task->options.device.backend != KILN_BACKEND_FLOAT;
    kiln_demand demand = {
        .hooks = &kiln_constrained_hooks,
        .size = task->problem->variables,
        .widths.weight_bits = KILN_USUAL_WEIGHT_BITS,
        .least_weight_bits = narrows ? (unsigned)task->options.weight_bits : 0,
    };
    plan->device = kiln_device_open(&task->options.device, &demand, error);
    return plan->device != NULL;
}

// An attached core is asked, since its name does not tell a core that was built with other ROWS.
static uint32_t rows_held(const kiln_plan *plan) {
    if (kiln_is_attached(plan->task->options.device.backend)) {
        return kiln_driver_row_capacity(&((kiln_hardware *)plan->device)->driver);
    }
    const kiln_config *config = &plan->task->options.device.file;
    config = config->from_file ? config : kiln_config_find(plan->device->config, NULL);
    return config ? config->rows : KILN_MOST_CORE_ROWS;
}

static bool refuse_slack_bits(const kiln_constrained_plan *self, uint32_t rows, uint32_t slack_bits,
                              kiln_error *error) {
    const kiln_device *device = self->plan.device;
    uint32_t variables = self->plan.task->problem->variables;
    const char *larger = core_that_holds(variables, self->placement.wanted);
    char fitting[96] = "";
    if (larger) {
        snprintf(fitting, sizeof fitting, "--config %.64s, or ", larger);
    }
    return kiln_fail(
        error, KILN_ERROR_INPUT,
        "%s%s holds %u rows and %u variables; this problem has %u variables, and needs %u rows or "
        "else %u slack bits as well; it would fit %sthe model with no --config",
        device->config[0] ? "configuration " : "the device", device->config, rows,
        device->capacity.size, variables, self->placement.wanted, slack_bits, fitting);
}

// Inequalities that find no row get slack bits, if there is room for those.
static bool place_constraints(kiln_constrained_plan *self, kiln_error *error) {
    const kiln_task *task = self->plan.task;
    const kiln_device *device = self->plan.device;
    const kiln_placement *placement = &self->placement;
    uint32_t rows = rows_held(&self->plan);
    if (!kiln_placement_choose(&self->placement, task->problem, rows, error)) {
        return false;
    }
    uint32_t variables = placement->qubo->variables;
    uint32_t slack_bits = variables - task->problem->variables;
    if (variables > device->capacity.size) {
        return refuse_slack_bits(self, rows, slack_bits, error);
    }
    if (placement->slack_rows > 0) {
        kiln_notes_add(
            task->notes,
            "the core holds %u rows and this problem needs %u, so %u of its "
            "inequalities get the slack encoding, with %u slack bits; expect worse answers",
            rows, placement->wanted, placement->slack_rows, slack_bits);
    }
    kiln_say(task->monitor, "%u native rows%s", placement->count,
             kiln_is_constrained(placement->qubo) ? ", and a penalty in the couplings" : "");
    return true;
}

// In the user's units: the heaviest that a row starts with or, if there are no rows, that of G.
static double reported_weight(const kiln_constrained_plan *self) {
    const kiln_problem *problem = self->plan.task->problem;
    const kiln_row_annealer *annealer = &self->annealer;
    if (self->placement.count == 0) {
        return kiln_alpha_in_file_units(self->placement.qubo, annealer->quantisation.alpha);
    }
    double heaviest = 0;
    for (uint32_t r = 0; r < self->placement.count; r++) {
        const kiln_linear_row *row = &kiln_rows(problem)->rows[self->placement.native[r].index];
        double weight = kiln_row_annealer_weight(annealer, r, annealer->weights.level[r]);
        heaviest = fmax(heaviest, weight * fabs(problem->unit) / row->unit);
    }
    return heaviest;
}

static void note_losses(const kiln_constrained_plan *self) {
    const kiln_task *task = self->plan.task;
    const kiln_row_annealer *annealer = &self->annealer;
    if (annealer->rounded_rows > 0) {
        kiln_notes_add(task->notes,
                       "%u of the core's rows had to be rounded to %u bits, on the safe side: "
                       "answers that only just meet them are lost, and an equality may have none",
                       annealer->rounded_rows, annealer->row_bits);
    }
    if (annealer->weights_capped) {
        kiln_notes_add(task->notes, "the weight is more than the core holds, so a row gets %.6g",
                       reported_weight(self));
    }
}

static void describe(kiln_constrained_plan *self, const kiln_row_recipe *recipe) {
    kiln_settings *settings = &self->plan.settings;
    const kiln_row_schedule *schedule = &self->annealer.schedule;
    double unit = fabs(self->plan.task->problem->unit);
    settings->search = "restarts";
    snprintf(settings->penalty, sizeof settings->penalty, "%s", recipe->penalty);
    settings->alpha = reported_weight(self);
    settings->t_start = schedule->temperatures.start * unit;
    settings->t_end = schedule->temperatures.end * unit;
    settings->offset_step = schedule->offset_step * unit;
    settings->quantised = true;
    settings->quantisation = self->annealer.quantisation;
}

static void choose_runs(kiln_constrained_plan *self, const kiln_row_recipe *recipe) {
    kiln_plan *plan = &self->plan;
    const kiln_options *options = &plan->task->options;
    bool free_length = recipe->automatic && !options->iterations;
    bool fills_the_time = free_length && isfinite(plan->task->deadline);
    uint64_t anneals = free_length && options->target.set ? options->tuning.target_patience : 1;

    plan->runs = options->runs ? options->runs : (size_t)options->tuning.default_runs;
    plan->whole_runs = !fills_the_time;
    plan->settings.iterations = fills_the_time ? 0 : anneals * self->annealer.schedule.iterations;
    if (fills_the_time && !options->runs) {
        plan->runs = plan->device->concurrent ? plan->task->threads : 1;
    }
}

static bool make_plan(kiln_plan *plan, kiln_error *error) {
    kiln_constrained_plan *self = (kiln_constrained_plan *)plan;
    const kiln_task *task = plan->task;
    kiln_row_recipe recipe;
    kiln_recipe_note_unused(task);
    bool loaded = open_device(plan, error) && place_constraints(self, error) &&
                  kiln_row_recipe_choose(task, &self->placement, &recipe, error) &&
                  (!recipe.seeks_alpha || kiln_constrained_seek_alpha(self, &recipe, error)) &&
                  kiln_row_annealer_build(&self->annealer, task, &self->placement, &recipe,
                                          plan->device->capacity.widths, error) &&
                  kiln_device_load(plan->device, self->annealer.image, error);
    if (loaded) {
        note_losses(self);
        describe(self, &recipe);
        choose_runs(self, &recipe);
    }
    return loaded;
}

static void free_plan(kiln_plan *plan) {
    kiln_constrained_plan *self = (kiln_constrained_plan *)plan;
    kiln_device_close(plan->device);
    kiln_row_annealer_free(&self->annealer);
    kiln_placement_free(&self->placement);
}

const kiln_engine kiln_constrained_engine = {
    .name = "constrained",
    .title = "single flips with native rows",
    .options =
        "penalty iterations weight-bits quantiser t0-factor t-start t-end offset-step kernel",
    .takes_rows = true,
    .fitness = fitness,
    .plan_size = sizeof(kiln_constrained_plan),
    .plan = make_plan,
    .free = free_plan,
    .search = kiln_constrained_search,
    .hooks = &kiln_constrained_hooks,
};
