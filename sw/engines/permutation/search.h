// How a run of the permutation engine is made of jobs. Every back end gets the same jobs.
#ifndef KILN_PERM_SEARCH_H
#define KILN_PERM_SEARCH_H

#include "engines/permutation/matrices.h"
#include "search/engine.h"

typedef struct kiln_perm_search kiln_perm_search;

// Temperatures and energies are in the image's units.
typedef struct {
    kiln_plan plan;
    kiln_matrices *matrices;
    void (*strategy)(kiln_perm_search *search);
    double hottest; // everything that can freeze does so between these two
    double coldest;
    double likely_start; // the part of that range where most problems freeze
    double likely_end;
    bool fixed_cooling; // the user set the range, so each anneal falls evenly across it
    double offset_step;
    kiln_target target;
    uint16_t *pilot_state; // its local minimum, for an ATSP and for a run that is stopped early
} kiln_perm_plan;

// The nearest temperature between the hottest and the coldest.
double kiln_perm_in_range(const kiln_perm_plan *plan, double temperature);

// A run in progress.
struct kiln_perm_search {
    const kiln_perm_plan *plan;
    const kiln_settings *settings;
    const kiln_tuning *tuning;
    const kiln_matrices *matrices;
    kiln_run *run;
    uint32_t n;
    uint64_t quench_length;
    kiln_error *error;
    bool failed;

    uint16_t *best;
    int64_t best_energy;
    bool best_offered;
    uint16_t *job_best; // of the latest job
    int64_t lowest;     // energy that a job has reached since a strategy last set this
    uint32_t *permutation;
    uint8_t *bits;
};

// Runs one job from `start`, cooling from one temperature to the other, and returns its last
// energy. `last` may be `start` or NULL. Once the run is over it does nothing, and gives INT64_MAX.
int64_t kiln_perm_search_job(kiln_perm_search *search, const uint16_t *start, uint16_t *last,
                             double from, double to, uint64_t iterations);

// Replaces `state` with the local minimum below it, and returns that one's energy.
int64_t kiln_perm_search_quench(kiln_perm_search *search, uint16_t *state);

// In how many places two states differ.
uint32_t kiln_perm_distance(uint32_t n, const uint16_t *one, const uint16_t *other);

// Makes `state` the run's best if it is.
void kiln_perm_search_keep(kiln_perm_search *search, const uint16_t *state, int64_t energy);

// Hands the best state to the run, if it has not had it yet.
void kiln_perm_search_offer(kiln_perm_search *search);

// The iterations left in the run's budget, or that its time is likely to allow. 0 once it is over.
uint64_t kiln_perm_search_left(kiln_perm_search *search);

// The strategies.
void kiln_perm_restarts(kiln_perm_search *search);
void kiln_perm_tempering(kiln_perm_search *search);
void kiln_perm_evolution(kiln_perm_search *search); // symmetric tours only

// The engine's `search` function.
bool kiln_perm_search_run(const kiln_plan *plan, kiln_run *run, kiln_error *error);

#endif
