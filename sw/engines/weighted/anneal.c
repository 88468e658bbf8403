#include "engines/weighted/anneal.h"

#include <math.h>

enum {
    VARIABLES_PER_BATCH = 256,
    WORK_BETWEEN_CHECKS = 200000,
    WORK_PER_ROW = 6,
    WORK_PER_SWEEP = 40
};

// For a step of a typical variable, a weight stays between these many temperatures.
#define LIGHTEST 0.05
#define HEAVIEST 1e18

#define QUENCH 0.01 // of the final temperature

typedef struct {
    kiln_walk *walk;
    const kiln_anneal *anneal;
    kiln_move_rules rules;
    uint64_t next_check;
    bool stopped;
} annealing;

static bool is_over(annealing *state) {
    const kiln_walk *walk = state->walk;
    if (!state->stopped && walk->work >= state->next_check) {
        state->next_check = walk->work + WORK_BETWEEN_CHECKS;
        state->stopped = !kiln_run_continues(state->anneal->run, walk->work);
    }
    return state->stopped ||
           (walk->best_merit.broken == 0 && walk->best_merit.cost <= state->anneal->goal);
}

// A given weight is all that its row is charged.
static double multiplier_of(const kiln_anneal *anneal, const kiln_program_row *row) {
    return anneal->multipliers && row->given_weight == 0 ? anneal->multipliers[row->origin] : 0;
}

static double slope_of(const kiln_anneal *anneal, const kiln_program_row *row, int side) {
    if (row->price[side] == KILN_FORBIDDEN) {
        return row->given_weight > 0 ? row->given_weight : anneal->weights[row->origin];
    }
    double multiplier = multiplier_of(anneal, row);
    double slope = (double)row->price[side] + (side == KILN_OVER ? -multiplier : multiplier);
    return row->uniform || row->price[side] != 0 ? slope : anneal->steepness * slope;
}

static void set_weight(const annealing *state, uint32_t r, double weight) {
    const kiln_anneal *anneal = state->anneal;
    const kiln_program_row *row = &state->walk->program->rows[r];
    double lightest = LIGHTEST * state->rules.temperature / row->typical;
    anneal->weights[row->origin] = KILN_MIN(KILN_MAX(weight, lightest), HEAVIEST * lightest);
    kiln_walk_set_slopes(state->walk, r, slope_of(anneal, row, KILN_OVER),
                         slope_of(anneal, row, KILN_UNDER));
}

static double weight_of(const annealing *state, uint32_t r) {
    return state->anneal->weights[state->walk->program->rows[r].origin];
}

static void scale_weights(const annealing *state, double if_broken, double if_met) {
    kiln_walk *walk = state->walk;
    const kiln_program *program = walk->program;
    double penalty = 0;
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        bool broken = kiln_row_is_broken(&program->rows[r], walk->loads[r].excess);
        set_weight(state, r, weight_of(state, r) * (broken ? if_broken : if_met));
        penalty += walk->loads[r].penalty;
    }
    // The running sum has gathered rounding errors.
    walk->penalty = penalty;
    walk->work += WORK_PER_ROW * (uint64_t)program->terms.lines;
}

// A broken row's weight grows, and the others' shrink at the rate that leaves each row broken for a
// chosen share of the sweeps. That share falls until few rows are broken at once.
static void adapt_weights(const annealing *state, double progress, double stride, bool moved) {
    const kiln_walk *walk = state->walk;
    const kiln_tuning *tuning = state->anneal->tuning;
    double growth = fmin(fmax(tuning->weighted_growth, tuning->weighted_total_growth * stride), 1);
    double first_share = tuning->weighted_broken_share;
    double last_share =
        fmin(first_share, tuning->weighted_broken_rows / (walk->program->terms.lines + 1));
    double share =
        first_share + (last_share - first_share) * fmin(progress / tuning->weighted_tightened, 1);
    uint32_t broken = walk->merit.broken;
    bool frozen = !moved && broken > 0 &&
                  walk->penalty > tuning->weighted_frozen * state->rules.temperature * broken;
    if (frozen) {
        scale_weights(state, 1, 1 / (1 + growth));
    } else {
        share = broken == 0 ? fmax(share, tuning->weighted_feasible_decay) : share;
        scale_weights(state, 1 + growth, 1 / (1 + growth * share));
    }
}

