// The trace port shows three events for each replica in turn: its trials, a pass at a time; the
// step that it then takes; and the energy that this leads to. The model makes an iteration when
// replica 0 steps, so trials that the RTL drops at the end of a job are never asked of it.
#include "engines/array/lockstep.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "device/mismatch.h"
#include "engines/array/reference.h"

typedef struct {
    // The RTL's latest trials.
    uint32_t tried; // variables, counting from 0 without a gap
    int32_t *changes, *limits;
    uint8_t *accepted;

    // What the model reached, until the RTL has weighed its own state.
    bool awaits_energy;
    uint64_t iteration;
    kiln_array_best expected;
} replica_record;

typedef struct {
    kiln_array_reference *model;
    uint32_t slots; // variables, rounded up to whole passes
    uint32_t next_to_try, next_to_step, next_to_offer;
    replica_record replicas[KILN_ARRAY_REPLICAS];

    uint8_t *packed; // a pass's numbers, with room to read past the end
    uint32_t *states;
} array_lockstep;

void *kiln_array_lockstep_new(const kiln_driver *driver, const void *image, const kiln_job *job,
                              kiln_error *error) {
    array_lockstep *lockstep = kiln_allocate(1, sizeof *lockstep, error);
    if (!lockstep) {
        return NULL;
    }
    kiln_array_shape shape = {driver->lanes, driver->field_bits};
    uint32_t slots = kiln_array_passes(shape, driver->size) * shape.lanes;
    size_t state_words = (size_t)KILN_ARRAY_REPLICAS * kiln_array_state_words(driver->size);
    lockstep->model = kiln_array_reference_new(shape, image, job->details, error);
    lockstep->slots = slots;
    lockstep->packed = kiln_allocate(shape.lanes + 2, sizeof(int32_t), error);
    lockstep->states = kiln_allocate(state_words, sizeof *lockstep->states, error);

    bool allocated = lockstep->model && lockstep->packed && lockstep->states;
    for (uint32_t r = 0; allocated && r < KILN_ARRAY_REPLICAS; r++) {
        replica_record *rtl = &lockstep->replicas[r];
        rtl->changes = kiln_allocate(slots, sizeof *rtl->changes, error);
        rtl->limits = kiln_allocate(slots, sizeof *rtl->limits, error);
        rtl->accepted = kiln_allocate(slots, sizeof *rtl->accepted, error);
        allocated = rtl->changes && rtl->limits && rtl->accepted;
    }
    if (!allocated) {
        kiln_array_lockstep_free(lockstep);
        return NULL;
    }
    return lockstep;
}

void kiln_array_lockstep_free(void *checker) {
    array_lockstep *lockstep = checker;
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        free(lockstep->replicas[r].changes);
        free(lockstep->replicas[r].limits);
        free(lockstep->replicas[r].accepted);
    }
    kiln_array_reference_free(lockstep->model);
    free(lockstep->packed);
    free(lockstep->states);
    free(lockstep);
}

static uint32_t take_turn(uint32_t *next) {
    uint32_t replica = *next;
    *next = (replica + 1) % KILN_ARRAY_REPLICAS;
    return replica;
}

static bool fail_at(const array_lockstep *lockstep, const char *rtl, const char *model,
                    kiln_error *error) {
    kiln_mismatch table = {0};
    kiln_mismatch_add(&table, "next event", kiln_value_format("%s", rtl),
                      kiln_value_format("%s", model));
    uint64_t done = lockstep->model->iterations_done;
    return kiln_mismatch_check(&table, kiln_value_format("after %" PRIu64 " iterations", done).text,
                               error);
}

static bool check_table(const kiln_mismatch *table, uint32_t replica, uint64_t iteration,
                        kiln_error *error) {
    return kiln_mismatch_check(
        table,
        kiln_value_format("in iteration %" PRIu64 " of replica %" PRIu32, iteration, replica).text,
        error);
}

static void unpack(array_lockstep *lockstep, const void *port, bool is_signed, int32_t *values) {
    kiln_array_shape shape = lockstep->model->shape;
    uint32_t mask = (UINT32_C(1) << shape.field_bits) - 1;
    uint32_t sign = is_signed ? UINT32_C(1) << (shape.field_bits - 1) : 0;
    memcpy(lockstep->packed, port, shape.lanes * shape.field_bits / 8);
    for (uint32_t lane = 0; lane < shape.lanes; lane++) {
        uint32_t first_bit = lane * shape.field_bits;
        uint64_t window;
        memcpy(&window, &lockstep->packed[first_bit / 8], sizeof window);
        uint32_t bits = (uint32_t)(window >> (first_bit % 8)) & mask;
        values[lane] = (int32_t)(bits ^ sign) - (int32_t)sign;
    }
}

