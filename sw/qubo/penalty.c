#include "qubo/penalty.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kiln/solve.h"
#include "problem/formulate.h"
#include "problem/slack.h"
#include "qubo/structure.h"

static const struct {
    const char *name;
    bool divides_by_constraint;
    const char *summary;
} methods[KILN_METHODS] = {
    [KILN_UB] = {"ub", false, "cost of the all-ones state"},
    [KILN_MQC] = {"mqc", false, "largest coefficient"},
    [KILN_VLM] = {"vlm", false, "largest change of cost in one flip, by stored row"},
    [KILN_MOMC] = {"momc", true, "vlm over the least change of the constraint"},
    [KILN_MOC] = {"moc", true, "largest ratio of cost change to constraint change"},
    [KILN_VLM_FULL] = {"vlm-full", false, "vlm by row plus column"},
    [KILN_MOMC_FULL] = {"momc-full", true, "momc by row plus column"},
    [KILN_MOC_FULL] = {"moc-full", true, "moc by row plus column"},
    [KILN_SUM] = {"sum", false, "sum of the coefficients' magnitudes"},
    [KILN_POSIFORM] = {"posiform", false, "negaform bound minus posiform bound"},
};

// The most that a function can rise when one variable is cleared, and when it is set.
typedef struct {
    kiln_int128 clearing;
    kiln_int128 setting;
} flip_bound;

// What VLM, MOMC and MOC keep of the paper's W^c and W^g.
typedef struct {
    kiln_int128 vlm;
    kiln_int128 gamma; // 0 until a positive entry of W^g is seen
    kiln_int128 moc;
} flip_extremes;

// The linear coefficients left once every coupling is written as a term of one sign.
typedef struct {
    kiln_int128 posiform;
    kiln_int128 negaform;
} linear_rest;

static void widen(flip_bound *bound, int64_t coupling) {
    bound->clearing -= KILN_MIN(coupling, 0);
    bound->setting += KILN_MAX(coupling, 0);
}

static kiln_int128 divide_half_up(kiln_int128 numerator, kiln_int128 denominator) {
    return (2 * numerator + denominator) / (2 * denominator);
}

static void note_entry(flip_extremes *extremes, kiln_int128 cost, kiln_int128 constraint) {
    extremes->vlm = KILN_MAX(extremes->vlm, cost);
    if (constraint > 0) {
        extremes->gamma = extremes->gamma ? KILN_MIN(extremes->gamma, constraint) : constraint;
        extremes->moc = KILN_MAX(extremes->moc, divide_half_up(kiln_magnitude(cost), constraint));
    }
}

static void note_row(flip_extremes *extremes, const kiln_row *row, uint32_t first) {
    flip_bound cost = {-row->cost_diagonal, row->cost_diagonal};
    flip_bound constraint = {-row->constraint_diagonal, row->constraint_diagonal};
    for (uint32_t k = first; k < row->count; k++) {
        widen(&cost, row->cost[k]);
        widen(&constraint, row->constraint[k]);
    }
    note_entry(extremes, cost.clearing, constraint.clearing);
    note_entry(extremes, cost.setting, constraint.setting);
}

// `weights` is VLM, MOMC and MOC in turn.
static void store_flip_weights(const flip_extremes *extremes, kiln_int128 *weights) {
    weights[0] = extremes->vlm;
    weights[1] = KILN_MAX(1, divide_half_up(extremes->vlm, KILN_MAX(extremes->gamma, 1)));
    weights[2] = KILN_MAX(1, extremes->moc);
}

static void note_coefficient(kiln_weights *weights, int64_t value) {
    weights->of[KILN_UB] += value;
    weights->of[KILN_SUM] += llabs(value);
    weights->of[KILN_MQC] = KILN_MAX(weights->of[KILN_MQC], llabs(value));
}

// c x y = c x - c x (1 - y) turns a coupling's sign round at the price of a linear term. That term
// goes to the variable best able to cancel it.
static void absorb(linear_rest *x, linear_rest *y, int64_t coupling) {
    if (coupling < 0) {
        (x->posiform >= y->posiform ? x : y)->posiform += coupling;
    } else {
        (x->negaform <= y->negaform ? x : y)->negaform += coupling;
    }
}

static bool walk_rows(const kiln_problem *problem, kiln_weights *weights, kiln_error *error) {
    kiln_row row;
    if (!kiln_row_init(&row, problem, error)) {
        return false;
    }
    linear_rest *rest = kiln_allocate(problem->variables, sizeof *rest, error);
    if (!rest) {
        kiln_row_free(&row);
        return false;
    }

    *weights = (kiln_weights){0};
    flip_extremes stored = {0};
    flip_extremes full = {0};
    for (uint32_t i = 0; i < problem->variables && kiln_row_walk_continues(&row, problem, error);
         i++) {
        kiln_row_fill(&row, problem, i);
        note_coefficient(weights, row.cost_diagonal);
        rest[i] = (linear_rest){row.cost_diagonal, row.cost_diagonal};
        uint32_t upper = 0;
        for (; upper < row.count && row.column[upper] < i; upper++) {
            note_coefficient(weights, row.cost[upper]);
            absorb(&rest[i], &rest[row.column[upper]], row.cost[upper]);
        }
        note_row(&stored, &row, upper);
        note_row(&full, &row, 0);
    }
    store_flip_weights(&stored, &weights->of[KILN_VLM]);
    store_flip_weights(&full, &weights->of[KILN_VLM_FULL]);
    for (uint32_t i = 0; i < problem->variables; i++) {
        weights->of[KILN_POSIFORM] += KILN_MAX(rest[i].negaform, 0) - KILN_MIN(rest[i].posiform, 0);
    }
    bool walked = !row.stopped;
    free(rest);
    kiln_row_free(&row);
    return walked;
}

