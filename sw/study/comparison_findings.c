// A comparison in words and tables.
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "problem/slack.h"
#include "qubo/condition.h"
#include "study/comparison.h"

static const char *or_dash(const char *text) {
    return text ? text : "-";
}

static const char *gap_name(const comparison *study) {
    return study->yardstick.reference == 0 ? "gap" : "ARPD";
}

static study_phrase gap_of(const comparison *study, size_t cell) {
    const study_summary *summary = &study->findings[cell].summary;
    return study_estimate(summary->mean, summary->margin);
}

static bool follows_paper(const study_cell *cell) {
    return study_follows_paper(&cell->settings);
}

static bool is_auto(const study_cell *cell) {
    return study_is_auto(&cell->settings);
}

static bool is_native(const study_cell *cell) {
    return study_is_native(&cell->settings);
}

static bool any_cell(const comparison *study, bool (*holds)(const study_cell *cell)) {
    for (size_t i = 0; i < study->cell_count; i++) {
        if (holds(&study->cells[i])) {
            return true;
        }
    }
    return false;
}

static void write_setting(const comparison *study, study_document *document) {
    const study_settings *common = &study->common;
    uint64_t square = (uint64_t)common->problem->variables * common->problem->variables;
    study_paragraph(document,
                    "%u variables, %s. Each cell is %" PRIu64 " runs of %" PRIu64
                    " iterations (%.3g m²) from seed %" PRIu64 ".",
                    common->problem->variables,
                    study->yardstick.maximise ? "maximised" : "minimised", common->runs,
                    common->iterations, (double)common->iterations / (double)square, common->seed);
    if (any_cell(study, follows_paper)) {
        study_paragraph(document,
                        "The paper's schedule starts at T0 = %g VLM, with --cooling %s. A method "
                        "follows it on single flips unless its name says otherwise%s.",
                        common->t0_factor, study_cooling_name(common->cooling),
                        any_cell(study, is_auto) ? "; auto always has the automatic schedule" : "");
    }
    if (study->powerless.text[0]) {
        study_paragraph(document, "Left out, as a weight of 0 or less penalises nothing: %s.",
                        study->powerless.text);
    }
    if (any_cell(study, is_native)) {
        study_paragraph(document,
                        "Methods named " STUDY_NATIVE "* keep the rows as they are, and charge α "
                        "for each step of excess. The others square them into G, with %u slack "
                        "bits. A width also applies to the native rows' coefficients.",
                        kiln_total_slack_bits(kiln_rows(common->problem)));
    }
    if (common->config) {
        study_paragraph(document,
                        "Cells with a width ran on the model of the configuration %s. Float cells, "
                        "swept weights and the plots of one run use the single-flip engine.",
                        common->config->name);
    }
}

static void write_yardstick(const comparison *study, study_document *document) {
    static const char *const sources[] = {
        [COMPARE_STATED] = "the stated optimum",
        [COMPARE_PUBLISHED] = "the best value published for this instance",
        [COMPARE_ENUMERATED] = "the optimum, found by trying every state",
        [COMPARE_FOUND] = ("the best cost found in this study, as no optimum is known (--optimum "
                           "gives one)"),
    };
    double reference = study->yardstick.reference;
    if (isnan(study->best_found)) {
        return;
    }
    study_paragraph(document, "%s %.15g, %s, ± its 95%% interval.",
                    reference == 0 ? "The gap is the feasible runs' mean distance, in the file's "
                                     "units and not in per cent, from"
                                   : "ARPD is the feasible runs' mean gap in per cent to",
                    reference, sources[study->source]);
    if (study_gap(study->yardstick, study->best_found) < -1e-9) {
        study_paragraph(document, "A run found %.15g, which is better: check that optimum.",
                        study->best_found);
    }
}

static void write_truth(const comparison *study, study_document *document) {
    const study_truth *truth = &study->truth;
    if (truth->enumerated && !truth->feasible) {
        study_paragraph(document, "Every state was tried, and none satisfies the constraint.");
    } else if (!isnan(truth->alpha_bound)) {
        study_paragraph(document,
                        "Smallest valid weight, from every state: any α above %.10g makes each "
                        "infeasible state dearer than the optimum, %.15g.",
                        truth->alpha_bound, truth->optimum);
    } else if (truth->enumerated && kiln_is_constrained(study->common.problem)) {
        study_paragraph(document, "There is no smallest valid weight: G is negative in some "
                                  "state, or zero in all.");
    }
}

static void outcome_headings(const comparison *study, study_document *document) {
    study_entry(document, "feasible");
    study_entry(document, "%s", gap_name(study));
    if (study->truth.feasible) {
        study_entry(document, "ground state");
    }
}

static void outcome_entries(const comparison *study, study_document *document, size_t index) {
    const study_cell *cell = &study->cells[index];
    const compare_finding *finding = &study->findings[index];
    if (cell->done) {
        study_entry(document, "%zu/%zu", finding->summary.feasible, finding->summary.runs);
    } else {
        study_entry(document, cell->refusal ? "refused" : "not run");
    }
    study_entry(document, "%s", gap_of(study, index).text);
    if (study->truth.feasible) {
        study_entry(document, "%s", or_dash(study_ground_name(finding->ground)));
    }
}

