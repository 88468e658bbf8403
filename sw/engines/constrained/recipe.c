#include "engines/constrained/recipe.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engines/flip/recipe.h"
#include "problem/formulate.h"
#include "problem/slack.h"
#include "qubo/penalty.h"

typedef struct {
    double least;
    double most;
} fill_range;

static void narrow_fill(fill_range *fill, const kiln_linear *linear) {
    for (const kiln_linear_row *row = linear->rows; row < linear->rows + linear->count; row++) {
        double total = (double)(row->least + row->most);
        if (total != 0) {
            double at_lower = (double)row->lower / total;
            double at_upper = (double)row->upper / total;
            fill->least = fmax(fill->least, fmin(at_lower, at_upper));
            fill->most = fmin(fill->most, fmax(at_lower, at_upper));
        }
    }
}

// The share of bits that are set: as near to a half as the constraints allow on average.
static double likely_fill(const kiln_problem *problem) {
    if (kiln_grid_side(problem)) {
        return 1.0 / kiln_grid_side(problem);
    }
    fill_range fill = {0, 1};
    narrow_fill(&fill, kiln_groups(problem));
    narrow_fill(&fill, kiln_rows(problem));
    return fill.least > fill.most ? (fill.least + fill.most) / 2
                                  : fmin(fmax(0.5, fill.least), fill.most);
}

// The root mean square of a variable's field, where each other bit is set with probability `fill`.
static double likely_field(const kiln_row *row, double fill) {
    double mean = (double)row->cost_diagonal;
    double variance = 0;
    for (uint32_t k = 0; k < row->count; k++) {
        double coupling = (double)row->cost[k];
        mean += fill * coupling;
        variance += fill * (1 - fill) * coupling * coupling;
    }
    return sqrt(mean * mean + variance);
}

static bool measure_fields(const kiln_problem *problem, const kiln_problem *qubo,
                           kiln_row_recipe *recipe, kiln_error *error) {
    kiln_row row;
    if (!kiln_row_init(&row, qubo, error)) {
        return false;
    }
    double fill = likely_fill(problem);
    double sum = 0;
    uint32_t count = 0;
    recipe->finest = INFINITY;
    for (uint32_t j = 0; j < problem->variables; j++) {
        kiln_row_fill(&row, qubo, j);
        double field = likely_field(&row, fill);
        if (field > 0) {
            sum += field;
            count++;
            recipe->finest = fmin(recipe->finest, fmax(field, 1));
        }
    }
    kiln_row_free(&row);
    recipe->typical = count ? fmax(sum / count, 1) : 1;
    return true;
}

// The rows share the job of making a typical flip across their bounds not worth its while.
static double starting_weight(const kiln_task *task, const kiln_placement *placement,
                              const kiln_linear_row *row, double typical) {
    double mean_coefficient = (double)(row->most - row->least) / (double)(row->end - row->start);
    return task->options.tuning.core_first_weight * typical / mean_coefficient / placement->count;
}

// The static weights are those of the problem with all of its constraints in G.
static bool static_weights(const kiln_problem *problem, kiln_weights *weights, kiln_error *error) {
    if (!kiln_has_rows(problem)) {
        return kiln_weights_compute(problem, weights, error);
    }
    kiln_problem *encoded = kiln_encode_rows(problem, NULL, error);
    bool computed = encoded && kiln_weights_compute(encoded, weights, error);
    kiln_problem_free(encoded);
    return computed;
}

// A number is in the user's units, of cost and of each row; a method's weight is in whole steps.
static void set_row_weights(const kiln_task *task, const kiln_placement *placement,
                            kiln_row_recipe *recipe, kiln_optional number) {
    uint32_t stated = 0;
    for (uint32_t r = 0; r < placement->count; r++) {
        const kiln_linear_row *row = &kiln_rows(task->problem)->rows[placement->native[r].index];
        stated += row->weight > 0;
        if (row->weight > 0) {
            recipe->weight[r] = row->weight;
        } else if (recipe->adapts) {
            recipe->weight[r] = starting_weight(task, placement, row, recipe->typical);
        } else if (number.set) {
            recipe->weight[r] = number.value * row->unit * fabs(task->problem->scale);
        } else {
            recipe->weight[r] = recipe->alpha;
        }
    }
    if (recipe->adapts && stated > 0 && stated < placement->count) {
        kiln_notes_add(task->notes, "the core adapts all of its weights or none, so the rows' own "
                                    "weights are only where they start");
    }
    recipe->adapts = recipe->adapts && stated < placement->count;
}

