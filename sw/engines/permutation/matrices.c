#include "engines/permutation/matrices.h"

#include <math.h>
#include <stdlib.h>

enum { CACHE_LINE = 64, VECTOR_CELLS = 8 };

// A matrix of the problem, and how it goes into the image.
typedef struct {
    const int64_t *cells;
    bool skip_diagonal; // a tour never uses it, and files fill it with huge numbers
    int64_t largest;
    int64_t limit; // what `largest` becomes
} source;

static int64_t original(const source *from, uint32_t n, uint32_t row, uint32_t column) {
    return from->skip_diagonal && row == column ? 0 : from->cells[(size_t)row * n + column];
}

// Rounds to nearest, with halves away from zero.
static int64_t fitted(const source *from, int64_t value) {
    if (from->limit == from->largest) {
        return value;
    }
    int64_t magnitude =
        (int64_t)((kiln_magnitude(value) * from->limit + from->largest / 2) / from->largest);
    return value < 0 ? -magnitude : magnitude;
}

static kiln_perm_matrix survey(source *from, uint32_t n, unsigned weight_bits) {
    int64_t lowest = original(from, n, 0, 0);
    int64_t highest = lowest;
    bool symmetric = true;
    for (uint32_t row = 0; row < n; row++) {
        for (uint32_t column = 0; column < n; column++) {
            int64_t value = original(from, n, row, column);
            lowest = KILN_MIN(lowest, value);
            highest = KILN_MAX(highest, value);
        }
        // A tour's problem already knows, which spares a slow walk down thousands of columns.
        for (uint32_t column = 0; symmetric && !from->skip_diagonal && column < row; column++) {
            symmetric = original(from, n, row, column) == original(from, n, column, row);
        }
    }
    from->largest = KILN_MAX(highest, -KILN_MAX(lowest, -INT64_MAX));
    from->limit = KILN_MIN(from->largest, kiln_signed_limit(weight_bits));
    return (kiln_perm_matrix){
        .n = n,
        .wide = from->limit >= INT32_MAX,
        .lowest = fitted(from, lowest),
        .highest = fitted(from, highest),
        .symmetric = symmetric,
    };
}

static void copy(kiln_perm_matrix *matrix, const source *from) {
    size_t index = 0;
    for (uint32_t row = 0; row < matrix->n; row++) {
        for (uint32_t column = 0; column < matrix->n; column++, index++) {
            int64_t value = fitted(from, original(from, matrix->n, row, column));
            if (matrix->wide) {
                ((int64_t *)matrix->cells)[index] = value;
            } else {
                ((int32_t *)matrix->cells)[index] = (int32_t)value;
            }
        }
    }
}

static double scale_of(const source *from) {
    return from->limit == from->largest ? 1 : (double)from->limit / (double)from->largest;
}

static kiln_int128 range(const kiln_perm_matrix *matrix) {
    return (kiln_int128)matrix->highest - matrix->lowest;
}

// Hands out pieces of one block. With no block it only adds up their sizes.
typedef struct {
    char *block;
    size_t used;
} arena;

