// The tactics that walk: series of anneals, which learn their temperature and weights, and tabu
// search.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/weighted/anneal.h"
#include "engines/weighted/search.h"
#include "engines/weighted/tabu.h"

// Where reduced costs are all but 0, the energy's scale is this share of a step's cost.
#define LEAST_SCALE 0.02

typedef struct {
    double sum;
    double count;
} mean;

static void add_unless_zero(mean *numbers, double number) {
    numbers->sum += fabs(number);
    numbers->count += number != 0;
}

// What one step of a variable changes the cost by.
static double typical_step(const kiln_program *program, const int64_t *values) {
    mean steps = {0};
    for (uint32_t j = 0; j < program->variable_count; j++) {
        add_unless_zero(&steps, fabs((double)kiln_program_field(program, j, values)) +
                                    fabs((double)program->variables[j].square));
    }
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        const kiln_program_row *row = &program->rows[r];
        for (int side = 0; side < KILN_SIDES; side++) {
            double price = kiln_price_is_finite(row->price[side]) ? (double)row->price[side] : 0;
            add_unless_zero(&steps, price * row->typical);
        }
    }
    return steps.count > 0 ? steps.sum / steps.count : 1;
}

// The scale of the energy: the reduced costs of a narrow core, where there are any.
static double first_scale(const kiln_weighted_search *search, const kiln_program *core,
                          bool guided) {
    double step = typical_step(core, search->core_values);
    if (!guided) {
        return step / 4;
    }
    mean reduced = {0};
    for (uint32_t j = 0; j < core->variable_count; j++) {
        add_unless_zero(&reduced, search->relaxation.reduced_cost[core->variables[j].origin]);
    }
    return fmax(reduced.sum / fmax(reduced.count, 1), step * LEAST_SCALE);
}

static bool start_series(const kiln_weighted_search *search, kiln_annealing *series, double scale,
                         kiln_error *error) {
    const kiln_program *program = search->program;
    series->temperature = scale * search->tuning->weighted_first_temperature;
    series->weights = kiln_allocate(program->terms.lines, sizeof *series->weights, error);
    for (uint32_t r = 0; series->weights && r < program->terms.lines; r++) {
        const kiln_program_row *row = &program->rows[r];
        series->weights[r] = search->tuning->weighted_first_weight * scale / row->typical;
    }
    return series->weights != NULL;
}

// Every order of magnitude alike.
static double draw_between(kiln_weighted_search *search, double least, double most) {
    return least * pow(most / least, kiln_random_unit(&search->run->random));
}

// The first anneals span more, since the temperature is still a guess. A large core freezes over a
// wider range than a small one.
static kiln_temperatures choose_range(kiln_weighted_search *search, const kiln_annealing *series,
                                      const kiln_program *core) {
    const kiln_task *task = search->run->team->task;
    const kiln_tuning *tuning = search->tuning;
    double doubt = 1 + tuning->weighted_doubt / (1 + series->anneals);
    double most_heat = pow(core->variable_count, tuning->weighted_heat_power);
    double heat =
        draw_between(search, tuning->weighted_heat, fmax(most_heat, tuning->weighted_heat));
    kiln_temperatures range = {series->temperature * heat * sqrt(doubt),
                               series->temperature / tuning->weighted_chill / doubt};
    if (series->warm) {
        range = (kiln_temperatures){range.end, range.end / doubt};
    }
    return kiln_override_temperatures(task, range, fabs(task->problem->unit));
}

// Sets `core` unless it is the whole program.
static bool choose_core(kiln_weighted_search *search, const kiln_annealing *series, bool guided,
                        kiln_program **core, kiln_error *error) {
    if (!guided) {
        kiln_choose_all(search);
        kiln_round_relaxation(search);
        memcpy(search->core_values, series->warm ? search->best : search->values,
               search->program->variable_count * sizeof *search->values);
        return true;
    }
    if (!kiln_update_relaxation(search, error)) {
        return false;
    }
    const kiln_tuning *tuning = search->tuning;
    double breadth =
        series->narrow
            ? draw_between(search, tuning->weighted_least_breadth, tuning->weighted_middle_breadth)
            : draw_between(search, tuning->weighted_middle_breadth, tuning->weighted_most_breadth);
    kiln_choose_cheapest(search, breadth * pow(tuning->weighted_widening, series->failures));
    kiln_round_relaxation(search);
    *core = kiln_cut_core(search, error);
    return *core != NULL;
}

