// The search for the best weight: a sweep, which grows until the best lies inside it.
#include <math.h>
#include <stdlib.h>

#include "study/comparison.h"

#define WIDENING 2.0 // from one further weight to the next

enum { MORE_WEIGHTS_UNGUIDED = 6 }; // while no run is feasible

static double weight_of(const study_cell *cell) {
    return strtod(cell->settings.method, NULL);
}

// Three digits, so that the weight is easy to type.
static void add_weight(comparison *study, compare_variant *variant, double exact) {
    char text[STUDY_NAME];
    snprintf(text, sizeof text, "%.2e", exact);
    double weight = strtod(text, NULL);
    snprintf(text, sizeof text, "%.12g", weight);

    size_t place = variant->swept_count;
    for (size_t i = variant->swept_count; i-- > 0;) {
        double other = weight_of(&study->cells[variant->swept[i]]);
        if (other == weight) {
            return;
        }
        place = other > weight ? i : place;
    }
    for (size_t i = variant->swept_count++; i > place; i--) {
        variant->swept[i] = variant->swept[i - 1];
    }
    variant->swept[place] = study->cell_count;
    compare_add_cell(study, variant, text);
}

// Answers change most between the lightest weight that is feasible and some tens of times that. The
// paper's lightest is MQC, and UB is far beyond the range of interest.
bool compare_begin_sweep(comparison *study, kiln_error *error) {
    double mqc = 0;
    double vlm = 0;
    if (!kiln_penalty_weight(study->common.problem, "mqc", &mqc, error) ||
        !kiln_penalty_weight(study->common.problem, "vlm", &vlm, error)) {
        return false;
    }
    double lightest = (mqc > 0 ? mqc : 1) / 4;
    double heaviest = fmax(2 * vlm, 16 * lightest);
    for (size_t v = 0; v < study->variant_count; v++) {
        for (uint64_t i = 0; i < study->sweep_count; i++) {
            double place = (double)i / fmax((double)study->sweep_count - 1, 1);
            add_weight(study, &study->variants[v], lightest * pow(heaviest / lightest, place));
        }
    }
    return true;
}

// In the file's units, as no reference is known yet. The order is the same.
static study_summary summary_of(const comparison *study, size_t index) {
    const study_cell *cell = &study->cells[index];
    study_yardstick plain = {0, study->common.problem->unit < 0};
    return study_summarise(cell->costs, cell->done ? cell->settings.runs : 0, plain);
}

static bool beats(const comparison *study, size_t cell, size_t other) {
    study_summary first = summary_of(study, cell);
    study_summary second = summary_of(study, other);
    return first.feasible > 0 && compare_ranks_above(&first, &second);
}

// Of equals, one inside the sweep. If none is feasible, the heaviest.
size_t compare_best_place(const comparison *study, const compare_variant *variant) {
    size_t count = variant->swept_count;
    size_t best = 1 % count;
    for (size_t step = 2; step <= count; step++) {
        size_t place = step % count;
        best = beats(study, variant->swept[place], variant->swept[best]) ? place : best;
    }
    return summary_of(study, variant->swept[best]).feasible > 0 ? best : count - 1;
}

static void grow(comparison *study, compare_variant *variant) {
    size_t best = compare_best_place(study, variant);
    const study_cell *cell = &study->cells[variant->swept[best]];
    double weight = weight_of(cell);
    bool is_blind = summary_of(study, variant->swept[best]).feasible == 0;
    size_t most = study->sweep_count + (is_blind ? MORE_WEIGHTS_UNGUIDED : COMPARE_MORE_WEIGHTS);
    bool has_room = variant->swept_count + 2 <= most;
    if (variant->is_settled || !has_room || !cell->done) {
        return;
    }
    if (is_blind) {
        double lightest = weight_of(&study->cells[variant->swept[0]]);
        add_weight(study, variant, lightest / (WIDENING * WIDENING));
        add_weight(study, variant, weight * WIDENING * WIDENING);
        return;
    }
    if (best == 0 || best + 1 == variant->swept_count) {
        double factor = best + 1 == variant->swept_count ? WIDENING : 1 / WIDENING;
        add_weight(study, variant, weight * factor);
        add_weight(study, variant, weight * factor * factor);
        return;
    }
    double lighter = weight_of(&study->cells[variant->swept[best - 1]]);
    double heavier = weight_of(&study->cells[variant->swept[best + 1]]);
    add_weight(study, variant, sqrt(weight * lighter));
    add_weight(study, variant, sqrt(weight * heavier));
    variant->is_settled = true;
}

// The best swept weight is tried at every width too, unless a method does as well.
static void promote_best(comparison *study) {
    const compare_variant *owner = study->variants;
    size_t best = owner->swept[compare_best_place(study, owner)];
    for (size_t v = 1; v < study->variant_count; v++) {
        const compare_variant *variant = &study->variants[v];
        size_t cell = variant->swept[compare_best_place(study, variant)];
        if (beats(study, cell, best)) {
            best = cell;
            owner = variant;
        }
    }
    bool leads = summary_of(study, best).feasible > 0;
    for (size_t s = 0; s < study->series_count; s++) {
        size_t widest = compare_widest(study, &study->series[s]);
        leads &= widest == COMPARE_NONE || beats(study, best, widest);
    }
    if (leads) {
        compare_add_method(study, owner, study->cells[best].settings.method);
    }
}

bool compare_extend(comparison *study) {
    size_t before = study->cell_count;
    if (study->sweep_count == 0 || study->is_complete) {
        return false;
    }
    for (size_t v = 0; v < study->variant_count; v++) {
        grow(study, &study->variants[v]);
    }
    if (study->cell_count == before) {
        promote_best(study);
        study->is_complete = true;
    }
    return study->cell_count > before;
}
