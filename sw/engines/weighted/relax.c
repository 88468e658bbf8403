// The primal-dual hybrid gradient method, with diagonal steps, reflection, Halpern's anchor and
// restarts. It needs only products with the sparse rows, so it serves a program of any size.
#include "engines/weighted/relax.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_PERIOD = 24, MOST_ITERATIONS = 4000, WORK_PER_LINE = 6 };
#define PERIOD_GROWTH 1.15
#define TOLERANCE 2e-3        // of a step, against the first
#define ROUNDING_MARGIN 1e-12 // of the bound, against the magnitudes of its terms

// One side of the saddle point: the variables, or the multipliers of the rows and then the groups.
typedef struct {
    size_t count;
    double *point;
    double *anchor;
    double *stepped;
    double *reflected;
    double *step;
} side;

typedef struct {
    const kiln_program *program;
    double *cost;
    double constant;
    side primal;
    side dual;
    double balance; // lengthens the dual steps and shortens the primal ones
} saddle;

static bool side_allocate(side *one, size_t count, kiln_error *error) {
    double *block = kiln_allocate(5 * count, sizeof *block, error);
    if (block) {
        *one = (side){
            count, block, block + count, block + 2 * count, block + 3 * count, block + 4 * count};
    }
    return block != NULL;
}

static double clamp(double value, double low, double high) {
    value = value > low ? value : low;
    return value < high ? value : high;
}

static double line_product(const kiln_lines *lines, uint32_t line, const double *point) {
    double sum = 0;
    for (size_t at = lines->start[line]; at < lines->start[line + 1]; at++) {
        sum += (double)lines->value[at] * point[lines->index[at]];
    }
    return sum;
}

static void linearise(saddle *problem, const int64_t *values) {
    const kiln_program *program = problem->program;
    double magnitude = 0;
    problem->constant = (double)program->constant;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        const kiln_program_variable *variable = &program->variables[j];
        double value = (double)values[j];
        problem->cost[j] =
            (double)kiln_program_field(program, j, values) + 2 * (double)variable->square * value;
        problem->constant -= (problem->cost[j] - (double)variable->linear) * value / 2;
        problem->primal.point[j] = value;
        magnitude += fabs(problem->cost[j]);
    }
    problem->balance = magnitude > 0 ? magnitude / program->variable_count : 1;
}

// Pock and Chambolle's steps, for lines scaled to a largest coefficient of 1. They always converge.
static void add_steps(saddle *problem, const kiln_lines *lines, double *dual_step) {
    for (uint32_t line = 0; line < lines->lines; line++) {
        double largest = 1;
        double sum = 0;
        for (size_t at = lines->start[line]; at < lines->start[line + 1]; at++) {
            largest = fmax(largest, fabs((double)lines->value[at]));
            sum += fabs((double)lines->value[at]);
        }
        dual_step[line] = 1 / (largest * fmax(sum, 1));
        for (size_t at = lines->start[line]; at < lines->start[line + 1]; at++) {
            problem->primal.step[lines->index[at]] += fabs((double)lines->value[at]) / largest;
        }
    }
}

static void choose_steps(saddle *problem) {
    const kiln_program *program = problem->program;
    add_steps(problem, &program->terms, problem->dual.step);
    add_steps(problem, &program->groups, problem->dual.step + program->terms.lines);
    for (uint32_t j = 0; j < program->variable_count; j++) {
        problem->primal.step[j] = problem->primal.step[j] > 0 ? 1 / problem->primal.step[j] : 1;
    }
}

static void step_primal(saddle *problem) {
    const kiln_program *program = problem->program;
    const double *group_multiplier = problem->dual.point + program->terms.lines;
    side *primal = &problem->primal;
    double shortening = 1 / problem->balance;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        const kiln_program_variable *variable = &program->variables[j];
        double slope = problem->cost[j] + line_product(&program->columns, j, problem->dual.point) +
                       (variable->group == KILN_NO_GROUP ? 0 : group_multiplier[variable->group]);
        primal->stepped[j] = clamp(primal->point[j] - primal->step[j] * shortening * slope, 0,
                                   (double)variable->range);
        primal->reflected[j] = 2 * primal->stepped[j] - primal->point[j];
    }
}

static void step_dual(saddle *problem) {
    const kiln_program *program = problem->program;
    const double *values = problem->primal.reflected;
    side *dual = &problem->dual;
    uint32_t rows = program->terms.lines;
    for (uint32_t r = 0; r < rows; r++) {
        const kiln_program_row *row = &program->rows[r];
        double excess = line_product(&program->terms, r, values) - (double)row->bound;
        dual->stepped[r] = clamp(dual->point[r] + dual->step[r] * problem->balance * excess,
                                 -(double)row->price[KILN_UNDER], (double)row->price[KILN_OVER]);
    }
    for (uint32_t i = rows; i < dual->count; i++) {
        double excess = line_product(&program->groups, i - rows, values) - 1;
        dual->stepped[i] = dual->point[i] + dual->step[i] * problem->balance * excess;
    }
}

static void pull_to_anchor(side *one, double pull) {
    for (size_t i = 0; i < one->count; i++) {
        one->point[i] = (1 - pull) * (2 * one->stepped[i] - one->point[i]) + pull * one->anchor[i];
    }
}

