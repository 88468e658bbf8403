#include "search/restarts.h"

#include <math.h>

double kiln_iterations_in_time(const kiln_run *run) {
    if (run->iterations == 0) {
        return KILN_ENDLESS;
    }
    double now = kiln_now();
    double likely = (run->deadline - now) / (now - run->started) * (double)run->iterations;
    return fmin(fmax(likely, 1), KILN_ENDLESS);
}

uint64_t kiln_restart_length(double length, double growth, double left) {
    return (uint64_t)fmax(length * (1 + growth) >= left ? left : length, 1);
}

double kiln_restart_grow(double length, double growth) {
    return fmin(length * growth, KILN_ENDLESS);
}
