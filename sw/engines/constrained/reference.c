#include "engines/constrained/reference.h"

#include <stdlib.h>
#include <string.h>

#include "anneal/one_hot.h"

enum { ITERATIONS_BETWEEN_POLLS = 1 << 10, LARGE_PROBLEM = 1 << 10 };

static int64_t excess(int64_t surplus) {
    return KILN_MAX(surplus, 0);
}

static int64_t load_change(const kiln_constrained_reference *model, uint32_t row,
                           uint32_t variable) {
    int64_t coefficient = kiln_constrained_row(model->image, row)[variable];
    return model->state[variable] ? -coefficient : coefficient;
}

int64_t kiln_constrained_delta(const kiln_constrained_reference *model, uint32_t variable) {
    return model->state[variable] ? -model->field[variable] : model->field[variable];
}

int64_t kiln_constrained_penalty(const kiln_constrained_reference *model, uint32_t variable) {
    int64_t sum = 0;
    for (uint32_t row = 0; row < model->image->rows; row++) {
        int64_t surplus = model->rows.surplus[row];
        int64_t change = excess(surplus + load_change(model, row, variable)) - excess(surplus);
        sum += kiln_weight_at(model->rows.level[row]) * change;
    }
    return sum;
}

static bool every_row_holds(const kiln_constrained_reference *model) {
    bool holds = true;
    for (uint32_t row = 0; row < model->image->rows; row++) {
        holds &= model->rows.surplus[row] <= 0;
    }
    return holds;
}

static void flip(kiln_constrained_reference *model, uint32_t variable, int64_t delta) {
    for (uint32_t row = 0; row < model->image->rows; row++) {
        model->rows.surplus[row] += load_change(model, row, variable);
    }
    model->state[variable] ^= 1;
    model->energy += delta;
    model->feasible = every_row_holds(model);
}

static void update_fields(kiln_constrained_reference *model, uint32_t variable) {
    const kiln_image *qubo = model->image->qubo;
    kiln_image_row(qubo, variable, model->couplings);
    for (uint32_t j = 0; j < qubo->size; j++) {
        model->field[j] += model->state[variable] ? model->couplings[j] : -model->couplings[j];
    }
}

static void keep_as_best(kiln_constrained_reference *model) {
    memcpy(model->best, model->state, model->image->qubo->size * sizeof *model->best);
    model->best_energy = model->energy;
    model->best_feasible = model->feasible;
}

static void adapt_weights(kiln_constrained_reference *model) {
    for (uint32_t row = 0; row < model->image->rows; row++) {
        uint32_t *level = &model->rows.level[row];
        if (model->rows.surplus[row] > 0) {
            *level = KILN_MIN(*level + model->weights.rise, (uint32_t)KILN_TOP_WEIGHT_LEVEL);
        } else if (model->feasible) {
            *level -= KILN_MIN(model->weights.fall, *level);
        }
    }
}

void kiln_constrained_advance(kiln_constrained_reference *model, int32_t chosen, int64_t delta) {
    if (chosen == KILN_NO_FLIP) {
        model->offset =
            KILN_MIN(model->offset + model->job.schedule.offset_step, model->offset_limit);
    } else {
        flip(model, (uint32_t)chosen, delta);
        model->offset = 0;
        if (kiln_beats_best(model->feasible, model->energy, model->best_feasible,
                            model->best_energy)) {
            keep_as_best(model);
        }
    }
    adapt_weights(model);
    model->key = kiln_next_key(model->key);
    model->iteration++;
}

void kiln_constrained_apply(kiln_constrained_reference *model, int32_t chosen) {
    if (chosen == KILN_NO_FLIP) {
        kiln_constrained_advance(model, chosen, 0);
    } else {
        kiln_constrained_advance(model, chosen, kiln_constrained_delta(model, (uint32_t)chosen));
        update_fields(model, (uint32_t)chosen);
    }
}

