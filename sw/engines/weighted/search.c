#include "engines/weighted/search.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "search/restarts.h"

// Of two with equal claims, the earlier goes first.
typedef enum { TABU, NARROW_ANNEALS, BROAD_ANNEALS, TREE, TACTICS } tactic;

static const char *const tactic_names[TACTICS] = {
    [TABU] = "tabu search",
    [NARROW_ANNEALS] = "a narrow anneal",
    [BROAD_ANNEALS] = "a broad anneal",
    [TREE] = "branch and bound",
};

typedef struct {
    double charged; // the work that it has had, each turn's divided by its share at the time
    double length;  // of its next turn
} account;

typedef struct {
    kiln_weighted_search search;
    account accounts[TACTICS];
    tactic leader; // the last to improve the best state
    kiln_annealing narrow;
    kiln_annealing broad;
    kiln_branching branching;
    int64_t *tabu_state;
} portfolio;

static void offer_best(kiln_weighted_search *search) {
    memcpy(search->core_values, search->best, search->program->variable_count * sizeof(int64_t));
    kiln_compiled_bits(search->compiled, search->core_values, search->bits);
    kiln_run_offer(search->run, search->bits);
}

void kiln_submit(kiln_weighted_search *search, const kiln_program *core, const int64_t *core_values,
                 int64_t *values) {
    const kiln_program *program = search->program;
    for (uint32_t j = 0; j < core->variable_count; j++) {
        values[core->variables[j].origin] = core_values[j];
    }
    kiln_merit merit = kiln_program_merit(program, values);
    search->run->iterations += kiln_program_size(program);
    if (kiln_merit_beats(merit, search->best_merit)) {
        search->best_merit = merit;
        memcpy(search->best, values, program->variable_count * sizeof *values);
        offer_best(search);
        search->run->iterations += 2 * kiln_program_size(program);
    }
}

// Each tactic's share of the work, from the program's structure; 0 if it does not apply.
static double share_of(const portfolio *all, tactic which) {
    const kiln_weighted_search *search = &all->search;
    const kiln_program *program = search->program;
    const kiln_tuning *tuning = search->tuning;
    bool guided = program->terms.lines > 0 && !search->compiled->all_weights_given;
    bool linear = !program->quadratic && !search->compiled->all_weights_given;
    // A quadratic cost is linearised at the best state, so there must first be a fair one.
    bool relaxable = guided && (linear || all->broad.anneals > 0);
    double tabu_share = (program->groups.lines > 0 ? tuning->weighted_group_tabu_share
                                                   : tuning->weighted_bit_tabu_share) *
                        fmin(tuning->weighted_tabu_size / (program->variable_count + 1), 1);
    double shares[TACTICS] = {
        [NARROW_ANNEALS] = relaxable ? 1 : 0,
        [BROAD_ANNEALS] = linear ? tuning->weighted_broad_share : 1,
        [TREE] = linear && !all->branching.retired ? tuning->weighted_tree_share : 0,
        [TABU] = program->pairwise ? tabu_share : 0,
    };
    return shares[which] * (which == all->leader ? tuning->weighted_leader_share : 1);
}

// The tactic whose next turn would leave it least charged. One that does not apply yet is charged
// along with the rest, so that it has nothing to catch up on.
static tactic next_tactic(portfolio *all) {
    tactic next = BROAD_ANNEALS;
    double least = INFINITY;
    for (tactic which = 0; which < TACTICS; which++) {
        const account *own = &all->accounts[which];
        double share = share_of(all, which);
        if (share > 0 && own->charged + own->length / share < least) {
            least = own->charged + own->length / share;
            next = which;
        }
    }
    for (tactic which = 0; which < TACTICS; which++) {
        if (share_of(all, which) == 0) {
            all->accounts[which].charged = all->accounts[next].charged;
        }
    }
    return next;
}

static double work_left(const kiln_weighted_search *search) {
    const kiln_run *run = search->run;
    double in_time = search->tuning->weighted_time_share * kiln_iterations_in_time(run);
    return search->budget ? fmin((double)search->budget - (double)run->iterations, in_time)
                          : in_time;
}

