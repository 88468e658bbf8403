#include "engines/flip/annealer.h"

#include <limits.h>
#include <math.h>

#include "qubo/structure.h"

// A Q that fits this many bits as it is gets them, though fewer might do.
enum { WIDEST_WORTH_EXACTNESS = 32 };

static kiln_widths widths_with(unsigned weight_bits) {
    return (kiln_widths){weight_bits, KILN_MIN(weight_bits + KILN_EXTRA_BIAS_BITS, 58), 64, 64};
}

// What the user asked for or, failing that, enough to lose nothing that matters.
static unsigned wanted_weight_bits(const kiln_flip_annealer *annealer, const kiln_recipe *recipe,
                                   const kiln_range *range) {
    if (annealer->where->backend == KILN_BACKEND_FLOAT) {
        return KILN_DOUBLE_BITS;
    }
    if (annealer->task->options.weight_bits) {
        return (unsigned)annealer->task->options.weight_bits;
    }
    unsigned lossless = range->exact_scale != 0 ? kiln_range_lossless_bits(range) : UINT_MAX;
    unsigned most = KILN_MIN(lossless, KILN_MAX_WEIGHT_BITS);
    if (!recipe->automatic || lossless <= WIDEST_WORTH_EXACTNESS) {
        return most;
    }
    const kiln_tuning *tuning = &annealer->task->options.tuning;
    double steps = recipe->conditioning ? tuning->grid_resolution : tuning->flip_resolution;
    kiln_widths enough = kiln_range_widths(range, fmin(steps / recipe->t_end, 0x1p64));
    int bits = KILN_MAX((int)enough.weight_bits, (int)enough.bias_bits - KILN_EXTRA_BIAS_BITS);
    return KILN_MIN((unsigned)KILN_MAX(bits, KILN_USUAL_WEIGHT_BITS), most);
}

bool kiln_flip_annealer_check_size(const kiln_flip_annealer *annealer, kiln_error *error) {
    const kiln_problem *problem = annealer->task->problem;
    unsigned bits = (unsigned)annealer->task->options.weight_bits;
    kiln_demand demand = {
        .hooks = &kiln_flip_hooks, .size = problem->variables, .least_weight_bits = bits};
    return kiln_device_would_fit(annealer->where, &demand, error) &&
           kiln_image_fits(problem->variables, bits, kiln_fewest_couplings(problem), error);
}

bool kiln_flip_annealer_open(kiln_flip_annealer *annealer, kiln_widths needs, kiln_error *error) {
    const kiln_task *task = annealer->task;
    kiln_demand demand = {&kiln_flip_hooks, task->problem->variables, needs,
                          (unsigned)task->options.weight_bits};
    if (!annealer->device) {
        annealer->device = kiln_device_open(annealer->where, &demand, error);
    }
    return annealer->device != NULL;
}

static bool open_device(kiln_flip_annealer *annealer, const kiln_range *range, unsigned weight_bits,
                        kiln_error *error) {
    kiln_widths wanted = widths_with(weight_bits);
    double scale = fmin(ldexp(1, (int)weight_bits - 1) / (range->coupling * (1 + 1e-9)),
                        ldexp(1, (int)wanted.bias_bits - 1) / (range->bias * (1 + 1e-9)));
    scale = range->exact_scale != 0 ? fmin(scale, range->exact_scale) : scale;
    kiln_widths used = kiln_range_widths(range, scale);
    kiln_widths needs = {KILN_MIN(used.weight_bits, weight_bits),
                         KILN_MIN(used.bias_bits, wanted.bias_bits), KILN_MIN(used.field_bits, 64),
                         KILN_MIN(used.energy_bits, 64)};
    return kiln_flip_annealer_open(annealer, needs, error);
}

static kiln_widths image_widths(const kiln_flip_annealer *annealer, unsigned weight_bits) {
    kiln_widths has = annealer->device->capacity.widths;
    bool named = kiln_names_hardware(annealer->where);
    if (named && !annealer->task->options.weight_bits &&
        annealer->where->backend != KILN_BACKEND_FLOAT) {
        return has;
    }
    has.weight_bits = KILN_MIN(has.weight_bits, weight_bits);
    has.bias_bits = KILN_MIN(has.bias_bits, widths_with(weight_bits).bias_bits);
    return has;
}

static uint32_t count_stages(const kiln_task *task, const kiln_recipe *recipe) {
    const kiln_tuning *tuning = &task->options.tuning;
    if (recipe->objective.biases_move && task->options.stages) {
        return (uint32_t)KILN_MIN(task->options.stages, recipe->iterations);
    }
    if (recipe->objective.biases_move) {
        double shortest = (double)tuning->grid_shortest_stage * recipe->one_hot_side;
        int most = kiln_is_remote(task->options.device.backend) ? tuning->grid_remote_stages
                                                                : tuning->grid_stages;
        return (uint32_t)fmin(ceil((double)recipe->iterations / shortest), most);
    }
    // The host has to watch the clock, or for a constraint that the device cannot check.
    bool watched =
        isfinite(task->deadline) || (kiln_is_constrained(task->problem) && !recipe->one_hot_side);
    return recipe->automatic && watched ? (uint32_t)tuning->flip_watched_stages : 1;
}

// A stage gives only its state of lowest energy. Under a light weight, a long stage's is
// infeasible.
static uint64_t longest_stage(const kiln_task *task, const kiln_recipe *recipe) {
    double iterations = task->options.tuning.weight_longest_stage * task->problem->variables;
    bool cheap = !kiln_is_remote(task->options.device.backend);
    return recipe->light_weight && cheap ? (uint64_t)ceil(iterations) : UINT64_MAX;
}

static kiln_job whole_anneal(const kiln_flip_annealer *annealer, const kiln_recipe *recipe) {
    const kiln_quantisation *report = &annealer->quantisation;
    double scale = report->scale;
    kiln_target target = kiln_target_energy(annealer->task, scale, report->constant,
                                            annealer->image->widths.energy_bits);
    return (kiln_job){
        .schedule = kiln_recipe_anneal(annealer->task, recipe, recipe->iterations, scale),
        .has_target = target.set && !recipe->objective.biases_move,
        .target = target.energy,
    };
}

bool kiln_flip_annealer_load(kiln_flip_annealer *annealer, const kiln_recipe *recipe,
                             kiln_error *error) {
    const kiln_task *task = annealer->task;
    kiln_range range;
    if (!kiln_range_measure(&recipe->objective, &range, error)) {
        return false;
    }
    unsigned weight_bits = wanted_weight_bits(annealer, recipe, &range);
    if (!annealer->device && !open_device(annealer, &range, weight_bits, error)) {
        return false;
    }
    kiln_image_free(annealer->image);
    annealer->image = kiln_quantise(&recipe->objective, &range, image_widths(annealer, weight_bits),
                                    task->options.quantiser, &annealer->quantisation, error);
    if (!annealer->image || !kiln_device_load(annealer->device, annealer->image, error)) {
        return false;
    }
    annealer->job = whole_anneal(annealer, recipe);
    annealer->one_hot_side = recipe->one_hot_side;
    annealer->stages = count_stages(task, recipe);
    annealer->longest_stage = longest_stage(task, recipe);
    annealer->adapts = recipe->objective.biases_move;
    annealer->follows_clock = recipe->automatic && isfinite(task->deadline);
    return true;
}

void kiln_flip_annealer_free(kiln_flip_annealer *annealer) {
    kiln_device_close(annealer->device);
    kiln_image_free(annealer->image);
}
