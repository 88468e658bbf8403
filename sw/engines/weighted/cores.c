// Chooses the variables that a tactic may move.
#include <math.h>
#include <stdlib.h>

#include "engines/weighted/search.h"

// The relaxation is solved only roughly. Below these, a variable counts as having no reduced cost,
// and as being at a bound.
#define NEGLIGIBLE_COST 0.05
#define NEGLIGIBLE_FRACTION 0.02

// A core of breadth 1 has at most this share of the variables for its rows, and this many besides.
#define MOST_FOR_ROWS 0.25
enum { SPARE_VARIABLES = 20, WORK_PER_RANKED = 60, ITERATIONS_PER_SECOND = 500000000 };

// The relaxation is solved again when this many times more work can be spent on it.
enum { REFINEMENT = 5 };

static int compare_numbers(const void *first, const void *second) {
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static double rank_of(const kiln_relaxation *relaxation, uint32_t j) {
    double away = fabs(relaxation->fraction[j] - (double)relaxation->favoured[j]);
    return away > NEGLIGIBLE_FRACTION ? 0 : relaxation->reduced_cost[j];
}

// What the run is expected to do in all. Under a time limit that is only a guess.
static double planned_work(const kiln_weighted_search *search) {
    double in_time = (search->run->deadline - search->run->started) * ITERATIONS_PER_SECOND;
    return search->budget ? fmin((double)search->budget, in_time) : in_time;
}

// A rough relaxation is soon enough for an easy model, so it is refined only as the run goes on.
static double relaxation_work(const kiln_weighted_search *search) {
    const kiln_tuning *tuning = search->tuning;
    double so_far = (double)search->run->iterations;
    if (search->program->quadratic) {
        return tuning->weighted_relaxation_share * so_far;
    }
    double first = tuning->weighted_relaxation_length * (double)kiln_program_size(search->program);
    return fmin(fmax(first, so_far), tuning->weighted_relaxation_share * planned_work(search));
}

static bool is_outdated(const kiln_weighted_search *search) {
    if (search->program->quadratic) {
        return kiln_merit_beats(search->best_merit, search->relaxed_at);
    }
    return !search->relaxation.converged &&
           relaxation_work(search) > REFINEMENT * search->relaxed_with;
}

bool kiln_update_relaxation(kiln_weighted_search *search, kiln_error *error) {
    const kiln_program *program = search->program;
    kiln_relaxation *relaxation = &search->relaxation;
    if (relaxation->multiplier && !is_outdated(search)) {
        return true;
    }
    search->relaxed_with = relaxation_work(search);
    kiln_relaxation_free(relaxation);
    if (!kiln_relax(program, search->best, search->relaxed_with, search->run, relaxation, error)) {
        return false;
    }
    search->relaxed_at = search->best_merit;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        search->ranked[j] = rank_of(relaxation, j);
    }
    qsort(search->ranked, program->variable_count, sizeof *search->ranked, compare_numbers);
    search->run->iterations += WORK_PER_RANKED * (uint64_t)program->variable_count;
    if (!program->quadratic && relaxation->bound > (double)search->floor) {
        search->floor = relaxation->bound < 0x1p63 ? (int64_t)ceil(relaxation->bound) : INT64_MAX;
        kiln_run_say(search->run, "the relaxation's bound is %.10g",
                     relaxation->bound * search->run->team->task->problem->unit);
    }
    return true;
}

// A group that has nowhere to move its 1 is fixed.
static void fix_lone_members(kiln_weighted_search *search) {
    const kiln_lines *groups = &search->program->groups;
    for (uint32_t g = 0; g < groups->lines; g++) {
        uint32_t movable = 0;
        for (size_t at = groups->start[g]; at < groups->start[g + 1]; at++) {
            movable += search->movable[groups->index[at]];
        }
        for (size_t at = groups->start[g]; movable == 1 && at < groups->start[g + 1]; at++) {
            search->movable[groups->index[at]] = false;
        }
    }
}

// A variable whose reduced cost is more than this has its favoured value in any better state.
static double provable_gap(const kiln_weighted_search *search) {
    double cutoff = nextafter((double)kiln_cutoff(search), INFINITY);
    return search->program->quadratic ? INFINITY : fmax(cutoff - search->relaxation.bound, 0);
}

bool kiln_choose_cheapest(kiln_weighted_search *search, double breadth) {
    const kiln_program *program = search->program;
    const kiln_relaxation *relaxation = &search->relaxation;
    double groups = program->groups.lines;
    double rows = fmin(program->terms.lines, MOST_FOR_ROWS * program->variable_count);
    double size = groups + breadth * (rows + groups + SPARE_VARIABLES);
    double limit = size < program->variable_count
                       ? fmax(search->ranked[(size_t)size], NEGLIGIBLE_COST)
                       : INFINITY;
    double gap = provable_gap(search);
    bool complete = true;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        bool useful = program->variables[j].range > 0 && relaxation->reduced_cost[j] <= gap;
        bool moved = kiln_has_incumbent(search) && search->best[j] != relaxation->favoured[j];
        search->movable[j] = useful && (moved || rank_of(relaxation, j) <= limit);
        search->values[j] = relaxation->favoured[j];
        complete = complete && search->movable[j] == useful;
    }
    fix_lone_members(search);
    return complete;
}

void kiln_choose_all(kiln_weighted_search *search) {
    for (uint32_t j = 0; j < search->program->variable_count; j++) {
        search->movable[j] = true;
    }
}

static double fraction_of(const kiln_weighted_search *search, uint32_t j) {
    const kiln_program *program = search->program;
    bool guided = search->relaxation.fraction && !program->quadratic;
    return guided ? search->relaxation.fraction[j] : (double)program->variables[j].range / 2;
}

void kiln_round_relaxation(kiln_weighted_search *search) {
    const kiln_program *program = search->program;
    const kiln_lines *groups = &program->groups;
    kiln_random *random = &search->run->random;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        const kiln_program_variable *variable = &program->variables[j];
        if (search->movable[j]) {
            int64_t rounded = (int64_t)(fraction_of(search, j) + kiln_random_unit(random));
            search->values[j] =
                variable->group == KILN_NO_GROUP ? KILN_MIN(rounded, variable->range) : 0;
        }
    }
    for (uint32_t g = 0; g < groups->lines; g++) {
        uint32_t chosen = 0;
        double sum = 0;
        for (size_t at = groups->start[g]; at < groups->start[g + 1]; at++) {
            uint32_t j = groups->index[at];
            double odds = search->movable[j] ? fraction_of(search, j) + 1e-9 : 0;
            sum += odds;
            chosen = kiln_random_unit(random) * sum < odds ? j : chosen;
        }
        if (sum > 0) {
            search->values[chosen] = 1;
        }
    }
}

kiln_program *kiln_cut_core(kiln_weighted_search *search, kiln_error *error) {
    kiln_program *core = kiln_program_core(search->program, search->movable, search->values, error);
    for (uint32_t j = 0; core && j < core->variable_count; j++) {
        search->core_values[j] = search->values[core->variables[j].origin];
    }
    search->run->iterations += 3 * kiln_program_size(search->program);
    return core;
}
