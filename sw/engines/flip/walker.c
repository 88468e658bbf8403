#include "engines/flip/walker.h"

#include <math.h>
#include <stdlib.h>

// Under a time limit, the first stage is this short, since it only finds the device's speed.
enum { TIMING_TRIALS = 1 << 18, SHORTEST_STAGE = 16 };

bool kiln_walker_init(kiln_walker *walker, const kiln_flip_annealer *annealer, kiln_error *error) {
    uint32_t size = annealer->image->size;
    uint32_t side = annealer->one_hot_side;
    *walker = (kiln_walker){
        .annealer = annealer,
        .tuning = &annealer->task->options.tuning,
        .whole = annealer->job.schedule,
        .job = annealer->job,
        .details.one_hot_side = side,
        .outcome.best = kiln_allocate(size, sizeof *walker->outcome.best, error),
        .outcome.last = kiln_allocate(size, sizeof *walker->outcome.last, error),
        .ones = kiln_allocate(2 * (size_t)side, sizeof *walker->ones, error),
        .lowest = INT64_MAX,
        .bits = kiln_allocate(size, sizeof *walker->bits, error),
    };
    return walker->outcome.best && walker->outcome.last && walker->ones && walker->bits &&
           (!annealer->adapts || kiln_multipliers_init(&walker->multipliers, annealer->image, side,
                                                       walker->tuning, error));
}

void kiln_walker_free(kiln_walker *walker) {
    free(walker->outcome.best);
    free(walker->outcome.last);
    free(walker->ones);
    free(walker->bits);
    kiln_multipliers_free(&walker->multipliers);
}

void kiln_walker_take_start(kiln_walker *walker, const kiln_run *run) {
    if (kiln_run_start_state(run, walker->outcome.last)) {
        walker->job.start = walker->outcome.last;
        walker->whole = kiln_warm_schedule(walker->annealer->task, walker->whole);
    }
}

// Rounding and constraints can hide a better answer behind a higher energy, so most are rescored.
static void offer_best(kiln_walker *walker, kiln_run *run) {
    const kiln_flip_annealer *annealer = walker->annealer;
    const kiln_outcome *outcome = &walker->outcome;
    bool energy_ranks =
        annealer->quantisation.exact && !kiln_is_constrained(annealer->task->problem);
    if (run->answered && (energy_ranks ? outcome->best_energy >= walker->lowest
                                       : !outcome->best_feasible && run->score.feasible)) {
        return;
    }
    walker->lowest = outcome->best_energy;
    for (uint32_t j = 0; j < annealer->image->size; j++) {
        walker->bits[j] = (uint8_t)outcome->best[j];
    }
    kiln_run_offer(run, walker->bits);
}

bool kiln_walker_stage(kiln_walker *walker, kiln_run *run, kiln_schedule schedule,
                       kiln_error *error) {
    kiln_job *job = &walker->job;
    kiln_outcome *outcome = &walker->outcome;
    if (walker->dry_stages >= (uint32_t)walker->tuning->grid_dry_stages) {
        walker->dry_stages = 0;
        job->start = NULL;
        kiln_multipliers_reset(&walker->multipliers);
    }
    job->schedule = schedule;
    job->key = kiln_random_key(&run->random);
    walker->details.bias = walker->multipliers.bias;
    job->details = &walker->details;
    if (!kiln_run_job(run, job, outcome, error)) {
        return false;
    }
    job->start = outcome->last;
    // If the run goes on after this, the energy only seemed to meet the target.
    job->has_target = job->has_target && outcome->stop != KILN_STOP_TARGET;
    offer_best(walker, run);

    walker->energy = outcome->last_energy;
    if (walker->multipliers.bias) {
        kiln_count_line_ones(walker->multipliers.side, outcome->last, walker->ones);
        walker->energy += kiln_multipliers_total(&walker->multipliers, walker->ones);
        kiln_multipliers_update(&walker->multipliers, walker->ones, outcome->best_feasible,
                                kiln_level_temperature(schedule.level_end));
        walker->dry_stages = outcome->best_feasible ? 0 : walker->dry_stages + 1;
    }
    return true;
}

