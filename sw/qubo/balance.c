// Chooses what conditioning takes off. Centring on the mean would leave the variables with the
// widest couplings looking far cheaper than the rest to a search that picks the low ones. So each
// line is centred on its soft minimum, -tau log mean exp(-cost / tau), as in Sinkhorn's scaling.
#include <math.h>
#include <stdlib.h>

#include "qubo/condition.h"

enum { MEAN_ROUNDS = 2, DENSE_ROUNDS = 5, CHAIN_ROUNDS = 16, LINEAR_ROUNDS = 30 };

// Both ends of a coupling take their share at once, so a full step would overshoot.
#define DAMPING 0.6

// In spreads.
#define DENSE_SOFTNESS 0.35
#define CHAIN_SOFTNESS 0.2
#define LINEAR_SOFTNESS 0.5

// A coupling above this many spreads is simply avoided, however high it is, and should not count
// for more. The spread is narrowed while cutting them off takes it below this share of itself.
#define CAP 0.9
#define NARROWING 0.9
enum { MOST_NARROWINGS = 24 };

// A good tour takes nearly all of its edges from each city's few cheapest. A chain's spread is
// a multiple of the gap between the first and the last of these.
enum { FEW = 5 };
#define SPREADS_IN_A_GAP 2.5
#define SPREADS_IN_A_LINEAR_GAP 0.25

// Biases that differ by this many spreads hold a ban, such as a forbidden edge of the fixed city.
#define BAN 100.0

typedef struct {
    kiln_conditioning *conditioning;
    kiln_real_row row;
    uint32_t side;
    double *lines;    // one variable's couplings: [slot x side + k]
    uint32_t *counts; // of each slot
    double *steps;    // laid out as an axis's `taken`
    double cap;
    double squares; // of the couplings that the last pass saw, each cut off at `cap`
} balancer;

// The mean if `softness` is infinite.
static double soft_minimum(const double *values, uint32_t count, size_t stride, double softness) {
    double lowest = INFINITY;
    double sum = 0;
    for (uint32_t k = 0; k < count; k++) {
        lowest = KILN_MIN(lowest, values[k * stride]);
        sum += values[k * stride];
    }
    if (isinf(softness)) {
        return sum / count;
    }
    double weight = 0;
    for (uint32_t k = 0; k < count; k++) {
        double excess = (values[k * stride] - lowest) / softness;
        weight += excess < 20 ? expf((float)-excess) : 0;
    }
    return lowest - softness * log(weight / count);
}

// Between the lowest value and the FEW-th lowest or, where those tie, the mean.
static double gap_of_the_few(const double *values, uint32_t count) {
    uint32_t few = KILN_MIN(FEW, count);
    double lowest[FEW] = {0};
    for (uint32_t k = 0; k < count; k++) {
        uint32_t place = KILN_MIN(k, few);
        for (; place > 0 && lowest[place - 1] > values[k]; place--) {
            if (place < few) {
                lowest[place] = lowest[place - 1];
            }
        }
        if (place < few) {
            lowest[place] = values[k];
        }
    }
    double gap = few > 0 ? lowest[few - 1] - lowest[0] : 0;
    return gap > 0 ? gap : (soft_minimum(values, count, 1, INFINITY) - lowest[0]) / FEW;
}

static void sort_into_lines(balancer *work, const kiln_axis *axis, uint32_t variable) {
    const kiln_real_row *row = &work->row;
    // Once it is stopped, the rows are empty and the result is thrown away.
    work->row.count = 0;
    if (kiln_row_walk_continues(&work->row.source, work->conditioning->problem, NULL)) {
        kiln_conditioned_row(work->conditioning, variable, &work->row);
    }
    const uint16_t *slot = axis->slot + (size_t)axis->line_of[variable] * work->side;
    for (uint32_t s = 0; s < axis->slots; s++) {
        work->counts[s] = 0;
    }
    for (uint32_t k = 0; k < row->count; k++) {
        if (row->constraint[k] == 0) {
            size_t s = slot[axis->line_of[row->column[k]]];
            work->lines[s * work->side + work->counts[s]++] = row->cost[k];
            double capped = KILN_MIN(row->cost[k], work->cap);
            work->squares += capped * capped;
        }
    }
}

