// Plans a solve by permutation moves: the image, the device, the temperatures and the budget.
#include "engines/permutation/pilot.h"
#include "engines/permutation/search.h"
#include "engines/permutation/sketch.h"

#include <math.h>
#include <stdlib.h>

enum { FEW_RUNS = 2, MANY_RUNS = 4, DEFAULT_REPLICAS = 16, TARGET_PATIENCE = 16 };

// A run's default work, in nanoseconds of a 2 GHz core and in cycles of simulated hardware.
#define RUN_NANOSECONDS 1.5e9
#define SIMULATED_RUN_CYCLES 6e5

// A board gets the model's work, and so its answer, unless it or its line is too slow for this.
#define BOARD_SECONDS 10

static bool holds_widths(const kiln_device *device, const kiln_image *image) {
    kiln_widths has = device->capacity.widths;
    return image->widths.weight_bits <= has.weight_bits &&
           image->widths.field_bits <= has.field_bits &&
           image->widths.energy_bits <= has.energy_bits;
}

// Rounds the matrices no more than the device makes it.
static bool narrow_image(kiln_plan *plan, kiln_error *error) {
    unsigned needed = plan->image->widths.weight_bits;
    unsigned bits = KILN_MIN(needed, plan->device->capacity.widths.weight_bits + 1);
    while (bits > 2 && !holds_widths(plan->device, plan->image)) {
        kiln_image_free(plan->image);
        plan->image = kiln_perm_image(plan->problem, --bits, error);
        if (!plan->image) {
            return false;
        }
    }
    kiln_notes_add(&plan->notes,
                   "matrix entries of %u bits were scaled and rounded to the %u that this hardware "
                   "can take; costs still come from the original data",
                   needed, bits);
    return true;
}

static bool open_device(kiln_plan *plan, kiln_error *error) {
    plan->image = kiln_perm_image(plan->problem, 64, error);
    if (!plan->image) {
        return false;
    }
    kiln_capacity needs = {KILN_ENGINE_PERMUTATION, plan->image->size, plan->image->widths};
    plan->device = kiln_device_open(&plan->options, &needs, error);

    // Widths can give way to rounding, but the size cannot.
    needs.widths = (kiln_widths){0};
    return plan->device && kiln_capacity_holds(plan->device, &needs, error) &&
           (holds_widths(plan->device, plan->image) || narrow_image(plan, error));
}

// Enough to solve a small problem many times over. A rugged QAP, such as one whose flows and
// distances both span decades, takes exponentially more with its size.
static double ample_iterations(const kiln_matrices *matrices) {
    double n = matrices->n;
    return kiln_perm_is_tour(matrices) ? 200 * n * n : fmax(8 * n * n * n * n, exp(n));
}

// From a rough model of each back end's speed, so that the budget depends on no clock.
static double affordable_iterations(const kiln_plan *plan) {
    const kiln_matrices *matrices = plan->image->matrices;
    bool tour = kiln_perm_is_tour(matrices);
    double n = matrices->n;
    if (plan->options.backend == KILN_BACKEND_RTL || plan->options.backend == KILN_BACKEND_COSIM) {
        double steps = matrices->mode == KILN_PERM_SYMMETRIC_QAP ? n / 2 : n;
        double cycles = 18 + n / 4 + (tour ? 0 : steps * ceil(n / 8));
        return SIMULATED_RUN_CYCLES / cycles;
    }
    double nanoseconds = tour ? 150 + n / 16 : 80 + 5 * n + n * n / 24;
    return RUN_NANOSECONDS / nanoseconds / (matrices->narrow ? 1 : 4);
}

static void choose_budget(kiln_plan *plan, kiln_perm_strategy *strategy) {
    const kiln_options *options = &plan->options;
    double ample = ample_iterations(plan->image->matrices);
    double affordable = affordable_iterations(plan);
    size_t runs = 2 * ample < affordable ? MANY_RUNS : FEW_RUNS;
    if (options->iterations) {
        strategy->iterations = options->iterations;
    } else if (options->time_limit.set) {
        runs = plan->device->concurrent ? plan->threads : 1;
    } else {
        double patience = options->target.set ? TARGET_PATIENCE : 1;
        strategy->iterations = (uint64_t)ceil(fmin(ample, affordable) * patience);
        if (options->backend == KILN_BACKEND_SERIAL) {
            plan->deadline = kiln_now() + BOARD_SECONDS * patience;
            kiln_notes_add(&plan->notes,
                           "a board stops after at most %.0f s, unless --time-limit or "
                           "--iterations says otherwise",
                           BOARD_SECONDS * patience);
        }
    }
    plan->runs = options->runs ? options->runs : runs;
}