typedef struct {
    kiln_weights *weights;
    uint32_t side;
    flip_extremes stored;
    flip_extremes full;
} grid_tally;

// G has -2 on its diagonal, and 2 for each of the `neighbours` in a line. No cost is negative.
static void note_sums(flip_extremes *extremes, int64_t diagonal, kiln_int128 couplings,
                      uint32_t neighbours) {
    note_entry(extremes, -diagonal, 2);
    note_entry(extremes, diagonal + couplings, 2 * (kiln_int128)neighbours - 2);
}

static void note_grid_row(void *context, uint32_t variable, const kiln_row_sums *sums) {
    grid_tally *tally = context;
    uint32_t neighbours = 2 * (tally->side - 1);
    note_coefficient(tally->weights, sums->diagonal);
    tally->weights->of[KILN_UB] += sums->upper;
    note_sums(&tally->stored, sums->diagonal, sums->upper,
              neighbours - variable / tally->side - variable % tally->side);
    note_sums(&tally->full, sums->diagonal, sums->all, neighbours);
}

static bool use_structure(const kiln_problem *problem, kiln_weights *weights, kiln_error *error) {
    *weights = (kiln_weights){0};
    grid_tally tally = {.weights = weights, .side = kiln_grid_side(problem)};
    kiln_largest_couplings largest;
    if (!kiln_visit_row_sums(problem, note_grid_row, &tally, error) ||
        !kiln_find_largest_couplings(problem, &largest, error)) {
        return false;
    }
    weights->of[KILN_POSIFORM] = weights->of[KILN_SUM] = weights->of[KILN_UB];
    weights->of[KILN_MQC] =
        KILN_MAX(weights->of[KILN_MQC], KILN_MAX(largest.in_line, largest.across));
    store_flip_weights(&tally.stored, &weights->of[KILN_VLM]);
    store_flip_weights(&tally.full, &weights->of[KILN_VLM_FULL]);
    return true;
}

bool kiln_weights_compute(const kiln_problem *problem, kiln_weights *weights, kiln_error *error) {
    return (kiln_has_structure(problem) ? use_structure : walk_rows)(problem, weights, error);
}

const char *kiln_penalty_method_name(size_t index) {
    return index < KILN_METHODS ? methods[index].name : NULL;
}

const char *kiln_method_summary(kiln_method method) {
    return methods[method].summary;
}

kiln_method kiln_method_named(const char *name) {
    kiln_method method = KILN_UB;
    while (method < KILN_METHODS && strcmp(name, methods[method].name) != 0) {
        method++;
    }
    return method;
}

static double constraint_unit(const kiln_problem *problem) {
    return kiln_is_constrained(problem) ? problem->constraint_unit : 1;
}

double kiln_alpha_in_file_units(const kiln_problem *problem, double alpha) {
    return alpha * fabs(problem->unit) / constraint_unit(problem);
}

double kiln_alpha_from_file_units(const kiln_problem *problem, double weight) {
    // Decimal units are not exact in binary, and a whole alpha must stay whole.
    double alpha = weight * constraint_unit(problem) / fabs(problem->unit);
    return fabs(alpha - round(alpha)) < 1e-15 * alpha ? round(alpha) : alpha;
}

double kiln_weight_value(const kiln_problem *problem, const kiln_weights *weights,
                         kiln_method method) {
    double weight = (double)weights->of[method];
    return methods[method].divides_by_constraint ? kiln_alpha_in_file_units(problem, weight)
                                                 : weight * fabs(problem->unit);
}

bool kiln_penalty_weight(const kiln_problem *problem, const char *method, double *weight,
                         kiln_error *error) {
    if (!kiln_given(problem, error) || !kiln_given(method, error) || !kiln_given(weight, error)) {
        return false;
    }
    kiln_method which = kiln_method_named(method);
    if (which == KILN_METHODS) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "there is no static penalty method '%s'; kiln penalty lists them", method);
    }
    if (!kiln_is_constrained(problem) && methods[which].divides_by_constraint) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "%s needs a constraint, and this problem has none", method);
    }
    // A model's weights are those of its slack encoding, which has the same units.
    kiln_problem *encoded = kiln_has_rows(problem) ? kiln_encode_rows(problem, NULL, error) : NULL;
    const kiln_problem *plain = kiln_has_rows(problem) ? encoded : problem;
    kiln_weights weights;
    bool computed = plain && kiln_weights_compute(plain, &weights, error);
    if (computed) {
        *weight = kiln_weight_value(plain, &weights, which);
    }
    kiln_problem_free(encoded);
    return computed;
}
