// Finds finite bounds for every variable, and rows that no state within them can meet.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "problem/compile.h"

// Rows can narrow each other's variables one step at a time, almost for ever. Passes that give a
// missing bound do not count.
enum { NARROWING_PASSES = 8 };

// What the objective and the rows ask of one variable.
typedef struct {
    double slope; // of the minimised objective
    bool in_product;
    kiln_int128 enough[2]; // by direction: going further than this helps no row
} demand;

enum { DOWN, UP };

// One side of a row, as: the sum of sign x value x[column] is at most `limit`.
typedef struct {
    const kiln_linear_row *row;
    int sign;
    int64_t limit;
} inequality;

// The least or the greatest that a sum can be: `finite`, unless some terms have no bound.
typedef struct {
    kiln_int128 finite;
    size_t unbounded;
} extreme;

typedef struct {
    bool narrowed;
    bool completed; // a missing bound was found
} progress;

static bool is_missing(kiln_int128 bound) {
    return kiln_magnitude(bound) > KILN_MAX_VALUE;
}

static inequality side_of(const kiln_linear_row *row, int sign) {
    return (inequality){row, sign, sign > 0 ? row->upper : -row->lower};
}

static kiln_int128 divide_down(kiln_int128 value, int64_t positive) {
    return value / positive - (value % positive < 0);
}

// The bound at which `coefficient` times the variable is least.
static int64_t bound_of_least(const kiln_variable *variable, int64_t coefficient) {
    return coefficient > 0 ? variable->lower : variable->upper;
}

static extreme least_sum(const kiln_model *model, const kiln_linear_row *row, int sign) {
    extreme sum = {0};
    for (size_t at = row->start; at < row->end; at++) {
        int64_t coefficient = sign * model->whole.value[at];
        int64_t bound = bound_of_least(&model->variables[model->whole.column[at]], coefficient);
        sum.unbounded += is_missing(bound);
        sum.finite += is_missing(bound) ? 0 : (kiln_int128)coefficient * bound;
    }
    return sum;
}

// The least sum of the other terms. False if it has no bound.
static bool least_of_others(extreme sum, const kiln_variable *variable, int64_t coefficient,
                            kiln_int128 *others) {
    int64_t bound = bound_of_least(variable, coefficient);
    *others = sum.finite - (is_missing(bound) ? 0 : (kiln_int128)coefficient * bound);
    return sum.unbounded == is_missing(bound);
}

// Holds `direction` x the variable to `reach` at most, but never past its other bound: the row
// that asks for that is reported afterwards.
static void narrow(kiln_variable *variable, int direction, kiln_int128 reach, progress *made) {
    int64_t *bound = direction > 0 ? &variable->upper : &variable->lower;
    int64_t other = direction * (direction > 0 ? variable->lower : variable->upper);
    reach = KILN_MAX(reach, other);
    if (!is_missing(reach) && reach < direction * *bound) {
        made->narrowed = true;
        made->completed |= is_missing(*bound);
        *bound = direction * (int64_t)reach;
    }
}

static bool is_wide(const kiln_variable *variable) {
    return variable->stated_upper - variable->stated_lower > 1;
}

// A binary variable is fixed only by a row of its own, or by a one-hot group with a fixed member.
// So a tour whose first city is fixed is again a square grid, and other rows keep their shape.
static bool may_fix_binaries(const kiln_linear *whole, const kiln_linear_row *row) {
    bool one_hot = row->lower == row->upper;
    for (size_t at = row->start; one_hot && at < row->end; at++) {
        one_hot = whole->value[at] == row->lower;
    }
    return one_hot || row->end - row->start == 1;
}

