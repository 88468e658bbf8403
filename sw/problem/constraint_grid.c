// The two-way one-hot grid: a permutation.
#include "problem/faults.h"

// How the faults of a grid's rows or columns are told: "facility 3 has 2 locations".
typedef struct {
    const char *line;
    const char *entries;
    uint32_t first_number;
} line_words;

static const line_words grid_words[][2] = {
    [KILN_QAP] = {{"facility", "locations", 1}, {"location", "facilities", 1}},
    [KILN_TSP] = {{"stop", "cities", 2}, {"city", "visits", 2}},
    [KILN_QUBO] = {{"row", "bits set", 1}, {"column", "bits set", 1}},
};

static void report(kiln_faults *faults, line_words words, uint32_t line, uint32_t count) {
    size_t room = 0;
    char *text = kiln_faults_add(faults, &room);
    if (!text) {
        return;
    }
    char amount[16] = "no";
    if (count > 0) {
        snprintf(amount, sizeof amount, "%u", count);
    }
    snprintf(text, room, "%s %u has %s %s", words.line, line + words.first_number, amount,
             words.entries);
}

static bool holds(const kiln_constraint *constraint, const kiln_problem *problem,
                  const uint8_t *bits, char *why, size_t size) {
    uint32_t side = constraint->side;
    uint32_t m = problem->variables;
    uint16_t counts[2][KILN_MAX_CITIES];
    memset(counts[0], 0, side * sizeof(uint16_t));
    memset(counts[1], 0, side * sizeof(uint16_t));
    for (uint32_t at = kiln_next_set(bits, 0, m); at < m; at = kiln_next_set(bits, at + 1, m)) {
        counts[0][at / side]++;
        counts[1][at % side]++;
    }
    kiln_faults faults = {why, size, 0};
    for (int axis = 0; axis < 2; axis++) {
        for (uint32_t line = 0; line < side; line++) {
            if (counts[axis][line] != 1) {
                report(&faults, grid_words[problem->kind][axis], line, counts[axis][line]);
            }
        }
    }
    bool met = kiln_faults_end(&faults);
    if (!met && kiln_is_model(problem)) {
        kiln_tell_broken_rows(problem, bits, why, size);
    }
    return met;
}

static void describe(const kiln_constraint *constraint, char *text, size_t size) {
    (void)constraint;
    snprintf(text, size, "two-way one-hot");
}

const kiln_constraint_type kiln_grid_type = {.holds = holds, .describe = describe};

uint32_t kiln_grid_side(const kiln_problem *problem) {
    const kiln_constraint *grid = kiln_find_constraint(problem, KILN_GRID);
    return grid ? grid->side : 0;
}
