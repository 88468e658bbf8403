// One anneal: the start, the cooling, and when to draw new thresholds.
#include <math.h>
#include <stdlib.h>

#include "engines/sweep/kernel.h"

enum {
    QUENCH_SWEEPS = 2,
    MIN_TEMPERATURES = 6, // a longer anneal holds each one, and its pool, for several sweeps
    MAX_SWEEPS_PER_POOL = 12,
    CELLS_BETWEEN_QUESTIONS = 1 << 20,
};

struct kiln_sweeper {
    kiln_sweep_setup setup;
    const kiln_sweep_loops *loops;
    bool has_replicas;
    kiln_scan scan;
    kiln_replicas replicas;
    kiln_sweep_best best;

    unsigned bytes; // of a threshold
    size_t pool_lines;
    uint8_t *pool;
    uint64_t sweeps_between_questions;
};

const kiln_sweep_loops *kiln_sweep_loops_for(kiln_kernel wanted) {
    kiln_kernel available = kiln_kernel_available(wanted);
#if defined(__x86_64__)
    if (available != KILN_KERNEL_PORTABLE) {
        return available == KILN_KERNEL_AVX2 ? &kiln_sweep_avx2 : &kiln_sweep_avx512;
    }
#endif
    (void)available;
    return &kiln_sweep_portable;
}

uint32_t kiln_sweep_replicas(const kiln_sweep_setup *setup) {
    unsigned bytes = kiln_replicas_bytes(setup->image);
    return bytes == 0 || setup->one_replica || setup->one_hot_side ? 1 : KILN_SWEEP_LINE / bytes;
}

kiln_sweeper *kiln_sweeper_new(const kiln_sweep_setup *setup, kiln_error *error) {
    kiln_sweeper *sweeper = kiln_allocate(1, sizeof *sweeper, error);
    if (!sweeper) {
        return NULL;
    }
    const kiln_image *image = setup->image;
    size_t cells = image->size + (image->row_start ? image->row_start[image->size]
                                                   : (size_t)image->size * image->stride / 32);
    sweeper->setup = *setup;
    sweeper->loops = kiln_sweep_loops_for(setup->kernel);
    sweeper->has_replicas = kiln_sweep_replicas(setup) > 1;
    sweeper->sweeps_between_questions = CELLS_BETWEEN_QUESTIONS / cells + 1;
    if (sweeper->has_replicas ? kiln_replicas_init(&sweeper->replicas, image, error)
                              : kiln_scan_init(&sweeper->scan, image, error)) {
        size_t thresholds =
            sweeper->has_replicas ? KILN_REPLICA_POOL + KILN_SWEEP_LINE : 2 * (size_t)image->stride;
        sweeper->bytes = sweeper->has_replicas ? sweeper->replicas.bytes : sweeper->scan.bytes;
        sweeper->pool_lines = thresholds * sweeper->bytes / KILN_SWEEP_LINE;
        sweeper->pool = kiln_allocate_aligned(sweeper->pool_lines, KILN_SWEEP_LINE, error);
        sweeper->best.bits = kiln_allocate(image->stride, 1, error);
    }
    if (!sweeper->pool || !sweeper->best.bits) {
        kiln_sweeper_free(sweeper);
        return NULL;
    }
    return sweeper;
}

void kiln_sweeper_free(kiln_sweeper *sweeper) {
    if (sweeper) {
        kiln_scan_free(&sweeper->scan);
        kiln_replicas_free(&sweeper->replicas);
        free(sweeper->pool);
        free(sweeper->best.bits);
        free(sweeper);
    }
}

static void sweep_once(kiln_sweeper *sweeper, kiln_random *random) {
    uint32_t key = (uint32_t)kiln_random_next(random);
    if (sweeper->has_replicas) {
        sweeper->loops->replicas(&sweeper->replicas, sweeper->pool, key);
        kiln_replicas_keep(&sweeper->replicas, &sweeper->best);
    } else {
        size_t offset = (uint64_t)key * sweeper->scan.image->stride >> 32;
        sweeper->loops->scan(&sweeper->scan, sweeper->pool + offset * sweeper->bytes,
                             &sweeper->best);
        kiln_scan_keep(&sweeper->scan, &sweeper->best);
    }
}

