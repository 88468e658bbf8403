// The loop of tabu search. It follows loops.h, and also needs smaller() and smallest_lane().

// Stores the rises, with the highest value in place of those that are forbidden, and returns the
// least. A forbidden flip is allowed after all if its rise is below `aspiration`.
INLINE int32_t least_rise(const kiln_scan *scan, const kiln_walk *walk, size_t end, int32_t move,
                          int32_t aspiration, unsigned bytes) {
    const vector highest = spread((int32_t)kiln_signed_limit(8 * bytes), bytes);
    vector least = highest;
    for (size_t at = 0; at < end; at += WIDTH) {
        vector rise = with_sign(load(scan->field, at), load(scan->sign, at), bytes);
        vector forbidden = above(load(walk->expiry, at), spread(move, bytes), bytes) &
                           above(rise, spread(aspiration - 1, bytes), bytes);
        rise = choose(forbidden, highest, rise);
        store(walk->rises, at, rise);
        least = smaller(least, rise, bytes);
    }
    return smallest_lane(least, bytes);
}

// Of the variables with that rise, the one whose number is lowest when scrambled by `salt`.
INLINE uint32_t break_tie(const void *rises, size_t end, int32_t rise, int32_t salt, vector numbers,
                          unsigned bytes) {
    const vector none = spread(INT16_MAX, bytes);
    vector first = none;
    for (size_t at = 0; at < end; at += WIDTH) {
        vector worse = above(load(rises, at), spread(rise, bytes), bytes);
        first = smaller(first, choose(worse, none, numbers ^ spread(salt, bytes)), bytes);
        numbers = subtract(numbers, spread(-(int32_t)(WIDTH / bytes), bytes), bytes);
    }
    return (uint32_t)(smallest_lane(first, bytes) ^ salt);
}

INLINE vector lane_numbers(unsigned bytes) {
    signed16 narrow;
    signed32 wide;
    for (int lane = 0; lane < WIDTH / 2; lane++) {
        narrow[lane] = (int16_t)lane;
        wide[lane / 2] = lane / 2;
    }
    return bytes == 2 ? (vector)narrow : (vector)wide;
}

INLINE uint32_t walk_as(kiln_scan *shared, kiln_walk walk, kiln_sweep_best *best, unsigned bytes,
                        unsigned cell_bytes) {
    kiln_scan scan = *shared;
    const kiln_image image = *scan.image;
    const size_t end = (size_t)image.stride * bytes;
    const vector numbers = lane_numbers(bytes);
    uint32_t move = 0;
    for (; move < walk.moves && scan.energy > walk.target; move++) {
        int64_t aspiration =
            KILN_MAX(KILN_MIN(best->energy - scan.energy, 0), -kiln_signed_limit(8 * bytes));
        int32_t rise = least_rise(&scan, &walk, end, (int32_t)move, (int32_t)aspiration, bytes);
        walk.key = walk.key * 1664525U + 1013904223U;
        int32_t salt = (int32_t)(walk.key >> 8) & (KILN_WALK_MOST_VARIABLES - 1);
        uint32_t j = break_tie(walk.rises, end, rise, salt, numbers, bytes);
        if ((scan.energy < best->energy) & (rise >= 0)) {
            shared->energy = scan.energy;
            kiln_scan_keep(shared, best);
        }
        if (rise == kiln_signed_limit(8 * bytes)) {
            continue;
        }
        int32_t was = kiln_cell_at(scan.sign, j, bytes);
        uint32_t tenure = walk.tenure + (uint32_t)((uint64_t)walk.key * (walk.tenure + 1) >> 32);
        kiln_cell_set(scan.sign, j, bytes, ~was);
        kiln_cell_set(walk.expiry, j, bytes, (int32_t)(move + 1 + tenure));
        add_row(&image, scan.field, j, was, bytes, cell_bytes);
        scan.energy += rise;
    }
    shared->energy = scan.energy;
    kiln_scan_keep(shared, best);
    return move;
}

TARGET static uint32_t walk(kiln_scan *scan, const kiln_walk *walk, kiln_sweep_best *best) {
    bool sparse = scan->image->row_start != NULL;
    if (scan->bytes == 2) {
        return sparse ? walk_as(scan, *walk, best, 2, 0) : walk_as(scan, *walk, best, 2, 2);
    }
    if (sparse) {
        return walk_as(scan, *walk, best, 4, 0);
    }
    return scan->image->cell_bytes == 2 ? walk_as(scan, *walk, best, 4, 2)
                                        : walk_as(scan, *walk, best, 4, 4);
}
