// The loops, compiled once for each instruction set. Its file supplies the primitives.

// kiln_draw() of the lanes whose indices, times the draw's stride, are `strides`.
PRIMITIVE words draws(uint64_t key, words strides) {
    words word = times((strides + (uint32_t)key) ^ (uint32_t)(key >> 32), KILN_DRAW_FIRST_FACTOR);
    return times(word ^ (word >> KILN_DRAW_SHIFT), KILN_DRAW_SECOND_FACTOR);
}

// kiln_log(). A float's exponent and leading fraction bits are the count of zeros and the fraction.
PRIMITIVE words logarithms(words draw) {
    const uint32_t certain = (127 + 25) << KILN_LOG_FRACTION_BITS;
    words odd = (draw >> 7) | 1;
    // With 25 bits, the conversion would round.
    words exact = odd ^ (odd >> 24);
    words bits = (words) __builtin_convertvector((ints)exact, floats);
    return (certain - 1) - (bits >> 12) - corrections(bits >> 17);
}

TARGET static void draw_batch(const kiln_array_pipeline *pipeline, uint32_t pass, uint64_t key,
                              kiln_temperature temperature) {
    const uint32_t unit_exponent = KILN_LOG_FRACTION_BITS + KILN_EXCESS_FRACTION_BITS;
    uint32_t down = unit_exponent - KILN_MIN(temperature.exponent, unit_exponent);
    uint32_t up = KILN_MIN(temperature.exponent + down - unit_exponent, 31);
    words limit = (uint32_t)pipeline->cell_limit + (words){0};
    words past_limit = (limit >> up) + 1;

    bool wide = pipeline->wide;
    void *windows = pipeline->windows;
    uint32_t tiles = pipeline->tiles;
    words strides = LANE_INDEX * KILN_DRAW_STRIDE;
    for (size_t tile = (size_t)pass * tiles; tile < (size_t)(pass + 1) * tiles; tile++) {
#pragma GCC unroll 4
        for (size_t lane = 0; lane < TILE; lane += INTS) {
            words product = logarithms(draws(key, strides)) * temperature.mantissa;
            words threshold = minimum(minimum(product >> down, past_limit) << up, limit);
            size_t cell = tile * KILN_ARRAY_WINDOW + TILE + lane;
            if (wide) {
                *(words *)((int32_t *)windows + cell) = threshold;
            } else {
                *(few_shorts *)((int16_t *)windows + cell) = narrowed((ints)threshold);
            }
            strides += INTS * KILN_DRAW_STRIDE;
        }
    }
}

PRIMITIVE void slide_cells(const kiln_array_pipeline *pipeline, uint32_t from, uint32_t to,
                           size_t cell_bytes) {
    size_t tiles = pipeline->tiles;
    size_t half = TILE * cell_bytes;
    const char *source = (const char *)pipeline->windows + from * tiles * 2 * half + half;
    char *target = (char *)pipeline->windows + to * tiles * 2 * half;
    for (size_t tile = 0; tile < tiles; tile++) {
        memcpy(target + tile * 2 * half, source + tile * 2 * half, half);
    }
}

TARGET static void slide_windows(const kiln_array_pipeline *pipeline, uint32_t from, uint32_t to) {
    if (pipeline->wide) {
        slide_cells(pipeline, from, to, sizeof(int32_t));
    } else {
        slide_cells(pipeline, from, to, sizeof(int16_t));
    }
}

// Where a block's variable finds its threshold, from the replica's start in the first window.
PRIMITIVE size_t window_cell(size_t variable) {
    return variable / TILE * KILN_ARRAY_WINDOW + variable % TILE;
}

// Both forms add the pending row to a block's fields, and return a bit for each rejected flip.
// Taking the relief off cannot overflow: there is one only while every change is positive.
PRIMITIVE uint32_t try_narrow_block(const kiln_array_slot *slot, const int16_t *windows, size_t j) {
    shorts barriers[BLOCK / SHORTS];
    shorts thresholds[BLOCK / SHORTS];
#pragma GCC unroll 4
    for (size_t k = 0; k < BLOCK / SHORTS; k++) {
        size_t first = j + k * SHORTS;
        shorts *field = (shorts *)((int16_t *)slot->field + first);
        shorts sum = *field + *(const shorts *)(slot->row + first) * (int16_t)slot->direction;
        *field = sum;
        shorts change = sum * *(const shorts *)((const int16_t *)slot->sign + first);
        barriers[k] = change - (int16_t)slot->relief;
        thresholds[k] = load_thresholds(windows + 2 * j + window_cell(k * SHORTS));
    }
    return shorts_above(barriers, thresholds);
}

