// Settles the weight of a general constraint, by short anneals at trial weights.
#include <math.h>

#include "engines/flip/pilot.h"
#include "engines/flip/walker.h"
#include "qubo/penalty.h"

typedef struct {
    const kiln_flip_annealer *annealer;
    bool all_feasible;
} weight_trial;

// Whether every one of a few short anneals ends in a feasible state.
static bool try_anneals(kiln_run *run, void *context, kiln_error *error) {
    weight_trial *trial = context;
    const kiln_flip_annealer *annealer = trial->annealer;
    const kiln_tuning *tuning = &annealer->task->options.tuning;
    double whole = (double)annealer->job.schedule.iterations;
    double iterations =
        fmin(fmax(whole * tuning->weight_anneal_share, 4.0 * annealer->image->size + 64), whole);
    kiln_schedule schedule = annealer->job.schedule;
    schedule.iterations = (uint64_t)iterations;
    schedule.level_step = (schedule.level_start - schedule.level_end) / schedule.iterations + 1;

    bool succeeded = true;
    trial->all_feasible = true;
    for (int k = 0; succeeded && trial->all_feasible && k < tuning->weight_anneals; k++) {
        kiln_walker walker;
        succeeded = kiln_walker_init(&walker, annealer, error);
        // The lowest energy is what shows the weight to be enough.
        walker.details.one_hot_side = 0;
        walker.job.has_target = false;
        run->answered = false;
        succeeded = succeeded && kiln_walker_stage(&walker, run, schedule, error);
        trial->all_feasible = run->score.feasible;
        kiln_walker_free(&walker);
    }
    return succeeded;
}

// Few significant bits keep Q whole, or nearly.
static bool set_weight(const kiln_task *task, kiln_recipe *recipe, double alpha,
                       kiln_error *error) {
    double step = ldexp(1, ilogb(alpha) - 3);
    step = alpha >= 4 ? fmax(step, 1) : step;
    recipe->objective.alpha = ceil(alpha / step) * step;
    return kiln_recipe_schedule(task, recipe, error);
}

bool kiln_pilot_weight(kiln_flip_annealer *annealer, kiln_recipe *recipe, kiln_error *error) {
    const kiln_task *task = annealer->task;
    const kiln_tuning *tuning = &task->options.tuning;
    kiln_weights weights;
    if (!kiln_weights_compute(task->problem, &weights, error)) {
        return false;
    }
    // G is whole, so a violation costs at least alpha, and no change of cost exceeds the sum.
    double bound = (double)weights.of[KILN_SUM] + 1 +
                   fabs(recipe->objective.fill_bias) * task->problem->variables;
    double high = log2(bound);
    double low = high - tuning->weight_octaves;
    // Steps that double, from the likeliest weight, until both outcomes are seen; then bisection.
    double trial = log2(fmin((double)weights.of[KILN_MOMC_FULL], bound));
    double stride = 1;
    bool found = false;
    bool failed = false;
    while (high - low > tuning->weight_finest_octaves && kiln_task_continues(task)) {
        weight_trial anneals = {.annealer = annealer};
        if (!set_weight(task, recipe, exp2(trial), error) ||
            !kiln_flip_annealer_load(annealer, recipe, error) ||
            !kiln_pilot(task, annealer->device, tuning->pilot_time_share, &recipe->pilots,
                        try_anneals, &anneals, error)) {
            return false;
        }
        bool enough = anneals.all_feasible;
        kiln_say(task->monitor, "pilot: weight %.6g is %s",
                 kiln_alpha_in_file_units(task->problem, recipe->objective.alpha),
                 enough ? "enough" : "too low");
        *(enough ? &high : &low) = trial;
        found |= enough;
        failed |= !enough;
        double middle = (low + high) / 2;
        trial = found && failed ? middle
                : enough        ? fmax(trial - stride, middle)
                                : fmin(trial + stride, middle);
        stride *= 2;
    }
    double alpha =
        found ? tuning->weight_safety * exp2(high) : 2 * (double)weights.of[KILN_VLM_FULL] + 1;
    return set_weight(task, recipe, alpha, error);
}