static bool is_proved(const kiln_weighted_search *search) {
    return kiln_cutoff(search) < search->floor;
}

static bool play(portfolio *all, tactic which, uint64_t work, kiln_error *error) {
    switch (which) {
    case NARROW_ANNEALS:
        return kiln_anneal_once(&all->search, &all->narrow, work, error);
    case BROAD_ANNEALS:
        return kiln_anneal_once(&all->search, &all->broad, work, error);
    case TREE:
        return kiln_branch_on(&all->search, &all->branching, work, error);
    default:
        return kiln_tabu_once(&all->search, &all->tabu_state, work, error);
    }
}

static bool take_turn(portfolio *all, tactic which, kiln_error *error) {
    kiln_weighted_search *search = &all->search;
    const kiln_tuning *tuning = search->tuning;
    kiln_run *run = search->run;
    account *own = &all->accounts[which];
    kiln_merit before = search->best_merit;
    uint64_t started = run->iterations;
    double share = share_of(all, which);
    uint64_t work = (uint64_t)fmax(fmin(own->length, work_left(search)), 1);
    bool done = play(all, which, work, error);
    run->iterations++;

    bool improved = kiln_merit_beats(search->best_merit, before);
    if (improved) {
        all->leader = which;
        kiln_run_say(run, "improved by %s, in a turn of %" PRIu64 " iterations",
                     tactic_names[which], run->iterations - started);
    }
    own->charged += (double)(run->iterations - started) / share;
    own->length *= improved ? tuning->weighted_winning_growth : tuning->weighted_losing_growth;
    return done;
}

static void start_from(kiln_weighted_search *search, const uint8_t *start) {
    kiln_compiled_values(search->compiled, start ? start : search->bits, search->best);
    search->best_merit = kiln_program_merit(search->program, search->best);
    search->floor = kiln_program_floor(search->program);
    offer_best(search);
}

static bool take_turns(portfolio *all, kiln_error *error) {
    kiln_weighted_search *search = &all->search;
    double first_length =
        search->tuning->weighted_first_length * (double)kiln_program_size(search->program);
    for (tactic which = 0; which < TACTICS; which++) {
        all->accounts[which].length = first_length;
    }
    bool done = true;
    while (done && !is_proved(search) && !kiln_run_over(search->run) &&
           (search->budget == 0 || search->run->iterations < search->budget)) {
        done = take_turn(all, next_tactic(all), error);
    }
    return done;
}

bool kiln_weighted_run(const kiln_compiled *compiled, kiln_run *run, uint64_t budget,
                       const uint8_t *start, kiln_error *error) {
    const kiln_task *task = run->team->task;
    size_t count = compiled->program->variable_count;
    portfolio all = {
        .search =
            {
                .compiled = compiled,
                .program = compiled->program,
                .tuning = &task->options.tuning,
                .run = run,
                .budget = budget,
                .best = kiln_allocate(count, sizeof(int64_t), error),
                .ranked = kiln_allocate(count, sizeof(double), error),
                .movable = kiln_allocate(count, sizeof(bool), error),
                .values = kiln_allocate(count, sizeof(int64_t), error),
                .core_values = kiln_allocate(count, sizeof(int64_t), error),
                .bits = kiln_allocate(task->problem->variables, sizeof(uint8_t), error),
            },
        .leader = TACTICS,
        .narrow = {.narrow = true},
        .broad = {.warm = start != NULL},
    };
    kiln_weighted_search *search = &all.search;
    bool done = search->best && search->ranked && search->movable && search->values &&
                search->core_values && search->bits;
    if (done) {
        start_from(search, start);
        done = take_turns(&all, error);
        run->proved = is_proved(search);
    }

    free(all.narrow.weights);
    free(all.broad.weights);
    free(all.tabu_state);
    kiln_branching_free(&all.branching);
    kiln_relaxation_free(&search->relaxation);
    free(search->best);
    free(search->ranked);
    free(search->movable);
    free(search->values);
    free(search->core_values);
    free(search->bits);
    return done;
}
