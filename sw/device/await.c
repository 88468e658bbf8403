// Waits for a run on hardware, in few polls, since each may be a round trip.
#include <math.h>
#include <time.h>

#include "device/hardware.h"

// Counted in polls, not only in seconds, so that a slow simulation is not taken for a stuck core.
enum { POLLS_WITHOUT_PROGRESS = 256 };

// The host sleeps until the run should end, but for no more than a multiple of the run so far: a
// small one if it may end at any moment. It wakes after each nap to see whether to abort.
static const double SLEEP_TO_THE_END = 4, SLEEP_WITH_TARGET = 0.25, SLEEP_WITHOUT_PROGRESS = 0.05;
static const double LONGEST_SLEEP = 2, LONGEST_NAP = 0.01;

typedef struct {
    kiln_hardware *hardware;
    const kiln_job *job;
    uint64_t left;

    // The first poll may have waited for the problem to load, so the speed is measured from it.
    double first_poll;
    uint64_t first_left;

    unsigned idle_polls;
    double last_progress;
} watch;

static void note_poll(watch *run, uint64_t left) {
    double now = kiln_now();
    if (isnan(run->first_poll)) {
        run->first_poll = run->last_progress = now;
        run->first_left = left;
    }
    run->idle_polls++;
    if (left < run->left && !run->hardware->aborted) {
        run->left = left;
        run->idle_polls = 0;
        run->last_progress = now;
        if (left < run->first_left) {
            run->hardware->iteration_seconds =
                (now - run->first_poll) / (double)(run->first_left - left);
        }
    }
}

static bool is_stuck(const watch *run) {
    return run->idle_polls >= POLLS_WITHOUT_PROGRESS &&
           kiln_now() - run->last_progress >= run->hardware->patience;
}

static double seconds_to_sleep(const watch *run) {
    double elapsed = kiln_now() - run->first_poll;
    if (run->idle_polls > 1 || run->hardware->aborted) {
        return fmin(SLEEP_WITHOUT_PROGRESS * elapsed, LONGEST_NAP);
    }
    double to_the_end = run->hardware->iteration_seconds * (double)run->left;
    double most = elapsed * (run->job->has_target ? SLEEP_WITH_TARGET : SLEEP_TO_THE_END);
    return fmin(to_the_end, fmin(fmax(most, LONGEST_NAP), LONGEST_SLEEP));
}

// Returns whether it did.
static bool abort_if_asked(const watch *run) {
    const kiln_job *job = run->job;
    if (run->hardware->aborted || !job->keep_going ||
        job->keep_going(job->context, job->schedule.iterations - run->left)) {
        return false;
    }
    run->hardware->aborted = kiln_driver_abort(&run->hardware->driver);
    return true;
}

static void pass_time(const watch *run) {
    double until = run->hardware->sleeps ? kiln_now() + seconds_to_sleep(run) : 0;
    while (!abort_if_asked(run) && kiln_now() < until) {
        double seconds = fmax(fmin(until - kiln_now(), LONGEST_NAP), 0);
        nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
    }
}

void kiln_hardware_await(kiln_hardware *hardware, const kiln_job *job) {
    watch run = {hardware, job, job->schedule.iterations, .first_poll = NAN};
    hardware->aborted = false;
    while (kiln_driver_require(&hardware->driver, !is_stuck(&run), KILN_DRIVER_STUCK)) {
        if (hardware->wait) {
            hardware->wait(hardware);
        }
        bool done = false;
        uint64_t left = 0;
        if (!kiln_driver_progress(&hardware->driver, &done, &left) || done) {
            return;
        }
        note_poll(&run, left);
        pass_time(&run);
    }
}
