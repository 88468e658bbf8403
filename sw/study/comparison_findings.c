// A comparison in words and tables.
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "problem/slack.h"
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

static void write_setting(const comparison *study, study_document *document) {
    const study_settings *common = &study->common;
    uint64_t square = (uint64_t)common->problem->variables * common->problem->variables;
    study_paragraph(document,
                    "%u variables, %s. Each cell is %" PRIu64 " runs of %" PRIu64
                    " single-flip iterations (%.3g m²) from seed %" PRIu64
                    ". All methods but auto follow the paper, from T0 = %g VLM with --cooling %s.",
                    common->problem->variables,
                    study->yardstick.maximise ? "maximised" : "minimised", common->runs,
                    common->iterations, (double)common->iterations / (double)square, common->seed,
                    common->t0_factor, study_cooling_name(common->cooling));
    if (kiln_rows(common->problem)->count > 0) {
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
        study_paragraph(document, "No run was feasible.");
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
    } else {
        study_entry(document, per_cent < 10 ? "%.2g%%" : "%.0f%%", per_cent);
    }
    study_entry(document, loss->cost_erased ? "erased" : "%.0f", loss->cost_levels);
}

static void cell_row(const comparison *study, study_document *document, size_t index,
                     const char *label) {
    const study_cell *cell = &study->cells[index];
    const compare_finding *finding = &study->findings[index];
    bool repeated = index + 1 < study->cell_count && study_cell_repeats(cell + 1);
    study_entry(document, "%s", label);
    if (kiln_is_constrained(study->common.problem)) {
        study_entry(document, cell->done ? "%.*g" : "-", cell->alpha < 1e4 ? 4 : 10,
                    cell->alpha < 1e4 ? cell->alpha : round(cell->alpha));
    }
    study_entry(document, cell->settings.is_float ? "float" : "%u%s", cell->settings.bits,
                repeated ? "+" : "");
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
            cell_row(study, document, series->float_cell,
                     study->cells[series->float_cell].settings.method);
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
        "levels are the image's steps that C spans. + marks an exact image, which every "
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
            "most %.1f%% to a cell's iterations. Where it conditions C, its α, error and "
            "levels refer to the conditioned C.",
            100 * pilots / runs);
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

static void write_sweep(const comparison *study, study_document *document) {
    study_heading(document, "Other weights, at a lossless width");
    study_entry(document, "α");
    outcome_headings(study, document);
    study_end_row(document);
    for (size_t i = study->cell_count - study->sweep_count; i < study->cell_count; i++) {
        study_entry(document, "%s", study->cells[i].settings.method);
        outcome_entries(study, document, i);
    }
    study_end_table(document);
}

static void narrowest_entry(const comparison *study, study_document *document,
                            const compare_series *series, bool or_better) {
    size_t cell = compare_narrowest(study, series, or_better);
    const compare_finding *widest = &study->findings[series->first_cell + study->width_count - 1];
    if (cell != COMPARE_NONE) {
        study_entry(document, "%u bits%s", study->cells[cell].settings.bits,
                    study->cells[cell].loss.cost_erased ? ", with the cost erased" : "");
    } else if (widest->verdict == COMPARE_NO_VERDICT) {
        study_entry(document, "not known");
    } else if (study->findings[series->float_cell].summary.feasible == 0) {
        study_entry(document, "float is never feasible");
    } else {
        bool open = widest->verdict == COMPARE_UNTESTED || widest->verdict == COMPARE_UNCLEAR;
        study_entry(document, open ? "too few runs to tell" : "none of these");
    }
}

static void best_entry(const comparison *study, study_document *document, size_t cell) {
    if (cell == COMPARE_NONE) {
        study_entry(document, "none is feasible");
        return;
    }
    const study_summary *summary = &study->findings[cell].summary;
    study_entry(document, "%s: %s, %zu/%zu", compare_series_of(study, cell)->label,
                gap_of(study, cell).text, summary->feasible, summary->runs);
}

static void rivals_entry(const comparison *study, study_document *document, size_t width,
                         size_t best) {
    study_line rivals = {""};
    for (size_t s = 0; best != COMPARE_NONE && s < study->series_count; s++) {
        if (compare_level_with(study, study->series[s].first_cell + width, best)) {
            study_append(&rivals, "%s%s", rivals.text[0] ? ", " : "", study->series[s].label);
        }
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
    }
}
