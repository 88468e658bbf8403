// Turns the options into a recipe. docs/automatic.md gives the reasons for the constants.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "engines/flip/flips.h"
#include "qubo/penalty.h"
#include "search/rises.h"

// A conditioned problem's settings, in spreads.
typedef struct {
    double alpha;
    double hole_cost; // at the start of the pilot
    double t_start;
    double t_end;
} proportions;

static const proportions dense = {.alpha = 1.25, .hole_cost = 0, .t_start = 0.36, .t_end = 0.11};
static const proportions chain = {.alpha = 0.8, .hole_cost = 0.4, .t_start = 0.25, .t_end = 0.07};

// Any other problem's temperatures accept these shares of the flips out of a local minimum.
// The start also frees a few more variables, since in a small problem one loose one is a large
// share.
#define HOT_SHARE 0.15
#define HOT_VARIABLES 4.0
#define MOST_HOT_SHARE 0.6
#define COLD_SHARE 0.003
#define LEAST_COOLING 5.0

// In final temperatures.
#define CONDITIONED_OFFSET_STEP 0.4
#define OFFSET_STEP 0.05

// The automatic length is m squared, within these bounds where there is no grid.
#define FEWEST_ITERATIONS 1e4
#define MOST_TRIALS 1e10
#define FEWEST_SWEEPS 8

// The share of the time limit that refining the conditioning may take.
#define CONDITIONING_TIME_SHARE 0.25

static uint64_t choose_iterations(const kiln_plan *plan, bool automatic) {
    double m = plan->problem->variables;
    double iterations = m * m;
    if (automatic && !kiln_grid_side(plan->problem)) {
        iterations = fmin(iterations, fmax(MOST_TRIALS / m, FEWEST_SWEEPS * m));
    }
    iterations = automatic ? fmax(iterations, FEWEST_ITERATIONS) : iterations;
    return plan->options.iterations ? plan->options.iterations : (uint64_t)iterations;
}

static const proportions *proportions_for(const kiln_conditioning *conditioning) {
    return conditioning->chain ? &chain : &dense;
}

static bool suitable_temperatures(const kiln_recipe *recipe, double *start, double *end,
                                  kiln_error *error) {
    const kiln_conditioning *conditioning = recipe->objective.conditioning;
    if (conditioning) {
        *start = proportions_for(conditioning)->t_start * conditioning->spread;
        *end = proportions_for(conditioning)->t_end * conditioning->spread;
        return true;
    }
    kiln_rises rises = {0};
    if (!kiln_rises_after_descent(&recipe->objective, &rises, error)) {
        return false;
    }
    *start = kiln_rises_temperature(&rises,
                                    fmin(HOT_SHARE + HOT_VARIABLES / rises.total, MOST_HOT_SHARE));
    *end = fmin(*start / LEAST_COOLING, kiln_rises_temperature(&rises, COLD_SHARE));
    return true;
}

bool kiln_recipe_schedule(const kiln_plan *plan, kiln_recipe *recipe, kiln_error *error) {
    const kiln_options *options = &plan->options;
    double unit = fabs(plan->problem->unit);
    double m = plan->problem->variables;
    double start = recipe->vlm;
    double end = 1;
    if (recipe->automatic && !suitable_temperatures(recipe, &start, &end, error)) {
        return false;
    }
    if (options->t_end.set) {
        end = options->t_end.value / unit;
        start = recipe->automatic ? fmax(start, end) : start;
    }
    recipe->t_start = options->t_start.set     ? options->t_start.value / unit
                      : options->t0_factor.set ? options->t0_factor.value * recipe->vlm
                                               : start;
    recipe->t_end = fmin(recipe->t_start, end);
    recipe->offset_step = options->offset_step.set         ? options->offset_step.value / unit
                          : !recipe->automatic             ? recipe->t_start / (m * m)
                          : recipe->objective.conditioning ? CONDITIONED_OFFSET_STEP * recipe->t_end
                                                           : OFFSET_STEP * recipe->t_end;
    return true;
}

typedef struct {
    const kiln_plan *plan;
    double deadline;
} allowance;

static bool may_refine(const void *context) {
    const allowance *allowed = context;
    return kiln_now() < allowed->deadline && kiln_plan_may_continue(allowed->plan);
}

static bool condition(kiln_plan *plan, kiln_recipe *recipe, kiln_error *error) {
    const kiln_problem *problem = plan->problem;
    double now = kiln_now();
    allowance allowed = {plan, now + CONDITIONING_TIME_SHARE * (plan->deadline - now)};
    plan->conditioning = kiln_conditioning_new(problem, error);
    recipe->objective.conditioning = plan->conditioning;
    if (!plan->conditioning) {
        return false;
    }
    plan->settings.conditioning =
        plan->conditioning->chain ? "balanced along a chain" : "balanced by rows and columns";

    // Balancing takes a while, so what cannot fit is refused first.
    unsigned bits = plan->options.weight_bits ? plan->options.weight_bits : KILN_USUAL_WEIGHT_BITS;
    return kiln_plan_open_flips(plan, (kiln_widths){.weight_bits = bits}, error) &&
           kiln_image_fits(problem->variables, bits, kiln_conditioned_couplings(plan->conditioning),
                           error) &&
           kiln_conditioning_balance(plan->conditioning, may_refine, &allowed, error);
}

