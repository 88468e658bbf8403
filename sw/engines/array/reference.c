#include "engines/array/reference.h"

#include <stdlib.h>
#include <string.h>

enum { TRIALS_BETWEEN_POLLS = 1 << 18 };

static size_t state_bytes(const kiln_array_reference *model) {
    return kiln_array_state_words(model->image->size) * sizeof(uint32_t);
}

static bool beats(kiln_array_best challenger, kiln_array_best holder) {
    return kiln_beats_best(challenger.feasible, challenger.energy, holder.feasible, holder.energy);
}

static uint32_t winner(const kiln_array_reference *model) {
    uint32_t leader = 0;
    for (uint32_t r = 1; r < KILN_ARRAY_REPLICAS; r++) {
        if (beats(model->replicas[r].best, model->replicas[leader].best)) {
            leader = r;
        }
    }
    return leader;
}

static bool target_is_met(const kiln_array_reference *model) {
    kiln_array_best best = model->replicas[winner(model)].best;
    return model->job.has_target && best.feasible && best.energy <= model->job.target;
}

// Draws the next batch of thresholds into `place`, at the temperature of `iteration`.
static void draw_batch(kiln_array_reference *model, uint32_t place, uint64_t iteration) {
    kiln_temperature temperature =
        kiln_temperature_at(kiln_schedule_level(&model->job.schedule, iteration));
    int32_t *batch = &model->thresholds[(size_t)place * model->shape.lanes];
    for (uint32_t lane = 0; lane < model->shape.lanes; lane++) {
        batch[lane] = kiln_array_threshold(kiln_draw(model->next_key, lane), temperature,
                                           model->shape.field_bits);
    }
    model->keys[place] = model->next_key;
    model->next_key = kiln_next_key(model->next_key);
}

// An iteration reads into the first batch of the next, which is therefore already drawn.
static void draw_batches(kiln_array_reference *model) {
    size_t lanes = model->shape.lanes;
    if (model->iteration == 0) {
        draw_batch(model, 0, 0);
    } else {
        memcpy(model->thresholds, &model->thresholds[model->passes * lanes],
               lanes * sizeof *model->thresholds);
        model->keys[0] = model->keys[model->passes];
    }
    for (uint32_t pass = 1; pass < model->passes; pass++) {
        draw_batch(model, pass, model->iteration);
    }
    draw_batch(model, model->passes, model->iteration + 1);
}

// A tile's thresholds move on by one lane from each replica to the next.
static int32_t threshold(const kiln_array_reference *model, uint32_t replica, uint32_t variable) {
    uint32_t tile_start = variable - variable % KILN_ARRAY_TILE_LANES;
    uint32_t place = variable % KILN_ARRAY_TILE_LANES + replica;
    uint32_t batches_ahead = place / KILN_ARRAY_TILE_LANES;
    return model->thresholds[batches_ahead * model->shape.lanes + tile_start +
                             place % KILN_ARRAY_TILE_LANES];
}

static int32_t change_of_energy(const kiln_array_replica *replica, uint32_t variable) {
    int32_t field = replica->field[variable];
    return kiln_array_state_bit(replica->state, variable) ? -field : field;
}

static void try_every_flip(kiln_array_reference *model, uint32_t r) {
    kiln_array_replica *replica = &model->replicas[r];
    int32_t relief = (int32_t)(replica->offset >> KILN_OFFSET_FRACTION_BITS);
    for (uint32_t j = 0; j < model->image->size; j++) {
        replica->changes[j] = change_of_energy(replica, j);
        replica->limits[j] = threshold(model, r, j) + relief;
        replica->accepted[j] = replica->changes[j] <= replica->limits[j];
    }
}

static uint32_t count_accepted(const uint8_t *accepted, uint32_t from, uint32_t to) {
    uint32_t count = 0;
    for (uint32_t j = from; j < to; j++) {
        count += accepted[j];
    }
    return count;
}