static void loss_entries(study_document *document, const study_cell *cell) {
    const study_loss *loss = &cell->loss;
    if (!cell->done || cell->settings.is_float) {
        study_entry(document, "-");
        study_entry(document, "-");
        return;
    }
    double per_cent = 100 * loss->relative_error;
    if (loss->exact || per_cent < 0.01) {
        study_entry(document, "%s", loss->exact ? "exact" : "< 0.01%");
    } else if (per_cent > 100) {
        study_entry(document, "> 100%%");
    } else {
        study_entry(document, per_cent < 10 ? "%.2g%%" : "%.0f%%", per_cent);
    }
    if (loss->exact || loss->cost_erased) {
        study_entry(document, loss->exact ? "all" : "erased");
    } else {
        study_entry(document, isnan(study_cost_levels(loss)) ? "-" : "%.0f", loss->cost_levels);
    }
}

static void cell_row(const comparison *study, study_document *document, size_t index,
                     const char *label) {
    const study_cell *cell = &study->cells[index];
    const compare_finding *finding = &study->findings[index];
    bool repeated = index + 1 < study->cell_count && study_cell_repeats(cell + 1);
    study_entry(document, "%s", label);
    if (kiln_is_constrained(study->common.problem)) {
        study_entry(document, "%s", cell->done ? study_weight_phrase(cell->alpha).text : "-");
    }
    if (index == compare_series_of(study, index)->float_cell) {
        study_entry(document, cell->settings.is_float ? "float" : "widest");
    } else {
        study_entry(document, "%u%s", cell->settings.bits, repeated ? "+" : "");
    }
    outcome_entries(study, document, index);
    loss_entries(document, cell);
    bool differs = finding->verdict == COMPARE_WORSE || finding->verdict == COMPARE_BETTER;
    study_entry(document, differs ? "%s, p = %.1g" : "%s",
                or_dash(compare_verdict_name(finding->verdict)), finding->p);
}

static void write_cells(const comparison *study, study_document *document) {
    study_heading(document, "Methods and widths");
    study_entry(document, "method");
    if (kiln_is_constrained(study->common.problem)) {
        study_entry(document, "α");
    }
    study_entry(document, "bits");
    outcome_headings(study, document);
    study_entry(document, "error");
    study_entry(document, "cost levels");
    study_entry(document, "against float");
    study_end_row(document);
    for (const compare_series *series = study->series; series < study->series + study->series_count;
         series++) {
        if (series->first_cell == series->float_cell + 1) {
            cell_row(study, document, series->float_cell, series->label);
        }
        for (size_t i = series->first_cell; i < series->first_cell + study->width_count; i++) {
            if (!study_cell_repeats(&study->cells[i])) {
                cell_row(study, document, i, series->label);
            }
        }
    }
    study_end_table(document);
    study_paragraph(
        document,
        "Error is the root mean square of the quantisation error over that of C. Cost "
        "levels are the image's steps that C's couplings span, if it has any. + marks an exact "
        "image, which every "
        "wider width repeats. Feasibility and cost are tested against float at the 5%% "
        "level over all %zu comparisons together. \"unclear\" differs only when tested alone, and "
        "\"same\" not even then; more runs can show a smaller difference.",
        study->tests);
}

static void write_auto(const comparison *study, study_document *document) {
    double pilots = 0;
    for (size_t i = 0; i < study->cell_count; i++) {
        pilots = fmax(pilots, study->cells[i].pilot_iterations);
    }
    if (pilots > 0) {
        double runs = (double)study->common.runs * (double)study->common.iterations;
        study_paragraph(
            document,
            "auto chooses its settings anew for each width, by pilot runs that add at "
            "most %.1f%% to a cell's iterations.%s",
            100 * pilots / runs,
            kiln_can_condition(study->common.problem)
                ? " It conditions C, so its α, error and levels refer to the conditioned C."
                : "");
    }
}

static void write_refusals(const comparison *study, study_document *document) {
    const char *last = "";
    for (const study_cell *cell = study->cells; cell < study->cells + study->cell_count; cell++) {
        if (cell->refusal && strcmp(cell->refusal, last) != 0) {
            study_paragraph(document, "Refused, first with %s: %s",
                            study_describe(&cell->settings).text, cell->refusal);
            last = cell->refusal;
        }
    }
}

static void sweep_rows(const comparison *study, study_document *document,
                       const compare_variant *variant) {
    size_t best = compare_best_place(study, variant);
    bool at_an_end = best == 0 || best + 1 == variant->swept_count;
    for (size_t place = 0; place < variant->swept_count; place++) {
        size_t index = variant->swept[place];
        const study_settings *settings = &study->cells[index].settings;
        study_entry(document, "%s", compare_engine_name(settings));
        study_entry(document, "%s", compare_schedule_name(settings));
        study_entry(document, "%s", settings->method);
        outcome_entries(study, document, index);
        bool is_best = place == best && study->findings[index].summary.feasible > 0;
        study_entry(document, !is_best ? " " : at_an_end ? "best, at the sweep's end" : "best");
    }
}

