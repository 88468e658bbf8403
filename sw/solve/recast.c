#include "solve/recast.h"

#include <math.h>
#include <stdlib.h>

#include "problem/slack.h"
#include "solve/engines.h"

static bool may_permute(const kiln_options *options) {
    return options->engine ? options->engine == &kiln_permutation_engine
                           : !kiln_option_for_qubos(options);
}

// The form's costs are minimised, and lack the offset.
static kiln_optional target_of_form(const kiln_recast *recast) {
    double sign = copysign(1, recast->problem->unit);
    double offset = recast->form.offset;
    kiln_optional target = recast->target;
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
    task->options.target = target_of_form(recast);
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

const kiln_engine *kiln_recast_task(kiln_recast *recast, kiln_task *task, kiln_error *error) {
    *recast = (kiln_recast){.problem = task->problem, .target = task->options.target};
    if (may_permute(&task->options) && !try_permutation_form(recast, task, error)) {
        return NULL;
    }
    if (recast->form.problem) {
        return &kiln_permutation_engine;
    }
    const kiln_engine *engine = kiln_engine_choose(task, error);
    bool needs_penalty = engine && !engine->takes_rows && kiln_has_rows(task->problem);
    return !needs_penalty || encode_rows(recast, task, engine, error) ? engine : NULL;
}

void kiln_recast_free(kiln_recast *recast) {
    kiln_permutation_form_free(&recast->form);
    kiln_problem_free(recast->encoded);
}

static bool restore_grid(const kiln_recast *recast, kiln_run *run, kiln_error *error) {
    uint8_t *bits = kiln_allocate(recast->problem->variables, 1, error);
    if (!bits) {
        return false;
    }
    kiln_permutation_form_bits(&recast->form, run->bits, bits);
    free(run->bits);
    run->bits = bits;
    // The form's permutation is never the shorter.
    if (run->permutation) {
        kiln_problem_decode(recast->problem, bits, run->permutation);
    }
    return true;
}

bool kiln_recast_answer(const kiln_recast *recast, kiln_run *run, kiln_error *error) {
    if (recast->form.problem && !restore_grid(recast, run, error)) {
        return false;
    }
    if (recast->form.problem || recast->encoded) {
        run->score = kiln_problem_score(recast->problem, run->bits);
    }
    return true;
}
