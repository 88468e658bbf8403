#include "engines/weighted/moves.h"

#include <math.h>
#include <string.h>

#define NONE UINT32_MAX

// No rise of more than this many temperatures is accepted.
#define HIGHEST_THRESHOLD 24.0

// Thresholds are lowered by this many temperatures, so that not every level move is accepted. A
// sweep would otherwise always end on a group's last member of equal cost.
#define THRESHOLD_SHIFT 0.25

enum { WORK_PER_VARIABLE = 2, WORK_PER_CANDIDATE = 5, WORK_PER_LINK = 24 };

typedef struct {
    uint32_t variable;
    uint32_t vacated; // the member of its group that it replaces, or NONE
    int64_t step;
} link;

typedef struct {
    kiln_walk *walk;
    const kiln_move_rules *rules;
    link links[KILN_MOST_LINKS];
    uint32_t length;
    uint32_t touched_count;
    double rise; // of the energy, over the links so far
    double threshold;
} chain;

typedef struct {
    link link;
    double rise;
} choice;

// Nearly exponential: a double's bits are a piecewise straight logarithm of it.
static inline double draw_threshold(kiln_walk *walk, double temperature) {
    double uniform = kiln_random_unit(&walk->random);
    int64_t bits;
    memcpy(&bits, &uniform, sizeof bits);
    double exponential = (1023 - (double)bits * 0x1p-52) * M_LN2;
    return temperature * (exponential - THRESHOLD_SHIFT);
}

static inline int64_t coupling(const kiln_program *program, uint32_t first, uint32_t second) {
    return program->dense_couplings
               ? program->dense_couplings[(size_t)first * program->variable_count + second]
               : kiln_program_coupling(program, first, second);
}

// The fields are those from before the chain, so its links' couplings are added here.
static inline double slope(const chain *tried, uint32_t variable) {
    const kiln_walk *walk = tried->walk;
    const kiln_program *program = walk->program;
    int64_t field = walk->field[variable];
    for (uint32_t i = 0; program->quadratic && i < tried->length; i++) {
        const link *made = &tried->links[i];
        field += made->step * coupling(program, made->variable, variable);
        field -= made->vacated == NONE ? 0 : coupling(program, made->vacated, variable);
    }
    return (double)field + walk->tilt[variable];
}

// A link's change of energy, but for the penalties.
static inline double reduced_rise(const chain *tried, link next) {
    if (next.vacated != NONE) {
        return slope(tried, next.variable) - slope(tried, next.vacated);
    }
    const kiln_walk *walk = tried->walk;
    int64_t square = walk->program->variables[next.variable].square;
    double curvature = (double)(square * (2 * walk->values[next.variable] + next.step));
    return (double)next.step * (slope(tried, next.variable) + curvature);
}

static inline double penalty_rise(kiln_walk *walk, uint32_t variable, int64_t step) {
    const kiln_lines *columns = &walk->program->columns;
    size_t first = columns->start[variable];
    size_t end = columns->start[variable + 1];
    double rise = 0;
    for (size_t at = first; at < end; at++) {
        const kiln_load *load = &walk->loads[columns->index[at]];
        rise += kiln_load_penalty(load, load->excess + step * columns->value[at]) - load->penalty;
    }
    walk->work += end - first + WORK_PER_CANDIDATE;
    return rise;
}

// Moves the loads alone, and returns the change of their penalties.
static inline double shift_loads(kiln_walk *walk, uint32_t variable, int64_t step) {
    const kiln_lines *columns = &walk->program->columns;
    size_t first = columns->start[variable];
    size_t end = columns->start[variable + 1];
    double rise = 0;
    for (size_t at = first; at < end; at++) {
        kiln_load *load = &walk->loads[columns->index[at]];
        load->excess += step * columns->value[at];
        double penalty = kiln_load_penalty(load, load->excess);
        rise += penalty - load->penalty;
        load->penalty = penalty;
    }
    walk->work += end - first;
    return rise;
}

static inline double link_penalty_rise(kiln_walk *walk, link next) {
    if (next.vacated == NONE) {
        return penalty_rise(walk, next.variable, next.step);
    }
    double rise = shift_loads(walk, next.vacated, -1);
    rise += penalty_rise(walk, next.variable, 1);
    shift_loads(walk, next.vacated, 1);
    return rise;
}

static void make_step(chain *tried, uint32_t variable, int64_t step) {
    kiln_walk *walk = tried->walk;
    const kiln_lines *columns = &walk->program->columns;
    tried->rise += shift_loads(walk, variable, step);
    walk->locked[variable] = walk->chain;
    for (size_t at = columns->start[variable]; at < columns->start[variable + 1]; at++) {
        kiln_load *load = &walk->loads[columns->index[at]];
        walk->touched[tried->touched_count] = columns->index[at];
        tried->touched_count += load->chain != walk->chain;
        load->chain = walk->chain;
    }
    walk->work += 2 * kiln_lines_length(columns, variable);
}

