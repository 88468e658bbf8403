// Permutation moves on the matrices of a QAP or a TSP. The plan is the image, the device, the
// temperatures and the budget.
#include <math.h>
#include <stdlib.h>

#include "engines/permutation/hooks.h"
#include "engines/permutation/patching.h"
#include "engines/permutation/pilot.h"
#include "engines/permutation/search.h"
#include "search/tempering.h"

enum { FEWEST_CITIES_TO_CROSS = 8 };

static bool accepts(const kiln_task *task, kiln_error *error) {
    const kiln_options *options = &task->options;
    if (task->problem->kind == KILN_QUBO) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "permutation moves need the matrices of a QAP or TSP file; use --moves "
                         "flip for a QUBO");
    }
    if (options->preset == KILN_PRESET_PAPER || options->device.backend == KILN_BACKEND_FLOAT) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "%s makes single flips, so it cannot go with --moves permutation",
                         kiln_option_for_qubos(options));
    }
    return true;
}

static kiln_fitness fitness(const kiln_task *task) {
    return kiln_option_for_qubos(&task->options) ? KILN_UNSUITED : KILN_MADE_FOR_IT;
}

static bool holds_widths(const kiln_device *device, const kiln_matrices *matrices) {
    kiln_widths has = device->capacity.widths;
    return matrices->widths.weight_bits <= has.weight_bits &&
           matrices->widths.field_bits <= has.field_bits &&
           matrices->widths.energy_bits <= has.energy_bits;
}

// Rounds the matrices no more than the device makes it.
static bool narrow_image(kiln_perm_plan *self, kiln_error *error) {
    const kiln_plan *plan = &self->plan;
    unsigned needed = self->matrices->widths.weight_bits;
    unsigned bits = KILN_MIN(needed, plan->device->capacity.widths.weight_bits + 1);
    while (bits > 2 && !holds_widths(plan->device, self->matrices)) {
        free(self->matrices);
        self->matrices = kiln_perm_image(plan->task->problem, --bits, error);
        if (!self->matrices) {
            return false;
        }
    }
    kiln_notes_add(plan->task->notes,
                   "matrix entries of %u bits were scaled and rounded to the %u that this hardware "
                   "can take; costs still come from the original data",
                   needed, bits);
    return true;
}

static bool open_device(kiln_perm_plan *self, kiln_error *error) {
    kiln_plan *plan = &self->plan;
    self->matrices = kiln_perm_image(plan->task->problem, 64, error);
    if (!self->matrices) {
        return false;
    }
    kiln_demand demand = {&kiln_perm_hooks, self->matrices->n, self->matrices->widths, 0};
    plan->device = kiln_device_open(&plan->task->options.device, &demand, error);
    return plan->device &&
           (holds_widths(plan->device, self->matrices) || narrow_image(self, error));
}

// Enough to solve a small problem many times over. A rugged QAP, such as one whose flows and
// distances both span decades, takes exponentially more with its size.
static double ample_iterations(const kiln_matrices *matrices) {
    double n = matrices->n;
    return kiln_perm_is_tour(matrices) ? 200 * n * n : fmax(8 * n * n * n * n, exp(n));
}

// From a rough model of each back end's speed, so that the budget depends on no clock.
static double affordable_iterations(const kiln_options *options, const kiln_matrices *matrices) {
    bool tour = kiln_perm_is_tour(matrices);
    double n = matrices->n;
    if (kiln_is_simulated(options->device.backend)) {
        double steps = matrices->mode == KILN_PERM_SYMMETRIC_QAP ? n / 2 : n;
        double cycles = 18 + n / 4 + (tour ? 0 : steps * ceil(n / 8));
        return options->tuning.perm_simulated_cycles / cycles;
    }
    double nanoseconds = tour ? 150 + n / 16 : 80 + 5 * n + n * n / 24;
    return options->tuning.perm_run_seconds * 1e9 / nanoseconds / (matrices->narrow ? 1 : 4);
}

// A board gets the model's work, and so its answer, unless it or its line is too slow for that.
static void limit_board_time(kiln_plan *plan, double patience) {
    plan->seconds = plan->task->options.tuning.perm_board_seconds * patience;
    kiln_notes_add(
        plan->task->notes,
        "a board stops after at most %.0f s, unless --time-limit or --iterations says otherwise",
        plan->seconds);
}

static void choose_budget(kiln_plan *plan, const kiln_matrices *matrices) {
    const kiln_options *options = &plan->task->options;
    const kiln_tuning *tuning = &options->tuning;
    double ample = ample_iterations(matrices);
    double affordable = affordable_iterations(options, matrices);
    size_t runs = (size_t)(2 * ample < affordable ? tuning->default_runs : tuning->perm_long_runs);
    if (options->iterations) {
        plan->settings.iterations = options->iterations;
    } else if (options->time_limit.set) {
        runs = plan->device->concurrent ? plan->task->threads : 1;
    } else {
        double patience = options->target.set ? tuning->target_patience : 1;
        plan->settings.iterations = (uint64_t)ceil(fmin(ample, affordable) * patience);
        if (kiln_is_attached(options->device.backend)) {
            limit_board_time(plan, patience);
        }
    }
    plan->runs = options->runs ? options->runs : runs;
}

