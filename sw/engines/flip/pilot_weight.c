// Settles the weight of a general constraint, by short anneals at trial weights. First it finds a
// weight that is safe. Lighter ones let the search move more freely, so it then goes down for as
// long as answers stay feasible, and keeps the weight whose answers cost least.
#include <math.h>
#include <stdlib.h>

#include "engines/flip/pilot.h"
#include "engines/flip/walker.h"
#include "problem/formulate.h"
#include "qubo/penalty.h"

// A coefficient of G that is this much smaller than the largest may be only a rounding error.
#define LEAST_TELLING 0x1p-24

enum { FEWEST_ITERATIONS = 64, MOST_FAILED_RUNGS = 2 };

typedef struct {
    kiln_flip_annealer *annealer;
    kiln_recipe *recipe;
    const kiln_tuning *tuning;

    // Weights are reckoned from these two, so that G's scale does not matter.
    int64_t step;    // the greatest common divisor of G's coefficients
    double smallest; // of their magnitudes

    double lucky; // the lightest weight at which an anneal has ended feasible, or infinity
} weighing;

typedef struct {
    int64_t step;
    int64_t smallest;
    int64_t largest;
} coefficients;

static void note_coefficient(coefficients *seen, int64_t value) {
    if (value != 0) {
        seen->step = seen->step == 1 ? 1 : kiln_common_divisor(value, seen->step);
        seen->smallest = KILN_MIN(seen->smallest, llabs(value));
        seen->largest = KILN_MAX(seen->largest, llabs(value));
    }
}

static bool measure_constraint(weighing *work, kiln_error *error) {
    const kiln_problem *problem = work->annealer->task->problem;
    work->step = 1;
    if (kiln_grid_side(problem)) {
        return true;
    }
    kiln_row row;
    if (!kiln_row_init(&row, problem, error)) {
        return false;
    }
    coefficients seen = {.smallest = INT64_MAX};
    for (uint32_t i = 0; i < problem->variables; i++) {
        kiln_row_fill(&row, problem, i);
        note_coefficient(&seen, row.constraint_diagonal);
        for (uint32_t k = 0; k < row.count; k++) {
            note_coefficient(&seen, row.constraint[k]);
        }
    }
    kiln_row_free(&row);
    work->step = KILN_MAX(seen.step, 1);
    work->smallest =
        seen.step ? fmax((double)seen.smallest, LEAST_TELLING * (double)seen.largest) : 1;
    return true;
}

// `weight` is what one step of G costs. Few significant bits keep Q whole, or nearly.
static bool set_weight(const weighing *work, double weight, kiln_error *error) {
    double grain = ldexp(1, ilogb(weight) - 3);
    grain = weight >= 4 ? fmax(grain, 1) : grain;
    work->recipe->objective.alpha = ceil(weight / grain) * grain / (double)work->step;
    return kiln_recipe_schedule(work->annealer->task, work->recipe, error);
}

static bool load_weight(const weighing *work, double weight, kiln_error *error) {
    return set_weight(work, weight, error) &&
           kiln_flip_annealer_load(work->annealer, work->recipe, error);
}

static double loaded_weight(const weighing *work) {
    return kiln_alpha_in_file_units(work->annealer->task->problem, work->recipe->objective.alpha);
}

typedef struct {
    const kiln_flip_annealer *annealer;
    uint64_t iterations;
    kiln_score score;
} short_anneal;

static short_anneal plan_anneal(const kiln_flip_annealer *annealer, double share) {
    double whole = (double)annealer->job.schedule.iterations;
    double iterations =
        fmin(fmax(whole * share, 4.0 * annealer->image->size + FEWEST_ITERATIONS), whole);
    return (short_anneal){.annealer = annealer, .iterations = (uint64_t)iterations};
}

