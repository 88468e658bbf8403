#include "solve/neighbours.h"

#include <stdlib.h>

#include "problem/restrict.h"

static void exchange_rows(uint8_t *bits, size_t side, size_t one, size_t other) {
    for (size_t column = 0; column < side; column++) {
        uint8_t bit = bits[one * side + column];
        bits[one * side + column] = bits[other * side + column];
        bits[other * side + column] = bit;
    }
}

static void reverse_rows(uint8_t *bits, size_t side, size_t first, size_t last) {
    for (; first < last; first++, last--) {
        exchange_rows(bits, side, first, last);
    }
}

static bool is_reversible(const kiln_problem *problem) {
    return problem->kind == KILN_TSP && problem->symmetric;
}

void kiln_archive_offer(kiln_archive *archive, const kiln_problem *problem, const uint8_t *fixed,
                        uint8_t *bits) {
    // Some values of an integer have two patterns of bits.
    for (uint32_t v = 0; kiln_is_model(problem) && v < problem->model->variable_names.count; v++) {
        const kiln_variable *variable = &problem->model->variables[v];
        kiln_variable_encode(variable, kiln_variable_value(variable, bits), bits);
    }
    size_t side = kiln_grid_side(problem);
    if (!fixed && is_reversible(problem) && memcmp(bits, bits + side * (side - 1), side) < 0) {
        reverse_rows(bits, side, 0, side - 1);
    }
    kiln_score score = kiln_problem_score(problem, bits);
    if (score.feasible && (!fixed || kiln_keeps_fixings(problem, fixed, bits))) {
        kiln_archive_add(archive, score.cost, bits);
    }
}

typedef struct {
    kiln_archive *archive;
    const kiln_task *task;
    const kiln_problem *problem;
    const uint8_t *fixed;
    uint8_t *centre; // the answer whose neighbours are tried
    int64_t cost;    // its own
    uint8_t *trial;
    int64_t *delta;        // QUBO: of each flip
    uint32_t *permutation; // QAP and TSP
    double work_left;
} explorer;

static bool may_go_on(const explorer *self) {
    return self->work_left > 0 && kiln_monitor_continues(self->task->monitor, 1);
}

static bool is_promising(explorer *self, int64_t change) {
    self->work_left--;
    return self->cost + change < kiln_archive_cutoff(self->archive) && self->work_left > 0;
}

static uint8_t *new_trial(explorer *self) {
    const kiln_problem *problem = self->problem;
    size_t entries = problem->kind == KILN_QUBO
                         ? problem->cost.row_start[problem->variables] + kiln_rows(problem)->entries
                         : 0;
    self->work_left -= (double)(problem->variables + entries);
    return memcpy(self->trial, self->centre, problem->variables);
}

static void offer_trial(explorer *self) {
    kiln_archive_offer(self->archive, self->problem, self->fixed, self->trial);
}

// What flipping `bit` does to the cost of flipping each of the others, added `sign` times.
static void couple(explorer *self, uint32_t bit, int sign) {
    const kiln_qubo *cost = &self->problem->cost;
    for (size_t at = cost->row_start[bit]; at < cost->row_start[bit + 1]; at++) {
        uint32_t other = cost->column[at];
        self->delta[other] += (self->centre[other] ? -sign : sign) * kiln_qubo_coupling(cost, at);
    }
}

// A constraint often needs one bit set for each that is cleared.
static void try_transfers(explorer *self, uint32_t cleared) {
    couple(self, cleared, -1);
    for (uint32_t set = 0; set < self->problem->variables; set++) {
        if (!self->centre[set] && is_promising(self, self->delta[cleared] + self->delta[set])) {
            uint8_t *trial = new_trial(self);
            trial[cleared] = 0;
            trial[set] = 1;
            offer_trial(self);
        }
    }
    couple(self, cleared, 1);
}

static void try_flips(explorer *self) {
    const kiln_problem *problem = self->problem;
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        self->delta[bit] =
            self->centre[bit] ? -problem->cost.diagonal[bit] : problem->cost.diagonal[bit];
    }
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        if (self->centre[bit]) {
            couple(self, bit, 1);
        }
    }
    for (uint32_t bit = 0; bit < problem->variables && may_go_on(self); bit++) {
        if (is_promising(self, self->delta[bit])) {
            new_trial(self)[bit] ^= 1;
            offer_trial(self);
        }
        if (self->centre[bit] && kiln_is_constrained(problem)) {
            try_transfers(self, bit);
        }
    }
}

static int64_t edge(const explorer *self, uint32_t one_stop, uint32_t other_stop) {
    size_t n = self->problem->n;
    return self->problem->distance[(self->permutation[one_stop] - 1) * n +
                                   self->permutation[other_stop < n ? other_stop : 0] - 1];
}

// Row r of a tour's grid is stop r + 1.
static void try_reversals(explorer *self, uint32_t side) {
    kiln_problem_decode(self->problem, self->centre, self->permutation);
    for (uint32_t first = 0; first < side && may_go_on(self); first++) {
        for (uint32_t last = first + 1; last < side; last++) {
            int64_t added = edge(self, first, last + 1) + edge(self, first + 1, last + 2);
            if (is_promising(self, added - edge(self, first, first + 1) -
                                       edge(self, last + 1, last + 2))) {
                reverse_rows(new_trial(self), side, first, last);
                offer_trial(self);
            }
        }
    }
}

static void try_exchanges(explorer *self, uint32_t side) {
    for (uint32_t one = 0; one < side; one++) {
        for (uint32_t other = one + 1; other < side && may_go_on(self); other++) {
            exchange_rows(new_trial(self), side, one, other);
            offer_trial(self);
        }
    }
}

static bool take_next_centre(explorer *self) {
    for (size_t k = 0; k < self->archive->count; k++) {
        kiln_archived *answer = &self->archive->answers[k];
        if (!answer->explored) {
            answer->explored = true;
            self->cost = answer->cost;
            memcpy(self->centre, answer->bits, self->problem->variables);
            return true;
        }
    }
    return false;
}

bool kiln_archive_explore(kiln_archive *archive, const kiln_task *task, const kiln_problem *problem,
                          const uint8_t *fixed, kiln_error *error) {
    uint32_t side = kiln_grid_side(problem);
    explorer self = {
        .archive = archive,
        .task = task,
        .problem = problem,
        .fixed = fixed,
        .centre = kiln_allocate(problem->variables, 1, error),
        .trial = kiln_allocate(problem->variables, 1, error),
        .delta = kiln_allocate(side ? 1 : problem->variables, sizeof *self.delta, error),
        .permutation = kiln_allocate(side + 1, sizeof *self.permutation, error),
        .work_left = task->options.tuning.answers_work,
    };
    bool allocated = self.centre && self.trial && self.delta && self.permutation;
    while (allocated && may_go_on(&self) && take_next_centre(&self)) {
        if (is_reversible(problem)) {
            try_reversals(&self, side);
        } else if (side) {
            try_exchanges(&self, side);
        } else {
            try_flips(&self);
        }
    }
    free(self.centre);
    free(self.trial);
    free(self.delta);
    free(self.permutation);
    return allocated;
}
