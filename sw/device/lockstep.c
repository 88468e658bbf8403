#include "device/lockstep.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "device/mismatch.h"

// What one side did in an iteration.
typedef struct {
    uint32_t tried; // moves, counting from 0 without a gap
    uint8_t *accepted;
    int64_t *deltas;
    int32_t chosen;
    uint64_t level;
    kiln_offset offset;
    int64_t energy;
    bool feasible;
} record;

typedef struct {
    const kiln_stepper *stepper;
    void *reference;
    uint32_t size, moves, lanes, field_bits;
    uint32_t slots; // moves, rounded up to whole groups
    uint64_t iteration;

    // An iteration's energy comes while the next is being tried, so the RTL needs two records.
    record trying, ended, model;
    bool awaiting_energy;

    uint8_t *packed; // a group's deltas, with room to read past the end
    uint16_t *states;
} kiln_lockstep;

static bool allocate_record(record *side, uint32_t slots, kiln_error *error) {
    side->accepted = kiln_allocate(slots, sizeof *side->accepted, error);
    side->deltas = kiln_allocate(slots, sizeof *side->deltas, error);
    return side->accepted && side->deltas;
}

void *kiln_lockstep_new(const kiln_driver *driver, const kiln_stepper *stepper, void *model,
                        uint32_t moves, kiln_error *error) {
    if (!model) {
        return NULL;
    }
    kiln_lockstep *lockstep = kiln_allocate(1, sizeof *lockstep, error);
    if (!lockstep) {
        stepper->free(model);
        return NULL;
    }
    uint32_t slots = (moves + driver->lanes - 1) / driver->lanes * driver->lanes;
    *lockstep = (kiln_lockstep){
        .stepper = stepper,
        .reference = model,
        .size = driver->size,
        .moves = moves,
        .lanes = driver->lanes,
        .field_bits = driver->field_bits,
        .slots = slots,
        .packed = kiln_allocate(driver->lanes + 2, sizeof(int64_t), error),
        .states = kiln_allocate(2 * (size_t)driver->size, sizeof *lockstep->states, error),
    };
    if (!lockstep->packed || !lockstep->states ||
        !allocate_record(&lockstep->trying, slots, error) ||
        !allocate_record(&lockstep->ended, slots, error) ||
        !allocate_record(&lockstep->model, slots, error)) {
        kiln_lockstep_free(lockstep);
        return NULL;
    }
    return lockstep;
}

void kiln_lockstep_free(void *checker) {
    kiln_lockstep *lockstep = checker;
    lockstep->stepper->free(lockstep->reference);
    record *records[] = {&lockstep->trying, &lockstep->ended, &lockstep->model};
    for (size_t i = 0; i < KILN_COUNT(records); i++) {
        free(records[i]->accepted);
        free(records[i]->deltas);
    }
    free(lockstep->packed);
    free(lockstep->states);
    free(lockstep);
}

static int64_t unpack(const uint8_t *packed, uint32_t index, uint32_t bits) {
    kiln_int128 window;
    memcpy(&window, packed + index * bits / 8, sizeof window);
    uint64_t low = (uint64_t)(window >> (index * bits % 8));
    return (int64_t)(low << (64 - bits)) >> (64 - bits);
}

static void note_group(kiln_lockstep *lockstep, const kiln_trace_port *trace) {
    record *rtl = &lockstep->trying;
    uint32_t base = trace->base;
    if ((base != 0 && base != rtl->tried) || base >= lockstep->slots) {
        return;
    }
    rtl->tried = base + lockstep->lanes;
    const uint8_t *accepted = trace->accepted;
    memcpy(lockstep->packed, trace->deltas, (lockstep->lanes * lockstep->field_bits + 7) / 8);
    for (uint32_t lane = 0; lane < lockstep->lanes; lane++) {
        rtl->accepted[base + lane] = accepted[lane / 8] >> (lane % 8) & 1;
        rtl->deltas[base + lane] = unpack(lockstep->packed, lane, lockstep->field_bits);
    }
}