static void note_trials(array_lockstep *lockstep, const kiln_trace_port *trace) {
    replica_record *rtl = &lockstep->replicas[take_turn(&lockstep->next_to_try)];
    uint32_t lanes = lockstep->model->shape.lanes;
    uint32_t base = trace->base;
    if ((base != 0 && base != rtl->tried) || base >= lockstep->slots) {
        return;
    }
    rtl->tried = base + lanes;
    unpack(lockstep, trace->deltas, true, &rtl->changes[base]);
    unpack(lockstep, trace->record, false, &rtl->limits[base]);
    const uint8_t *accepted = trace->accepted;
    for (uint32_t lane = 0; lane < lanes; lane++) {
        rtl->accepted[base + lane] = accepted[lane / 8] >> (lane % 8) & 1;
    }
}

static bool same_trials(const array_lockstep *lockstep, uint32_t r) {
    const replica_record *rtl = &lockstep->replicas[r];
    const kiln_array_replica *model = &lockstep->model->replicas[r];
    size_t size = lockstep->model->image->size;
    return rtl->tried == lockstep->slots &&
           memcmp(rtl->changes, model->changes, size * sizeof *rtl->changes) == 0 &&
           memcmp(rtl->limits, model->limits, size * sizeof *rtl->limits) == 0 &&
           memcmp(rtl->accepted, model->accepted, size) == 0 &&
           !memchr(&rtl->accepted[size], 1, lockstep->slots - size);
}

static void add_first_difference(kiln_mismatch *table, const char *what, const int32_t *rtl,
                                 const int32_t *model, uint32_t size) {
    for (uint32_t j = 0; j < size; j++) {
        if (rtl[j] != model[j]) {
            kiln_mismatch_add_integers(
                table, kiln_value_format("%s of flip %" PRIu32, what, j).text, rtl[j], model[j]);
            return;
        }
    }
}

static void add_trials(kiln_mismatch *table, const array_lockstep *lockstep, uint32_t r) {
    const replica_record *rtl = &lockstep->replicas[r];
    const kiln_array_replica *model = &lockstep->model->replicas[r];
    uint32_t size = lockstep->model->image->size;
    kiln_mismatch_add_integers(table, "lanes tried", rtl->tried, lockstep->slots);
    add_first_difference(table, "dE", rtl->changes, model->changes, size);
    add_first_difference(table, "limit", rtl->limits, model->limits, size);

    uint32_t first = 0;
    while (first < size && rtl->accepted[first] == model->accepted[first]) {
        first++;
    }
    bool spare_lane_accepted = memchr(&rtl->accepted[size], 1, lockstep->slots - size);
    first = first < size || spare_lane_accepted ? first : 0;
    kiln_mismatch_add(table, "accepted", kiln_value_set(rtl->accepted, first, lockstep->slots),
                      kiln_value_set(model->accepted, first, size));
}

static kiln_value_text chosen_text(int32_t chosen) {
    return chosen == KILN_ARRAY_NONE ? kiln_value_format("none") : kiln_value_integer(chosen);
}

static bool check_step(array_lockstep *lockstep, const kiln_trace_port *trace, kiln_error *error) {
    uint32_t r = take_turn(&lockstep->next_to_step);
    replica_record *rtl = &lockstep->replicas[r];
    if (rtl->awaits_energy) {
        return fail_at(lockstep, "another iteration", "an energy", error);
    }
    if (r == 0 && kiln_array_reference_done(lockstep->model)) {
        return fail_at(lockstep, "another iteration", "the end of the job", error);
    }
    if (r == 0) {
        kiln_array_reference_step(lockstep->model);
    }
    const kiln_array_replica *model = &lockstep->model->replicas[r];
    rtl->awaits_energy = true;
    rtl->iteration = lockstep->model->iterations_done - 1;
    rtl->expected = (kiln_array_best){model->energy, model->one_hot.violations == 0};

    int32_t chosen = trace->moved ? trace->chosen : KILN_ARRAY_NONE;
    kiln_offset offset = (kiln_offset)trace->offset[1] << 32 | trace->offset[0];
    if (same_trials(lockstep, r) && chosen == model->chosen && offset == model->offset) {
        rtl->tried = 0;
        return true;
    }
    kiln_mismatch table = {0};
    add_trials(&table, lockstep, r);
    kiln_mismatch_add(&table, "chosen", chosen_text(chosen), chosen_text(model->chosen));
    kiln_mismatch_add(&table, "offset", kiln_value_offset(offset),
                      kiln_value_offset(model->offset));
    return check_table(&table, r, rtl->iteration, error);
}

