// The tactic that searches a core by branch and bound.
#include <stdlib.h>
#include <string.h>

#include "engines/weighted/search.h"
#include "engines/weighted/simplex.h"

enum { WORK_BETWEEN_CHECKS = 500000 };

// Submits what the tree finds, until it ends, the run's work reaches `until` or the run is over.
static kiln_tree_status explore(kiln_weighted_search *search, const kiln_branching *branching,
                                uint64_t until) {
    kiln_run *run = search->run;
    kiln_tree_status status = KILN_TREE_PAUSED;
    while (status == KILN_TREE_PAUSED && run->iterations < until && !kiln_run_over(run)) {
        int64_t cutoff = kiln_cutoff(search);
        status = cutoff < search->floor
                     ? KILN_TREE_EXHAUSTED
                     : kiln_tree_search(branching->tree, cutoff,
                                        KILN_MIN(until - run->iterations, WORK_BETWEEN_CHECKS),
                                        &run->iterations, search->core_values);
        if (status == KILN_TREE_FOUND) {
            kiln_submit(search, branching->core, search->core_values, branching->values);
            status = KILN_TREE_PAUSED;
        }
    }
    return status;
}

static bool fits_tableau(const kiln_weighted_search *search, const kiln_program *core) {
    return (double)kiln_simplex_cells(core) <= search->tuning->weighted_tableau_cells;
}

static void fell_tree(kiln_branching *branching) {
    kiln_tree_free(branching->tree);
    kiln_program_free(branching->core);
    branching->tree = NULL;
    branching->core = NULL;
}

static bool plant_tree(kiln_weighted_search *search, kiln_branching *branching, kiln_error *error) {
    const kiln_tuning *tuning = search->tuning;
    size_t count = search->program->variable_count;
    if (!branching->values) {
        branching->values = kiln_allocate(count, sizeof *branching->values, error);
    }
    branching->breadth = branching->breadth > 0
                             ? branching->breadth * tuning->weighted_tree_widening
                             : tuning->weighted_tree_breadth;
    branching->complete = kiln_choose_cheapest(search, branching->breadth);
    branching->core = branching->values ? kiln_cut_core(search, error) : NULL;
    if (!branching->core) {
        return false;
    }
    memcpy(branching->values, search->values, count * sizeof *search->values);
    branching->retired = !fits_tableau(search, branching->core);
    branching->tree = branching->retired ? NULL : kiln_tree_new(branching->core, error);
    return branching->retired || branching->tree;
}

bool kiln_branch_on(kiln_weighted_search *search, kiln_branching *branching, uint64_t work,
                    kiln_error *error) {
    if (!kiln_update_relaxation(search, error)) {
        return false;
    }
    uint64_t until = search->run->iterations + work;
    while (!branching->retired) {
        if (!branching->tree) {
            if (!plant_tree(search, branching, error)) {
                return false;
            }
            continue;
        }
        kiln_tree_status status = explore(search, branching, until);
        if (status == KILN_TREE_PAUSED) {
            return true;
        }
        kiln_run_say(search->run, "the tree on %u variables has ended",
                     branching->core->variable_count);
        if (branching->complete && status == KILN_TREE_EXHAUSTED) {
            search->floor = kiln_cutoff(search) + 1;
        }
        branching->retired = branching->complete;
        fell_tree(branching);
    }
    return true;
}

void kiln_branching_free(kiln_branching *branching) {
    fell_tree(branching);
    free(branching->values);
}