static bool finish_conditioned(kiln_plan *plan, kiln_recipe *recipe, bool automatic_weight,
                               kiln_error *error) {
    kiln_objective *objective = &recipe->objective;
    if (!condition(plan, recipe, error) || !kiln_recipe_schedule(plan, recipe, error)) {
        return false;
    }
    const proportions *usual = proportions_for(plan->conditioning);
    double spread = plan->conditioning->spread;
    if (automatic_weight) {
        objective->alpha = spread * usual->alpha;
    }
    objective->biases_move = recipe->keeps_feasible && !plan->options.fill_bias.set;
    if (objective->biases_move) {
        // G alone makes a hole cost 2 alpha.
        objective->fill_bias = 2 * objective->alpha - spread * usual->hole_cost;
        return kiln_pilot_conditioned(plan, recipe, automatic_weight, error);
    }
    return !automatic_weight || kiln_pilot_weight(plan, recipe, error);
}

// Sets the weight that `name` stands for, and whatever else the recipe needs of the static methods.
static bool apply_static_weights(kiln_plan *plan, kiln_recipe *recipe, const char *name,
                                 kiln_error *error) {
    const kiln_problem *problem = plan->problem;
    kiln_method method = kiln_is_constrained(problem) ? kiln_method_named(name) : KILN_METHODS;
    double weight = 0;
    bool given = kiln_option_number(name, &weight);
    if (method != KILN_METHODS || !recipe->automatic || plan->options.t0_factor.set) {
        kiln_weights weights;
        if (!kiln_weights_compute(problem, &weights, error)) {
            return false;
        }
        recipe->vlm = (double)weights.of[KILN_VLM];
        weight = method != KILN_METHODS ? kiln_weight_value(problem, &weights, method) : weight;
    }
    if (!kiln_is_constrained(problem)) {
        return true;
    }
    recipe->objective.alpha = kiln_alpha_from_file_units(problem, weight);
    snprintf(plan->settings.penalty, sizeof plan->settings.penalty, "%.31s",
             given ? "given" : name);
    if (method != KILN_METHODS && weight <= 0) {
        kiln_notes_add(&plan->notes,
                       "%s gives a weight of %.15g, which penalises nothing; sum, posiform and "
                       "auto allow for negative costs",
                       name, weight);
    }
    return true;
}

static void note_unused_options(kiln_plan *plan) {
    const kiln_options *options = &plan->options;
    const kiln_problem *problem = plan->problem;
    if (!kiln_is_constrained(problem) && options->penalty[0] &&
        strcmp(options->penalty, "auto") != 0) {
        kiln_notes_add(&plan->notes, "--penalty has no effect, since there is no constraint");
    }
    if (options->conditioning == KILN_SWITCH_ON && !kiln_can_condition(problem)) {
        kiln_notes_add(&plan->notes, "--conditioning has no effect: it needs a two-way one-hot "
                                     "constraint, on a grid of side 3 or more");
    }
    if (options->fill_bias.set && !kiln_grid_side(problem)) {
        kiln_notes_add(&plan->notes,
                       "--fill-bias has no effect: it needs a two-way one-hot constraint");
    }
    if (options->backend == KILN_BACKEND_FLOAT && options->weight_bits) {
        kiln_notes_add(&plan->notes, "--weight-bits has no effect on the float back end");
    }
}

bool kiln_flip_recipe(kiln_plan *plan, kiln_recipe *recipe, kiln_error *error) {
    const kiln_problem *problem = plan->problem;
    const kiln_options *options = &plan->options;
    bool paper = options->preset == KILN_PRESET_PAPER;
    const char *name = options->penalty[0] ? options->penalty : paper ? "moc" : "auto";
    bool automatic_weight = strcmp(name, "auto") == 0;
    bool automatic = !paper || automatic_weight;
    *recipe = (kiln_recipe){
        .objective.problem = problem,
        .objective.fill_bias =
            kiln_grid_side(problem) ? options->fill_bias.value / fabs(problem->unit) : 0,
        .iterations = choose_iterations(plan, automatic),
        .automatic = automatic,
        .keeps_feasible =
            automatic && kiln_grid_side(problem) && kiln_grid_side(problem) <= KILN_MAX_SIDE,
    };
    note_unused_options(plan);
    if (!apply_static_weights(plan, recipe, name, error)) {
        return false;
    }
    // The static weights are defined on the cost as it stands.
    bool conditioned = options->conditioning == KILN_SWITCH_DEFAULT
                           ? automatic_weight
                           : options->conditioning == KILN_SWITCH_ON;
    if (conditioned && kiln_can_condition(problem)) {
        return finish_conditioned(plan, recipe, automatic_weight, error);
    }
    return automatic_weight && kiln_is_constrained(problem)
               ? kiln_pilot_weight(plan, recipe, error)
               : kiln_recipe_schedule(plan, recipe, error);
}
