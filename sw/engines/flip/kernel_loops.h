// The loops of model/kernel.h, written once. Each instruction set's file defines WIDTH, TARGET, the
// vector types and a few primitives, and then includes this one.

enum { HALF = WIDTH / 2, CACHE_LINE = 64 };

typedef uint64_t longs __attribute__((vector_size(HALF * 8), may_alias));
typedef int32_t half_ints __attribute__((vector_size(HALF * 4), may_alias));

#define EACH_VECTOR _Pragma("GCC unroll 8") for (size_t v = 0; v < VECTORS; v++)

PRIMITIVE words begin_draws(words counter, uint32_t key_high) {
    return times(counter ^ key_high, KILN_DRAW_FIRST_FACTOR);
}

PRIMITIVE words end_draws(words begun) {
    return times(begun ^ (begun >> KILN_DRAW_SHIFT), KILN_DRAW_SECOND_FACTOR);
}

PRIMITIVE words draws(words counter, uint32_t key_high) {
    return end_draws(begin_draws(counter, key_high));
}

PRIMITIVE ints load_cells(const void *cells, unsigned cell_bytes, size_t index) {
    return cell_bytes == sizeof(int16_t)
               ? widen_16_to_32((const int16_t *)cells + index)
               : *(const unaligned_ints *)((const int32_t *)cells + index);
}

PRIMITIVE void update_wide(kiln_lanes lanes, kiln_update update) {
    uint64_t negate = update.subtract ? UINT64_MAX : 0;
    for (size_t j = 0; j < lanes.padded; j += HALF) {
        longs row = update.cell_bytes == sizeof(int64_t)
                        ? *(const longs *)((const int64_t *)update.cells + j)
                    : update.cell_bytes == sizeof(int32_t)
                        ? (longs)widen_32_to_64((const int32_t *)update.cells + j)
                        : (longs)widen_16_to_64((const int16_t *)update.cells + j);
        longs field = *(longs *)(lanes.wide_field + j) + ((row ^ negate) - negate);
        *(longs *)(lanes.wide_field + j) = field;
        *(half_ints *)(lanes.field + j) = __builtin_convertvector(field >> lanes.shift, half_ints);
    }
}

TARGET static void add(const kiln_lanes *shared, const kiln_update *row) {
    kiln_lanes lanes = *shared;
    kiln_update update = *row;
    if (lanes.wide_field) {
        update_wide(lanes, update);
        return;
    }
    int32_t negate = update.subtract ? -1 : 0;
    for (size_t j = 0; j < lanes.padded; j += WIDTH) {
        *(ints *)(lanes.field + j) +=
            (load_cells(update.cells, update.cell_bytes, j) ^ negate) - negate;
    }
}

PRIMITIVE ints noise_scores(words draw) {
    return (ints) __builtin_convertvector((ints)(draw >> 7), floats);
}

// Scores are not negative, so their bit patterns compare as they do.
PRIMITIVE ints scores(const kiln_trial *trial, words draw, ints field, floats direction) {
    const floats zero = {0};
    floats excess =
        multiply_add(__builtin_convertvector(field, floats), direction, -trial->offset - zero);
    return (ints)multiply_add(maximum(excess, zero), trial->slope - zero,
                              __builtin_convertvector(noise_scores(draw), floats));
}

PRIMITIVE words counters_from(uint64_t key, size_t variable) {
    return LANE_INDEX * KILN_DRAW_STRIDE + ((uint32_t)key + (uint32_t)variable * KILN_DRAW_STRIDE);
}

// Stores a vector of lowest scores for each block, and returns the lowest of all. The last two
// arguments are constants, so that each use is a loop of its own.
PRIMITIVE ints score_blocks(kiln_lanes lanes, kiln_trial trial, const void *cells,
                            unsigned cell_bytes, bool subtract) {
    words counter = counters_from(trial.key, 0);
    uint32_t key_high = (uint32_t)(trial.key >> 32);
    // Drawing a block ahead halves the chain of instructions that wait for each other.
    words drawn[VECTORS];
    EACH_VECTOR {
        drawn[v] = draws(counter, key_high);
        counter += WIDTH * KILN_DRAW_STRIDE;
    }
    ints lowest = INT32_MAX - (ints){0};
    for (size_t block = 0; block < lanes.padded / BLOCK; block++) {
        ints low = {0};
        EACH_VECTOR {
            size_t vector = block * VECTORS + v;
            ints field = ((ints *)lanes.field)[vector];
            if (cell_bytes != 0) {
                ints row = load_cells(cells, cell_bytes, vector * WIDTH);
                field = subtract ? field - row : field + row;
                ((ints *)lanes.field)[vector] = field;
            }
            ints score = scores(&trial, drawn[v], field, directions(lanes.set, vector));
            ((ints *)lanes.score)[vector] = score;
            low = v == 0 ? score : minimum(low, score);
            drawn[v] = draws(counter, key_high);
            counter += WIDTH * KILN_DRAW_STRIDE;
        }
        ((ints *)lanes.low_score)[block] = low;
        lowest = minimum(lowest, low);
    }
    return lowest;
}