// In one stage, so that the answer is the state of lowest energy.
static bool anneal_in_one(kiln_run *run, void *context, kiln_error *error) {
    short_anneal *anneal = context;
    kiln_schedule schedule = anneal->annealer->job.schedule;
    schedule.iterations = anneal->iterations;
    schedule.level_step = (schedule.level_start - schedule.level_end) / schedule.iterations + 1;
    kiln_walker walker;
    bool succeeded = kiln_walker_init(&walker, anneal->annealer, error);
    walker.details.one_hot_side = 0;
    walker.job.has_target = false;
    succeeded = succeeded && kiln_walker_stage(&walker, run, schedule, error);
    anneal->score = run->score;
    kiln_walker_free(&walker);
    return succeeded;
}

// As a run of single flips does it, so that the answer is the best feasible state of any stage.
static bool anneal_in_stages(kiln_run *run, void *context, kiln_error *error) {
    short_anneal *anneal = context;
    kiln_walker walker;
    bool succeeded = kiln_walker_init(&walker, anneal->annealer, error);
    walker.job.has_target = false;
    succeeded = succeeded && kiln_walker_anneal(&walker, run, anneal->iterations, error);
    anneal->score = run->score;
    kiln_walker_free(&walker);
    return succeeded;
}

typedef struct {
    short_anneal anneal;
    int wanted;
    int feasible;
} streak;

static bool anneal_until_infeasible(kiln_run *run, void *context, kiln_error *error) {
    streak *so_far = context;
    bool succeeded = true;
    for (int k = 0; succeeded && k == so_far->feasible && k < so_far->wanted; k++) {
        run->answered = false;
        succeeded = anneal_in_one(run, &so_far->anneal, error);
        so_far->feasible += so_far->anneal.score.feasible;
    }
    return succeeded;
}

// Whether every one of a few very short anneals has its lowest energy at a feasible state.
static bool is_safe(weighing *work, double weight, bool *safe, kiln_error *error) {
    const kiln_task *task = work->annealer->task;
    const kiln_tuning *tuning = work->tuning;
    if (!load_weight(work, weight, error)) {
        return false;
    }
    streak trial = {plan_anneal(work->annealer, tuning->weight_anneal_share),
                    tuning->weight_anneals, 0};
    if (!kiln_pilot(task, work->annealer->device, tuning->pilot_time_share, &work->recipe->pilots,
                    anneal_until_infeasible, &trial, error)) {
        return false;
    }
    *safe = trial.feasible == trial.wanted;
    work->lucky = trial.feasible > 0 ? fmin(work->lucky, weight) : work->lucky;
    kiln_say(task->monitor, "pilot: weight %.6g is %s", loaded_weight(work),
             *safe ? "safe" : "not safe");
    return true;
}

// Steps that double, from the likeliest weight, until both outcomes are seen; then bisection.
static bool find_safe_weight(weighing *work, double *weight, kiln_error *error) {
    const kiln_task *task = work->annealer->task;
    kiln_weights weights;
    if (!kiln_weights_compute(task->problem, &weights, error)) {
        return false;
    }
    bool is_grid = kiln_grid_side(task->problem) > 0;
    double largest_flip = (double)weights.of[KILN_VLM_FULL];
    double likeliest = is_grid ? (double)weights.of[KILN_MOMC_FULL]
                               : (largest_flip + 1) * (double)work->step / work->smallest;
    // A violation costs at least the weight, and no change of cost exceeds the sum.
    double bound = (double)weights.of[KILN_SUM] + 1 +
                   fabs(work->recipe->objective.fill_bias) * task->problem->variables;
    double trial = log2(fmin(likeliest, bound));
    double high = fmin(log2(bound), trial + work->tuning->weight_octaves / 2);
    double low = high - work->tuning->weight_octaves;
    double stride = 1;
    bool found = false;
    bool failed = false;
    while (high - low > work->tuning->weight_finest_octaves && kiln_task_continues(task)) {
        bool safe = false;
        if (!is_safe(work, exp2(trial), &safe, error)) {
            return false;
        }
        *(safe ? &high : &low) = trial;
        found |= safe;
        failed |= !safe;
        double middle = (low + high) / 2;
        trial = found && failed ? middle
                : safe          ? fmax(trial - stride, middle)
                                : fmin(trial + stride, middle);
        stride *= 2;
    }
    double unproved = is_grid ? 2 * largest_flip + 1 : 2 * likeliest;
    *weight = found ? work->tuning->weight_safety * exp2(high) : unproved;
    return true;
}