// `unit` is one step of the image's energy in the file's units.
static void choose_temperatures(const kiln_options *options, kiln_perm_mode mode,
                                const kiln_perm_pilot *pilot, double unit,
                                kiln_perm_strategy *strategy) {
    strategy->hottest = kiln_perm_pilot_temperature(pilot, INFINITY, 0.3);
    strategy->likely_start = kiln_perm_pilot_temperature(pilot, 0.7, 0.3);
    strategy->likely_end = kiln_perm_pilot_temperature(pilot, 0.04, 0.02);
    strategy->coldest = kiln_perm_pilot_temperature(pilot, 0.004, 0.002);
    // With shifts alone few moves are cheap, so the rates above would make an ATSP too hot.
    if (mode == KILN_PERM_ATSP) {
        strategy->likely_start /= 4;
        strategy->likely_end /= 3;
        strategy->coldest /= 3;
    }

    // Level 0 is the coldest that a device can be.
    double least = kiln_level_temperature(0);
    if (options->t_end.set) {
        strategy->coldest = fmax(options->t_end.value / unit, least);
        strategy->hottest = fmax(strategy->hottest, strategy->coldest);
    }
    if (options->t_start.set) {
        strategy->hottest = fmax(options->t_start.value / unit, least);
        strategy->coldest = fmin(strategy->hottest, strategy->coldest);
    }
    strategy->fixed_cooling = options->t_start.set || options->t_end.set;
    strategy->offset_step =
        options->offset_step.set ? options->offset_step.value / unit : strategy->coldest * 0.1;
}

// With rounded matrices only the host can tell whether the target is met.
static void choose_target(const kiln_plan *plan, kiln_perm_strategy *strategy) {
    int64_t limit = kiln_signed_limit(plan->image->widths.energy_bits);
    int64_t target = plan->options.target.set ? kiln_plan_target_cost(plan) : INT64_MIN;
    strategy->has_target = target >= -limit && plan->image->matrices->scale == 1;
    strategy->target = strategy->has_target ? KILN_MIN(target, limit) : 0;
}

bool kiln_plan_permutation(kiln_plan *plan, kiln_error *error) {
    const kiln_options *options = &plan->options;
    if (!open_device(plan, error)) {
        return false;
    }
    kiln_perm_strategy *strategy = plan->strategy = kiln_allocate(
        1, sizeof *strategy + plan->image->size * sizeof *strategy->pilot_state, error);
    bool directed = plan->image->matrices->mode == KILN_PERM_ATSP;
    kiln_perm_pilot pilot;
    if (!strategy || (directed && !kiln_perm_sketch(plan, strategy->pilot_state, error)) ||
        !kiln_device_load(plan->device, plan->image, error) ||
        !kiln_perm_pilot_run(plan, &pilot, strategy->pilot_state, error)) {
        return false;
    }
    if (kiln_now() >= plan->deadline) {
        kiln_notes_add(&plan->notes, "the time limit ran out before the search began, so the "
                                     "answer is only a first guess");
    }
    double unit = fabs(plan->problem->unit) / plan->image->matrices->scale;
    choose_temperatures(options, plan->image->matrices->mode, &pilot, unit, strategy);
    strategy->pilot_iterations = pilot.descent_iterations;
    choose_budget(plan, strategy);
    choose_target(plan, strategy);
    if (options->search == KILN_SEARCH_TEMPERING ||
        (options->search == KILN_SEARCH_DEFAULT && options->replicas)) {
        strategy->replicas = options->replicas ? (uint32_t)options->replicas : DEFAULT_REPLICAS;
    }

    plan->search = kiln_perm_search_run;
    plan->settings = (kiln_settings){
        .moves = "permutation",
        .search = strategy->replicas ? "tempering" : "restarts",
        .t_start = strategy->hottest * unit,
        .t_end = strategy->coldest * unit,
        .offset_step = strategy->offset_step * unit,
        .iterations = strategy->iterations,
        .replicas = strategy->replicas,
        .pilot_iterations = pilot.descent_iterations,
    };
    return true;
}