kiln_step kiln_constrained_step(kiln_constrained_reference *model) {
    uint64_t level = kiln_schedule_level(&model->job.schedule, model->iteration);
    kiln_temperature temperature = kiln_temperature_at(level);

    int32_t chosen = KILN_NO_FLIP;
    int32_t chosen_margin = -1;
    for (uint32_t j = 0; j < model->image->qubo->size; j++) {
        int64_t penalised = kiln_constrained_penalised(model, j, kiln_constrained_delta(model, j));
        int32_t margin = kiln_margin(model->key, j, penalised, model->offset, temperature);
        model->accepted[j] = margin >= 0;
        if (margin > chosen_margin) {
            chosen = (int32_t)j;
            chosen_margin = margin;
        }
    }

    kiln_constrained_apply(model, chosen);
    return (kiln_step){
        .iteration = model->iteration - 1,
        .level = level,
        .accepted = model->accepted,
        .chosen = chosen,
        .energy = model->energy,
        .offset = model->offset,
    };
}

static void enter_start(kiln_constrained_reference *model) {
    const kiln_constrained_image *image = model->image;
    memcpy(model->field, image->qubo->bias, image->qubo->size * sizeof *model->field);
    for (uint32_t row = 0; row < image->rows; row++) {
        model->rows.surplus[row] = -image->bound[row];
        model->rows.level[row] = model->weights.level[row];
    }
    model->feasible = every_row_holds(model);
    for (uint32_t j = 0; model->job.start && j < image->qubo->size; j++) {
        if (model->job.start[j]) {
            flip(model, j, kiln_constrained_delta(model, j));
            update_fields(model, j);
        }
    }
    keep_as_best(model);
}

kiln_constrained_reference *kiln_constrained_reference_new(const kiln_constrained_image *image,
                                                           const kiln_job *job, unsigned field_bits,
                                                           kiln_error *error) {
    const kiln_row_weights *weights = job->details;
    if (!kiln_constrained_prove(image, weights, field_bits, error)) {
        return NULL;
    }
    kiln_constrained_reference *model = kiln_allocate(1, sizeof *model, error);
    if (!model) {
        return NULL;
    }
    uint32_t size = image->qubo->size;
    *model = (kiln_constrained_reference){
        .image = image,
        .job = *job,
        .weights = *weights,
        .offset_limit = kiln_offset_limit(field_bits),
        .key = job->key,
        .state = kiln_allocate(size, sizeof *model->state, error),
        .field = kiln_allocate(size, sizeof *model->field, error),
        .best = kiln_allocate(size, sizeof *model->best, error),
        .accepted = kiln_allocate(size, sizeof *model->accepted, error),
        .couplings = kiln_allocate(size, sizeof *model->couplings, error),
    };
    if (!model->state || !model->field || !model->best || !model->accepted || !model->couplings) {
        kiln_constrained_reference_free(model);
        return NULL;
    }
    enter_start(model);
    return model;
}

void kiln_constrained_reference_free(kiln_constrained_reference *model) {
    if (model) {
        free(model->state);
        free(model->field);
        free(model->best);
        free(model->accepted);
        free(model->couplings);
        free(model);
    }
}

static bool reached_target(const kiln_constrained_reference *model) {
    return model->job.has_target && model->best_feasible && model->best_energy <= model->job.target;
}

bool kiln_constrained_done(const kiln_constrained_reference *model) {
    return reached_target(model) || model->iteration == model->job.schedule.iterations;
}

bool kiln_constrained_continues(const kiln_constrained_reference *model) {
    const kiln_job *job = &model->job;
    bool poll_due = model->image->qubo->size > LARGE_PROBLEM ||
                    (model->iteration + 1) % ITERATIONS_BETWEEN_POLLS == 0;
    return !kiln_constrained_done(model) &&
           (!poll_due || !job->keep_going || job->keep_going(job->context, model->iteration));
}

void kiln_constrained_outcome(const kiln_constrained_reference *model, kiln_outcome *outcome) {
    size_t state_bytes = model->image->qubo->size * sizeof *model->state;
    if (reached_target(model)) {
        outcome->stop = KILN_STOP_TARGET;
    } else {
        outcome->stop = kiln_constrained_done(model) ? KILN_STOP_FINISHED : KILN_STOP_ABORTED;
    }
    outcome->iterations = model->iteration;
    outcome->cycles = 0;
    outcome->best_energy = model->best_energy;
    outcome->best_feasible = model->best_feasible;
    outcome->last_energy = model->energy;
    memcpy(outcome->best, model->best, state_bytes);
    if (outcome->last) {
        memcpy(outcome->last, model->state, state_bytes);
    }
    if (outcome->details) {
        *(kiln_row_states *)outcome->details = model->rows;
    }
}
