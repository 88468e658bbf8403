#include "io/points.h"

#include <math.h>

// TSPLIB fixes both; a longer pi would change the published tour lengths.
#define TSPLIB_PI 3.141592
#define EARTH_RADIUS_KM 6378.388

#define MEAN_EARTH_RADIUS_KM 6371.0088

static double squared_distance(kiln_point a, kiln_point b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

static double rounded_euclidean(kiln_point a, kiln_point b) {
    return floor(sqrt(squared_distance(a, b)) + 0.5);
}

static double ceiling_euclidean(kiln_point a, kiln_point b) {
    return ceil(sqrt(squared_distance(a, b)));
}

static double pseudo_euclidean(kiln_point a, kiln_point b) {
    return ceil(sqrt(squared_distance(a, b) / 10));
}

// A coordinate is DDD.MM, degrees and minutes.
static double radians(double coordinate) {
    double degrees = trunc(coordinate);
    return TSPLIB_PI * (degrees + 5 * (coordinate - degrees) / 3) / 180;
}

static double geographical(kiln_point a, kiln_point b) {
    double across = cos(radians(a.y) - radians(b.y));
    double apart = cos(radians(a.x) - radians(b.x));
    double together = cos(radians(a.x) + radians(b.x));
    double cosine = 0.5 * ((1 + across) * apart - (1 - across) * together);
    return floor(EARTH_RADIUS_KM * acos(fabs(cosine) > 1 ? copysign(1, cosine) : cosine) + 1);
}

kiln_metric_fn *kiln_metric_named(kiln_word name) {
    static const struct {
        const char *name;
        kiln_metric_fn *metric;
    } metrics[] = {{"EUC_2D", rounded_euclidean},
                   {"CEIL_2D", ceiling_euclidean},
                   {"ATT", pseudo_euclidean},
                   {"GEO", geographical}};
    for (size_t i = 0; i < KILN_COUNT(metrics); i++) {
        if (kiln_word_is(name, metrics[i].name)) {
            return metrics[i].metric;
        }
    }
    return NULL;
}

double kiln_straight_distance(kiln_point a, kiln_point b) {
    return sqrt(squared_distance(a, b) + (a.z - b.z) * (a.z - b.z));
}

kiln_point kiln_point_on_globe(double latitude, double longitude) {
    double north = latitude * M_PI / 180;
    double east = longitude * M_PI / 180;
    return (kiln_point){cos(north) * cos(east), cos(north) * sin(east), sin(north)};
}

double kiln_great_circle_distance(kiln_point a, kiln_point b) {
    return 2 * MEAN_EARTH_RADIUS_KM * asin(fmin(1, kiln_straight_distance(a, b) / 2));
}

bool kiln_measure_points(kiln_matrix *distance, const kiln_point *points, uint32_t n,
                         kiln_metric_fn *metric, double *longest, kiln_error *error) {
    if (!kiln_matrix_init(distance, n, error)) {
        return false;
    }
    *longest = 0;
    for (uint32_t band = 0; band < n; band += KILN_MATRIX_BAND) {
        for (uint32_t to = band; to < n; to++) {
            for (uint32_t from = band; from < KILN_MIN(band + KILN_MATRIX_BAND, to); from++) {
                kiln_number length = {metric(points[from], points[to]), 0};
                *longest = KILN_MAX(*longest, length.value);
                if (!(length.value < KILN_SUM_LIMIT)) {
                    return kiln_fail(error, KILN_ERROR_INPUT,
                                     "the distance from city %u to city %u would overflow",
                                     from + 1, to + 1);
                }
                if (!kiln_matrix_set(distance, from, to, length, error) ||
                    !kiln_matrix_set(distance, to, from, length, error)) {
                    return false;
                }
            }
        }
    }
    return true;
}

bool kiln_build_tsp_of_points(kiln_problem *problem, const kiln_point *points, uint32_t n,
                              kiln_metric_fn *metric, kiln_error *error) {
    kiln_matrix distance = {0};
    double longest = 0;
    bool built = kiln_measure_points(&distance, points, n, metric, &longest, error) &&
                 kiln_build_tsp(problem, &distance, error);
    kiln_matrix_free(&distance);
    return built;
}
