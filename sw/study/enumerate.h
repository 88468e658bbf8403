// What trying every state tells about a small problem.
#ifndef KILN_STUDY_ENUMERATE_H
#define KILN_STUDY_ENUMERATE_H

#include "problem/problem.h"
#include "qubo/image.h"

enum { STUDY_ENUMERABLE = 25 };

typedef struct study_functions study_functions;

typedef struct {
    bool enumerated; // false if the problem is too large
    bool feasible;   // some state is
    double optimum;  // in the file's units

    // Any weight above this satisfies the paper's inequality: every infeasible state then costs
    // more than the optimum. NAN if no state is infeasible, or if G is negative somewhere.
    double alpha_bound;

    int64_t optimal_cost;
    study_functions *functions; // from malloc
} study_truth;

bool study_enumerate(const kiln_problem *problem, study_truth *truth, kiln_error *error);

// Of the image's states of lowest energy, which are feasible optima of the problem?
typedef enum {
    STUDY_GROUND_UNKNOWN,
    STUDY_GROUND_OPTIMAL,    // all
    STUDY_GROUND_TIED,       // some
    STUDY_GROUND_SUBOPTIMAL, // none, though one is feasible
    STUDY_GROUND_INFEASIBLE,
} study_ground;

study_ground study_ground_state(const study_truth *truth, const kiln_image *image);

// NULL for STUDY_GROUND_UNKNOWN.
const char *study_ground_name(study_ground ground);

#endif
