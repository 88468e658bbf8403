#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "device/config.h"
#include "solve/solve.h"

// Past this size, an iteration that tries every flip to make one is far too slow in software.
enum { MOST_VARIABLES_FOR_FLIPS = 16384 };

// The first option given that only means something for a QUBO, or NULL.
static const char *flip_only_option(const kiln_options *options) {
    return options->preset == KILN_PRESET_PAPER           ? "--preset paper"
           : options->backend == KILN_BACKEND_FLOAT       ? "--backend float"
           : options->penalty[0]                          ? "--penalty"
           : options->weight_bits                         ? "--weight-bits"
           : options->quantiser != KILN_QUANTISER_DEFAULT ? "--quantiser"
           : options->t0_factor.set                       ? "--t0-factor"
           : options->conditioning != KILN_SWITCH_DEFAULT ? "--conditioning"
           : options->fill_bias.set                       ? "--fill-bias"
           : options->stages                              ? "--stages"
                                                          : NULL;
}

// A board says for itself which engine it has.
static bool board_engine(const kiln_options *options, kiln_engine *engine, kiln_error *error) {
    kiln_capacity nothing = {0};
    kiln_device *device = kiln_device_open(options, &nothing, error);
    if (device) {
        *engine = device->capacity.engine;
    }
    kiln_device_close(device);
    return device != NULL;
}

static bool sweeps_suit(const kiln_plan *plan) {
    const kiln_options *options = &plan->options;
    return !kiln_is_constrained(plan->problem) &&
           plan->problem->variables > MOST_VARIABLES_FOR_FLIPS &&
           options->backend == KILN_BACKEND_MODEL && !options->config[0];
}

static bool settle_moves(kiln_plan *plan, kiln_error *error) {
    kiln_options *options = &plan->options;
    const char *flip_only = flip_only_option(options);
    bool has_matrices = plan->problem->kind != KILN_QUBO;
    if (options->moves == KILN_MOVES_PERMUTATION && !has_matrices) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "permutation moves need the matrices of a QAP or TSP file; use --moves "
                         "flip for a QUBO");
    }
    if (options->moves == KILN_MOVES_PERMUTATION && flip_only) {
        if (options->preset == KILN_PRESET_PAPER || options->backend == KILN_BACKEND_FLOAT) {
            return kiln_fail(error, KILN_ERROR_INPUT,
                             "%s makes single flips, so it cannot go with --moves permutation",
                             flip_only);
        }
        kiln_notes_add(&plan->notes, "%s has no effect on permutation moves, which need no QUBO",
                       flip_only);
    }
    if (options->moves != KILN_MOVES_DEFAULT) {
        return true;
    }

    if (sweeps_suit(plan) && !flip_only) {
        options->moves = KILN_MOVES_SWEEP;
        kiln_notes_add(&plan->notes,
                       "with more than %d variables the default is software sweeps; --moves flip "
                       "runs the Digital Annealer's algorithm",
                       MOST_VARIABLES_FOR_FLIPS);
        return true;
    }

    kiln_engine engine = has_matrices && !flip_only ? KILN_ENGINE_PERMUTATION : KILN_ENGINE_FLIP;
    if (engine == KILN_ENGINE_PERMUTATION && options->config[0]) {
        const kiln_config *config = kiln_config_find(options->config, error);
        if (!config) {
            return false;
        }
        engine = config->capacity.engine;
    } else if (engine == KILN_ENGINE_PERMUTATION && options->backend == KILN_BACKEND_SERIAL &&
               !board_engine(options, &engine, error)) {
        return false;
    }
    options->moves = engine == KILN_ENGINE_FLIP ? KILN_MOVES_FLIP : KILN_MOVES_PERMUTATION;
    return true;
}

static bool options_agree(const kiln_options *options, kiln_error *error) {
    bool simulated = options->backend == KILN_BACKEND_RTL || options->backend == KILN_BACKEND_COSIM;
    const char *clash =
        options->waveform[0] && !simulated ? "--waveform needs --backend rtl or --backend cosim"
        : (options->port[0] || options->baud) && options->backend != KILN_BACKEND_SERIAL
            ? "--port and --baud need --backend serial"
        : options->t0_factor.set && options->t_start.set
            ? "--t0-factor and --t-start both set the starting temperature; give one of them"
        : options->t_start.set && options->t_end.set &&
                options->t_end.value > options->t_start.value
            ? "--t-end is above --t-start, and a run can only cool"
        : options->moves == KILN_MOVES_SWEEP &&
                (options->backend != KILN_BACKEND_MODEL || options->config[0])
            ? "--moves sweep is software only, so it takes no --backend or --config"
            : NULL;
    return clash ? kiln_fail(error, KILN_ERROR_INPUT, "%s", clash) : true;
}

kiln_plan *kiln_plan_new(const kiln_problem *problem, const kiln_options *options,
                         kiln_error *error) {
    kiln_plan *plan = kiln_allocate(1, sizeof *plan, error);
    if (!plan) {
        return NULL;
    }
    plan->problem = problem;
    plan->options = options ? *options : kiln_options_default();
    options = &plan->options;
    plan->deadline = options->time_limit.set ? kiln_now() + options->time_limit.value : INFINITY;
    plan->threads = options->threads ? options->threads : (size_t)sysconf(_SC_NPROCESSORS_ONLN);

    if (!options_agree(options, error) || !settle_moves(plan, error) ||
        !(options->moves == KILN_MOVES_PERMUTATION ? kiln_plan_permutation(plan, error)
          : options->moves == KILN_MOVES_SWEEP     ? kiln_plan_sweeps(plan, error)
                                                   : kiln_plan_flips(plan, error))) {
        kiln_plan_free(plan);
        return NULL;
    }
    return plan;
}

void kiln_plan_free(kiln_plan *plan) {
    if (plan) {
        kiln_device_close(plan->device);
        kiln_image_free(plan->image);
        kiln_conditioning_free(plan->conditioning);
        kiln_notes_free(&plan->notes);
        free(plan->strategy);
        free(plan);
    }
}

bool kiln_plan_may_continue(const kiln_plan *plan) {
    const kiln_options *options = &plan->options;
    return kiln_now() < plan->deadline &&
           (!options->progress || options->progress(options->progress_context, 0));
}

int64_t kiln_plan_target_cost(const kiln_plan *plan) {
    double cost = plan->options.target.value / plan->problem->unit;
    // A decimal unit can leave the quotient a hair below the whole number that was meant.
    cost = fabs(cost - round(cost)) < 1e-15 * fabs(cost) ? round(cost) : floor(cost);
    return cost >= 0x1p63 ? INT64_MAX : cost <= -0x1p63 ? INT64_MIN : (int64_t)cost;
}
