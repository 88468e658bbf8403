#include "anneal/job.h"

#include <math.h>

#define LEVEL_MAX ((UINT64_C(1) << KILN_LEVEL_BITS) - 1)

uint64_t kiln_level_of(double temperature) {
    if (!(temperature > 0)) {
        return 0;
    }
    double level = ldexp(log2(temperature * M_LN2) + KILN_LEVEL_BIAS, KILN_LEVEL_FRACTION_BITS);
    return (uint64_t)llround(fmin(fmax(level, 0), (double)LEVEL_MAX));
}

double kiln_level_temperature(uint64_t level) {
    return exp2(ldexp((double)level, -KILN_LEVEL_FRACTION_BITS) - KILN_LEVEL_BIAS) / M_LN2;
}

kiln_schedule kiln_schedule_make(uint64_t iterations, double start, double end,
                                 double cooling_iterations, double offset_step) {
    kiln_schedule schedule = {.iterations = iterations, .level_start = kiln_level_of(start)};
    schedule.level_end = kiln_level_of(fmin(start, end));

    // The slope comes from the temperatures asked for, so that a clamped end does not flatten it.
    if (end > 0 && end < start) {
        double fall = ldexp(log2(start / end), KILN_LEVEL_FRACTION_BITS);
        double step = fall / fmax(cooling_iterations, 1);
        schedule.level_step = (uint64_t)ceil(fmin(step, (double)LEVEL_MAX));
    }
    double step = ldexp(fmin(offset_step, 0x1p62), KILN_OFFSET_FRACTION_BITS);
    schedule.offset_step = (kiln_offset)round(step);
    return schedule;
}

uint64_t kiln_schedule_level(const kiln_schedule *schedule, uint64_t iteration) {
    uint64_t fall = 0;
    if (__builtin_mul_overflow(iteration, schedule->level_step, &fall) ||
        fall > schedule->level_start - schedule->level_end) {
        return schedule->level_end;
    }
    return schedule->level_start - fall;
}
