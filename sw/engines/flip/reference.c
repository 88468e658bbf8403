#include "engines/flip/reference.h"

#include <stdlib.h>
#include <string.h>

enum { TRIALS_BETWEEN_POLLS = 1 << 18 };

static int64_t delta_energy(const kiln_reference *model, uint32_t variable) {
    return model->state[variable] ? -model->field[variable] : model->field[variable];
}

static void flip(kiln_reference *model, uint32_t variable) {
    model->energy += delta_energy(model, variable);
    model->state[variable] ^= 1;
    bool now_set = model->state[variable];
    kiln_one_hot_flip(&model->one_hot, variable, now_set);

    kiln_image_row(model->image, variable, model->couplings);
    for (uint32_t j = 0; j < model->image->size; j++) {
        model->field[j] += now_set ? model->couplings[j] : -model->couplings[j];
    }
}

static void keep_as_best(kiln_reference *model) {
    memcpy(model->best, model->state, model->image->size * sizeof *model->best);
    model->best_energy = model->energy;
    model->best_feasible = model->one_hot.violations == 0;
}

kiln_reference *kiln_reference_new(const kiln_image *image, const kiln_job *job,
                                   unsigned field_bits, kiln_error *error) {
    kiln_reference *model = kiln_allocate(1, sizeof *model, error);
    if (!model) {
        return NULL;
    }
    *model = (kiln_reference){
        .image = image,
        .job = *job,
        .offset_limit = kiln_offset_limit(field_bits),
        .key = job->key,
        .state = kiln_allocate(image->size, sizeof *model->state, error),
        .field = kiln_allocate(image->size, sizeof *model->field, error),
        .one_hot = kiln_one_hot_empty(kiln_flip_details_of(job).one_hot_side),
        .best = kiln_allocate(image->size, sizeof *model->best, error),
        .accepted = kiln_allocate(image->size, sizeof *model->accepted, error),
        .couplings = kiln_allocate(image->size, sizeof *model->couplings, error),
    };
    if (!model->state || !model->field || !model->best || !model->accepted || !model->couplings) {
        kiln_reference_free(model);
        return NULL;
    }
    memcpy(model->field, kiln_flip_bias(job, image), image->size * sizeof *model->field);
    for (uint32_t j = 0; job->start && j < image->size; j++) {
        if (job->start[j]) {
            flip(model, j);
        }
    }
    keep_as_best(model);
    return model;
}

void kiln_reference_free(kiln_reference *model) {
    if (model) {
        free(model->state);
        free(model->field);
        free(model->best);
        free(model->accepted);
        free(model->couplings);
        free(model);
    }
}

static bool reached_target(const kiln_reference *model) {
    return model->job.has_target && model->best_feasible && model->best_energy <= model->job.target;
}

bool kiln_reference_done(const kiln_reference *model) {
    return reached_target(model) || model->iteration == model->job.schedule.iterations;
}

kiln_step kiln_reference_step(kiln_reference *model) {
    uint64_t level = kiln_schedule_level(&model->job.schedule, model->iteration);
    kiln_temperature temperature = kiln_temperature_at(level);

    // By how much a flip passes is exponentially distributed whatever its dE, so the largest margin
    // is a uniform choice among the accepted.
    int32_t chosen = -1;
    int32_t chosen_margin = -1;
    for (uint32_t j = 0; j < model->image->size; j++) {
        int32_t margin =
            kiln_margin(model->key, j, delta_energy(model, j), model->offset, temperature);
        model->accepted[j] = margin >= 0;
        if (margin > chosen_margin) {
            chosen = (int32_t)j;
            chosen_margin = margin;
        }
    }

    if (chosen >= 0) {
        flip(model, (uint32_t)chosen);
        model->offset = 0;
        if (kiln_beats_best(model->one_hot.violations == 0, model->energy, model->best_feasible,
                            model->best_energy)) {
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

void kiln_reference_outcome(const kiln_reference *model, kiln_outcome *outcome) {
    outcome->stop = reached_target(model)        ? KILN_STOP_TARGET
                    : kiln_reference_done(model) ? KILN_STOP_FINISHED
                                                 : KILN_STOP_ABORTED;
    outcome->iterations = model->iteration;
    outcome->cycles = 0;
    outcome->best_energy = model->best_energy;
    outcome->best_feasible = model->best_feasible;
    outcome->last_energy = model->energy;
    memcpy(outcome->best, model->best, model->image->size * sizeof *model->best);
    if (outcome->last) {
        memcpy(outcome->last, model->state, model->image->size * sizeof *model->state);
    }
}

bool kiln_reference_run(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                        kiln_outcome *outcome, kiln_error *error) {
    kiln_reference *model = kiln_reference_new(image, job, field_bits, error);
    if (!model) {
        return false;
    }
    uint64_t poll_period = TRIALS_BETWEEN_POLLS / image->size + 1;
    while (!kiln_reference_done(model)) {
        kiln_reference_step(model);
        if (model->iteration % poll_period == 0 && job->keep_going &&
            !job->keep_going(job->context, model->iteration)) {
            break;
        }
    }
    kiln_reference_outcome(model, outcome);
    kiln_reference_free(model);
    return true;
}
