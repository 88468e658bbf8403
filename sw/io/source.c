#include "io/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "io/npy.h"

// Past FREE_INFLATION bytes, gzip input may grow to MAX_INFLATION times its size. Lists of numbers
// shrink by about four.
enum { CHUNK = 1 << 16, FREE_INFLATION = 16 << 20, MAX_INFLATION = 100 };

// Added to the window size, this tells zlib to expect gzip.
enum { GZIP_WRAPPER = 16 };

static const char zip_magic[] = "PK\3\4";
static const char empty_zip_magic[] = "PK\5\6";

static bool is_zip_magic(const char *bytes) {
    return memcmp(bytes, zip_magic, 4) == 0 || memcmp(bytes, empty_zip_magic, 4) == 0;
}

bool kiln_source_is_archive(const kiln_source *source) {
    return source->on_disk || (source->size >= 4 && is_zip_magic(source->bytes));
}

bool kiln_source_is_array(const kiln_source *source) {
    size_t length = strlen(KILN_NPY_MAGIC);
    return source->size >= length && memcmp(source->bytes, KILN_NPY_MAGIC, length) == 0;
}

static bool fail_too_large(const kiln_source *source, kiln_error *error) {
    return kiln_fail(error, KILN_ERROR_INPUT, "%s: larger than the limit of %d MiB", source->name,
                     KILN_MAX_INPUT_BYTES >> 20);
}

static bool fail_to_read(const kiln_source *source, kiln_error *error) {
    return kiln_fail(error, KILN_ERROR_INPUT, "cannot read %s: %s", source->name, strerror(errno));
}

static bool make_room(kiln_source *source, size_t *capacity, kiln_error *error) {
    if (source->size > KILN_MAX_INPUT_BYTES) {
        return fail_too_large(source, error);
    }
    if (source->size + CHUNK < *capacity) {
        return true;
    }
    *capacity = *capacity + *capacity / 2 + CHUNK + 1;
    char *bytes = realloc(source->bytes, *capacity);
    if (!bytes) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "%s: out of memory", source->name);
    }
    source->bytes = bytes;
    return true;
}

static bool read_all(kiln_source *source, int descriptor, kiln_error *error) {
    size_t capacity = 0;
    while (make_room(source, &capacity, error)) {
        ssize_t count = read(descriptor, source->bytes + source->size, CHUNK);
        if (count == 0) {
            source->bytes[source->size] = '\0';
            return true;
        }
        if (count < 0 && errno != EINTR) {
            return fail_to_read(source, error);
        }
        source->size += (size_t)KILN_MAX(count, 0);
    }
    return false;
}

static bool is_gzip(const void *bytes, size_t size) {
    return size >= 2 && memcmp(bytes, "\x1F\x8B", 2) == 0;
}

// Several gzip members in a row are one text.
static bool inflate_all(kiln_source *source, z_stream *stream, kiln_error *error) {
    size_t limit = KILN_MAX((size_t)FREE_INFLATION, (size_t)stream->avail_in * MAX_INFLATION);
    size_t capacity = 0;
    int status = Z_OK;
    while (status == Z_OK) {
        if (source->size > limit) {
            return kiln_fail(error, KILN_ERROR_INPUT,
                             "%s: inflates to over %d times its size, which is the limit; if that "
                             "is meant, unpack it first",
                             source->name, MAX_INFLATION);
        }
        if (!make_room(source, &capacity, error)) {
            return false;
        }
        stream->next_out = (Bytef *)source->bytes + source->size;
        stream->avail_out = CHUNK;
        status = inflate(stream, Z_NO_FLUSH);
        source->size += CHUNK - stream->avail_out;
        source->bytes[source->size] = '\0';
        if (status == Z_STREAM_END && stream->avail_in > 0) {
            status = inflateReset(stream);
        }
    }
    return status == Z_STREAM_END ||
           kiln_fail(error, KILN_ERROR_INPUT, "%s: the gzip data is %s", source->name,
                     status == Z_BUF_ERROR ? "truncated" : "damaged");
}

static bool unpack(kiln_source *source, kiln_error *error) {
    char *packed = source->bytes;
    z_stream stream = {.next_in = (Bytef *)packed, .avail_in = (uInt)source->size};
    if (inflateInit2(&stream, MAX_WBITS + GZIP_WRAPPER) != Z_OK) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "%s: out of memory", source->name);
    }
    source->bytes = NULL;
    source->size = 0;
    bool unpacked = inflate_all(source, &stream, error);
    inflateEnd(&stream);
    free(packed);
    return unpacked;
}

static bool load(kiln_source *source, int descriptor, bool has_path, kiln_error *error) {
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        char magic[4];
        source->on_disk = has_path && pread(descriptor, magic, 4, 0) == 4 && is_zip_magic(magic);
        if (source->on_disk || status.st_size > KILN_MAX_INPUT_BYTES) {
            return source->on_disk || fail_too_large(source, error);
        }
    }
    return read_all(source, descriptor, error) &&
           (!is_gzip(source->bytes, source->size) || unpack(source, error));
}

bool kiln_source_load(kiln_source *source, const char *path, kiln_error *error) {
    if (strcmp(path, "-") == 0) {
        *source = (kiln_source){.name = "standard input"};
        return load(source, STDIN_FILENO, false, error);
    }
    *source = (kiln_source){.name = path};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return fail_to_read(source, error);
    }
    bool loaded = load(source, descriptor, true, error);
    close(descriptor);
    return loaded;
}

void kiln_source_free(kiln_source *source) {
    free(source->bytes);
    *source = (kiln_source){0};
}
