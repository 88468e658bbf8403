// The array's plan. A replica is a run, so one search makes a batch of up to sixteen.
#ifndef KILN_ARRAY_PLAN_H
#define KILN_ARRAY_PLAN_H

#include "engines/array/array.h"
#include "engines/array/origin.h"
#include "engines/flip/recipe.h"

// How a run is cut into anneals. A job holds several of one length, and the last anneal of all
// takes whatever is left.
typedef struct {
    double length; // of the first job's anneals
    double length_growth;
    double anneals; // in the first job
    double anneals_growth;
} kiln_array_restarts;

typedef struct {
    kiln_plan plan;
    kiln_recipe recipe;
    kiln_image *quantised;
    kiln_array_origin origin; // zeroed if the runs start from all zeros
    kiln_array_image *image;  // of the origin, if there is one
    kiln_array_job job;       // without its schedule, anneals and key
    kiln_array_restarts restarts;
    bool alternates; // between the two rules of selection, from job to job
} kiln_array_plan;

// Fails if the problem is too large for the hardware that the options name, or for any.
bool kiln_array_open_named(kiln_array_plan *plan, kiln_error *error);

// Quantises the recipe's objective and loads it. If no hardware was named, it takes the first
// configuration that loses nothing that matters.
bool kiln_array_load_recipe(kiln_array_plan *plan, kiln_error *error);

// In the units of the cost. A short anneal cannot afford the recipe's whole range.
kiln_temperatures kiln_array_temperatures(const kiln_array_plan *plan, double length);

bool kiln_array_search(const kiln_plan *plan, kiln_run *runs, kiln_error *error);

#endif
