// The loops of sweep/kernel.h, written once. An instruction set's file defines WIDTH, TARGET,
// widen() and lanes_at_most(), and then includes this one.

enum { PIECES = KILN_SWEEP_LINE / WIDTH };

#define EACH_PIECE(piece)                                                                          \
    _Pragma("GCC unroll 4") for (size_t piece = 0; (piece) < PIECES; (piece)++)

// -log2 u for a hash of each counter, to within 0.008: a float's bits, and a parabola.
INLINE reals exponentials(unsigned32 counter, uint32_t key) {
    unsigned32 word = (counter ^ (counter >> 15) ^ key) * 0x85EBCA6BU;
    word = (word ^ (word >> 13)) * 0xC2B2AE35U;
    signed32 bits = (signed32) __builtin_convertvector((signed32)((word >> 1) | 1), reals);
    reals fraction = (reals)((bits & 0x7FFFFF) | 0x3F800000) - 1;
    reals linear = __builtin_convertvector(((127 + 31) << 23) - bits, reals) * 0x1p-23F;
    return linear - 0.3466F * fraction * (1 - fraction);
}

INLINE void draw_as(void *pool, size_t lines, unsigned bytes, float temperature, uint64_t key) {
    const uint32_t stride = 0x9E3779B9U;
    const reals most = (bytes == 1 ? 127.F : bytes == 2 ? 32767.F : 0x1p31F - 128) - (reals){0};
    float scale = temperature * 0.6931472F;
    unsigned32 counter;
    for (uint32_t lane = 0; lane < WIDTH / 4; lane++) {
        counter[lane] = (uint32_t)key + 4 * lane * stride;
    }
    for (size_t offset = 0; offset < lines * KILN_SWEEP_LINE; offset += WIDTH) {
        unsigned32 packed = {0};
#pragma GCC unroll 4
        for (unsigned byte = 0; byte < 4; byte += bytes) {
            reals value = exponentials(counter + byte * stride, (uint32_t)(key >> 32)) * scale;
            signed32 fits = value < most;
            value = (reals)(((signed32)value & fits) | ((signed32)most & ~fits));
            packed |= (unsigned32) __builtin_convertvector(value, signed32) << (8 * byte);
        }
        store(pool, offset, (vector)packed);
        counter += WIDTH * stride;
    }
}

TARGET static void draw(void *pool, size_t lines, unsigned bytes, float temperature, uint64_t key) {
    if (bytes == 1) {
        draw_as(pool, lines, 1, temperature, key);
    } else if (bytes == 2) {
        draw_as(pool, lines, 2, temperature, key);
    } else {
        draw_as(pool, lines, 4, temperature, key);
    }
}

// Adds a variable's row to the fields, or subtracts it if `sign` is -1. A `cell_bytes` of 0 stands
// for sparse rows.
INLINE void add_row(const kiln_image *image, void *field, uint32_t variable, int32_t sign,
                    unsigned bytes, unsigned cell_bytes) {
    if (cell_bytes == 0) {
        for (size_t k = image->row_start[variable]; k < image->row_start[variable + 1]; k++) {
            int32_t weight = kiln_cell_at(image->cells, k, bytes == 2 ? 2 : image->cell_bytes);
            uint32_t j = image->column[k];
            kiln_cell_set(field, j, bytes,
                          kiln_cell_at(field, j, bytes) + ((weight ^ sign) - sign));
        }
        return;
    }
    const char *row = (const char *)image->cells + (size_t)variable * image->stride * cell_bytes;
    vector negate = (vector)(~sign - (signed32){0});
    for (size_t line = 0; line < (size_t)image->stride * bytes; line += KILN_SWEEP_LINE) {
        EACH_PIECE(piece) {
            size_t at = line + piece * WIDTH;
            vector cells = cell_bytes == bytes ? load(row, at) : widen(row + at / 2);
            store(field, at, subtract(load(field, at), with_sign(cells, negate, bytes), bytes));
        }
    }
}

INLINE void scan_as(kiln_scan *scan, const void *thresholds, kiln_sweep_best *best, unsigned bytes,
                    unsigned cell_bytes) {
    const kiln_image image = *scan->image;
    void *field = scan->field;
    void *signs = scan->sign;
    int64_t energy = scan->energy;
    for (size_t at = 0; at < (size_t)image.size * bytes; at += WIDTH) {
        // A flip changes only its own sign, and the scan never looks back.
        vector sign = load(signs, at);
        vector limit = load(thresholds, at);
        uint32_t ahead = UINT32_MAX;
        for (;;) {
            vector rise = with_sign(load(field, at), sign, bytes);
            uint32_t accepted = lanes_at_most(rise, limit, bytes) & ahead;
            if (accepted == 0) {
                break;
            }
            ahead = accepted ^ -accepted;
            uint32_t j = (uint32_t)(at / bytes) + (uint32_t)__builtin_ctz(accepted);
            if (j >= image.size) {
                break;
            }
            int32_t was = kiln_cell_at(signs, j, bytes);
            energy += (kiln_cell_at(field, j, bytes) ^ was) - was;
            kiln_cell_set(signs, j, bytes, ~was);
            add_row(&image, field, j, was, bytes, cell_bytes);
            if (scan->one_hot.side != 0) {
                kiln_one_hot_flip(&scan->one_hot, j, was == 0);
                if ((scan->one_hot.violations == 0) & (!best->feasible | (energy < best->energy))) {
                    scan->energy = energy;
                    kiln_scan_keep(scan, best);
                }
            }
        }
    }
    scan->energy = energy;
}