PRIMITIVE uint32_t try_wide_block(const kiln_array_slot *slot, const int32_t *windows, size_t j) {
    uint32_t rejected = 0;
#pragma GCC unroll 8
    for (size_t k = 0; k < BLOCK; k += INTS) {
        ints *field = (ints *)((int32_t *)slot->field + j + k);
        ints sum = *field + times_unit(widened(slot->row + j + k), slot->direction + (ints){0});
        *field = sum;
        ints change = times_unit(sum, *(const ints *)((const int32_t *)slot->sign + j + k));
        ints threshold = *(const ints *)(windows + 2 * j + window_cell(k));
        rejected |= ints_above(change - slot->relief, threshold) << k;
    }
    return rejected;
}

PRIMITIVE uint64_t try_block(const kiln_array_slot *slot, const void *windows, uint32_t replica,
                             size_t j, bool wide) {
    return wide ? try_wide_block(slot, (const int32_t *)windows + replica, j)
                : try_narrow_block(slot, (const int16_t *)windows + replica, j);
}

PRIMITIVE void try_every_flip(const kiln_array_pipeline *pipeline, uint32_t replica, bool wide) {
    // A copy, since for all that the compiler knows a store to the fields could change it.
    const kiln_array_slot slot = pipeline->slots[replica];
    const void *windows = pipeline->windows;
    size_t size = pipeline->image->size;
    size_t j = 0;
    for (; j + 64 <= size; j += 64) {
        uint64_t low = try_block(&slot, windows, replica, j, wide);
        uint64_t high = try_block(&slot, windows, replica, j + BLOCK, wide);
        slot.accepted[j / 64] = ~(low | high << BLOCK);
    }
    if (j < size) {
        uint64_t low = try_block(&slot, windows, replica, j, wide);
        uint64_t high = j + BLOCK < size ? try_block(&slot, windows, replica, j + BLOCK, wide) : 0;
        slot.accepted[j / 64] = ~(low | high << BLOCK) & ((UINT64_C(1) << (size - j)) - 1);
    }
}

// A replica's accepted flips. Both arrays have an entry to spare, so `variable` may be the size.
typedef struct {
    const uint64_t *bits;
    const uint32_t *counts; // of the words before each
    uint32_t words;
    uint32_t total;
} accepted_set;

PRIMITIVE accepted_set count_accepted(const uint64_t *bits, uint32_t *counts, uint32_t word_count) {
    uint32_t total = 0;
    for (uint32_t word = 0; word < word_count; word++) {
        total += (uint32_t)__builtin_popcountll(bits[word]);
        counts[word + 1] = total;
    }
    return (accepted_set){bits, counts, word_count, total};
}

PRIMITIVE uint32_t count_before(accepted_set set, uint32_t variable) {
    uint64_t earlier = set.bits[variable / 64] & ((UINT64_C(1) << variable % 64) - 1);
    return set.counts[variable / 64] + (uint32_t)__builtin_popcountll(earlier);
}

PRIMITIVE uint32_t variable_of_rank(accepted_set set, uint32_t rank) {
    uint32_t word = 0;
    for (uint32_t later = 1; later < set.words; later++) {
        word += set.counts[later] <= rank;
    }
    return word * 64 + bit_of_rank(set.bits[word], rank - set.counts[word]);
}

// The specification's choice, as a rank among all of the accepted flips.
PRIMITIVE uint32_t uniform_rank(const kiln_array_pipeline *pipeline, accepted_set set,
                                uint32_t replica) {
    uint32_t chosen = 0;
    uint32_t before = 0;
    for (uint32_t pass = 0; pass < pipeline->passes; pass++) {
        bool is_last = pass + 1 == pipeline->passes;
        uint32_t count = is_last ? set.total : count_before(set, (pass + 1) * pipeline->lanes);
        uint32_t draw = kiln_draw(pipeline->keys[pass], pipeline->lanes + replica);
        uint32_t rank = before + kiln_array_rank(draw, count);
        chosen = rank < count ? rank : chosen;
        before = count;
    }
    return chosen;
}