// The accepted flip of this rank among those from `from` up to `to`, if there are that many.
static int32_t find_accepted(const uint8_t *accepted, uint32_t from, uint32_t to, uint32_t rank) {
    for (uint32_t j = from; j < to; j++) {
        if (accepted[j] && rank-- == 0) {
            return (int32_t)j;
        }
    }
    return KILN_ARRAY_NONE;
}

// Reservoir sampling: a pass takes the choice over in proportion to its share of the count so far.
static int32_t choose_uniformly(const kiln_array_reference *model, uint32_t r) {
    const uint8_t *accepted = model->replicas[r].accepted;
    int32_t chosen = KILN_ARRAY_NONE;
    uint32_t count = 0;
    for (uint32_t pass = 0; pass < model->passes; pass++) {
        uint32_t from = pass * model->shape.lanes;
        uint32_t to = KILN_MIN(from + model->shape.lanes, model->image->size);
        count += count_accepted(accepted, from, to);
        uint32_t draw = kiln_draw(model->keys[pass], model->shape.lanes + r);
        int32_t found = find_accepted(accepted, from, to, kiln_array_rank(draw, count));
        if (found != KILN_ARRAY_NONE) {
            chosen = found;
        }
    }
    return chosen;
}

static int32_t choose_by_scan(const kiln_array_replica *replica, uint32_t size) {
    int32_t ahead = find_accepted(replica->accepted, (uint32_t)(replica->last_flip + 1), size, 0);
    return ahead != KILN_ARRAY_NONE ? ahead : find_accepted(replica->accepted, 0, size, 0);
}

static void flip(const kiln_array_image *image, kiln_array_replica *replica, uint32_t variable) {
    replica->energy += change_of_energy(replica, variable);
    replica->state[variable / 32] ^= UINT32_C(1) << (variable % 32);
    replica->last_flip = (int32_t)variable;
    bool now_set = kiln_array_state_bit(replica->state, variable);
    kiln_one_hot_flip(&replica->one_hot, variable, now_set);

    const int16_t *row = &image->couplings[variable * image->stride];
    for (uint32_t j = 0; j < image->size; j++) {
        replica->field[j] += now_set ? row[j] : -row[j];
    }
}

static void keep_if_best(const kiln_array_reference *model, kiln_array_replica *replica) {
    kiln_array_best present = {replica->energy, replica->one_hot.violations == 0};
    if (beats(present, replica->best)) {
        replica->best = present;
        memcpy(replica->best_state, replica->state, state_bytes(model));
    }
}

static void iterate(kiln_array_reference *model, uint32_t r) {
    kiln_array_replica *replica = &model->replicas[r];
    try_every_flip(model, r);
    replica->chosen = model->job.selection == KILN_ARRAY_SCAN
                          ? choose_by_scan(replica, model->image->size)
                          : choose_uniformly(model, r);
    if (replica->chosen == KILN_ARRAY_NONE) {
        replica->offset = KILN_MIN(replica->offset + model->job.schedule.offset_step,
                                   kiln_offset_limit(model->shape.field_bits));
        return;
    }
    flip(model->image, replica, (uint32_t)replica->chosen);
    replica->offset = 0;
    keep_if_best(model, replica);
}

static void restart(const kiln_array_reference *model, kiln_array_replica *replica) {
    memset(replica->state, 0, state_bytes(model));
    memcpy(replica->field, model->image->bias, model->image->size * sizeof *replica->field);
    replica->energy = 0;
    replica->offset = 0;
    replica->last_flip = KILN_ARRAY_NONE;
    replica->one_hot = kiln_one_hot_empty(model->job.one_hot_side);
}

void kiln_array_reference_step(kiln_array_reference *model) {
    // News of the target takes an iteration to reach the pipeline.
    bool is_last = target_is_met(model);

    draw_batches(model);
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        if (model->iteration == 0) {
            restart(model, &model->replicas[r]);
        }
        iterate(model, r);
    }
    model->iterations_done++;
    model->iteration++;

    model->stopped_by_target = is_last;
    if (model->iteration == model->job.schedule.iterations) {
        model->anneals_done++;
        model->iteration = 0;
    }
}

