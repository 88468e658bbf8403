#include "study/fingerprint.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

static study_fingerprint in_hexadecimal(XXH128_hash_t hash) {
    study_fingerprint fingerprint;
    snprintf(fingerprint.text, sizeof fingerprint.text, "%016" PRIx64 "%016" PRIx64, hash.high64,
             hash.low64);
    return fingerprint;
}

static void add_integer(XXH3_state_t *state, int64_t value) {
    XXH64_canonical_t big_endian;
    XXH64_canonicalFromHash(&big_endian, (uint64_t)value);
    XXH3_128bits_update(state, &big_endian, sizeof big_endian);
}

static void add_real(XXH3_state_t *state, double value) {
    int64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    add_integer(state, bits);
}

static void add_matrix(XXH3_state_t *state, const int64_t *matrix, size_t n) {
    for (size_t i = 0; i < n * n; i++) {
        add_integer(state, matrix[i]);
    }
}

static void add_qubo(XXH3_state_t *state, const kiln_qubo *qubo, uint32_t variables, double unit) {
    add_real(state, unit);
    add_integer(state, qubo->constant);
    for (uint32_t row = 0; row < variables; row++) {
        add_integer(state, qubo->diagonal[row]);
        add_integer(state, (int64_t)qubo->row_start[row + 1]);
        for (size_t i = qubo->row_start[row]; i < qubo->row_start[row + 1]; i++) {
            add_integer(state, qubo->column[i]);
            add_integer(state, kiln_qubo_coupling(qubo, i));
        }
    }
}

// The paper's G, in the form that add_qubo() gives a stored one.
static void add_grid(XXH3_state_t *state, int64_t side, double unit) {
    add_real(state, unit);
    add_integer(state, 2 * side);
    for (int64_t variable = 0; variable < side * side; variable++) {
        add_integer(state, -2);
        add_integer(state, (variable + 1) * 2 * (side - 1));
        for (int64_t other = 0; other < side * side; other++) {
            if ((other / side == variable / side) != (other % side == variable % side)) {
                add_integer(state, other);
                add_integer(state, 2);
            }
        }
    }
}

static void add_rows(XXH3_state_t *state, const kiln_linear *linear) {
    for (const kiln_linear_row *row = linear->rows; row < linear->rows + linear->count; row++) {
        add_integer(state, row->lower);
        add_integer(state, row->upper);
        add_real(state, row->weight);
        add_integer(state, (int64_t)row->end);
        for (size_t at = row->start; at < row->end; at++) {
            add_integer(state, linear->column[at]);
            add_integer(state, linear->value[at]);
        }
    }
}

static void add_constraints(XXH3_state_t *state, const kiln_problem *problem) {
    for (uint32_t i = 0; i < problem->constraint_count; i++) {
        const kiln_constraint *constraint = &problem->constraints[i];
        if (constraint->kind == KILN_GRID) {
            add_grid(state, constraint->side, problem->constraint_unit);
        } else if (constraint->kind == KILN_QUADRATIC) {
            add_qubo(state, &constraint->function, problem->variables, problem->constraint_unit);
        } else {
            add_rows(state, &constraint->linear);
        }
    }
}

study_fingerprint study_fingerprint_of_text(const char *text) {
    return in_hexadecimal(XXH3_128bits(text, strlen(text)));
}

study_fingerprint study_fingerprint_of_problem(const kiln_problem *problem) {
    XXH3_state_t state;
    XXH3_128bits_reset(&state);
    add_integer(&state, problem->kind);
    add_integer(&state, problem->variables);
    if (problem->kind == KILN_QUBO) {
        add_qubo(&state, &problem->cost, problem->variables, problem->unit);
        add_constraints(&state, problem);
    } else {
        add_real(&state, problem->unit);
        add_matrix(&state, problem->distance, problem->n);
        if (problem->kind == KILN_QAP) {
            add_matrix(&state, problem->flow, problem->n);
        }
    }
    return in_hexadecimal(XXH3_128bits_digest(&state));
}

study_fingerprint study_fingerprint_of_result(const kiln_result *result, uint32_t variables) {
    XXH3_state_t state;
    XXH3_128bits_reset(&state);
    // Single precision hides the last digits, in which maths libraries may differ.
    add_real(&state, (float)kiln_result_alpha(result));
    for (size_t run = 0; run < kiln_result_runs(result); run++) {
        XXH3_128bits_update(&state, kiln_result_bits(result, run), variables);
    }
    return in_hexadecimal(XXH3_128bits_digest(&state));
}