kiln_schedule kiln_walker_steady(const kiln_walker *walker, uint64_t level, uint64_t iterations) {
    return (kiln_schedule){iterations, level, level, 0, walker->job.schedule.offset_step};
}

// The part of `whole` between two shares of its length, in `iterations`.
static kiln_schedule slice(const kiln_schedule *whole, double from, double to,
                           uint64_t iterations) {
    if (from == 0 && iterations == whole->iterations) {
        return *whole;
    }
    double length = (double)whole->iterations;
    uint64_t start = kiln_schedule_level(whole, (uint64_t)(from * length));
    uint64_t end = kiln_schedule_level(whole, (uint64_t)(to * length));
    return (kiln_schedule){iterations, start, end, (start - end) / KILN_MAX(iterations, 1) + 1,
                           whole->offset_step};
}

// Goes back to the run's best permutation, with every 1 held as loosely as every other. The anneal
// leaves the differences in cost below its final temperature unweighed, and this reaches them.
static kiln_schedule start_polishing(kiln_walker *walker, const kiln_run *run,
                                     uint64_t iterations) {
    const kiln_flip_annealer *annealer = walker->annealer;
    const kiln_tuning *tuning = walker->tuning;
    const kiln_schedule *whole = &annealer->job.schedule;
    uint32_t levels = (uint32_t)tuning->grid_polish_levels;
    double depth = (double)(walker->polished++ % levels) / (levels - 1);
    double factor = tuning->grid_polish_hottest *
                    pow(tuning->grid_polish_coldest / tuning->grid_polish_hottest, depth);
    double temperature = factor * kiln_level_temperature(whole->level_end);
    for (uint32_t j = 0; j < annealer->image->size; j++) {
        walker->outcome.last[j] = run->bits[j];
    }
    walker->job.start = walker->outcome.last;
    walker->dry_stages = 0;
    kiln_multipliers_bind(&walker->multipliers, walker->outcome.last,
                          tuning->grid_polish_binding * temperature);
    double offset_step = ldexp((double)whole->offset_step, -KILN_OFFSET_FRACTION_BITS);
    return kiln_schedule_make(iterations, temperature, temperature, 1, factor * offset_step);
}

bool kiln_walker_anneal(kiln_walker *walker, kiln_run *run, uint64_t iterations,
                        kiln_error *error) {
    const kiln_flip_annealer *annealer = walker->annealer;
    const kiln_tuning *tuning = walker->tuning;
    uint64_t stage = KILN_MIN((iterations - 1) / annealer->stages + 1, annealer->longest_stage);
    double started = kiln_now();
    double seconds =
        annealer->follows_clock ? tuning->flip_time_share * (run->deadline - started) : INFINITY;
    bool polishes = annealer->adapts &&
                    annealer->stages * tuning->grid_polish_share >= tuning->grid_polish_levels;
    double cooling = polishes ? 1 - tuning->grid_polish_share : 1;
    uint64_t done = 0;
    for (double from = 0; from < 1;) {
        uint64_t length = KILN_MIN(stage, iterations - done);
        double by_clock = 0;
        if (isfinite(seconds) && done == 0) {
            length = KILN_MIN(length, TIMING_TRIALS / annealer->image->size + 1);
        } else if (isfinite(seconds)) {
            double elapsed = kiln_now() - started;
            double rate = (double)done / elapsed;
            double affordable = fmax(rate * seconds / annealer->stages, SHORTEST_STAGE);
            length = (uint64_t)fmin((double)length, affordable);
            by_clock = (elapsed + (double)length / rate) / seconds;
        }
        double to =
            fmin(fmax(fmax((double)(done + length) / (double)iterations, by_clock), from), 1);
        kiln_schedule schedule =
            from >= cooling && run->score.feasible
                ? start_polishing(walker, run, length)
                : slice(&walker->whole, fmin(from / cooling, 1), fmin(to / cooling, 1), length);
        if (!kiln_walker_stage(walker, run, schedule, error)) {
            return false;
        }
        uint64_t used = walker->outcome.iterations;
        done += used;
        from = used == length ? to : fmax(from, (double)done / (double)iterations);
        if (kiln_run_over(run)) {
            break;
        }
    }
    return true;
}
