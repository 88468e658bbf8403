// One line on standard error, on a terminal only, that shows a long step to be alive.
#include <pthread.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#include "cli/cli.h"

// A step that ends sooner shows nothing at all.
#define QUIET_SECONDS 0.5

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool line_shown;
static const char *step; // NULL unless the ticker is to show one
static double step_began;

static void start_line(const char *label) {
    fputs("\r\033[K", stderr);
    cli_print_text(stderr, label);
    line_shown = true;
}

static void *tick(void *unused) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    while (nanosleep(&(struct timespec){.tv_nsec = 250000000}, NULL) == 0) {
        pthread_mutex_lock(&lock);
        double seconds = kiln_now() - step_began;
        if (step && seconds >= QUIET_SECONDS) {
            start_line(step);
            fprintf(stderr, ", %.0f s so far", seconds);
        }
        pthread_mutex_unlock(&lock);
    }
    return unused;
}

static void start_ticker(void) {
    pthread_t ticker;
    if (isatty(STDERR_FILENO) && pthread_create(&ticker, NULL, tick, NULL) == 0) {
        pthread_detach(ticker);
    }
}

void cli_begin_step(const char *label) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_ticker);
    pthread_mutex_lock(&lock);
    step = label;
    step_began = kiln_now();
    pthread_mutex_unlock(&lock);
}

void cli_show_progress(const char *label, double done, double seconds_so_far) {
    if (seconds_so_far < QUIET_SECONDS || !isatty(STDERR_FILENO)) {
        return;
    }
    pthread_mutex_lock(&lock);
    step = NULL;
    start_line(label);
    fprintf(stderr, " %3.0f%%", 100 * done);
    if (done > 1e-4) {
        long left = (long)(seconds_so_far * (1 - done) / done + 0.5);
        fprintf(stderr, ", about %ld:%02ld:%02ld left", left / 3600, left / 60 % 60, left % 60);
    }
    pthread_mutex_unlock(&lock);
}

void cli_clear_progress(void) {
    pthread_mutex_lock(&lock);
    step = NULL;
    if (line_shown) {
        fputs("\r\033[K", stderr);
        line_shown = false;
    }
    pthread_mutex_unlock(&lock);
}
