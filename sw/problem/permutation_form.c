#include "problem/permutation_form.h"

#include <math.h>
#include <stdlib.h>

#include "problem/build.h"

// Long fractions have been rounded, here or by their writer. A cost of them may differ from its
// form by this share of its largest coupling.
#define ROUNDED_TOLERANCE 1e-9

#define NO_LINE UINT32_MAX

// The grid as lines (facilities or stops) and places in them (locations or cities). The guess is
// that bits (i, k) and (j, l) are coupled by flow[i][j] distance[k][l] + flow[j][i] distance[l][k].
// Couplings within a line or a place do not count, since no permutation meets them.
typedef struct {
    const kiln_problem *grid;
    uint32_t side;
    bool transposed;
    double tolerance; // in steps of the cost; 0 if it is exact
    double *flow;
    double *distance;
    uint32_t *line_at;
    uint32_t (*neighbours)[2];
} guess;

typedef struct {
    uint32_t line;
    uint32_t place;
} cell;

static uint32_t bit_of(uint32_t side, bool transposed, uint32_t line, uint32_t place) {
    return transposed ? place * side + line : line * side + place;
}

static cell cell_of(const guess *made, uint32_t bit) {
    uint32_t row = bit / made->side;
    uint32_t column = bit % made->side;
    return made->transposed ? (cell){column, row} : (cell){row, column};
}

static bool can_meet(cell one, cell other) {
    return one.line != other.line && one.place != other.place;
}

static double linear(const guess *made, uint32_t line, uint32_t place) {
    return (double)made->grid->cost.diagonal[bit_of(made->side, made->transposed, line, place)];
}

