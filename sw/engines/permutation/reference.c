#include "engines/permutation/reference.h"

#include <stdlib.h>
#include <string.h>

enum { CELLS_BETWEEN_POLLS = 1 << 18 };

static void keep_as_best(kiln_perm_reference *model) {
    memcpy(model->best, model->state, model->matrices->n * sizeof *model->best);
    model->best_energy = model->energy;
}

kiln_perm_reference *kiln_perm_reference_new(const kiln_matrices *matrices, const kiln_job *job,
                                             unsigned field_bits, kiln_error *error) {
    kiln_perm_reference *model = kiln_allocate(1, sizeof *model, error);
    if (!model) {
        return NULL;
    }
    uint32_t moves = kiln_perm_move_count(matrices);
    *model = (kiln_perm_reference){
        .matrices = matrices,
        .job = *job,
        .offset_limit = kiln_offset_limit(field_bits),
        .key = job->key,
        .state = kiln_allocate(matrices->n, sizeof *model->state, error),
        .best = kiln_allocate(matrices->n, sizeof *model->best, error),
        .delta = kiln_allocate(moves, sizeof *model->delta, error),
        .accepted = kiln_allocate(moves, sizeof *model->accepted, error),
        .view = kiln_allocate(matrices->n, sizeof *model->view, error),
        .place = kiln_allocate(matrices->n, sizeof *model->place, error),
    };
    if (!model->state || !model->best || !model->delta || !model->accepted || !model->view ||
        !model->place) {
        kiln_perm_reference_free(model);
        return NULL;
    }
    memcpy(model->state, job->start, matrices->n * sizeof *model->state);
    model->energy = kiln_perm_energy(model->matrices, model->state);
    keep_as_best(model);
    return model;
}

void kiln_perm_reference_free(kiln_perm_reference *model) {
    if (model) {
        free(model->state);
        free(model->best);
        free(model->delta);
        free(model->accepted);
        free(model->view);
        free(model->place);
        free(model);
    }
}

static bool reached_target(const kiln_perm_reference *model) {
    return model->job.has_target && model->best_energy <= model->job.target;
}

bool kiln_perm_reference_done(const kiln_perm_reference *model) {
    return reached_target(model) || model->iteration == model->job.schedule.iterations;
}

static void read_tour(kiln_perm_reference *model, uint32_t pivot, bool backwards) {
    uint32_t n = model->matrices->n;
    uint32_t position = 0;
    while (model->state[position] != pivot) {
        position++;
    }
    for (uint32_t k = 0; k < n; k++) {
        model->view[k] = model->state[position];
        model->place[model->view[k]] = (uint16_t)k;
        position += backwards ? n - 1 : 1;
        position -= position >= n ? n : 0;
    }
}

static kiln_tour_move tour_move(const kiln_perm_reference *model, uint64_t key, uint32_t index) {
    return kiln_tour_move_at(model->matrices, model->view, model->place, kiln_perm_choose(key),
                             index);
}

void kiln_perm_reference_weigh(kiln_perm_reference *model, uint32_t pivot, uint64_t key) {
    const kiln_matrices *matrices = model->matrices;
    if (!kiln_perm_is_tour(matrices)) {
        for (uint32_t j = 0; j < matrices->n; j++) {
            model->delta[j] = kiln_exchange_delta(matrices, model->state, pivot, j);
        }
        return;
    }
    read_tour(model, pivot, matrices->mode == KILN_PERM_TSP && kiln_perm_choose(key).backwards);
    for (uint32_t j = 0; j < kiln_perm_move_count(matrices); j++) {
        kiln_tour_move move = tour_move(model, key, j);
        bool exists = kiln_tour_move_exists(move, matrices->n);
        model->delta[j] = exists ? kiln_tour_delta(matrices, model->view, move) : 0;
    }
}

static bool may_accept(const kiln_perm_reference *model, uint32_t pivot, uint32_t index) {
    bool exists =
        kiln_perm_is_tour(model->matrices)
            ? kiln_tour_move_exists(tour_move(model, model->key, index), model->matrices->n)
            : index != pivot;
    return exists && (model->delta[index] != 0 || kiln_perm_choose(model->key).level_moves);
}

static void make_move(kiln_perm_reference *model, uint32_t pivot, uint32_t index) {
    model->energy += model->delta[index];
    if (kiln_perm_is_tour(model->matrices)) {
        kiln_tour_apply(model->matrices->n, model->view, tour_move(model, model->key, index),
                        model->state);
    } else {
        uint16_t location = model->state[pivot];
        model->state[pivot] = model->state[index];
        model->state[index] = location;
    }
}

kiln_step kiln_perm_reference_step(kiln_perm_reference *model) {
    uint64_t level = kiln_schedule_level(&model->job.schedule, model->iteration);
    kiln_temperature temperature = kiln_temperature_at(level);
    uint32_t pivot = (uint32_t)(model->iteration % model->matrices->n);
    kiln_perm_reference_weigh(model, pivot, model->key);

    int32_t chosen = -1;
    int32_t chosen_margin = -1;
    for (uint32_t j = 0; j < kiln_perm_move_count(model->matrices); j++) {
        int32_t margin = kiln_margin(model->key, j, model->delta[j], model->offset, temperature);
        model->accepted[j] = margin >= 0 && may_accept(model, pivot, j);
        if (model->accepted[j] && margin > chosen_margin) {
            chosen = (int32_t)j;
            chosen_margin = margin;
        }
    }

    if (chosen >= 0) {
        make_move(model, pivot, (uint32_t)chosen);
        model->offset = 0;
        if (model->energy < model->best_energy) {
            keep_as_best(model);
        }
    } else {
        model->offset =
            KILN_MIN(model->offset + model->job.schedule.offset_step, model->offset_limit);
    }

    model->key = kiln_next_key(model->key);
    return (kiln_step){
        .iteration = model->iteration++,
        .level = level,
        .accepted = model->accepted,
        .chosen = chosen,
        .energy = model->energy,
        .offset = model->offset,
    };
}

void kiln_perm_reference_outcome(const kiln_perm_reference *model, kiln_outcome *outcome) {
    outcome->stop = reached_target(model)             ? KILN_STOP_TARGET
                    : kiln_perm_reference_done(model) ? KILN_STOP_FINISHED
                                                      : KILN_STOP_ABORTED;
    outcome->iterations = model->iteration;
    outcome->cycles = 0;
    outcome->best_energy = model->best_energy;
    outcome->best_feasible = true;
    outcome->last_energy = model->energy;
    memcpy(outcome->best, model->best, model->matrices->n * sizeof *model->best);
    if (outcome->last) {
        memcpy(outcome->last, model->state, model->matrices->n * sizeof *model->state);
    }
}

bool kiln_perm_reference_run(const kiln_matrices *matrices, const kiln_job *job,
                             unsigned field_bits, kiln_outcome *outcome, kiln_error *error) {
    kiln_perm_reference *model = kiln_perm_reference_new(matrices, job, field_bits, error);
    if (!model) {
        return false;
    }
    uint64_t poll_period = CELLS_BETWEEN_POLLS / matrices->n / kiln_perm_move_count(matrices) + 1;
    while (!kiln_perm_reference_done(model)) {
        kiln_perm_reference_step(model);
        if (model->iteration % poll_period == 0 && job->keep_going &&
            !job->keep_going(job->context, model->iteration)) {
            break;
        }
    }
    kiln_perm_reference_outcome(model, outcome);
    kiln_perm_reference_free(model);
    return true;
}