bool kiln_row_recipe_choose(const kiln_task *task, const kiln_placement *placement,
                            kiln_row_recipe *recipe, kiln_error *error) {
    const kiln_options *options = &task->options;
    bool paper = options->preset == KILN_PRESET_PAPER;
    const char *usual = paper ? "moc" : "auto";
    const char *name = options->penalty[0] ? options->penalty : usual;
    kiln_optional number = {0};
    number.set = kiln_option_number(name, &number.value);
    kiln_method method =
        kiln_is_constrained(task->problem) ? kiln_method_named(name) : KILN_METHODS;
    bool fixed = number.set || method != KILN_METHODS;
    *recipe = (kiln_row_recipe){
        .adapts = !fixed,
        .seeks_alpha = !fixed && kiln_is_constrained(placement->qubo),
        .alpha = kiln_alpha_from_file_units(placement->qubo, number.value),
        .automatic = !paper || strcmp(name, "auto") == 0,
    };
    if (method != KILN_METHODS || !recipe->automatic || options->t0_factor.set) {
        kiln_weights weights;
        if (!static_weights(task->problem, &weights, error)) {
            return false;
        }
        recipe->vlm = (double)weights.of[KILN_VLM];
        recipe->alpha = method != KILN_METHODS ? (double)weights.of[method] : recipe->alpha;
    }
    if (method != KILN_METHODS && recipe->alpha <= 0) {
        kiln_note_powerless_method(task, name, recipe->alpha * fabs(task->problem->unit));
    }
    if (kiln_is_constrained(task->problem)) {
        snprintf(recipe->penalty, sizeof recipe->penalty, "%.31s", number.set ? "given" : name);
    }
    if (!measure_fields(task->problem, placement->qubo, recipe, error)) {
        return false;
    }
    set_row_weights(task, placement, recipe, number);
    return true;
}

static kiln_temperatures suitable_temperatures(const kiln_tuning *tuning,
                                               const kiln_row_recipe *recipe, bool has_penalty) {
    if (has_penalty) {
        return (kiln_temperatures){tuning->core_t_start * fmax(recipe->typical, recipe->alpha),
                                   tuning->core_mixed_t_end * recipe->typical};
    }
    return (kiln_temperatures){
        tuning->core_t_start * recipe->typical,
        fmin(tuning->core_t_end * recipe->typical, tuning->core_t_end_finest * recipe->finest)};
}

kiln_row_schedule kiln_row_schedule_for(const kiln_task *task, const kiln_placement *placement,
                                        const kiln_row_recipe *recipe) {
    const kiln_options *options = &task->options;
    const kiln_tuning *tuning = &options->tuning;
    double unit = fabs(task->problem->unit);
    double m = placement->qubo->variables;
    bool has_penalty = kiln_is_constrained(placement->qubo);

    kiln_temperatures range = {fmax(recipe->vlm, 1), 1};
    double iterations = m * m;
    if (recipe->automatic) {
        range = suitable_temperatures(tuning, recipe, has_penalty);
        iterations = fmin(tuning->core_sweeps * m, tuning->flip_most_trials / m);
        iterations = fmax(iterations, fmax(tuning->flip_fewest_iterations, m));
    }
    range = kiln_override_temperatures(task, range, unit);
    if (options->t0_factor.set) {
        range.start = options->t0_factor.value * recipe->vlm;
        range.end = fmin(range.start, range.end);
    }
    double step = recipe->automatic ? tuning->core_offset_step * range.end : range.start / (m * m);
    return (kiln_row_schedule){
        .temperatures = range,
        .offset_step = kiln_override(options->offset_step, step, unit),
        .fall = fmin(has_penalty ? tuning->core_mixed_fall : tuning->core_fall,
                     tuning->core_most_fall / m),
        .iterations = options->iterations ? options->iterations : (uint64_t)iterations,
    };
}