static void sweep(annealing *state) {
    kiln_walk *walk = state->walk;
    uint32_t count = walk->program->variable_count;
    for (uint32_t first = 0; first < count && !is_over(state); first += VARIABLES_PER_BATCH) {
        uint32_t end = KILN_MIN(first + VARIABLES_PER_BATCH, count);
        if (walk->program->pairwise) {
            kiln_sweep_couplings(walk, state->rules.temperature, first, end);
        } else {
            kiln_sweep_chains(walk, &state->rules, first, end);
        }
    }
    for (uint32_t i = walk->merit.broken; i-- > 0 && !is_over(state);) {
        if (i < walk->merit.broken) {
            kiln_mend_row(walk, &state->rules, walk->broken_rows[i]);
        }
    }
    walk->work += WORK_PER_SWEEP;
}

// Mends random broken rows. One that no chain mends gets heavier, until one does.
static void repair(annealing *state, double work) {
    kiln_walk *walk = state->walk;
    uint64_t until = walk->work + (uint64_t)work;
    while (walk->merit.broken > 0 && walk->work < until && !is_over(state)) {
        uint32_t r = walk->broken_rows[kiln_walk_draw(walk, walk->merit.broken)];
        uint64_t accepted = walk->accepted;
        kiln_mend_row(walk, &state->rules, r);
        if (walk->accepted == accepted) {
            double step = state->rules.temperature / walk->program->rows[r].typical;
            set_weight(state, r,
                       weight_of(state, r) * state->anneal->tuning->weighted_repair_growth + step);
        }
    }
}

// Goes down from the last state for as long as that lowers its cost.
static void quench(annealing *state) {
    const kiln_walk *walk = state->walk;
    kiln_merit before;
    state->rules.temperature *= QUENCH;
    do {
        before = walk->merit;
        sweep(state);
    } while (kiln_merit_beats(walk->merit, before));
}

double kiln_anneal_walk(kiln_walk *walk, const kiln_anneal *anneal) {
    const kiln_program *program = walk->program;
    kiln_temperatures range = anneal->temperatures;
    annealing state = {
        .walk = walk,
        .anneal = anneal,
        .rules = {range.start, program->terms.lines > 0 ? anneal->links : 1,
                  (uint32_t)anneal->tuning->weighted_candidates},
    };
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        kiln_walk_add_multiplier(walk, r, multiplier_of(anneal, &program->rows[r]));
    }
    scale_weights(&state, 1, 1);

    double found_at = 0;
    double cooling = log(range.end / range.start);
    while (walk->work < anneal->work && !is_over(&state)) {
        uint64_t started = walk->work;
        uint64_t accepted = walk->accepted;
        kiln_merit best = walk->best_merit;
        double progress = (double)started / (double)anneal->work;
        state.rules.temperature = range.start * exp(cooling * progress);

        sweep(&state);
        bool pressed = progress > anneal->tuning->weighted_tightened && walk->best_merit.broken > 0;
        repair(&state, fmax(anneal->repairs, pressed) * (double)(walk->work - started));
        if (progress > 0 && kiln_merit_beats(walk->best_merit, best)) {
            found_at = state.rules.temperature;
        }
        adapt_weights(&state, progress, (double)(walk->work - started) / (double)anneal->work,
                      walk->accepted > accepted);
    }
    quench(&state);
    if (found_at > 0) {
        return found_at;
    }
    // Nothing beat the first sweep. Either the walk froze there, or it was too hot to come back.
    return kiln_merit_beats(walk->best_merit, walk->merit) ? range.end : range.start;
}
