// Short runs, on the plan's own device, that settle the penalty weight.
#include <math.h>
#include <stdlib.h>

#include "engines/flip/walker.h"
#include "qubo/penalty.h"

// The share of the time limit that each pilot may take.
#define PILOT_TIME_SHARE 0.04

// A conditioned problem's pilot stays at one level, half way through the schedule.
enum { PILOT_STAGES = 96, MOST_PILOTS = 25 };

// Stages that end with two 1s in a line, or see no permutation, show that the weight is too low.
#define MOST_CROWDED_SHARE 0.5
#define WANTED_FEASIBLE_SHARE 0.3
#define RAISE 1.5

// If this many raises have not been enough, the costs that decide feasibility are far above the
// spread, as between distant clusters of cities. Then the spread grows, and the schedule with it.
enum { MOST_RAISES = 4 };
#define LEAST_FEASIBLE_SHARE 0.1
#define WIDENING 3.0

// The search for a weight spans this many octaves below one that is surely valid.
#define OCTAVES 32.0
#define FINEST_OCTAVES 0.6
#define SAFETY_FACTOR 1.25
enum { TRIAL_ANNEALS = 4 };
#define TRIAL_SHARE (1.0 / 128)

// Over the second half of the pilot.
typedef struct {
    double stages;
    double feasible;
    double crowded;
    double *rewards; // summed, for each line
} fill_survey;

static bool is_crowded(const uint32_t *ones, uint32_t lines) {
    bool crowded = false;
    for (uint32_t line = 0; line < lines; line++) {
        crowded |= ones[line] > 1;
    }
    return crowded;
}

static bool survey_fill(const kiln_plan *plan, kiln_run *run, void *context, kiln_error *error) {
    const kiln_flip_strategy *strategy = plan->strategy;
    const kiln_schedule *whole = &strategy->job.schedule;
    fill_survey *survey = context;
    uint32_t lines = 2 * kiln_grid_side(plan->problem);
    uint64_t m = plan->image->size;
    uint64_t length = KILN_MIN(KILN_MAX(whole->iterations / strategy->stages + 1, m / 4), m);
    uint64_t level = (whole->level_start + whole->level_end) / 2;

    kiln_walker walker;
    bool succeeded = kiln_walker_init(&walker, plan, error);
    for (int stage = 0; succeeded && stage < PILOT_STAGES && !kiln_run_over(run); stage++) {
        kiln_schedule schedule = kiln_walker_steady(&walker, level, length);
        // Here the rewards may need every stage to build up.
        walker.dry_stages = 0;
        succeeded = kiln_walker_stage(&walker, run, schedule, error);
        if (succeeded && 2 * stage >= PILOT_STAGES) {
            survey->stages++;
            survey->feasible += walker.outcome.best_feasible;
            survey->crowded += is_crowded(walker.ones, lines);
            for (uint32_t line = 0; line < lines; line++) {
                survey->rewards[line] += walker.fill.reward[line];
            }
        }
    }
    kiln_walker_free(&walker);
    return succeeded;
}

// The rewards' common part goes to the fill bias, and the rest to the conditioning.
static void keep_rewards(kiln_plan *plan, kiln_recipe *recipe, fill_survey *survey) {
    uint32_t lines = 2 * kiln_grid_side(plan->problem);
    double mean = 0;
    for (uint32_t line = 0; line < lines; line++) {
        survey->rewards[line] /= survey->stages * plan->settings.quantisation.scale;
        mean += survey->rewards[line] / lines;
    }
    for (uint32_t line = 0; line < lines; line++) {
        survey->rewards[line] -= mean;
    }
    kiln_conditioning_lower_lines(plan->conditioning, survey->rewards);
    recipe->objective.fill_bias -= 2 * mean;
}

static bool weight_seems_low(const fill_survey *survey, double feasible_share) {
    return survey->crowded > MOST_CROWDED_SHARE * survey->stages ||
           survey->feasible < feasible_share * survey->stages;
}