static double coupling(const guess *made, cell one, cell other) {
    const kiln_qubo *cost = &made->grid->cost;
    uint32_t row = bit_of(made->side, made->transposed, one.line, one.place);
    uint32_t column = bit_of(made->side, made->transposed, other.line, other.place);
    size_t low = cost->row_start[row];
    size_t end = cost->row_start[row + 1];
    for (size_t high = end; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (cost->column[middle] < column) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < end && cost->column[low] == column ? (double)kiln_qubo_coupling(cost, low) : 0;
}

static double guessed(const guess *made, cell one, cell other) {
    size_t n = made->side;
    return made->flow[one.line * n + other.line] * made->distance[one.place * n + other.place] +
           made->flow[other.line * n + one.line] * made->distance[other.place * n + one.place];
}

static bool agree(const guess *made, double one, double other) {
    return fabs(one - other) <= made->tolerance;
}

static bool stored_couplings_fit(const guess *made) {
    const kiln_qubo *cost = &made->grid->cost;
    for (uint32_t bit = 0; bit < made->grid->variables; bit++) {
        cell one = cell_of(made, bit);
        for (size_t at = cost->row_start[bit]; at < cost->row_start[bit + 1]; at++) {
            cell other = cell_of(made, cost->column[at]);
            if (can_meet(one, other) &&
                !agree(made, guessed(made, one, other), (double)kiln_qubo_coupling(cost, at))) {
                return false;
            }
        }
    }
    return true;
}

static bool block_fits(const guess *made, uint32_t i, uint32_t j) {
    for (uint32_t k = 0; k < made->side; k++) {
        for (uint32_t l = 0; l < made->side; l++) {
            cell one = {i, k};
            cell other = {j, l};
            if (k != l && !agree(made, guessed(made, one, other), coupling(made, one, other))) {
                return false;
            }
        }
    }
    return true;
}

// The second pass finds couplings that the guess has and the cost lacks.
static bool couplings_fit(const guess *made) {
    size_t n = made->side;
    bool fit = stored_couplings_fit(made);
    for (uint32_t i = 0; fit && i < n; i++) {
        for (uint32_t j = i + 1; fit && j < n; j++) {
            fit = (made->flow[i * n + j] == 0 && made->flow[j * n + i] == 0) ||
                  block_fits(made, i, j);
        }
    }
    return fit;
}

// A linear term, less what every permutation pays alike: a constant for each line and each place.
static double net_linear(const guess *made, uint32_t line, uint32_t place, uint32_t base_line) {
    return linear(made, line, place) - linear(made, base_line, place) - linear(made, line, 0) +
           linear(made, base_line, 0);
}

static void clear(guess *made, bool transposed) {
    made->transposed = transposed;
    memset(made->flow, 0, made->grid->variables * sizeof *made->flow);
    memset(made->distance, 0, made->grid->variables * sizeof *made->distance);
    for (uint32_t line = 0; line < made->side; line++) {
        made->line_at[line] = line;
        made->neighbours[line][0] = made->neighbours[line][1] = NO_LINE;
    }
}

// False if a line is coupled to more than two others, as no stop of a tour is.
static bool find_neighbours(guess *made) {
    const kiln_qubo *cost = &made->grid->cost;
    for (uint32_t bit = 0; bit < made->grid->variables; bit++) {
        cell one = cell_of(made, bit);
        uint32_t *known = made->neighbours[one.line];
        for (size_t at = cost->row_start[bit]; at < cost->row_start[bit + 1]; at++) {
            cell other = cell_of(made, cost->column[at]);
            if (!can_meet(one, other) || known[0] == other.line || known[1] == other.line) {
                continue;
            }
            if (known[1] != NO_LINE) {
                return false;
            }
            known[known[0] != NO_LINE] = other.line;
        }
    }
    return true;
}

// Puts the lines in the order of one path or cycle, if they form one.
static bool order_stops(guess *made, bool *closed) {
    uint32_t start = 0;
    while (start < made->side && made->neighbours[start][1] != NO_LINE) {
        start++;
    }
    *closed = start == made->side;
    made->line_at[0] = *closed ? 0 : start;
    for (uint32_t stop = 1; stop < made->side; stop++) {
        const uint32_t *beside = made->neighbours[made->line_at[stop - 1]];
        uint32_t next = beside[stop > 1 && beside[0] == made->line_at[stop - 2]];
        if (next == NO_LINE || next == made->line_at[0]) {
            return false;
        }
        made->line_at[stop] = next;
    }
    return true;
}

// A cycle of stops, or a path whose two ends pay for the way from and to a home city.
static bool is_tour(guess *made, bool transposed, bool *closed) {
    size_t n = made->side;
    clear(made, transposed);
    if (!find_neighbours(made) || !order_stops(made, closed)) {
        return false;
    }
    const uint32_t *line_at = made->line_at;
    for (uint32_t stop = 0; stop < n; stop++) {
        made->flow[line_at[stop] * n + line_at[(stop + 1) % n]] = *closed || stop + 1 < n;
        bool is_end = !*closed && (stop == 0 || stop + 1 == n);
        for (uint32_t place = 0; place < n && !is_end; place++) {
            if (!agree(made, net_linear(made, line_at[stop], place, line_at[1]), 0)) {
                return false;
            }
        }
    }
    for (uint32_t k = 0; k < n; k++) {
        for (uint32_t l = 0; l < n; l++) {
            made->distance[k * n + l] =
                k == l ? 0 : coupling(made, (cell){line_at[0], k}, (cell){line_at[1], l});
        }
    }
    return couplings_fit(made);
}

static bool set_entry(const guess *made, kiln_matrix *matrix, uint32_t row, uint32_t column,
                      double steps, kiln_error *error) {
    return kiln_matrix_set(matrix, row, column, (kiln_number){steps / fabs(made->grid->scale), 0},
                           error);
}

static bool build_tour(const guess *made, bool closed, kiln_problem *problem, kiln_error *error) {
    uint32_t n = made->side;
    uint32_t home = !closed;
    kiln_matrix distance;
    bool built = kiln_matrix_init(&distance, n + home, error);
    for (uint32_t k = 0; built && k < n; k++) {
        for (uint32_t l = 0; built && l < n; l++) {
            built =
                set_entry(made, &distance, k + home, l + home, made->distance[k * n + l], error);
        }
        double anywhere = linear(made, made->line_at[1], k);
        double out = linear(made, made->line_at[0], k) - anywhere;
        double back = linear(made, made->line_at[n - 1], k) - anywhere;
        built = built && (closed || (set_entry(made, &distance, 0, k + 1, out, error) &&
                                     set_entry(made, &distance, k + 1, 0, back, error)));
    }
    built = built && kiln_build_tsp(problem, &distance, error);
    kiln_matrix_free(&distance);
    return built;
}

// With `sign` 1 this is (flow + its transpose) times (distance + its transpose), and with -1 the
// same of the differences. Either is a product of two factors, so one row and column give it all.
static double folded(const guess *made, cell one, cell other, int sign) {
    return coupling(made, one, other) +
           sign * coupling(made, (cell){one.line, other.place}, (cell){other.line, one.place});
}

static double largest_folded(const guess *made, int sign, cell pivot[2]) {
    const kiln_qubo *cost = &made->grid->cost;
    double largest = 0;
    for (uint32_t bit = 0; bit < made->grid->variables; bit++) {
        cell one = cell_of(made, bit);
        for (size_t at = cost->row_start[bit]; at < cost->row_start[bit + 1]; at++) {
            cell other = cell_of(made, cost->column[at]);
            double value =
                one.line < other.line && can_meet(one, other) ? folded(made, one, other, sign) : 0;
            if (fabs(value) > fabs(largest)) {
                largest = value;
                pivot[0] = one;
                pivot[1] = other;
            }
        }
    }
    return largest;
}

// Takes `value` into a divisor that leaves the least whole numbers. Rounded values have none, and
// keep the pivot as theirs.
static double divisor_with(const guess *made, double divisor, double value) {
    return made->tolerance > 0
               ? divisor
               : copysign((double)kiln_common_divisor((int64_t)divisor, (int64_t)value), divisor);
}

static void add_folded_part(guess *made, int sign) {
    uint32_t n = made->side;
    cell at[2] = {{0}};
    double pivot = largest_folded(made, sign, at);
    if (agree(made, pivot, 0)) {
        return;
    }
    double divisor = pivot;
    for (uint32_t k = 0; k < n; k++) {
        for (uint32_t l = 0; l < k; l++) {
            double value = folded(made, (cell){at[0].line, k}, (cell){at[1].line, l}, sign);
            divisor = divisor_with(made, divisor, value);
        }
    }
    for (uint32_t i = 0; i < n; i++) {
        for (uint32_t j = 0; j < n; j++) {
            if (i != j) {
                made->distance[i * n + j] +=
                    folded(made, (cell){at[0].line, i}, (cell){at[1].line, j}, sign) / divisor;
                made->flow[i * n + j] +=
                    folded(made, (cell){i, at[0].place}, (cell){j, at[1].place}, sign) /
                    (pivot / divisor) / 4;
            }
        }
    }
}

// The linear terms must be flow[i][i] distance[k][k], another product of two factors.
static bool fit_diagonals(guess *made) {
    size_t n = made->side;
    cell at = {0};
    for (uint32_t bit = 0; bit < made->grid->variables; bit++) {
        cell here = cell_of(made, bit);
        bool larger = fabs(net_linear(made, here.line, here.place, 0)) >
                      fabs(net_linear(made, at.line, at.place, 0));
        at = larger ? here : at;
    }
    double pivot = net_linear(made, at.line, at.place, 0);
    if (agree(made, pivot, 0)) {
        return true;
    }
    double divisor = pivot;
    for (uint32_t k = 0; k < n; k++) {
        divisor = divisor_with(made, divisor, net_linear(made, at.line, k, 0));
    }
    for (uint32_t i = 0; i < n; i++) {
        made->distance[i * n + i] = net_linear(made, at.line, i, 0) / divisor;
        made->flow[i * n + i] = net_linear(made, i, at.place, 0) / (pivot / divisor);
    }
    for (uint32_t bit = 0; bit < made->grid->variables; bit++) {
        cell here = cell_of(made, bit);
        double product = made->flow[here.line * (n + 1)] * made->distance[here.place * (n + 1)];
        if (!agree(made, product, net_linear(made, here.line, here.place, 0))) {
            return false;
        }
    }
    return true;
}

static bool is_assignment(guess *made) {
    clear(made, false);
    add_folded_part(made, 1);
    add_folded_part(made, -1);
    return fit_diagonals(made) && couplings_fit(made);
}

static bool build_assignment(const guess *made, kiln_problem *problem, kiln_error *error) {
    uint32_t n = made->side;
    kiln_matrix flow = {0};
    kiln_matrix distance = {0};
    bool built = kiln_matrix_init(&flow, n, error) && kiln_matrix_init(&distance, n, error);
    for (uint32_t at = 0; built && at < n * n; at++) {
        built =
            set_entry(made, &flow, at / n, at % n, made->flow[at], error) &&
            kiln_matrix_set(&distance, at / n, at % n, (kiln_number){made->distance[at], 0}, error);
    }
    built = built && kiln_build_qap(problem, &flow, &distance, error);
    kiln_matrix_free(&flow);
    kiln_matrix_free(&distance);
    return built;
}

static double tolerance_of(const kiln_problem *grid) {
    const kiln_qubo *cost = &grid->cost;
    double largest = 0;
    for (size_t at = 0; at < cost->row_start[grid->variables]; at++) {
        largest = fmax(largest, fabs((double)kiln_qubo_coupling(cost, at)));
    }
    double tolerance = ROUNDED_TOLERANCE * largest;
    return fabs(grid->scale) > 1 && tolerance >= 1 ? tolerance : 0;
}

// Compares the two costs on one permutation.
static bool find_offset(const kiln_problem *grid, kiln_permutation_form *form, kiln_error *error) {
    uint8_t *bits = kiln_allocate(2, grid->variables, error);
    if (!bits) {
        return false;
    }
    uint8_t *state = bits + grid->variables;
    uint32_t side = kiln_grid_side(form->problem);
    for (uint32_t line = 0; line < side; line++) {
        state[line * side + line] = 1;
    }
    kiln_permutation_form_bits(form, state, bits);
    form->offset = copysign(1, grid->unit) * kiln_problem_score(grid, bits).value -
                   kiln_problem_score(form->problem, state).value;
    free(bits);
    return true;
}

static bool find_form(guess *made, kiln_permutation_form *form, kiln_error *error) {
    bool closed = false;
    bool tour = is_tour(made, false, &closed) || is_tour(made, true, &closed);
    if (!tour && !is_assignment(made)) {
        return true;
    }
    form->transposed = made->transposed;
    form->problem = kiln_problem_new(error);
    kiln_error fault = {0};
    if (!form->problem) {
        return false;
    }
    if (tour ? build_tour(made, closed, form->problem, &fault)
             : build_assignment(made, form->problem, &fault)) {
        return find_offset(made->grid, form, error);
    }
    // A form whose costs could overflow is as good as none.
    kiln_problem_free(form->problem);
    form->problem = NULL;
    return fault.status == KILN_ERROR_INPUT || kiln_fail(error, fault.status, "%s", fault.message);
}

bool kiln_find_permutation_form(const kiln_problem *grid, kiln_permutation_form *form,
                                kiln_error *error) {
    uint32_t side = kiln_grid_side(grid);
    *form = (kiln_permutation_form){.side = side};
    if (grid->kind != KILN_QUBO || side < 3 || side > KILN_MAX_FACILITIES) {
        return true;
    }
    form->line_at = kiln_allocate(side, sizeof *form->line_at, error);
    guess made = {.grid = grid,
                  .side = side,
                  .tolerance = tolerance_of(grid),
                  .flow = kiln_allocate(grid->variables, sizeof *made.flow, error),
                  .distance = kiln_allocate(grid->variables, sizeof *made.distance, error),
                  .line_at = form->line_at,
                  .neighbours = kiln_allocate(side, sizeof *made.neighbours, error)};
    bool worked = made.flow && made.distance && made.line_at && made.neighbours &&
                  find_form(&made, form, error);
    free(made.flow);
    free(made.distance);
    free(made.neighbours);
    return worked;
}

void kiln_permutation_form_free(kiln_permutation_form *form) {
    kiln_problem_free(form->problem);
    free(form->line_at);
    *form = (kiln_permutation_form){0};
}

void kiln_permutation_form_bits(const kiln_permutation_form *form, const uint8_t *state,
                                uint8_t *bits) {
    uint32_t side = form->side;
    uint32_t inner = kiln_grid_side(form->problem);
    uint32_t fixed = side - inner; // a closed tour starts at the first city, which has no bit
    memset(bits, 0, (size_t)side * side);
    bits[bit_of(side, form->transposed, form->line_at[0], 0)] = (uint8_t)fixed;
    for (uint32_t bit = 0; bit < inner * inner; bit++) {
        uint32_t line = form->line_at[bit / inner + fixed];
        bits[bit_of(side, form->transposed, line, bit % inner + fixed)] = state[bit];
    }
}

void kiln_permutation_form_state(const kiln_permutation_form *form, const uint8_t *bits,
                                 uint8_t *state) {
    uint32_t side = form->side;
    uint32_t inner = kiln_grid_side(form->problem);
    uint32_t fixed = side - inner;
    // A closed tour is turned, so that it starts at the first city.
    uint32_t turn = 0;
    while (fixed && turn < side && !bits[bit_of(side, form->transposed, form->line_at[turn], 0)]) {
        turn++;
    }
    for (uint32_t stop = 0; stop + fixed < side; stop++) {
        uint32_t line = form->line_at[(stop + fixed + turn) % side];
        for (uint32_t item = 0; item < inner; item++) {
            state[stop * inner + item] = bits[bit_of(side, form->transposed, line, item + fixed)];
        }
    }
}
