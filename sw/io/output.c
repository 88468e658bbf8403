// A file is written without a name, so nothing is left of it however the process ends. It is named
// beside its destination, and renamed over it, while signals are held back.

// For O_TMPFILE.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)

#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TEMPORARY_NAME_LENGTH = 48, TEMPORARY_NAME_TRIES = 1000, COPY_BLOCK = 1 << 16 };

static bool fail_because(kiln_output *output, const char *path, const char *cause,
                         kiln_error *error) {
    kiln_set_error(error, KILN_ERROR_SYSTEM, "cannot write %s: %s", path, cause);
    kiln_output_discard(output);
    return false;
}

static bool fail(kiln_output *output, const char *path, kiln_error *error) {
    return fail_because(output, path, strerror(errno ? errno : EIO), error);
}

// Whether a rename onto the path would destroy something other than a regular file.
static bool is_special(const char *path) {
    struct stat file;
    return lstat(path, &file) == 0 && !S_ISREG(file.st_mode);
}

static bool is_broken_link(const char *path) {
    return is_special(path) && access(path, F_OK) != 0;
}

static sigset_t hold_signals(void) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    return before;
}

static void release_signals(const sigset_t *before) {
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

// The destination's folder, followed by the temporary name `attempt`, or by "." if that is
// negative.
static const char *name_beside(kiln_output *output, int attempt) {
    const char *slash = strrchr(output->path, '/');
    size_t folder_length = slash ? (size_t)(slash + 1 - output->path) : 0;
    memcpy(output->temporary_path, output->path, folder_length);
    char *name = output->temporary_path + folder_length;
    if (attempt < 0) {
        snprintf(name, TEMPORARY_NAME_LENGTH, ".");
    } else {
        snprintf(name, TEMPORARY_NAME_LENGTH, ".kiln-%ld-%d.tmp", (long)getpid(), attempt);
    }
    return output->temporary_path;
}

// Unlike mkstemp(), this honours the umask.
static int create_named(kiln_output *output) {
    int descriptor = -1;
    errno = EEXIST;
    for (int i = 0; descriptor < 0 && errno == EEXIST && i < TEMPORARY_NAME_TRIES; i++) {
        descriptor = open(name_beside(output, i), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    return descriptor;
}

static int create_nameless(kiln_output *output) {
    output->temporary_path = malloc(strlen(output->path) + TEMPORARY_NAME_LENGTH);
    if (!output->temporary_path) {
        return -1;
    }
    int descriptor = open(name_beside(output, -1), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        sigset_t before = hold_signals();
        descriptor = create_named(output);
        if (descriptor >= 0) {
            unlink(output->temporary_path);
        }
        release_signals(&before);
    }
    return descriptor;
}

static bool link_beside(kiln_output *output, int descriptor) {
    char own_path[TEMPORARY_NAME_LENGTH];
    snprintf(own_path, sizeof own_path, "/proc/self/fd/%d", descriptor);
    errno = EEXIST;
    for (int i = 0; errno == EEXIST && i < TEMPORARY_NAME_TRIES; i++) {
        if (linkat(AT_FDCWD, own_path, AT_FDCWD, name_beside(output, i), AT_SYMLINK_FOLLOW) == 0) {
            return true;
        }
    }
    return false;
}

static bool copy_contents(int from, int to) {
    struct stat file;
    if (fstat(from, &file) != 0) {
        return false;
    }
    fchmod(to, file.st_mode & 0777);
    char block[COPY_BLOCK];
    for (off_t done = 0; done < file.st_size;) {
        ssize_t count = pread(from, block, sizeof block, done);
        count = count > 0 ? write(to, block, (size_t)count) : count;
        if (count <= 0) {
            return false;
        }
        done += count;
    }
    return fsync(to) == 0;
}

// For file systems, such as NFS and FAT, that cannot give a name to a file which has none.
static bool copy_beside(kiln_output *output, int descriptor) {
    int copy = create_named(output);
    if (copy < 0) {
        return false;
    }
    bool copied = copy_contents(descriptor, copy);
    copied = close(copy) == 0 && copied;
    if (!copied) {
        unlink(output->temporary_path);
    }
    return copied;
}

static bool put_in_place(kiln_output *output) {
    int descriptor = fileno(output->stream);
    sigset_t before = hold_signals();
    bool named = link_beside(output, descriptor) || copy_beside(output, descriptor);
    bool placed = named && rename(output->temporary_path, output->path) == 0;
    if (named && !placed) {
        unlink(output->temporary_path);
    }
    release_signals(&before);
    return placed;
}

static bool is_standard_output(const struct stat *file) {
    struct stat standard;
    return fstat(STDOUT_FILENO, &standard) == 0 && standard.st_dev == file->st_dev &&
           standard.st_ino == file->st_ino;
}

static int open_destination(kiln_output *output, const char *path) {
    struct stat old;
    bool is_dash = strcmp(path, "-") == 0;
    bool exists = !is_dash && stat(path, &old) == 0;
    bool replaces = exists && S_ISREG(old.st_mode);
    output->path = replaces ? realpath(path, NULL) : strdup(path);
    if (!output->path) {
        return -1;
    }
    if (is_dash || (exists && is_standard_output(&old))) {
        return dup(STDOUT_FILENO);
    }
    if (exists && !replaces) {
        return open(path, O_WRONLY | O_CLOEXEC);
    }
    // A rename would pass over a file's protection.
    if (replaces && access(path, W_OK) != 0) {
        return -1;
    }
    int descriptor = create_nameless(output);
    if (descriptor >= 0 && replaces) {
        fchmod(descriptor, old.st_mode & 0777);
    }
    return descriptor;
}

bool kiln_output_open(kiln_output *output, const char *path, kiln_error *error) {
    *output = (kiln_output){0};
    if (strcmp(path, "-") != 0 && is_broken_link(path)) {
        return fail_because(output, path, "it is a link that leads to no file", error);
    }
    int descriptor = open_destination(output, path);
    if (descriptor < 0) {
        return fail(output, path, error);
    }
    output->stream = fdopen(descriptor, "w");
    if (!output->stream) {
        close(descriptor);
        return fail(output, path, error);
    }
    return true;
}

bool kiln_output_commit(kiln_output *output, kiln_error *error) {
    if (fflush(output->stream) != 0 || ferror(output->stream) ||
        (output->temporary_path && fsync(fileno(output->stream)) != 0)) {
        return fail(output, output->path, error);
    }
    if (output->temporary_path && is_special(output->path)) {
        return fail_because(output, output->path, "it is no longer a regular file", error);
    }
    if (output->temporary_path && !put_in_place(output)) {
        return fail(output, output->path, error);
    }
    FILE *stream = output->stream;
    output->stream = NULL;
    if (fclose(stream) != 0) {
        return fail(output, output->path, error);
    }
    kiln_output_discard(output);
    return true;
}

void kiln_output_discard(kiln_output *output) {
    if (output->stream) {
        fclose(output->stream);
    }
    free(output->temporary_path);
    free(output->path);
    *output = (kiln_output){0};
}