static void add_link(chain *tried, link next) {
    tried->rise += reduced_rise(tried, next);
    if (next.vacated != NONE) {
        make_step(tried, next.vacated, -1);
    }
    make_step(tried, next.variable, next.step);
    tried->links[tried->length++] = next;
    tried->walk->work += WORK_PER_LINK;
}

static void withdraw(const chain *tried) {
    for (uint32_t i = 0; i < tried->length; i++) {
        const link *made = &tried->links[i];
        shift_loads(tried->walk, made->variable, -made->step);
        if (made->vacated != NONE) {
            shift_loads(tried->walk, made->vacated, 1);
        }
    }
}

static void commit(kiln_walk *walk, const link *links, uint32_t length) {
    for (uint32_t i = 0; i < length; i++) {
        if (links[i].vacated != NONE) {
            kiln_walk_step(walk, links[i].vacated, -1);
        }
        kiln_walk_step(walk, links[i].variable, links[i].step);
    }
    kiln_walk_arrive(walk);
}

// `relief` is the most that the link is expected to take off the penalties.
static inline void consider(const chain *tried, link next, double relief, choice *best) {
    double rise = reduced_rise(tried, next);
    tried->walk->work += WORK_PER_CANDIDATE;
    if (rise - relief < best->rise) {
        rise += link_penalty_rise(tried->walk, next);
        if (rise < best->rise) {
            *best = (choice){next, rise};
        }
    }
}

// The group's 1 leaves `holder` for each other member in turn, from a random one.
static void consider_leaving(const chain *tried, uint32_t holder, double relief, choice *best) {
    kiln_walk *walk = tried->walk;
    const kiln_lines *groups = &walk->program->groups;
    uint32_t group = walk->program->variables[holder].group;
    const uint32_t *members = &groups->index[groups->start[group]];
    uint32_t size = (uint32_t)kiln_lines_length(groups, group);
    uint32_t count = KILN_MIN(size, tried->rules->candidates);
    double held = slope(tried, holder);
    double leaving = shift_loads(walk, holder, -1);
    for (uint32_t i = 0, at = kiln_walk_draw(walk, size); i < count; i++) {
        uint32_t member = members[at];
        at = at + 1 < size ? at + 1 : 0;
        double rise = slope(tried, member) - held;
        if (member != holder && rise - relief < best->rise) {
            rise += leaving + penalty_rise(walk, member, 1);
            if (rise < best->rise) {
                *best = (choice){{member, holder, 1}, rise};
            }
        }
    }
    shift_loads(walk, holder, 1);
    walk->work += WORK_PER_CANDIDATE * count;
}

// The steps of an integer that bring the row's excess just to either side of 0.
static void consider_integer(const chain *tried, kiln_member member, int64_t excess, double relief,
                             choice *best) {
    const kiln_walk *walk = tried->walk;
    int64_t value = walk->values[member.variable];
    int64_t range = walk->program->variables[member.variable].range;
    int64_t coefficient = walk->program->columns.value[member.entry];
    int64_t direction = (excess > 0) == (coefficient > 0) ? -1 : 1;
    int64_t room = direction > 0 ? range - value : value;
    int64_t short_of = KILN_MIN(-direction * (excess / coefficient), room);
    if (short_of > 0) {
        consider(tried, (link){member.variable, NONE, direction * short_of}, relief, best);
    }
    if (short_of < room && excess % coefficient != 0) {
        consider(tried, (link){member.variable, NONE, direction * (short_of + 1)}, relief, best);
    }
}

// The best link among some of the row's members that move its load towards its bound.
static choice best_mending(const chain *tried, uint32_t row, double relief, double worst) {
    kiln_walk *walk = tried->walk;
    const kiln_sides *sides = &walk->sides[row];
    int64_t excess = walk->loads[row].excess;
    const kiln_member *members = &walk->members[excess > 0 ? sides->start : sides->split];
    uint32_t size = excess > 0 ? sides->split - sides->start : sides->end - sides->split;
    uint32_t count = KILN_MIN(size, tried->rules->candidates);
    choice best = {{NONE, NONE, 0}, worst};
    for (uint32_t i = 0, at = kiln_walk_draw(walk, size); i < count; i++) {
        kiln_member member = members[at];
        at = at + 1 < size ? at + 1 : 0;
        uint32_t j = member.variable;
        const kiln_program_variable *variable = &walk->program->variables[j];
        uint32_t holder = variable->group == KILN_NO_GROUP ? NONE : walk->holder[variable->group];
        if (walk->locked[holder == NONE ? j : holder] == walk->chain) {
            continue;
        }
        if (variable->range > 1) {
            consider_integer(tried, member, excess, relief, &best);
        } else if (holder == j) {
            consider_leaving(tried, j, relief, &best);
        } else {
            consider(tried, (link){j, holder, 1 - 2 * walk->values[j]}, relief, &best);
        }
    }
    return best;
}

