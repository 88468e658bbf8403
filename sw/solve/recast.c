#include "solve/recast.h"

#include <math.h>
#include <stdlib.h>

#include "problem/group_form.h"
#include "problem/slack.h"
#include "solve/engines.h"

static bool may_permute(const kiln_options *options) {
    return options->engine ? options->engine == &kiln_permutation_engine
                           : !kiln_option_for_qubos(options);
}

static bool may_use_groups(const kiln_task *task) {
    const kiln_engine *engine = task->options.engine;
    return engine ? engine->takes_rows || engine == &kiln_permutation_engine : task->free_choice;
}

static bool try_group_form(kiln_recast *recast, kiln_task *task, kiln_error *error) {
    if (!kiln_find_group_form(task->problem, &recast->groups, error)) {
        return false;
    }
    if (!recast->groups) {
        return true;
    }
    const kiln_model *model = recast->groups->model;
    recast->problem = task->problem = recast->groups;
    kiln_notes_add(task->notes,
                   "G is made of %u one-hot group%s, so no penalty weight is needed; --moves flip "
                   "anneals C and G",
                   model->row_names.count, model->row_names.count == 1 ? "" : "s");

    kiln_starts *starts = &task->options.starts;
    recast->group_starts = kiln_allocate(starts->count, task->problem->variables, error);
    for (size_t k = 0; recast->group_starts && k < starts->count; k++) {
        for (uint32_t v = 0; v < starts->variables; v++) {
            kiln_variable_encode(&model->variables[v], kiln_start_for(starts, k)[v],
                                 recast->group_starts + k * starts->variables);
        }
    }
    *starts = (kiln_starts){recast->group_starts, starts->count, starts->variables};
    return recast->group_starts != NULL;
}

// The form's costs are minimised, and lack the offset.
static kiln_optional target_of_form(const kiln_recast *recast, kiln_optional target) {
    double sign = copysign(1, recast->problem->unit);
    double offset = recast->form.offset;
    bool whole = fabs(recast->problem->unit) == 1;
    double rounding = whole ? 0 : KILN_RELATIVE_TOLERANCE * (fabs(target.value) + fabs(offset));
    target.value = sign * target.value - offset + rounding;
    target.excess *= sign;
    return target;
}

// Keeps the form only if permutation moves are then the choice.
static bool try_permutation_form(kiln_recast *recast, kiln_task *task, kiln_error *error) {
    if (!kiln_find_permutation_form(task->problem, &recast->form, error)) {
        return false;
    }
    const kiln_problem *form = recast->form.problem;
    kiln_task trial = *task;
    trial.problem = form;
    if (!form || kiln_engine_choose(&trial, NULL) != &kiln_permutation_engine) {
        kiln_permutation_form_free(&recast->form);
        return true;
    }
    task->problem = form;
    task->options.target = target_of_form(recast, task->options.target);
    kiln_notes_add(task->notes,
                   "this is a %s of %u %s, so it is searched by permutation moves; --moves flip "
                   "anneals its bits",
                   form->kind == KILN_TSP ? "TSP" : "QAP", form->n,
                   form->kind == KILN_TSP ? "cities" : "facilities");
    return true;
}

static bool has_weights(const kiln_model *model) {
    for (uint32_t row = 0; row < model->row_names.count; row++) {
        if (model->rows[row].weight > 0) {
            return true;
        }
    }
    return false;
}

static bool encode_rows(kiln_recast *recast, kiln_task *task, const kiln_engine *engine,
                        kiln_error *error) {
    recast->encoded = kiln_encode_rows(recast->problem, NULL, error);
    if (!recast->encoded) {
        return false;
    }
    task->problem = recast->encoded;
    kiln_notes_add(task->notes,
                   "--moves %s takes no rows, so they are given the slack encoding: one penalty G, "
                   "with %u slack bits beside the model's %u%s",
                   engine->name, recast->encoded->variables - recast->problem->variables,
                   recast->problem->variables,
                   has_weights(recast->problem->model) ? "; the rows' own weights are not used"
                                                       : "");
    return true;
}

// Slack bits start at 0.
static bool move_starts(kiln_recast *recast, kiln_task *task, kiln_error *error) {
    kiln_starts *starts = &task->options.starts;
    uint32_t variables = task->problem->variables;
    if (starts->count == 0) {
        return true;
    }
    recast->starts = kiln_allocate(starts->count, variables, error);
    for (size_t k = 0; recast->starts && k < starts->count; k++) {
        uint8_t *moved = recast->starts + k * variables;
        if (recast->form.problem) {
            kiln_permutation_form_state(&recast->form, kiln_start_for(starts, k), moved);
        } else {
            memcpy(moved, kiln_start_for(starts, k), starts->variables);
        }
    }
    *starts = (kiln_starts){recast->starts, starts->count, variables};
    return recast->starts != NULL;
}

const kiln_engine *kiln_recast_task(kiln_recast *recast, kiln_task *task, kiln_error *error) {
    *recast = (kiln_recast){.problem = task->problem};
    if (may_use_groups(task) && !try_group_form(recast, task, error)) {
        return NULL;
    }
    if (may_permute(&task->options) && !try_permutation_form(recast, task, error)) {
        return NULL;
    }
    if (recast->form.problem) {
        return move_starts(recast, task, error) ? &kiln_permutation_engine : NULL;
    }
    const kiln_engine *engine = kiln_engine_choose(task, error);
    if (!engine || engine->takes_rows || !kiln_has_rows(task->problem)) {
        return engine;
    }
    return encode_rows(recast, task, engine, error) && move_starts(recast, task, error) ? engine
                                                                                        : NULL;
}

void kiln_recast_free(kiln_recast *recast) {
    kiln_permutation_form_free(&recast->form);
    kiln_problem_free(recast->encoded);
    kiln_problem_free(recast->groups);
    free(recast->starts);
    free(recast->group_starts);
}

static void leave_form(const kiln_recast *recast, const uint8_t *state, uint8_t *bits) {
    kiln_permutation_form_bits(&recast->form, state, bits);
}

static void leave_groups(const kiln_recast *recast, const uint8_t *state, uint8_t *bits) {
    for (uint32_t v = 0; v < recast->groups->variables; v++) {
        bits[v] = (uint8_t)kiln_problem_value(recast->groups, state, v);
    }
}

static bool map_back(const kiln_recast *recast, kiln_run *run,
                     void (*leave)(const kiln_recast *, const uint8_t *, uint8_t *),
                     kiln_error *error) {
    uint8_t *bits = kiln_allocate(recast->problem->variables, 1, error);
    if (!bits) {
        return false;
    }
    leave(recast, run->bits, bits);
    free(run->bits);
    run->bits = bits;
    return true;
}

// The slack encoding's bits begin with the model's own, so they need no change.
bool kiln_recast_answer(const kiln_recast *recast, kiln_run *run, kiln_error *error) {
    return (!recast->form.problem || map_back(recast, run, leave_form, error)) &&
           (!recast->groups || map_back(recast, run, leave_groups, error));
}