static bool fail_at(const kiln_lockstep *lockstep, const char *rtl, const char *model,
                    kiln_error *error) {
    kiln_mismatch table = {0};
    kiln_mismatch_add(&table, "next event", kiln_value_format("%s", rtl),
                      kiln_value_format("%s", model));
    return kiln_mismatch_check(
        &table, kiln_value_format("after %" PRIu64 " iterations", lockstep->iteration).text, error);
}

static bool note_step(kiln_lockstep *lockstep, const kiln_trace_port *trace, kiln_error *error) {
    if (lockstep->awaiting_energy) {
        return fail_at(lockstep, "another iteration", "an energy", error);
    }
    if (lockstep->stepper->done(lockstep->reference)) {
        return fail_at(lockstep, "another iteration", "the end of the run", error);
    }
    record rtl = lockstep->trying;
    rtl.chosen = trace->moved ? trace->chosen : -1;
    rtl.level = trace->level;
    rtl.offset = (kiln_offset)trace->offset[2] << 64 | (kiln_offset)trace->offset[1] << 32 |
                 trace->offset[0];
    lockstep->trying = lockstep->ended;
    lockstep->trying.tried = 0;
    lockstep->ended = rtl;
    lockstep->awaiting_energy = true;
    return true;
}

// The first move whose change of energy differs, or the number of moves.
static uint32_t first_wrong_delta(const kiln_lockstep *lockstep, const record *rtl) {
    const int64_t *wanted = lockstep->model.deltas;
    uint32_t move = 0;
    while (move < lockstep->moves &&
           (rtl->deltas[move] == wanted[move] || wanted[move] == KILN_ANY_DELTA)) {
        move++;
    }
    return move;
}

static void add_deltas(kiln_mismatch *table, const kiln_lockstep *lockstep, const record *rtl) {
    kiln_mismatch_add_integers(table, "moves tried", KILN_MIN(rtl->tried, lockstep->moves),
                               lockstep->moves);
    uint32_t move = first_wrong_delta(lockstep, rtl);
    if (move < lockstep->moves) {
        kiln_mismatch_add_integers(table, kiln_value_format("dE of move %" PRIu32, move).text,
                                   rtl->deltas[move], lockstep->model.deltas[move]);
    }
}

static void add_state(kiln_mismatch *table, const record *rtl, const record *model) {
    kiln_mismatch_add_integers(table, "energy", rtl->energy, model->energy);
    kiln_mismatch_add_integers(table, "feasible", rtl->feasible, model->feasible);
}

static kiln_value_text chosen_text(int32_t chosen) {
    return chosen < 0 ? kiln_value_format("none") : kiln_value_integer(chosen);
}

static bool report_iteration(const kiln_lockstep *lockstep, kiln_error *error) {
    const record *rtl = &lockstep->ended;
    const record *model = &lockstep->model;
    uint32_t first = 0;
    while (first < lockstep->slots && rtl->accepted[first] == model->accepted[first]) {
        first++;
    }
    first = first < lockstep->slots ? first : 0;

    kiln_mismatch table = {0};
    kiln_mismatch_add(&table, "temperature", kiln_value_level(rtl->level),
                      kiln_value_level(model->level));
    add_deltas(&table, lockstep, rtl);
    kiln_mismatch_add(&table, "accepted", kiln_value_set(rtl->accepted, first, lockstep->slots),
                      kiln_value_set(model->accepted, first, lockstep->slots));
    kiln_mismatch_add(&table, "chosen", chosen_text(rtl->chosen), chosen_text(model->chosen));
    kiln_mismatch_add(&table, "offset", kiln_value_offset(rtl->offset),
                      kiln_value_offset(model->offset));
    add_state(&table, rtl, model);
    return kiln_mismatch_check(
        &table, kiln_value_format("in iteration %" PRIu64, lockstep->iteration).text, error);
}