PRIMITIVE uint32_t scan_rank(accepted_set set, uint32_t next) {
    uint32_t rank = count_before(set, next);
    return rank < set.total ? rank : 0;
}

// Negates the variable's sign, and returns the old one.
PRIMITIVE int32_t turn_sign(void *signs, uint32_t variable, bool wide) {
    int32_t sign = wide ? ((int32_t *)signs)[variable] : ((int16_t *)signs)[variable];
    if (wide) {
        ((int32_t *)signs)[variable] = -sign;
    } else {
        ((int16_t *)signs)[variable] = (int16_t)-sign;
    }
    return sign;
}

PRIMITIVE void flip(const kiln_array_image *image, kiln_array_slot *slot, uint32_t variable,
                    bool wide) {
    int32_t field = wide ? ((int32_t *)slot->field)[variable] : ((int16_t *)slot->field)[variable];
    slot->direction = turn_sign(slot->sign, variable, wide);
    slot->energy += (int64_t)slot->direction * field;
    slot->state[variable / 32] ^= UINT32_C(1) << variable % 32;
    slot->row = image->couplings + variable * image->stride;
    slot->next = variable + 1;
    slot->offset = 0;
    slot->relief = 0;
}

PRIMITIVE void raise_offset(const kiln_array_pipeline *pipeline, kiln_array_slot *slot) {
    slot->direction = 0;
    slot->offset = KILN_MIN(slot->offset + pipeline->offset_step, pipeline->offset_limit);
    slot->relief = (int32_t)(slot->offset >> KILN_OFFSET_FRACTION_BITS);
}

PRIMITIVE void keep_if_best(kiln_array_pipeline *pipeline, uint32_t replica, uint32_t flipped) {
    const kiln_array_slot *slot = &pipeline->slots[replica];
    bool feasible = true;
    if (pipeline->one_hots) {
        kiln_one_hot_flip(&pipeline->one_hots[replica], flipped, slot->direction > 0);
        feasible = pipeline->one_hots[replica].violations == 0;
    }
    kiln_array_best *best = &pipeline->outcome->best[replica];
    if (kiln_beats_best(feasible, slot->energy, best->feasible, best->energy)) {
        *best = (kiln_array_best){slot->energy, feasible};
        memcpy(pipeline->outcome->states + (size_t)replica * pipeline->blocks, slot->state,
               pipeline->blocks * sizeof *slot->state);
        pipeline->improved = true;
    }
}

// All trials come before any choice, so that the processor overlaps the replicas' work.
PRIMITIVE void iterate_cells(kiln_array_pipeline *pipeline, bool wide) {
    for (uint32_t replica = 0; replica < KILN_ARRAY_REPLICAS; replica++) {
        try_every_flip(pipeline, replica, wide);
    }
    uint32_t word_count = (pipeline->blocks + 1) / 2;
    for (uint32_t replica = 0; replica < KILN_ARRAY_REPLICAS; replica++) {
        kiln_array_slot *slot = &pipeline->slots[replica];
        accepted_set set = count_accepted(slot->accepted, pipeline->counts, word_count);
        if (set.total == 0) {
            raise_offset(pipeline, slot);
            continue;
        }
        uint32_t rank = pipeline->selection == KILN_ARRAY_SCAN
                            ? scan_rank(set, slot->next)
                            : uniform_rank(pipeline, set, replica);
        uint32_t variable = variable_of_rank(set, rank);
        flip(pipeline->image, slot, variable, wide);
        keep_if_best(pipeline, replica, variable);
    }
}

TARGET static void iterate(kiln_array_pipeline *pipeline) {
    if (pipeline->wide) {
        iterate_cells(pipeline, true);
    } else {
        iterate_cells(pipeline, false);
    }
}

#define LOOPS draw_batch, slide_windows, iterate
