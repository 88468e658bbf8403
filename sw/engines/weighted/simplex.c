#include "engines/weighted/simplex.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

#define NONE UINT32_MAX
#define FEASIBILITY 1e-7
#define SMALLEST_PIVOT 1e-7
#define NEGLIGIBLE 1e-11      // an entry of the tableau that is only rounding
#define PERTURBATION 1e-7     // of the costs, which breaks the ties that could cycle
#define ROUNDING_MARGIN 1e-12 // of a bound, against the magnitudes of its terms
#define DRIFT 1e-4            // between the tableau's cost and the true bound, against the cost

enum { BLOCK = 4, CELLS_PER_WORK = 4, WORK_PER_CALL = 40, PIVOTS_PER_UNKNOWN = 4 };

static uint32_t count_slacks(const kiln_program *program) {
    uint32_t count = 0;
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        for (int side = 0; side < KILN_SIDES; side++) {
            count += kiln_price_is_finite(program->rows[r].price[side]);
        }
    }
    return count;
}

size_t kiln_simplex_cells(const kiln_program *program) {
    return ((size_t)program->variable_count + count_slacks(program)) *
           ((size_t)program->terms.lines + program->groups.lines + 1);
}

static double *tableau_row(const kiln_simplex *simplex, uint32_t row) {
    return &simplex->tableau[row * simplex->stride];
}

static void copy_terms(kiln_simplex *simplex, const kiln_lines *from, uint32_t line) {
    for (size_t at = from->start[line]; at < from->start[line + 1]; at++) {
        kiln_lines_add(&simplex->terms, from->index[at], from->value[at]);
    }
}

static void end_row(kiln_simplex *simplex, double low, double high) {
    kiln_lines *terms = &simplex->terms;
    uint32_t row = terms->lines;
    kiln_lines_end(terms);
    if (terms->failed) {
        return;
    }
    double largest = 1;
    for (size_t at = terms->start[row]; at < terms->start[row + 1]; at++) {
        largest = fmax(largest, fabs((double)terms->value[at]));
    }
    // A power of two scales without rounding.
    simplex->row_scale[row] = ldexp(1, -ilogb(largest));
    for (size_t at = terms->start[row]; at < terms->start[row + 1]; at++) {
        simplex->row_span[row] += fabs((double)terms->value[at]) * simplex->row_scale[row] *
                                  simplex->high[terms->index[at]];
    }
    simplex->low[simplex->columns + row] = low * simplex->row_scale[row];
    simplex->high[simplex->columns + row] = high * simplex->row_scale[row];
}

static void load_program(kiln_simplex *simplex, const kiln_program *program) {
    simplex->constant = (double)program->constant;
    for (uint32_t j = 0; j < program->variable_count; j++) {
        simplex->cost[j] = (double)program->variables[j].linear;
        simplex->high[j] = (double)program->variables[j].range;
    }
    uint32_t slack = program->variable_count;
    for (uint32_t r = 0; r < program->terms.lines; r++) {
        const kiln_program_row *row = &program->rows[r];
        double allowed[KILN_SIDES];
        copy_terms(simplex, &program->terms, r);
        for (int side = 0; side < KILN_SIDES; side++) {
            double reach = fmax((double)kiln_program_reach(program, r, side), 0);
            allowed[side] = row->price[side] == 0 ? reach : 0;
            if (kiln_price_is_finite(row->price[side])) {
                simplex->cost[slack] = (double)row->price[side];
                simplex->high[slack] = reach;
                kiln_lines_add(&simplex->terms, slack++, side == KILN_OVER ? -1 : 1);
            }
        }
        end_row(simplex, (double)row->bound - allowed[KILN_UNDER],
                (double)row->bound + allowed[KILN_OVER]);
    }
    for (uint32_t g = 0; g < program->groups.lines; g++) {
        copy_terms(simplex, &program->groups, g);
        end_row(simplex, 1, 1);
    }
}

