// The loops for sparse images, as part of model/kernel_loops.h. A flip changes few fields there, so
// each variable's barrier score is kept, and an iteration has little to do but draw.

enum { GROUP_VECTORS = 8, GROUP = GROUP_VECTORS * WIDTH };

_Static_assert(KILN_BARRIER_PADDING % GROUP == 0, "the last group must lie within the padding");

PRIMITIVE ints barrier_scores(ints delta, float slope) {
    const floats zero = {0};
    ints score = (ints)maximum(__builtin_convertvector(delta, floats) * slope, zero);
    return __builtin_convertvector((floats)minimum(score, (ints)(KILN_BARRIER_CAP - zero)), ints);
}

TARGET static void weigh(const kiln_lanes *shared, float slope) {
    kiln_lanes lanes = *shared;
    for (size_t j = 0; j < lanes.padded; j += WIDTH) {
        ints delta = negate_where_set(*(ints *)(lanes.field + j), lanes.set, j);
        *(ints *)(lanes.barrier + j) = barrier_scores(delta, slope);
    }
}

PRIMITIVE int64_t cell_at(const void *cells, unsigned cell_bytes, size_t index) {
    return cell_bytes == sizeof(int16_t)   ? ((const int16_t *)cells)[index]
           : cell_bytes == sizeof(int32_t) ? ((const int32_t *)cells)[index]
                                           : ((const int64_t *)cells)[index];
}

PRIMITIVE void add_stretch(kiln_lanes lanes, size_t j, ints change, float slope) {
    ints field = *(unaligned_ints *)(lanes.field + j) + change;
    ints set = -widen_16_to_32((const int16_t *)lanes.state + j);
    *(unaligned_ints *)(lanes.field + j) = field;
    *(unaligned_ints *)(lanes.barrier + j) = barrier_scores((field ^ set) - set, slope);
}

#ifndef gather
PRIMITIVE ints gather(const void *array, ints index) {
    ints values = {0};
#pragma GCC unroll 8
    for (size_t lane = 0; lane < WIDTH; lane++) {
        memcpy((int32_t *)&values + lane, (const int32_t *)array + index[lane], sizeof(int32_t));
    }
    return values;
}
#endif

#ifndef spread
PRIMITIVE void spread(int32_t *array, ints index, ints values) {
#pragma GCC unroll 8
    for (size_t lane = 0; lane < WIDTH; lane++) {
        array[index[lane]] = values[lane];
    }
}
#endif