bool kiln_pilot_conditioned(kiln_plan *plan, kiln_recipe *recipe, bool may_raise_weight,
                            kiln_error *error) {
    kiln_objective *objective = &recipe->objective;
    for (int pilots = 1; kiln_plan_may_continue(plan); pilots++) {
        fill_survey survey = {
            .rewards =
                kiln_allocate(2 * (size_t)kiln_grid_side(plan->problem), sizeof(double), error),
        };
        bool surveyed = survey.rewards && kiln_plan_adopt(plan, recipe, error) &&
                        kiln_plan_pilot(plan, PILOT_TIME_SHARE, survey_fill, &survey, error);
        if (surveyed && survey.stages > 0) {
            keep_rewards(plan, recipe, &survey);
        }
        free(survey.rewards);
        bool widens = pilots > MOST_RAISES;
        bool too_low =
            weight_seems_low(&survey, widens ? LEAST_FEASIBLE_SHARE : WANTED_FEASIBLE_SHARE);
        if (!surveyed || !too_low || !may_raise_weight || pilots == MOST_PILOTS) {
            return surveyed;
        }
        double factor = widens ? WIDENING : RAISE;
        // The cost of a hole stays as it is.
        objective->fill_bias += 2 * objective->alpha * (factor - 1);
        objective->alpha *= factor;
        plan->conditioning->spread *= widens ? WIDENING : 1;
        if (!kiln_recipe_schedule(plan, recipe, error)) {
            return false;
        }
    }
    return true;
}

// Whether every one of a few short anneals ends in a feasible state.
static bool try_anneals(const kiln_plan *plan, kiln_run *run, void *context, kiln_error *error) {
    const kiln_flip_strategy *strategy = plan->strategy;
    bool *all_feasible = context;
    double whole = (double)strategy->job.schedule.iterations;
    double iterations = fmin(fmax(whole * TRIAL_SHARE, 4.0 * plan->image->size + 64), whole);
    kiln_schedule schedule = strategy->job.schedule;
    schedule.iterations = (uint64_t)iterations;
    schedule.level_step = (schedule.level_start - schedule.level_end) / schedule.iterations + 1;

    bool succeeded = true;
    *all_feasible = true;
    for (int k = 0; succeeded && *all_feasible && k < TRIAL_ANNEALS; k++) {
        kiln_walker walker;
        succeeded = kiln_walker_init(&walker, plan, error);
        // The lowest energy is what shows the weight to be enough.
        walker.job.one_hot_side = 0;
        walker.job.has_target = false;
        run->answered = false;
        succeeded = succeeded && kiln_walker_stage(&walker, run, schedule, error);
        *all_feasible = run->score.feasible;
        kiln_walker_free(&walker);
    }
    return succeeded;
}

// Few significant bits keep Q whole, or nearly.
static bool set_weight(const kiln_plan *plan, kiln_recipe *recipe, double alpha,
                       kiln_error *error) {
    double step = ldexp(1, ilogb(alpha) - 3);
    step = alpha >= 4 ? fmax(step, 1) : step;
    recipe->objective.alpha = ceil(alpha / step) * step;
    return kiln_recipe_schedule(plan, recipe, error);
}

bool kiln_pilot_weight(kiln_plan *plan, kiln_recipe *recipe, kiln_error *error) {
    kiln_weights weights;
    if (!kiln_weights_compute(plan->problem, &weights, error)) {
        return false;
    }
    // G is whole, so a violation costs at least alpha, and no change of cost exceeds the sum.
    double bound = (double)weights.of[KILN_SUM] + 1 +
                   fabs(recipe->objective.fill_bias) * plan->problem->variables;
    double high = log2(bound);
    double low = high - OCTAVES;
    // Steps that double, from the likeliest weight, until both outcomes are seen; then bisection.
    double trial = log2(fmin((double)weights.of[KILN_MOMC_FULL], bound));
    double stride = 1;
    bool found = false;
    bool failed = false;
    while (high - low > FINEST_OCTAVES && kiln_plan_may_continue(plan)) {
        bool enough = false;
        if (!set_weight(plan, recipe, exp2(trial), error) ||
            !kiln_plan_adopt(plan, recipe, error) ||
            !kiln_plan_pilot(plan, PILOT_TIME_SHARE, try_anneals, &enough, error)) {
            return false;
        }
        *(enough ? &high : &low) = trial;
        found |= enough;
        failed |= !enough;
        double middle = (low + high) / 2;
        trial = found && failed ? middle
                : enough        ? fmax(trial - stride, middle)
                                : fmin(trial + stride, middle);
        stride *= 2;
    }
    double alpha = found ? SAFETY_FACTOR * exp2(high) : 2 * (double)weights.of[KILN_VLM_FULL] + 1;
    return set_weight(plan, recipe, alpha, error);
}
