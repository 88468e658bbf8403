// Exchanges in AVX2: exchange_portable.c in 32 bits. Fields may wrap, because the changes that are
// made from them are proved to fit.
#if defined(__x86_64__)

#include "engines/permutation/avx2.h"

#include <stdlib.h>

enum { LANES = KILN_AVX2_LANES, STRIP = 5, BATCH = 64 };

typedef struct {
    kiln_perm_kernel kernel;
    size_t vectors;    // in a row
    kiln_words *field; // [location][facility]
    kiln_words *own;   // each facility's field at its own location
    kiln_words *by_facility;
    kiln_words *by_location;
    size_t *row; // where each facility's location starts in a table
    uint16_t *location;
} exchanges;

KILN_AVX2_INLINE kiln_words product(kiln_words a, kiln_words b, bool paired) {
    return paired ? (kiln_words)_mm256_madd_epi16((__m256i)a, (__m256i)b) : a * b;
}

// Updates `width` vectors of every row, with their factors held in registers.
KILN_AVX2_INLINE void add_strip(const exchanges *state, size_t first, const kiln_words *by_facility,
                                const uint32_t *by_location, size_t width, bool paired) {
    kiln_words factor[STRIP];
#pragma GCC unroll 8
    for (size_t v = 0; v < width; v++) {
        factor[v] = by_facility[first + v];
    }
    size_t vectors = state->vectors;
    kiln_words *row = state->field + first;
    for (uint32_t l = 0, n = state->kernel.matrices->n; l < n; l++, row += vectors) {
        kiln_words scale = (kiln_words){0} + by_location[l];
#pragma GCC unroll 8
        for (size_t v = 0; v < width; v++) {
            row[v] += product(factor[v], scale, paired);
        }
    }
}

KILN_AVX2_INLINE void add_product(const exchanges *state, const kiln_words *by_facility,
                                  const uint32_t *by_location, bool paired) {
    size_t first = 0;
    for (; first + STRIP <= state->vectors; first += STRIP) {
        add_strip(state, first, by_facility, by_location, STRIP, paired);
    }
#pragma GCC unroll 8
    for (size_t width = 1; width < STRIP; width++) {
        if (first + width == state->vectors) {
            add_strip(state, first, by_facility, by_location, width, paired);
        }
    }
}

KILN_AVX2 static void update_field(const exchanges *state, const kiln_words *by_facility,
                                   const kiln_words *by_location) {
    if (state->kernel.matrices->tables.paired) {
        add_product(state, by_facility, (const uint32_t *)by_location, true);
    } else {
        add_product(state, by_facility, (const uint32_t *)by_location, false);
    }
}

static const kiln_words *table_row(const exchanges *state, const uint32_t *table, size_t row) {
    return (const kiln_words *)table + row * state->vectors;
}

// Returns false if the two rows are the same.
KILN_AVX2_INLINE bool subtract_rows(const exchanges *state, const uint32_t *table, size_t one,
                                    size_t other, kiln_words *result) {
    const kiln_words *a = table_row(state, table, one);
    const kiln_words *b = table_row(state, table, other);
    bool paired = state->kernel.matrices->tables.paired;
    kiln_words any = {0};
    for (size_t v = 0, vectors = state->vectors; v < vectors; v++) {
        result[v] =
            paired ? (kiln_words)_mm256_sub_epi16((__m256i)a[v], (__m256i)b[v]) : a[v] - b[v];
        any |= result[v];
    }
    return !_mm256_testz_si256((__m256i)any, (__m256i)any);
}

static inline void read_own(const exchanges *state) {
    const uint32_t *field = (const uint32_t *)state->field;
    uint32_t *own = (uint32_t *)state->own;
    for (size_t first = 0; first < state->vectors * LANES; first += LANES) {
#pragma GCC unroll 8
        for (size_t k = 0; k < LANES; k++) {
            own[first + k] = field[first + k + state->row[first + k]];
        }
    }
}

static void put(exchanges *state, uint32_t facility, uint16_t location) {
    state->location[facility] = location;
    state->row[facility] = location * state->vectors * LANES;
}