// Steps the model, and compares all but the state that this leads to.
static bool same_iteration(kiln_lockstep *lockstep) {
    const record *rtl = &lockstep->ended;
    record *model = &lockstep->model;
    kiln_step step = lockstep->stepper->step(lockstep->reference, model->deltas);
    memcpy(model->accepted, step.accepted, lockstep->moves);
    model->chosen = step.chosen;
    model->level = step.level;
    model->offset = step.offset;
    return rtl->tried >= lockstep->moves && first_wrong_delta(lockstep, rtl) == lockstep->moves &&
           memcmp(rtl->accepted, model->accepted, lockstep->slots) == 0 &&
           rtl->chosen == model->chosen && rtl->level == model->level &&
           rtl->offset == model->offset;
}

static bool note_offer(kiln_lockstep *lockstep, const kiln_trace_port *trace, kiln_error *error) {
    record *rtl = &lockstep->ended;
    record *model = &lockstep->model;
    bool stepped = lockstep->awaiting_energy;
    bool same = !stepped || same_iteration(lockstep);
    rtl->energy = trace->energy;
    rtl->feasible = trace->feasible;
    model->feasible = lockstep->stepper->weigh(lockstep->reference, &model->energy);
    if (same && rtl->energy == model->energy && rtl->feasible == model->feasible) {
        lockstep->iteration += stepped;
        lockstep->awaiting_energy = false;
        return true;
    }
    if (stepped) {
        return report_iteration(lockstep, error);
    }
    kiln_mismatch table = {0};
    add_state(&table, rtl, model);
    return kiln_mismatch_check(
        &table, kiln_value_format("before iteration %" PRIu64, lockstep->iteration).text, error);
}

bool kiln_lockstep_observe(void *checker, const kiln_trace_port *trace, kiln_error *error) {
    kiln_lockstep *lockstep = checker;
    if (trace->step && !note_step(lockstep, trace, error)) {
        return false;
    }
    if (trace->tried) {
        note_group(lockstep, trace);
    }
    return !trace->offer || note_offer(lockstep, trace, error);
}

static void add_first_difference(kiln_mismatch *table, const char *name, const uint16_t *rtl,
                                 const uint16_t *model, uint32_t size) {
    for (uint32_t j = 0; rtl && j < size; j++) {
        if (rtl[j] != model[j]) {
            kiln_mismatch_add_integers(table, kiln_value_format("%s[%" PRIu32 "]", name, j).text,
                                       rtl[j], model[j]);
            return;
        }
    }
}

bool kiln_lockstep_conclude(void *checker, const kiln_outcome *outcome, bool aborted,
                            kiln_error *error) {
    kiln_lockstep *lockstep = checker;
    if (lockstep->awaiting_energy) {
        return fail_at(lockstep, "the end of the run", "an energy", error);
    }
    if (!aborted && !lockstep->stepper->done(lockstep->reference)) {
        return fail_at(lockstep, "the end of the run", "another iteration", error);
    }
    const kiln_outcome *rtl = outcome;
    kiln_outcome model = {.best = lockstep->states, .last = lockstep->states + lockstep->size};
    lockstep->stepper->outcome(lockstep->reference, &model);

    kiln_mismatch table = {0};
    kiln_mismatch_add(&table, "the run", kiln_value_stop(rtl->stop), kiln_value_stop(model.stop));
    kiln_mismatch_add_integers(&table, "iterations", (int64_t)rtl->iterations,
                               (int64_t)model.iterations);
    kiln_mismatch_add_integers(&table, "best energy", rtl->best_energy, model.best_energy);
    kiln_mismatch_add_integers(&table, "best is feasible", rtl->best_feasible, model.best_feasible);
    kiln_mismatch_add_integers(&table, "last energy", rtl->last_energy, model.last_energy);
    add_first_difference(&table, "best state", rtl->best, model.best, lockstep->size);
    add_first_difference(&table, "last state", rtl->last, model.last, lockstep->size);
    if (lockstep->stepper->final_deltas) {
        lockstep->stepper->final_deltas(lockstep->reference, lockstep->model.deltas);
        add_deltas(&table, lockstep, &lockstep->trying);
    }
    return kiln_mismatch_check(&table, "at the end of the run", error);
}