PRIMITIVE uint32_t list_bits(const kiln_lanes *lanes, size_t first, uint64_t bits, uint32_t count) {
    for (; bits != 0; bits &= bits - 1) {
        uint32_t j = (uint32_t)first + (uint32_t)__builtin_ctzll(bits);
        lanes->listed[count] = j;
        count += j < lanes->size;
    }
    return count;
}

PRIMITIVE uint32_t list_block(const kiln_lanes *lanes, size_t block, ints limit, uint32_t count) {
    const ints *score = (const ints *)lanes->score + block * VECTORS;
    uint32_t passed = 0;
    EACH_VECTOR {
        passed |= (uint32_t)at_most(score[v], limit) << (v * WIDTH);
    }
    return list_bits(lanes, block * BLOCK, passed, count);
}

// A bit for each of up to 64 vectors of lowest scores, so that no branch depends on where the
// winner lies.
PRIMITIVE uint64_t low_enough(const kiln_lanes *lanes, size_t first, size_t end, ints limit) {
    uint64_t wanted = 0;
    for (size_t k = KILN_MIN(first + 64, end); k-- > first;) {
        wanted = 2 * wanted + (at_most(((const ints *)lanes->low_score)[k], limit) != 0);
    }
    return wanted;
}

PRIMITIVE uint32_t list_blocks(const kiln_lanes *lanes, ints limit) {
    size_t blocks = lanes->padded / BLOCK;
    uint32_t count = 0;
    for (size_t first = 0; first < blocks; first += 64) {
        uint64_t wanted = low_enough(lanes, first, blocks, limit);
        for (; wanted != 0; wanted &= wanted - 1) {
            count = list_block(lanes, first + (size_t)__builtin_ctzll(wanted), limit, count);
        }
    }
    return count;
}

TARGET static kiln_sifted sieve(const kiln_lanes *lanes, const kiln_update *update,
                                const kiln_trial *trial) {
    const void *cells = update->cells;
    ints low;
    if (!cells || lanes->wide_field) {
        if (cells) {
            update_wide(*lanes, *update);
        }
        low = score_blocks(*lanes, *trial, NULL, 0, false);
    } else if (update->cell_bytes == sizeof(int16_t) && update->subtract) {
        low = score_blocks(*lanes, *trial, cells, sizeof(int16_t), true);
    } else if (update->cell_bytes == sizeof(int16_t)) {
        low = score_blocks(*lanes, *trial, cells, sizeof(int16_t), false);
    } else if (update->subtract) {
        low = score_blocks(*lanes, *trial, cells, sizeof(int32_t), true);
    } else {
        low = score_blocks(*lanes, *trial, cells, sizeof(int32_t), false);
    }
    float lowest = ((floats)(lowest_lane(low) + (ints){0}))[0];
    if (lowest > trial->limit) {
        return (kiln_sifted){0, trial->limit};
    }
    float limit = KILN_MIN(lowest + trial->window, trial->limit);
    return (kiln_sifted){list_blocks(lanes, (ints)(limit - (floats){0})), limit};
}

TARGET static int32_t within(const kiln_lanes *shared, int32_t limit) {
    kiln_lanes lanes = *shared;
    ints lowest = INT32_MAX - (ints){0};
    for (size_t j = 0; j < lanes.padded; j += WIDTH) {
        ints delta = negate_where_set(*(ints *)(lanes.field + j), lanes.set, j);
        store_mask(lanes.passed, j, at_most(delta, limit - (ints){0}));
        lowest = minimum(lowest, delta);
    }
    return lowest_lane(lowest);
}

TARGET static uint64_t wait(const uint32_t *stride, const int32_t *bound, uint32_t count,
                            uint64_t *key, uint64_t iterations) {
    uint64_t current = *key;
    uint64_t waited = 0;
    for (; waited < iterations; waited++) {
        words below = {0};
        for (size_t j = 0; j < count; j += WIDTH) {
            words counter = *(const words *)(stride + j) + (uint32_t)current;
            below |= (draws(counter, (uint32_t)(current >> 32)) >> 1) - *(const words *)(bound + j);
        }
        if (sign_bits((ints)below) != 0) {
            break;
        }
        current = kiln_next_key(current);
    }
    *key = current;
    return waited;
}

#include "engines/flip/kernel_sparse.h"

#define LOOPS sieve, add, within, wait, scatter, weigh, sieve_weighed