// Moves the anchor to the latest step, and returns how far that is.
static double move_anchor(side *one) {
    double square = 0;
    for (size_t i = 0; i < one->count; i++) {
        double moved = one->stepped[i] - one->anchor[i];
        square += moved * moved / one->step[i];
        one->anchor[i] = one->point[i] = one->stepped[i];
    }
    return sqrt(square);
}

// Returns the mean length of the period's steps.
static double run_period(saddle *problem, unsigned iterations) {
    for (unsigned k = 0; k < iterations; k++) {
        step_primal(problem);
        step_dual(problem);
        pull_to_anchor(&problem->primal, 1.0 / (k + 2));
        pull_to_anchor(&problem->dual, 1.0 / (k + 2));
    }
    double primal = move_anchor(&problem->primal);
    double dual = move_anchor(&problem->dual);
    double length = sqrt(primal * primal * problem->balance + dual * dual / problem->balance);
    if (primal > 0 && dual > 0) {
        problem->balance *= sqrt(clamp(dual / primal / problem->balance, 1.0 / 16, 16));
    }
    return length / iterations;
}

// A variable outside the groups favours the end of its range that costs less. In a group, the
// cheapest member is 1, and the others' costs are counted from it.
static void price_variables(const saddle *problem, kiln_relaxation *relaxation) {
    const kiln_program *program = problem->program;
    const kiln_lines *groups = &program->groups;
    double *reduced = relaxation->reduced_cost;
    double bound = problem->constant;
    double magnitude = fabs(bound);
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        double term = relaxation->multiplier[r] * (double)program->rows[r].bound;
        bound -= term;
        magnitude += fabs(term);
    }
    for (uint32_t j = 0; j < program->variable_count; j++) {
        double range = (double)program->variables[j].range;
        reduced[j] = problem->cost[j] + line_product(&program->columns, j, relaxation->multiplier);
        magnitude += (fabs(problem->cost[j]) + fabs(reduced[j])) * range;
        if (program->variables[j].group == KILN_NO_GROUP) {
            relaxation->favoured[j] = reduced[j] < 0 ? program->variables[j].range : 0;
            bound += fmin(reduced[j], 0) * range;
            reduced[j] = fabs(reduced[j]);
        }
    }
    for (uint32_t g = 0; g < groups->lines; g++) {
        uint32_t cheapest = groups->index[groups->start[g]];
        for (size_t at = groups->start[g]; at < groups->start[g + 1]; at++) {
            cheapest =
                reduced[groups->index[at]] < reduced[cheapest] ? groups->index[at] : cheapest;
        }
        double least = reduced[cheapest];
        for (size_t at = groups->start[g]; at < groups->start[g + 1]; at++) {
            reduced[groups->index[at]] -= least;
        }
        relaxation->favoured[cheapest] = 1;
        bound += least;
    }
    relaxation->bound = bound - ROUNDING_MARGIN * magnitude;
}

bool kiln_relax(const kiln_program *program, const int64_t *values, double most_work, kiln_run *run,
                kiln_relaxation *relaxation, kiln_error *error) {
    size_t variables = program->variable_count;
    size_t rows = program->terms.lines;
    *relaxation = (kiln_relaxation){
        .multiplier = kiln_allocate(rows, sizeof(double), error),
        .fraction = kiln_allocate(variables, sizeof(double), error),
        .favoured = kiln_allocate(variables, sizeof(int64_t), error),
        .reduced_cost = kiln_allocate(variables, sizeof(double), error),
    };
    saddle problem = {.program = program, .cost = kiln_allocate(variables, sizeof(double), error)};
    bool allocated = relaxation->multiplier && relaxation->fraction && relaxation->favoured &&
                     relaxation->reduced_cost && problem.cost &&
                     side_allocate(&problem.primal, variables, error) &&
                     side_allocate(&problem.dual, rows + program->groups.lines, error);
    if (allocated) {
        linearise(&problem, values);
        choose_steps(&problem);
        memcpy(problem.primal.anchor, problem.primal.point, variables * sizeof(double));
        uint64_t work_per_iteration = program->terms.entries + program->groups.entries +
                                      WORK_PER_LINE * (variables + problem.dual.count) / 2 + 1;
        uint64_t left = (uint64_t)fmin(most_work / (double)work_per_iteration, MOST_ITERATIONS);
        double longest = 0;
        bool converged = false;
        for (double period = FIRST_PERIOD; left > 0 && !converged && !kiln_run_over(run);) {
            unsigned iterations = (unsigned)fmin(period, (double)left);
            double length = run_period(&problem, iterations);
            longest = fmax(longest, length);
            converged = length <= TOLERANCE * longest;
            run->iterations += iterations * work_per_iteration;
            left -= iterations;
            period *= PERIOD_GROWTH;
        }
        relaxation->converged =
            converged || most_work >= MOST_ITERATIONS * (double)work_per_iteration;
        memcpy(relaxation->multiplier, problem.dual.point, rows * sizeof(double));
        memcpy(relaxation->fraction, problem.primal.point, variables * sizeof(double));
        price_variables(&problem, relaxation);
    }
    free(problem.cost);
    free(problem.primal.point);
    free(problem.dual.point);
    return allocated;
}

void kiln_relaxation_free(kiln_relaxation *relaxation) {
    free(relaxation->multiplier);
    free(relaxation->fraction);
    free(relaxation->favoured);
    free(relaxation->reduced_cost);
    *relaxation = (kiln_relaxation){0};
}
