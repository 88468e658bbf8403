#include "qubo/structure.h"

#include <stdlib.h>

static bool has_negative(const int64_t *matrix, size_t n) {
    int64_t signs = 0;
    for (size_t k = 0; matrix && k < n * n; k++) {
        signs |= matrix[k];
    }
    return signs < 0;
}

bool kiln_has_structure(const kiln_problem *problem) {
    return problem->kind != KILN_QUBO && !has_negative(problem->flow, problem->n) &&
           !has_negative(problem->distance, problem->n);
}

// Of one index of a matrix: its entries to and from the others, and to and from the later ones.
typedef struct {
    kiln_int128 out, in;
    kiln_int128 later_out, later_in;
    int64_t own;
} line_sums;

// Indices before `first` are left out.
static line_sums *sum_lines(const int64_t *matrix, size_t n, size_t first, kiln_error *error) {
    line_sums *lines = kiln_allocate(n, sizeof *lines, error);
    for (size_t i = first; lines && i < n; i++) {
        lines[i].own = matrix[i * n + i];
        for (size_t j = first; j < n; j++) {
            int64_t entry = j == i ? 0 : matrix[i * n + j];
            lines[i].out += entry;
            lines[j].in += entry;
            *(j > i ? &lines[i].later_out : &lines[j].later_in) += entry;
        }
    }
    return lines;
}

static kiln_row_sums qap_row(const line_sums *flow, const line_sums *distance) {
    kiln_int128 all_out = distance->out + distance->own;
    kiln_int128 all_in = distance->in + distance->own;
    return (kiln_row_sums){
        .diagonal = flow->own * distance->own,
        .upper = flow->later_out * all_out + flow->later_in * all_in +
                 flow->own * (distance->later_out + distance->later_in),
        .all = flow->out * all_out + flow->in * all_in + flow->own * (distance->out + distance->in),
    };
}

static kiln_row_sums tour_row(const kiln_problem *problem, uint32_t position, size_t city,
                              const line_sums *distance) {
    bool is_first = position == 0;
    bool is_last = position + 2 == problem->n;
    return (kiln_row_sums){
        .diagonal = (is_first ? problem->distance[city] : 0) +
                    (is_last ? problem->distance[city * problem->n] : 0),
        .upper = is_last ? 0 : distance->out,
        .all = (is_last ? 0 : distance->out) + (is_first ? 0 : distance->in),
    };
}

bool kiln_visit_row_sums(const kiln_problem *problem, kiln_row_sums_fn *visit, void *context,
                         kiln_error *error) {
    uint32_t side = kiln_grid_side(problem);
    bool tour = problem->kind == KILN_TSP;
    line_sums *distances = sum_lines(problem->distance, problem->n, tour, error);
    line_sums *flows = tour ? NULL : sum_lines(problem->flow, problem->n, 0, error);
    bool summed = distances && (tour || flows);
    for (uint32_t row = 0; summed && row < side; row++) {
        for (uint32_t column = 0; column < side; column++) {
            kiln_row_sums sums = tour ? tour_row(problem, row, column + 1, &distances[column + 1])
                                      : qap_row(&flows[row], &distances[column]);
            visit(context, row * side + column, &sums);
        }
    }
    free(distances);
    free(flows);
    return summed;
}

// An entry and its mirror image, the larger first.
typedef struct {
    int64_t high;
    int64_t low;
} entry_pair;

// The pairs that no other exceeds in both entries: only those can make the largest coupling.
typedef struct {
    entry_pair *pairs;
    size_t count;
    int64_t largest_sum;
    int64_t largest_own; // on the diagonal
} frontier;

static int descending(const void *one, const void *other) {
    const entry_pair *a = one;
    const entry_pair *b = other;
    return a->high != b->high ? (a->high < b->high) - (a->high > b->high)
                              : (a->low < b->low) - (a->low > b->low);
}

static bool find_frontier(const int64_t *matrix, size_t n, frontier *found, kiln_error *error) {
    *found = (frontier){.pairs = kiln_allocate(n * n / 2 + 1, sizeof *found->pairs, error)};
    if (!found->pairs) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        found->largest_own = KILN_MAX(found->largest_own, matrix[i * n + i]);
        for (size_t j = 0; j < i; j++) {
            int64_t there = matrix[i * n + j];
            int64_t back = matrix[j * n + i];
            found->pairs[count++] = (entry_pair){KILN_MAX(there, back), KILN_MIN(there, back)};
            found->largest_sum = KILN_MAX(found->largest_sum, there + back);
        }
    }
    qsort(found->pairs, count, sizeof *found->pairs, descending);
    for (size_t k = 0; k < count; k++) {
        if (found->count == 0 || found->pairs[k].low > found->pairs[found->count - 1].low) {
            found->pairs[found->count++] = found->pairs[k];
        }
    }
    return true;
}

static bool largest_of_qap(const kiln_problem *problem, kiln_largest_couplings *largest,
                           kiln_error *error) {
    frontier flows = {0};
    frontier distances = {0};
    bool found = find_frontier(problem->flow, problem->n, &flows, error) &&
                 find_frontier(problem->distance, problem->n, &distances, error);
    largest->in_line = KILN_MAX(flows.largest_own * distances.largest_sum,
                                flows.largest_sum * distances.largest_own);
    for (size_t f = 0; f < flows.count; f++) {
        for (size_t d = 0; d < distances.count; d++) {
            int64_t coupling = flows.pairs[f].high * distances.pairs[d].high +
                               flows.pairs[f].low * distances.pairs[d].low;
            largest->across = KILN_MAX(largest->across, coupling);
        }
    }
    free(flows.pairs);
    free(distances.pairs);
    return found;
}

bool kiln_find_largest_couplings(const kiln_problem *problem, kiln_largest_couplings *largest,
                                 kiln_error *error) {
    size_t n = problem->n;
    *largest = (kiln_largest_couplings){0};
    if (problem->kind == KILN_QAP) {
        return largest_of_qap(problem, largest, error);
    }
    for (size_t from = 1; from < n; from++) {
        for (size_t to = 1; to < n; to++) {
            largest->across =
                KILN_MAX(largest->across, from == to ? 0 : problem->distance[from * n + to]);
        }
    }
    return true;
}

static size_t count_entries(const int64_t *matrix, size_t n, size_t first) {
    size_t count = 0;
    for (size_t i = first; i < n; i++) {
        for (size_t j = first; j < n; j++) {
            count += i != j && matrix[i * n + j] != 0;
        }
    }
    return count;
}

size_t kiln_fewest_couplings(const kiln_problem *problem) {
    size_t side = kiln_grid_side(problem);
    size_t in_lines = side ? 2 * side * side * (side - 1) : 0;
    if (problem->kind == KILN_TSP) {
        return in_lines + 2 * (side - 1) * count_entries(problem->distance, problem->n, 1);
    }
    // Products of mixed signs may cancel.
    if (kiln_has_structure(problem)) {
        return in_lines +
               count_entries(problem->flow, side, 0) * count_entries(problem->distance, side, 0);
    }
    return in_lines;
}
