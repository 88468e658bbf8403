// Runs a job on the vector loops. They keep every number exactly, in 16-bit cells where the image's
// fields allow it.
#include "engines/array/tuned.h"

#include <stdlib.h>
#include <string.h>

#include "engines/array/kernel.h"
#include "engines/array/reference.h"

enum { TRIALS_BETWEEN_POLLS = 1 << 24, TRIALS_OF_OVERHEAD = 128, CACHE_LINE = 64 };

typedef struct {
    kiln_array_pipeline pipeline;
    const kiln_array_loops *loops;
    const kiln_array_job *job;
    uint64_t next_key;
    uint64_t poll_period;
    uint64_t next_poll;
    bool met;     // the target
    bool aborted; // by the job's `keep_going`
} annealer;

const kiln_array_loops *kiln_array_loops_for(kiln_kernel wanted) {
    switch (kiln_kernel_available(wanted)) {
#if defined(__x86_64__)
    case KILN_KERNEL_AVX512:
        return &kiln_array_avx512_loops;
    case KILN_KERNEL_AVX2:
        return &kiln_array_avx2_loops;
#endif
    default:
        return &kiln_array_portable_loops;
    }
}

static size_t cell_bytes(const kiln_array_pipeline *pipeline) {
    return pipeline->wide ? sizeof(int32_t) : sizeof(int16_t);
}

static size_t padded_size(const kiln_array_pipeline *pipeline) {
    return (size_t)pipeline->blocks * KILN_ARRAY_ROW_ALIGNMENT;
}

// A threshold or an offset that has passed every change of energy need grow no further, so cells
// that are narrower than the core's make the same decisions.
static kiln_array_pipeline describe_pipeline(kiln_array_shape shape, const kiln_array_image *image,
                                             const kiln_array_job *job) {
    bool wide = image->widths.field_bits > 16;
    unsigned bits = KILN_MIN(shape.field_bits, wide ? KILN_ARRAY_MOST_FIELD_BITS : 16U);
    uint32_t used_lanes = KILN_MIN(image->size, shape.lanes);
    return (kiln_array_pipeline){
        .image = image,
        .selection = job->selection,
        .wide = wide,
        .lanes = shape.lanes,
        .passes = kiln_array_passes(shape, image->size),
        .tiles = (used_lanes + KILN_ARRAY_TILE_LANES - 1) / KILN_ARRAY_TILE_LANES,
        .blocks = kiln_array_state_words(image->size),
        .cell_limit = (int32_t)kiln_signed_limit(bits),
        .offset_step = (uint64_t)KILN_MIN(job->schedule.offset_step, kiln_offset_limit(bits)),
        .offset_limit = (uint64_t)kiln_offset_limit(bits),
    };
}

// Hands out parts of one block of memory or, while there is none, only adds up their sizes.
typedef struct {
    char *memory;
    size_t used;
} arena;

static void *take(arena *from, size_t count, size_t size) {
    char *part = from->memory ? from->memory + from->used : NULL;
    from->used += (count * size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return part;
}

static void lay_out(kiln_array_pipeline *pipeline, bool has_grid, arena *from) {
    // The last block may reach one tile past those of the passes.
    size_t tiles = (size_t)pipeline->passes * pipeline->tiles + 1;
    size_t words = pipeline->blocks / 2 + 2;
    pipeline->windows = take(from, tiles * KILN_ARRAY_WINDOW, cell_bytes(pipeline));
    pipeline->keys = take(from, pipeline->passes + 1, sizeof *pipeline->keys);
    pipeline->counts = take(from, words, sizeof *pipeline->counts);
    pipeline->one_hots = has_grid ? take(from, KILN_ARRAY_REPLICAS, sizeof(kiln_one_hot)) : NULL;
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        kiln_array_slot *slot = &pipeline->slots[r];
        slot->field = take(from, padded_size(pipeline), cell_bytes(pipeline));
        slot->sign = take(from, padded_size(pipeline), cell_bytes(pipeline));
        slot->accepted = take(from, words, sizeof *slot->accepted);
        slot->state = take(from, pipeline->blocks, sizeof *slot->state);
    }
}

static void load_biases(const kiln_array_pipeline *pipeline, const kiln_array_slot *slot) {
    const kiln_array_image *image = pipeline->image;
    for (uint32_t j = 0; j < image->size; j++) {
        if (pipeline->wide) {
            ((int32_t *)slot->field)[j] = image->bias[j];
            ((int32_t *)slot->sign)[j] = 1;
        } else {
            ((int16_t *)slot->field)[j] = (int16_t)image->bias[j];
            ((int16_t *)slot->sign)[j] = 1;
        }
    }
}

static void restart(kiln_array_pipeline *pipeline, uint32_t side) {
    const kiln_array_slot *first = &pipeline->slots[0];
    load_biases(pipeline, first);
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        kiln_array_slot *slot = &pipeline->slots[r];
        *slot = (kiln_array_slot){.field = slot->field,
                                  .sign = slot->sign,
                                  .accepted = slot->accepted,
                                  .state = slot->state,
                                  .row = pipeline->image->couplings};
        memset(slot->state, 0, pipeline->blocks * sizeof *slot->state);
        if (r > 0) {
            memcpy(slot->field, first->field, padded_size(pipeline) * cell_bytes(pipeline));
            memcpy(slot->sign, first->sign, padded_size(pipeline) * cell_bytes(pipeline));
        }
        if (pipeline->one_hots) {
            pipeline->one_hots[r] = kiln_one_hot_empty(side);
        }
    }
}

