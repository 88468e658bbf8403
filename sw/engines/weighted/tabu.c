#include "engines/weighted/tabu.h"

#include <stdlib.h>

enum { WORK_BETWEEN_CHECKS = 200000, WORK_PER_MOVE = 40 };

typedef struct {
    kiln_walk *walk;
    const kiln_tuning *tuning;
    uint64_t now;
    uint64_t
        *tabu_until; // for each variable, before which it may not flip, or become its group's 1
    int64_t *lowest_field; // for each group, that any member can ever have
    uint32_t *loose;       // the bits outside the groups
    uint32_t loose_count;
    uint32_t *unsettled; // the groups whose 1 might be cheaper elsewhere

    // The best moves so far in this iteration, which are all as good.
    uint32_t *ties;
    uint32_t tie_count;
    int64_t rise;
    int64_t aspiration; // a move that rises less than this is a new best, and so is never tabu
} tabu;

static void survey(tabu *search) {
    const kiln_program *program = search->walk->program;
    const kiln_lines *couplings = &program->couplings;
    for (uint32_t g = 0; g < program->groups.lines; g++) {
        search->lowest_field[g] = INT64_MAX;
    }
    for (uint32_t j = 0; j < program->variable_count; j++) {
        const kiln_program_variable *variable = &program->variables[j];
        int64_t lowest = variable->linear;
        for (size_t at = couplings->start[j]; at < couplings->start[j + 1]; at++) {
            lowest += KILN_MIN(couplings->value[at], 0);
        }
        if (variable->group != KILN_NO_GROUP) {
            int64_t *of_group = &search->lowest_field[variable->group];
            *of_group = KILN_MIN(*of_group, lowest);
        } else if (variable->range == 1) {
            search->loose[search->loose_count++] = j;
        }
    }
}

static inline void consider(tabu *search, uint32_t variable, int64_t rise) {
    bool allowed = (search->tabu_until[variable] <= search->now) | (rise < search->aspiration);
    rise = allowed ? rise : INT64_MAX;
    uint32_t place = rise < search->rise ? 0 : search->tie_count;
    search->ties[place] = variable;
    search->tie_count = place + (rise <= search->rise);
    search->rise = KILN_MIN(search->rise, rise);
}

static uint32_t consider_groups(tabu *search) {
    kiln_walk *walk = search->walk;
    const kiln_lines *groups = &walk->program->groups;
    uint32_t count = 0;
    for (uint32_t g = 0; g < groups->lines; g++) {
        search->unsettled[count] = g;
        count += walk->field[walk->holder[g]] > search->lowest_field[g];
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t g = search->unsettled[i];
        uint32_t holder = walk->holder[g];
        int64_t held = walk->field[holder];
        for (size_t at = groups->start[g]; at < groups->start[g + 1]; at++) {
            uint32_t member = groups->index[at];
            consider(search, member, member == holder ? INT64_MAX : walk->field[member] - held);
        }
        walk->work += 2 * kiln_lines_length(groups, g);
    }
    walk->work += groups->lines;
    return count;
}

static void make_move(tabu *search) {
    kiln_walk *walk = search->walk;
    search->tie_count = 0;
    search->rise = INT64_MAX - 1;
    search->aspiration = walk->best_merit.cost - walk->merit.cost;
    uint32_t unsettled = consider_groups(search);
    for (uint32_t i = 0; i < search->loose_count; i++) {
        uint32_t j = search->loose[i];
        consider(search, j, (1 - 2 * walk->values[j]) * walk->field[j]);
    }
    walk->work += WORK_PER_MOVE + 2 * (uint64_t)search->loose_count;
    search->now++;
    if (search->tie_count == 0) {
        return;
    }
    uint32_t j = search->ties[kiln_walk_draw(walk, search->tie_count)];
    uint32_t group = walk->program->variables[j].group;
    uint32_t left = group == KILN_NO_GROUP ? j : walk->holder[group];
    if (left != j) {
        kiln_walk_step(walk, left, -1);
    }
    kiln_walk_step(walk, j, 1 - 2 * walk->values[j]);
    kiln_walk_arrive(walk);
    const kiln_tuning *tuning = search->tuning;
    double tenure = tuning->weighted_group_tenure * unsettled +
                    tuning->weighted_bit_tenure * search->loose_count;
    search->tabu_until[left] = search->now + 1 + (uint64_t)tenure +
                               kiln_walk_draw(walk, (uint32_t)tuning->weighted_random_tenure);
}

bool kiln_tabu_walk(kiln_walk *walk, uint64_t work, int64_t goal, kiln_run *run,
                    kiln_error *error) {
    size_t variables = walk->program->variable_count;
    size_t groups = walk->program->groups.lines;
    tabu search = {
        .walk = walk,
        .tuning = &run->team->task->options.tuning,
        .tabu_until = kiln_allocate(variables, sizeof *search.tabu_until, error),
        .lowest_field = kiln_allocate(groups, sizeof *search.lowest_field, error),
        .loose = kiln_allocate(variables, sizeof *search.loose, error),
        .unsettled = kiln_allocate(groups, sizeof *search.unsettled, error),
        .ties = kiln_allocate(variables + 1, sizeof *search.ties, error),
    };
    bool allocated =
        search.tabu_until && search.lowest_field && search.loose && search.unsettled && search.ties;
    if (allocated) {
        survey(&search);
    }
    while (allocated && walk->work < work && walk->best_merit.cost > goal &&
           kiln_run_continues(run, walk->work)) {
        uint64_t until = KILN_MIN(walk->work + WORK_BETWEEN_CHECKS, work);
        while (walk->work < until && walk->best_merit.cost > goal) {
            make_move(&search);
        }
    }
    free(search.tabu_until);
    free(search.lowest_field);
    free(search.loose);
    free(search.unsettled);
    free(search.ties);
    return allocated;
}