static void narrow_by_row(kiln_model *model, inequality side, progress *made) {
    extreme sum = least_sum(model, side.row, side.sign);
    bool fixes = may_fix_binaries(&model->whole, side.row);
    for (size_t at = side.row->start; at < side.row->end; at++) {
        kiln_variable *variable = &model->variables[model->whole.column[at]];
        int64_t coefficient = side.sign * model->whole.value[at];
        kiln_int128 others = 0;
        if ((fixes || is_wide(variable)) && least_of_others(sum, variable, coefficient, &others)) {
            narrow(variable, coefficient > 0 ? 1 : -1,
                   divide_down(side.limit - others, llabs(coefficient)), made);
        }
    }
}

// How far each variable must go to meet this side alone, whatever the others are.
static void note_demands(const kiln_model *model, inequality side, demand *demands) {
    extreme negated = least_sum(model, side.row, -side.sign);
    for (size_t at = side.row->start; at < side.row->end; at++) {
        uint32_t column = model->whole.column[at];
        int64_t coefficient = side.sign * model->whole.value[at];
        kiln_int128 others = 0;
        kiln_int128 needed = KILN_NO_BOUND;
        if (least_of_others(negated, &model->variables[column], -coefficient, &others)) {
            needed = -divide_down(side.limit + others, llabs(coefficient));
        }
        kiln_int128 *enough = &demands[column].enough[coefficient < 0 ? UP : DOWN];
        *enough = KILN_MAX(*enough, needed);
    }
}

// A variable that the objective holds back need go no further than some row can push it. That cuts
// off feasible states, but no better ones. Several variables may be cut at once, since each one's
// reach allows for every value of the others.
static void narrow_by_objective(kiln_model *model, demand *demands, progress *made) {
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        demands[v].enough[DOWN] = demands[v].enough[UP] = -KILN_NO_BOUND;
    }
    for (uint32_t row = 0; row < model->whole.count; row++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            inequality side = side_of(&model->whole.rows[row], sign);
            if (side.limit < KILN_NO_BOUND) {
                note_demands(model, side, demands);
            }
        }
    }
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        kiln_variable *variable = &model->variables[v];
        if (!demands[v].in_product && is_missing(variable->upper) && demands[v].slope >= 0) {
            narrow(variable, 1, demands[v].enough[UP], made);
        }
        if (!demands[v].in_product && is_missing(variable->lower) && demands[v].slope <= 0) {
            narrow(variable, -1, demands[v].enough[DOWN], made);
        }
    }
}

static progress narrow_by_rows(kiln_model *model) {
    progress made = {0};
    for (uint32_t row = 0; row < model->whole.count; row++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            inequality side = side_of(&model->whole.rows[row], sign);
            if (side.limit < KILN_NO_BOUND) {
                narrow_by_row(model, side, &made);
            }
        }
    }
    return made;
}

static void narrow_until_settled(kiln_model *model, demand *demands) {
    for (size_t i = 0; i < model->objective.count; i++) {
        kiln_term term = model->objective.items[i];
        if (term.column != KILN_CONSTANT) {
            demands[term.row].in_product = demands[term.column].in_product = true;
        } else if (term.row != KILN_CONSTANT) {
            demands[term.row].slope += model->objective.maximise ? -term.value : term.value;
        }
    }
    int passes = 0;
    progress made = {.narrowed = true};
    while (made.completed || (made.narrowed && passes++ < NARROWING_PASSES)) {
        made = narrow_by_rows(model);
        if (!made.completed) {
            narrow_by_objective(model, demands, &made);
        }
    }
}

static bool adopt_stated_bounds(const kiln_compilation *work, uint32_t index) {
    kiln_variable *variable = &work->model->variables[index];
    const char *name = kiln_name(&work->model->variable_names, index);
    double lower = ceil(variable->stated_lower);
    double upper = floor(variable->stated_upper);
    if (lower > upper) {
        return kiln_compile_fail(work, variable->line,
                                 "no whole number lies within the bounds of %s, %.15g to %.15g",
                                 name, variable->stated_lower, variable->stated_upper);
    }
    if (lower > KILN_MAX_VALUE || upper < -KILN_MAX_VALUE) {
        return kiln_compile_fail(work, variable->line, "%s lies beyond the limit of %" PRId64, name,
                                 KILN_MAX_VALUE);
    }
    variable->lower = lower < -KILN_MAX_VALUE ? -KILN_NO_BOUND : (int64_t)lower;
    variable->upper = upper > KILN_MAX_VALUE ? KILN_NO_BOUND : (int64_t)upper;
    return true;
}

