#include "solve/presolve.h"

#include <stdlib.h>

#include "solve/engines.h"

// Whoever gives a width or the paper's preset is studying what rounding does to the problem as it
// is.
static bool may_fix_decided(const kiln_problem *problem, const kiln_options *options) {
    return !kiln_is_constrained(problem) && !options->weight_bits &&
           options->preset != KILN_PRESET_PAPER;
}

static bool choose_fixings(kiln_presolve *self, const kiln_options *options, kiln_error *error) {
    const kiln_problem *problem = self->problem;
    if (options->fixing_count == 0 && !may_fix_decided(problem, options)) {
        return true;
    }
    self->fixed = kiln_allocate(problem->variables, 1, error);
    if (!self->fixed ||
        !kiln_fix_bits(problem, options->fixings, options->fixing_count, self->fixed, error)) {
        return false;
    }
    // An integer's bits are fixed together or not at all.
    bool by_bits = may_fix_decided(problem, options) && !kiln_is_model(problem);
    uint32_t decided =
        by_bits ? kiln_fix_dominant_bits(problem, options->tuning.presolve_dominance, self->fixed)
                : 0;
    if (decided > 0) {
        kiln_notes_add(&self->notes,
                       "%u of the variables %s decided by a huge bias, and fixed so that it hides "
                       "no other coefficient",
                       decided, decided == 1 ? "is" : "are");
    }
    if (decided + options->fixing_count == 0) {
        free(self->fixed);
        self->fixed = NULL;
    }
    return true;
}

static bool would_permute(const kiln_presolve *self, const kiln_options *options) {
    kiln_monitor silent = {0};
    kiln_task task = {.problem = self->problem, .options = *options, .monitor = &silent};
    return kiln_engine_choose(&task, NULL) == &kiln_permutation_engine;
}

static const kiln_problem *take_out_fixed(kiln_presolve *self, kiln_options *options,
                                          kiln_error *error) {
    const kiln_problem *problem = self->problem;
    bool permutes = problem->kind != KILN_QUBO && would_permute(self, options);
    if (permutes && kiln_can_pin(problem, self->fixed)) {
        if (!kiln_pin(problem, self->fixed, &self->pinned, error)) {
            return NULL;
        }
        options->target.value += (double)self->pinned.offset * problem->unit;
        return self->pinned.qap;
    }
    if (permutes && options->engine) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "permutation moves can hold an assignment fixed, but cannot forbid one; "
                       "leave out --moves");
        return NULL;
    }
    self->smaller = kiln_restrict(problem, self->fixed, error);
    return self->smaller;
}

static bool pin_start(const kiln_presolve *self, const uint8_t *whole, uint8_t *part,
                      kiln_error *error) {
    uint32_t *permutation = kiln_allocate(self->problem->n, sizeof *permutation, error);
    if (permutation && kiln_problem_score(self->problem, whole).feasible) {
        kiln_problem_decode(self->problem, whole, permutation);
        kiln_pinned_enforce(&self->pinned, permutation);
        kiln_problem_encode(self->pinned.qap, permutation, part);
    }
    bool allocated = permutation != NULL;
    free(permutation);
    return allocated;
}

static bool move_starts(kiln_presolve *self, kiln_starts *starts, uint32_t variables,
                        kiln_error *error) {
    self->starts = kiln_allocate(starts->count, variables, error);
    bool moved = self->starts != NULL;
    for (size_t k = 0; moved && k < starts->count; k++) {
        uint8_t *part = self->starts + k * variables;
        if (self->smaller) {
            kiln_restrict_state(self->problem, self->fixed, kiln_start_for(starts, k), part);
        } else {
            moved = pin_start(self, kiln_start_for(starts, k), part, error);
        }
    }
    *starts = (kiln_starts){self->starts, starts->count, variables};
    return moved;
}

const kiln_problem *kiln_presolve_problem(kiln_presolve *presolve, const kiln_problem *problem,
                                          kiln_options *options, kiln_error *error) {
    presolve->problem = problem;
    if (options->starts.count > 0 && options->starts.variables != problem->variables) {
        kiln_set_error(error, KILN_ERROR_INPUT,
                       "a start has %u bits, but the problem has %u variables",
                       options->starts.variables, problem->variables);
        return NULL;
    }
    if (!choose_fixings(presolve, options, error)) {
        return NULL;
    }
    if (!presolve->fixed) {
        return problem;
    }
    const kiln_problem *left = take_out_fixed(presolve, options, error);
    bool moved = left && (options->starts.count == 0 ||
                          move_starts(presolve, &options->starts, left->variables, error));
    return moved ? left : NULL;
}

void kiln_presolve_free(kiln_presolve *presolve) {
    free(presolve->fixed);
    kiln_problem_free(presolve->smaller);
    kiln_pinned_free(&presolve->pinned);
    free(presolve->starts);
    kiln_notes_free(&presolve->notes);
}

// A search that is cut short may not have reached the fixings yet.
static bool unpin(const kiln_presolve *self, const uint8_t *part, uint8_t *whole,
                  kiln_error *error) {
    uint32_t *permutation = kiln_allocate(self->problem->n, sizeof *permutation, error);
    if (!permutation) {
        return false;
    }
    if (kiln_problem_score(self->pinned.qap, part).feasible) {
        kiln_problem_decode(self->pinned.qap, part, permutation);
        kiln_pinned_enforce(&self->pinned, permutation);
        kiln_problem_encode(self->problem, permutation, whole);
    }
    free(permutation);
    return true;
}

bool kiln_presolve_restore(const kiln_presolve *presolve, kiln_run *run, kiln_error *error) {
    if (!presolve->fixed) {
        return true;
    }
    uint8_t *whole = kiln_allocate(presolve->problem->variables, 1, error);
    if (!whole || (!presolve->smaller && !unpin(presolve, run->bits, whole, error))) {
        free(whole);
        return false;
    }
    if (presolve->smaller) {
        kiln_extend_state(presolve->problem, presolve->fixed, run->bits, whole);
    }
    free(run->bits);
    run->bits = whole;
    return true;
}
