// Chooses the kernel for a job. All give the same outcome.
#include "engines/permutation/hooks.h"
#include "engines/permutation/kernel.h"
#include "engines/permutation/reference.h"

typedef bool kernel_fn(kiln_perm_kernel kernel, kiln_error *error);

static kernel_fn *choose_kernel(const kiln_matrices *matrices, kiln_kernel widest) {
    bool tour = kiln_perm_is_tour(matrices);
#if defined(__x86_64__)
    if (matrices->narrow && kiln_kernel_available(widest) != KILN_KERNEL_PORTABLE) {
        return tour ? kiln_tour_avx2 : kiln_exchange_avx2;
    }
#endif
    (void)widest;
    return tour ? kiln_tour_portable : kiln_exchange_portable;
}

// The outcome of no iterations at all.
static void begin(const kiln_matrices *matrices, const kiln_job *job, kiln_outcome *outcome) {
    memmove(outcome->best, job->start, matrices->n * sizeof *outcome->best);
    if (outcome->last) {
        memcpy(outcome->last, outcome->best, matrices->n * sizeof *outcome->last);
    }
    outcome->iterations = 0;
    outcome->cycles = 0;
    outcome->best_energy = outcome->last_energy = kiln_perm_energy(matrices, outcome->best);
    outcome->best_feasible = true;
}

bool kiln_permutation_run(const void *image, const kiln_job *job, unsigned field_bits,
                          kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error) {
    const kiln_matrices *matrices = image;
    if (kernel == KILN_KERNEL_REFERENCE) {
        return kiln_perm_reference_run(image, job, field_bits, outcome, error);
    }
    begin(matrices, job, outcome);
    kiln_perm_kernel shared = {
        .matrices = matrices,
        .job = job,
        .offset_limit = kiln_offset_limit(field_bits),
        .outcome = outcome,
    };
    if (job->schedule.iterations > 0 && !choose_kernel(matrices, kernel)(shared, error)) {
        return false;
    }
    outcome->stop = job->has_target && outcome->best_energy <= job->target ? KILN_STOP_TARGET
                    : outcome->iterations == job->schedule.iterations      ? KILN_STOP_FINISHED
                                                                           : KILN_STOP_ABORTED;
    return true;
}
