// Fits a recipe to a device.
#include <inttypes.h>
#include <limits.h>
#include <math.h>

#include "engines/flip/flips.h"
#include "qubo/penalty.h"

enum { DEFAULT_RUNS = 4, DEFAULT_REPLICAS = 4 };

// The stages of an anneal whose biases adapt, and of one that only has to be watched.
enum { ADAPTING_STAGES = 512, WATCHED_STAGES = 32, SHORTEST_STAGE_IN_SIDES = 4 };

// Image steps in the final temperature that lose nothing that matters. A conditioned run needs
// fewer, since it rescores each stage's answer exactly.
#define CONDITIONED_RESOLUTION 16
#define RESOLUTION 1024
enum { WIDEST_WORTH_EXACTNESS = 32 };

// The paper's temperature decay for each iteration, where it is read literally.
#define RHO 0.001

static kiln_widths widths_with(unsigned weight_bits) {
    return (kiln_widths){weight_bits, KILN_MIN(weight_bits + KILN_EXTRA_BIAS_BITS, 58), 64, 64};
}

// What the user asked for or, failing that, enough to lose nothing that matters.
static unsigned wanted_weight_bits(const kiln_plan *plan, const kiln_recipe *recipe,
                                   const kiln_range *range) {
    if (plan->options.backend == KILN_BACKEND_FLOAT) {
        return KILN_DOUBLE_BITS;
    }
    if (plan->options.weight_bits) {
        return (unsigned)plan->options.weight_bits;
    }
    unsigned lossless = range->exact_scale != 0 ? kiln_range_lossless_bits(range) : UINT_MAX;
    unsigned most = KILN_MIN(lossless, KILN_MAX_WEIGHT_BITS);
    if (!recipe->automatic || lossless <= WIDEST_WORTH_EXACTNESS) {
        return most;
    }
    double steps = recipe->objective.conditioning ? CONDITIONED_RESOLUTION : RESOLUTION;
    kiln_widths enough = kiln_range_widths(range, fmin(steps / recipe->t_end, 0x1p64));
    int bits = KILN_MAX((int)enough.weight_bits, (int)enough.bias_bits - KILN_EXTRA_BIAS_BITS);
    return KILN_MIN((unsigned)KILN_MAX(bits, KILN_USUAL_WEIGHT_BITS), most);
}

bool kiln_plan_open_flips(kiln_plan *plan, kiln_widths needs, kiln_error *error) {
    kiln_capacity capacity = {KILN_ENGINE_FLIP, plan->problem->variables, needs};
    plan->device = kiln_device_open(&plan->options, &capacity, error);

    // Widths can give way to scaling, unless the user has fixed them.
    capacity.widths = (kiln_widths){.weight_bits = (unsigned)plan->options.weight_bits};
    return plan->device && kiln_capacity_holds(plan->device, &capacity, error);
}

static bool open_device(kiln_plan *plan, const kiln_range *range, unsigned weight_bits,
                        kiln_error *error) {
    kiln_widths wanted = widths_with(weight_bits);
    double scale = fmin(ldexp(1, (int)weight_bits - 1) / (range->coupling * (1 + 1e-9)),
                        ldexp(1, (int)wanted.bias_bits - 1) / (range->bias * (1 + 1e-9)));
    scale = range->exact_scale != 0 ? fmin(scale, range->exact_scale) : scale;
    kiln_widths used = kiln_range_widths(range, scale);
    kiln_widths needs = {KILN_MIN(used.weight_bits, weight_bits),
                         KILN_MIN(used.bias_bits, wanted.bias_bits), KILN_MIN(used.field_bits, 64),
                         KILN_MIN(used.energy_bits, 64)};
    return kiln_plan_open_flips(plan, needs, error);
}

static kiln_widths image_widths(const kiln_plan *plan, unsigned weight_bits) {
    kiln_widths has = plan->device->capacity.widths;
    bool named = plan->options.config[0] || plan->options.backend == KILN_BACKEND_SERIAL;
    if (named && !plan->options.weight_bits && plan->options.backend != KILN_BACKEND_FLOAT) {
        return has;
    }
    has.weight_bits = KILN_MIN(has.weight_bits, weight_bits);
    has.bias_bits = KILN_MIN(has.bias_bits, widths_with(weight_bits).bias_bits);
    return has;
}

static uint32_t count_stages(const kiln_plan *plan, const kiln_recipe *recipe) {
    const kiln_problem *problem = plan->problem;
    double iterations = (double)recipe->iterations;
    if (recipe->objective.biases_move && plan->options.stages) {
        return (uint32_t)KILN_MIN(plan->options.stages, recipe->iterations);
    }
    if (recipe->objective.biases_move) {
        return (uint32_t)fmin(
            ceil(iterations / (SHORTEST_STAGE_IN_SIDES * kiln_grid_side(problem))),
            ADAPTING_STAGES);
    }
    // The host has to watch the clock, or for a constraint that the device cannot check.
    bool watched =
        isfinite(plan->deadline) || (kiln_is_constrained(problem) && !recipe->keeps_feasible);
    return recipe->automatic && watched ? WATCHED_STAGES : 1;
}

