// Settles the weight and the biases of a conditioned one-hot grid. Each pilot run stays at one
// temperature, half way through the schedule, and lets the multipliers find their level.
#include <math.h>
#include <stdlib.h>

#include "engines/flip/pilot.h"
#include "engines/flip/walker.h"

// Stages are counted over the second half of a pilot.
typedef struct {
    const kiln_flip_annealer *annealer;
    double stages;
    double feasible;
    double crowded;      // ended with two 1s in a line
    double *multipliers; // summed, for each line
} grid_survey;

static bool is_crowded(const uint32_t *ones, uint32_t lines) {
    bool crowded = false;
    for (uint32_t line = 0; line < lines; line++) {
        crowded |= ones[line] > 1;
    }
    return crowded;
}

static bool survey_grid(kiln_run *run, void *context, kiln_error *error) {
    grid_survey *survey = context;
    const kiln_flip_annealer *annealer = survey->annealer;
    const kiln_schedule *whole = &annealer->job.schedule;
    int stages = annealer->task->options.tuning.grid_pilot_stages;
    uint32_t lines = 2 * annealer->one_hot_side;
    uint64_t m = annealer->image->size;
    uint64_t length = KILN_MIN(KILN_MAX(whole->iterations / annealer->stages + 1, m / 4), m);
    uint64_t level = (whole->level_start + whole->level_end) / 2;

    kiln_walker walker;
    bool succeeded = kiln_walker_init(&walker, annealer, error);
    for (int stage = 0; succeeded && stage < stages && !kiln_run_over(run); stage++) {
        kiln_schedule schedule = kiln_walker_steady(&walker, level, length);
        // Here the multipliers may need every stage to build up.
        walker.dry_stages = 0;
        succeeded = kiln_walker_stage(&walker, run, schedule, error);
        if (succeeded && 2 * stage >= stages) {
            survey->stages++;
            survey->feasible += walker.outcome.best_feasible;
            survey->crowded += is_crowded(walker.ones, lines);
            for (uint32_t line = 0; line < lines; line++) {
                survey->multipliers[line] += walker.multipliers.value[line];
            }
        }
    }
    kiln_walker_free(&walker);
    return succeeded;
}

// The multipliers' common part goes to the fill bias, and the rest to the conditioning.
static void keep_multipliers(kiln_recipe *recipe, grid_survey *survey) {
    uint32_t lines = 2 * recipe->one_hot_side;
    double mean = 0;
    for (uint32_t line = 0; line < lines; line++) {
        survey->multipliers[line] /= survey->stages * survey->annealer->quantisation.scale;
        mean += survey->multipliers[line] / lines;
    }
    for (uint32_t line = 0; line < lines; line++) {
        survey->multipliers[line] -= mean;
    }
    kiln_conditioning_lower_lines(recipe->conditioning, survey->multipliers);
    recipe->objective.fill_bias -= 2 * mean;
}

static bool run_pilot(kiln_flip_annealer *annealer, kiln_recipe *recipe, grid_survey *survey,
                      kiln_error *error) {
    const kiln_task *task = annealer->task;
    *survey = (grid_survey){
        .annealer = annealer,
        .multipliers = kiln_allocate(2 * (size_t)recipe->one_hot_side, sizeof(double), error),
    };
    bool surveyed = survey->multipliers && kiln_flip_annealer_load(annealer, recipe, error) &&
                    kiln_pilot(task, annealer->device, task->options.tuning.pilot_time_share,
                               &recipe->pilots, survey_grid, survey, error);
    if (surveyed && survey->stages > 0) {
        kiln_say(task->monitor, "pilot: at weight %.6g, %.0f of %.0f stages saw a permutation",
                 recipe->objective.alpha * fabs(task->problem->unit), survey->feasible,
                 survey->stages);
        keep_multipliers(recipe, survey);
    }
    free(survey->multipliers);
    survey->multipliers = NULL;
    return surveyed;
}

static bool weight_seems_low(const grid_survey *survey, const kiln_tuning *tuning, bool widens) {
    double wanted = widens ? tuning->grid_least_feasible_share : tuning->grid_feasible_share;
    return survey->crowded > tuning->grid_crowded_share * survey->stages ||
           survey->feasible < wanted * survey->stages;
}

bool kiln_pilot_conditioned(kiln_flip_annealer *annealer, kiln_recipe *recipe,
                            bool may_raise_weight, kiln_error *error) {
    const kiln_task *task = annealer->task;
    const kiln_tuning *tuning = &task->options.tuning;
    kiln_objective *objective = &recipe->objective;
    for (int pilots = 1; kiln_task_continues(task); pilots++) {
        grid_survey survey;
        if (!run_pilot(annealer, recipe, &survey, error)) {
            return false;
        }
        // If raising has not helped, the costs that decide feasibility are far above the spread, as
        // between distant clusters of cities. Then the spread grows, and the schedule with it.
        bool widens = pilots > tuning->grid_most_raises;
        if (!may_raise_weight || !weight_seems_low(&survey, tuning, widens) ||
            pilots == tuning->grid_most_pilots) {
            return true;
        }
        double factor = widens ? tuning->grid_widening : tuning->grid_raise;
        // The cost of an empty line stays as it is.
        objective->fill_bias += 2 * objective->alpha * (factor - 1);
        objective->alpha *= factor;
        recipe->conditioning->spread *= widens ? factor : 1;
        if (!kiln_recipe_schedule(task, recipe, error)) {
            return false;
        }
    }
    return true;
}