static void *take(arena *memory, size_t bytes) {
    void *piece = memory->block ? memory->block + memory->used : NULL;
    memory->used += (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return piece;
}

static void take_cells(arena *memory, kiln_perm_matrix *matrix) {
    size_t cell = matrix->wide ? sizeof(int64_t) : sizeof(int32_t);
    matrix->cells = take(memory, (size_t)matrix->n * matrix->n * cell);
}

static size_t lay_out(kiln_matrices *matrices, char *block) {
    arena memory = {block, 0};
    take(&memory, sizeof *matrices);
    take_cells(&memory, &matrices->distance);
    if (kiln_perm_is_tour(matrices)) {
        matrices->candidates = take(&memory, matrices->n * sizeof *matrices->candidates);
        matrices->candidate_distance =
            take(&memory, matrices->n * sizeof *matrices->candidate_distance);
        return memory.used;
    }
    take_cells(&memory, &matrices->flow);
    kiln_exchange_tables *tables = &matrices->tables;
    size_t table = (size_t)matrices->n * matrices->stride * sizeof(uint32_t);
    for (uint32_t term = 0; term < tables->terms; term++) {
        tables->by_facility[term] = take(&memory, table);
        tables->by_location[term] = take(&memory, table);
    }
    tables->flow_bend = take(&memory, table);
    tables->distance_bend = take(&memory, table);
    return memory.used;
}

static kiln_matrices *allocate(kiln_matrices *shape, kiln_error *error) {
    kiln_matrices *matrices = kiln_allocate_aligned(lay_out(shape, NULL), 1, error);
    if (matrices) {
        *matrices = *shape;
        lay_out(matrices, (char *)matrices);
    }
    return matrices;
}

static bool diagonal_is_constant(const kiln_perm_matrix *matrix) {
    for (uint32_t i = 1; i < matrix->n; i++) {
        if (kiln_perm_cell(matrix, i, i) != kiln_perm_cell(matrix, 0, 0)) {
            return false;
        }
    }
    return true;
}

// Magnitudes in a matrix: of all cells, and of the heaviest row and column with one index.
typedef struct {
    double all;
    double cross;
} weights;

static weights weigh(const kiln_perm_matrix *matrix) {
    weights sums = {0, 0};
    for (uint32_t i = 0; i < matrix->n; i++) {
        double row = 0;
        double column = 0;
        for (uint32_t k = 0; k < matrix->n; k++) {
            row += fabs((double)kiln_perm_cell(matrix, i, k));
            column += fabs((double)kiln_perm_cell(matrix, k, i));
        }
        sums.all += row;
        sums.cross = fmax(sums.cross, row + column);
    }
    return sums;
}

static double largest(const kiln_perm_matrix *matrix) {
    return fmax((double)matrix->highest, -(double)matrix->lowest);
}

// The allowance covers the rounding of sums of doubles. The problem itself promises 64 bits.
static unsigned bits_for(double bound) {
    return kiln_signed_bits((kiln_int128)fmin(bound * (1 + 0x1p-20), 0x1p62));
}

// An exchange touches two crosses of either matrix, and moves each of their cells' partners by at
// most the other matrix's range.
static kiln_widths prove(const kiln_matrices *matrices) {
    const kiln_perm_matrix *flow = &matrices->flow;
    const kiln_perm_matrix *distance = &matrices->distance;
    double change = 3 * (double)range(distance);
    double energy = matrices->n * largest(distance);
    if (!kiln_perm_is_tour(matrices)) {
        weights flows = weigh(flow);
        weights distances = weigh(distance);
        change =
            2 * fmin(flows.cross * (double)range(distance), distances.cross * (double)range(flow));
        energy = fmin(flows.all * largest(distance), distances.all * largest(flow));
    }
    return (kiln_widths){.field_bits = KILN_MAX(bits_for(change), 2),
                         .energy_bits = KILN_MAX(bits_for(energy), 2)};
}

static bool finish_tour(kiln_matrices *matrices, kiln_error *error) {
    matrices->narrow = matrices->narrow && !matrices->distance.wide;
    kiln_perm_tolls tolls = kiln_perm_find_tolls(&matrices->distance, error);
    bool listed = tolls.leave && kiln_perm_list_candidates(matrices, tolls, error);
    free(tolls.leave);
    return listed;
}

static void finish_qap(kiln_matrices *matrices) {
    if (matrices->flow.symmetric && matrices->distance.symmetric &&
        (diagonal_is_constant(&matrices->flow) || diagonal_is_constant(&matrices->distance))) {
        matrices->mode = KILN_PERM_SYMMETRIC_QAP;
    }
    if (matrices->narrow) {
        kiln_perm_fill_tables(matrices);
    }
}

static kiln_matrices *build(const kiln_problem *problem, unsigned weight_bits, kiln_error *error) {
    uint32_t n = problem->n;
    bool tour = problem->kind == KILN_TSP;
    source flow = {.cells = problem->flow};
    source distance = {.cells = problem->distance, .skip_diagonal = tour};
    kiln_matrices shape = {
        .mode = KILN_PERM_QAP,
        .n = n,
        .stride = (n + VECTOR_CELLS - 1) / VECTOR_CELLS * VECTOR_CELLS,
        .distance = survey(&distance, n, weight_bits),
    };
    if (tour) {
        shape.mode = problem->symmetric ? KILN_PERM_TSP : KILN_PERM_ATSP;
        shape.distance.symmetric = problem->symmetric;
    } else {
        shape.flow = survey(&flow, n, weight_bits);
        shape.tables.paired = KILN_MAX(range(&shape.flow), range(&shape.distance)) <= INT16_MAX;
        bool one_term = shape.tables.paired || shape.flow.symmetric || shape.distance.symmetric;
        shape.tables.terms = one_term ? 1 : 2;
    }
    shape.scale = scale_of(&flow) * scale_of(&distance);

    kiln_matrices *matrices = allocate(&shape, error);
    if (!matrices) {
        return NULL;
    }
    copy(&matrices->flow, &flow);
    copy(&matrices->distance, &distance);
    matrices->widths = prove(matrices);
    matrices->widths.weight_bits =
        KILN_MAX(kiln_signed_bits(KILN_MAX(flow.limit, distance.limit)), 2);
    matrices->narrow = matrices->widths.field_bits <= 32;
    if (!tour) {
        finish_qap(matrices);
    } else if (!finish_tour(matrices, error)) {
        free(matrices);
        return NULL;
    }
    return matrices;
}

kiln_matrices *kiln_perm_image(const kiln_problem *problem, unsigned weight_bits,
                               kiln_error *error) {
    if (problem->n > KILN_PERM_MAX_SIZE) {
        kiln_set_error(error, KILN_ERROR_INPUT, "n is %u, and permutation moves take at most %d",
                       problem->n, KILN_PERM_MAX_SIZE);
        return NULL;
    }
    return build(problem, weight_bits, error);
}