static void set_strategy(const kiln_plan *plan, const kiln_recipe *recipe) {
    const kiln_quantisation *report = &plan->settings.quantisation;
    double scale = report->scale;
    double cooling = plan->options.cooling == KILN_COOLING_STEP
                         ? log(recipe->t_end / recipe->t_start) / log1p(-RHO)
                         : (double)recipe->iterations - 1;
    kiln_job job = {
        .schedule = kiln_schedule_make(recipe->iterations, recipe->t_start * scale,
                                       recipe->t_end * scale, cooling, recipe->offset_step * scale),
        .one_hot_side = recipe->keeps_feasible ? kiln_grid_side(plan->problem) : 0,
        .has_target = plan->options.target.set && !recipe->objective.biases_move,
    };
    if (job.has_target) {
        double energy = ((double)kiln_plan_target_cost(plan) - report->constant) * scale;
        double limit = (double)kiln_signed_limit(KILN_MIN(plan->image->widths.energy_bits, 53));
        job.target = (int64_t)fmax(fmin(floor(energy), limit), -limit);
    }
    *(kiln_flip_strategy *)plan->strategy = (kiln_flip_strategy){
        .job = job,
        .stages = count_stages(plan, recipe),
        .adapts = recipe->objective.biases_move,
        .follows_clock = recipe->automatic && isfinite(plan->deadline),
    };
}

bool kiln_plan_adopt(kiln_plan *plan, const kiln_recipe *recipe, kiln_error *error) {
    kiln_range range;
    if (!plan->strategy) {
        plan->strategy = kiln_allocate(1, sizeof(kiln_flip_strategy), error);
    }
    if (!plan->strategy || !kiln_range_measure(&recipe->objective, &range, error)) {
        return false;
    }
    unsigned weight_bits = wanted_weight_bits(plan, recipe, &range);
    if (!plan->device && !open_device(plan, &range, weight_bits, error)) {
        return false;
    }
    kiln_settings *settings = &plan->settings;
    kiln_image_free(plan->image);
    plan->image = kiln_quantise(&recipe->objective, &range, image_widths(plan, weight_bits),
                                plan->options.quantiser, &settings->quantisation, error);
    if (!plan->image || !kiln_device_load(plan->device, plan->image, error)) {
        return false;
    }
    set_strategy(plan, recipe);

    double unit = fabs(plan->problem->unit);
    settings->quantised = true;
    settings->alpha = kiln_alpha_in_file_units(plan->problem, recipe->objective.alpha);
    settings->fill_bias = recipe->objective.fill_bias * unit;
    settings->stages = recipe->objective.biases_move ? count_stages(plan, recipe) : 0;
    settings->t_start = recipe->t_start * unit;
    settings->t_end = recipe->t_end * unit;
    settings->offset_step = recipe->offset_step * unit;
    settings->iterations = recipe->iterations;
    return true;
}

static void note_erased_cost(kiln_plan *plan) {
    const kiln_quantisation *report = &plan->settings.quantisation;
    if (report->cost_erased) {
        kiln_notes_add(&plan->notes,
                       "warning: %s has erased the cost: at %u bits, %" PRIu64 " of its %" PRIu64
                       " coefficients round to zero; use more --weight-bits%s",
                       kiln_is_constrained(plan->problem) ? "the penalty" : "rounding",
                       report->weight_bits, report->lost_coefficients, report->cost_coefficients,
                       kiln_is_constrained(plan->problem) ? ", or a smaller --penalty" : "");
    }
}

bool kiln_plan_flips(kiln_plan *plan, kiln_error *error) {
    const kiln_options *options = &plan->options;
    kiln_recipe recipe;
    if (!kiln_flip_recipe(plan, &recipe, error) || !kiln_plan_adopt(plan, &recipe, error)) {
        return false;
    }
    note_erased_cost(plan);
    if (options->stages && !recipe.objective.biases_move) {
        kiln_notes_add(&plan->notes, "--stages has no effect, since no fill bias adapts");
    }

    bool tempering = options->search == KILN_SEARCH_TEMPERING ||
                     (options->search == KILN_SEARCH_DEFAULT && options->replicas);
    plan->search = tempering ? kiln_search_tempering : kiln_search_restarts;
    plan->settings.moves = "flip";
    plan->settings.search = tempering ? "tempering" : "restarts";
    plan->settings.replicas = !tempering          ? 0
                              : options->replicas ? (uint32_t)options->replicas
                                                  : DEFAULT_REPLICAS;

    bool follows_clock = ((const kiln_flip_strategy *)plan->strategy)->follows_clock;
    bool fills_the_time = follows_clock && !options->iterations && !options->runs;
    plan->runs = options->runs              ? options->runs
                 : !fills_the_time          ? DEFAULT_RUNS
                 : plan->device->concurrent ? plan->threads
                                            : 1;
    plan->whole_runs = !follows_clock;
    plan->settings.iterations = fills_the_time ? 0 : recipe.iterations;
    return true;
}

kiln_job kiln_plan_flip_job(const kiln_plan *plan, kiln_random *random) {
    kiln_job job = ((const kiln_flip_strategy *)plan->strategy)->job;
    job.key = kiln_random_key(random);
    return job;
}