static bool check_row(const kiln_compilation *work, uint32_t index, const char *proviso) {
    const kiln_linear_row *row = &work->model->whole.rows[index];
    const kiln_stated_row *stated = &work->model->rows[index];
    if (stated->lower > stated->upper || stated->lower == INFINITY || stated->upper == -INFINITY) {
        return kiln_compile_fail(work, stated->line,
                                 "no state can meet row %s: its bounds are %.15g to %.15g",
                                 row->name, stated->lower, stated->upper);
    }
    for (int sign = -1; sign <= 1; sign += 2) {
        extreme sum = least_sum(work->model, row, sign);
        int64_t limit = side_of(row, sign).limit;
        if (limit < KILN_NO_BOUND && sum.unbounded == 0 && sum.finite > limit) {
            return kiln_compile_fail(
                work, stated->line,
                "no state can meet row %s%s: its sum is at %s %.12g, and must be at %s %.12g",
                row->name, proviso, sign > 0 ? "least" : "most",
                (double)(sign * sum.finite) * row->unit, sign > 0 ? "most" : "least",
                sign > 0 ? stated->upper : stated->lower);
        }
    }
    return row->lower <= row->upper ||
           kiln_compile_fail(work, stated->line,
                             "no state can meet row %s: its sum is a multiple of %.12g, and none "
                             "lies from %.12g to %.12g",
                             row->name, row->unit, stated->lower, stated->upper);
}

static bool check_rows(const kiln_compilation *work, const char *proviso) {
    for (uint32_t row = 0; row < work->model->whole.count; row++) {
        if (!check_row(work, row, proviso)) {
            return false;
        }
    }
    return true;
}

static bool check_variables(const kiln_compilation *work) {
    const kiln_model *model = work->model;
    uint32_t inferred = 0;
    uint32_t first = 0;
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        const kiln_variable *variable = &model->variables[v];
        if (is_missing(variable->lower) || is_missing(variable->upper)) {
            return kiln_compile_fail(work, variable->line,
                                     "the integer %s has no %s bound within %.2g, and the rows "
                                     "imply none; give it one",
                                     kiln_name(&model->variable_names, v),
                                     is_missing(variable->lower) ? "lower" : "upper",
                                     (double)KILN_MAX_VALUE);
        }
        if (variable->stated_lower < -KILN_MAX_VALUE || variable->stated_upper > KILN_MAX_VALUE) {
            first = inferred++ == 0 ? v : first;
        }
    }
    if (inferred > 0) {
        kiln_notes_add(&work->problem->notes,
                       "bounds were inferred for %u integer%s, such as %" PRId64
                       " <= %s <= %" PRId64,
                       inferred, inferred == 1 ? "" : "s", model->variables[first].lower,
                       kiln_name(&model->variable_names, first), model->variables[first].upper);
    }
    return true;
}

bool kiln_infer_bounds(const kiln_compilation *work) {
    kiln_model *model = work->model;
    for (uint32_t v = 0; v < model->variable_names.count; v++) {
        if (!adopt_stated_bounds(work, v)) {
            return false;
        }
    }
    if (!check_rows(work, "")) {
        return false;
    }
    demand *demands = kiln_allocate(model->variable_names.count, sizeof *demands, work->error);
    if (!demands) {
        return false;
    }
    narrow_until_settled(model, demands);
    free(demands);
    return check_rows(work, " along with the other rows") && check_variables(work);
}
