#include "search/archive.h"

#include <stdlib.h>
#include <string.h>

bool kiln_archive_init(kiln_archive *archive, uint32_t variables, size_t room, kiln_error *error) {
    *archive = (kiln_archive){
        .variables = variables,
        .answers = kiln_allocate(room, sizeof *archive->answers, error),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    for (; archive->answers && archive->room < room; archive->room++) {
        archive->answers[archive->room].bits = kiln_allocate(variables, 1, error);
        if (!archive->answers[archive->room].bits) {
            return false;
        }
    }
    return archive->answers != NULL;
}

void kiln_archive_free(kiln_archive *archive) {
    for (size_t k = 0; k < archive->room; k++) {
        free(archive->answers[k].bits);
    }
    free(archive->answers);
    pthread_mutex_destroy(&archive->lock);
}

static int compare(const kiln_archive *archive, size_t index, int64_t cost, const uint8_t *bits) {
    const kiln_archived *held = &archive->answers[index];
    if (held->cost != cost) {
        return held->cost < cost ? -1 : 1;
    }
    return memcmp(held->bits, bits, archive->variables);
}

// The first place whose answer does not come before this one.
static size_t place_for(const kiln_archive *archive, int64_t cost, const uint8_t *bits) {
    size_t low = 0;
    size_t high = archive->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (compare(archive, middle, cost, bits) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void kiln_archive_add(kiln_archive *archive, int64_t cost, const uint8_t *bits) {
    pthread_mutex_lock(&archive->lock);
    size_t place = place_for(archive, cost, bits);
    bool held = place < archive->count && compare(archive, place, cost, bits) == 0;
    if (!held && place < archive->room) {
        archive->count += archive->count < archive->room;
        kiln_archived *answers = archive->answers;
        uint8_t *spare = answers[archive->count - 1].bits;
        memmove(answers + place + 1, answers + place,
                (archive->count - 1 - place) * sizeof *answers);
        answers[place] =
            (kiln_archived){.cost = cost, .bits = memcpy(spare, bits, archive->variables)};
    }
    pthread_mutex_unlock(&archive->lock);
}

int64_t kiln_archive_cutoff(kiln_archive *archive) {
    pthread_mutex_lock(&archive->lock);
    int64_t cutoff =
        archive->count == archive->room ? archive->answers[archive->count - 1].cost : INT64_MAX;
    pthread_mutex_unlock(&archive->lock);
    return cutoff;
}