// Every load is basic, and every column is at the bound that its cost favours.
static void reset_basis(kiln_simplex *simplex) {
    const kiln_lines *terms = &simplex->terms;
    memset(simplex->tableau, 0, (simplex->rows + 1) * simplex->stride * sizeof(double));
    double *reduced = tableau_row(simplex, simplex->rows);
    kiln_random random = {simplex->work};
    for (uint32_t j = 0; j < simplex->columns; j++) {
        double width = fmax(simplex->high[j] - simplex->low[j], 1);
        reduced[j] = simplex->cost[j] + PERTURBATION * (1 + kiln_random_unit(&random)) / width;
        simplex->nonbasic[j] = j;
        simplex->place[j] = (int32_t)j;
        simplex->value[j] = reduced[j] < 0 ? simplex->high[j] : simplex->low[j];
    }
    for (uint32_t i = 0; i < simplex->rows; i++) {
        uint32_t load = simplex->columns + i;
        simplex->basic[i] = load;
        simplex->place[load] = -1 - (int32_t)i;
        simplex->value[load] = 0;
        for (size_t at = terms->start[i]; at < terms->start[i + 1]; at++) {
            double coefficient = (double)terms->value[at] * simplex->row_scale[i];
            tableau_row(simplex, i)[terms->index[at]] = coefficient;
            simplex->value[load] += coefficient * simplex->value[terms->index[at]];
        }
    }
    simplex->pivots = 0;
    simplex->work += simplex->rows * simplex->stride / CELLS_PER_WORK + terms->entries;
}

kiln_simplex *kiln_simplex_new(const kiln_program *program, kiln_error *error) {
    uint32_t columns = program->variable_count + count_slacks(program);
    uint32_t rows = program->terms.lines + program->groups.lines;
    size_t unknowns = (size_t)columns + rows;
    size_t stride = ((size_t)columns + BLOCK - 1) / BLOCK * BLOCK;
    kiln_simplex *simplex = kiln_allocate(1, sizeof *simplex, error);
    if (!simplex) {
        return NULL;
    }
    *simplex = (kiln_simplex){
        .columns = columns,
        .rows = rows,
        .row_scale = kiln_allocate(rows, sizeof(double), error),
        .row_span = kiln_allocate(rows, sizeof(double), error),
        .cost = kiln_allocate(unknowns, sizeof(double), error),
        .low = kiln_allocate(unknowns, sizeof(double), error),
        .high = kiln_allocate(unknowns, sizeof(double), error),
        .value = kiln_allocate(unknowns, sizeof(double), error),
        .place = kiln_allocate(unknowns, sizeof(int32_t), error),
        .stride = stride,
        .tableau = kiln_allocate((rows + 1) * stride, sizeof(double), error),
        .basic = kiln_allocate(rows, sizeof(uint32_t), error),
        .nonbasic = kiln_allocate(columns, sizeof(uint32_t), error),
        .eligible = kiln_allocate(stride + 1, sizeof(uint32_t), error),
        .ratio = kiln_allocate(stride, sizeof(double), error),
        .reduced_cost = kiln_allocate(columns, sizeof(double), error),
    };
    bool made = simplex->row_scale && simplex->row_span && simplex->cost && simplex->low &&
                simplex->high && simplex->value && simplex->place && simplex->tableau &&
                simplex->basic && simplex->nonbasic && simplex->eligible && simplex->ratio &&
                simplex->reduced_cost;
    if (made) {
        load_program(simplex, program);
        made = kiln_lines_check(&simplex->terms, error);
    }
    if (!made) {
        kiln_simplex_free(simplex);
        return NULL;
    }
    reset_basis(simplex);
    return simplex;
}

void kiln_simplex_free(kiln_simplex *simplex) {
    if (simplex) {
        void *arrays[] = {simplex->row_scale,   simplex->row_span, simplex->cost,
                          simplex->low,         simplex->high,     simplex->value,
                          simplex->place,       simplex->tableau,  simplex->basic,
                          simplex->nonbasic,    simplex->eligible, simplex->ratio,
                          simplex->reduced_cost};
        for (size_t i = 0; i < KILN_COUNT(arrays); i++) {
            free(arrays[i]);
        }
        kiln_lines_free(&simplex->terms);
        free(simplex);
    }
}

static void move_nonbasic(kiln_simplex *simplex, uint32_t column, double value) {
    double change = value - simplex->value[simplex->nonbasic[column]];
    if (change == 0) {
        return;
    }
    simplex->value[simplex->nonbasic[column]] = value;
    for (uint32_t i = 0; i < simplex->rows; i++) {
        simplex->value[simplex->basic[i]] += change * tableau_row(simplex, i)[column];
    }
    simplex->work += simplex->rows;
}

void kiln_simplex_set_bounds(kiln_simplex *simplex, uint32_t variable, double low, double high) {
    simplex->low[variable] = low;
    simplex->high[variable] = high;
    if (simplex->place[variable] >= 0) {
        uint32_t column = (uint32_t)simplex->place[variable];
        double reduced = tableau_row(simplex, simplex->rows)[column];
        move_nonbasic(simplex, column, reduced < 0 ? high : low);
    }
}

