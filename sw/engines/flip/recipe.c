#include "engines/flip/recipe.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "anneal/one_hot.h"
#include "engines/flip/pilot.h"
#include "qubo/penalty.h"
#include "search/rises.h"

// The paper's temperature decay for each iteration, where it is read literally.
#define RHO 0.001

// A conditioned problem's settings, in spreads.
typedef struct {
    double alpha;
    double empty_cost; // at the start of the pilot
    double t_start;
    double t_end;
} proportions;

// m squared, as in the paper, but within bounds for the automatic settings.
static uint64_t choose_iterations(const kiln_task *task, bool automatic) {
    const kiln_tuning *tuning = &task->options.tuning;
    double m = task->problem->variables;
    double iterations = m * m;
    if (automatic && !kiln_grid_side(task->problem)) {
        iterations =
            fmin(iterations, fmax(tuning->flip_most_trials / m, tuning->flip_fewest_sweeps * m));
    }
    iterations = automatic ? fmax(iterations, tuning->flip_fewest_iterations) : iterations;
    return task->options.iterations ? task->options.iterations : (uint64_t)iterations;
}

static proportions proportions_for(const kiln_conditioning *conditioning,
                                   const kiln_tuning *tuning) {
    if (conditioning->chain) {
        return (proportions){tuning->chain_alpha, tuning->chain_empty_cost, tuning->chain_t_start,
                             tuning->chain_t_end};
    }
    return (proportions){tuning->grid_alpha, tuning->grid_empty_cost, tuning->grid_t_start,
                         tuning->grid_t_end};
}

static bool suitable_temperatures(const kiln_recipe *recipe, const kiln_tuning *tuning,
                                  kiln_temperatures *range, kiln_error *error) {
    const kiln_conditioning *conditioning = recipe->conditioning;
    if (conditioning) {
        proportions usual = proportions_for(conditioning, tuning);
        range->start = usual.t_start * conditioning->spread;
        range->end = usual.t_end * conditioning->spread;
        return true;
    }
    kiln_rises rises = kiln_rises_of_reals();
    if (!kiln_rises_after_descent(&recipe->objective, &rises, error)) {
        return false;
    }
    double share = tuning->flip_hot_share + tuning->flip_hot_variables / rises.total;
    range->start = kiln_rises_temperature(&rises, fmin(share, tuning->flip_most_hot_share));
    range->end = kiln_rises_final_temperature(&rises, range->start, tuning);
    return true;
}

static double suitable_offset_step(const kiln_recipe *recipe, const kiln_tuning *tuning) {
    double m = recipe->objective.problem->variables;
    if (!recipe->automatic) {
        return recipe->t_start / (m * m);
    }
    return (recipe->conditioning ? tuning->grid_offset_step : tuning->flip_offset_step) *
           recipe->t_end;
}

bool kiln_recipe_schedule(const kiln_task *task, kiln_recipe *recipe, kiln_error *error) {
    const kiln_options *options = &task->options;
    double unit = fabs(task->problem->unit);
    kiln_temperatures range = {recipe->vlm, 1};
    if (recipe->automatic && !suitable_temperatures(recipe, &options->tuning, &range, error)) {
        return false;
    }
    range = kiln_override_temperatures(task, range, unit);

    // A start that is reckoned from VLM does not give way to --t-end.
    if (options->t0_factor.set) {
        range.start = options->t0_factor.value * recipe->vlm;
    } else if (!recipe->automatic && !options->t_start.set) {
        range.start = recipe->vlm;
    }
    recipe->t_start = range.start;
    recipe->t_end = fmin(range.start, range.end);
    recipe->offset_step =
        kiln_override(options->offset_step, suitable_offset_step(recipe, &options->tuning), unit);
    return true;
}