PRIMITIVE void add_apart(kiln_lanes lanes, ints j, ints change, float slope) {
    ints field = gather(lanes.field, j) + change;
    ints half_word = (j >> 5) ^ (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    ints set = -((gather(lanes.set, half_word) >> (j & 31)) & 1);
    spread(lanes.field, j, field);
    spread(lanes.barrier, j, barrier_scores((field ^ set) - set, slope));
}

// A stretch of neighbouring columns, which is most of a tour's row, needs no gathering.
PRIMITIVE void scatter_narrow(kiln_lanes lanes, kiln_update update, unsigned cell_bytes,
                              const uint32_t *column, size_t count, float slope) {
    int32_t negate = update.subtract ? -1 : 0;
    size_t k = 0;
    for (; k + WIDTH <= count; k += WIDTH) {
        ints change = (load_cells(update.cells, cell_bytes, k) ^ negate) - negate;
        if (column[k + WIDTH - 1] - column[k] == WIDTH - 1) {
            add_stretch(lanes, column[k], change, slope);
        } else {
            add_apart(lanes, *(const unaligned_ints *)(column + k), change, slope);
        }
    }
    for (; k < count; k++) {
        uint32_t j = column[k];
        int32_t set = -(int32_t)lanes.state[j];
        lanes.field[j] += ((int32_t)cell_at(update.cells, cell_bytes, k) ^ negate) - negate;
        lanes.barrier[j] = kiln_barrier_score((lanes.field[j] ^ set) - set, slope);
    }
}

TARGET static void scatter(const kiln_lanes *shared, const kiln_update *row, const uint32_t *column,
                           size_t count, float slope) {
    kiln_lanes lanes = *shared;
    kiln_update update = *row;
    for (size_t k = 0; k < count; k += CACHE_LINE / sizeof *column) {
        __builtin_prefetch(column + k);
        __builtin_prefetch((const char *)update.cells + k * update.cell_bytes);
    }
    if (lanes.wide_field) {
        for (size_t k = 0; k < count; k++) {
            int64_t cell = cell_at(update.cells, update.cell_bytes, k);
            int64_t field = lanes.wide_field[column[k]] + (update.subtract ? -cell : cell);
            lanes.wide_field[column[k]] = field;
            lanes.field[column[k]] = (int32_t)(field >> lanes.shift);
        }
    } else if (update.cell_bytes == sizeof(int16_t)) {
        scatter_narrow(lanes, update, sizeof(int16_t), column, count, slope);
    } else {
        scatter_narrow(lanes, update, sizeof(int32_t), column, count, slope);
    }
}

PRIMITIVE ints weighed_scores(const kiln_lanes *lanes, size_t j, words draw) {
    return noise_scores(draw) + *(ints *)(lanes->barrier + j);
}

// Stores a vector of lowest scores for each group, and returns the lowest of all. A draw's two
// multiplies are slow, so each is started some vectors ahead of its use.
PRIMITIVE ints score_groups(kiln_lanes lanes, uint64_t key) {
    enum { AHEAD = 4 };
    uint32_t key_high = (uint32_t)(key >> 32);
    words drawn[AHEAD];
    words begun[AHEAD];
#pragma GCC unroll 4
    for (size_t v = 0; v < AHEAD; v++) {
        drawn[v] = draws(counters_from(key, v * WIDTH), key_high);
        begun[v] = begin_draws(counters_from(key, (AHEAD + v) * WIDTH), key_high);
    }
    words counter = counters_from(key, 2 * AHEAD * WIDTH);
    ints lowest = INT32_MAX - (ints){0};
    for (size_t first = 0; first < lanes.padded; first += GROUP) {
        ints low = {0};
#pragma GCC unroll 8
        for (size_t v = 0; v < GROUP_VECTORS; v++) {
            ints score = weighed_scores(&lanes, first + v * WIDTH, drawn[v % AHEAD]);
            low = v == 0 ? score : minimum(low, score);
            drawn[v % AHEAD] = end_draws(begun[v % AHEAD]);
            begun[v % AHEAD] = begin_draws(counter, key_high);
            counter += WIDTH * KILN_DRAW_STRIDE;
        }
        ((ints *)lanes.low_score)[first / GROUP] = low;
        lowest = minimum(lowest, low);
    }
    return lowest;
}

// Scoring the odd group again is cheaper than storing every score.
PRIMITIVE uint32_t list_group(const kiln_lanes *lanes, uint64_t key, size_t first, ints limit,
                              uint32_t count) {
    for (size_t word = first; word < first + GROUP; word += KILN_MIN(GROUP, 64)) {
        uint64_t passed = 0;
#pragma GCC unroll 8
        for (size_t j = 0; j < KILN_MIN(GROUP, 64); j += WIDTH) {
            words draw = draws(counters_from(key, word + j), (uint32_t)(key >> 32));
            ints score = weighed_scores(lanes, word + j, draw);
            passed |= (uint64_t)at_most(score, limit) << j;
        }
        count = list_bits(lanes, word, passed, count);
    }
    return count;
}

// The offset is taken off every score, even a downhill flip's, so a score errs only downwards.
TARGET static kiln_sifted sieve_weighed(const kiln_lanes *lanes, const kiln_trial *trial) {
    float relief = trial->offset * trial->slope;
    float lowest = (float)lowest_lane(score_groups(*lanes, trial->key)) - relief;
    if (lowest > trial->limit) {
        return (kiln_sifted){0, trial->limit};
    }
    kiln_sifted sifted = {0, KILN_MIN(lowest + trial->window, trial->limit)};
    ints limit = (int32_t)(sifted.limit + relief) + (ints){0};
    size_t groups = (lanes->padded + GROUP - 1) / GROUP;
    for (size_t first = 0; first < groups; first += 64) {
        uint64_t wanted = low_enough(lanes, first, groups, limit);
        for (; wanted != 0; wanted &= wanted - 1) {
            size_t group = first + (size_t)__builtin_ctzll(wanted);
            sifted.count = list_group(lanes, trial->key, group * GROUP, limit, sifted.count);
        }
    }
    return sifted;
}
