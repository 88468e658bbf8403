// The state of many replicas, and the order in which their variables are visited.
#include <stdlib.h>
#include <string.h>

#include "engines/sweep/kernel.h"

// Beyond this the lines leave the cache, and one long anneal beats many short ones.
enum { MAX_VARIABLES = 20000 };

bool kiln_sweep_is_small_and_sparse(const kiln_image *image) {
    return image->row_start && image->size <= MAX_VARIABLES;
}

unsigned kiln_replicas_bytes(const kiln_image *image) {
    bool suits = kiln_sweep_is_small_and_sparse(image) && image->cell_bytes == 2 &&
                 image->widths.field_bits <= 16;
    return !suits ? 0 : image->widths.field_bits <= 8 ? 1 : 2;
}

// Equal degrees together make the loop over links predictable. Within a degree the order is
// scrambled, so that in a lattice a visit need not wait for the one before it.
static uint64_t rank_of(const kiln_visit *visit) {
    return (uint64_t)visit->links << 32 | (uint32_t)(visit->variable * 0x9E3779B9U);
}

static int by_rank(const void *first, const void *second) {
    return (rank_of(first) > rank_of(second)) - (rank_of(first) < rank_of(second));
}

bool kiln_replicas_init(kiln_replicas *replicas, const kiln_image *image, kiln_error *error) {
    const size_t *start = image->row_start;
    replicas->size = image->size;
    replicas->bytes = kiln_replicas_bytes(image);
    replicas->visits = kiln_allocate(image->size, sizeof *replicas->visits, error);
    replicas->links = kiln_allocate(start[image->size], sizeof *replicas->links, error);
    replicas->state = kiln_allocate_aligned(image->size, KILN_SWEEP_LINE, error);
    if (!replicas->visits || !replicas->links || !replicas->state) {
        return false;
    }
    for (uint32_t j = 0; j < image->size; j++) {
        replicas->visits[j] =
            (kiln_visit){(uint16_t)j, (uint16_t)(start[j + 1] - start[j]), (int16_t)image->bias[j]};
    }
    qsort(replicas->visits, image->size, sizeof *replicas->visits, by_rank);
    kiln_link *link = replicas->links;
    for (uint32_t place = 0; place < image->size; place++) {
        uint32_t j = replicas->visits[place].variable;
        for (size_t k = start[j]; k < start[j + 1]; k++) {
            *link++ = (kiln_link){(uint16_t)image->column[k], ((const int16_t *)image->cells)[k]};
        }
    }
    return true;
}

void kiln_replicas_free(kiln_replicas *replicas) {
    free(replicas->visits);
    free(replicas->links);
    free(replicas->state);
}

void kiln_replicas_clear(kiln_replicas *replicas) {
    memset(replicas->state, 0, (size_t)replicas->size * KILN_SWEEP_LINE);
    memset(replicas->energy, 0, sizeof replicas->energy);
}

void kiln_replicas_set(kiln_replicas *replicas, const uint8_t *bits) {
    int64_t twice_energy = 0;
    const kiln_link *link = replicas->links;
    for (const kiln_visit *visit = replicas->visits; visit < replicas->visits + replicas->size;
         visit++) {
        int64_t share = 2 * (int64_t)visit->bias;
        for (const kiln_link *end = link + visit->links; link < end; link++) {
            share += bits[link->variable] ? link->weight : 0;
        }
        twice_energy += bits[visit->variable] ? share : 0;
        for (size_t byte = 0; byte < KILN_SWEEP_LINE; byte += replicas->bytes) {
            replicas->state[(size_t)visit->variable * KILN_SWEEP_LINE + byte] =
                bits[visit->variable];
        }
    }
    for (size_t lane = 0; lane < KILN_SWEEP_LINE; lane++) {
        replicas->energy[lane] = twice_energy / 2;
    }
}

void kiln_replicas_read(const kiln_replicas *replicas, size_t lane, uint8_t *bits) {
    const uint8_t *column = replicas->state + lane * replicas->bytes;
    for (size_t j = 0, size = replicas->size; j < size; j++) {
        bits[j] = column[j * KILN_SWEEP_LINE];
    }
}

void kiln_replicas_keep(const kiln_replicas *replicas, kiln_sweep_best *best) {
    size_t lowest = 0;
    for (size_t lane = 1; lane < KILN_SWEEP_LINE / replicas->bytes; lane++) {
        lowest = replicas->energy[lane] < replicas->energy[lowest] ? lane : lowest;
    }
    if (replicas->energy[lowest] >= best->energy) {
        return;
    }
    best->feasible = true;
    best->energy = replicas->energy[lowest];
    kiln_replicas_read(replicas, lowest, best->bits);
}