static void write_sweep(const comparison *study, study_document *document) {
    study_heading(document, "Other weights, at a lossless width");
    study_entry(document, "engine");
    study_entry(document, "schedule");
    study_entry(document, "α");
    outcome_headings(study, document);
    study_entry(document, "in its sweep");
    study_end_row(document);
    for (size_t v = 0; v < study->variant_count; v++) {
        sweep_rows(study, document, &study->variants[v]);
    }
    study_end_table(document);
}

static void narrowest_entry(const comparison *study, study_document *document,
                            const compare_series *series, bool or_better) {
    size_t cell = compare_narrowest(study, series, or_better);
    const compare_finding *widest = &study->findings[series->first_cell + study->width_count - 1];
    const study_summary *reference = &study->findings[series->float_cell].summary;
    if (cell != COMPARE_NONE) {
        study_entry(document, "%u bits", study->cells[cell].settings.bits);
    } else if (reference->runs > 0 && reference->feasible == 0) {
        study_entry(document, "float is never feasible");
    } else if (widest->verdict == COMPARE_NO_VERDICT) {
        study_entry(document, "not known");
    } else {
        bool open = widest->verdict == COMPARE_UNTESTED || widest->verdict == COMPARE_UNCLEAR;
        study_entry(document, open ? "too few runs to tell" : "none of these");
    }
}

static void best_entry(const comparison *study, study_document *document, size_t cell) {
    if (cell == COMPARE_NONE) {
        study_entry(document, "none is usable");
        return;
    }
    const study_summary *summary = &study->findings[cell].summary;
    study_entry(document, "%s: %s, %zu/%zu", compare_series_of(study, cell)->label,
                gap_of(study, cell).text, summary->feasible, summary->runs);
}

static void rivals_entry(const comparison *study, study_document *document, size_t width,
                         size_t best) {
    enum { MOST_NAMED = 4 };
    study_line rivals = {""};
    size_t count = 0;
    for (size_t s = 0; best != COMPARE_NONE && s < study->series_count; s++) {
        if (compare_level_with(study, study->series[s].first_cell + width, best) &&
            ++count <= MOST_NAMED) {
            study_append(&rivals, "%s%s", rivals.text[0] ? "; " : "", study->series[s].label);
        }
    }
    if (count > MOST_NAMED) {
        study_append(&rivals, "; %zu more", count - MOST_NAMED);
    }
    double lowest_p = study_rank_floor(study->common.runs) * (double)(study->series_count - 1);
    const char *entry = lowest_p < STUDY_LEVEL ? rivals.text : "too few runs to tell";
    study_entry(document, "%s", rivals.text[0] ? entry : "-");
}

static void write_advice(const comparison *study, study_document *document) {
    study_heading(document, "Advice");
    study_paragraph(document, "The narrowest width from which on each method behaves like float:");
    study_entry(document, "method");
    study_entry(document, "like float from");
    study_entry(document, "no worse from");
    study_end_row(document);
    for (size_t s = 0; s < study->series_count; s++) {
        study_entry(document, "%s", study->series[s].label);
        narrowest_entry(study, document, &study->series[s], false);
        narrowest_entry(study, document, &study->series[s], true);
    }
    study_end_table(document);

    bool both_kinds = kiln_is_constrained(study->common.problem) && study->methods.count > 1 &&
                      study_names_hold(&study->methods, STUDY_AUTO);
    study_paragraph(
        document, "The best method at each width, with its %s and feasible runs:", gap_name(study));
    study_entry(document, "bits");
    study_entry(document, "best");
    study_entry(document, "within noise of it");
    if (both_kinds) {
        study_entry(document, "best static weight");
    }
    study_end_row(document);
    for (size_t width = 0; width < study->width_count; width++) {
        size_t best = compare_best(study, width, true);
        study_entry(document, "%u", study->widths[width]);
        best_entry(study, document, best);
        rivals_entry(study, document, width, best);
        if (both_kinds) {
            best_entry(study, document, compare_best(study, width, false));
        }
    }
    study_end_table(document);
}

void compare_write_findings(const comparison *study, study_document *document) {
    study_line title = {""};
    study_append(&title, "%s: quantised against float", study->common.problem->name);
    study_begin(document, title.text);
    compare_write_choice(study, document);
    write_setting(study, document);
    write_yardstick(study, document);
    write_truth(study, document);
    // A terminal shows the end of its output, and a browser the start.
    if (document->html) {
        write_advice(study, document);
        compare_write_figures(study, document);
    }
    write_cells(study, document);
    write_auto(study, document);
    if (study->sweep_count > 0) {
        write_sweep(study, document);
    }
    write_refusals(study, document);
    if (!document->html) {
        write_advice(study, document);
        compare_write_choice(study, document);
    }
}
