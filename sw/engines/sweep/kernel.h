// The two ways to sweep, and the vector loops behind them. Cells are as narrow as the image's
// proved range allows. A flip is accepted if dE is at most a threshold, -T ln u; thresholds are
// drawn in bulk into a pool, which several sweeps read at random offsets.
#ifndef KILN_SWEEP_KERNEL_H
#define KILN_SWEEP_KERNEL_H

#include "anneal/one_hot.h"
#include "engines/sweep/sweep.h"

// The widest vector, in bytes. Arrays are aligned to it and padded to a multiple of it.
enum { KILN_SWEEP_LINE = 64 };

typedef struct {
    uint8_t *bits; // padded as a dense row is
    int64_t energy;
    bool feasible;
} kiln_sweep_best;

// One replica. Its fields are kept up to date, and a vector comparison finds the next flip.
typedef struct {
    const kiln_image *image;
    unsigned bytes; // of a field, a sign and a threshold: 2 or 4
    void *field;
    void *sign; // -1 where the variable is set
    int64_t energy;
    kiln_one_hot one_hot;
} kiln_scan;

bool kiln_scan_init(kiln_scan *scan, const kiln_image *image, kiln_error *error);
void kiln_scan_free(kiln_scan *scan);
void kiln_scan_clear(kiln_scan *scan, uint32_t one_hot_side);
void kiln_scan_keep(const kiln_scan *scan, kiln_sweep_best *best);

// Thresholds, each the highest or the lowest, with which one sweep reaches the state `bits`.
void kiln_scan_aim(const kiln_scan *scan, const uint8_t *bits, void *thresholds);

// Tabu search on a scan. Each move makes the best flip that is allowed.
typedef struct {
    uint32_t moves;  // at most KILN_WALK_MOST_MOVES
    uint32_t tenure; // a flip is not undone for between this many moves and twice as many
    int64_t target;
    uint32_t key;
    void *expiry; // cells: the move from which each variable may flip again; zeroed
    void *rises;  // cells, for the loop's own use
} kiln_walk;

// Moves and variables are counted in cells, which may have only 16 bits.
enum { KILN_WALK_MOST_MOVES = 16384, KILN_WALK_MOST_VARIABLES = 8192 };

// Many replicas of a sparse image. A variable's states fill one line, and its fields are summed
// afresh from its neighbours' lines, with no branch on any replica's decision.
typedef struct {
    uint16_t variable;
    int16_t weight;
} kiln_link;

typedef struct {
    uint16_t variable;
    uint16_t links;
    int16_t bias;
} kiln_visit;

typedef struct {
    uint32_t size;
    unsigned bytes;     // of a lane: 1 or 2
    kiln_visit *visits; // in the order of a sweep
    kiln_link *links;   // likewise
    uint8_t *state;     // 0 or 1 in each lane
    int64_t energy[KILN_SWEEP_LINE];
} kiln_replicas;

// Thresholds that a sweep of replicas may start reading at.
enum { KILN_REPLICA_POOL = 4096 };

// The bytes of a lane, or 0 if the image does not suit replicas.
unsigned kiln_replicas_bytes(const kiln_image *image);
bool kiln_replicas_init(kiln_replicas *replicas, const kiln_image *image, kiln_error *error);
void kiln_replicas_free(kiln_replicas *replicas);
void kiln_replicas_clear(kiln_replicas *replicas);
void kiln_replicas_set(kiln_replicas *replicas, const uint8_t *bits);
void kiln_replicas_read(const kiln_replicas *replicas, size_t lane, uint8_t *bits);
void kiln_replicas_keep(const kiln_replicas *replicas, kiln_sweep_best *best);

typedef struct {
    // Fills `lines` of the pool with thresholds of `bytes` each.
    void (*draw)(void *pool, size_t lines, unsigned bytes, float temperature, uint64_t key);

    // Keeps any feasible state on the way that beats `best`, if the scan follows a one-hot grid.
    void (*scan)(kiln_scan *scan, const void *thresholds, kiln_sweep_best *best);

    void (*replicas)(kiln_replicas *replicas, const void *pool, uint32_t key);

    // Keeps the best state on the way, and returns the number of moves made.
    uint32_t (*walk)(kiln_scan *scan, const kiln_walk *walk, kiln_sweep_best *best);
} kiln_sweep_loops;

const kiln_sweep_loops *kiln_sweep_loops_for(kiln_kernel wanted);

extern const kiln_sweep_loops kiln_sweep_portable;
extern const kiln_sweep_loops kiln_sweep_avx2;
extern const kiln_sweep_loops kiln_sweep_avx512;

static inline int32_t kiln_cell_at(const void *cells, size_t index, unsigned bytes) {
    return bytes == 2 ? ((const int16_t *)cells)[index] : ((const int32_t *)cells)[index];
}

static inline void kiln_cell_set(void *cells, size_t index, unsigned bytes, int32_t value) {
    if (bytes == 2) {
        ((int16_t *)cells)[index] = (int16_t)value;
    } else {
        ((int32_t *)cells)[index] = value;
    }
}

#endif