// Means can be taken off in one step, if each end leaves half of their block's mean to the other.
static void share_block_means(balancer *work, const kiln_axis *axis, double *steps) {
    uint32_t side = work->side;
    double *sums = work->lines;
    for (uint32_t line = 0; line < side; line++) {
        sums[line] = 0;
    }
    for (uint32_t v = 0; v < side * side; v++) {
        sums[axis->line_of[v]] += steps[v];
    }
    for (uint32_t v = 0; v < side * side; v++) {
        steps[v] -= sums[axis->line_of[v]] / side / 2;
    }
}

static void centre_couplings(balancer *work, kiln_axis *axis, double softness) {
    size_t m = (size_t)work->side * work->side;
    work->squares = 0;
    for (uint32_t v = 0; v < m; v++) {
        sort_into_lines(work, axis, v);
        for (size_t s = 0; s < axis->slots; s++) {
            uint32_t count = work->counts[s];
            work->steps[s * m + v] =
                count ? soft_minimum(work->lines + s * work->side, count, 1, softness) : 0;
        }
    }
    for (size_t s = 0; isinf(softness) && s < axis->slots; s++) {
        share_block_means(work, axis, work->steps + s * m);
    }
    for (size_t k = 0; k < axis->slots * m; k++) {
        axis->taken[k] += (isinf(softness) ? 1 : DAMPING) * work->steps[k];
    }
}

static void centre_both_axes(balancer *work, double softness) {
    for (int a = 0; a < KILN_AXES; a++) {
        if (work->conditioning->axes[a].used) {
            centre_couplings(work, &work->conditioning->axes[a], softness);
        }
    }
}

static double chain_spread(balancer *work) {
    const kiln_axis *axes = work->conditioning->axes;
    const kiln_axis *axis = &axes[axes[KILN_ROWS].used ? KILN_ROWS : KILN_COLUMNS];
    double sum = 0;
    double count = 0;
    for (uint32_t v = 0; v < work->side * work->side; v++) {
        sort_into_lines(work, axis, v);
        for (size_t s = 0; s < axis->slots; s++) {
            if (work->counts[s] > 0) {
                sum += gap_of_the_few(work->lines + s * work->side, work->counts[s]);
                count++;
            }
        }
    }
    return count > 0 ? SPREADS_IN_A_GAP * sum / count : 0;
}

// The standard deviation of the couplings' field at a random permutation, as of the last pass.
static double field_deviation(const balancer *work) {
    return sqrt(work->squares / pow(work->side, 3));
}

static double dense_spread(balancer *work) {
    for (int round = 0; round < MEAN_ROUNDS; round++) {
        centre_both_axes(work, INFINITY);
    }
    return field_deviation(work);
}

static void centre_biases(balancer *work, double softness, int rounds) {
    size_t side = work->side;
    const double *linear = work->conditioning->linear;
    double *amounts = work->lines;
    for (int pass = 0; pass < KILN_AXES * rounds; pass++) {
        bool by_rows = pass % KILN_AXES == KILN_ROWS;
        for (size_t k = 0; k < side; k++) {
            amounts[k] = by_rows ? soft_minimum(linear + k * side, work->side, 1, softness) : 0;
            amounts[side + k] = by_rows ? 0 : soft_minimum(linear + k, work->side, side, softness);
        }
        kiln_conditioning_lower_lines(work->conditioning, amounts);
    }
}

static double span_of(const double *values, size_t count) {
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        lowest = KILN_MIN(lowest, values[k]);
        highest = KILN_MAX(highest, values[k]);
    }
    return highest - lowest;
}