typedef struct {
    double weight;
    int feasible; // of its anneals
    double cost;  // their mean
} rung;

// A small problem can afford anneals that are nearly as long as a run.
static double rating_share(const weighing *work) {
    const kiln_flip_annealer *annealer = work->annealer;
    double trials = (double)annealer->job.schedule.iterations * annealer->image->size;
    return fmax(work->tuning->weight_rating_share,
                fmin(work->tuning->weight_rating_trials / trials, 0.5));
}

static bool rate_weight(const weighing *work, rung *rated, kiln_error *error) {
    const kiln_task *task = work->annealer->task;
    int count = work->tuning->weight_anneals;
    double sum = 0;
    bool succeeded = load_weight(work, rated->weight, error);
    for (int k = 0; succeeded && k < count && (rated->feasible > 0 || 2 * k < count); k++) {
        short_anneal anneal = plan_anneal(work->annealer, rating_share(work));
        succeeded = kiln_pilot(task, work->annealer->device, work->tuning->pilot_time_share / count,
                               &work->recipe->pilots,
                               work->annealer->anneals_in_stages ? anneal_in_stages : anneal_in_one,
                               &anneal, error);
        rated->feasible += anneal.score.feasible;
        sum += anneal.score.feasible ? (double)anneal.score.cost : 0;
    }
    rated->cost = rated->feasible > 0 ? sum / rated->feasible : INFINITY;
    kiln_say(task->monitor, "pilot: weight %.6g ends feasible %d times, at a mean cost of %.6g",
             loaded_weight(work), rated->feasible, rated->cost * task->problem->unit);
    return succeeded;
}

// A heavy weight can fail too, by freezing the search, so failures count only after a success.
static bool find_best_weight(const weighing *work, double *weight, kiln_error *error) {
    rung best = {.weight = *weight, .cost = INFINITY};
    int most_feasible = 0;
    int failed = 0;
    for (int k = 0; k < work->tuning->weight_rungs && failed < MOST_FAILED_RUNGS &&
                    kiln_task_continues(work->annealer->task);
         k++) {
        rung rated = {.weight = *weight / pow(work->tuning->weight_rung_ratio, k)};
        if (!rate_weight(work, &rated, error)) {
            return false;
        }
        most_feasible = KILN_MAX(most_feasible, rated.feasible);
        bool reliable = most_feasible == 0 || rated.feasible >= KILN_MAX(most_feasible - 1, 1);
        failed = reliable ? 0 : failed + 1;
        best = reliable && rated.cost < best.cost ? rated : best;
    }
    *weight =
        most_feasible == 0 && isfinite(work->lucky) ? fmax(work->lucky, *weight) : best.weight;
    return true;
}

bool kiln_pilot_weight(kiln_flip_annealer *annealer, kiln_recipe *recipe, kiln_error *error) {
    weighing work = {.annealer = annealer,
                     .recipe = recipe,
                     .lucky = INFINITY,
                     .tuning = &annealer->task->options.tuning};
    double weight = 0;
    // On a grid the device keeps the best permutation itself, and the safe weight serves.
    recipe->light_weight = !kiln_grid_side(annealer->task->problem);
    return measure_constraint(&work, error) && find_safe_weight(&work, &weight, error) &&
           (!recipe->light_weight || find_best_weight(&work, &weight, error)) &&
           set_weight(&work, weight, error);
}
