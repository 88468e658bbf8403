// Metropolis sweeps: a search for processors, which no Kiln hardware runs.
#include <math.h>

#include "engines/flip/recipe.h"
#include "engines/sweep/plan.h"
#include "qubo/copy.h"

// Past this size, an iteration that tries every flip to make one is far too slow in software.
enum { MOST_VARIABLES_FOR_FLIPS = 16384 };

static kiln_fitness fitness(const kiln_task *task) {
    const kiln_problem *problem = task->problem;
    bool too_large =
        problem->variables > MOST_VARIABLES_FOR_FLIPS && !kiln_option_for_qubos(&task->options);
    bool wanted = task->free_choice || task->options.search == KILN_SEARCH_ADAPTIVE;
    bool has_structure = kiln_has_rows(problem) || kiln_grid_side(problem);
    bool suits = kiln_is_constrained(problem) ? wanted && !has_structure : wanted || too_large;
    return suits ? KILN_WELL_SUITED : KILN_UNSUITED;
}

// A plain QUBO needs no weight, and the sweeper finds its temperatures faster itself.
static bool choose_recipe(const kiln_task *task, kiln_recipe *recipe, kiln_error *error) {
    const kiln_options *options = &task->options;
    if (kiln_is_constrained(task->problem) || options->preset == KILN_PRESET_PAPER ||
        options->t0_factor.set) {
        return kiln_recipe_choose(task, recipe, error);
    }
    *recipe = (kiln_recipe){.objective = {.problem = task->problem}};
    kiln_recipe_note_unused(task);
    return true;
}

static bool build_image(kiln_sweep_plan *self, const kiln_objective *objective, kiln_error *error) {
    kiln_plan *plan = &self->plan;
    const kiln_options *options = &plan->task->options;
    if (options->weight_bits > KILN_SWEEP_BITS) {
        kiln_notes_add(plan->task->notes, "--weight-bits above %d has no effect on sweeps",
                       KILN_SWEEP_BITS);
    }
    unsigned asked = (unsigned)options->weight_bits;
    unsigned bits = KILN_MIN(asked ? asked : KILN_SWEEP_BITS, KILN_SWEEP_BITS);
    kiln_widths widths = {bits, KILN_MIN(bits + KILN_EXTRA_BIAS_BITS, KILN_SWEEP_BITS),
                          KILN_SWEEP_BITS, 64};
    plan->settings.quantised = true;
    kiln_quantisation *report = &plan->settings.quantisation;
    self->image = kiln_copy_qubo(objective, widths, report);
    kiln_range range;
    if (!self->image && kiln_range_measure(objective, &range, error)) {
        self->image = kiln_quantise(objective, &range, widths, options->quantiser, report, error);
    }
    plan->image = self->image;
    return self->image != NULL;
}

static bool choose_temperatures(kiln_sweep_plan *self, const kiln_recipe *recipe,
                                kiln_error *error) {
    const kiln_task *task = self->plan.task;
    kiln_settings *settings = &self->plan.settings;
    double scale = settings->quantisation.scale;
    double unit = fabs(task->problem->unit) / scale;
    kiln_sweep_job *job = &self->job;
    job->t_start = recipe->t_start * scale;
    job->t_end = recipe->t_end * scale;
    if (job->t_start == 0 &&
        !kiln_sweep_temperatures(&self->setup, &task->options.tuning, job, error)) {
        return false;
    }
    kiln_temperatures range =
        kiln_override_temperatures(task, (kiln_temperatures){job->t_start, job->t_end}, unit);
    job->t_start = range.start;
    job->t_end = range.end;
    settings->t_start = range.start * unit;
    settings->t_end = range.end * unit;
    settings->offset_step = 0;
    return true;
}

static void choose_target(kiln_sweep_plan *self) {
    const kiln_task *task = self->plan.task;
    const kiln_quantisation *report = &self->plan.settings.quantisation;
    kiln_target target =
        kiln_target_energy(task, report->scale, report->constant, self->image->widths.energy_bits);
    self->ranks_answers =
        report->exact && (!kiln_is_constrained(task->problem) || self->setup.one_hot_side);
    self->job.has_target = target.set && self->ranks_answers;
    self->job.target = target.energy;
}

double kiln_sweep_nanoseconds(const kiln_image *image) {
    double m = image->size;
    return 100 +
           (image->row_start ? 8 * m + (double)image->row_start[image->size] : m + m * m / 400);
}

// The adaptive search ends a run early where that is safe. Many runs share the usual runs' work.
static uint64_t default_sweeps(const kiln_sweep_plan *self) {
    const kiln_task *task = self->plan.task;
    const kiln_tuning *tuning = &task->options.tuning;
    double m = self->image->size;
    double per_second = 1e9 / kiln_sweep_nanoseconds(self->image);
    double ample = kiln_is_constrained(task->problem) ? 10 * m * m : 100 + m * m / 4;
    double sweeps =
        fmin(ample, tuning->sweep_run_seconds * 1e9 / kiln_sweep_nanoseconds(self->image));
    if (self->adaptive) {
        double most = tuning->adaptive_run_seconds * per_second;
        double share = fmin(tuning->default_runs / (double)self->plan.runs, 1);
        sweeps = fmax(fmin(ample, most), share * most);
    }
    sweeps = fmax(sweeps, tuning->sweep_first_length);
    return (uint64_t)sweeps * (uint64_t)(task->options.target.set ? tuning->target_patience : 1);
}

