// The permutation engine's image: n x n matrices, never the n^4 couplings.
#ifndef KILN_MATRICES_H
#define KILN_MATRICES_H

#include "anneal/widths.h"
#include "problem/problem.h"

enum {
    KILN_PERM_MAX_SIZE = UINT16_MAX,
    KILN_PERM_CANDIDATES = 16, // cities listed for each city
    KILN_PERM_GROUP = 8,       // of those, how many one iteration uses
};

// The values are those of the register KIND.
typedef enum {
    KILN_PERM_SYMMETRIC_QAP, // both matrices symmetric, and one diagonal constant
    KILN_PERM_QAP,
    KILN_PERM_TSP,
    KILN_PERM_ATSP,
} kiln_perm_mode;

typedef struct {
    uint32_t n;
    bool wide; // cells are int64_t, not int32_t
    void *cells;
    int64_t lowest;
    int64_t highest;
    bool symmetric;
} kiln_perm_matrix;

// The data that the AVX2 exchange kernel reads. Rows are padded with zeros to `stride` cells, and
// all sums are mod 2^32. Facility k at location m adds by_facility[k][i] x by_location[m][l] to the
// cost of facility i at location l, for each term.
typedef struct {
    uint32_t terms; // 0 if there are no tables
    bool paired;    // a cell is two 16-bit numbers, and a product is their dot product
    uint32_t *by_facility[2];
    uint32_t *by_location[2];
    uint32_t *flow_bend; // M[i][i] + M[j][j] - M[i][j] - M[j][i]
    uint32_t *distance_bend;
} kiln_exchange_tables;

typedef struct {
    kiln_perm_mode mode;
    kiln_widths widths; // the narrowest that hold every state
    uint32_t n;
    uint32_t stride;
    bool narrow; // every energy change fits in 32 bits
    kiln_perm_matrix distance;

    kiln_perm_matrix flow; // QAP
    kiln_exchange_tables tables;

    uint16_t (*candidates)[KILN_PERM_CANDIDATES]; // tours
    int32_t (*candidate_distance)[KILN_PERM_CANDIDATES];

    double scale; // image energy for one unit of cost: 1 unless entries were rounded
} kiln_matrices;

// The image of a QAP or TSP. A matrix with entries wider than `weight_bits` is scaled and rounded.
// It is one block, released with free().
kiln_matrices *kiln_perm_image(const kiln_problem *problem, unsigned weight_bits,
                               kiln_error *error);

// The parts of the distances from and to each city that no tour can avoid.
typedef struct {
    double *leave; // one block for both, released with free(); NULL after a failure
    double *enter;
} kiln_perm_tolls;

// The least distance in each row, and then in what that leaves of each column.
kiln_perm_tolls kiln_perm_find_tolls(const kiln_perm_matrix *distance, kiln_error *error);

// Parts of kiln_perm_image(). Each fills memory that is already part of the image.
bool kiln_perm_list_candidates(kiln_matrices *matrices, kiln_perm_tolls tolls, kiln_error *error);
void kiln_perm_fill_tables(kiln_matrices *matrices);

static inline bool kiln_perm_is_tour(const kiln_matrices *matrices) {
    return matrices->mode == KILN_PERM_TSP || matrices->mode == KILN_PERM_ATSP;
}

static inline int64_t kiln_perm_cell(const kiln_perm_matrix *matrix, uint32_t row,
                                     uint32_t column) {
    size_t index = (size_t)row * matrix->n + column;
    return matrix->wide ? ((const int64_t *)matrix->cells)[index]
                        : ((const int32_t *)matrix->cells)[index];
}

#endif