// Draws the batch that follows this pass's own.
static void draw_ahead(annealer *run, uint32_t pass, uint64_t iteration) {
    uint64_t level = kiln_schedule_level(&run->job->schedule, iteration);
    run->loops->draw(&run->pipeline, pass, run->next_key, kiln_temperature_at(level));
    run->pipeline.keys[pass + 1] = run->next_key;
    run->next_key = kiln_next_key(run->next_key);
}

// Each pass's batch was drawn ahead by the pass before it.
static void draw_thresholds(annealer *run, uint64_t iteration) {
    kiln_array_pipeline *pipeline = &run->pipeline;
    uint32_t last = pipeline->passes - 1;
    if (iteration == 0) {
        draw_ahead(run, last, 0);
    }
    pipeline->keys[0] = pipeline->keys[last + 1];
    run->loops->slide(pipeline, last, 0);
    for (uint32_t pass = 0; pass < last; pass++) {
        draw_ahead(run, pass, iteration);
        run->loops->slide(pipeline, pass, pass + 1);
    }
    draw_ahead(run, last, iteration + 1);
}

static void find_winner(annealer *run) {
    kiln_array_outcome *outcome = run->pipeline.outcome;
    const kiln_array_best *leader = outcome->best;
    for (uint32_t r = 1; r < KILN_ARRAY_REPLICAS; r++) {
        const kiln_array_best *best = &outcome->best[r];
        if (kiln_beats_best(best->feasible, best->energy, leader->feasible, leader->energy)) {
            leader = best;
        }
    }
    outcome->winner = (uint32_t)(leader - outcome->best);
    run->met = run->job->has_target && leader->feasible && leader->energy <= run->job->target;
    run->pipeline.improved = false;
}

static bool may_go_on(annealer *run) {
    const kiln_array_job *job = run->job;
    uint64_t done = run->pipeline.outcome->iterations;
    if (job->keep_going && done == run->next_poll) {
        run->next_poll += run->poll_period;
        run->aborted = !job->keep_going(job->context, done);
    }
    return !run->aborted;
}

static void anneal(annealer *run) {
    kiln_array_pipeline *pipeline = &run->pipeline;
    uint64_t length = run->job->schedule.iterations;
    restart(pipeline, run->job->one_hot_side);
    bool is_last = false;
    for (uint64_t iteration = 0; iteration < length && !is_last && may_go_on(run); iteration++) {
        is_last = run->met;
        draw_thresholds(run, iteration);
        run->loops->iterate(pipeline);
        pipeline->outcome->iterations++;
        if (pipeline->improved && run->job->has_target) {
            find_winner(run);
        }
    }
}

static void run_job(annealer *run) {
    const kiln_array_job *job = run->job;
    kiln_array_outcome *outcome = run->pipeline.outcome;
    *outcome = (kiln_array_outcome){.states = outcome->states};
    memset(outcome->states, 0,
           (size_t)KILN_ARRAY_REPLICAS * run->pipeline.blocks * sizeof *outcome->states);
    for (uint32_t r = 0; r < KILN_ARRAY_REPLICAS; r++) {
        outcome->best[r].feasible = job->one_hot_side == 0;
    }
    find_winner(run);
    uint32_t anneals = job->schedule.iterations > 0 ? job->anneals : 0;
    for (uint32_t k = 0; k < anneals && !run->met && !run->aborted; k++) {
        anneal(run);
    }
    find_winner(run);
    outcome->stop = run->aborted ? KILN_STOP_ABORTED : KILN_STOP_FINISHED;
    if (run->met) {
        outcome->stop = KILN_STOP_TARGET;
    }
}

bool kiln_array_model(kiln_array_shape shape, const kiln_array_image *image,
                      const kiln_array_job *job, kiln_kernel kernel, kiln_array_outcome *outcome,
                      kiln_error *error) {
    if (kernel == KILN_KERNEL_REFERENCE) {
        return kiln_array_reference_run(shape, image, job, outcome, error);
    }
    uint64_t trials = (uint64_t)KILN_ARRAY_REPLICAS * (image->size + TRIALS_OF_OVERHEAD);
    annealer run = {
        .pipeline = describe_pipeline(shape, image, job),
        .loops = kiln_array_loops_for(kernel),
        .job = job,
        .next_key = job->key,
        .poll_period = TRIALS_BETWEEN_POLLS / trials + 1,
    };
    run.next_poll = run.poll_period;
    run.pipeline.outcome = outcome;

    arena sizes = {0};
    lay_out(&run.pipeline, job->one_hot_side != 0, &sizes);
    arena block = {.memory = kiln_allocate_aligned(sizes.used, 1, error)};
    if (!block.memory) {
        return false;
    }
    lay_out(&run.pipeline, job->one_hot_side != 0, &block);
    run_job(&run);
    free(block.memory);
    return true;
}
