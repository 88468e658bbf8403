#include "problem/dense.h"

#include <math.h>
#include <stdlib.h>

// A matrix and its transpose are met in tiles of this side, which stay in the cache.
enum { TILE = 64 };

static size_t cell_count(const kiln_terms *terms) {
    return (size_t)terms->side * terms->side;
}

// Makes room for the sum of two cells of this magnitude.
static bool widen(kiln_terms *terms, double magnitude, kiln_error *error) {
    unsigned bytes = 2 * magnitude <= INT16_MAX ? 2 : 2 * magnitude <= INT32_MAX ? 4 : 8;
    kiln_packed old = terms->square;
    if (bytes <= old.bytes) {
        return true;
    }
    kiln_packed wider = {kiln_allocate(cell_count(terms), bytes, error), bytes};
    if (!wider.items) {
        return false;
    }
    for (size_t at = 0; old.items && at < cell_count(terms); at++) {
        kiln_packed_set(wider, at, kiln_packed_at(old, at));
    }
    free(old.items);
    terms->square = wider;
    return true;
}

bool kiln_dense_set(kiln_terms *terms, uint32_t row, uint32_t column, int32_t value,
                    kiln_error *error) {
    int64_t magnitude = llabs(value);
    if (magnitude > terms->square_largest) {
        terms->square_largest = magnitude;
        if (!widen(terms, (double)magnitude, error)) {
            return false;
        }
    }
    terms->square_sum += magnitude;
    kiln_packed_set(terms->square, (size_t)row * terms->side + column, value);
    return true;
}

// Scales the square, and adds the list to it and to the linear parts.
static bool gather(kiln_qubo *qubo, kiln_terms *terms, double factor, kiln_error *error) {
    double largest = (double)terms->square_largest;
    for (size_t i = 0; i < terms->count; i++) {
        if (terms->items[i].row != terms->items[i].column) {
            largest = fmax(largest, fabs(terms->items[i].value));
        }
    }
    if (!widen(terms, largest * factor, error)) {
        return false;
    }
    kiln_packed square = terms->square;
    kiln_scale scale = {factor, true};
    for (size_t at = 0; factor != 1 && at < cell_count(terms); at++) {
        kiln_packed_set(square, at, kiln_scaled(scale, (double)kiln_packed_at(square, at)));
    }
    for (size_t i = 0; i < terms->count; i++) {
        kiln_term term = terms->items[i];
        int64_t value = kiln_scaled(scale, term.value);
        if (term.row == KILN_CONSTANT) {
            qubo->constant += value;
        } else if (term.row == term.column) {
            qubo->diagonal[term.row] += value;
        } else {
            size_t at = (size_t)term.row * terms->side + term.column;
            kiln_packed_set(square, at, kiln_packed_at(square, at) + value);
        }
    }
    return true;
}

// Adds the square to its transpose, and counts the cells that are not zero.
static size_t symmetrise(kiln_packed square, size_t side) {
    size_t count = 0;
    for (size_t top = 0; top < side; top += TILE) {
        for (size_t left = top; left < side; left += TILE) {
            for (size_t row = top; row < KILN_MIN(top + TILE, side); row++) {
                size_t end = KILN_MIN(left + TILE, side);
                for (size_t column = KILN_MAX(left, row + 1); column < end; column++) {
                    int64_t sum = kiln_packed_at(square, row * side + column) +
                                  kiln_packed_at(square, column * side + row);
                    kiln_packed_set(square, row * side + column, sum);
                    kiln_packed_set(square, column * side + row, sum);
                    count += sum != 0 ? 2 : 0;
                }
            }
        }
    }
    return count;
}

// The rows close up over their zeros, in place.
static void compress(kiln_qubo *qubo, uint32_t side) {
    kiln_packed cells = qubo->couplings;
    size_t kept = 0;
    for (size_t row = 0; row < side; row++) {
        for (uint32_t column = 0; column < side; column++) {
            int64_t value = kiln_packed_at(cells, row * side + column);
            qubo->column[kept] = column;
            kiln_packed_set(cells, kept, value);
            kept += value != 0;
        }
        qubo->row_start[row + 1] = kept;
    }
}

bool kiln_dense_build(kiln_qubo *qubo, kiln_terms *terms, double factor, kiln_error *error) {
    if (!gather(qubo, terms, factor, error)) {
        return false;
    }
    qubo->couplings = terms->square;
    terms->square = (kiln_packed){0};
    size_t count = symmetrise(qubo->couplings, terms->side);
    qubo->row_start = kiln_allocate((size_t)terms->side + 1, sizeof *qubo->row_start, error);
    qubo->column = kiln_allocate(count + 1, sizeof *qubo->column, error);
    if (!qubo->row_start || !qubo->column) {
        return false;
    }
    compress(qubo, terms->side);
    void *smaller = realloc(qubo->couplings.items, (count + 1) * qubo->couplings.bytes);
    qubo->couplings.items = smaller ? smaller : qubo->couplings.items;
    return true;
}
