// From a comparison's runs to its verdicts and advice.
#include <math.h>
#include <stdlib.h>

#include "problem/slack.h"
#include "study/comparison.h"
#include "study/published.h"

const char *compare_verdict_name(compare_verdict verdict) {
    static const char *const names[] = {NULL,      "same",     "worse", "better",
                                        "unclear", "untested", "erased"};
    return names[verdict];
}

const char *compare_source_name(compare_source source) {
    static const char *const names[] = {"stated", "published", "enumerated", "best found"};
    return names[source];
}

static void choose_yardstick(comparison *study) {
    const kiln_problem *problem = study->common.problem;
    bool maximise = problem->unit < 0;
    study->best_found = NAN;
    for (const study_cell *cell = study->cells; cell < study->cells + study->cell_count; cell++) {
        for (size_t run = 0; cell->done && run < cell->settings.runs; run++) {
            study->best_found = (maximise ? fmax : fmin)(study->best_found, cell->costs[run]);
        }
    }
    const paper_instance *instance = paper_recognise(problem);
    double references[] = {
        [COMPARE_STATED] = problem->has_optimum ? problem->optimum : NAN,
        [COMPARE_PUBLISHED] = instance ? instance->optimum : NAN,
        [COMPARE_ENUMERATED] = study->truth.optimum,
        [COMPARE_FOUND] = study->best_found,
    };
    study->source = COMPARE_STATED;
    while (study->source < COMPARE_FOUND && isnan(references[study->source])) {
        study->source++;
    }
    study->yardstick = (study_yardstick){references[study->source], maximise};
}

static study_difference test_cells(const comparison *study, size_t cell, size_t other) {
    return study_differ(study->cells[cell].costs, study->cells[other].costs, study->common.runs,
                        study->yardstick.maximise);
}

static void test_against_float(comparison *study, double *family) {
    for (size_t s = 0; s < study->series_count; s++) {
        const compare_series *series = &study->series[s];
        for (size_t i = series->first_cell; i < series->first_cell + study->width_count; i++) {
            size_t feasible = study->findings[i].summary.feasible +
                              study->findings[series->float_cell].summary.feasible;
            if (study->cells[i].done && study->cells[series->float_cell].done && feasible > 0) {
                study_difference found = test_cells(study, i, series->float_cell);
                study->findings[i].p = found.p;
                study->findings[i].leans_worse = found.worse;
                study->findings[i].verdict = found.worse ? COMPARE_WORSE : COMPARE_BETTER;
                if (!study_cell_repeats(&study->cells[i])) {
                    family[study->tests++] = found.p;
                }
            }
        }
    }
}

static bool give_verdicts(comparison *study, kiln_error *error) {
    double *family = kiln_allocate(study->cell_count, sizeof *family, error);
    if (!family) {
        return false;
    }
    test_against_float(study, family);
    bool could_differ = study_rank_floor(study->common.runs) * (double)study->tests < STUDY_LEVEL;
    for (size_t i = 0; i < study->cell_count; i++) {
        compare_finding *finding = &study->findings[i];
        if (finding->verdict != COMPARE_NO_VERDICT) {
            bool differs_alone = finding->p < STUDY_LEVEL;
            finding->p = study_holm(finding->p, family, study->tests);
            if (finding->p >= STUDY_LEVEL) {
                finding->verdict = differs_alone  ? COMPARE_UNCLEAR
                                   : could_differ ? COMPARE_SAME
                                                  : COMPARE_UNTESTED;
            }
            if (differs_alone && !finding->leans_worse && study->cells[i].loss.cost_erased) {
                finding->verdict = COMPARE_ERASED;
            }
        }
    }
    free(family);
    return true;
}

static bool find_ground_state(comparison *study, size_t index, kiln_error *error) {
    const study_cell *cell = &study->cells[index];
    if (!study->truth.feasible || !cell->done || cell->settings.is_float ||
        study_is_native(&cell->settings)) {
        return true;
    }
    if (study_cell_repeats(cell)) {
        study->findings[index].ground = study->findings[cell->narrower - study->cells].ground;
        return true;
    }
    kiln_plan *plan = study_plan(&cell->settings, error);
    if (!plan) {
        return false;
    }
    study->findings[index].ground = study_ground_state(&study->truth, plan->image);
    kiln_plan_free(plan);
    return true;
}

