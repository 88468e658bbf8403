// Chooses the kernel for a job. All give the same outcome.
#include "engines/permutation/kernel.h"
#include "engines/permutation/permutation.h"
#include "engines/permutation/reference.h"

typedef bool kernel_fn(kiln_perm_kernel kernel, kiln_error *error);

static kernel_fn *choose_kernel(const kiln_matrices *matrices, kiln_kernel widest) {
    bool tour = kiln_perm_is_tour(matrices);
#if defined(__x86_64__)
    if (widest != KILN_KERNEL_PORTABLE && matrices->narrow && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("bmi2")) {
        return tour ? kiln_tour_avx2 : kiln_exchange_avx2;
    }
#endif
    (void)widest;
    return tour ? kiln_tour_portable : kiln_exchange_portable;
}

// The outcome of no iterations at all.
static void begin(const kiln_image *image, const kiln_job *job, kiln_outcome *outcome) {
    memmove(outcome->best, job->start, image->size * sizeof *outcome->best);
    if (outcome->last) {
        memcpy(outcome->last, outcome->best, image->size * sizeof *outcome->last);
    }
    outcome->iterations = 0;
    outcome->cycles = 0;
    outcome->best_energy = outcome->last_energy = kiln_perm_energy(image->matrices, outcome->best);
    outcome->best_feasible = true;
}

bool kiln_permutation_run(const kiln_image *image, const kiln_job *job, unsigned field_bits,
                          kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error) {
    if (kernel == KILN_KERNEL_REFERENCE) {
        return kiln_perm_reference_run(image, job, field_bits, outcome, error);
    }
    begin(image, job, outcome);
    kiln_perm_kernel shared = {
        .matrices = image->matrices,
        .job = job,
        .offset_limit = kiln_offset_limit(field_bits),
        .outcome = outcome,
    };
    if (job->schedule.iterations > 0 && !choose_kernel(image->matrices, kernel)(shared, error)) {
        return false;
    }
    outcome->stop = job->has_target && outcome->best_energy <= job->target ? KILN_STOP_TARGET
                    : outcome->iterations == job->schedule.iterations      ? KILN_STOP_FINISHED
                                                                           : KILN_STOP_ABORTED;
    return true;
}