// Returns the row whose penalty the chain has raised most, and in `strain` the sum of all rises.
static uint32_t most_strained_row(const chain *tried, double *strain) {
    const kiln_walk *walk = tried->walk;
    uint32_t worst = NONE;
    double highest = 0;
    double sum = 0;
    for (uint32_t i = 0; i < tried->touched_count; i++) {
        const kiln_load *load = &walk->loads[walk->touched[i]];
        double rise = load->penalty - load->settled;
        sum += rise > 0 ? rise : 0;
        worst = rise > highest ? walk->touched[i] : worst;
        highest = rise > highest ? rise : highest;
    }
    *strain = sum;
    return worst;
}

// A chain goes on only while it would be accepted if further links took its strain away for free.
static void try_chain(chain *tried, link first) {
    kiln_walk *walk = tried->walk;
    add_link(tried, first);
    while (tried->rise > tried->threshold && tried->length < tried->rules->links) {
        double strain = 0;
        uint32_t row = most_strained_row(tried, &strain);
        walk->work += tried->touched_count;
        if (row == NONE || tried->rise - strain > tried->threshold) {
            break;
        }
        bool last = tried->length + 1 == tried->rules->links;
        choice next =
            best_mending(tried, row, strain, last ? tried->threshold - tried->rise : INFINITY);
        if (next.link.variable == NONE) {
            break;
        }
        add_link(tried, next.link);
    }
    withdraw(tried);
    if (tried->rise <= tried->threshold) {
        commit(walk, tried->links, tried->length);
    }
    tried->length = 0;
    tried->touched_count = 0;
    tried->rise = 0;
    walk->chain++;
}

// Half the steps are of 1, and the rest of every order of magnitude alike.
static int64_t draw_step(kiln_walk *walk, int64_t value, int64_t range) {
    uint64_t word = kiln_random_next(&walk->random);
    bool up = value == 0 || (value < range && (word & 1));
    uint64_t room = (uint64_t)(up ? range - value : value);
    uint32_t orders = word & 2 ? 64 - (uint32_t)__builtin_clzll(room) : 1;
    uint64_t order = UINT64_C(1) << kiln_walk_draw(walk, orders);
    int64_t size = (int64_t)KILN_MIN(order + ((word >> 2) & (order - 1)), room);
    return up ? size : -size;
}

void kiln_sweep_chains(kiln_walk *walk, const kiln_move_rules *rules, uint32_t first,
                       uint32_t end) {
    const kiln_program *program = walk->program;
    chain tried = {.walk = walk, .rules = rules};
    double highest = HIGHEST_THRESHOLD * rules->temperature;
    for (uint32_t j = first; j < end; j++) {
        const kiln_program_variable *variable = &program->variables[j];
        uint32_t holder = variable->group == KILN_NO_GROUP ? NONE : walk->holder[variable->group];
        if (holder == j || variable->range == 0) {
            continue;
        }
        link kick = {j, holder, 1 - 2 * walk->values[j]};
        if (variable->range > 1) {
            kick.step = draw_step(walk, walk->values[j], variable->range);
        }
        double rise = reduced_rise(&tried, kick);
        if (rise - walk->penalty > highest) {
            continue;
        }
        tried.threshold = draw_threshold(walk, rules->temperature);
        if (rise - walk->penalty > tried.threshold) {
            continue;
        }
        if (rules->links > 1) {
            try_chain(&tried, kick);
        } else if (rise + link_penalty_rise(walk, kick) <= tried.threshold) {
            commit(walk, &kick, 1);
        }
    }
    walk->work += WORK_PER_VARIABLE * (uint64_t)(end - first);
}

void kiln_sweep_couplings(kiln_walk *walk, double temperature, uint32_t first, uint32_t end) {
    const kiln_program_variable *variables = walk->program->variables;
    const int64_t *field = walk->field;
    for (uint32_t j = first; j < end; j++) {
        uint32_t group = variables[j].group;
        link flip = {j, group == KILN_NO_GROUP ? NONE : walk->holder[group],
                     1 - 2 * walk->values[j]};
        int64_t rise = flip.vacated == NONE ? flip.step * field[j] : field[j] - field[flip.vacated];
        bool accepted = (double)rise <= draw_threshold(walk, temperature);
        if (accepted & (flip.vacated != j)) {
            commit(walk, &flip, 1);
        }
    }
    walk->work += WORK_PER_VARIABLE * (uint64_t)(end - first);
}

void kiln_mend_row(kiln_walk *walk, const kiln_move_rules *rules, uint32_t row) {
    chain tried = {.walk = walk, .rules = rules};
    tried.threshold = draw_threshold(walk, rules->temperature);
    choice first = best_mending(&tried, row, walk->penalty, INFINITY);
    if (first.link.variable != NONE) {
        try_chain(&tried, first.link);
    }
    walk->work += WORK_PER_LINK;
}