// What the couplings lost goes to the biases, which are then centred: on their means, unless that
// would smear a ban over whole lines.
static void gather_biases(balancer *work, double spread) {
    kiln_conditioning *conditioning = work->conditioning;
    size_t m = conditioning->problem->variables;
    conditioning->constant = 0;
    for (uint32_t v = 0;
         v < m && kiln_row_walk_continues(&work->row.source, conditioning->problem, NULL); v++) {
        kiln_row_fill(&work->row.source, conditioning->problem, v);
        conditioning->linear[v] = (double)work->row.source.cost_diagonal;
    }
    for (int a = 0; a < KILN_AXES; a++) {
        const kiln_axis *axis = &conditioning->axes[a];
        for (size_t s = 0; s < axis->slots; s++) {
            for (size_t v = 0; v < m; v++) {
                conditioning->linear[v] += axis->taken[s * m + v];
            }
        }
    }
    bool banned = conditioning->chain && span_of(conditioning->linear, m) > BAN * spread;
    centre_biases(work, banned ? spread : INFINITY, 1);
}

// For a cost that is all, or nearly all, in its biases.
static double linear_spread(balancer *work, double spread) {
    gather_biases(work, spread);
    double sum = 0;
    for (size_t i = 0; i < work->side; i++) {
        sum += gap_of_the_few(work->conditioning->linear + i * work->side, work->side);
    }
    return SPREADS_IN_A_LINEAR_GAP * sum / work->side;
}

static void balance(balancer *work, bool (*may_refine)(const void *), const void *context) {
    kiln_conditioning *conditioning = work->conditioning;
    bool chain = conditioning->chain;
    double spread = chain ? chain_spread(work) : dense_spread(work);
    // Costs are whole numbers, so a far smaller spread is only rounding.
    double least = 1.0 / work->side;
    spread = fmax(spread, least);
    spread = fmax(spread, linear_spread(work, spread));
    least = spread > field_deviation(work) ? spread : least;

    int narrowings = 0;
    int rounds = chain ? CHAIN_ROUNDS : DENSE_ROUNDS;
    for (int round = 0; round < rounds && (!may_refine || may_refine(context)); round++) {
        work->cap = CAP * spread;
        centre_both_axes(work, spread * (chain ? CHAIN_SOFTNESS : DENSE_SOFTNESS));
        double narrower = fmax(field_deviation(work), least);
        if (!chain && narrower < NARROWING * spread && narrowings++ < MOST_NARROWINGS) {
            spread = narrower;
            round = 0;
        }
    }
    conditioning->spread = spread;
    gather_biases(work, spread);
    centre_biases(work, spread * LINEAR_SOFTNESS, LINEAR_ROUNDS);
}

bool kiln_conditioning_balance(kiln_conditioning *conditioning,
                               bool (*may_refine)(const void *context), const void *context,
                               kiln_error *error) {
    const kiln_problem *problem = conditioning->problem;
    size_t slots = KILN_MAX(conditioning->axes[0].slots, conditioning->axes[1].slots);
    balancer work = {
        .conditioning = conditioning,
        .side = kiln_grid_side(problem),
        .cap = INFINITY,
        .lines = kiln_allocate(slots * kiln_grid_side(problem), sizeof *work.lines, error),
        .counts = kiln_allocate(slots, sizeof *work.counts, error),
        .steps = kiln_allocate(slots * problem->variables, sizeof *work.steps, error),
    };
    bool ready =
        work.lines && work.counts && work.steps && kiln_real_row_init(&work.row, problem, error);
    if (ready) {
        balance(&work, may_refine, context);
        ready = !work.row.source.stopped || kiln_monitor_allows_setup(problem->monitor, error);
    }
    kiln_real_row_free(&work.row);
    free(work.lines);
    free(work.counts);
    free(work.steps);
    return ready;
}
