// Lays out a QAP's matrices for the AVX2 exchange kernel.
#include "engines/permutation/matrices.h"

// Adding a constant to a matrix adds one to every cost, so entries may count from the lowest.
static uint32_t above_lowest(const kiln_perm_matrix *matrix, uint32_t row, uint32_t column) {
    return (uint32_t)kiln_perm_cell(matrix, row, column) - (uint32_t)matrix->lowest;
}

// If `fold`, the other matrix is symmetric, and one term serves both directions.
static void fill(const kiln_matrices *matrices, const kiln_perm_matrix *matrix, bool fold,
                 uint32_t *const terms[2], uint32_t *bend) {
    for (uint32_t k = 0; k < matrices->n; k++) {
        for (uint32_t i = 0; i < matrices->n; i++) {
            size_t cell = (size_t)k * matrices->stride + i;
            uint32_t from = above_lowest(matrix, k, i);
            uint32_t to = above_lowest(matrix, i, k);
            bend[cell] = above_lowest(matrix, k, k) + above_lowest(matrix, i, i) - from - to;
            if (matrices->tables.paired) {
                terms[0][cell] = from | to << 16;
            } else if (matrices->tables.terms == 1) {
                terms[0][cell] = fold ? from + to : from;
            } else {
                terms[0][cell] = from;
                terms[1][cell] = to;
            }
        }
    }
}

void kiln_perm_fill_tables(kiln_matrices *matrices) {
    const kiln_exchange_tables *tables = &matrices->tables;
    bool fold_flow = matrices->distance.symmetric;
    fill(matrices, &matrices->flow, fold_flow, tables->by_facility, tables->flow_bend);
    fill(matrices, &matrices->distance, !fold_flow, tables->by_location, tables->distance_bend);
}
