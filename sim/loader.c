#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for dladdr1 and environ
#include "sim/loader.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <link.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    char text[PATH_MAX];
} path;

// Empty if it would be too long, so that nothing is found there.
KILN_PRINTF(1) static path path_of(const char *format, ...) {
    path result;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(result.text, sizeof result.text, format, arguments) >= PATH_MAX) {
        result.text[0] = '\0';
    }
    va_end(arguments);
    return result;
}

static path parent_of(path child) {
    char *slash = strrchr(child.text, '/');
    *(slash ? slash : child.text) = '\0';
    return child;
}

static const char *environment(const char *name) {
    const char *value = getenv(name);
    return value && value[0] ? value : NULL;
}

// The shared library or the program that holds this code.
static path own_file(void) {
    static const char anchor = 0;
    Dl_info info;
    struct link_map *map = NULL;
    bool shared = dladdr1(&anchor, &info, (void **)&map, RTLD_DL_LINKMAP) && map->l_name[0];
    path file;
    if (!realpath(shared ? map->l_name : "/proc/self/exe", file.text)) {
        file.text[0] = '\0';
    }
    return file;
}

// A program in /tmp/x must not run what a stranger has left in /tmp/sim.
static bool is_ours(const path *file, const path *anchor) {
    struct stat found;
    struct stat own;
    return stat(file->text, &found) == 0 &&
           (found.st_uid == 0 || found.st_uid == geteuid() ||
            (stat(anchor->text, &own) == 0 && found.st_uid == own.st_uid));
}

static path cache_folder(void) {
    const char *cache = environment("XDG_CACHE_HOME");
    const char *home = environment("HOME");
    return cache  ? path_of("%s/kiln/%s", cache, KILN_VERSION)
           : home ? path_of("%s/.cache/kiln/%s", home, KILN_VERSION)
                  : (path){""};
}

// The script tells the user what it is doing, and what went wrong, on standard error.
static bool build(path script, path name, path folder, kiln_error *error) {
    if (!folder.text[0]) {
        return kiln_fail(error, KILN_ERROR_SYSTEM,
                         "there is no folder to build the simulator '%s' in; set XDG_CACHE_HOME",
                         name.text);
    }
    char *arguments[] = {"bash", script.text, name.text, folder.text, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    pid_t child = 0;
    int cause = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause != 0) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "cannot run %s: %s", script.text,
                         strerror(cause));
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status == 0 ||
           kiln_fail(error, KILN_ERROR_SYSTEM,
                     "could not build the simulator '%s' in %s; that takes Verilator 5 and g++, "
                     "and --backend model gives the same results without them",
                     name.text, folder.text);
}

// Where this copy of Kiln is: an installation's prefix or a checkout, and what vouches for its
// files.
typedef struct {
    path root;
    path anchor;
    path sources;    // the folder that holds rtl/ and sim/; empty if there is none
    path simulators; // where they are built
} kiln_home;

static kiln_home find_home(void) {
    const char *given = environment("KILN_HOME");
    kiln_home found = {.anchor = given ? path_of("%s", given) : own_file()};
    found.root = given ? found.anchor : parent_of(parent_of(found.anchor));
    path installed = path_of("%s/share/kiln/sim/build.sh", found.root.text);
    path checked_out = path_of("%s/sim/build.sh", found.root.text);
    if (is_ours(&installed, &found.anchor)) {
        found.sources = path_of("%s/share/kiln", found.root.text);
        found.simulators = cache_folder();
    } else if (is_ours(&checked_out, &found.anchor)) {
        found.sources = found.root;
        found.simulators = given ? path_of("%s/build/simulators", given)
                                 : path_of("%s/simulators", parent_of(found.anchor).text);
    }
    return found;
}

bool kiln_find_source(const char *name, char *file, size_t size, kiln_error *error) {
    kiln_home own = find_home();
    path found = path_of("%s/%s", own.sources.text, name);
    snprintf(file, size, "%s", found.text);
    return (own.sources.text[0] && is_ours(&found, &own.anchor)) ||
           kiln_fail(
               error, KILN_ERROR_SYSTEM,
               "found no %s under %s; set KILN_HOME to Kiln's installation prefix or checkout",
               name, own.root.text);
}

// The folder need not exist yet.
static bool may_build_in(path folder) {
    while (folder.text[0] && access(folder.text, F_OK) != 0) {
        folder = parent_of(folder);
    }
    return !folder.text[0] || access(folder.text, W_OK) == 0;
}

static bool locate(path name, path *file, kiln_error *error) {
    const char *ready = environment("KILN_SIMULATORS");
    if (ready) {
        *file = path_of("%s/%s.so", ready, name.text);
        return true;
    }
    kiln_home own = find_home();
    *file = path_of("%s/lib/kiln/%s.so", own.root.text, name.text);
    if (is_ours(file, &own.anchor)) {
        return true;
    }
    if (!own.sources.text[0]) {
        return kiln_fail(error, KILN_ERROR_SYSTEM,
                         "found neither the simulator '%s' nor its sources under %s; set KILN_HOME "
                         "to Kiln's installation prefix or checkout",
                         name.text, own.root.text);
    }
    path folder = own.simulators;
    *file = path_of("%s/%s.so", folder.text, name.text);
    // A checkout that the user cannot write serves what it has built, and the cache the rest.
    if (!may_build_in(folder)) {
        if (is_ours(file, &own.anchor)) {
            return true;
        }
        folder = cache_folder();
        *file = path_of("%s/%s.so", folder.text, name.text);
    }
    return build(path_of("%s/sim/build.sh", own.sources.text), name, folder, error);
}

const kiln_simulator *kiln_simulator_load(const char *config, bool for_waveforms,
                                          kiln_error *error) {
    path file;
    if (!locate(path_of("%s%s", config, for_waveforms ? "-waveform" : ""), &file, error)) {
        return NULL;
    }
    void *library = dlopen(file.text, RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        kiln_set_error(error, KILN_ERROR_SYSTEM, "cannot load a simulator: %s", dlerror());
        return NULL;
    }
    const kiln_simulator *simulator = dlsym(library, "kiln_simulator_entry");
    if (!simulator || simulator->version != KILN_SIMULATOR_VERSION) {
        kiln_set_error(error, KILN_ERROR_SYSTEM, "%s is not a simulator of this version of Kiln",
                       file.text);
        return NULL;
    }
    return simulator;
}
