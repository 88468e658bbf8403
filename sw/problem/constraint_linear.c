// One-hot groups and linear rows.
#include "problem/faults.h"
#include "problem/slack.h"

static bool holds(const kiln_constraint *constraint, const kiln_problem *problem,
                  const uint8_t *bits, char *why, size_t size) {
    const kiln_linear *linear = &constraint->linear;
    for (uint32_t row = 0; row < linear->count; row++) {
        if (kiln_linear_excess(&linear->rows[row], kiln_linear_load(linear, row, bits)) > 0) {
            kiln_tell_broken_rows(problem, bits, why, size);
            return false;
        }
    }
    return true;
}

static bool add_penalty(const kiln_constraint *constraint, kiln_penalty_terms *penalty,
                        kiln_error *error) {
    const bool *native = constraint->kind == KILN_LINEAR_ROWS ? penalty->native : NULL;
    for (uint32_t row = 0; row < constraint->linear.count; row++) {
        if (!(native && native[row]) &&
            !kiln_add_row_penalty(penalty, &constraint->linear, row, error)) {
            return false;
        }
    }
    return true;
}

static void describe_groups(const kiln_constraint *constraint, char *text, size_t size) {
    uint32_t count = constraint->linear.count;
    snprintf(text, size, "%u one-hot group%s", count, count == 1 ? "" : "s");
}

static void describe_rows(const kiln_constraint *constraint, char *text, size_t size) {
    const kiln_linear *linear = &constraint->linear;
    uint32_t crossing = 0;
    for (uint32_t row = 0; row < linear->count; row++) {
        crossing += kiln_linear_is_one_hot(linear, row);
    }
    int used =
        snprintf(text, size, "%u linear row%s", linear->count, linear->count == 1 ? "" : "s");
    if (crossing > 0 && (size_t)used < size) {
        snprintf(text + used, size - (size_t)used, " (%u one-hot across the groups)", crossing);
    }
}

static void release(kiln_constraint *constraint) {
    kiln_linear_free(&constraint->linear);
}

const kiln_constraint_type kiln_groups_type = {
    .holds = holds, .add_penalty = add_penalty, .describe = describe_groups, .release = release};
const kiln_constraint_type kiln_rows_type = {
    .holds = holds, .add_penalty = add_penalty, .describe = describe_rows, .release = release};