KILN_AVX2_INLINE void make_move(kiln_perm_kernel *kernel, const kiln_trials *trials) {
    exchanges *state = (exchanges *)kernel;
    const kiln_exchange_tables *tables = &kernel->matrices->tables;
    uint32_t one = trials->pivot;
    uint32_t other = (uint32_t)trials->chosen;
    uint16_t here = state->location[one];
    uint16_t there = state->location[other];
    for (uint32_t term = 0; term < tables->terms; term++) {
        if (subtract_rows(state, tables->by_facility[term], one, other, state->by_facility) &&
            subtract_rows(state, tables->by_location[term], there, here, state->by_location)) {
            update_field(state, state->by_facility, state->by_location);
        }
    }
    put(state, one, there);
    put(state, other, here);
    read_own(state);
}

KILN_AVX2_INLINE void try_moves(kiln_perm_kernel *kernel, kiln_trials *trials) {
    const exchanges *state = (const exchanges *)kernel;
    const kiln_exchange_tables *tables = &kernel->matrices->tables;
    uint32_t n = kernel->matrices->n;
    uint32_t pivot = trials->pivot;
    uint32_t here = state->location[pivot];
    const kiln_words *at_here = state->field + here * state->vectors;
    const kiln_words *flow_bend = table_row(state, tables->flow_bend, pivot);
    const uint32_t *pivot_at = (const uint32_t *)state->field + pivot;
    const uint32_t *distance_bend = tables->distance_bend + here;
    uint32_t pivot_own = ((const uint32_t *)state->own)[pivot];

    for (uint32_t first = 0; first < n; first += BATCH) {
        uint32_t count = KILN_MIN(n - first, BATCH);
        kiln_words delta[BATCH / LANES];
        uint64_t survivors = 0;
        for (uint32_t k = 0; k < count; k += LANES) {
            size_t v = (first + k) / LANES;
            const size_t *row = state->row + first + k;
            delta[k / LANES] = kiln_gather(pivot_at, row) - pivot_own + at_here[v] - state->own[v] +
                               flow_bend[v] * kiln_gather(distance_bend, row);
            survivors |= (uint64_t)kiln_trials_sift(trials, first + k, delta[k / LANES]) << k;
        }
        survivors &= UINT64_MAX >> (BATCH - count);
        survivors &= ~(pivot - first < BATCH ? UINT64_C(1) << (pivot - first) : 0);
        kiln_trials_judge_all(trials, first, survivors, delta);
    }
}

static void save(const kiln_perm_kernel *kernel, uint16_t *location) {
    memcpy(location, ((const exchanges *)kernel)->location, kernel->matrices->n * sizeof *location);
}

KILN_AVX2 static void place_and_anneal(exchanges *state) {
    const kiln_exchange_tables *tables = &state->kernel.matrices->tables;
    for (uint32_t k = 0; k < state->kernel.matrices->n; k++) {
        put(state, k, state->kernel.outcome->best[k]);
        for (uint32_t term = 0; term < tables->terms; term++) {
            update_field(state, table_row(state, tables->by_facility[term], k),
                         table_row(state, tables->by_location[term], state->location[k]));
        }
        if (!kiln_perm_keep_going(&state->kernel, state->kernel.move_work, 0)) {
            return;
        }
    }
    read_own(state);
    kiln_perm_anneal(&state->kernel, try_moves, make_move, save);
}

bool kiln_exchange_avx2(kiln_perm_kernel kernel, kiln_error *error) {
    size_t n = kernel.matrices->n;
    size_t vectors = kernel.matrices->stride / LANES;
    kernel.move_work = n * vectors / 2;
    exchanges state = {
        .kernel = kernel,
        .vectors = vectors,
        .field = kiln_allocate_aligned((n + 3) * vectors, sizeof *state.field, error),
        .row = kiln_allocate(vectors * LANES, sizeof *state.row, error),
        .location = kiln_allocate(n, sizeof *state.location, error),
    };
    bool allocated = state.field && state.row && state.location;
    if (allocated) {
        state.own = state.field + n * vectors;
        state.by_facility = state.own + vectors;
        state.by_location = state.by_facility + vectors;
        place_and_anneal(&state);
    }
    free(state.field);
    free(state.row);
    free(state.location);
    return allocated;
}

#endif