static void choose_budget(kiln_sweep_plan *self) {
    kiln_plan *plan = &self->plan;
    const kiln_options *options = &plan->task->options;
    bool timed = options->time_limit.set && !options->iterations;
    size_t usual_runs = timed ? plan->task->threads : (size_t)options->tuning.default_runs;
    plan->runs = options->runs ? options->runs : usual_runs;
    plan->whole_runs = !timed;
    plan->settings.iterations =
        options->iterations || timed ? options->iterations : default_sweeps(self);
}

static void choose_search(kiln_sweep_plan *self) {
    const kiln_task *task = self->plan.task;
    kiln_search asked = task->options.search;
    self->adaptive =
        (task->free_choice || asked == KILN_SEARCH_ADAPTIVE) && !self->setup.one_hot_side;
    self->plan.settings.search = self->adaptive ? "adaptive" : "restarts";
    if (asked != KILN_SEARCH_DEFAULT && asked != KILN_SEARCH_RESTARTS && !self->adaptive) {
        kiln_notes_add(task->notes, "--search has no effect on sweeps%s",
                       asked == KILN_SEARCH_ADAPTIVE ? " of a one-hot grid" : "");
    }
}

// Many replicas of a rounded Q get further than one of the exact Q, which then finishes their work.
static bool try_coarse_image(kiln_sweep_plan *self, const kiln_objective *objective,
                             kiln_error *error) {
    kiln_settings *settings = &self->plan.settings;
    if (!self->adaptive || settings->replicas > 1 || !kiln_sweep_is_small_and_sparse(self->image)) {
        return true;
    }
    const kiln_widths widths = {16, 16, 16, 64};
    kiln_range range;
    kiln_quantisation report;
    kiln_image *coarse =
        kiln_range_measure(objective, &range, error)
            ? kiln_quantise(objective, &range, widths, KILN_QUANTISER_WHOLE, &report, error)
            : NULL;
    if (!coarse) {
        return false;
    }
    double scale = report.scale / settings->quantisation.scale;
    if (self->job.t_end * scale < self->plan.task->options.tuning.adaptive_resolution) {
        kiln_image_free(coarse);
        return true;
    }
    self->coarse = coarse;
    self->coarse_scale = scale;
    settings->replicas = kiln_sweep_replicas(&(kiln_sweep_setup){.image = coarse});
    return true;
}

static bool follow_recipe(kiln_sweep_plan *self, const kiln_recipe *recipe, kiln_error *error) {
    kiln_plan *plan = &self->plan;
    kiln_recipe_describe(recipe, &plan->settings);
    if (!build_image(self, &recipe->objective, error)) {
        return false;
    }
    self->setup = (kiln_sweep_setup){
        .image = self->image,
        .kernel = plan->task->options.device.kernel,
        .one_hot_side = recipe->one_hot_side,
    };
    self->light_weight = recipe->light_weight;
    choose_search(self);
    plan->settings.replicas = kiln_sweep_replicas(&self->setup);
    choose_target(self);
    choose_budget(self);
    return choose_temperatures(self, recipe, error) &&
           try_coarse_image(self, &recipe->objective, error);
}

static bool make_plan(kiln_plan *plan, kiln_error *error) {
    if (!plan->task->options.engine && !plan->task->free_choice &&
        plan->task->options.search != KILN_SEARCH_ADAPTIVE) {
        kiln_notes_add(plan->task->notes,
                       "with more than %d variables the default is software sweeps; --moves flip "
                       "runs the Digital Annealer's algorithm",
                       MOST_VARIABLES_FOR_FLIPS);
    }
    kiln_recipe recipe;
    bool planned = choose_recipe(plan->task, &recipe, error) &&
                   follow_recipe((kiln_sweep_plan *)plan, &recipe, error);
    kiln_recipe_free(&recipe);
    return planned;
}

static void free_plan(kiln_plan *plan) {
    kiln_image_free(((kiln_sweep_plan *)plan)->image);
    kiln_image_free(((kiln_sweep_plan *)plan)->coarse);
}

static bool search(const kiln_plan *plan, kiln_run *run, kiln_error *error) {
    const kiln_sweep_plan *self = (const kiln_sweep_plan *)plan;
    return (self->adaptive ? kiln_sweep_adaptive : kiln_sweep_restarts)(self, run, error);
}

const kiln_engine kiln_sweep_engine = {
    .name = "sweep",
    .title = "sweeps",
    .options = KILN_RECIPE_OPTIONS " kernel search",
    .fitness = fitness,
    .plan_size = sizeof(kiln_sweep_plan),
    .plan = make_plan,
    .free = free_plan,
    .search = search,
};