kiln_schedule kiln_recipe_anneal(const kiln_task *task, const kiln_recipe *recipe,
                                 uint64_t iterations, double scale) {
    double cooling = task->options.cooling == KILN_COOLING_STEP
                         ? log(recipe->t_end / recipe->t_start) / log1p(-RHO)
                         : (double)iterations - 1;
    return kiln_schedule_make(iterations, recipe->t_start * scale, recipe->t_end * scale, cooling,
                              recipe->offset_step * scale);
}

typedef struct {
    const kiln_task *task;
    double deadline;
} allowance;

static bool may_refine(const void *context) {
    const allowance *allowed = context;
    return kiln_now() < allowed->deadline && kiln_task_continues(allowed->task);
}

static bool condition(kiln_flip_annealer *annealer, kiln_recipe *recipe, kiln_error *error) {
    const kiln_task *task = annealer->task;
    const kiln_problem *problem = task->problem;
    double now = kiln_now();
    allowance allowed = {task, now + task->options.tuning.grid_conditioning_share *
                                         (task->deadline - now)};
    recipe->objective.conditioning = recipe->conditioning = kiln_conditioning_new(problem, error);
    if (!recipe->conditioning) {
        return false;
    }
    kiln_say(task->monitor, "conditioning the cost");

    // Balancing takes a while, so what cannot fit is refused first.
    unsigned bits = task->options.weight_bits ? task->options.weight_bits : KILN_USUAL_WEIGHT_BITS;
    return kiln_flip_annealer_open(annealer, (kiln_widths){.weight_bits = bits}, error) &&
           kiln_image_fits(problem->variables, bits,
                           kiln_conditioned_couplings(recipe->conditioning), error) &&
           kiln_conditioning_balance(recipe->conditioning, may_refine, &allowed, error);
}

static bool finish_conditioned(kiln_flip_annealer *annealer, kiln_recipe *recipe,
                               bool automatic_weight, kiln_error *error) {
    const kiln_task *task = annealer->task;
    kiln_objective *objective = &recipe->objective;
    if (!condition(annealer, recipe, error) || !kiln_recipe_schedule(task, recipe, error)) {
        return false;
    }
    proportions usual = proportions_for(recipe->conditioning, &task->options.tuning);
    double spread = recipe->conditioning->spread;
    if (automatic_weight) {
        objective->alpha = spread * usual.alpha;
    }
    objective->biases_move = recipe->one_hot_side && !task->options.fill_bias.set;
    if (objective->biases_move) {
        // G alone makes an empty row and column cost 2 alpha.
        objective->fill_bias = 2 * objective->alpha - spread * usual.empty_cost;
        return kiln_pilot_conditioned(annealer, recipe, automatic_weight, error);
    }
    return !automatic_weight || kiln_pilot_weight(annealer, recipe, error);
}

void kiln_note_powerless_method(const kiln_task *task, const char *name, double weight) {
    kiln_notes_add(task->notes,
                   "%s gives a weight of %.15g, which penalises nothing; sum, posiform and "
                   "auto allow for negative costs",
                   name, weight);
}