// By how much a basic unknown must rise to meet its bounds; negative if it must fall.
static double shortfall(const kiln_simplex *simplex, uint32_t unknown) {
    double below = simplex->low[unknown] - simplex->value[unknown];
    double above = simplex->value[unknown] - simplex->high[unknown];
    return below > FEASIBILITY ? below : above > FEASIBILITY ? -above : 0;
}

static double square_norm(const double *row, size_t stride) {
    double sums[BLOCK] = {0};
    for (size_t k = 0; k < stride; k += BLOCK) {
        for (size_t lane = 0; lane < BLOCK; lane++) {
            sums[lane] += row[k + lane] * row[k + lane];
        }
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
}

// The steepest edge: the greatest shortfall for the length of its row.
static uint32_t leaving_row(kiln_simplex *simplex) {
    uint32_t leaving = NONE;
    double steepest = 0;
    for (uint32_t i = 0; i < simplex->rows; i++) {
        double missing = shortfall(simplex, simplex->basic[i]);
        if (missing * missing > steepest) {
            double slope =
                missing * missing / (1 + square_norm(tableau_row(simplex, i), simplex->stride));
            leaving = slope > steepest ? i : leaving;
            steepest = fmax(steepest, slope);
            simplex->work += simplex->stride / CELLS_PER_WORK;
        }
    }
    simplex->work += 2 * (uint64_t)simplex->rows;
    return leaving;
}

// Lists the columns that can move the row's unknown in the direction of `missing`.
static uint32_t list_eligible(kiln_simplex *simplex, uint32_t row, double missing) {
    const double *entries = tableau_row(simplex, row);
    const double *reduced = tableau_row(simplex, simplex->rows);
    uint32_t count = 0;
    for (uint32_t k = 0; k < simplex->columns; k++) {
        uint32_t unknown = simplex->nonbasic[k];
        double room = simplex->low[unknown] + simplex->high[unknown] - 2 * simplex->value[unknown];
        simplex->eligible[count] = k;
        count += (entries[k] * room * missing > 0) & (fabs(entries[k]) > SMALLEST_PIVOT);
    }
    for (uint32_t e = 0; e < count; e++) {
        uint32_t k = simplex->eligible[e];
        simplex->ratio[e] = (fabs(reduced[k]) + NEGLIGIBLE) / fabs(entries[k]);
    }
    simplex->work += 2 * (uint64_t)simplex->columns;
    return count;
}

// The ratio test. Columns whose whole range is not enough go to their other bound on the way.
// Returns NONE if all of them together are not enough.
static uint32_t entering_column(kiln_simplex *simplex, uint32_t row, double missing) {
    const double *entries = tableau_row(simplex, row);
    uint32_t count = list_eligible(simplex, row, missing);
    double left = fabs(missing);
    for (uint32_t passed = 0; passed < count; passed++) {
        uint32_t least = passed;
        for (uint32_t e = passed + 1; e < count; e++) {
            least = simplex->ratio[e] < simplex->ratio[least] ? e : least;
        }
        simplex->work += count - passed;
        uint32_t column = simplex->eligible[least];
        uint32_t unknown = simplex->nonbasic[column];
        left -= fabs(entries[column]) * (simplex->high[unknown] - simplex->low[unknown]);
        if (left <= FEASIBILITY) {
            for (uint32_t e = 0; e < passed; e++) {
                uint32_t flipped = simplex->nonbasic[simplex->eligible[e]];
                bool was_low = simplex->value[flipped] == simplex->low[flipped];
                move_nonbasic(simplex, simplex->eligible[e],
                              was_low ? simplex->high[flipped] : simplex->low[flipped]);
            }
            return column;
        }
        simplex->eligible[least] = simplex->eligible[passed];
        simplex->ratio[least] = simplex->ratio[passed];
        simplex->eligible[passed] = column;
    }
    return NONE;
}

static void add_multiple(double *restrict to, const double *restrict from, double factor,
                         size_t stride) {
    for (size_t k = 0; k < stride; k += BLOCK) {
        for (size_t lane = 0; lane < BLOCK; lane++) {
            to[k + lane] += factor * from[k + lane];
        }
    }
}

static void pivot(kiln_simplex *simplex, uint32_t row, uint32_t column, double bound) {
    uint32_t leaving = simplex->basic[row];
    uint32_t entering = simplex->nonbasic[column];
    double *pivot_row = tableau_row(simplex, row);
    double inverse = 1 / pivot_row[column];
    move_nonbasic(simplex, column,
                  simplex->value[entering] + (bound - simplex->value[leaving]) * inverse);
    simplex->value[leaving] = bound;

    pivot_row[column] = -1;
    for (size_t k = 0; k < simplex->stride; k++) {
        pivot_row[k] *= -inverse;
    }
    for (uint32_t i = 0; i <= simplex->rows; i++) {
        double *other = tableau_row(simplex, i);
        if (i != row) {
            double factor = other[column];
            other[column] = 0;
            if (fabs(factor) > NEGLIGIBLE) {
                add_multiple(other, pivot_row, factor, simplex->stride);
                simplex->work += simplex->stride / CELLS_PER_WORK + 2;
            }
        }
    }
    simplex->basic[row] = entering;
    simplex->nonbasic[column] = leaving;
    simplex->place[entering] = -1 - (int32_t)row;
    simplex->place[leaving] = (int32_t)column;
    simplex->pivots++;
    simplex->work += WORK_PER_CALL + simplex->stride + simplex->rows;
}

// The least of `cost_share` times the cost, plus some multiple of each row's identity
// load - terms = 0, over the bounds. That is a true bound whatever the multiples are. They are
// `sign` times the entries of a row of the tableau, and `own_load`, if it is a load, has -`sign`.
static double certified_bound(kiln_simplex *simplex, double cost_share, uint32_t row, double sign,
                              uint32_t own_load) {
    const kiln_lines *terms = &simplex->terms;
    const double *entries = tableau_row(simplex, row);
    double *reduced = simplex->reduced_cost;
    double bound = cost_share * simplex->constant;
    double magnitude = fabs(bound);
    for (uint32_t j = 0; j < simplex->columns; j++) {
        reduced[j] = cost_share * simplex->cost[j];
    }
    for (uint32_t i = 0; i < simplex->rows; i++) {
        uint32_t load = simplex->columns + i;
        int32_t place = simplex->place[load];
        double multiple = place >= 0 ? sign * entries[place] : load == own_load ? -sign : 0;
        if (multiple != 0) {
            double term = multiple * (multiple > 0 ? simplex->low[load] : simplex->high[load]);
            double scaled = multiple * simplex->row_scale[i];
            bound += term;
            magnitude += fabs(term) + fabs(multiple) * simplex->row_span[i];
            for (size_t at = terms->start[i]; at < terms->start[i + 1]; at++) {
                reduced[terms->index[at]] -= scaled * (double)terms->value[at];
            }
            simplex->work += kiln_lines_length(terms, i);
        }
    }
    for (uint32_t j = 0; j < simplex->columns; j++) {
        double at_low = reduced[j] * simplex->low[j];
        double at_high = reduced[j] * simplex->high[j];
        bound += at_low < at_high ? at_low : at_high;
        magnitude += fabs(at_high);
    }
    simplex->work += 2 * (uint64_t)simplex->columns + simplex->rows;
    return bound - ROUNDING_MARGIN * magnitude;
}

static double tableau_cost(const kiln_simplex *simplex) {
    double cost = simplex->constant;
    for (uint32_t j = 0; j < simplex->columns; j++) {
        cost += simplex->cost[j] * simplex->value[j];
    }
    return cost;
}

// Sets the bound from the present basis. Returns false if the tableau has drifted.
static bool certify(kiln_simplex *simplex) {
    simplex->bound = certified_bound(simplex, 1, simplex->rows, 1, NONE);
    double cost = tableau_cost(simplex);
    return fabs(cost - simplex->bound) <= DRIFT * (1 + fabs(cost)) + 1;
}

bool kiln_simplex_solve(kiln_simplex *simplex, double cutoff, uint64_t most_work) {
    uint64_t most_pivots = PIVOTS_PER_UNKNOWN * ((uint64_t)simplex->rows + simplex->columns);
    bool sound = true;
    while (sound) {
        if (simplex->work >= most_work) {
            return false;
        }
        uint32_t row = leaving_row(simplex);
        if (row == NONE || tableau_cost(simplex) > cutoff) {
            sound = certify(simplex);
            if (row == NONE || simplex->bound > cutoff) {
                break;
            }
        }
        uint32_t leaving = simplex->basic[row];
        double missing = shortfall(simplex, leaving);
        uint32_t column = entering_column(simplex, row, missing);
        if (column == NONE) {
            sound = certified_bound(simplex, 0, row, missing > 0 ? -1 : 1, leaving) > 0;
            simplex->bound = INFINITY;
            if (!sound) {
                certify(simplex);
            }
            break;
        }
        pivot(simplex, row, column, missing > 0 ? simplex->low[leaving] : simplex->high[leaving]);
        if (!sound || simplex->pivots > most_pivots) {
            certify(simplex);
            sound = false;
        }
    }
    if (!sound) {
        reset_basis(simplex);
    }
    simplex->pivots = 0;
    return true;
}
