// Plans and runs a solve by sweeps: anneals of growing length, until the budget is spent.
#include <math.h>
#include <stdlib.h>

#include "engines/flip/flips.h"
#include "engines/sweep/sweep.h"
#include "qubo/penalty.h"

enum { DEFAULT_RUNS = 4, FIRST_SWEEPS = 16, TARGET_PATIENCE = 16 };

// A run's default work, in nanoseconds of a 2 GHz core.
#define RUN_NANOSECONDS 5e8

// Each anneal is this much longer than the last. A target is met soonest by many lengths, and a
// budget is best spent on a long anneal.
#define GROWTH_WITH_TARGET 1.3
#define GROWTH 4.0

typedef struct {
    kiln_sweep_setup setup;
    kiln_sweep_job job; // without its length
    bool ranks_answers; // the image orders answers exactly as their costs do
} strategy;

static bool keep_going(void *context, uint64_t sweeps_done) {
    kiln_run *run = context;
    run->iterations += sweeps_done;
    bool over = kiln_run_over(run);
    run->iterations -= sweeps_done;
    return !over;
}

// The sweeps that the run's budget and its share of the time limit still allow.
static double sweeps_left(const kiln_plan *plan, const kiln_run *run) {
    uint64_t budget = plan->settings.iterations;
    double left = budget ? (double)(budget - run->iterations) : 0x1p48;
    if (run->iterations > 0) {
        double now = kiln_now();
        double rate = (double)run->iterations / (now - run->started);
        left = fmin(left, 0.9 * (run->deadline - now) * rate);
    }
    return fmax(left, 1);
}

static bool search(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const strategy *how = plan->strategy;
    kiln_sweeper *sweeper = kiln_sweeper_new(&how->setup, error);
    if (!sweeper) {
        return false;
    }
    kiln_sweep_job job = how->job;
    job.keep_going = keep_going;
    job.context = run;
    double growth = plan->options.target.set ? GROWTH_WITH_TARGET : GROWTH;
    double length = FIRST_SWEEPS;
    int64_t lowest = INT64_MAX;
    do {
        double left = sweeps_left(plan, run);
        job.sweeps = plan->options.iterations
                         ? plan->options.iterations
                         : (uint64_t)(length * (1 + growth) > left ? left : length);
        length = (double)job.sweeps * growth + 1;
        kiln_sweep_outcome outcome = kiln_sweeper_anneal(sweeper, &job, &run->random);
        run->iterations += KILN_MAX(outcome.sweeps, 1);
        if (!how->ranks_answers || !run->answered ||
            (outcome.feasible && outcome.energy < lowest)) {
            kiln_run_offer(run, outcome.bits);
            lowest = outcome.feasible ? outcome.energy : lowest;
        }
    } while (!plan->options.iterations && run->iterations != plan->settings.iterations &&
             !kiln_run_over(run));
    kiln_sweeper_free(sweeper);
    return true;
}

// Only a constrained problem needs the single-flip recipe, for its penalty and its temperatures.
static bool choose_recipe(kiln_plan *plan, kiln_recipe *recipe, kiln_error *error) {
    const kiln_options *options = &plan->options;
    *recipe = (kiln_recipe){.objective = {.problem = plan->problem}};
    if (!kiln_is_constrained(plan->problem) && options->preset != KILN_PRESET_PAPER &&
        !options->t0_factor.set) {
        return true;
    }
    bool chosen = kiln_flip_recipe(plan, recipe, error);
    kiln_device_close(plan->device);
    kiln_image_free(plan->image);
    free(plan->strategy);
    plan->device = NULL;
    plan->image = NULL;
    plan->strategy = NULL;
    return chosen;
}

static bool build_image(kiln_plan *plan, const kiln_objective *objective, kiln_error *error) {
    kiln_range range;
    if (!kiln_range_measure(objective, &range, error)) {
        return false;
    }
    unsigned asked = (unsigned)plan->options.weight_bits;
    unsigned bits = KILN_MIN(asked ? asked : KILN_SWEEP_BITS, KILN_SWEEP_BITS);
    kiln_widths widths = {bits, KILN_MIN(bits + KILN_EXTRA_BIAS_BITS, KILN_SWEEP_BITS),
                          KILN_SWEEP_BITS, 64};
    plan->settings.quantised = true;
    plan->settings.alpha = kiln_alpha_in_file_units(plan->problem, objective->alpha);
    plan->image = kiln_quantise(objective, &range, widths, plan->options.quantiser,
                                &plan->settings.quantisation, error);
    return plan->image != NULL;
}