bool kiln_array_reference_done(const kiln_array_reference *model) {
    bool between_anneals = model->iteration == 0;
    return model->stopped_by_target || (between_anneals && target_is_met(model)) ||
           model->anneals_done == model->job.anneals || model->job.schedule.iterations == 0;
}

void kiln_array_reference_outcome(const kiln_array_reference *model, kiln_array_outcome *outcome) {
    if (target_is_met(model)) {
        outcome->stop = KILN_STOP_TARGET;
    } else {
        outcome->stop = kiln_array_reference_done(model) ? KILN_STOP_FINISHED : KILN_STOP_ABORTED;
    }
    outcome->iterations = model->iterations_done;
    outcome->cycles = 0;
    outcome->winner = winner(model);
    size_t words = kiln_array_state_words(model->image->size);
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        outcome->best[r] = model->replicas[r].best;
        memcpy(&outcome->states[r * words], model->replicas[r].best_state, state_bytes(model));
    }
}

static bool allocate_replica(kiln_array_replica *replica, uint32_t size, kiln_error *error) {
    uint32_t words = kiln_array_state_words(size);
    replica->state = kiln_allocate(words, sizeof *replica->state, error);
    replica->best_state = kiln_allocate(words, sizeof *replica->best_state, error);
    replica->field = kiln_allocate(size, sizeof *replica->field, error);
    replica->changes = kiln_allocate(size, sizeof *replica->changes, error);
    replica->limits = kiln_allocate(size, sizeof *replica->limits, error);
    replica->accepted = kiln_allocate(size, sizeof *replica->accepted, error);
    return replica->state && replica->best_state && replica->field && replica->changes &&
           replica->limits && replica->accepted;
}

kiln_array_reference *kiln_array_reference_new(kiln_array_shape shape,
                                               const kiln_array_image *image,
                                               const kiln_array_job *job, kiln_error *error) {
    kiln_array_reference *model = kiln_allocate(1, sizeof *model, error);
    if (!model) {
        return NULL;
    }
    model->shape = shape;
    model->image = image;
    model->job = *job;
    model->passes = kiln_array_passes(shape, image->size);
    model->next_key = job->key;

    size_t batches = (size_t)model->passes + 1;
    model->thresholds = kiln_allocate(batches * shape.lanes, sizeof *model->thresholds, error);
    model->keys = kiln_allocate(batches, sizeof *model->keys, error);
    bool allocated = model->thresholds && model->keys;
    for (uint32_t r = 0; allocated && r < KILN_ARRAY_REPLICAS; r++) {
        allocated = allocate_replica(&model->replicas[r], image->size, error);
        model->replicas[r].best.feasible = job->one_hot_side == 0;
    }
    if (!allocated) {
        kiln_array_reference_free(model);
        return NULL;
    }
    return model;
}

void kiln_array_reference_free(kiln_array_reference *model) {
    if (!model) {
        return;
    }
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        free(model->replicas[r].state);
        free(model->replicas[r].best_state);
        free(model->replicas[r].field);
        free(model->replicas[r].changes);
        free(model->replicas[r].limits);
        free(model->replicas[r].accepted);
    }
    free(model->thresholds);
    free(model->keys);
    free(model);
}

bool kiln_array_reference_run(kiln_array_shape shape, const kiln_array_image *image,
                              const kiln_array_job *job, kiln_array_outcome *outcome,
                              kiln_error *error) {
    kiln_array_reference *model = kiln_array_reference_new(shape, image, job, error);
    if (!model) {
        return false;
    }
    uint64_t poll_period = TRIALS_BETWEEN_POLLS / (KILN_ARRAY_REPLICAS * image->size) + 1;
    while (!kiln_array_reference_done(model)) {
        kiln_array_reference_step(model);
        if (model->iterations_done % poll_period == 0 && job->keep_going &&
            !job->keep_going(job->context, model->iterations_done)) {
            break;
        }
    }
    kiln_array_reference_outcome(model, outcome);
    kiln_array_reference_free(model);
    return true;
}
