#include "engines/sweep/merge.h"

#include <stdlib.h>

enum { DIFFERS = 1, GATHERED = 2 };

bool kiln_merger_init(kiln_merger *merger, const kiln_image *image, kiln_error *error) {
    merger->image = image;
    merger->marks = kiln_allocate(image->size, sizeof *merger->marks, error);
    merger->cluster = kiln_allocate(image->size + 1, sizeof *merger->cluster, error);
    return merger->marks && merger->cluster;
}

void kiln_merger_free(kiln_merger *merger) {
    free(merger->marks);
    free(merger->cluster);
}

// Gathers the cluster around `seed`, and flips it if that lowers the energy. A coupling within the
// cluster is met from both ends, so everything else is counted twice too.
static int64_t try_cluster(const kiln_merger *merger, uint32_t seed, uint8_t *bits) {
    const kiln_image image = *merger->image;
    uint8_t *marks = merger->marks;
    uint32_t *cluster = merger->cluster;
    uint8_t kind = marks[seed];
    size_t count = 1;
    int64_t twice_change = 0;
    cluster[0] = seed;
    marks[seed] |= GATHERED;
    for (size_t next = 0; next < count; next++) {
        uint32_t i = cluster[next];
        int64_t twice_field = 2 * image.bias[i];
        for (size_t k = image.row_start[i], end = image.row_start[i + 1]; k < end; k++) {
            uint32_t j = image.column[k];
            uint8_t mark = marks[j];
            int outside = (mark ^ kind) & DIFFERS;
            twice_field += kiln_image_cell(&image, k) * (1 + outside * (2 * bits[j] - 1));
            cluster[count] = j;
            count += mark == kind;
            marks[j] = (uint8_t)(mark | (1 - outside) * GATHERED);
        }
        twice_change += (1 - 2 * bits[i]) * twice_field;
    }
    for (size_t k = 0; twice_change < 0 && k < count; k++) {
        bits[cluster[k]] ^= 1;
    }
    return KILN_MIN(twice_change / 2, 0);
}

int64_t kiln_merge(kiln_merger *merger, uint8_t *bits, const uint8_t *other) {
    uint32_t size = merger->image->size;
    for (uint32_t j = 0; j < size; j++) {
        merger->marks[j] = bits[j] ^ other[j];
    }
    int64_t change = 0;
    for (uint32_t j = 0; j < size; j++) {
        change += merger->marks[j] & GATHERED ? 0 : try_cluster(merger, j, bits);
    }
    return change;
}