static bool check_energy(array_lockstep *lockstep, const kiln_trace_port *trace,
                         kiln_error *error) {
    uint32_t r = take_turn(&lockstep->next_to_offer);
    replica_record *rtl = &lockstep->replicas[r];
    if (!rtl->awaits_energy) {
        return fail_at(lockstep, "an energy", "an iteration", error);
    }
    rtl->awaits_energy = false;
    if (trace->energy == rtl->expected.energy && trace->feasible == rtl->expected.feasible) {
        return true;
    }
    kiln_mismatch table = {0};
    kiln_mismatch_add_integers(&table, "energy", trace->energy, rtl->expected.energy);
    kiln_mismatch_add_integers(&table, "feasible", trace->feasible, rtl->expected.feasible);
    return check_table(&table, r, rtl->iteration, error);
}

bool kiln_array_lockstep_observe(void *checker, const kiln_trace_port *trace, kiln_error *error) {
    array_lockstep *lockstep = checker;
    if (trace->step && !check_step(lockstep, trace, error)) {
        return false;
    }
    if (trace->tried) {
        note_trials(lockstep, trace);
    }
    return !trace->offer || check_energy(lockstep, trace, error);
}

// Adds the first replica whose best differs, if any does.
static void add_bests(kiln_mismatch *table, const kiln_array_outcome *rtl,
                      const kiln_array_outcome *model, uint32_t words) {
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        const uint32_t *rtl_state = &rtl->states[(size_t)r * words];
        const uint32_t *model_state = &model->states[(size_t)r * words];
        uint32_t j = 0;
        while (j < 32 * words - 1 &&
               kiln_array_state_bit(rtl_state, j) == kiln_array_state_bit(model_state, j)) {
            j++;
        }
        bool rtl_bit = kiln_array_state_bit(rtl_state, j);
        bool model_bit = kiln_array_state_bit(model_state, j);
        if (rtl_bit != model_bit || rtl->best[r].energy != model->best[r].energy ||
            rtl->best[r].feasible != model->best[r].feasible) {
            kiln_mismatch_add_integers(table, "replica", r, r);
            kiln_mismatch_add_integers(table, "its best energy", rtl->best[r].energy,
                                       model->best[r].energy);
            kiln_mismatch_add_integers(table, "its best is feasible", rtl->best[r].feasible,
                                       model->best[r].feasible);
            kiln_mismatch_add_integers(table, kiln_value_format("its best[%" PRIu32 "]", j).text,
                                       rtl_bit, model_bit);
            return;
        }
    }
}

bool kiln_array_lockstep_conclude(void *checker, const kiln_outcome *outcome, bool aborted,
                                  kiln_error *error) {
    array_lockstep *lockstep = checker;
    if (lockstep->next_to_step != 0 || lockstep->replicas[KILN_ARRAY_REPLICAS - 1].awaits_energy) {
        return fail_at(lockstep, "the end of the job", "the other replicas", error);
    }
    if (!aborted && !kiln_array_reference_done(lockstep->model)) {
        return fail_at(lockstep, "the end of the job", "another iteration", error);
    }
    const kiln_array_outcome *rtl = outcome->details;
    kiln_array_outcome model = {.states = lockstep->states};
    kiln_array_reference_outcome(lockstep->model, &model);
    kiln_array_best best = model.best[model.winner];

    kiln_mismatch table = {0};
    kiln_mismatch_add(&table, "the job", kiln_value_stop(rtl->stop), kiln_value_stop(model.stop));
    kiln_mismatch_add_integers(&table, "iterations", (int64_t)rtl->iterations,
                               (int64_t)model.iterations);
    kiln_mismatch_add_integers(&table, "winner", rtl->winner, model.winner);
    kiln_mismatch_add_integers(&table, "best energy", outcome->best_energy, best.energy);
    kiln_mismatch_add_integers(&table, "best is feasible", outcome->best_feasible, best.feasible);
    add_bests(&table, rtl, &model, kiln_array_state_words(lockstep->model->image->size));
    return kiln_mismatch_check(&table, "at the end of the job", error);
}
