// An integer program in the form that the search reads: sparse both by row and by variable.
#ifndef KILN_WEIGHTED_PROGRAM_H
#define KILN_WEIGHTED_PROGRAM_H

#include "base/base.h"

#define KILN_NO_GROUP UINT32_MAX

// A sparse matrix, built a line at a time. It starts zeroed. If memory runs out, it ignores what
// follows and sets `failed`.
typedef struct {
    uint32_t lines;
    size_t *start; // lines + 1 entries
    uint32_t *index;
    int64_t *value;
    size_t entries;
    size_t line_capacity;
    size_t entry_capacity;
    bool failed;
} kiln_lines;

void kiln_lines_add(kiln_lines *lines, uint32_t index, int64_t value);
void kiln_lines_end(kiln_lines *lines);
bool kiln_lines_check(const kiln_lines *lines, kiln_error *error);
void kiln_lines_free(kiln_lines *lines);

// Indices ascend in the result, which the caller frees, also after a failure.
bool kiln_lines_transpose(const kiln_lines *from, uint32_t width, kiln_lines *to,
                          kiln_error *error);

int64_t kiln_lines_product(const kiln_lines *lines, uint32_t line, const int64_t *values);

static inline size_t kiln_lines_length(const kiln_lines *lines, uint32_t line) {
    return lines->start[line + 1] - lines->start[line];
}

// A row's excess is its load less its bound. Each side of the bound has a price for a unit of
// excess, which is part of the cost: 0 on the allowed side of an inequality, KILN_FORBIDDEN on a
// side that is infeasible.
enum { KILN_OVER, KILN_UNDER, KILN_SIDES };
#define KILN_FORBIDDEN INT64_MAX

typedef struct {
    int64_t bound;
    int64_t price[KILN_SIDES];
    double given_weight; // 0 if the weight adapts
    uint32_t origin;     // in a core, the row of the whole program

    // Derived by kiln_program_finish(), from the magnitudes of the coefficients.
    bool uniform;   // they are all the same
    double typical; // their mean
} kiln_program_row;

// It takes the whole values from 0 to `range`.
typedef struct {
    int64_t range;
    int64_t linear;
    int64_t square;
    uint32_t group;
    uint32_t origin; // in a core, the variable of the whole program
} kiln_program_variable;

typedef struct {
    uint32_t variable_count;
    kiln_program_variable *variables;
    int64_t constant;
    kiln_lines couplings; // a line for each variable; each is listed twice, and indices ascend

    kiln_program_row *rows;
    kiln_lines terms;  // a line for each row
    kiln_lines groups; // disjoint sets of bits of which exactly one is 1; they are not rows

    // Derived by kiln_program_finish().
    kiln_lines columns;       // `terms`, with a line for each variable
    int64_t *dense_couplings; // variable_count squared, or NULL
    bool quadratic;
    bool pairwise; // it has only bits, and no rows
} kiln_program;

// With room for `most_rows` rows. The caller fills in the variables, and adds the lines.
kiln_program *kiln_program_new(uint32_t variables, size_t most_rows, kiln_error *error);
void kiln_program_free(kiln_program *program);

// Ends the row whose terms were just added.
void kiln_program_end_row(kiln_program *program, kiln_program_row row);

// Call it once the program is built, and again after any change.
bool kiln_program_finish(kiln_program *program, kiln_error *error);

// About the work of reading the program once.
static inline uint64_t kiln_program_size(const kiln_program *program) {
    return program->terms.entries + program->couplings.entries / 2 +
           4 * ((uint64_t)program->variable_count + program->terms.lines + 1);
}

int64_t kiln_program_coupling(const kiln_program *program, uint32_t first, uint32_t second);
int64_t kiln_program_excess(const kiln_program *program, uint32_t row, const int64_t *values);

// The row's greatest excess on one side, over the variables' ranges.
int64_t kiln_program_reach(const kiln_program *program, uint32_t row, int side);

// The cost's derivative by a variable, but for its own square.
int64_t kiln_program_field(const kiln_program *program, uint32_t variable, const int64_t *values);

// Fewer broken rows are better, and then a lower cost, of which the rows' prices are part.
typedef struct {
    uint32_t broken;
    int64_t cost;
} kiln_merit;

static inline bool kiln_merit_beats(kiln_merit merit, kiln_merit other) {
    return merit.broken != other.broken ? merit.broken < other.broken : merit.cost < other.cost;
}

// The groups are taken to be met.
kiln_merit kiln_program_merit(const kiln_program *program, const int64_t *values);

// A cost that no state is below, from the signs of the coefficients alone.
int64_t kiln_program_floor(const kiln_program *program);

// The program that is left when every variable but the `movable` ones keeps its value. A group has
// either no movable member, or its 1 among them.
kiln_program *kiln_program_core(const kiln_program *program, const bool *movable,
                                const int64_t *values, kiln_error *error);

static inline bool kiln_price_is_finite(int64_t price) {
    return price != 0 && price != KILN_FORBIDDEN;
}

static inline int64_t kiln_row_price(const kiln_program_row *row, int64_t excess) {
    return excess > 0 ? row->price[KILN_OVER] : excess < 0 ? row->price[KILN_UNDER] : 0;
}

static inline bool kiln_row_is_broken(const kiln_program_row *row, int64_t excess) {
    return kiln_row_price(row, excess) == KILN_FORBIDDEN;
}

static inline int64_t kiln_row_cost(const kiln_program_row *row, int64_t excess) {
    int64_t price = kiln_row_price(row, excess);
    return price == KILN_FORBIDDEN ? 0 : price * (excess < 0 ? -excess : excess);
}

#endif
