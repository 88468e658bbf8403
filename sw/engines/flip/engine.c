// Single flips: Algorithm 1 of the paper, on any back end.
#include "engines/flip/plan.h"
#include "search/tempering.h"

// It takes any problem, so it is chosen where no other engine suits better.
static kiln_fitness fitness(const kiln_task *task) {
    (void)task;
    return KILN_SUITED;
}

static void choose_runs(kiln_plan *plan, const kiln_flip_annealer *annealer) {
    const kiln_options *options = &plan->task->options;
    bool fills_the_time = annealer->follows_clock && !options->iterations && !options->runs;
    plan->runs = options->runs ? options->runs : (size_t)options->tuning.default_runs;
    plan->whole_runs = !annealer->follows_clock;
    if (fills_the_time) {
        plan->runs = annealer->device->concurrent ? plan->task->threads : 1;
        plan->settings.iterations = 0;
    }
}

static void describe(kiln_plan *plan, const kiln_flip_annealer *annealer,
                     const kiln_recipe *recipe) {
    const kiln_options *options = &plan->task->options;
    kiln_settings *settings = &plan->settings;
    kiln_recipe_describe(recipe, settings);
    settings->quantised = true;
    settings->quantisation = annealer->quantisation;
    settings->stages = annealer->adapts ? annealer->stages : 0;
    kiln_choose_search(plan, options->tuning.flip_replicas);

    if (options->stages && !annealer->adapts) {
        kiln_notes_add(plan->task->notes, "--stages has no effect, since no fill bias adapts");
    }
}

// Pilots are many short jobs. The model gives a board's results, without its round trips. Those
// for a general G are longer than the runs, and so too long for a simulator.
static bool pilots_on_model(const kiln_flip_annealer *annealer) {
    kiln_backend backend = annealer->where->backend;
    bool simulated = backend == KILN_BACKEND_RTL || backend == KILN_BACKEND_COSIM;
    return kiln_is_remote(backend) ||
           (simulated && kiln_find_constraint(annealer->task->problem, KILN_QUADRATIC));
}

static bool choose_recipe(kiln_flip_annealer *annealer, kiln_recipe *recipe, kiln_error *error) {
    if (!pilots_on_model(annealer)) {
        return kiln_recipe_choose_on(annealer, recipe, error);
    }
    kiln_flip_annealer for_pilots = *annealer;
    kiln_device_options model = {.kernel = annealer->where->kernel};
    bool ready = true;
    if (kiln_names_hardware(annealer->where)) {
        ready = kiln_flip_annealer_open(annealer, (kiln_widths){0}, error);
        for_pilots.device = ready ? kiln_model_like(annealer->device, error) : NULL;
        ready = for_pilots.device != NULL;
    } else {
        // Opening a simulator now would choose its widths before the weight is known.
        for_pilots.where = &model;
    }
    bool chosen = ready && kiln_recipe_choose_on(&for_pilots, recipe, error);
    kiln_flip_annealer_free(&for_pilots);
    return chosen;
}

static bool make_plan(kiln_plan *plan, kiln_error *error) {
    kiln_flip_annealer *annealer = &((kiln_flip_plan *)plan)->annealer;
    annealer->task = plan->task;
    annealer->where = &plan->task->options.device;
    annealer->anneals_in_stages = true;
    kiln_recipe recipe = {0};
    bool loaded = choose_recipe(annealer, &recipe, error) &&
                  kiln_flip_annealer_load(annealer, &recipe, error);
    if (loaded) {
        plan->device = annealer->device;
        plan->image = annealer->image;
        describe(plan, annealer, &recipe);
        choose_runs(plan, annealer);
    }
    kiln_recipe_free(&recipe);
    return loaded;
}

static void free_plan(kiln_plan *plan) {
    kiln_flip_annealer_free(&((kiln_flip_plan *)plan)->annealer);
}

const kiln_engine kiln_flip_engine = {
    .name = "flip",
    .title = "single flips",
    .options = KILN_RECIPE_OPTIONS " cooling offset-step stages search replicas kernel",
    .fitness = fitness,
    .plan_size = sizeof(kiln_flip_plan),
    .plan = make_plan,
    .free = free_plan,
    .search = kiln_flip_search,
    .hooks = &kiln_flip_hooks,
};