// The states of a model with rows are those of its slack encoding.
static bool enumerate(const kiln_problem *problem, study_truth *truth, kiln_error *error) {
    if (!kiln_has_rows(problem) || problem->variables > STUDY_ENUMERABLE) {
        return study_enumerate(problem, truth, error);
    }
    kiln_problem *encoded = kiln_encode_rows(problem, NULL, error);
    bool enumerated = encoded && study_enumerate(encoded, truth, error);
    kiln_problem_free(encoded);
    return enumerated;
}

bool compare_analyse(comparison *study, kiln_error *error) {
    study->findings = kiln_allocate(study->cell_count, sizeof *study->findings, error);
    if (!study->findings || !enumerate(study->common.problem, &study->truth, error)) {
        return false;
    }
    choose_yardstick(study);
    for (size_t i = 0; i < study->cell_count; i++) {
        const study_cell *cell = &study->cells[i];
        study->findings[i].summary =
            study_summarise(cell->costs, cell->done ? cell->settings.runs : 0, study->yardstick);
        study->findings[i].p = NAN;
        if (!find_ground_state(study, i, error)) {
            return false;
        }
    }
    return give_verdicts(study, error) && compare_choose(study, error);
}

// Too narrow a width is the dearer mistake, so an unclear one is never advised. Chance makes one
// cell in twenty unclear, so it does not rule out the narrower ones either.
size_t compare_narrowest(const comparison *study, const compare_series *series, bool or_better) {
    size_t narrowest = COMPARE_NONE;
    for (size_t i = series->first_cell + study->width_count; i-- > series->first_cell;) {
        const compare_finding *finding = &study->findings[i];
        if (study->cells[i].refusal && narrowest == COMPARE_NONE) {
            continue; // wider than the engine
        }
        bool unclear = finding->verdict == COMPARE_UNCLEAR;
        bool better = finding->verdict == COMPARE_BETTER || (unclear && !finding->leans_worse);
        bool passes = finding->verdict == COMPARE_SAME || (or_better && better);
        if (finding->summary.feasible == 0 || study->cells[i].loss.cost_erased ||
            !(passes || unclear)) {
            break;
        }
        narrowest = passes ? i : narrowest;
    }
    return narrowest;
}

size_t compare_widest(const comparison *study, const compare_series *series) {
    for (size_t i = series->first_cell + study->width_count; i-- > series->first_cell;) {
        if (study->cells[i].done && !study->cells[i].loss.cost_erased) {
            return i;
        }
    }
    return COMPARE_NONE;
}

bool compare_ranks_above(const study_summary *first, const study_summary *second) {
    bool both_reliable = 2 * KILN_MIN(first->feasible, second->feasible) >= first->runs;
    if (first->feasible != second->feasible && (!both_reliable || first->mean == second->mean)) {
        return first->feasible > second->feasible;
    }
    return first->mean < second->mean;
}

size_t compare_best(const comparison *study, size_t width_index, bool with_auto) {
    size_t best = COMPARE_NONE;
    for (size_t s = 0; s < study->series_count; s++) {
        size_t cell = study->series[s].first_cell + width_index;
        const study_summary *summary = &study->findings[cell].summary;
        if (summary->feasible > 0 && !study->cells[cell].loss.cost_erased &&
            (with_auto || !study_is_auto(&study->cells[cell].settings)) &&
            (best == COMPARE_NONE ||
             compare_ranks_above(summary, &study->findings[best].summary))) {
            best = cell;
        }
    }
    return best;
}

bool compare_level_with(const comparison *study, size_t cell, size_t best) {
    return cell != best && !study->cells[cell].loss.cost_erased &&
           study->findings[cell].summary.feasible > 0 &&
           test_cells(study, cell, best).p * (double)(study->series_count - 1) >= STUDY_LEVEL;
}
