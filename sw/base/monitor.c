#include "base/monitor.h"

#include <stdarg.h>
#include <stdio.h>

#define SECONDS_BETWEEN_REPORTS 0.02
#define GRACE_SECONDS 0.5

void kiln_monitor_init(kiln_monitor *monitor, kiln_listener listener, double deadline) {
    *monitor = (kiln_monitor){
        .listener = listener,
        .started = kiln_now(),
        .deadline = deadline,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
}

void kiln_monitor_free(kiln_monitor *monitor) {
    pthread_mutex_destroy(&monitor->lock);
}

bool kiln_monitor_continues(kiln_monitor *monitor, double done) {
    const kiln_listener *listener = &monitor->listener;
    // A thread that finds another reporting has nothing to add.
    if (listener->progress && pthread_mutex_trylock(&monitor->lock) == 0) {
        double now = kiln_now();
        if (!monitor->cancelled && now >= monitor->next_report) {
            monitor->next_report = now + SECONDS_BETWEEN_REPORTS;
            monitor->cancelled = !listener->progress(listener->progress_context, done);
        }
        pthread_mutex_unlock(&monitor->lock);
    }
    return !monitor->cancelled;
}

bool kiln_monitor_allows_setup(kiln_monitor *monitor, kiln_error *error) {
    double now = kiln_now();
    if (!kiln_monitor_continues(monitor, 0)) {
        monitor->deadline = KILN_MIN(monitor->deadline, now);
    }
    monitor->abandoned = now > monitor->deadline + GRACE_SECONDS;
    return !monitor->abandoned || kiln_fail(error, KILN_ERROR_INPUT, "stopped during set-up");
}

void kiln_say(kiln_monitor *monitor, const char *format, ...) {
    if (!monitor->listener.log) {
        return;
    }
    char line[512];
    int used = snprintf(line, sizeof line, "%8.3f s  ", kiln_now() - monitor->started);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + used, sizeof line - (size_t)used, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&monitor->lock);
    monitor->listener.log(monitor->listener.log_context, line);
    pthread_mutex_unlock(&monitor->lock);
}