static void choose_temperatures(kiln_perm_plan *self, const kiln_perm_pilot *pilot) {
    const kiln_task *task = self->plan.task;
    const kiln_options *options = &task->options;
    const kiln_tuning *tuning = &options->tuning;
    kiln_temperatures range = {
        kiln_perm_pilot_temperature(pilot, INFINITY, tuning->perm_hot_share),
        kiln_perm_pilot_temperature(pilot, tuning->perm_cold_rate, tuning->perm_cold_share),
    };
    self->likely_start =
        kiln_perm_pilot_temperature(pilot, tuning->perm_start_rate, tuning->perm_hot_share);
    self->likely_end =
        kiln_perm_pilot_temperature(pilot, tuning->perm_end_rate, tuning->perm_end_share);
    if (self->matrices->mode == KILN_PERM_ATSP) {
        self->likely_start /= tuning->atsp_start_cooling;
        self->likely_end /= tuning->atsp_end_cooling;
        range.end /= tuning->atsp_end_cooling;
    }

    double unit = fabs(task->problem->unit) / self->matrices->scale;
    range = kiln_override_temperatures(task, range, unit);
    // Level 0 is the coldest that a device can be.
    self->hottest = fmax(range.start, kiln_level_temperature(0));
    self->coldest = fmax(range.end, kiln_level_temperature(0));
    self->fixed_cooling = options->t_start.set || options->t_end.set;
    self->offset_step =
        kiln_override(options->offset_step, self->coldest * tuning->perm_offset_step, unit);

    kiln_settings *settings = &self->plan.settings;
    settings->t_start = self->hottest * unit;
    settings->t_end = self->coldest * unit;
    settings->offset_step = self->offset_step * unit;
}

static bool evolution_suits(const kiln_task *task, const kiln_matrices *matrices) {
    bool asked = task->options.search == KILN_SEARCH_EVOLUTION;
    uint32_t fewest =
        asked ? FEWEST_CITIES_TO_CROSS : (uint32_t)task->options.tuning.evolution_fewest_cities;
    return (asked || task->free_choice) && matrices->mode == KILN_PERM_TSP && matrices->n >= fewest;
}

static void choose_strategy(kiln_perm_plan *self) {
    kiln_plan *plan = &self->plan;
    if (evolution_suits(plan->task, self->matrices)) {
        plan->settings.search = "evolution";
        self->strategy = kiln_perm_evolution;
        return;
    }
    kiln_choose_search(plan, plan->task->options.tuning.perm_replicas);
    self->strategy = plan->settings.replicas ? kiln_perm_tempering : kiln_perm_restarts;
}

static bool make_plan(kiln_plan *plan, kiln_error *error) {
    kiln_perm_plan *self = (kiln_perm_plan *)plan;
    const kiln_task *task = plan->task;
    if (!open_device(self, error)) {
        return false;
    }
    kiln_matrices *matrices = self->matrices;
    self->pilot_state = kiln_allocate(matrices->n, sizeof *self->pilot_state, error);
    bool directed = matrices->mode == KILN_PERM_ATSP;
    kiln_perm_pilot pilot;
    if (!self->pilot_state ||
        (directed && !kiln_perm_patched_tour(task, matrices, self->pilot_state, error)) ||
        !kiln_device_load(plan->device, matrices, error) ||
        !kiln_perm_pilot_run(task, matrices, &pilot, self->pilot_state, error)) {
        return false;
    }
    plan->settings.pilots.iterations = pilot.descent_iterations;
    choose_temperatures(self, &pilot);
    choose_budget(plan, matrices);

    // With rounded matrices only the host can tell whether the target is met.
    if (matrices->scale == 1) {
        self->target = kiln_target_energy(task, 1, 0, matrices->widths.energy_bits);
    }
    choose_strategy(self);
    return true;
}

static void free_plan(kiln_plan *plan) {
    kiln_perm_plan *self = (kiln_perm_plan *)plan;
    kiln_device_close(plan->device);
    free(self->matrices);
    free(self->pilot_state);
}

const kiln_engine kiln_permutation_engine = {
    .name = "permutation",
    .title = "permutation moves",
    .options = "iterations t-start t-end offset-step search replicas kernel",
    .accepts = accepts,
    .fitness = fitness,
    .plan_size = sizeof(kiln_perm_plan),
    .plan = make_plan,
    .free = free_plan,
    .search = kiln_perm_search_run,
    .hooks = &kiln_perm_hooks,
};