TARGET static void scan(kiln_scan *scan, const void *thresholds, kiln_sweep_best *best) {
    bool sparse = scan->image->row_start != NULL;
    if (scan->bytes == 2 && sparse) {
        scan_as(scan, thresholds, best, 2, 0);
    } else if (scan->bytes == 2) {
        scan_as(scan, thresholds, best, 2, 2);
    } else if (sparse) {
        scan_as(scan, thresholds, best, 4, 0);
    } else if (scan->image->cell_bytes == 2) {
        scan_as(scan, thresholds, best, 4, 2);
    } else {
        scan_as(scan, thresholds, best, 4, 4);
    }
}

// No instruction multiplies bytes, so byte lanes are summed in pairs. Each is raised by 128, which
// keeps the finished sum from borrowing from its neighbour.
INLINE void sum_fields(const uint8_t *state, kiln_visit visit, const kiln_link *links,
                       unsigned bytes, unsigned16 *field) {
    EACH_PIECE(piece) {
        field[piece] =
            (uint16_t)(bytes == 1 ? (visit.bias + 128) * 257 : visit.bias) + (unsigned16){0};
    }
#pragma GCC unroll 2
    for (const kiln_link *link = links; link < links + visit.links; link++) {
        const uint8_t *line = state + (size_t)link->variable * KILN_SWEEP_LINE;
        EACH_PIECE(piece) {
            field[piece] += (unsigned16)load(line, piece * WIDTH) * (uint16_t)link->weight;
        }
    }
    EACH_PIECE(piece) {
        field[piece] ^= (uint16_t)(bytes == 1 ? 0x8080 : 0);
    }
}

// Energy changes are made positive and summed in lanes of twice the width, the even replicas apart
// from the odd. This many variables cannot overflow them.
enum { VISITS_PER_SUM = 256 };

INLINE void add_energies(int64_t *energy, vector sums[2][PIECES], uint32_t visits, unsigned bytes) {
    size_t pairs = WIDTH / bytes / 2;
    int64_t raised = (int64_t)visits << (8 * bytes - 1);
    for (size_t pair = 0; pair < PIECES * pairs; pair++) {
        for (size_t odd = 0; odd < 2; odd++) {
            const vector *sum = &sums[odd][pair / pairs];
            int64_t total = bytes == 1 ? (*(const unsigned16 *)sum)[pair % pairs]
                                       : (*(const unsigned32 *)sum)[pair % pairs];
            energy[2 * pair + odd] += total - raised;
        }
    }
}

INLINE void replicas_as(kiln_replicas *replicas, const void *pool, uint32_t key, unsigned bytes) {
    const uint64_t ones = bytes == 1 ? 0x0101010101010101U : 0x0001000100010001U;
    const uint64_t even = bytes == 1 ? 0x00FF00FF00FF00FFU : 0x0000FFFF0000FFFFU;
    const kiln_link *links = replicas->links;
    uint8_t *state = replicas->state;
    for (uint32_t first = 0; first < replicas->size; first += VISITS_PER_SUM) {
        uint32_t count = KILN_MIN(replicas->size - first, VISITS_PER_SUM);
        const kiln_visit *visits = replicas->visits + first;
        vector sums[2][PIECES] = {0};
        for (uint32_t k = 0; k < count; k++) {
            kiln_visit visit = visits[k];
            unsigned16 field[PIECES];
            sum_fields(state, visit, links, bytes, field);
            links += visit.links;
            key = key * 1664525U + 1013904223U;
            size_t drawn = (size_t)(key / (UINT32_MAX / KILN_REPLICA_POOL + 1)) * bytes;
            EACH_PIECE(piece) {
                size_t at = (size_t)visit.variable * KILN_SWEEP_LINE + piece * WIDTH;
                vector set = load(state, at);
                vector rise =
                    with_sign((vector)field[piece], subtract((vector){0}, set, bytes), bytes);
                vector refused = above(rise, load(pool, drawn + piece * WIDTH), bytes);
                store(state, at, set ^ (~refused & ones));
                vector change = (~refused & rise) ^ (ones << (8 * bytes - 1));
                sums[0][piece] += change & even;
                sums[1][piece] += (change >> (8 * bytes)) & even;
            }
        }
        add_energies(replicas->energy, sums, count, bytes);
    }
}

TARGET static void replicas(kiln_replicas *replicas, const void *pool, uint32_t key) {
    if (replicas->bytes == 1) {
        replicas_as(replicas, pool, key, 1);
    } else {
        replicas_as(replicas, pool, key, 2);
    }
}
