// The vector loops of the array's tuned model, and the memory that they work on.
#ifndef KILN_ARRAY_KERNEL_H
#define KILN_ARRAY_KERNEL_H

#include "anneal/one_hot.h"
#include "engines/array/array.h"

// A tile's window holds two batches of thresholds, of which replica r reads 16 from the r-th on.
enum { KILN_ARRAY_WINDOW = 2 * KILN_ARRAY_TILE_LANES };

// A "cell" is an int16_t where the image's fields fit one, and otherwise an int32_t.
typedef struct {
    void *field;        // cells; the latest flip's row is added only by the next iteration
    void *sign;         // cells: -1 where the variable is set, else 1
    uint64_t *accepted; // a bit for each variable
    uint32_t *state;    // packed
    const int16_t *row; // of the latest flip
    int32_t direction;  // what `row` is yet to be multiplied by and added: 1, -1 or 0
    int32_t relief;     // the whole part of the offset
    uint32_t next;      // the variable after the latest flip
    uint64_t offset;
    int64_t energy;
} kiln_array_slot;

typedef struct {
    const kiln_array_image *image;
    kiln_array_outcome *outcome;
    kiln_array_selection selection;
    bool wide;
    uint32_t lanes;
    uint32_t passes;
    uint32_t tiles;     // of one pass, leaving out any that no variable needs
    uint32_t blocks;    // of KILN_ARRAY_ROW_ALIGNMENT variables
    int32_t cell_limit; // where thresholds and reliefs saturate
    uint64_t offset_step;
    uint64_t offset_limit;

    void *windows;          // cells: KILN_ARRAY_WINDOW for each tile of each pass
    uint64_t *keys;         // of this iteration's batches, and of the next one's first
    uint32_t *counts;       // working memory: the accepted flips before each word of `accepted`
    kiln_one_hot *one_hots; // for each replica; NULL if the job has no grid
    bool improved;          // some replica has a new best
    kiln_array_slot slots[KILN_ARRAY_REPLICAS];
} kiln_array_pipeline;

typedef struct {
    // Puts a batch into the second half of this pass's windows.
    void (*draw)(const kiln_array_pipeline *pipeline, uint32_t pass, uint64_t key,
                 kiln_temperature temperature);

    // Copies the second halves of one pass's windows to the first halves of another's.
    void (*slide)(const kiln_array_pipeline *pipeline, uint32_t from, uint32_t to);

    // One iteration of every replica.
    void (*iterate)(kiln_array_pipeline *pipeline);
} kiln_array_loops;

// The widest loops that `wanted` allows and this processor runs.
const kiln_array_loops *kiln_array_loops_for(kiln_kernel wanted);

extern const kiln_array_loops kiln_array_portable_loops;
extern const kiln_array_loops kiln_array_avx2_loops;
extern const kiln_array_loops kiln_array_avx512_loops;

#endif
