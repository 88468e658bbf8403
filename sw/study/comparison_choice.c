// A comparison's one recommendation.
#include <math.h>

#include "qubo/condition.h"
#include "study/comparison.h"

#define POOR_GAP 5.0 // per cent

static size_t better_of(const comparison *study, size_t cell, size_t best) {
    if (cell == COMPARE_NONE || study->findings[cell].summary.feasible == 0) {
        return best;
    }
    const compare_finding *findings = study->findings;
    return best == COMPARE_NONE ||
                   compare_ranks_above(&findings[cell].summary, &findings[best].summary)
               ? cell
               : best;
}

// The best series at its widest, and then as narrow as does no harm.
static size_t choose_among_series(const comparison *study) {
    size_t best = COMPARE_NONE;
    for (size_t s = 0; s < study->series_count; s++) {
        best = better_of(study, compare_widest(study, &study->series[s]), best);
    }
    if (best == COMPARE_NONE) {
        return best;
    }
    size_t narrowest = compare_narrowest(study, compare_series_of(study, best), true);
    return narrowest == COMPARE_NONE ? best : narrowest;
}

static size_t choose_among_swept(const comparison *study) {
    size_t best = COMPARE_NONE;
    for (size_t i = 0; i < study->cell_count; i++) {
        best = compare_series_of(study, i) ? best : better_of(study, i, best);
    }
    return best;
}

// A swept cell has no width of its own, so it is chosen only if none of the widths will do.
bool compare_choose(comparison *study, kiln_error *error) {
    compare_choice *choice = &study->choice;
    choice->cell = choose_among_series(study);
    if (choice->cell == COMPARE_NONE && !study->common.config) {
        choice->cell = choose_among_swept(study);
    }
    if (choice->cell == COMPARE_NONE) {
        return true;
    }
    const study_summary *summary = &study->findings[choice->cell].summary;
    choice->is_poor = 2 * summary->feasible < summary->runs ||
                      (study->yardstick.reference != 0 && summary->mean > POOR_GAP);
    choice->bits = study->cells[choice->cell].settings.bits;
    if (choice->bits > 0) {
        return true;
    }
    kiln_plan *plan = study_plan(&study->cells[choice->cell].settings, error);
    choice->bits = plan ? plan->settings.quantisation.weight_bits : 0;
    kiln_plan_free(plan);
    return choice->bits > 0;
}

study_line compare_command(const comparison *study) {
    study_line line = study->command;
    study_append(&line, " %s", study_describe(&study->cells[study->choice.cell].settings).text);
    return line;
}

static void name_weight(const study_cell *cell, study_line *line) {
    const char *method = study_weight_of(cell->settings.method);
    double number = 0;
    study_append(line, "α = %s", study_weight_phrase(cell->alpha).text);
    if (study_is_auto(&cell->settings)) {
        bool conditioned = kiln_can_condition(cell->settings.problem);
        study_append(line, ", which auto finds%s,", conditioned ? " for the conditioned cost" : "");
    } else if (!kiln_option_number(method, &number)) {
        study_append(line, " (%s)", method);
    }
    study_append(line, " and ");
}

static study_line advice_of(const comparison *study) {
    const study_cell *cell = &study->cells[study->choice.cell];
    const study_summary *summary = &study->findings[study->choice.cell].summary;
    study_line line = {"Use "};
    if (kiln_is_constrained(study->common.problem)) {
        name_weight(cell, &line);
    }
    const char *engine = compare_engine_name(&cell->settings);
    study_append(&line, "%u bits, with %s schedule on the %s engine: ", study->choice.bits,
                 study_follows_paper(&cell->settings) ? "the paper's" : "the automatic", engine);
    if (kiln_is_constrained(study->common.problem)) {
        study_append(&line, "%zu of %zu runs were feasible, with ", summary->feasible,
                     summary->runs);
    } else {
        study_append(&line, "its runs had ");
    }
    study_append(&line, "a mean gap of %s%s to %.15g.", study_estimate(summary->mean, NAN).text,
                 study->yardstick.reference == 0 ? "" : "%", study->yardstick.reference);
    return line;
}

void compare_write_choice(const comparison *study, study_document *document) {
    if (study->choice.cell == COMPARE_NONE) {
        study_lead(document, isnan(study->best_found)
                                 ? "Warning: every choice is poor. No run was feasible."
                                 : "Warning: every choice is poor. At these widths no cell is "
                                   "both feasible and left with its cost.");
    } else {
        study_lead(document, advice_of(study).text);
        study_code(document, compare_command(study).text);
    }
    if (study->choice.cell == COMPARE_NONE || study->choice.is_poor) {
        study_paragraph(document,
                        "%sMore --iterations, or other --engines, may do better. So may this, "
                        "which is free to choose any engine:",
                        study->choice.is_poor ? "Warning: every choice is poor, this one too. "
                                              : "");
        study_code(document, study->command.text);
    }
}