// A feasible state that costs no more is worth submitting at once.
static int64_t goal_of(const kiln_weighted_search *search) {
    const kiln_team *team = search->run->team;
    int64_t target =
        team->has_target ? KILN_MIN(team->target_cost, kiln_cutoff(search)) : INT64_MIN;
    return KILN_MAX(search->floor, target);
}

static bool anneal_core(kiln_weighted_search *search, kiln_annealing *series,
                        const kiln_program *core, bool guided, uint64_t work, kiln_error *error) {
    kiln_run *run = search->run;
    const kiln_tuning *tuning = search->tuning;
    if (!series->weights &&
        !start_series(search, series, first_scale(search, core, guided), error)) {
        return false;
    }
    kiln_random random = {kiln_random_next(&run->random)};
    kiln_walk *walk = kiln_walk_new(core, search->core_values, random, error);
    if (!walk) {
        return false;
    }
    kiln_anneal anneal = {
        .run = run,
        .tuning = tuning,
        .temperatures = choose_range(search, series, core),
        .work = work,
        .links = (uint32_t)tuning->weighted_links,
        .steepness = series->narrow ? draw_between(search, tuning->weighted_least_steepness,
                                                   tuning->weighted_most_steepness)
                                    : 1,
        .repairs = series->narrow ? 0 : tuning->weighted_repairs * kiln_random_unit(&run->random),
        .goal = goal_of(search),
        .multipliers = guided ? search->relaxation.multiplier : NULL,
        .weights = series->weights,
    };
    double found_at = kiln_anneal_walk(walk, &anneal);
    series->anneals++;
    double learning = fmax(1 / sqrt(series->anneals), tuning->weighted_learning);
    series->temperature *= pow(found_at / series->temperature, learning);
    run->iterations += walk->work + 3 * kiln_program_size(core);
    kiln_submit(search, core, walk->best, search->values);
    series->failures += !kiln_has_incumbent(search);
    kiln_walk_free(walk);
    return true;
}

bool kiln_anneal_once(kiln_weighted_search *search, kiln_annealing *series, uint64_t work,
                      kiln_error *error) {
    const kiln_program *program = search->program;
    // A quadratic cost's tangent may mislead, so only one of the series relies on it.
    bool guided = !search->compiled->all_weights_given && !series->warm &&
                  (!program->quadratic || series->narrow);
    kiln_program *core = NULL;
    bool done = choose_core(search, series, guided, &core, error) &&
                anneal_core(search, series, core ? core : program, guided, work, error);
    kiln_program_free(core);
    if (series->warm) {
        // A cool anneal without multipliers teaches the others nothing.
        free(series->weights);
        *series = (kiln_annealing){.narrow = series->narrow};
    }
    return done;
}

bool kiln_tabu_once(kiln_weighted_search *search, int64_t **last, uint64_t work,
                    kiln_error *error) {
    const kiln_program *program = search->program;
    kiln_run *run = search->run;
    bool resumes =
        *last && kiln_random_unit(&run->random) >= search->tuning->weighted_tabu_restarts;
    *last = *last ? *last : kiln_allocate(program->variable_count, sizeof **last, error);
    if (!*last) {
        return false;
    }
    kiln_choose_all(search);
    kiln_round_relaxation(search);
    kiln_random random = {kiln_random_next(&run->random)};
    kiln_walk *walk = kiln_walk_new(program, resumes ? *last : search->values, random, error);
    bool done = walk && kiln_tabu_walk(walk, work, goal_of(search), run, error);
    if (done) {
        run->iterations += walk->work + 3 * kiln_program_size(program);
        memcpy(*last, walk->values, program->variable_count * sizeof **last);
        kiln_submit(search, program, walk->best, search->values);
    }
    kiln_walk_free(walk);
    return done;
}
