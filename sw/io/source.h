// The one place where input is fetched and decoded: files, standard input, gzip and encodings.
#ifndef KILN_SOURCE_H
#define KILN_SOURCE_H

#include "base/base.h"

enum { KILN_MAX_INPUT_BYTES = 1 << 30 };

#define KILN_WORKBOOK_ADVICE "a spreadsheet workbook; save the sheet as CSV, which Kiln reads"

typedef struct {
    const char *name; // for messages
    char *bytes;      // ends with a NUL, which `size` leaves out
    size_t size;
    bool on_disk; // an archive that is left in the file `name`, and not held in `bytes`
} kiln_source;

// `path` may be "-". The caller frees the source, also after a failure.
bool kiln_source_load(kiln_source *source, const char *path, kiln_error *error);
void kiln_source_free(kiln_source *source);

bool kiln_source_is_archive(const kiln_source *source);
bool kiln_source_is_array(const kiln_source *source); // a .npy file

// Makes the bytes plain text: UTF-8 where they were UTF-16, UTF-32 or Windows-1252, lines that end
// with '\n', ASCII spaces and minus signs, and no byte-order mark or NUL.
bool kiln_source_decode(kiln_source *source, kiln_error *error);

#endif