static void enter_state(kiln_sweeper *sweeper, const uint8_t *bits) {
    if (sweeper->has_replicas) {
        kiln_replicas_set(&sweeper->replicas, bits);
        kiln_replicas_keep(&sweeper->replicas, &sweeper->best);
        return;
    }
    kiln_scan_aim(&sweeper->scan, bits, sweeper->pool);
    sweeper->loops->scan(&sweeper->scan, sweeper->pool, &sweeper->best);
    kiln_scan_keep(&sweeper->scan, &sweeper->best);
}

// From all zeros, one sweep whose thresholds are each the highest or the lowest leaves a random
// state, with its fields and energy. A one-hot grid is nearer its answers when empty.
static void start(kiln_sweeper *sweeper, const uint8_t *given, kiln_random *random) {
    sweeper->best.energy = INT64_MAX;
    sweeper->best.feasible = false;
    if (sweeper->has_replicas) {
        kiln_replicas_clear(&sweeper->replicas);
    } else {
        kiln_scan_clear(&sweeper->scan, sweeper->setup.one_hot_side);
    }
    if (given) {
        enter_state(sweeper, given);
        return;
    }
    if (sweeper->setup.one_hot_side) {
        kiln_scan_keep(&sweeper->scan, &sweeper->best);
        return;
    }
    unsigned bits = 8 * sweeper->bytes;
    uint64_t ones = UINT64_MAX / (UINT64_MAX >> (64 - bits));
    uint64_t *words = (uint64_t *)sweeper->pool;
    for (size_t k = 0; k < sweeper->pool_lines * KILN_SWEEP_LINE / sizeof *words; k++) {
        words[k] = (ones << (bits - 1)) - (kiln_random_next(random) & ones);
    }
    sweep_once(sweeper, random);
}

kiln_sweep_outcome kiln_sweeper_anneal(kiln_sweeper *sweeper, const kiln_sweep_job *job,
                                       kiln_random *random) {
    const kiln_sweep_best *best = &sweeper->best;
    uint64_t cooling = job->sweeps - KILN_MIN(job->sweeps / 2, QUENCH_SWEEPS);
    uint64_t hold = KILN_MAX(KILN_MIN(cooling / MIN_TEMPERATURES, MAX_SWEEPS_PER_POOL), 1);
    uint64_t steps = KILN_MAX((cooling - 1) / hold, 1);
    // Fields are whole numbers of up to 32 bits, so nothing differs outside this range.
    double temperature = fmin(fmax(job->t_start, 0x1p-6), 0x1p60);
    double factor = pow(fmin(fmax(job->t_end, 0x1p-6), 0x1p60) / temperature, 1 / (double)steps);

    start(sweeper, job->start, random);
    uint64_t done = 0;
    uint64_t next_pool = 0;
    uint64_t next_question = sweeper->sweeps_between_questions;
    while (done < job->sweeps &&
           !(job->has_target && best->feasible && best->energy <= job->target)) {
        if (done == next_pool) {
            sweeper->loops->draw(sweeper->pool, sweeper->pool_lines, sweeper->bytes,
                                 done < cooling ? (float)temperature : 0, kiln_random_next(random));
            temperature *= factor;
            next_pool = KILN_MIN(done + hold, cooling);
        }
        sweep_once(sweeper, random);
        if (++done == next_question) {
            next_question += sweeper->sweeps_between_questions;
            if (job->keep_going && !job->keep_going(job->context, done)) {
                break;
            }
        }
    }
    return (kiln_sweep_outcome){best->bits, best->energy, best->feasible, done};
}

int64_t kiln_sweeper_rise(const kiln_sweeper *sweeper, uint32_t variable) {
    const kiln_scan *scan = &sweeper->scan;
    int64_t field = kiln_cell_at(scan->field, variable, scan->bytes);
    return kiln_cell_at(scan->sign, variable, scan->bytes) ? -field : field;
}

void kiln_sweeper_read_replica(const kiln_sweeper *sweeper, uint32_t replica, uint8_t *bits) {
    kiln_replicas_read(&sweeper->replicas, replica, bits);
}