static bool choose_temperatures(kiln_plan *plan, const kiln_recipe *recipe, strategy *how,
                                kiln_error *error) {
    const kiln_options *options = &plan->options;
    double scale = plan->settings.quantisation.scale;
    double unit = fabs(plan->problem->unit) / scale;
    kiln_sweep_job *job = &how->job;
    job->t_start = recipe->t_start * scale;
    job->t_end = recipe->t_end * scale;
    if (job->t_start == 0 && !kiln_sweep_temperatures(&how->setup, job, error)) {
        return false;
    }
    if (options->t_end.set) {
        job->t_end = options->t_end.value / unit;
        job->t_start = fmax(job->t_start, job->t_end);
    }
    if (options->t_start.set) {
        job->t_start = options->t_start.value / unit;
        job->t_end = fmin(job->t_start, job->t_end);
    }
    plan->settings.t_start = job->t_start * unit;
    plan->settings.t_end = job->t_end * unit;
    plan->settings.offset_step = 0;
    return true;
}

static void choose_target(const kiln_plan *plan, strategy *how) {
    const kiln_quantisation *report = &plan->settings.quantisation;
    how->ranks_answers =
        report->exact && (!kiln_is_constrained(plan->problem) || how->setup.one_hot_side);
    how->job.has_target = plan->options.target.set && how->ranks_answers;
    if (how->job.has_target) {
        double energy = ((double)kiln_plan_target_cost(plan) - report->constant) * report->scale;
        how->job.target = (int64_t)fmax(fmin(floor(energy), 0x1p62), -0x1p62);
    }
}

// From a rough model of a sweep's cost, so that the budget depends on no clock.
static uint64_t default_sweeps(const kiln_plan *plan) {
    const kiln_image *image = plan->image;
    double m = image->size;
    double nanoseconds =
        100 + (image->row_start ? 8 * m + (double)image->row_start[image->size] : m + m * m / 400);
    double ample = kiln_is_constrained(plan->problem) ? 10 * m * m : 100 + m * m / 4;
    double sweeps = fmax(fmin(ample, RUN_NANOSECONDS / nanoseconds), FIRST_SWEEPS);
    return (uint64_t)sweeps * (plan->options.target.set ? TARGET_PATIENCE : 1);
}

static void note_unused_options(kiln_plan *plan) {
    const kiln_options *options = &plan->options;
    const struct {
        bool given;
        const char *name;
    } unused[] = {
        {options->offset_step.set, "--offset-step"},
        {options->cooling == KILN_COOLING_STEP, "--cooling step"},
        {options->search == KILN_SEARCH_TEMPERING, "--search tempering"},
        {options->replicas != 0, "--replicas"},
        {options->weight_bits > KILN_SWEEP_BITS, "--weight-bits above 32"},
    };
    for (size_t i = 0; i < KILN_COUNT(unused); i++) {
        if (unused[i].given) {
            kiln_notes_add(&plan->notes, "%s has no effect on sweeps", unused[i].name);
        }
    }
}

bool kiln_plan_sweeps(kiln_plan *plan, kiln_error *error) {
    const kiln_options *options = &plan->options;
    kiln_recipe recipe;
    if (!choose_recipe(plan, &recipe, error) || !build_image(plan, &recipe.objective, error)) {
        return false;
    }
    strategy *how = plan->strategy = kiln_allocate(1, sizeof *how, error);
    if (!how) {
        return false;
    }
    how->setup = (kiln_sweep_setup){
        .image = plan->image,
        .kernel = options->kernel,
        .one_hot_side = recipe.keeps_feasible ? kiln_grid_side(plan->problem) : 0,
    };
    choose_target(plan, how);
    note_unused_options(plan);

    bool timed = options->time_limit.set && !options->iterations;
    plan->runs = options->runs ? options->runs : timed ? plan->threads : DEFAULT_RUNS;
    plan->whole_runs = !timed;
    plan->search = search;
    plan->settings.moves = "sweep";
    plan->settings.search = "restarts";
    plan->settings.replicas = kiln_sweep_replicas(&how->setup);
    plan->settings.iterations = options->iterations ? options->iterations
                                : timed             ? 0
                                                    : default_sweeps(plan);
    return choose_temperatures(plan, &recipe, how, error);
}