// Sets the weight that `name` stands for, and whatever else the recipe needs of the static methods.
static bool apply_static_weights(const kiln_task *task, kiln_recipe *recipe, const char *name,
                                 kiln_error *error) {
    const kiln_problem *problem = task->problem;
    kiln_method method = kiln_is_constrained(problem) ? kiln_method_named(name) : KILN_METHODS;
    double weight = 0;
    bool given = kiln_option_number(name, &weight);
    if (method != KILN_METHODS || !recipe->automatic || task->options.t0_factor.set) {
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
    snprintf(recipe->penalty, sizeof recipe->penalty, "%.31s", given ? "given" : name);
    if (method != KILN_METHODS && weight <= 0) {
        kiln_note_powerless_method(task, name, weight);
    }
    return true;
}

void kiln_recipe_note_unused(const kiln_task *task) {
    const kiln_options *options = &task->options;
    const kiln_problem *problem = task->problem;
    if (!kiln_is_constrained(problem) && options->penalty[0] &&
        strcmp(options->penalty, "auto") != 0) {
        kiln_notes_add(task->notes, "--penalty has no effect, since there is no constraint");
    }
    if (options->conditioning == KILN_SWITCH_ON && !kiln_can_condition(problem)) {
        kiln_notes_add(task->notes, "--conditioning has no effect: it needs a two-way one-hot "
                                    "constraint, on a grid of side 3 or more");
    }
    if (options->fill_bias.set && !kiln_grid_side(problem)) {
        kiln_notes_add(task->notes,
                       "--fill-bias has no effect: it needs a two-way one-hot constraint");
    }
    if (options->device.backend == KILN_BACKEND_FLOAT && options->weight_bits) {
        kiln_notes_add(task->notes, "--weight-bits has no effect on the float back end");
    }
}

bool kiln_recipe_choose_on(kiln_flip_annealer *annealer, kiln_recipe *recipe, kiln_error *error) {
    const kiln_task *task = annealer->task;
    const kiln_problem *problem = task->problem;
    const kiln_options *options = &task->options;
    bool paper = options->preset == KILN_PRESET_PAPER;
    const char *name = options->penalty[0] ? options->penalty : paper ? "moc" : "auto";
    bool automatic_weight = strcmp(name, "auto") == 0;
    bool automatic = !paper || automatic_weight;
    uint32_t side = kiln_grid_side(problem);
    *recipe = (kiln_recipe){
        .objective.problem = problem,
        .objective.fill_bias = side ? options->fill_bias.value / fabs(problem->unit) : 0,
        .iterations = choose_iterations(task, automatic),
        .automatic = automatic,
        .one_hot_side = automatic && side <= KILN_MAX_SIDE ? side : 0,
    };
    kiln_recipe_note_unused(task);
    if (!kiln_flip_annealer_check_size(annealer, error) ||
        !apply_static_weights(task, recipe, name, error)) {
        return false;
    }
    // The static weights are defined on the cost as it stands.
    bool conditioned = options->conditioning == KILN_SWITCH_DEFAULT
                           ? automatic_weight
                           : options->conditioning == KILN_SWITCH_ON;
    if (conditioned && kiln_can_condition(problem)) {
        return finish_conditioned(annealer, recipe, automatic_weight, error);
    }
    return automatic_weight && kiln_is_constrained(problem)
               ? kiln_pilot_weight(annealer, recipe, error)
               : kiln_recipe_schedule(task, recipe, error);
}

bool kiln_recipe_choose(const kiln_task *task, kiln_recipe *recipe, kiln_error *error) {
    kiln_flip_annealer for_pilots = {
        .task = task, .where = &(kiln_device_options){.kernel = task->options.device.kernel}};
    bool chosen = kiln_recipe_choose_on(&for_pilots, recipe, error);
    kiln_flip_annealer_free(&for_pilots);
    return chosen;
}

void kiln_recipe_free(kiln_recipe *recipe) {
    kiln_conditioning_free(recipe->conditioning);
    recipe->objective.conditioning = recipe->conditioning = NULL;
}

void kiln_recipe_describe(const kiln_recipe *recipe, kiln_settings *settings) {
    const kiln_problem *problem = recipe->objective.problem;
    double unit = fabs(problem->unit);
    if (recipe->conditioning) {
        settings->conditioning =
            recipe->conditioning->chain ? "balanced along a chain" : "balanced by rows and columns";
    }
    snprintf(settings->penalty, sizeof settings->penalty, "%s", recipe->penalty);
    settings->alpha = kiln_alpha_in_file_units(problem, recipe->objective.alpha);
    settings->fill_bias = recipe->objective.fill_bias * unit;
    settings->t_start = recipe->t_start * unit;
    settings->t_end = recipe->t_end * unit;
    settings->offset_step = recipe->offset_step * unit;
    settings->iterations = recipe->iterations;
    settings->pilots = recipe->pilots;
}
