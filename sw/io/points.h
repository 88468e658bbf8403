// Distances between points: by TSPLIB's rules, which round, and without rounding.
#ifndef KILN_POINTS_H
#define KILN_POINTS_H

#include "io/text.h"
#include "problem/build.h"

#define KILN_METRIC_NAMES "EUC_2D, CEIL_2D, ATT and GEO"

enum { KILN_MAX_LATITUDE = 90 };

typedef struct {
    double x;
    double y;
    double z;
} kiln_point;

typedef double kiln_metric_fn(kiln_point a, kiln_point b);

// The rule for one of TSPLIB's EDGE_WEIGHT_TYPEs, or NULL.
kiln_metric_fn *kiln_metric_named(kiln_word name);

kiln_metric_fn kiln_straight_distance;

// In kilometres, between points that kiln_point_on_globe() has made from degrees.
kiln_metric_fn kiln_great_circle_distance;
kiln_point kiln_point_on_globe(double latitude, double longitude);

// The caller frees `distance`, also after a failure.
bool kiln_measure_points(kiln_matrix *distance, const kiln_point *points, uint32_t n,
                         kiln_metric_fn *metric, double *longest, kiln_error *error);

bool kiln_build_tsp_of_points(kiln_problem *problem, const kiln_point *points, uint32_t n,
                              kiln_metric_fn *metric, kiln_error *error);

#endif
