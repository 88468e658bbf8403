#include "solve/answers.h"

#include <stdlib.h>

#include "solve/neighbours.h"

static bool map_back(const kiln_way_back *way, kiln_run *run, kiln_error *error) {
    const kiln_recast *recast = kiln_plan_recast(way->plan);
    if (!kiln_recast_answer(recast, run, error) ||
        !kiln_presolve_restore(way->presolve, run, error)) {
        return false;
    }
    if (way->presolve->fixed || recast->form.problem || recast->encoded) {
        run->score = kiln_problem_score(way->presolve->problem, run->bits);
    }
    return true;
}

static void take_if_better(const kiln_presolve *presolve, kiln_run *run, const uint8_t *bits) {
    const kiln_problem *problem = presolve->problem;
    kiln_score score = kiln_problem_score(problem, bits);
    if (score.feasible && (!run->score.feasible || score.cost < run->score.cost) &&
        (!presolve->fixed || kiln_keeps_fixings(problem, presolve->fixed, bits))) {
        memcpy(run->bits, bits, problem->variables);
        run->score = score;
    }
}

static bool offer_found(const kiln_way_back *way, const uint8_t *bits, size_t size, bool searched,
                        kiln_archive *best, kiln_error *error) {
    kiln_run copy = {.bits = kiln_allocate(size, 1, error)};
    bool mapped =
        copy.bits && memcpy(copy.bits, bits, size) && (!searched || map_back(way, &copy, error));
    if (mapped) {
        kiln_archive_offer(best, way->presolve->problem, way->presolve->fixed, copy.bits);
    }
    free(copy.bits);
    return mapped;
}

static bool list_best(const kiln_way_back *way, const kiln_archive *found, kiln_result *result,
                      kiln_error *error) {
    const kiln_problem *problem = way->presolve->problem;
    kiln_archive best;
    bool listed = kiln_archive_init(&best, problem->variables, way->options->answers, error);
    for (size_t k = 0; listed && k < found->count; k++) {
        listed = offer_found(way, found->answers[k].bits, found->variables, true, &best, error);
    }
    for (size_t k = 0; listed && k < result->run_count; k++) {
        listed = offer_found(way, result->runs[k].bits, problem->variables, false, &best, error);
    }
    listed = listed &&
             kiln_archive_explore(&best, way->plan->task, problem, way->presolve->fixed, error);

    // Exploring can find an answer that beats every run.
    size_t winner = 0;
    if (listed && best.count > 0 && kiln_result_best(result, &winner)) {
        take_if_better(way->presolve, &result->runs[winner], best.answers[0].bits);
    }
    for (; listed && result->answer_count < best.count; result->answer_count++) {
        kiln_archived *answer = &best.answers[result->answer_count];
        result->runs[result->run_count + result->answer_count] =
            (kiln_run){.bits = answer->bits, .score = kiln_problem_score(problem, answer->bits)};
        answer->bits = NULL;
    }
    kiln_archive_free(&best);
    return listed;
}

static bool decode(const kiln_problem *problem, kiln_run *run, kiln_error *error) {
    uint32_t length = kiln_problem_permutation_length(problem);
    if (!run->score.feasible || length == 0) {
        return true;
    }
    run->permutation = kiln_allocate(length, sizeof *run->permutation, error);
    if (run->permutation) {
        kiln_problem_decode(problem, run->bits, run->permutation);
    }
    return run->permutation != NULL;
}

bool kiln_gather_answers(const kiln_way_back *way, const kiln_archive *found, kiln_result *result,
                         kiln_error *error) {
    for (kiln_run *run = result->runs; run < result->runs + result->run_count; run++) {
        if (!map_back(way, run, error)) {
            return false;
        }
        const uint8_t *start = kiln_start_for(&way->options->starts, run->index);
        if (start) {
            take_if_better(way->presolve, run, start);
        }
    }
    bool gathered = !found || list_best(way, found, result, error);
    for (size_t k = 0; gathered && k < result->run_count + result->answer_count; k++) {
        gathered = decode(way->presolve->problem, &result->runs[k], error);
    }
    return gathered;
}
