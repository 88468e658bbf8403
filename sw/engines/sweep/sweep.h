// Metropolis sweeps over a single-flip image: a search for processors, which no Kiln hardware runs.
// A sweep offers every variable one flip, in turn. The result depends on the image, the job and the
// random stream, and not on the instruction set.
#ifndef KILN_SWEEP_H
#define KILN_SWEEP_H

#include "anneal/kernel.h"
#include "base/random.h"
#include "qubo/image.h"
#include "search/tuning.h"

// The widest couplings and fields that a sweeper takes.
enum { KILN_SWEEP_BITS = 32 };

// One anneal: geometric cooling, of which the last few sweeps only go downhill.
// Temperatures and energies are in the image's units.
typedef struct {
    uint64_t sweeps;
    const uint8_t *start; // NULL is a fresh state
    double t_start;
    double t_end;
    bool has_target;
    int64_t target;

    // Asked about every millisecond, if not NULL; returning false ends the anneal.
    bool (*keep_going)(void *context, uint64_t sweeps_done);
    void *context;
} kiln_sweep_job;

// The best state seen. `bits` lasts until the sweeper's next anneal.
typedef struct {
    const uint8_t *bits;
    int64_t energy;
    bool feasible;
    uint64_t sweeps;
} kiln_sweep_outcome;

typedef struct {
    const kiln_image *image; // outlives the sweeper
    kiln_kernel kernel;
    uint32_t one_hot_side; // if not 0, any permutation matrix of this side beats any other state
    bool one_replica;      // even where the image suits several
} kiln_sweep_setup;

// Such an image gets several replicas, if its fields have at most 16 bits.
bool kiln_sweep_is_small_and_sparse(const kiln_image *image);

// How many states an anneal follows side by side, one in each vector lane.
uint32_t kiln_sweep_replicas(const kiln_sweep_setup *setup);

// One thread's working memory.
typedef struct kiln_sweeper kiln_sweeper;

kiln_sweeper *kiln_sweeper_new(const kiln_sweep_setup *setup, kiln_error *error);
void kiln_sweeper_free(kiln_sweeper *sweeper);
kiln_sweep_outcome kiln_sweeper_anneal(kiln_sweeper *sweeper, const kiln_sweep_job *job,
                                       kiln_random *random);

// What flipping a variable would add to the energy of the last state. Needs one replica.
int64_t kiln_sweeper_rise(const kiln_sweeper *sweeper, uint32_t variable);

// The last state of one of several replicas.
void kiln_sweeper_read_replica(const kiln_sweeper *sweeper, uint32_t replica, uint8_t *bits);

// Sets the job's temperatures from the steps that lead out of a local minimum.
bool kiln_sweep_temperatures(const kiln_sweep_setup *setup, const kiln_tuning *tuning,
                             kiln_sweep_job *job, kiln_error *error);

#endif
