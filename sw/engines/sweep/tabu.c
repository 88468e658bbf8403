#include "engines/sweep/tabu.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/sweep/kernel.h"

struct kiln_sweep_tabu {
    const kiln_sweep_loops *loops;
    const kiln_tuning *tuning;
    kiln_scan scan;
    kiln_walk walk;
    kiln_sweep_best best; // of the last walk

    uint8_t *home; // where walks set out from
    int64_t home_energy;
    int failures; // walks since it last improved
    bool has_start;
};

bool kiln_sweep_tabu_suits(const kiln_image *image) {
    return image->size <= KILN_WALK_MOST_VARIABLES;
}

kiln_sweep_tabu *kiln_sweep_tabu_new(const kiln_sweep_setup *setup, const kiln_tuning *tuning,
                                     const uint8_t *start, kiln_error *error) {
    const kiln_image *image = setup->image;
    kiln_sweep_tabu *tabu = kiln_allocate(1, sizeof *tabu, error);
    if (tabu && kiln_scan_init(&tabu->scan, image, error)) {
        tabu->walk.expiry = kiln_allocate_aligned(image->stride, tabu->scan.bytes, error);
        tabu->walk.rises = kiln_allocate_aligned(image->stride, tabu->scan.bytes, error);
        tabu->best.bits = kiln_allocate(image->stride, 1, error);
        tabu->home = kiln_allocate(image->size, 1, error);
    }
    if (!tabu || !tabu->walk.expiry || !tabu->walk.rises || !tabu->best.bits || !tabu->home) {
        kiln_sweep_tabu_free(tabu);
        return NULL;
    }
    tabu->loops = kiln_sweep_loops_for(setup->kernel);
    tabu->tuning = tuning;
    tabu->walk.moves =
        (uint32_t)fmin(ceil(tuning->adaptive_walk_length * image->size), KILN_WALK_MOST_MOVES);
    tabu->failures = tuning->adaptive_walk_patience;
    tabu->has_start = start != NULL;
    if (start) {
        memcpy(tabu->home, start, image->size);
    }
    kiln_scan_clear(&tabu->scan, 0);
    return tabu;
}

void kiln_sweep_tabu_free(kiln_sweep_tabu *tabu) {
    if (tabu) {
        kiln_scan_free(&tabu->scan);
        free(tabu->walk.expiry);
        free(tabu->walk.rises);
        free(tabu->best.bits);
        free(tabu->home);
        free(tabu);
    }
}

// Every octave between the two is as likely as any other.
static double draw_between(kiln_random *random, double least, double most) {
    return least * pow(most / least, kiln_random_unit(random));
}

// Enters the home state, with this share of its bits drawn afresh.
static void kick(kiln_sweep_tabu *tabu, double share, kiln_random *random) {
    uint8_t *bits = tabu->best.bits;
    uint32_t chance = (uint32_t)(share / 2 * UINT32_MAX);
    for (uint32_t j = 0; j < tabu->scan.image->size; j++) {
        bits[j] = tabu->home[j] ^ ((uint32_t)kiln_random_next(random) < chance);
    }
    kiln_scan_aim(&tabu->scan, bits, tabu->walk.rises);
    tabu->loops->scan(&tabu->scan, tabu->walk.rises, &tabu->best);
    tabu->best.feasible = false;
    kiln_scan_keep(&tabu->scan, &tabu->best);
}

kiln_sweep_outcome kiln_sweep_tabu_walk(kiln_sweep_tabu *tabu, int64_t target,
                                        kiln_random *random) {
    const kiln_tuning *tuning = tabu->tuning;
    const kiln_image *image = tabu->scan.image;
    bool afresh = tabu->failures >= tuning->adaptive_walk_patience;
    double share = afresh ? 1 : draw_between(random, tuning->adaptive_least_kick, 1);
    kick(tabu, tabu->has_start ? 0 : share, random);
    tabu->has_start = false;

    kiln_walk *walk = &tabu->walk;
    double most_tenure = fmax(tuning->adaptive_most_tenure * image->size, 1);
    walk->tenure = (uint32_t)draw_between(random, fmin(tuning->adaptive_least_tenure, most_tenure),
                                          most_tenure);
    walk->target = target;
    walk->key = (uint32_t)kiln_random_next(random);
    memset(walk->expiry, 0, (size_t)image->stride * tabu->scan.bytes);
    uint32_t moves = tabu->loops->walk(&tabu->scan, walk, &tabu->best);

    const kiln_sweep_best *best = &tabu->best;
    tabu->failures = afresh || best->energy < tabu->home_energy ? 0 : tabu->failures + 1;
    if (afresh || best->energy <= tabu->home_energy) {
        tabu->home_energy = best->energy;
        memcpy(tabu->home, best->bits, image->size);
    }
    return (kiln_sweep_outcome){best->bits, best->energy, true, moves};
}
