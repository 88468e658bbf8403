// Exchanges in plain C and 64 bits. field[l][i] is what facility i would cost at location l with
// all others in place, so a trial takes constant time and a move adds two outer products. Sums are
// taken mod 2^64.
#include "engines/permutation/kernel.h"

#include <stdlib.h>

typedef struct {
    kiln_perm_kernel kernel;
    uint16_t *location;
    uint64_t *field;
    uint64_t *outward; // flows from the facilities that move
    uint64_t *inward;
} exchanges;

// A cell, with index n standing for a row and a column of zeros.
static uint64_t cell(const kiln_perm_matrix *matrix, uint32_t row, uint32_t column) {
    return row < matrix->n && column < matrix->n ? (uint64_t)kiln_perm_cell(matrix, row, column)
                                                 : 0;
}

static uint64_t bend(const kiln_perm_matrix *matrix, uint32_t i, uint32_t j) {
    return (uint64_t)kiln_perm_cell(matrix, i, i) + (uint64_t)kiln_perm_cell(matrix, j, j) -
           (uint64_t)kiln_perm_cell(matrix, i, j) - (uint64_t)kiln_perm_cell(matrix, j, i);
}

// Facility `one` goes from `here` to `there`, and `other` the opposite way.
static void update_field(exchanges *state, uint32_t one, uint32_t other, uint32_t here,
                         uint32_t there) {
    const kiln_perm_matrix *flow = &state->kernel.matrices->flow;
    const kiln_perm_matrix *distance = &state->kernel.matrices->distance;
    uint32_t n = flow->n;
    for (uint32_t i = 0; i < n; i++) {
        state->outward[i] = cell(flow, one, i) - cell(flow, other, i);
        state->inward[i] = cell(flow, i, one) - cell(flow, i, other);
    }
    for (uint32_t l = 0; l < n; l++) {
        uint64_t outward = cell(distance, there, l) - cell(distance, here, l);
        uint64_t inward = cell(distance, l, there) - cell(distance, l, here);
        uint64_t *row = state->field + (size_t)l * n;
        for (uint32_t i = 0; i < n; i++) {
            row[i] += state->outward[i] * outward + state->inward[i] * inward;
        }
    }
}

static void try_moves(kiln_perm_kernel *kernel, kiln_trials *trials) {
    const exchanges *state = (const exchanges *)kernel;
    const kiln_matrices *matrices = kernel->matrices;
    uint32_t pivot = trials->pivot;
    uint32_t here = state->location[pivot];
    const uint64_t *at_here = state->field + (size_t)here * matrices->n;
    for (uint32_t j = 0; j < matrices->n; j++) {
        uint32_t there = state->location[j];
        const uint64_t *at_there = state->field + (size_t)there * matrices->n;
        uint64_t delta = at_there[pivot] - at_here[pivot] + at_here[j] - at_there[j] +
                         bend(&matrices->flow, pivot, j) * bend(&matrices->distance, here, there);
        if (j != pivot) {
            kiln_trials_offer(trials, j, (int64_t)delta);
        }
    }
}

static void make_move(kiln_perm_kernel *kernel, const kiln_trials *trials) {
    exchanges *state = (exchanges *)kernel;
    uint16_t here = state->location[trials->pivot];
    uint16_t there = state->location[trials->chosen];
    update_field(state, trials->pivot, (uint32_t)trials->chosen, here, there);
    state->location[trials->pivot] = there;
    state->location[trials->chosen] = here;
}

static void save(const kiln_perm_kernel *kernel, uint16_t *location) {
    memcpy(location, ((const exchanges *)kernel)->location, kernel->matrices->n * sizeof *location);
}

static void place_and_anneal(exchanges *state) {
    uint32_t n = state->kernel.matrices->n;
    for (uint32_t k = 0; k < n; k++) {
        state->location[k] = state->kernel.outcome->best[k];
        update_field(state, k, n, n, state->location[k]);
        if (!kiln_perm_keep_going(&state->kernel, state->kernel.move_work, 0)) {
            return;
        }
    }
    kiln_perm_anneal(&state->kernel, try_moves, make_move, save);
}

bool kiln_exchange_portable(kiln_perm_kernel kernel, kiln_error *error) {
    size_t n = kernel.matrices->n;
    kernel.move_work = n * n / 2;
    exchanges state = {
        .kernel = kernel,
        .location = kiln_allocate(n, sizeof *state.location, error),
        .field = kiln_allocate(n * n, sizeof *state.field, error),
        .outward = kiln_allocate(n, sizeof *state.outward, error),
        .inward = kiln_allocate(n, sizeof *state.inward, error),
    };
    bool allocated = state.location && state.field && state.outward && state.inward;
    if (allocated) {
        place_and_anneal(&state);
    }
    free(state.location);
    free(state.field);
    free(state.outward);
    free(state.inward);
    return allocated;
}
