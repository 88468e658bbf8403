// A state of a program, with all that a move's change of energy is read from.
//
// The energy is the cost, plus each row's multiplier times its excess, plus each row's penalty. A
// penalty is 0 at the row's bound, and rises in a straight line on either side.
#ifndef KILN_WEIGHTED_WALK_H
#define KILN_WEIGHTED_WALK_H

#include "base/random.h"
#include "engines/weighted/program.h"

typedef struct {
    int64_t excess;
    double over;  // the penalty's slope above the bound
    double under; // and below it, which is not positive
    double penalty;
    double settled; // the penalty before the chain that is being tried
    uint64_t chain; // the latest chain that touched the row
} kiln_load;

// A variable in a row, and where the columns list it.
typedef struct {
    uint32_t variable;
    uint32_t entry;
} kiln_member;

// A row's members from `start` to `split` can lower its load, and those from there to `end` can
// raise it. An integer is listed on both sides.
typedef struct {
    uint32_t start;
    uint32_t split;
    uint32_t end;
} kiln_sides;

typedef struct {
    const kiln_program *program;
    int64_t *values;
    int64_t *field;
    double *tilt;     // for each variable, the multipliers times its column
    uint32_t *holder; // for each group, the member that is 1
    kiln_load *loads;
    double penalty; // of all rows
    kiln_merit merit;
    uint32_t *broken_rows;  // merit.broken of them
    uint32_t *broken_place; // for each broken row, its place in that list

    kiln_member *members;
    kiln_sides *sides;
    uint32_t *place; // for each entry of the columns, its place in `members`

    // The best state is brought up to date from a list of the variables that have moved since.
    int64_t *best;
    kiln_merit best_merit;
    uint32_t *moved;
    bool *has_moved;
    uint32_t moved_count;

    // For moves.c.
    uint64_t chain;
    uint64_t *locked;  // for each variable, the latest chain that changed it
    uint32_t *touched; // the rows of the chain that is being tried

    kiln_random random;
    uint64_t work; // in units of about one coefficient read
    uint64_t accepted;
} kiln_walk;

// In `values`, each group has one member at 1. Every slope and multiplier starts at 0.
kiln_walk *kiln_walk_new(const kiln_program *program, const int64_t *values, kiln_random random,
                         kiln_error *error);
void kiln_walk_free(kiln_walk *walk);

void kiln_walk_add_multiplier(kiln_walk *walk, uint32_t row, double multiplier);

// Takes the magnitudes of the two slopes.
void kiln_walk_set_slopes(kiln_walk *walk, uint32_t row, double over, double under);

// Changes one variable. A move is one or more of these, and then kiln_walk_arrive().
void kiln_walk_step(kiln_walk *walk, uint32_t variable, int64_t step);
void kiln_walk_arrive(kiln_walk *walk);

static inline double kiln_load_penalty(const kiln_load *load, int64_t excess) {
    double over = load->over * (double)excess;
    double under = load->under * (double)excess;
    return over > under ? over : under;
}

// Uniform below `bound`, without a division.
static inline uint32_t kiln_walk_draw(kiln_walk *walk, uint32_t bound) {
    return (uint32_t)(((kiln_random_next(&walk->random) >> 32) * bound) >> 32);
}

#endif
