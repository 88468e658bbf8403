// How long work talks to whoever started it: progress and a log go out, and cancellation comes
// back.
#ifndef KILN_MONITOR_H
#define KILN_MONITOR_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/base.h"

// The user's callbacks. Either may be NULL.
typedef struct {
    bool (*progress)(void *context, double done);
    void *progress_context;
    void (*log)(void *context, const char *line);
    void *log_context;
} kiln_listener;

// Threads may share one. The listener gets one call at a time.
typedef struct {
    kiln_listener listener;
    double started;  // on kiln_now()
    double deadline; // likewise; it moves to the moment when set-up sees a cancellation
    bool abandoned;  // set-up has given up
    atomic_bool cancelled;
    pthread_mutex_t lock;
    double next_report;
} kiln_monitor;

void kiln_monitor_init(kiln_monitor *monitor, kiln_listener listener, double deadline);
void kiln_monitor_free(kiln_monitor *monitor);

// Reports the share done, if a report is due. Once the listener has said to stop, this is false
// for good. It is cheap enough to call every millisecond.
bool kiln_monitor_continues(kiln_monitor *monitor, double done);

// For set-up, which is on one thread. A short set-up is worth finishing, so this fails only a
// moment after the deadline or a cancellation, and then for good.
bool kiln_monitor_allows_setup(kiln_monitor *monitor, kiln_error *error);

// One line for --verbose.
KILN_PRINTF(2) void kiln_say(kiln_monitor *monitor, const char *format, ...);

#endif
