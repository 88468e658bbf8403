#include "search/task.h"

#include <math.h>

bool kiln_task_continues(const kiln_task *task) {
    return kiln_now() < task->deadline && kiln_monitor_continues(task->monitor, 0);
}

static bool is_whole(double value) {
    return value == floor(value) && fabs(value) < 0x1p63;
}

static int64_t saturated(kiln_int128 value) {
    return (int64_t)KILN_MAX(KILN_MIN(value, INT64_MAX), INT64_MIN);
}

static int64_t rounded_down(double value) {
    return saturated((kiln_int128)floor(fmax(fmin(value, 0x1p64), -0x1p64)));
}

int64_t kiln_target_cost(const kiln_problem *problem, kiln_optional target) {
    if (is_whole(target.value) && is_whole(problem->scale)) {
        kiln_int128 whole = (kiln_int128)target.value + (kiln_int128)target.excess;
        return saturated(whole * (kiln_int128)problem->scale);
    }
    double cost = target.value / problem->unit;
    // A decimal unit can leave the quotient a hair below the whole number that was meant.
    return rounded_down(fabs(cost - round(cost)) < 1e-15 * fabs(cost) ? round(cost) : cost);
}

kiln_target kiln_target_energy(const kiln_task *task, double scale, double constant,
                               unsigned energy_bits) {
    if (!task->options.target.set) {
        return (kiln_target){0};
    }
    int64_t cost = kiln_target_cost(task->problem, task->options.target);
    int64_t energy =
        is_whole(scale) && is_whole(constant)
            ? saturated(((kiln_int128)cost - (kiln_int128)constant) * (kiln_int128)scale)
            : rounded_down(((double)cost - constant) * scale);
    int64_t limit = kiln_signed_limit(energy_bits);
    return energy < -limit ? (kiln_target){0} : (kiln_target){true, KILN_MIN(energy, limit)};
}

kiln_temperatures kiln_override_temperatures(const kiln_task *task, kiln_temperatures chosen,
                                             double unit) {
    const kiln_options *options = &task->options;
    if (options->t_end.set) {
        chosen.end = options->t_end.value / unit;
        chosen.start = fmax(chosen.start, chosen.end);
    }
    if (options->t_start.set) {
        chosen.start = options->t_start.value / unit;
        chosen.end = fmin(chosen.start, chosen.end);
    }
    return chosen;
}

static double warm_heat(const kiln_options *options) {
    bool asked =
        options->t_start.set || options->t0_factor.set || options->preset == KILN_PRESET_PAPER;
    return asked ? 1 : options->tuning.warm_start_heat;
}

double kiln_warm_temperature(const kiln_task *task, kiln_temperatures range) {
    return range.end * pow(range.start / range.end, warm_heat(&task->options));
}

kiln_schedule kiln_warm_schedule(const kiln_task *task, kiln_schedule whole) {
    double heat = warm_heat(&task->options);
    whole.level_start =
        whole.level_end + (uint64_t)(heat * (double)(whole.level_start - whole.level_end));
    whole.level_step = (uint64_t)ceil(heat * (double)whole.level_step);
    return whole;
}
