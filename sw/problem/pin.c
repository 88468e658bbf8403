#include "problem/pin.h"

#include <math.h>
#include <stdlib.h>

bool kiln_can_pin(const kiln_problem *problem, const uint8_t *fixed) {
    uint32_t side = kiln_grid_side(problem);
    if (problem->kind == KILN_QUBO || problem->n > KILN_MAX_FACILITIES) {
        return false;
    }
    size_t ones = 0;
    size_t free_bits = 0;
    for (uint32_t bit = 0; bit < problem->variables; bit++) {
        ones += fixed[bit] == 1;
        free_bits += fixed[bit] == KILN_FREE;
    }
    return free_bits == (side - ones) * (side - ones);
}

void kiln_pinned_enforce(const kiln_pinned *pinned, uint32_t *permutation) {
    uint32_t n = pinned->qap->n;
    for (uint32_t facility = 0; facility < n; facility++) {
        for (uint32_t holder = 0; pinned->place[facility] && holder < n; holder++) {
            if (permutation[holder] == pinned->place[facility]) {
                permutation[holder] = permutation[facility];
                permutation[facility] = pinned->place[facility];
            }
        }
    }
}

static double largest_entry(const int64_t *matrix, size_t n) {
    double largest = 1;
    for (size_t k = 0; k < n * n; k++) {
        largest = fmax(largest, fabs((double)matrix[k]));
    }
    return largest;
}

// The k-th pair gets -k steps of flow and k steps of distance. By the rearrangement inequality, any
// other matching of them loses a step of each multiplied, which exceeds all that it could gain.
static bool reward_pairs(const kiln_pinned *pinned, size_t n, double moved_flows, int64_t *flow,
                         int64_t *distance, kiln_error *error) {
    double flow_step = ceil(sqrt(2 * moved_flows) + 4.0 * (double)n) * largest_entry(flow, n);
    double distance_step =
        ceil(sqrt(2 * moved_flows) + 4.0 * (double)n) * largest_entry(distance, n);
    if (pow((double)n, 3) * flow_step * distance_step >= KILN_SUM_LIMIT) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "the matrices' entries are too large for permutation moves to hold "
                         "assignments fixed; use --moves weighted");
    }
    int64_t rank = 0;
    for (size_t facility = 0; facility < n; facility++) {
        if (pinned->place[facility]) {
            rank++;
            flow[facility * (n + 1)] -= rank * (int64_t)flow_step;
            distance[(pinned->place[facility] - 1) * (n + 1)] += rank * (int64_t)distance_step;
        }
    }
    return true;
}

static bool build_qap(const kiln_problem *problem, kiln_pinned *pinned, kiln_error *error) {
    size_t n = problem->n;
    int64_t *flow = kiln_allocate(2 * n * n, sizeof *flow, error);
    if (!flow) {
        return false;
    }
    int64_t *distance = memcpy(flow + n * n, problem->distance, n * n * sizeof *distance);
    if (problem->kind == KILN_QAP) {
        memcpy(flow, problem->flow, n * n * sizeof *flow);
    }
    for (size_t stop = 0; problem->kind == KILN_TSP && stop < n; stop++) {
        flow[stop * n + (stop + 1) % n] = 1;
        distance[stop * (n + 1)] = 0;
    }
    double moved_flows = problem->kind == KILN_TSP ? (double)n : (double)(n * n);
    if (reward_pairs(pinned, n, moved_flows, flow, distance, error)) {
        pinned->qap = kiln_problem_qap(problem->n, flow, distance, error);
    }
    free(flow);
    return pinned->qap != NULL;
}

static bool find_offset(const kiln_problem *problem, kiln_pinned *pinned, kiln_error *error) {
    uint32_t *permutation = kiln_allocate(problem->n, sizeof *permutation, error);
    uint8_t *bits = kiln_allocate(pinned->qap->variables, 1, error);
    bool allocated = permutation && bits;
    if (allocated) {
        for (uint32_t facility = 0; facility < problem->n; facility++) {
            permutation[facility] = facility + 1;
        }
        kiln_pinned_enforce(pinned, permutation);
        kiln_problem_encode(pinned->qap, permutation, bits);
        pinned->offset = kiln_problem_score(pinned->qap, bits).cost;
        kiln_problem_encode(problem, permutation, bits);
        pinned->offset -= kiln_problem_score(problem, bits).cost;
    }
    free(permutation);
    free(bits);
    return allocated;
}

bool kiln_pin(const kiln_problem *problem, const uint8_t *fixed, kiln_pinned *pinned,
              kiln_error *error) {
    pinned->place = kiln_allocate(problem->n, sizeof *pinned->place, error);
    if (!pinned->place) {
        return false;
    }
    // A tour's first stop is city 1, and has no bits.
    uint32_t side = kiln_grid_side(problem);
    uint32_t first = problem->n - side;
    pinned->place[0] = first;
    for (uint32_t bit = 0; bit < side * side; bit++) {
        if (fixed[bit] == 1) {
            pinned->place[first + bit / side] = first + bit % side + 1;
        }
    }
    if (!build_qap(problem, pinned, error) || !find_offset(problem, pinned, error)) {
        return false;
    }
    pinned->qap->scale = problem->scale;
    pinned->qap->unit = problem->unit;
    return true;
}

void kiln_pinned_free(kiln_pinned *pinned) {
    kiln_problem_free(pinned->qap);
    free(pinned->place);
}
