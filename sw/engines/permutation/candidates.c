// Chooses, for each city, the cities that a move may join it to. The nearest alone would never lead
// out of a cluster, so each list also holds the nearest city in every direction.
#include "engines/permutation/matrices.h"

#include <math.h>
#include <stdlib.h>

enum { DIRECTIONS = 8, DIRECTIONS_IN_FIRST_GROUP = 4 };

typedef struct {
    double distance;
    uint32_t city;
} neighbour;

typedef struct {
    neighbour items[KILN_PERM_CANDIDATES];
    uint32_t count;
} shortlist;

typedef struct {
    const kiln_perm_matrix *matrix;
    kiln_perm_tolls tolls;
    neighbour *others;
} workspace;

kiln_perm_tolls kiln_perm_find_tolls(const kiln_perm_matrix *distance, kiln_error *error) {
    uint32_t n = distance->n;
    double *leave = kiln_allocate(n, 2 * sizeof *leave, error);
    if (!leave) {
        return (kiln_perm_tolls){NULL, NULL};
    }
    double *enter = leave + n;
    for (uint32_t city = 0; city < n; city++) {
        enter[city] = INFINITY;
    }
    for (uint32_t from = 0; from < n; from++) {
        int64_t least = INT64_MAX;
        for (uint32_t to = 0; to < n; to++) {
            least = KILN_MIN(least, to == from ? INT64_MAX : kiln_perm_cell(distance, from, to));
        }
        leave[from] = (double)least;
        for (uint32_t to = 0; to < n; to++) {
            double rest = (double)kiln_perm_cell(distance, from, to) - (double)least;
            enter[to] = KILN_MIN(enter[to], to == from ? INFINITY : rest);
        }
    }
    return (kiln_perm_tolls){leave, enter};
}

static double reduced(const workspace *work, uint32_t from, uint32_t to) {
    return (double)kiln_perm_cell(work->matrix, from, to) - work->tolls.leave[from] -
           work->tolls.enter[to];
}

// Keeps the list in ascending order; of two equals the earlier stays ahead.
static void insert(shortlist *list, neighbour item) {
    if (list->count < KILN_PERM_CANDIDATES) {
        list->count++;
    } else if (item.distance >= list->items[list->count - 1].distance) {
        return;
    }
    uint32_t place = list->count - 1;
    for (; place > 0 && list->items[place - 1].distance > item.distance; place--) {
        list->items[place] = list->items[place - 1];
    }
    list->items[place] = item;
}

// Takes the nearest city, drops all that lie beside or beyond it, and repeats with those left.
static shortlist nearest_each_way(const workspace *work, uint32_t count, neighbour nearest) {
    shortlist chosen = {.count = 0};
    while (count > 0 && chosen.count < DIRECTIONS) {
        neighbour taken = chosen.items[chosen.count++] = nearest;
        nearest.distance = INFINITY;
        uint32_t kept = 0;
        for (uint32_t k = 0; k < count; k++) {
            neighbour other = work->others[k];
            double onward = reduced(work, taken.city, other.city);
            if (other.city != taken.city && onward >= other.distance && onward > taken.distance) {
                work->others[kept++] = other;
                nearest = other.distance < nearest.distance ? other : nearest;
            }
        }
        count = kept;
    }
    return chosen;
}

// Adds new cities from the first `limit` of `from`, until `to` has `size`.
static void append(shortlist *to, const shortlist *from, uint32_t limit, uint32_t size) {
    for (uint32_t k = 0; k < KILN_MIN(from->count, limit) && to->count < size; k++) {
        bool listed = false;
        for (uint32_t j = 0; j < to->count; j++) {
            listed |= to->items[j].city == from->items[k].city;
        }
        if (!listed) {
            to->items[to->count++] = from->items[k];
        }
    }
}

static shortlist choose(const workspace *work, uint32_t city) {
    // Starting after the city itself spreads ties over all the others.
    uint32_t n = work->matrix->n;
    shortlist nearest = {.count = 0};
    for (uint32_t k = 0; k < n - 1; k++) {
        uint32_t other = city + 1 + k < n ? city + 1 + k : city + 1 + k - n;
        work->others[k] = (neighbour){reduced(work, city, other), other};
        insert(&nearest, work->others[k]);
    }
    shortlist each_way = nearest_each_way(work, n - 1, nearest.items[0]);

    shortlist first_group = {.count = 0};
    append(&first_group, &each_way, DIRECTIONS_IN_FIRST_GROUP, KILN_PERM_GROUP);
    append(&first_group, &nearest, KILN_PERM_GROUP, KILN_PERM_GROUP);
    shortlist chosen = {.count = 0};
    for (uint32_t k = 0; k < first_group.count; k++) {
        insert(&chosen, first_group.items[k]);
    }
    append(&chosen, &each_way, DIRECTIONS, KILN_PERM_CANDIDATES);
    append(&chosen, &nearest, KILN_PERM_CANDIDATES, KILN_PERM_CANDIDATES);
    return chosen;
}

bool kiln_perm_list_candidates(kiln_matrices *matrices, kiln_perm_tolls tolls, kiln_error *error) {
    uint32_t n = matrices->n;
    workspace work = {
        .matrix = &matrices->distance,
        .tolls = tolls,
        .others = kiln_allocate(n, sizeof *work.others, error),
    };
    bool allocated = work.others != NULL;
    if (allocated && n > 1) {
        for (uint32_t city = 0; city < n; city++) {
            shortlist chosen = choose(&work, city);
            for (uint32_t k = 0; chosen.count > 0 && k < KILN_PERM_CANDIDATES; k++) {
                uint32_t other = chosen.items[k % chosen.count].city;
                matrices->candidates[city][k] = (uint16_t)other;
                matrices->candidate_distance[city][k] =
                    (int32_t)kiln_perm_cell(work.matrix, city, other);
            }
        }
    }
    free(work.others);
    return allocated;
}
